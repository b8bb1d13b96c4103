"""A build's computed study, kept in the user's cache for the notebooks that are opened after it."""

import hashlib
import json
import os
import pickle
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from ..io.atomic import write_atomically
from ..io.folders import PACKAGE, STUDIES, names_several, tables_in
from ..io.sources import cache_folder, checksum
from ..messages import LANGUAGES, language

# Environment variables of a build's kernels: the study being built, and its file.
BUILD_STUDY, BUILD_FILE = "FERTSYNC_PREPARED_STUDY", "FERTSYNC_PREPARED_FILE"
LIBRARIES = (
    *("numpy", "scipy", "plotly", "pandas", "matplotlib", "matplotlib-fontja", "python-calamine"),
    *("papermill", "jupytext", "jinja2", "pypandoc-binary", "typst", "xlsxwriter"),
)


def key_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:20]


def key_of_files(paths: Iterable[Path]) -> str:
    return key_of([(path.name, checksum(path)) for path in sorted(paths)])


def state_of(path: Path) -> str:
    """A checksum of a file, or of those in a folder or a pattern; empty if there is none."""
    if names_several(path):
        return key_of_files(tables_in(path))
    return checksum(path) if path.is_file() else ""


def first_changed(checksums: dict[str, str]) -> str | None:
    return next((path for path, was in checksums.items() if state_of(Path(path)) != was), None)


@cache
def code_key() -> str:
    """Changes with the package's code, its templates, a recipe, or a library."""
    files = [
        path
        for path in PACKAGE.rglob("*")
        if path.is_file() and not {"__pycache__", "bundled"} & set(path.relative_to(PACKAGE).parts)
    ]
    versions = [metadata.version(library) for library in LIBRARIES]
    return key_of(key_of_files([*files, *STUDIES.glob("*/recipe/*.py")]), versions, sys.version)


def entry(folder: Path, data: Path | None, lang: str) -> str:
    """Its name in a build's share of the cache. `lang` is that of its notes."""
    return f"study-{key_of(code_key(), folder, (data or cache_folder()).resolve(), lang)}"


@cache
def read(path: str) -> Any:
    with open(path, "rb") as file:
        return pickle.load(file)


def find(folder: Path, data: Path | None) -> Any:
    """The study as some build computed it, if none of its files has changed since."""
    for lang in sorted(LANGUAGES, key=lambda lang: lang != language()):
        for kept in cache_folder().glob(f"builds/*/{entry(folder, data, lang)}"):
            with suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):
                if not first_changed(json.loads((kept / "plan.json").read_bytes())["checksums"]):
                    return read.__wrapped__(os.fspath(kept / "study.pickle"))
    return None


def remember_data(data: Path | None) -> None:
    write_atomically(cache_folder() / "last-data.txt", str(data.resolve() if data else "").encode())


def last_data(study: Path) -> Path | None:
    """Where the last build or fetch found its downloads, unless that was the cache."""
    with suppress(OSError):
        text = (cache_folder() / "last-data.txt").read_text(encoding="utf-8")
        return (
            Path(text)
            if text and Path(text).is_dir() and (study / "sources.csv").is_file()
            else None
        )
    return None
