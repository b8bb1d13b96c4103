"""Each area's births, TFR and women year by year, and the test of that method."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..model import areas
from ..model.indirect import Ratio, sum_by
from ..model.moments import Array, divide
from ..model.population import FEMALE, MOTHERS
from .area_births import BASE_PERIOD, TOP_AGE, Geography, Repairs, women_in
from .frames import interpolate, long

# The part of its year that has passed when a count is taken: 1 January, or 1 October.
COUNTED = {"area_register": 0.0, "area_census": 0.75, "area_projection": 0.75}
SHARE_YEARS = 3


class Counts(NamedTuple):
    times: Array
    people: Array
    """(time, area, sex, age), NaN where an area is not given."""

    @property
    def women(self) -> Array:
        return self.people[:, :, FEMALE, :-1]

    def until(self, time: float) -> "Counts":
        return Counts(self.times[self.times <= time], self.people[self.times <= time])

    def step(self, within: float) -> Array | None:
        """Women at the latest two counts five years apart, if they end `within` of the last."""
        apart = np.abs(self.times[:, None] - 5 - self.times) < 0.1
        found = np.argwhere(apart & (self.times[:, None] >= self.times[-1] - within))
        return self.women[found[-1, ::-1]] if len(found) else None


class Groups(NamedTuple):
    """What the areas must add up to, by (year, group) and for the first two five-year age."""

    years: Array
    rates: Array
    women: Array
    births: Array
    log_variance: Array


class Areas:
    """The finest areas that have births and a count of their women."""

    def __init__(self, tables: Mapping[str, pd.DataFrame], repairs: Repairs) -> None:
        kind = next(kind for kind in COUNTED if kind in tables)
        self.places = Geography(tables["areas"]).finest(tables["area_births"], tables[kind])
        self.codes, self.parent = self.places.units["area"].to_numpy(), self.places.parent
        self.table, self.repairs = tables["area_births"], repairs
        self.counts, self.official = self._counts(tables[kind], kind), None
        if "area_projection" in tables:
            self.official = self._counts(tables["area_projection"], "area_projection")

    def _counts(self, table: pd.DataFrame, kind: str) -> Counts:
        years, people = self.places.population(table, TOP_AGE)
        return Counts(years + COUNTED[kind], people)

    def births(self, years: Array) -> Array:
        return self.places.births(self.table, years)

    def shares(self, counts: Counts, years: Array) -> Array:
        """(year, area, age): each area's share of its group's women aged 15-49, at mid-year."""
        women, parent, launch = counts.women, self.parent, counts.times[-1]
        own = women[-1, :, 1:] * np.nan
        if (step := counts.step(within=4)) is not None:
            own = areas.cohort_change(step[0], step[1], parent)
        starts = np.arange(launch, years[-1] + 0.5, 5)
        changes = np.array([own * np.nan] * len(starts))
        if self.official is not None:
            times, given = self.official.times, self.official.women
            nearest = np.abs(starts[:, None] - times[:-1]).argmin(1)
            changes = np.array(
                [areas.cohort_change(given[at], given[at + 1], parent) for at in nearest]
            )
        whole = np.isfinite(women).all((1, 2))
        known = np.array([areas.shares(count, parent) for count in women[whole]])
        path = np.concatenate([known, areas.carry(known[-1], own, changes, parent)])
        times = np.append(counts.times[whole], starts + 5)
        return interpolate(path, times, years + 0.5)[..., MOTHERS]

    def ratio(self, births: Array, expected: Array) -> Ratio:
        """To the group's level in each year, so that the group's own ups and downs drop out."""
        due = areas.in_proportion(expected, sum_by(births.T, self.parent).T, self.parent)
        return areas.faded_ratio(
            births, due, self.places.neighbours if self.repairs.shrink else None
        )

    def project(self, groups: Groups, observed: Array, shares: Array) -> dict[str, Array]:
        """By (year, area). `observed` has the births of the first years, which stay as they are."""
        parent, past = self.parent, len(observed)
        women = shares * groups.women[:, parent]
        expected, totals = (women * groups.rates[:, parent]).sum(2), groups.births[:, parent]
        ratio, due = (
            self.ratio(observed, expected[:past]),
            areas.in_proportion(expected, totals, parent),
        )
        births = due * ratio.mean
        if self.repairs.control:
            births = areas.in_proportion(births, totals, parent)
        births[:past] = observed
        horizons = np.maximum(np.arange(len(births)) - past + 1, 0)
        variance = areas.variance(ratio, women.sum(2), horizons, divide(births, totals))
        low, high = areas.band(births, variance + groups.log_variance[:, parent])
        low[:past] = high[:past] = np.nan
        tfr = divide(births, due, np.nan) * 5 * groups.rates.sum(2)[:, parent]
        return {"births": births, "low80": low, "high80": high, "tfr": tfr, "women": women.sum(2)}

    def origins(self) -> list[int]:
        """The first years of the five-year tests that the counts and births allow."""
        found = []
        for time in self.counts.times:
            counts, first = self.counts.until(time), int(np.ceil(time))
            births = self.births(np.arange(first - SHARE_YEARS, first + 5))
            complete = np.isfinite(births.sum() + counts.women[-1].sum())
            if complete and counts.step(within=0) is not None:
                found.append(first)
        return found

    def backtest(self, first: int, rates_until: Callable[[int, Array], Array]) -> pd.DataFrame:
        """From what was known as the year `first` began, given each group's true births.

        `rates_until(last, years)` gives the groups' rates as known in `last`, and held after it.
        """
        years, parent = np.arange(first - 2 * BASE_PERIOD, first + 5), self.parent
        ahead, counts, births = years >= first, self.counts.until(first), self.births(years)
        member = parent == np.arange(parent.max() + 1)[:, None]
        # A group's own cohorts age unchanged: its true births set the level anyway.
        known = np.nan_to_num(counts.women)
        known = np.concatenate([known, np.roll(known[-1:], 1, axis=2)])[..., MOTHERS]
        women = interpolate(
            member @ known, np.append(counts.times, counts.times[-1] + 5), years + 0.5
        )
        rates, totals = rates_until(first - 1, years), births @ member.T
        groups = Groups(years, rates, women, totals, np.zeros_like(totals))
        ours = self.project(groups, births[~ahead], self.shares(counts, years))
        rivals = {"constant_share": births[~ahead][-SHARE_YEARS:].sum(0) * np.ones((5, 1))}
        if self.official is not None and self.official.times[0] <= first:
            dates, people = self.official.times.astype(int), self.official.people
            due = (women_in(years, dates, people, False) * rates[:, parent]).sum(2)
            base = np.flatnonzero(~ahead & np.isfinite(births).all(1))[-BASE_PERIOD:]
            rivals["paper"] = due[ahead] * divide(births[base].sum(0), due[base].sum(0), 1.0)
        found = {"default": ours["births"][ahead]} | {
            name: areas.in_proportion(rival, totals[ahead][:, parent], parent)
            for name, rival in rivals.items()
        }
        banded = np.array([1.0] + [np.nan] * len(rivals))[:, None, None]
        values = {"actual": births[ahead].T, "projected": np.array([v.T for v in found.values()])}
        values |= {limit: banded * ours[limit][ahead].T for limit in ("low80", "high80")}
        table = long(values, method=found, area=self.codes, year=years[ahead])
        return table[
            table["area"].isin(self.codes[np.isfinite(rivals.get("paper", births)).all(0)])
            | (table["method"] != "paper")
        ]
