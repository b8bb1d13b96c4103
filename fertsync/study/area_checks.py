"""The tables of women and of areas must agree with one another: no place lost or counted twice."""

import numpy as np
import pandas as pd

from ..analysis.area_years import COUNTED
from ..analysis.frames import FERTILE_EDGES, SEXES, source_of
from ..errors import Problems, suggestion
from .settings import Settings

AREA_TABLES = ("area_births", "area_census", "area_projection", "area_change", "area_register")
POPULATIONS = ("area_register", "area_census", "area_projection", "national_population")


def check(settings: Settings, tables: dict[str, pd.DataFrame], problems: Problems) -> None:
    """Also gives `areas` its optional columns."""
    groups = {settings.base, *tables["groups"]["group"]}
    if "women" in tables:
        _check_women(settings, tables["women"], groups | set(tables["rates"]["group"]), problems)
    if "areas" not in tables:
        for kind in (kind for kind in AREA_TABLES if kind in tables):
            problems.add(source_of(tables[kind]), "needs the table `areas`. Add it to study.yml.")
        return
    areas = tables["areas"]
    for column in ("name_ja", "prior_area", "part_of", "remark", "remark_ja"):
        areas[column] = areas.get(column, "")
    units = set(areas.loc[areas["part_of"] == "", "area"])
    _check_known(areas, "group", groups - {settings.base}, problems)
    _check_known(areas[areas["part_of"] != ""], "part_of", units, problems)
    for kind in (kind for kind in AREA_TABLES if kind in tables):
        _check_known(tables[kind], "area", set(areas["area"]), problems)
        _check_complete(tables[kind], areas, problems)
    for kind in (kind for kind in POPULATIONS if kind in tables):
        _check_population(tables[kind], kind not in ("area_census", "area_register"), problems)
    if {"area_projection", "area_births"} <= set(tables):
        dates, years = tables["area_projection"]["year"], tables["area_births"]["year"]
        if not dates.min() <= settings.base_year <= min(dates.max(), settings.horizon) - 5:
            problems.add(
                source_of(tables["area_projection"]),
                "must start by the base year, and it and the horizon must run five "
                "years past it. Extend them.",
            )
        if not years.between(settings.base_year - 4, settings.base_year).any():
            problems.add(
                source_of(tables["area_births"]),
                "has none of the five years to the base year. Add them.",
            )
    if "area_births" in tables and "women" in tables and "area_projection" not in tables:
        _check_known(areas, "group", set(tables["women"]["group"]), problems)
        _check_yearly(settings, tables, problems)
    if "area_register" in tables and tables["area_register"]["year"].min() > settings.base_year + 1:
        problems.add(
            source_of(tables["area_register"]),
            f"has no count by 1 January {settings.base_year + 1}. Add one, or remove the table.",
        )
    if {"national_population", "area_census"} <= set(tables):
        launch, censuses = (
            tables["national_population"]["year"].min(),
            set(tables["area_census"]["year"]),
        )
        if launch not in censuses:
            problems.add(
                source_of(tables["area_census"]),
                f"lacks {launch}, the national projection's first year. Add that census.",
            )
        if "area_change" not in tables and max(censuses) - 5 not in censuses:
            problems.add(
                source_of(tables["area_census"]),
                "needs two censuses five years apart. Add one, or the table area_change.",
            )


def not_made_up(settings: Settings, tables: dict[str, pd.DataFrame]) -> set[str]:
    """The groups, or the base, whose `women` are far from the sum of their areas'."""
    counts = [tables[kind] for kind in COUNTED if kind in tables]
    if "women" not in tables or not counts:
        return set()

    def near_base_year(table: pd.DataFrame) -> pd.DataFrame:
        table = table[table["age"].between(15, 49)]
        apart = (table["year"] - settings.base_year - 0.1).abs()
        return table[apart == apart.min()]

    people = near_base_year(counts[0]).query("sex == 'female'").merge(tables["areas"], on="area")
    summed = people.groupby("group")["population"].sum()
    summed[settings.base] = summed.sum()
    return {
        str(group)
        for group, rows in tables["women"].groupby("group")
        if group in summed and not 0.75 < summed[group] / near_base_year(rows)["women"].sum() < 1.33
    }


def _check_yearly(settings: Settings, tables: dict[str, pd.DataFrame], problems: Problems) -> None:
    """With no official projection, the areas share out their groups' women and births."""
    women, groups = tables["women"], set(tables["areas"]["group"])
    for group in sorted(not_made_up(settings, tables) & groups):
        problems.add(
            source_of(tables["areas"]),
            f"the areas of group '{group}' do not add up to its women in {source_of(women)}. "
            "List them all; one area can stand for all the rest.",
        )
    first = women[women["group"].isin(groups)].groupby("group")["year"].min().max()
    if not tables["area_births"]["year"].between(first, settings.base_year).any():
        problems.add(
            source_of(tables["area_births"]),
            f"has no year, up to the base year, that {source_of(women)} covers. "
            f"Give both for {settings.base_year}.",
        )


def _check_known(table: pd.DataFrame, column: str, known: set[str], problems: Problems) -> None:
    codes = table[column].drop_duplicates()
    unknown = codes[~codes.isin(known)]
    problems.add_each(
        source_of(table),
        (
            (row, f"{column} '{code}' is not listed. {suggestion(code, sorted(known))}")
            for row, code in unknown.items()
        ),
    )


def _check_complete(table: pd.DataFrame, areas: pd.DataFrame, problems: Problems) -> None:
    """Each year and sex has every area: itself or all its parts, but not both."""
    parts = areas[areas["part_of"] != ""].groupby("part_of")["area"].agg(set).to_dict()
    units = areas.loc[areas["part_of"] == "", "area"].tolist()
    keys = [key for key in ("year", "sex") if key in table]
    for when, codes in table.groupby(keys)["area"].unique().items():
        present = set(codes)
        twice = [unit for unit in parts if unit in present and parts[unit] & present]
        lost = [u for u in units if u not in present and not (u in parts and parts[u] <= present)]
        for found, message in (
            (lost, "lacks area {}. Add it, with 0 if it is empty."),
            (twice, "has area {} and its parts too. Keep one or the other."),
        ):
            if found:
                problems.add(
                    source_of(table), f"{when} {message.format(', '.join(map(str, found[:5])))}"
                )
                return
    if "sex" in table and set(table["sex"].unique()) != set(SEXES):
        problems.add(source_of(table), "needs both sexes. Add the other.")


def _check_population(table: pd.DataFrame, projection: bool, problems: Problems) -> None:
    if not set(range(0, 56, 5)) <= set(table["age"].unique()):
        problems.add(source_of(table), "needs five-year ages from 0-4 to at least 55. Add them.")
    steps = np.diff(np.unique(table["year"]))
    if projection and (not len(steps) or (steps != 5).any()):
        problems.add(source_of(table), "needs every fifth year, and no other. Add or remove years.")


def _check_women(
    settings: Settings, women: pd.DataFrame, groups: set[str], problems: Problems
) -> None:
    _check_known(women, "group", groups, problems)
    if not set(FERTILE_EDGES[:-1]) <= set(women["age"]):
        problems.add(
            source_of(women), "needs ages 15-49, single or in five-year classes. Add them."
        )
    if women["year"].max() <= settings.base_year:
        problems.add(
            source_of(women), f"has no year after {settings.base_year}. Add the projected women."
        )
