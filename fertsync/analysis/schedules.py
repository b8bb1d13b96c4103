"""Rates tables as panels, and the base's future as schedules."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError, Problems, suggestion
from ..model.moments import Array
from ..model.panel import Future, Panel
from ..model.stretch import regrid
from ..model.sync import GAP_YEARS
from .frames import by_age, common_edges, dense, source_of


class History(NamedTuple):
    """A panel for `all`, and one for each birth order if every group has them."""

    groups: list[str]
    years: Array
    panels: dict[str, Panel]

    @property
    def orders(self) -> list[str]:
        return [order for order in self.panels if order != "all"]


class Outlook(NamedTuple):
    """The base's schedules by (year, age), for `all` and any birth orders."""

    years: Array
    edges: Array
    rates: dict[str, Array]

    def future(self, order: str, base_year: int) -> Future:
        return Future(self.edges, self.years - base_year, self.rates[order])


def by_order(
    table: pd.DataFrame, edges: Array, **axes: Sequence[object] | Array
) -> dict[str, Array]:
    """Rates for each order; `all` is the orders' sum wherever it is not given."""
    orders = [*sorted(set(table["order"].unique()) - {"all"}), "all"]
    *parts, whole = by_age(table, "rate", edges, order=orders, **axes)
    if parts:
        whole = np.where(np.isnan(whole), np.sum(parts, axis=0), whole)
    return dict(zip(orders, [*parts, whole], strict=True))


def rates_on(table: pd.DataFrame, edges: Array, groups: list[str], years: Array) -> Array:
    """All orders' rates by (group, year, age), moved onto other age classes."""
    own = common_edges(table, ["group", "year", "order"])
    return regrid(by_order(table, own, group=groups, year=years)["all"], own, edges)


def base_rates_on(table: pd.DataFrame, edges: Array, years: Array) -> Array:
    """The same by (year, age), from a table of the base alone."""
    return rates_on(table.assign(group=""), edges, [""], years)[0]


def check_groups(rates: pd.DataFrame, base: str, groups: Sequence[str], year: int | None) -> None:
    """The base is observed in the base year, and each group in the years that set its gaps."""
    problems, source = Problems(), source_of(rates)
    seen = rates.groupby("group")["year"].unique().map(set).to_dict()
    for group in (group for group in (base, *groups) if group not in seen):
        problems.add(source, f"has no group '{group}'. {suggestion(group, map(str, seen))}")
    if not groups:
        problems.add(source, "has no group besides the base. Add the subgroup's rows.")
    if base in seen and year is not None and year not in seen[base]:
        nearest = min(seen[base], key=lambda other: abs(other - year))
        problems.add(
            source,
            f"has no rates for the base '{base}' in the base year {year} (its years run from "
            f"{min(seen[base])} to {max(seen[base])}). Set the base year to {nearest}, say.",
        )
    elif base in seen and year is not None:
        recent = seen[base] & set(range(year - GAP_YEARS + 1, year + 1))
        for group in (group for group in groups if group in seen and not seen[group] & recent):
            problems.add(
                source,
                f"group '{group}' shares no year from {year - GAP_YEARS + 1} to {year} with the "
                "base. Add such a year, leave the group out, or change the base year.",
            )
        if not rates.loc[(rates["group"] == base) & (rates["year"] == year), "rate"].any():
            problems.add(source, f"the base '{base}' has no births in {year}. Correct its rates.")
    problems.raise_any()


def history(
    rates: pd.DataFrame,
    base: str,
    groups: Sequence[str],
    last_year: int,
    fertile_only: bool = False,
) -> History:
    table = rates[rates["group"].isin([base, *groups]) & (rates["year"] <= last_year)]
    edges = common_edges(table, ["group", "year", "order"])
    if fertile_only:
        edges = edges[(edges >= 14.5) & (edges <= 50)]
    years = np.arange(table["year"].min(), last_year + 1)
    everyone = [base, *groups]
    women = by_age(
        table.drop_duplicates(["group", "year", "age"]), "women", edges, group=everyone, year=years
    )
    panels = {
        order: Panel(edges, values[0], values[1:], women[1:])
        for order, values in by_order(table, edges, group=everyone, year=years).items()
    }
    recent = [
        p.observed[:, -GAP_YEARS:].any(1).all() and np.isfinite(p.base[-1]).all()
        for p in panels.values()
    ]
    return History(list(groups), years, panels if all(recent) else {"all": panels["all"]})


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
    ahead = future[future["year"] > start[0]]
    if ahead["order"].eq("all").any():
        ahead = ahead[ahead["order"] == "all"]
    given = np.unique(ahead["year"])
    return np.interp(years, [start[0], *given], [start[1], *dense(ahead, "tfr", year=given)])


def outlook(future: pd.DataFrame, past: History, horizon: int | None = None) -> Outlook:
    """One variant of the base's future. A TFR path scales the base's last schedule."""
    base_year, whole = int(past.years[-1]), past.panels["all"]
    years = future_years(future, base_year, horizon)
    if "tfr" in future:
        level = float(whole.base_moments.level[-1])
        factor = tfr_path(future, years, (base_year, level))[:, None] / level
        last = {order: past.panels[order].base[-1] for order in past.orders}
        # Births of unknown order are in `all` alone; the orders must add up to the path.
        last = {
            order: rates * level / (sum(last.values()) @ np.diff(whole.edges))
            for order, rates in last.items()
        }
        last["all"] = np.sum(list(last.values()), axis=0) if last else whole.base[-1]
        return Outlook(years, whole.edges, {order: factor * rates for order, rates in last.items()})
    ahead = future[future["year"] > base_year]
    edges, given = common_edges(ahead, ["year", "order"]), np.unique(ahead["year"])
    rates = by_order(ahead, edges, year=given)
    if not (rates["all"].sum(1) > 0).all():
        year = given[np.argmin(rates["all"].sum(1))]
        raise InputError(f"{source_of(future)}: every rate in {year} is 0. Give that year's rates.")
    filled = {
        order: np.array([np.interp(years, given, column) for column in values.T]).T
        for order, values in rates.items()
        if np.isfinite(values).all()
    }
    return Outlook(years, edges, filled)
