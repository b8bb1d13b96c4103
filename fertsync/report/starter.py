"""`fertsync init`: a study of one's own that builds as it stands."""

import os
import re
from pathlib import Path

import yaml

from ..errors import InputError
from ..io.folders import STUDIES, TEMPLATES
from ..io.write import csv_text
from ..study import recipes
from .notebooks import editable_copy

# These use the public interface alone, so a user's copies keep working in later releases.
EDITABLE = ("group.py", "index.py", "comparison.py", "accuracy.py")


def _files(full: bool) -> dict[str, str]:
    example = recipes.module("example", "tables")
    tables = example.tables({}) if full else example.starter()
    files = {f"{kind}.csv": csv_text(table, decimals=10) for kind, table in tables.items()}
    if full:
        settings = (STUDIES / "example" / "study.yml").read_text(encoding="utf-8")
        settings = re.sub(r"\A#.*\n|recipe: example\n", "", settings)
        files["study.yml"] = (
            f"{settings}\n{yaml.safe_dump({'tables': {kind: f'{kind}.csv' for kind in tables}})}"
        )
        return files
    files["study.yml"] = (TEMPLATES / "study.yml").read_text(encoding="utf-8")
    return files | {f"notebooks/{name}": editable_copy(name) for name in EDITABLE}


def init(folder: Path, full: bool = False) -> list[Path]:
    """With `full`, every table of the example instead: a template for each kind."""
    files = {folder / name: text for name, text in _files(full).items()}
    folders = {path.parent for path in files}
    taken = [p for p in files if os.path.lexists(p)] + [
        p for p in folders if p.exists() and not p.is_dir()
    ]
    if taken:
        raise InputError(
            f"{taken[0]}: already exists, and init overwrites nothing. Give it a new folder."
        )
    written = []
    try:
        for path, text in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                written.append(path)
                file.write(text.encode())
    except BaseException:
        for path in written:
            path.unlink()
        raise
    return written
