"""The base's future as schedules."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from ..model import current
from ..model.moments import Array
from ..model.panel import Future
from .frames import by_order, common_edges, source_of
from .record import History

CURRENT = "current"


class Outlook(NamedTuple):
    """The base's schedules by (year, age), for `all` and any birth orders."""

    years: Array
    edges: Array
    rates: dict[str, Array]
    expected_error: Array | None = None
    """By year, in the log TFR, where this is our own projection and not one that is given."""
    estimated_orders: bool = False

    def future(self, order: str, base_year: int) -> Future:
        return Future(self.edges, self.years - base_year, self.rates[order])


def base_rows(table: pd.DataFrame, base: str) -> pd.DataFrame:
    if "group" not in table:
        return table
    if not (table["group"] == base).any():
        found = ", ".join(table["group"].unique()[:5])
        raise InputError(
            f"{source_of(table)}: has no rows for the base '{base}', only for {found}. "
            "Name the base in its group column, or remove that column."
        )
    return table[table["group"] == base]


def future_years(future: pd.DataFrame, base_year: int, horizon: int | None) -> Array:
    """The years to project: all of the future's after the base year, or up to the horizon."""
    years = np.unique(future["year"])
    variant = f" ({future['variant'].iloc[0]})" if "variant" in future else ""
    if years[-1] < (horizon or base_year + 1):
        raise InputError(
            f"{source_of(future)}: the future{variant} ends in {years[-1]}, too soon. Extend it to "
            + (f"{horizon}, or lower the horizon." if horizon else f"years after {base_year}.")
        )
    return years[years > base_year] if horizon is None else np.arange(base_year + 1, horizon + 1)


def tfr_path(future: pd.DataFrame, years: Array, start: tuple[int, float]) -> Array:
    """The TFR in each year, on straight lines from the last observed one through those given."""
    ahead = yearly_tfr(future[future["year"] > start[0]])
    return np.interp(years, [start[0], *ahead.index], [start[1], *ahead])


def yearly_tfr(future: pd.DataFrame) -> pd.Series:
    rows = future[future["order"] == "all"] if future["order"].eq("all").any() else future
    levels = rows["tfr"] if "tfr" in rows else rows["rate"] * rows["width"]
    return levels.groupby(rows["year"]).sum()


def held(past: History, nation: History, years: Array) -> Outlook:
    """The variant `current`: the base's last schedule, with the errors that this rule has made."""
    tfr = nation.panels["all"].base_moments.level
    errors = current.expected_errors(tfr, years - past.years[-1])[-1]
    return _scaled(past, years, np.ones((len(years), 1)))._replace(
        expected_error=np.maximum.accumulate(errors)
    )


def _scaled(past: History, years: Array, factor: Array) -> Outlook:
    whole = past.panels["all"]
    last = {order: past.panels[order].base[-1] for order in past.orders}
    # Births of unknown order are in `all` alone; the orders must add up to the path.
    known = np.sum(list(last.values()), axis=0) if last else whole.base[-1]
    factor = factor * whole.base_moments.level[-1] / (known @ np.diff(whole.edges))
    return Outlook(
        years,
        whole.edges,
        {o: factor * r for o, r in (last | {"all": known}).items()},
        estimated_orders=past.orders_estimated is not None,
    )


def given(future: pd.DataFrame, past: History, horizon: int | None = None) -> Outlook:
    """One variant of the base's future. A TFR path scales the base's last schedule."""
    base_year, whole = int(past.years[-1]), past.panels["all"]
    years = future_years(future, base_year, horizon)
    if "tfr" in future:
        level = float(whole.base_moments.level[-1])
        return _scaled(past, years, tfr_path(future, years, (base_year, level))[:, None] / level)
    ahead = future[future["year"] > base_year]
    edges, dates = common_edges(ahead, ["year", "order"]), np.unique(ahead["year"])
    rates = by_order(ahead, edges, year=dates)
    if not (rates["all"].sum(1) > 0).all():
        year = dates[np.argmin(rates["all"].sum(1))]
        raise InputError(f"{source_of(future)}: every rate in {year} is 0. Give that year's rates.")
    filled = {
        order: np.array([np.interp(years, dates, column) for column in values.T]).T
        for order, values in rates.items()
        if np.isfinite(values).all()
    }
    return Outlook(years, edges, filled)
