"""Compute a study once for all its notebooks, and write its result tables."""

import hashlib
import pickle
from pathlib import Path
from typing import Any

import pandas as pd

from ..io.terms import LANGUAGES
from ..io.whole import write_whole
from ..study.chapters import left_out
from ..study.core import Study
from ..study.outputs import front_matter, published_tables, result_files, slugs  # noqa: F401
from .workspace import key_of, write_json


def _digests(table: pd.DataFrame, by_group: bool) -> dict[str, Any]:
    def digest(hashes: Any) -> str:
        return hashlib.sha256(hashes).hexdigest()[:20]

    rows = pd.util.hash_pandas_object(table, index=False).to_numpy()
    places = table.groupby("group").indices if by_group and "group" in table else {}
    return {
        "columns": key_of(list(table.dtypes.items())),
        "rows": digest(rows),
        "groups": {group: digest(rows[own]) for group, own in places.items()},
    }


def _outline(study: Study) -> str:
    """A key for all that a notebook can learn of the study without reading a table."""
    names = sorted(study._inputs.tables), sorted(study._all_results())
    groups = study._inputs.tables["groups"].to_numpy().tolist()
    return key_of(study.settings.model_dump(), study.variants, groups, names)


def _dump(content: object, path: Path) -> None:
    with path.open("wb") as file:
        pickle.dump(content, file, pickle.HIGHEST_PROTOCOL)


def write(study: Study, folder: Path) -> None:
    results, settings = study._all_results(), study.settings
    _dump(study, folder / "study.pickle")

    for name, content in result_files(study, "en"):
        write_whole(folder / "results" / name, content)
    fronts = {lang: front_matter(study, lang) for lang in LANGUAGES}
    plan = {
        "checksums": study._inputs.checksums,
        "notes": study._inputs.notes,
        "simulated": settings.simulated,
        "title": {lang: front["title"] for lang, front in fronts.items()},
        "subtitle": {lang: front["subtitle"] for lang, front in fronts.items()},
        "sets": {lang: study.sets(lang) for lang in LANGUAGES},
        "slugs": slugs(study.groups),
        "outline": _outline(study),
        "digests": {f"table {name}": _digests(t, False) for name, t in study._inputs.tables.items()}
        | {f"result {name}": _digests(table, True) for name, table in results.items()},
        "left_out": list(left_out(study)),
    }
    write_json(folder / "plan.json", plan)
