"""Compute a study once for all its notebooks, and write its result tables."""

import ctypes
import gc
import pickle
import platform
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import pandas as pd

from .. import analysis  # noqa: F401 (it registers the results)
from ..errors import InputError
from ..io.atomic import write_atomically
from ..io.write import csv_text, workbook_bytes
from ..messages import LANGUAGES, _
from ..page.front import front_matter, slugs
from ..study import saved
from ..study.chapters import left_out
from ..study.results import RESULTS
from ..study.study import Study
from .workbook import workbooks
from .workspace import write_json


def read(folder: Path, data: Path | None) -> Study:
    study = Study(folder, data)
    if file := saved.first_changed(study._loaded.sources.checksums):
        raise InputError(_("{file}: was saved while it was being read. Build again.", file=file))
    return study


def write(study: Study, folder: Path) -> None:
    """The study for the kernels, and a plan from which a build works without loading it."""
    study._finish()
    with (folder / "study.pickle").open("wb") as file:
        pickle.dump(study, file, pickle.HIGHEST_PROTOCOL)
    plan = {
        "checksums": study._loaded.sources.checksums,
        "notes": list(study.result("reading_notes")["remark"]),
        "absent": study._loaded.sources.absent,
        "simulated": study.settings.simulated,
        "slugs": slugs(study.groups),
    }
    chapters = left_out(study)
    for lang in LANGUAGES:
        plan[lang] = front_matter(study, lang) | {
            "sets": study.sets(lang) if study.has("tfr_years") else {},
            "left_out": {name: getattr(about, lang) for name, about in chapters.items()},
        }
    write_json(folder / "plan.json", plan)


def free_memory() -> None:
    """For the kernels: glibc would hold on to the gigabyte in which a nation was computed."""
    gc.collect()
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).malloc_trim(0)


def published_tables(study: Study) -> dict[str, Callable[[], pd.DataFrame]]:
    """The files in results/, without their suffix, and how to get each."""

    def rates(variant: str) -> pd.DataFrame:
        table = study._results.get(RESULTS["rates"].step)
        return table[table["variant"] == variant].drop(columns="variant")

    variants = slugs(study.variants) if study.has("projected") else {}
    return {f"rates_{slug}": partial(rates, variant) for variant, slug in variants.items()} | {
        one.file: partial(study._results.get, one.step)
        for one in RESULTS.values()
        if one.file and study._results.has(one.step)
    }


def _result_files(study: Study, lang: str) -> Iterator[tuple[str, bytes]]:
    label = {"data": "simulated"} if study.settings.simulated else {}
    tables = {name: make().assign(**label) for name, make in published_tables(study).items()}
    for name, table in tables.items():
        yield f"{name}.csv", csv_text(table, decimals=9).encode()
    if "areas" in tables:
        yield "areas.xlsx", workbook_bytes({name: tables[name] for name in ("areas", "files")})
    yield from workbooks(study, lang).items()


def write_results(prepared: Path, lang: str, folder: Path) -> None:
    for name, content in _result_files(saved.read.__wrapped__(str(prepared)), lang):
        write_atomically(folder / "results" / name, content)
