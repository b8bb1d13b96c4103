"""The real study's tables, from the files that sources.csv pins and those carried beside it."""

from contextlib import suppress
from pathlib import Path

import pandas as pd

from fertsync.io import publishers, tidy
from fertsync.io.places import prefectures

from . import areas, bayes, foreign, orders, women
from .files import BASE, Files, Missing, fertile

CORE = {
    "JPNasfrRR.txt",
    "ipss_assumed_tfr_1992_2023.csv",
    "prefecture_births_by_age.json",
    "prefecture_population_1995_2023.xls",
    "prefecture_population_2011_2024.csv",
    "prefecture_tfr.json",
    "rates_2018_2022.csv",
}
"""Without one of these there is no report."""
Tables = dict[str, pd.DataFrame]


def tables(paths: dict[str, Path]) -> Tables:
    files = Files(paths)
    found = _core(files)
    for part in (
        _national_births,
        women.tables,
        orders.tables,
        areas.tables,
        areas.register,
        areas.projections,
        areas.national_population,
        areas.shapes,
        areas.group_births,
        bayes.counts,
        bayes.published,
        foreign.residents,
        foreign.future,
    ):
        with suppress(Missing):
            found |= part(files, _Made(found))
    return found


class _Made(Tables):
    """The tables so far. A part that needs one which could not be made is left out too."""

    def __missing__(self, kind: str) -> pd.DataFrame:
        raise Missing(kind)


def _core(files: Files) -> Tables:
    # Official rates count births before 15 and after 49 in the first and last class.
    births = files.read("prefecture_births_by_age.json")
    births = (
        births.assign(age=births["age"].clip(15, 45))
        .groupby(["group", "year", "age", "width"], as_index=False)
        .sum()
    )
    people = files.read("prefecture_population_1995_2023.xls")
    births.attrs["notes"] = people.attrs["notes"] = []
    counted = fertile(publishers.join(births, people)).assign(order="all")
    pooled = tidy.read(files.path("rates_2018_2022.csv"), "rates").assign(span=5)
    official = [files.read("prefecture_tfr.json", "prefecture_population_2011_2024.csv")]
    if "official_tfr.csv" in files:
        official.insert(0, tidy.read(files.path("official_tfr.csv"), "official_tfr", [BASE]))
    published = pd.concat(official)[["group", "year", "tfr"]].dropna()
    assumed = files.read("ipss_assumed_tfr")
    return {
        "rates": pd.concat(
            [counted.assign(rate=counted["births"] / counted["women"]), pooled], ignore_index=True
        ),
        "groups": prefectures()[["group", "name", "name_ja"]].assign(set="prefectures"),
        "base_history": fertile(files.read("JPNasfrRR.txt")).assign(group=BASE),
        "future": assumed[assumed["projection"] == "2023"].assign(order="all"),
        "past_projections": assumed,
        "official_tfr": published.drop_duplicates(["group", "year"]).sort_values(["group", "year"]),
    }


def _national_births(files: Files, made: Tables) -> Tables:
    """Earlier projections counted foreign nationals' births too."""
    projected = files.read("ipss_projected_births")
    return {"national_births": projected[projected["projection"] >= "2017"]}
