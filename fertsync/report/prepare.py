"""Compute a study once for all its notebooks, and write its result tables."""

import hashlib
import pickle
import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ..io.write import csv_text, workbook_bytes
from ..memo import Answers
from ..study.chapters import left_out
from ..study.core import Study
from ..terms import LANGUAGES, term
from .workspace import key_of, write_json, write_text

# These reach the reader through figures and tables, or under another name.
UNPUBLISHED = (
    "rates",
    "schedules",
    "cohort_rates",
    "tested",
    "reading_notes",
    "hindcast_basis",
    "worked_example",
)


def slugs(names: list[str]) -> dict[str, str]:
    """File names for users' text: plain, short, and distinct on a disk that ignores case."""
    plain = {
        name: re.sub("[^a-z0-9]+", "-", name.lower()).strip("-")[:32].strip("-") for name in names
    }
    uses = Counter(plain.values())
    return {
        name: slug if slug and uses[slug] == 1 else f"{slug}-{key_of(name)[:8]}".lstrip("-")
        for name, slug in plain.items()
    }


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


def published_tables(study: Study) -> dict[str, Callable[[], pd.DataFrame]]:
    """The files in results/, without their suffix, and how to get each."""
    results = study._all_results()

    def rates(variant: str) -> pd.DataFrame:
        return results["rates"][results["rates"]["variant"] == variant].drop(columns="variant")

    tables = {
        f"rates_{slug}": partial(rates, variant) for variant, slug in slugs(study.variants).items()
    }
    renamed = {"area_table": "areas"}
    return tables | {
        renamed.get(name, name): partial(results.__getitem__, name)
        for name in results
        if name not in UNPUBLISHED
    }


def read_answers(earlier: list[Path]) -> Answers:
    """What an earlier preparation remembered. A file that is absent or cut short holds nothing."""
    for folder in earlier:
        path = folder / "answers.pickle"
        with suppress(OSError, EOFError, pickle.UnpicklingError), path.open("rb") as file:
            return pickle.load(file)
    return {}


def _dump(content: object, path: Path) -> None:
    with path.open("wb") as file:
        pickle.dump(content, file, pickle.HIGHEST_PROTOCOL)


def write(study: Study, answers: Answers, folder: Path) -> None:
    results, settings = study._all_results(), study.settings
    _dump(study, folder / "study.pickle")

    def labelled(table: pd.DataFrame) -> pd.DataFrame:
        return table.assign(data="simulated") if settings.simulated else table

    tables = {name: make() for name, make in published_tables(study).items()}
    for name, table in tables.items():
        write_text(folder / "results" / f"{name}.csv", csv_text(labelled(table), decimals=9))
    if "areas" in tables:
        sheets: dict[str, pd.DataFrame] = {
            name: labelled(tables[name]) for name in ("areas", "files") if name in tables
        }
        (folder / "results" / "areas.xlsx").write_bytes(workbook_bytes(sheets))

    _dump(answers, folder / "answers.pickle")

    titles = {"en": settings.title, "ja": settings.title_ja or settings.title}
    years = (settings.base_year, settings.horizon)
    plan = {
        "checksums": study._inputs.checksums,
        "notes": study._inputs.notes,
        "simulated": settings.simulated,
        "title": titles,
        "subtitle": {lang: term("to_year", lang).format(*years) for lang in LANGUAGES},
        "sets": {lang: study.sets(lang) for lang in LANGUAGES},
        "slugs": slugs(study.groups),
        "outline": _outline(study),
        "digests": {f"table {name}": _digests(t, False) for name, t in study._inputs.tables.items()}
        | {f"result {name}": _digests(table, True) for name, table in results.items()},
        "left_out": list(left_out(study)),
    }
    write_json(folder / "plan.json", plan)
