"""Each group's women by year and age: counted, then projected by another, or carried by cohort."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...errors import Problems
from ...messages import _
from ...model.indirect import control_to
from ...model.moments import Array, divide, interpolate
from ...model.population import FEMALE, MOTHERS
from ...study.results import Lazy, Table, check, step
from ...study.tables import known_in
from ..arrays import FERTILE_EDGES, by_age, check_listed, common_edges, source_of
from ..groups.schedules import History, base_rows
from ..nation.variants import yearly_tfr
from ..places.geography import TOP_AGE, HeadCount, people

YEARS_SHOWN = 30
JOIN_YEARS = 10


class Grid(NamedTuple):
    """The axes of arrays by (year, group, age). The base comes first."""

    years: Array
    codes: list[str]
    edges: Array
    ahead: Array
    """By year: whether it is projected."""

    def at(self, codes: list[str]) -> Array:
        return pd.Index(self.codes).get_indexer(pd.Index(codes))

    def dated(self, table: Table) -> Array:
        """A table's women, on straight lines between its dates, and NaN beyond them."""
        dates = np.unique(table["year"])
        given = by_age(table, "women", self.edges, group=self.codes, year=dates)
        found = np.full((len(self.years), *given[:, 0].shape), np.nan)
        for at, women in enumerate(given):
            if len(own := dates[(known := np.isfinite(women).all(1))]):
                within = (self.years >= own[0]) & (self.years <= own[-1])
                found[within, at] = interpolate(women[known], own, self.years[within])
        return found


@step
def grid(
    base: str,
    base_year: int,
    horizon: int,
    sets: dict[str, list[str]],
    women: Table | None = None,
    areas: Table | None = None,
) -> Grid:
    years = np.arange(base_year - YEARS_SHOWN, horizon) + 1
    edges = FERTILE_EDGES
    if women is not None and areas is None:
        edges = common_edges(women, ["group", "year"])
    codes = [base, *(code for codes in sets.values() for code in codes)]
    return Grid(years, codes, edges, years > base_year)


@check
def women_reach_the_future(
    women: Table,
    groups: Table,
    rates: Table,
    base: str,
    base_year: int,
    problems: Problems,
    projected_women: Table | None = None,
    head_count: HeadCount | None = None,
) -> None:
    check_listed(women, "group", {base, *groups["group"], *rates["group"].unique()}, problems)
    if not set(FERTILE_EDGES[:-1]) <= set(women["age"]):
        problems.add(
            source_of(women), _("needs ages 15-49, single or in five-year classes. Add them.")
        )
    if women["year"].max() <= base_year and projected_women is None and head_count is None:
        problems.add(
            source_of(women),
            _("has no year after {year}. Add the projected women.", year=base_year),
        )


def make_up_the_base(women: Array, members: Array) -> Array:
    """By year: whether these groups' women are the base's. It must hold in every such year."""
    parts, total = women[:, members].sum((1, 2)), women[:, 0].sum(1)
    compared = np.isfinite(parts + total)
    return compared & np.allclose(parts[compared], total[compared], rtol=0.01)


def _continued(women: Array, later: Array, fading: bool) -> Array:
    """Beyond its last count, each group follows `later`, whose miss in that year fades or stays."""
    found = women.copy()
    for at in np.flatnonzero(np.isfinite(later).any((0, 2))):
        counted = np.flatnonzero(np.isfinite(women[:, at]).all(1))
        if not len(counted):
            found[:, at] = later[:, at]
            continue
        last = counted[-1]
        miss = divide(women[last, at], later[last, at], 1.0) - 1
        left = np.maximum(1 - fading * np.arange(1, len(women) - last) / JOIN_YEARS, 0)
        found[last + 1 :, at] = later[last + 1 :, at] * (1 + np.outer(left, miss))
    return found


class Women(NamedTuple):
    counts: Array
    carried: bool
    """Whether their future is ours, with the base's fertility held."""


@step
def group_women(
    grid: Grid,
    sets: dict[str, list[str]],
    official_women: Lazy[Array | None],
    carried_women: Lazy[Array | None],
    partly_covered: Lazy[set[str]],
    women: Table | None = None,
    projected_women: Table | None = None,
) -> Women | None:
    """From the first that reaches the future: `women`, `projected_women`, or the areas."""
    found = np.full((len(grid.years), len(grid.codes), len(grid.edges) - 1), np.nan)
    found = counted = found if women is None else grid.dated(women)
    if projected_women is not None:
        edition = known_in(projected_women, "projected_women")
        assert edition is not None
        latest = edition == edition.groupby(projected_women["group"]).transform("max")
        found = _continued(counted, grid.dated(projected_women[latest]), fading=True)
        for members in map(grid.at, sets.values()):
            # Lines between five-year dates miss the cohorts' waves, which the base's years have.
            years = make_up_the_base(found, members) & np.isnan(counted[:, members]).all((1, 2))
            parts = control_to(found[years][:, members].swapaxes(0, 1), found[years, 0])
            found[np.ix_(years, members)] = parts.swapaxes(0, 1)
    ended = np.isnan(found[grid.ahead]).all((0, 2))
    if projected_women is not None and not ended[0]:
        return Women(found, False)
    official = official_women()
    if official is not None:
        # Areas that are only part of their group stand for it, so as to add up to it.
        partial = np.isin(grid.codes, list(partly_covered() - {grid.codes[0]}))
        found[:, partial] = np.nan
        return Women(
            _continued(found, np.where((ended | partial)[:, None], official, np.nan), True), False
        )
    if ended.any() and (carried := carried_women()) is not None:
        carried = np.where(ended[:, None], carried, np.nan)
        return Women(_continued(found, carried, False), bool(np.isfinite(carried).any()))
    return Women(found, False) if np.isfinite(found[grid.ahead]).any() else None


@step
def variant_factors(
    group_rates: dict[str, Array],
    grid: Grid,
    group_women: Women,
    base: str,
    women_variant: str,
    national_population: Lazy[Table | None],
    future: Table | None = None,
    women: Table | None = None,
) -> dict[str, Array]:
    """By variant, each (year, age): fewer births now mean fewer women later, in every place alike.

    The base's TFR under the variant is set against the one that the projected women assume.
    """
    factors, main = {}, next(iter(group_rates))
    for variant, rates in group_rates.items():
        tfr = rates[:, 0] @ np.diff(grid.edges)
        if women_variant and future is not None:
            path = yearly_tfr(base_rows(future[future["variant"] == women_variant], base))
            assumed = path.reindex(grid.years).interpolate(limit_area="inside").to_numpy()
            factors[variant] = _by_year_of_birth(tfr / assumed, grid)
        elif group_women.carried:
            assumed = np.where(grid.ahead, tfr[~grid.ahead][-1], np.nan)
            factors[variant] = _by_year_of_birth(tfr / assumed, grid)
        else:
            nation = national_population() if women is None else None
            factors[variant] = _by_shortcut(variant, main, grid, nation)
    return factors


def _by_year_of_birth(tfr_ratio: Array, grid: Grid) -> Array:
    born = grid.years[:, None] - np.arange(grid.edges[0], grid.edges[-1])
    single = np.interp(born, grid.years, np.nan_to_num(tfr_ratio, nan=1.0), left=1.0)
    factor = np.add.reduceat(single, (grid.edges[:-1] - grid.edges[0]).astype(int), axis=1)
    return np.where(grid.ahead[:, None], factor / np.diff(grid.edges), 1.0)


def _by_shortcut(variant: str, main: str, grid: Grid, nation: Table | None) -> Array:
    """Koike's, where the women are the areas' and the nation's are known under both variants."""
    if nation is None or not {variant, main} <= set(nation["variant"]):
        return np.ones((len(grid.years), 1))
    dates = np.unique(nation["year"])
    under_variant = people(nation[nation["variant"] == variant], TOP_AGE, year=dates)
    under_main = people(nation[nation["variant"] == main], TOP_AGE, year=dates)
    return interpolate((under_variant / under_main)[:, FEMALE, MOTHERS], dates, grid.years)


@step
def past_rates(grid: Grid, reported_base: History, histories: dict[str, History]) -> Array:
    """With the base year's standing in after it."""
    own = (past.rates_in(grid.years, grid.edges)[:, 1:] for past in histories.values())
    return np.concatenate([reported_base.rates_in(grid.years, grid.edges), *own], axis=1)
