"""The tables of areas must agree with one another: no place lost or counted twice."""

import numpy as np

from ...errors import Problems
from ...messages import _
from ...study.results import Lazy, Table, check
from ..arrays import SEXES, check_listed, source_of


@check
def every_area_once(
    groups: Table,
    problems: Problems,
    areas: Table | None = None,
    area_births: Table | None = None,
    area_census: Table | None = None,
    area_projection: Table | None = None,
    area_change: Table | None = None,
    area_register: Table | None = None,
) -> None:
    by_area = (area_births, area_census, area_projection, area_change, area_register)
    tables = [table for table in by_area if table is not None]
    if areas is None:
        for table in tables:
            problems.add(source_of(table), _("needs the table `areas`. Add it to study.yml."))
        return
    parts = areas[areas["part_of"] != ""]
    check_listed(areas, "group", set(groups["group"]), problems)
    check_listed(parts, "part_of", set(areas["area"]) - set(parts["area"]), problems)
    for table in tables:
        check_listed(table, "area", set(areas["area"]), problems)
        _check_complete(table, areas, problems)


def _check_complete(table: Table, areas: Table, problems: Problems) -> None:
    """Each year and sex has every area: itself or all its parts, but not both."""
    parts = areas[areas["part_of"] != ""].groupby("part_of")["area"].agg(set).to_dict()
    units, source = areas.loc[areas["part_of"] == "", "area"].tolist(), source_of(table)
    keys = [key for key in ("year", "sex") if key in table]
    for when, codes in table.groupby(keys)["area"].unique().items():
        present = set(codes)
        twice = [unit for unit in parts if unit in present and parts[unit] & present]
        lost = [u for u in units if u not in present and not (u in parts and parts[u] <= present)]
        named = {"when": when, "areas": ", ".join((lost or twice)[:5])}
        if lost:
            return problems.add(
                source, _("{when} lacks area {areas}. Add it, with 0 if it is empty.", **named)
            )
        if twice:
            return problems.add(
                source,
                _("{when} has area {areas} and its parts too. Keep one or the other.", **named),
            )
    if "sex" in table and set(table["sex"].unique()) != set(SEXES):
        problems.add(source, _("needs both sexes. Add the other."))


@check
def populations_by_five_years(
    problems: Problems,
    area_register: Table | None = None,
    area_census: Table | None = None,
    area_projection: Table | None = None,
    national_population: Table | None = None,
) -> None:
    for table in (area_register, area_census, area_projection, national_population):
        if table is None:
            continue
        is_projection = table is area_projection or table is national_population
        if not set(range(0, 56, 5)) <= set(table["age"].unique()):
            problems.add(
                source_of(table), _("needs five-year ages from 0-4 to at least 55. Add them.")
            )
        if is_projection and set(np.diff(np.unique(table["year"]))) != {5}:
            problems.add(
                source_of(table), _("needs every fifth year, and no other. Add or remove years.")
            )


@check
def projection_spans_the_base_year(
    area_projection: Table, area_births: Table, base_year: int, horizon: int, problems: Problems
) -> None:
    dates, year = area_projection["year"], base_year
    if not dates.min() <= year <= min(dates.max(), horizon) - 5:
        message = _(
            "must start by the base year, and it and the horizon must run five years past it. "
            "Extend them."
        )
        problems.add(source_of(area_projection), message)
    if not area_births["year"].between(year - 4, year).any():
        problems.add(
            source_of(area_births), _("has none of the five years to the base year. Add them.")
        )


@check
def counted_by_the_base_year(area_register: Table, base_year: int, problems: Problems) -> None:
    if area_register["year"].min() > base_year + 1:
        message = _(
            "has no count by 1 January {year}. Add one, or remove the table.", year=base_year + 1
        )
        problems.add(source_of(area_register), message)


@check
def areas_share_out_their_groups(
    areas: Table,
    area_births: Table,
    women: Table,
    base_year: int,
    partly_covered: Lazy[set[str] | None],
    problems: Problems,
    area_projection: Table | None = None,
) -> None:
    if area_projection is not None or problems.found:
        return
    groups, year, file = set(areas["group"]), base_year, source_of(women)
    check_listed(areas, "group", set(women["group"]), problems)
    for group in sorted((partly_covered() or set()) & groups):
        message = _(
            "the areas of group '{group}' do not add up to its women in {file}. "
            "List them all; one area can stand for all the rest.",
            group=group,
            file=file,
        )
        problems.add(source_of(areas), message)
    first = women[women["group"].isin(groups)].groupby("group")["year"].min().max()
    if not area_births["year"].between(first, year).any():
        message = _(
            "has no year, up to the base year, that {file} covers. Give both for {year}.",
            file=file,
            year=year,
        )
        problems.add(source_of(area_births), message)
