"""Source files pinned by checksum: finding them on disk, and downloading them."""

import csv
import hashlib
import os
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import platformdirs

from ..errors import InputError

PATIENCE = 3
"""A host that has failed to answer this often is not asked again."""


class Pinned(NamedTuple):
    name: str
    content: str
    publisher: str
    terms: str
    sha256: str
    url: str
    content_ja: str
    publisher_ja: str
    terms_ja: str


def cache_folder() -> Path:
    return Path(os.environ.get("FERTSYNC_CACHE") or platformdirs.user_cache_dir("fertsync"))


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_list(study: Path) -> list[Pinned]:
    """A study's sources.csv; a study without one has nothing to download."""
    path = study / "sources.csv"
    if not path.is_file():
        return []
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        listed = [
            Pinned(*(row.get(key) or "" for key in Pinned._fields)) for row in csv.DictReader(file)
        ]
    for row, source in enumerate(listed, 2):
        if Path(source.name).name != source.name or len(source.sha256) != 64 or not source.url:
            raise InputError(f"{path}, row {row}: give a plain file name, its url and its sha256.")
    return listed


def folder_in(data: Path | None, listed: list[Pinned]) -> Path:
    """Its folder `sources`, unless the files lie in `data` itself."""
    if data and not (data / "sources").is_dir() and any((data / s.name).exists() for s in listed):
        return data
    return (data or cache_folder()) / "sources"


def locate(listed: list[Pinned], data: Path | None, study: str, core: set[str]) -> dict[str, Path]:
    """Each source's file. Only those in `core` must be there."""
    folder = folder_in(data, listed)
    found = {source.name: folder / source.name for source in listed}
    missing = [name for name, path in found.items() if not path.is_file()]
    if needed := [name for name in missing if name in core]:
        raise InputError(
            f"{folder}: lacks {len(missing)} of the study's {len(listed)} source files, such as "
            f"{needed[0]}. Run `fertsync fetch {study}`, or give their folder with --data."
        )
    return found


def download(listed: list[Pinned], folder: Path, done: Callable[[str], None]) -> dict[str, str]:
    """Gets the files that the folder lacks, and returns why any could not be had, by name."""
    import pooch
    import requests

    pooch.get_logger().setLevel("ERROR")
    failures: dict[str, str] = {}
    unanswered: Counter[str] = Counter()
    for source in listed:
        host = urlsplit(source.url).netloc
        offline = (
            f"cannot reach {source.url}. You seem to be offline. Check the connection or proxy "
            "and run this again; finished files are kept."
        )
        try:
            if (folder / source.name).exists():
                continue  # perhaps a newer file of the user's, which pooch would replace
            if unanswered[host] >= PATIENCE:
                raise requests.ConnectionError
            downloader = pooch.HTTPDownloader(timeout=30)
            pooch.retrieve(source.url, source.sha256, source.name, folder, downloader=downloader)
        except (requests.ConnectionError, requests.Timeout):
            failures[source.name] = offline
            unanswered[host] += 1
        except requests.RequestException as error:
            failures[source.name] = (
                f"{error}. Get it from {source.publisher} and put it in {folder}."
            )
        except ValueError:
            failures[source.name] = (
                f"{source.url} does not match its pinned checksum, so it was not kept. Try again; "
                f"if the copy has changed, get the file from {source.publisher}."
            )
        finally:
            done(source.name)
    return failures
