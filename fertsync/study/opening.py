"""Open a study, or take over the one that a build has already computed."""

import os
import pickle
from copy import copy
from functools import cache
from pathlib import Path

from ..io.folders import find_study
from .core import Study
from .handover import PREPARED_FILE, PREPARED_STUDY


@cache
def read_prepared(path: str) -> Study:
    with open(path, "rb") as file:
        study: Study = pickle.load(file)
    return study


def open_study(study: str | Path = "example", data: str | Path | None = None) -> Study:
    """Read and check a study, given by name or folder. `data` is where its downloads lie."""
    if os.environ.get(PREPARED_STUDY) == str(study):
        return copy(read_prepared(os.environ[PREPARED_FILE]))
    return Study(find_study(study), Path(data) if data else None)
