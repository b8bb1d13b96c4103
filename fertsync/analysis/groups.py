"""A study's tables about its groups: what was observed, what was fitted, what is projected."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import numpy as np
import pandas as pd

from ..model import intervals, sync
from ..model.moments import Array, divide, moments
from ..model.pattern import KNOTS
from ..model.stretch import regrid
from .frames import Named, by_order, common_edges, long, long_by_age, long_moments
from .outlooks import CURRENT, Outlook
from .projection import METHODS, Projector, Scenario
from .record import History

ORDER_TOTALS = "order_totals"
GAPS = ("level_gap", "mean_gap", "sd_gap")


def rates_table(rates: Mapping[str, Array], outlook: Outlook, groups: list[str]) -> pd.DataFrame:
    stacked = np.stack(list(rates.values()), axis=2)
    table = long_by_age(
        {"rate": stacked}, outlook.edges, group=groups, year=outlook.years, order=rates
    )
    return table[["group", "year", "age", "width", "order", "rate"]]


def _moments_table(
    rates: Mapping[str, Array], edges: Array, groups: list[str], years: Array
) -> pd.DataFrame:
    stacked = np.stack(list(rates.values()), axis=2)
    return long_moments(stacked, edges, group=groups, year=years, order=rates).dropna(subset="tfr")


def summarise(rates: pd.DataFrame) -> pd.DataFrame:
    edges = common_edges(rates, ["group", "year", "order"])
    groups, years = list(rates["group"].unique()), np.unique(rates["year"])
    return _moments_table(by_order(rates, edges, group=groups, year=years), edges, groups, years)


def _own(past: History, base: str, alone: bool) -> tuple[list[str], dict[str, Array], Array]:
    """The base's or the groups' codes, rates by order, and basis by (group, year, order)."""
    rates = {order: p.base[None] if alone else p.rates for order, p in past.panels.items()}
    basis = np.repeat(past.basis[..., None], len(rates), axis=2)
    if past.orders_estimated is not None:
        basis[past.orders_estimated, :-1] = ORDER_TOTALS
    return [base] if alone else past.groups, rates, basis[:1] if alone else basis[1:]


def record_table(past: History, base: str, alone: bool) -> pd.DataFrame:
    """The schedules that the methods start from, with what each rests on."""
    codes, rates, basis = _own(past, base, alone)
    values = {"rate": np.stack(list(rates.values()), axis=2), "basis": basis[..., None]}
    women = np.array(np.nan) if alone else past.panels["all"].women[:, :, None]
    edges = past.panels["all"].edges
    table = long_by_age(values | {"women": women}, edges, group=codes, year=past.years, order=rates)
    return table.dropna(subset="rate")[
        ["group", "year", "age", "width", "order", "rate", "women", "basis"]
    ]


def _observed(past: History, base: str, alone: bool) -> pd.DataFrame:
    """With each TFR as its source states it, and any orders in proportion."""
    codes, rates, basis = _own(past, base, alone)
    level, mean, sd = moments(np.stack(list(rates.values()), axis=2), past.panels["all"].edges)
    stated = (past.stated[:1] if alone else past.stated[1:])[..., None]
    tfr = level * divide(stated, level[..., -1:], 1.0)
    values = {"tfr": tfr, "mean_age": mean, "sd": sd, "basis": basis}
    return long(values, group=codes, year=past.years, order=rates).dropna(subset="tfr")


def _schedules(
    rates: Mapping[str, Array], edges: Array, groups: list[str], kind: str
) -> pd.DataFrame:
    stacked = np.stack(list(rates.values()), axis=1)
    return long_by_age({"rate": stacked}, edges, kind=[kind], group=groups, order=rates)


def _gaps_table(
    gaps: sync.Gaps, groups: list[str], years: Array, basis: Any = "projected"
) -> pd.DataFrame:
    return long(
        dict(zip(GAPS, gaps, strict=True)) | {"basis": basis}, group=groups, year=years
    ).dropna(subset="level_gap")


def describe_base(past: History, outlooks: Mapping[str, Outlook], base: str) -> Named:
    edges = past.panels["all"].edges
    own = {order: panel.base[None] for order, panel in past.panels.items()}
    yield "observed", _observed(past, base, True)
    yield (
        "schedules",
        _schedules({order: r[:, -1] for order, r in own.items()}, edges, [base], "last"),
    )
    mean = {order: sync.recent_mean(rates, sync.PATTERN_YEARS) for order, rates in own.items()}
    yield "schedules", _schedules(mean, edges, [base], "mean")
    for variant, outlook in outlooks.items():
        rates = {order: values[None] for order, values in outlook.rates.items()}
        yield "rates", rates_table(rates, outlook, [base]).assign(variant=variant)
        summary = _moments_table(rates, outlook.edges, [base], outlook.years)
        if outlook.expected_error is not None:
            summary = _banded(summary, outlook.expected_error).assign(method=CURRENT)
        yield "projected", summary.assign(variant=variant, method=summary.get("method", "given"))
    main = next(iter(outlooks.values()))
    yield (
        "schedules",
        _schedules(
            {order: r[None, -1] for order, r in main.rates.items()}, main.edges, [base], "projected"
        ),
    )


def describe_past(projector: Projector, orders: list[str]) -> Named:
    past = projector.past
    edges, groups = past.panels["all"].edges, past.groups
    own = {order: panel.rates for order, panel in past.panels.items()}
    yield "observed", _observed(past, "", False)
    latest = past.panels["all"].observed.cumsum(1).argmax(1)
    last = {order: rates[np.arange(len(groups)), latest] for order, rates in own.items()}
    yield "schedules", _schedules(last, edges, groups, "last")
    for order, panel in past.panels.items():
        yearly = sync.gaps(panel.group_moments, panel.base_moments)
        basis = _own(past, "", False)[2][..., list(past.panels).index(order)]
        yield (
            "gaps",
            _gaps_table(yearly, groups, past.years, basis).assign(order=order, kind="observed"),
        )
    for order in orders or ["all"]:
        fitted = projector.fitted(order, two_peaks=True)
        one_peak = np.array([one.one_peak for one in fitted.patterns])
        unused = np.full(len(KNOTS) - 1, np.nan)
        curves = {
            "mean": fitted.mean_rates,
            "one_peak": regrid(one_peak, KNOTS, edges),
            "two_peaks": regrid(
                np.array(
                    [unused if one.two_peaks is None else one.two_peaks for one in fitted.patterns]
                ),
                KNOTS,
                edges,
            ),
        }
        for kind, rates in curves.items():
            yield "schedules", _schedules({order: rates}, edges, groups, kind).dropna(subset="rate")
        single = np.arange(edges[0], edges[-1] + 0.5)
        smooth = regrid(one_peak, KNOTS, single)
        yield "schedules", _schedules({order: smooth}, single, groups, "standard")
        parameters = pd.DataFrame(
            [one.curve for one in fitted.patterns], columns=["c", "u", "b", "lambda"]
        )
        fixed = dict(zip(GAPS, fitted.gaps, strict=True))
        yield "fits", parameters.assign(group=groups, order=order, **fixed)


def describe_future(
    projector: Projector,
    outlooks: Mapping[str, Outlook],
    method: str,
    scenarios: Mapping[str, Scenario],
) -> Named:
    groups = projector.past.groups
    steered = [group for group in groups if group in scenarios]
    main = next(iter(outlooks))
    by_method = {other: projector.project(outlooks[main], other) for other in METHODS}
    for variant, outlook in outlooks.items():
        # Scenarios change the rates in place, and the comparison of methods is without them.
        rates = (
            deepcopy(by_method[method]) if variant == main else projector.project(outlook, method)
        )
        for group in steered:
            projector.steer(rates, outlook, group, scenarios[group])
        yield "rates", rates_table(rates, outlook, groups).assign(variant=variant)
        summary = with_bands(projector, rates, outlook, method).assign(variant=variant)
        by_hand = summary["group"].isin(steered)
        summary.loc[by_hand, summary.columns.str.match(r"(low|high)\d")] = np.nan
        yield "projected", summary.assign(method=summary["method"].mask(by_hand, "scenario"))
        if variant == main:
            yield from _path(rates, outlook, groups, "projected")
    for other, rates in by_method.items():
        yield from _path(rates, outlooks[main], groups, other)
        yield "by_method", with_bands(projector, rates, outlooks[main], other).assign(variant=main)


def _path(rates: Mapping[str, Array], outlook: Outlook, groups: list[str], kind: str) -> Named:
    """The gaps that a projection implies, and its schedules in the last year."""
    yield (
        "schedules",
        _schedules({order: r[:, -1] for order, r in rates.items()}, outlook.edges, groups, kind),
    )
    for order, own in rates.items():
        gaps = sync.gaps(moments(own, outlook.edges), moments(outlook.rates[order], outlook.edges))
        yield "gaps", _gaps_table(gaps, groups, outlook.years).assign(order=order, kind=kind)


def with_bands(
    projector: Projector, rates: Mapping[str, Array], outlook: Outlook, method: str
) -> pd.DataFrame:
    groups = projector.past.groups
    summary = _moments_table(rates, outlook.edges, groups, outlook.years).assign(method=method)
    return _banded(
        summary, projector.expected_errors(outlook) * (1 if method == "default" else np.nan)
    )


def _banded(summary: pd.DataFrame, expected_error: Array) -> pd.DataFrame:
    whole = summary["order"] == "all"
    for coverage in intervals.COVERAGES:
        factor = np.exp(intervals.half_width(expected_error, coverage)).ravel()
        summary.loc[whole, f"low{coverage}"] = summary.loc[whole, "tfr"] / factor
        summary.loc[whole, f"high{coverage}"] = summary.loc[whole, "tfr"] * factor
    return summary
