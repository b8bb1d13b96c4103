"""Women by five-year age: the official estimates, and the IPSS's 2023 projection joined on."""

import json

import numpy as np
import pandas as pd

from fertsync.analysis.frames import FERTILE_EDGES, dense, interpolate, long_by_age
from fertsync.io.places import prefectures
from fertsync.model.indirect import control_to
from fertsync.model.moments import Array

from .files import BASE, Files, women_of

AGES = FERTILE_EDGES[:-1]
CENSUS, REGIONAL_DATES = 2020, np.arange(2025, 2051, 5)
JOIN_YEARS = 10


def joined(projected: Array, latest: Array) -> Array:
    """A projection from the latest estimate's year on, whose miss in that year fades out."""
    left = np.maximum(1 - np.arange(len(projected)) / JOIN_YEARS, 0)
    return projected * (1 + np.multiply.outer(left, latest / projected[0] - 1))


def tables(files: Files, made: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    keys = ["group", "year", "age", "width"]
    # The first file has the censuses' unknown ages spread; the second reaches a year further.
    people = files.read("prefecture_population_1995", "prefecture_population_2011")
    past = women_of(people.dropna(subset="age"))[[*keys, "women"]].dropna()
    first = women_of(files.read("prefecture_population_1995"))
    past = pd.concat([first, past[past["year"] > first["year"].max()]])
    last, groups = int(past["year"].max()), list(prefectures()["group"])
    known = dense(past, "women", year=[CENSUS, last], group=[BASE, *groups], age=AGES)

    national = pd.read_csv(files.path("ipss2023_national_single_age_medium.csv"))
    national = national[national["sex"] == "F"].assign(age=national["age"] // 5 * 5)
    years = np.arange(last, national["year"].max() + 1)
    nation = joined(dense(national, "pop", year=years, age=AGES), known[1, 0])

    regional = _regional(files, groups, dense(national, "pop", year=REGIONAL_DATES, age=AGES))
    near = years[years <= REGIONAL_DATES[-1]]
    dates = np.append(CENSUS, REGIONAL_DATES)
    parts = joined(interpolate(np.vstack([known[:1, 1:], regional]), dates, near), known[1, 1:])
    # Lines between five-year dates miss the cohorts' waves, which the nation's yearly figures have.
    parts = control_to(parts.swapaxes(0, 1), nation[: len(near)]).swapaxes(0, 1)
    ahead = [
        long_by_age({"women": nation[1:, None]}, FERTILE_EDGES, year=years[1:], group=[BASE]),
        long_by_age({"women": parts[1:]}, FERTILE_EDGES, year=near[1:], group=groups),
    ]
    return {"women": pd.concat([past, *ahead], ignore_index=True)[[*keys, "women"]]}


def _regional(files: Files, groups: list[str], nation: Array) -> Array:
    """(date, prefecture, age). A cell that the copy lacks is what the nation has left."""
    rows = [
        (year, code, int(cell["ageGroup"].split("-")[0].rstrip("+")), 1000 * cell["population"])
        for year in REGIONAL_DATES
        for code, cells in json.loads(
            files.path(f"ipss2023_prefecture_{year}.json").read_bytes()
        ).items()
        for cell in cells
        if cell["gender"] == "female"
    ]
    table = pd.DataFrame(rows, columns=["year", "group", "age", "women"])
    women = dense(table, "women", year=REGIONAL_DATES, group=groups, age=AGES)
    return np.where(np.isnan(women), (nation - np.nansum(women, axis=1))[:, None], women)
