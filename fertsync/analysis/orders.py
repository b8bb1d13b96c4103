"""Estimated birth orders, for a study that knows them only as totals.

The base's shares of each order at each age continue its last observed ones, fitted to its TFR
and mean age by order. A group takes the base's shares, fitted to its own births by order.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..errors import InputError
from ..model import orders
from ..model.completion import carried
from ..model.moments import Array, midpoints, moments
from ..model.stretch import regrid
from .frames import FERTILE_EDGES, Axes, by_age, by_order, dense, long, source_of
from .outlooks import Outlook
from .record import History

CHECKED_YEARS = 15


def _merged(table: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Without `all`, and with orders beyond the last of `names` counted in it."""
    table = table[table["order"] != "all"]
    number = table["order"].astype(str).str.rstrip("+").astype(int).clip(upper=len(names))
    return table.assign(order=np.array(names)[number - 1])


def observed(tables: Mapping[str, pd.DataFrame], base: str) -> bool:
    """Whether the groups' rates are by order already."""
    rates = tables["rates"]
    return bool(rates.loc[rates["group"] != base, "order"].ne("all").any())


def check(tables: Mapping[str, pd.DataFrame], base: str) -> None:
    births, rates = tables["order_births"], tables["rates"]
    if observed(tables, base):
        return
    if "women" not in tables and rates["women"].isna().all():
        raise InputError(
            f"{source_of(births)}: needs the groups' women by age, to turn births into rates. "
            "Add a column women to the rates, or the table women."
        )
    names, series = set(births["order"]) - {"all"}, tables.get("base_history", rates)
    if names != {*map(str, range(1, len(names))), f"{len(names)}+"}:
        raise InputError(
            f"{source_of(births)}: has the orders {', '.join(sorted(names))}, which leave births "
            "out. Give every order from 1, and write the last as an open class, such as 3+."
        )
    for _, members in tables["groups"].groupby("set")["group"]:
        if 0 < len(lacking := members[~members.isin(births["group"])]) < len(members):
            raise InputError(
                f"{source_of(births)}: lacks group '{lacking.iloc[0]}'. Add its births by order, "
                "or put it in a set of its own."
            )
    if len(set(series["order"]) - {"all"}) < max(len(names), 2):
        raise InputError(
            f"{source_of(births)}: needs the base's rates by age in these birth orders, for at "
            "least one year, to start from. Add them to base_history."
        )


class Estimator:
    def __init__(self, tables: Mapping[str, pd.DataFrame], base: str, nation: History) -> None:
        self.tables, self.base, self.years = tables, base, nation.years
        self.names = sorted(set(tables["order_births"]["order"]) - {"all"})
        self.edges, self.rates = nation.panels["all"].edges, nation.panels["all"].base
        series = tables.get("base_history", tables["rates"])
        series = series[series["group"] == base] if "group" in series else series
        given = by_order(_merged(series, self.names), self.edges, year=self.years)
        self.given = np.stack([given[name] for name in self.names], axis=1)
        self.observed = np.isfinite(self.given).all((1, 2))
        self.shares = self._base_shares()

    def _totals(self) -> tuple[Array, Array]:
        """(year, order): the base's published TFR and mean age."""
        if "order_tfr" not in self.tables:
            return self.given[..., 0] * np.nan, self.given[..., 0] * np.nan
        table = _merged(self.tables["order_tfr"], self.names)
        table = table.assign(aged=table["tfr"] * table["mean_age"])
        tfr, aged = (dense(table, c, year=self.years, order=self.names) for c in ("tfr", "aged"))
        return tfr, aged / tfr

    def _base_shares(self) -> Array:
        """(year, order, age), NaN before the first year that is observed by order."""
        shares, (tfr, mean_age) = np.full_like(self.given, np.nan), self._totals()
        births, women = self._births([self.base], self.years, FERTILE_EDGES)
        for at in range(int(self.observed.argmax()), len(self.years)):
            if self.observed[at]:
                shares[at] = orders.shares_of(self.given[at])
            elif np.isfinite(tfr[at] + self.rates[at].sum()).all():
                shares[at] = orders.tilt(
                    shares[at - 1], self.rates[at], self.edges, tfr[at], mean_age[at]
                )
            else:
                by_ages = self.rates[at] * regrid(women[0, at], FERTILE_EDGES, self.edges)
                weights = orders.rake(shares[at - 1], by_ages, births[0, at])
                shares[at] = orders.weighted(shares[at - 1], np.nan_to_num(weights, nan=1.0))
        return shares

    def _births(self, groups: list[str], years: Array, edges: Array) -> tuple[Array, Array]:
        """Births by (group, year, order), and women by (group, year, age)."""
        axes: Axes = {"group": groups, "year": years}
        births = dense(self.tables["order_births"], "births", **axes, order=self.names)
        counted = self.tables["rates"].drop_duplicates(["group", "year", "age"])
        women = by_age(counted, "women", FERTILE_EDGES, **axes)
        if "women" in self.tables:
            listed = by_age(self.tables["women"], "women", FERTILE_EDGES, **axes)
            women = np.where(np.isnan(women), listed, women)
        return births, regrid(women / 5, FERTILE_EDGES, edges) * np.diff(edges)

    def _on(self, edges: Array, years: Array) -> Array:
        """The base's shares by (year, order, age), on other age classes."""
        rates = regrid(self.shares * self.rates[:, None], self.edges, edges)
        shares = [orders.shares_of(r) if np.isfinite(r).all() else r * np.nan for r in rates]
        padded = np.array([shares[0] * np.nan, *shares])
        return padded[np.maximum(years - self.years[0] + 1, 0)]

    def added_to(self, past: History) -> History:
        """With a panel for each order, if every group has births by order."""
        whole = past.panels["all"]
        births, women = self._births([self.base, *past.groups], past.years, whole.edges)
        shares = self._on(whole.edges, past.years)
        weights = orders.rake(shares, whole.rates * women[1:], births[1:])
        known = np.isfinite(weights.sum(2))
        if past.orders or not known.any(1).all():
            return past
        weights = np.array([carried(own) for own in weights]).reshape(weights.shape)
        weights[known.cumsum(1) == 0] = np.nan
        rates = orders.weighted(shares, weights) * whole.rates[:, :, None]
        panels = {
            name: replace(whole, base=shares[:, at] * whole.base, rates=rates[:, :, at])
            for at, name in enumerate(self.names)
        }
        estimated = np.ones(past.basis.shape, bool)
        estimated[0] = ~np.isin(past.years, self.years[self.observed])
        return past._replace(panels=panels | {"all": whole}, orders_estimated=estimated)

    def checked(self) -> pd.DataFrame:
        """Hide the last observed years by order, and estimate them from their totals alone."""
        hidden = np.flatnonzero(self.observed)[-CHECKED_YEARS - 1 :]
        start = orders.shares_of(self.given[hidden[0]])
        width, errors = np.diff(self.edges), []
        for true in self.given[hidden[1:]]:
            tfr, mean_age, _ = moments(true, self.edges)
            tilted = orders.tilt(start, true.sum(0), self.edges, tfr, mean_age)
            missed = [np.abs(shares * true.sum(0) - true) @ width for shares in (tilted, start)]
            errors.append(np.sum(missed, axis=1) / tfr.sum())
        values = dict(zip(("ours", "frozen"), np.reshape(errors, (-1, 2)).T, strict=True))
        return long(values, year=self.years[hidden[1:]]).assign(start=self.years[hidden[0]])


def divided(outlook: Outlook, past: History) -> Outlook:
    """A future without orders keeps the last shares at each age, moved with its mean age."""
    if not past.orders or len(outlook.rates) > 1:
        return outlook
    whole, total = past.panels["all"], outlook.rates["all"]
    last = np.array([past.panels[order].base[-1] for order in past.orders])
    shares, ages = (
        orders.shares_of(regrid(last, whole.edges, outlook.edges)),
        midpoints(outlook.edges),
    )
    later = moments(total, outlook.edges).mean - whole.base_moments.mean[-1]
    rates = {
        order: total * np.interp(ages - later[:, None], ages, share)
        for order, share in zip(past.orders, shares, strict=True)
    }
    return outlook._replace(rates=rates | {"all": total}, estimated_orders=True)


def contributions(observed: pd.DataFrame, base: str) -> pd.DataFrame:
    """What each order adds to a group's gap to the base, and to its change since the last peak.

    The peak is the base's highest year among the last ten that the groups have by order.
    """
    tfr = (
        observed[observed["order"] != "all"].set_index(["group", "order", "year"])["tfr"].unstack()
    )
    own = tfr.drop(base, errors="ignore").dropna(axis=1, how="all")
    if own.empty or base not in tfr.index:
        return pd.DataFrame()
    last, years = own.columns[-1], own.columns[-10:]
    since = tfr.loc[base, years].sum().idxmax()
    since = years[0] if since == last else since
    table = pd.DataFrame({"tfr": tfr[last], "change": tfr[last] - tfr[since]}).reset_index()
    table["gap"] = table["tfr"] - table["order"].map(tfr.loc[base, last])
    return table.assign(since=since, year=last).dropna(subset="tfr")
