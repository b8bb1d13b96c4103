"""The build's private folder inside the output folder: results kept under keys of their inputs."""

import hashlib
import json
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import Any

from ..io.folders import BUNDLED, PACKAGE
from ..io.sources import checksum
from ..io.whole import write_whole

FOLDER = ".fertsync"
LIBRARIES = (
    "numpy",
    "scipy",
    "pandas",
    "matplotlib",
    "matplotlib-fontja",
    "python-calamine",
    "papermill",
    "jupytext",
    "pypandoc-binary",
    "typst",
)


def key_of(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:20]


def key_of_files(paths: Iterable[Path]) -> str:
    return key_of([(path.name, checksum(path)) for path in sorted(paths)])


def code_key() -> str:
    """Changes with the package's code, its templates, or a library that could change a result."""
    files = [
        path
        for path in PACKAGE.rglob("*")
        if path.is_file() and not {"__pycache__", "bundled"} & set(path.relative_to(PACKAGE).parts)
    ]
    versions = [metadata.version(library) for library in LIBRARIES]
    return key_of(
        key_of_files([*files, *BUNDLED.glob("data/*/recipe/*.py"), BUNDLED / "_quarto.yml"]),
        versions,
        sys.version,
    )


def read_json(path: Path) -> Any:
    """None if the file is absent or damaged, in which case its work is simply done again."""
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None


def write_text(path: Path, text: str) -> None:
    write_whole(path, text.encode())


def write_json(path: Path, content: object) -> None:
    write_text(path, json.dumps(content, ensure_ascii=False))


class Workspace:
    def __init__(self, out: Path) -> None:
        self.out, self.root = out, out / FOLDER
        self.scratch = self.root / "scratch"

    def entry(self, kind: str, key: str) -> Path:
        """An entry exists only once it is whole."""
        return self.root / kind / key

    @contextmanager
    def making(self, entry: Path) -> Iterator[Path]:
        """A folder to fill, which becomes the entry if nothing goes wrong."""
        folder = self.scratch / f"{entry.parent.name}-{entry.name}"
        folder.mkdir(parents=True)
        yield folder
        entry.parent.mkdir(exist_ok=True)
        if entry.exists():
            entry.replace(folder.with_name(folder.name + "-old"))
        folder.replace(entry)

    def clear_scratch(self) -> None:
        shutil.rmtree(self.scratch, ignore_errors=True)

    def prune(self, kind: str, keep: Iterable[str]) -> None:
        keep = set(keep)
        self.scratch.mkdir(exist_ok=True)
        for entry in [entry for entry in (self.root / kind).glob("*") if entry.name not in keep]:
            entry.replace(self.scratch / f"pruned-{kind}-{entry.name}")


def cores() -> int:
    """At most eight, since each worker holds the whole study in memory."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, 8)
