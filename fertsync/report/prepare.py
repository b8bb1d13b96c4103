"""Compute a study once for all its notebooks, and write its result tables."""

import hashlib
import pickle
import re
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

from ..io.write import csv_text, workbook_bytes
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


def _group_keys(study: Study, results: dict[str, pd.DataFrame]) -> dict[str, str]:
    """A key for all that one group's page can show: its own rows of each result, and the base's."""
    settings = study.settings
    digests = {group: hashlib.sha256() for group in (settings.base, *study.groups)}
    for name, table in results.items():
        if "group" in table:
            rows = pd.util.hash_pandas_object(table, index=False).to_numpy()
            for group, places in table.groupby("group", observed=True).indices.items():
                if group in digests:
                    digests[str(group)].update(
                        f"{name}{list(table)}".encode() + rows[places].tobytes()
                    )
    shared = key_of(
        settings.model_dump(), study.variants, sorted(results), digests[settings.base].hexdigest()
    )
    names = {group: [study.name(group, lang) for lang in LANGUAGES] for group in study.groups}
    return {
        group: key_of(shared, names[group], digests[group].hexdigest()) for group in study.groups
    }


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


def write(study: Study, folder: Path) -> None:
    results, settings = study._all_results(), study.settings
    with (folder / "study.pickle").open("wb") as file:
        pickle.dump(study, file, pickle.HIGHEST_PROTOCOL)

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
        "group_keys": _group_keys(study, results),
        "left_out": list(left_out(study)),
    }
    write_json(folder / "plan.json", plan)
