"""`fertsync init`: a study of one's own that builds as it stands."""

import json
import os
import re
from pathlib import Path
from typing import Any

import yaml

from ..api import children
from ..errors import InputError
from ..io import residents
from ..io.folders import STUDIES, TEMPLATES, files_of
from ..io.write import csv_text
from ..messages import _, language
from ..study import recipes
from .notebooks import editable_copy

# These use the public interface alone, so a user's copies keep working in later releases.
EDITABLE = ("group.py", "index.py", "comparison.py", "accuracy.py")
PLANNED_YEARS = 10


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
    template = TEMPLATES / ("study.ja.yml" if language() == "ja" else "study.yml")
    files["study.yml"] = template.read_text(encoding="utf-8")
    files[f"text/{language()}/group.md"] = (TEMPLATES / f"group.{language()}.md").read_text("utf-8")
    return files | {f"notebooks/{name}": editable_copy(name) for name in EDITABLE}


def _district_files(given: dict[str, Any]) -> dict[str, str | bytes]:
    """Copies of the user's files, once they are known to make a projection."""
    last = int(residents.read(given["residents"])["year"].max())
    children(**given, horizon=last + 1)
    files: dict[str, str | bytes] = {}
    for path in (path for source in given.pop("residents") for path in files_of(source)):
        if files.setdefault(f"residents/{path.name}", path.read_bytes()) != path.read_bytes():
            raise InputError(_("{file}: another file has its name. Rename one.", file=path))
    named = {
        "district_births" if kind == "births" else kind: path
        for kind, path in given.items()
        if path
    }
    files |= {f"{kind}/{path.name}": path.read_bytes() for kind, path in named.items()}
    lines = "".join(
        f"  {kind}: {json.dumps(f'{kind}/{p.name}', ensure_ascii=False)}\n"
        for kind, p in named.items()
    )
    settings = (TEMPLATES / f"districts.{language()}.yml").read_text(encoding="utf-8")
    return files | {"study.yml": settings.replace("HORIZON", str(last + PLANNED_YEARS)) + lines}


def init(folder: Path, full: bool = False, **of_districts: Any) -> list[Path]:
    """With `full`, every table of the example; with `residents`, a study of those files."""
    if any(of_districts.values()) and (full or not of_districts["residents"]):
        raise InputError(
            _("Give --residents with --births, --schedule or --arrivals, and without --full.")
        )
    made = _district_files(of_districts) if any(of_districts.values()) else _files(full)
    files = {folder / name: content for name, content in made.items()}
    folders = {path.parent for path in files}
    taken = [p for p in files if os.path.lexists(p)] + [
        p for p in folders if p.exists() and not p.is_dir()
    ]
    if taken:
        raise InputError(
            _(
                "{file}: already exists, and init overwrites nothing. Give it a new folder.",
                file=taken[0],
            )
        )
    written = []
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                written.append(path)
                file.write(content.encode() if isinstance(content, str) else content)
    except BaseException:
        for path in written:
            path.unlink()
        raise
    return written
