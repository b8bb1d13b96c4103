"""The paper's births of areas, from projected rates and an official projection of their women."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..model import indirect, population
from ..model.moments import Array, divide
from ..model.rates import CALENDAR_PERIOD, CENSUS_PERIOD
from .frames import SEXES, Named, dense, interpolate, long

# Assumed: the share of a period's births that is alive at its end, before migration.
INFANT_SURVIVAL = 0.997
BASE_PERIOD = 5
# Births need women to ages 50-54, to cast 45-49 back a step; older ages are one class.
TOP_AGE = 55


class Repairs(NamedTuple):
    """Our three changes to the paper's method."""

    control: bool = True
    shrink: bool = True
    align: bool = True


PAPER = Repairs(False, False, False)


@dataclass(frozen=True)
class Geography:
    """The areas of the population projection, each inside one group."""

    table: pd.DataFrame

    @property
    def units(self) -> pd.DataFrame:
        return self.table[self.table["part_of"] == ""]

    @property
    def groups(self) -> list[str]:
        return sorted(set(self.units["group"]))

    @property
    def parent(self) -> Array:
        return pd.Index(self.groups).get_indexer(pd.Index(self.units["group"]))

    @property
    def neighbours(self) -> Array:
        """The prior area's index, or the group's where there is none."""
        return pd.factorize(self.units["group"] + "/" + self.units["prior_area"])[0]

    def finest(self, *tables: pd.DataFrame) -> "Geography":
        """With an area's parts in its place, wherever these tables give the parts."""
        table, given = self.table, set.intersection(*(set(t["area"].unique()) for t in tables))
        parts = table[table["part_of"] != ""]
        split = (
            parts["area"].isin(given).groupby(parts["part_of"]).all().loc[lambda all_: all_].index
        )
        table = table[~table["area"].isin(split)]
        return Geography(
            table.assign(part_of=table["part_of"].mask(table["part_of"].isin(split), ""))
        )

    def summed(self, table: pd.DataFrame) -> pd.DataFrame:
        """Rows of an area that is part of another count towards that other."""
        parts = self.table[self.table["part_of"] != ""].set_index("area")["part_of"]
        whole = parts.to_dict()
        return table.assign(
            area=table["area"].astype("category").map(lambda area: whole.get(area, area))
        )

    def population(self, table: pd.DataFrame, top_age: int) -> tuple[Array, Array]:
        """The table's years, and people by (year, area, sex, age) with an open class at the top."""
        years = np.unique(table["year"])
        return years, people(
            self.summed(table), top_age, year=years, area=self.units["area"].to_numpy()
        )

    def births(self, table: pd.DataFrame, years: Array) -> Array:
        return dense(self.summed(table), "births", year=years, area=self.units["area"])


def people(table: pd.DataFrame, top_age: int, **axes: Array) -> Array:
    classed = table.assign(age=np.minimum(table["age"] // 5 * 5, top_age))
    return dense(classed, "population", **axes, sex=SEXES, age=range(0, top_age + 1, 5))


def women_in(years: Array, dates: Array, people: Array, midyear: bool) -> Array:
    """Women 15-49 by (year, area, age), between populations of 1 October.

    The five years before the first are cast back by undoing the first step's cohort change.
    """
    women = people[:, :, population.FEMALE]
    change = divide(women[1, :, 4:11], women[0, :, 3:10], 1.0)
    before = women[0, :, 4:11] / np.clip(change, 0.25, 4)
    known = np.concatenate([before[None], women[:, :, population.MOTHERS]])
    return interpolate(known, np.append(dates[0] - 5, dates), years - 0.25 * midyear)


class Births(NamedTuple):
    areas: Array
    """(year, area)"""
    ratio: Array


def group_births(rates: Array, women: Array, conversion: Array, control: bool) -> Array:
    """(year, group, age), the base first; if controlled, the groups add up to it at every age."""
    births = rates * women * conversion[:, None]
    if control:
        births[:, 1:] = indirect.control_to(births[:, 1:].swapaxes(0, 1), births[:, 0]).swapaxes(
            0, 1
        )
    return births


def with_total(women: Array, parent: Array) -> Array:
    """From (year, area, age) to (year, group, age), with their sum first."""
    member = parent == np.arange(parent.max() + 1)[:, None]
    return np.vstack([np.ones(len(parent)), member]) @ women


def project(
    places: Geography, rates: Array, women: Array, observed: Array, repairs: Repairs
) -> Births:
    """`observed` has births by (year, area) in the base period, and NaN in the other years."""
    seen, parent = np.isfinite(observed).all(1), places.parent
    expected = (women * rates[:, 1:][:, parent]).sum(2)
    births, due = observed[seen].sum(0), expected[seen].sum(0)
    # The papers' τ: from the rates' definition to the births that these women really had.
    group_women = with_total(women, parent)
    actual = with_total(births[None, :, None], parent)[0, :, 0]
    conversion = divide(actual, (rates * group_women)[seen].sum((0, 2)), 1.0)
    ratio = divide(births, due, 1.0)
    if repairs.shrink:
        own = conversion[1:][parent]
        ratio = own * indirect.shrink(births, due * own, places.neighbours).mean
    groups = group_births(rates, group_women, conversion, repairs.control)
    areas = expected * ratio
    if repairs.control:
        areas = indirect.control(areas.T, groups[:, 1:].sum(2).T, parent).T
    return Births(areas, ratio)


def by_period(yearly: Array, years: Array, starts: Array, align: bool) -> Array:
    """Five-year sums along the first axis: 1 October to 30 September, or by calendar years."""
    weights = CENSUS_PERIOD if align else CALENDAR_PERIOD
    return np.array([np.tensordot(weights, yearly[start - years[0] :][:6], 1) for start in starts])


def national_periods(table: pd.DataFrame, years: Array, starts: Array) -> Named:
    for projection, rows in table.groupby("projection"):
        yearly = rows.set_index("year")["births"].reindex(years).to_numpy()
        # A projection's first year is often the one after its launch.
        yearly = np.where(years == rows["year"].min() - 1, np.roll(yearly, -1), yearly)
        totals = by_period(yearly, years, starts, align=True)
        yield (
            "national_periods",
            long({"births": totals}, projection=[projection], start=starts).dropna(),
        )


def children_per_birth(people: Array) -> Array:
    """(period, area), for the periods between a projection's dates."""
    young = people.sum(2)
    return indirect.children_per_birth(
        INFANT_SURVIVAL, divide(young[1:, :, 1], young[:-1, :, 0], 1.0)
    )
