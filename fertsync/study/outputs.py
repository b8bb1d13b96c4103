"""What a study hands to its report beside the pages: the result files and the front matter."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial

import pandas as pd

from .. import __version__
from ..io.terms import term
from ..io.write import csv_text, workbook_bytes
from .core import Study
from .workbook import area_workbook

# These reach the reader through figures and tables, or under another name.
UNPUBLISHED = (
    "rates",
    "schedules",
    "record",
    "area_sizes",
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
        name: slug if slug and uses[slug] == 1 else f"{slug}-{_digest(name)}".lstrip("-")
        for name, slug in plain.items()
    }


def _digest(name: str) -> str:
    return hashlib.sha256(json.dumps([name]).encode()).hexdigest()[:8]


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


def _labelled(study: Study, table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(data="simulated") if study.settings.simulated else table


def result_files(study: Study, lang: str) -> Iterator[tuple[str, bytes]]:
    """The name and content of each file in results/."""
    tables = {name: _labelled(study, make()) for name, make in published_tables(study).items()}
    for name, table in tables.items():
        yield f"{name}.csv", csv_text(table, decimals=9).encode()
    if "areas" in tables:
        yield "areas.xlsx", workbook_bytes({name: tables[name] for name in ("areas", "files")})

    if "area_years" in tables:
        yield "area_years.xlsx", area_workbook(study, lang, front_matter(study, lang))


def front_matter(study: Study, lang: str) -> dict[str, str]:
    """Plain text. The `imprint` goes on the PDF's cover and on the front page."""
    settings, day = study.settings, date.today()
    title = (settings.title_ja if lang == "ja" else "") or settings.title
    imprint = term("imprint", lang).format(
        day=day, last=settings.base_year, version=__version__, title=title
    )
    return {
        "title": title,
        "subtitle": term("to_year", lang).format(settings.base_year, settings.horizon),
        "imprint": imprint,
    }
