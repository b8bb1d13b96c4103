"""Publishers' own layouts, recognised by their content and turned into tidy tables."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from ...errors import InputError
from ..cells import OLD_EXCEL, ZIP, read_sheets
from ..text import decode, read_bytes
from . import estat, hfd, ipss, juki
from .tidy_up import Extract, tidy_up

Reader = Callable[[Any, Path], Extract | None]
"""Of layouts that only a study knows."""


def read(path: Path, other: Reader) -> pd.DataFrame:
    """The file as a tidy table; `attrs["notes"]` says what was read, spread or left out."""
    try:
        extract = _recognise(path, other)
        if extract is not None:
            return tidy_up(extract, str(path))
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{path}: looks like a publisher's file, but is cut short or laid out differently "
            f"({error}). Download it again, and import it unedited."
        ) from None
    raise InputError(
        f"{path}: not a layout that fertsync knows (e-Stat, HFD, IPSS, the resident register). "
        "Head its columns group, year, age and rate, and use it as it is."
    )


def _recognise(path: Path, other: Reader) -> Extract | None:
    content = read_bytes(path)
    if not content.startswith((ZIP, OLD_EXCEL)):
        text = decode(content, path).lstrip()
        if text.startswith(("{", "[")):
            document = json.loads(text)
            return estat.from_json(document) or other(document, path)
        if found := other(text, path) or hfd.read(text):
            return found
    sheets = read_sheets(path)
    return (
        juki.read(sheets) or ipss.read(sheets) or other(sheets, path) or estat.from_sheets(sheets)
    )


def join(births: pd.DataFrame, people: pd.DataFrame) -> pd.DataFrame:
    """Births beside the women of the same place, year and age class."""
    if "births" not in births or "births" in people and not {"population", "women"} & set(people):
        births, people = people, births
    if "sex" in people and "population" in people:
        people = people[people["sex"] == "female"].rename(columns={"population": "women"})
    keys = [
        key for key in ("group", "area", "year", "age", "width") if key in births and key in people
    ]
    if "births" not in births or "women" not in people or "age" not in keys:
        raise InputError("To join two files, give births by age and a population by sex and age.")
    if people.duplicated(keys).any():
        raise InputError("The population file has several kinds of population. Download just one.")
    joined = births.merge(people[[*keys, "women"]].dropna(), on=keys)
    if joined.empty:
        raise InputError(
            "The two files share no place, year and age class. Download matching ones."
        )
    left_out = (
        f"Joined the files; left out {len(births) - len(joined):,} rows of births with no women."
    )
    joined.attrs["notes"] = [*births.attrs["notes"], *people.attrs["notes"], left_out]
    return joined
