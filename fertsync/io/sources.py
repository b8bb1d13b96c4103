"""Source files pinned by checksum: finding them on disk, and downloading them."""

import csv
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import platformdirs

from ..errors import InputError, Problems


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


def locate(listed: list[Pinned], data: Path | None, study: str) -> dict[str, Path]:
    """Each source's file, under `data`, its `sources` folder, or the download cache."""
    folder = data or cache_folder()
    folder = folder / "sources" if (folder / "sources").is_dir() or not data else folder
    found = {source.name: folder / source.name for source in listed}
    if missing := [name for name, path in found.items() if not path.is_file()]:
        raise InputError(
            f"{folder}: lacks {len(missing)} of the study's {len(listed)} source files, such as "
            f"{missing[0]}. Run `fertsync fetch {study}`, or give their folder with --data."
        )
    return found


def download(listed: list[Pinned], data: Path | None, done: Callable[[str], None]) -> Path:
    import pooch
    import requests

    pooch.get_logger().setLevel("ERROR")
    folder, problems = (data or cache_folder()) / "sources", Problems()
    for source in listed:
        try:
            pooch.retrieve(
                source.url,
                source.sha256,
                source.name,
                folder,
                downloader=pooch.HTTPDownloader(timeout=30),
            )
        except (requests.ConnectionError, requests.Timeout):
            raise InputError(
                f"{source.name}: cannot reach {source.url}. You seem to be offline. Check the "
                "connection or proxy and run this again; finished files are kept."
            ) from None
        except requests.RequestException as error:
            problems.add(
                source.name, f"{error}. Get it from {source.publisher} and put it in {folder}."
            )
        except ValueError:
            problems.add(
                source.name,
                f"{source.url} does not match its pinned checksum, so it was not kept. Try again; "
                f"if the copy has changed, get the file from {source.publisher}.",
            )
        done(source.name)
    problems.raise_any()
    return folder
