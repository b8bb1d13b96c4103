"""The base's future by cohort, and how well cohorts were completed in the past."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from ..model import cohort
from ..model.moments import Array, moments
from ..model.stretch import regrid
from .frames import Named, by_order, common_edges, long, source_of
from .outlooks import Outlook

EDGES = np.arange(15, 51)
FEWEST_YEARS = 20
CHECKED_AGES = (30, 35)


class Series(NamedTuple):
    """The base's unbroken run of years by single age."""

    years: Array
    rates: dict[str, Array]

    def until(self, year: int) -> "Series":
        known = self.years <= year
        return Series(
            self.years[known], {order: rates[known] for order, rates in self.rates.items()}
        )


def series(table: pd.DataFrame, base_year: int) -> Series:
    years = np.arange(table["year"].min(), table["year"].max() + 1)
    single = set(EDGES) <= set(common_edges(table, ["year", "order"]))
    rates = by_order(table, EDGES, year=years)
    seen = np.isfinite(rates["all"]).all(1)
    start = years[~seen & (years <= base_year)].max(initial=years[0] - 1) + 1
    stop = years[~seen & (years > base_year)].min(initial=years[-1] + 1)
    if not single or base_year - start + 1 < FEWEST_YEARS or base_year > years[-1]:
        raise InputError(
            f"{source_of(table)}: cohorts need the base's rates at each age 15-49 for the "
            f"{FEWEST_YEARS} years to {base_year}. Give them as base_history, or remove `cohort`."
        )
    run = (years >= start) & (years < stop)
    return Series(years[run], {o: r[run] for o, r in rates.items() if np.isfinite(r[run]).all()})


def outlook(
    past: Series, years: Array, reference: cohort.Reference | None = None, tfr: Array | None = None
) -> Outlook:
    """Complete the cohorts, on assumptions or on their trend, and if given follow a TFR path."""
    orders = [order for order in past.rates if order != "all"] or ["all"]
    future = cohort.complete(
        np.array([past.rates[o] for o in orders]), EDGES, len(years), reference
    )
    if tfr is not None:
        future = cohort.follow(future, EDGES, tfr)
    return Outlook(years, EDGES, {**dict(zip(orders, future, strict=True)), "all": future.sum(0)})


def describe(past: Series, outlooks: dict[str, Outlook]) -> Named:
    base_year = int(past.years[-1])
    for variant, ahead in outlooks.items():
        years = np.append(past.years, ahead.years)
        period = np.vstack([past.rates["all"], regrid(ahead.rates["all"], ahead.edges, EDGES)])
        cohorts = cohort.to_cohorts(period)
        born = years[0] - EDGES[-2] + np.arange(len(cohorts))
        lived = born[:, None] + EDGES[:-1] <= base_year
        table = long(
            {"rate": cohorts, "observed": lived}, variant=[variant], cohort=born, age=EDGES[:-1]
        )
        yield "cohort_rates", table.dropna()
        whole = moments(cohorts, EDGES)
        values = {
            "type": np.array([cohort.cohort_type(base_year - year) for year in born]),
            "completed_fertility": whole.level,
            "so_far": (cohorts * lived).sum(1),
            "mean_age": whole.mean,
        }
        yield "cohorts", long(values, variant=[variant], cohort=born).dropna()
        level, mean, _ = moments(period, EDGES)
        yield "periods", long({"tfr": level, "mean_age": mean}, variant=[variant], year=years)


def check(whole: Series, cuts: Sequence[int]) -> pd.DataFrame:
    """Cut the series, complete the cohorts then aged 30 and 35, and compare with what happened."""
    rows = []
    for cut in cuts:
        past = whole.until(cut)
        ages = [age for age in CHECKED_AGES if cut + EDGES[-2] - age <= whole.years[-1]]
        if not ages or len(past.years) <= max(CHECKED_AGES) - EDGES[0]:
            continue
        known, years = past.rates["all"], np.arange(cut + 1, cut + len(EDGES))
        periods = {
            "actual": whole.rates["all"],
            "ours": np.vstack([known, outlook(past, years).rates["all"]]),
            "frozen": np.vstack([known, np.tile(known[-1], (len(years), 1))]),
        }
        for age in ages:
            actual, ours, frozen = (
                cohort.completed_fertility(rates, EDGES[0], len(known) - 1, age)
                for rates in periods.values()
            )
            rows.append((cut, age, cut - age, actual, ours - actual, frozen - actual))
    return pd.DataFrame(
        rows, columns=["cut", "age", "cohort", "actual", "our_error", "frozen_error"]
    )
