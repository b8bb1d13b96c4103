"""The real study's national and prefectural tables, from the files that sources.csv pins."""

from pathlib import Path

import pandas as pd

from fertsync.analysis.frames import FERTILE_EDGES, onto
from fertsync.io import publishers, tidy
from fertsync.io.publishers.places import prefectures

from . import areas, copies

BASE = "00"


def _fertile(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["age"].between(15, 49)].astype({"age": int, "width": int})


def tables(sources: dict[str, Path]) -> dict[str, pd.DataFrame]:
    def read(name: str) -> pd.DataFrame:
        return publishers.read(sources[name], copies.recognise)

    people = read("prefecture_population_1995_2023.xls")
    # Official rates count births before 15 and after 49 in the first and last class.
    births = read("prefecture_births_by_age.json")
    births = (
        births.assign(age=births["age"].clip(15, 45))
        .groupby(["group", "year", "age", "width"], as_index=False)
        .sum()
    )
    births.attrs["notes"] = []
    counted = _fertile(publishers.join(births, people)).assign(order="all")
    pooled = tidy.read_checked(sources["rates_2018_2022.csv"], "rates")
    rates = pd.concat(
        [counted.assign(rate=counted["births"] / counted["women"]), pooled], ignore_index=True
    )

    official = pd.concat([read("prefecture_tfr.json"), read("prefecture_population_2011_2024.csv")])
    assumed = read("ipss_assumed_tfr_1992_2023.csv")
    national_births = read("ipss_projected_births_1992_2023.csv")
    return {
        "rates": rates,
        "groups": prefectures()[["group", "name", "name_ja"]].assign(set="prefectures"),
        "base_history": _fertile(read("JPNasfrRR.txt")).assign(group=BASE),
        "future": assumed[assumed["projection"] == "2023"].assign(order="all"),
        "past_projections": assumed,
        "national_births": national_births[national_births["projection"] >= "2017"],
        "official_tfr": official[["group", "year", "tfr"]]
        .dropna()
        .drop_duplicates(["group", "year"]),
        "foreign_residents": pd.concat(
            _foreign(
                read(f"register_foreign_by_age_{year + 1}.{kind}"),
                read(f"register_foreign_births_{year}.{kind}"),
                people,
            )
            for year, kind in ((2015, "xls"), (2020, "xlsx"))
        ),
        **areas.tables(sources, onto(rates, FERTILE_EDGES)),
    }


def _foreign(residents: pd.DataFrame, births: pd.DataFrame, people: pd.DataFrame) -> pd.DataFrame:
    """Foreign women at the end of a year, beside that year's births of foreign nationals."""
    totals = births.groupby(births["area"].str[:2])["births"].sum()
    totals[BASE] = totals.sum()
    women, everyone = (
        _fertile(table[table["sex"] == "female"]).drop(columns="sex")
        for table in (residents, people)
    )
    women = women.assign(year=women["year"] - 1, total_births=women["group"].map(totals))
    return women.rename(columns={"population": "women"}).merge(
        everyone.rename(columns={"population": "all_women"})
    )
