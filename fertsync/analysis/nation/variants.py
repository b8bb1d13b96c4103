"""The base's future as schedules: ours, one that the study states, or another's."""

from functools import partial

import numpy as np
import pandas as pd

from ...errors import InputError, suggestion
from ...messages import _
from ...model import nation
from ...model.moments import Array
from ...model.panel import Outlook
from ...study.file import StudyFile
from ...study.results import Lazy, Table, check, result, step
from ...study.settings import Cohort, Trend, WhatIf
from ...study.settings import Table as TableSetting
from ..arrays import by_order, common_edges, source_of
from ..groups.schedules import History, base_rows
from ..orders import divided
from .cohorts import Series, completed

RULES = ("current", "trend")


@step
def trend_rule(trend: Trend) -> nation.Rule:
    return partial(nation.damped_trend, recency=trend.recency, damping=trend.damping)


def _on_offer(cohort: Cohort | None, future: Table | None) -> list[str]:
    assumed = list(cohort.assumptions) if cohort else []
    return assumed if future is None else list(future["variant"].unique())


@step
def variants(
    chosen_variants: list[str],
    own_variants: dict[str, str],
    what_if: dict[str, WhatIf],
    cohort: Cohort | None = None,
    future: Table | None = None,
) -> dict[str, str]:
    """The kind of each, the main one first. A name that the future has is always the future's."""
    given = _on_offer(cohort, future)
    kinds = own_variants | dict.fromkeys(given, "given")
    usual = sorted(given, key=lambda variant: variant.casefold() not in ("medium", "中位"))
    chosen = [name for name in chosen_variants if name in kinds] or usual or ["current"]
    return {name: kinds[name] for name in (*chosen, *what_if)}


@check
def variants_exist(
    file: StudyFile,
    chosen_variants: list[str],
    own_variants: dict[str, str],
    what_if: dict[str, WhatIf],
    women_variant: str,
    base_year: int,
    tables: dict[str, TableSetting],
    cohort: Cohort | None = None,
    future: Table | None = None,
) -> None:
    if future is None and "future" in tables and tables["future"].file:
        return  # it could not be read, which is already among the problems
    given = _on_offer(cohort, future)
    possible = [*given, *own_variants]
    for name in (name for name in chosen_variants if name not in possible):
        remedy = suggestion(name, possible)
        message = _("names '{name}', which the future lacks. {remedy}", name=name, remedy=remedy)
        file.problem(("variants",), message)
    for name, goal in what_if.items():
        if name in (*given, *RULES, "observed"):
            file.problem(("what_if", name), _("is the name of another variant. Give it its own."))
        if goal.by <= base_year:
            file.problem(("what_if", name), _("must be reached after base_year. Change `by`."))
    if women_variant and (future is None or women_variant not in given):
        file.problem(("women_variant",), _("must name a variant of the future table. Correct it."))
    if future is not None and cohort and (cohort.assumptions or "age" in future):
        message = _(
            "and the future table both set the base's schedules. Keep a TFR path "
            "without assumptions, or one of the two."
        )
        file.problem(("cohort",), message)


@check
def future_reaches_the_horizon(
    future: Table, variants: dict[str, str], base: str, base_year: int, horizon: int
) -> None:
    for name, rows in base_rows(future, base).groupby("variant"):
        if name in variants:
            future_years(rows, base_year, horizon)


def future_years(future: Table, base_year: int, horizon: int | None) -> Array:
    """The years to project: all of the future's after the base year, or up to the horizon."""
    years, needed = np.unique(future["year"]), horizon or base_year + 1
    if years[-1] < needed:
        variant = f" ({future['variant'].iloc[0]})" if "variant" in future else ""
        raise InputError(
            _(
                "{file}: the future{variant} ends in {last}, too soon. Extend it to {year}, or "
                "lower the horizon or the base year.",
                file=source_of(future),
                variant=variant,
                last=years[-1],
                year=needed,
            )
        )
    return years[years > base_year] if horizon is None else np.arange(base_year + 1, horizon + 1)


def yearly_tfr(future: Table) -> pd.Series:
    rows = future[future["order"] == "all"] if future["order"].eq("all").any() else future
    levels = rows["tfr"] if "tfr" in rows else rows["rate"] * rows["width"]
    return levels.groupby(rows["year"]).sum()


def _path(goals: pd.Series, past: History, years: Array) -> Array:
    """The TFR in each year, on straight lines from the last observed one through those given."""
    ahead, last = goals[goals.index > past.years[-1]], past.panels["all"].base_moments.level[-1]
    return np.interp(years, [past.years[-1], *ahead.index], [last, *ahead])


def _scaled(past: History, years: Array, tfr: Array) -> Outlook:
    """The base's last schedule at these levels."""
    whole = past.panels["all"]
    last = {order: past.panels[order].base[-1] for order in past.orders}
    # Births of unknown order are in `all` alone; the orders must add up to the path.
    known = np.sum(list(last.values()), axis=0) if last else whole.base[-1]
    factor = tfr[:, None] / (known @ np.diff(whole.edges))
    rates = {order: factor * values for order, values in (last | {"all": known}).items()}
    return Outlook(years, whole.edges, rates, estimated_orders=past.orders_estimated is not None)


def own(rule: nation.Rule, past: History, longest: History, years: Array) -> Outlook:
    """`current` or `trend`, with the errors that its rule has made in the `longest` series."""
    tfr = longest.panels["all"].base_moments.level
    factor, errors = nation.project(tfr, years - past.years[-1], rule)
    found = _scaled(past, years, factor * past.panels["all"].base_moments.level[-1])
    return found._replace(expected_error=errors)


def given(future: Table, past: History, horizon: int | None = None) -> Outlook:
    """One variant of the base's future. A TFR path scales the base's last schedule."""
    years = future_years(future, int(past.years[-1]), horizon)
    if "tfr" in future:
        return _scaled(past, years, _path(yearly_tfr(future), past, years))
    ahead = future[future["year"] > past.years[-1]]
    edges, dates = common_edges(ahead, ["year", "order"]), np.unique(ahead["year"])
    rates = by_order(ahead, edges, year=dates)
    if not (rates["all"].sum(1) > 0).all():
        year = dates[np.argmin(rates["all"].sum(1))]
        raise InputError(
            _(
                "{file}: every rate in {year} is 0. Give that year's rates.",
                file=source_of(future),
                year=year,
            )
        )
    filled = {
        order: np.array([np.interp(years, dates, column) for column in values.T]).T
        for order, values in rates.items()
        if np.isfinite(values).all()
    }
    return Outlook(years, edges, filled)


@result(file="")
def base_trend(
    longest_base: History, trend_rule: nation.Rule, trend: Trend, base_year: int, horizon: int
) -> Table:
    """The base's TFR on its damped trend, whether or not that is among the study's variants."""
    years = np.arange(base_year, horizon) + 1
    outlook = own(trend_rule, longest_base, longest_base, years)
    log_tfr = nation.recent_log_tfr(longest_base.panels["all"].base_moments.level)
    tfr = outlook.rates["all"] @ np.diff(outlook.edges)
    slope = nation.trend_slope(log_tfr, trend.recency)[-1]
    return pd.DataFrame({"year": years, "tfr": tfr, "slope": slope})


@step
def outlooks(
    base: str,
    base_year: int,
    horizon: int,
    what_if: dict[str, WhatIf],
    variants: dict[str, str],
    reported_base: History,
    longest_base: History,
    paired_base: History,
    trend_rule: Lazy[nation.Rule],
    cohort_series: Lazy[Series],
    cohort: Cohort | None = None,
    future: Table | None = None,
    order_births: Table | None = None,
) -> dict[str, Outlook]:
    years = np.arange(base_year, horizon) + 1
    ordered = reported_base.orders and not longest_base.orders and not cohort
    start = reported_base if ordered else longest_base

    def outlook(name: str, kind: str) -> Outlook:
        if kind in RULES:
            return own(
                nation.held if kind == "current" else trend_rule(), start, longest_base, years
            )
        if kind == "what_if":
            goal = what_if[name]
            return _scaled(start, years, _path(pd.Series({goal.by: goal.tfr}), start, years))
        if future is None:
            return completed(cohort_series(), years, cohort, name)
        rows = base_rows(future[future["variant"] == name], base)
        if cohort is None:
            return given(rows, reported_base, horizon)
        tfr = _path(yearly_tfr(rows), longest_base, years)
        return completed(cohort_series(), years, tfr=tfr)

    found = {name: outlook(name, kind) for name, kind in variants.items()}
    if order_births is None:
        return found
    past = longest_base if longest_base.orders_estimated is not None else paired_base
    return {name: divided(one, past) for name, one in found.items()}
