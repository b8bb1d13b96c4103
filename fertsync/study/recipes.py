"""The code that only a bundled study needs, which lies beside it in data/<study>/recipe.

It is always our copy that runs, so that the only code in a user's folder is its notebooks.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec
from pathlib import Path
from types import ModuleType

import pandas as pd

from ..io.folders import STUDIES

_PACKAGE = "fertsync_studies"


def module(study: str, name: str) -> ModuleType:
    if _PACKAGE not in sys.modules:
        spec = ModuleSpec(_PACKAGE, None, is_package=True)
        spec.submodule_search_locations = [str(STUDIES)]
        sys.modules[_PACKAGE] = module_from_spec(spec)
    return import_module(f"{_PACKAGE}.{study}.recipe.{name}")


def core(recipe: str) -> set[str]:
    """The sources without which there is no report."""
    return set(getattr(module(recipe, "tables"), "CORE", ()))


def make(recipe: str, files: dict[str, Path]) -> dict[str, pd.DataFrame]:
    tables: dict[str, pd.DataFrame] = module(recipe, "tables").tables(files)
    for kind, table in tables.items():
        table.attrs = {"source": f"the {recipe} study's {kind} table"}
    return tables
