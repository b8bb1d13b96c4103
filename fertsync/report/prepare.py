"""Compute a study once for all its notebooks, and write its result tables."""

import pickle
from pathlib import Path

from ..errors import InputError
from ..io.terms import LANGUAGES
from ..io.whole import write_whole
from ..study.chapters import left_out
from ..study.core import Study

# Copies of the released data.py import published_tables from here.
from ..study.outputs import front_matter, published_tables, result_files, slugs  # noqa: F401
from .workspace import first_changed, write_json


def read(folder: Path, data: Path | None) -> Study:
    study = Study(folder, data)
    if saved := first_changed(study._inputs.checksums):
        raise InputError(f"{saved}: was saved while it was being read. Build again.")
    return study


def write(study: Study, folder: Path) -> None:
    """The study for the kernels, and a plan from which a build works without loading it."""
    study._all_results()
    with (folder / "study.pickle").open("wb") as file:
        pickle.dump(study, file, pickle.HIGHEST_PROTOCOL)
    plan = {
        "checksums": study._inputs.checksums,
        "notes": study._inputs.notes,
        "simulated": study.settings.simulated,
        "slugs": slugs(study.groups),
    }
    for lang in LANGUAGES:
        plan[lang] = front_matter(study, lang) | {
            "sets": study.sets(lang),
            "left_out": {name: getattr(about, lang) for name, about in left_out(study).items()},
        }
    write_json(folder / "plan.json", plan)


def write_results(prepared: Path, lang: str, folder: Path) -> None:
    with prepared.open("rb") as file:
        study = pickle.load(file)
    for name, content in result_files(study, lang):
        write_whole(folder / "results" / name, content)
