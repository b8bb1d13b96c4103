"""The results about groups: what was observed, what was fitted, what is projected."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from ...model import level, sync
from ...model.moments import Array, divide, moments
from ...model.panel import Outlook
from ...model.pattern import KNOTS
from ...model.stretch import regrid
from ...study.chapters import chapter
from ...study.results import Table, result, step
from ...study.tables import as_categories
from ..arrays import by_order, common_edges, joined, long, long_by_age, long_moments
from .projection import Forecast, Patterns, notes_table, shared_orders
from .schedules import BY_AGE, Evidence, History

BANDS = ("low80", "high80", "low95", "high95")
GAPS = ("level_gap", "mean_gap", "sd_gap")
Histories = dict[str, History]
Fits = list[tuple[str, History, str, sync.Fitted]]
"""For each set and birth order: the set's name, its past, the order, and its patterns."""


def summarise(rates: Table) -> Table:
    edges = common_edges(rates, ["group", "year", "order"])
    axes = {"group": rates["group"].unique(), "year": np.unique(rates["year"])}
    found = by_order(rates, edges, **axes)
    table = long_moments(np.stack(list(found.values()), axis=2), edges, **axes, order=found)
    return table.dropna(subset="tfr")


def _own(past: History, base: str = "") -> tuple[list[str], Array, Array]:
    """The groups', or else the base's, codes; rates and basis by (group, year, order)."""
    rates = np.stack([p.rates if past.groups else p.base[None] for p in past.panels.values()], 2)
    basis = np.repeat(past.basis[..., None], len(past.panels), axis=2)
    if past.orders_estimated is not None:
        basis[past.orders_estimated, :-1] = "order_totals"
    return past.groups or [base], rates, basis[-len(rates) :]


def rates_of(past: History, base: str) -> Table:
    (codes, rates, basis), whole = _own(past, base), past.panels["all"]
    women = whole.women[:, :, None] if past.groups else np.array(np.nan)
    values = {"rate": rates, "women": women, "basis": basis[..., None]}
    table = long_by_age(values, whole.edges, group=codes, year=past.years, order=past.panels)
    return table.dropna(subset="rate")[["group", "year", "age", "width", "order", *values]]


@result(file="")
def record(base: str, paired_base: History, histories: Histories) -> Table:
    """The schedules that the methods start from, with what each rests on."""
    return pd.concat(rates_of(past, base) for past in (paired_base, *histories.values()))


@result()
def estimated_rates(base: str, reported_base: History, histories: Histories) -> Table | None:
    tables = (rates_of(past, base) for past in (reported_base, *histories.values()))
    return joined(table[table["basis"] != BY_AGE].drop(columns="women") for table in tables)


@result()
def observed(base: str, reported_base: History, histories: Histories) -> Table:
    """With each TFR as its source states it, and any orders in proportion."""
    parts = []
    for past in (reported_base, *histories.values()):
        codes, rates, basis = _own(past, base)
        tfr, mean, sd = moments(rates, past.panels["all"].edges)
        tfr = tfr * divide(past.stated[-len(codes) :, :, None], tfr[..., -1:], 1.0)
        values = {"tfr": tfr, "mean_age": mean, "sd": sd, "basis": basis}
        parts.append(long(values, group=codes, year=past.years, order=past.panels))
    return pd.concat(parts).dropna(subset="tfr")


@result("rates", file="")
def projected_rates(forecasts: list[Forecast]) -> Table:
    return pd.concat(
        as_categories(one.rates_table().assign(variant=one.variant)) for one in forecasts
    )


@result()
def projected(forecasts: list[Forecast]) -> Table:
    return pd.concat(one.summary() for one in forecasts)


@result()
def by_method(comparisons: list[Forecast]) -> Table:
    return pd.concat(one.summary() for one in comparisons)


@result()
def official(official_tfr: Table) -> Table:
    return official_tfr.dropna()


@result()
def tfr_years(
    observed: Table,
    projected: Table,
    base_year: int,
    provisional: int | None = None,
    official: Table | None = None,
) -> Table:
    """All births, past and projected, with the published TFR wherever there is one."""
    past, ahead = (table[table["order"] == "all"] for table in (observed, projected))
    if official is not None:
        published = past[["group", "year"]].merge(official, "left")["tfr"].to_numpy()
        past = past.assign(tfr=np.where(np.isnan(published), past["tfr"], published))
    table = pd.concat([past.assign(variant="observed"), ahead.assign(basis="projected")])
    table["provisional"] = table["year"].between(provisional or np.inf, base_year)
    return table[
        ["variant", "group", "year", "basis", "tfr", *BANDS, "mean_age", "sd", "provisional"]
    ]


@result()
def since(evidence: Evidence, base_year: int) -> Table:
    """TFRs after the base year: as published, or else from the later rates."""
    found = [evidence.rates[:0].assign(tfr=np.nan), evidence.published]
    for rates in (evidence.rates, evidence.base_history):
        if rates is not None and len(later := rates.query("year > @base_year and rate >= 0")):
            found.append(summarise(later).query("order == 'all'"))
    table = pd.concat(found)[["group", "year", "tfr"]].dropna().query("year > @base_year")
    return table.drop_duplicates(["group", "year"]).sort_values(["group", "year"])


@step
def paper_fits(
    histories: Histories, patterns: dict[str, Patterns], outlooks: dict[str, Outlook]
) -> Fits:
    main = next(iter(outlooks.values()))
    return [
        (name, past, order, patterns[name].of(order, two_peaks=True))
        for name, past in histories.items()
        for order in shared_orders(past, main) or ["all"]
    ]


@result()
def fits(paper_fits: Fits, fixed_gaps: dict[str, dict[str, sync.Gaps]]) -> Table:
    parts = []
    for name, past, order, fitted in paper_fits:
        curves = [pattern.curve for pattern in fitted.patterns]
        gaps = dict(zip(GAPS, fixed_gaps[name][order], strict=True))
        table = pd.DataFrame(curves, columns=["c", "u", "b", "lambda"])
        parts.append(table.assign(group=past.groups, order=order, **gaps))
    return pd.concat(parts)


@result()
def notes(forecasts: list[Forecast], comparisons: list[Forecast], groups: Table) -> Table:
    """The fallbacks that were taken on the way to those forecasts."""
    table = notes_table([*forecasts, *comparisons])
    set_of = dict(zip(groups["group"], pd.factorize(groups["set"])[0], strict=True))
    return table.sort_values("group", key=lambda codes: codes.map(set_of), kind="stable")


@result()
def weights(histories: Histories, learners: dict[str, level.Learner]) -> Table:
    parts = []
    for name, learner in learners.items():
        columns = {"group": histories[name].groups, **dict.fromkeys(level.TERMS, 0.0)}
        columns |= {"closing": learner.group_closing[:, -1], "start": learner.start[:, -1]}
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts)


def _main(forecasts: list[Forecast], comparisons: list[Forecast]) -> dict[str, list[Forecast]]:
    """Under the main variant: the study's own projection, and each method's."""
    found = {"projected": [one for one in forecasts if one.variant == forecasts[0].variant]}
    for one in comparisons:
        found.setdefault(one.methods[0], []).append(one)
    return found


@result("gaps")
def yearly_gaps(
    histories: Histories, forecasts: list[Forecast], comparisons: list[Forecast]
) -> Table:
    def table(kind: str, order: str, gaps: sync.Gaps, basis: Array, **axes: object) -> Table:
        values = dict(zip(GAPS, gaps, strict=True)) | {"order": np.array(order), "basis": basis}
        return long(values, kind=[kind], **axes).dropna(subset="level_gap")

    parts = []
    for past in histories.values():
        for (order, panel), basis in zip(past.panels.items(), _own(past)[2].T, strict=True):
            gaps = sync.gaps(panel.group_moments, panel.base_moments)
            parts.append(
                table("observed", order, gaps, basis.T, group=past.groups, year=past.years)
            )
    for kind, some in _main(forecasts, comparisons).items():
        for one in (one for one in some if one is not forecasts[0]):
            years, edges, base = one.outlook[:3]
            for order, own in one.rates.items():
                gaps = sync.gaps(moments(own, edges), moments(base[order], edges))
                parts.append(
                    table(kind, order, gaps, np.array("projected"), group=one.groups, year=years)
                )
    return pd.concat(parts)


def _curves(past: History, fitted: sync.Fitted) -> Iterator[tuple[str, Array, Array]]:
    edges, unused = past.panels["all"].edges, np.full(len(KNOTS) - 1, np.nan)
    one_peak = np.array([one.one_peak for one in fitted.patterns])
    two_peaks = [unused if one.two_peaks is None else one.two_peaks for one in fitted.patterns]
    single = np.arange(edges[0], edges[-1] + 0.5)
    yield "mean", fitted.mean_rates, edges
    yield "one_peak", regrid(one_peak, KNOTS, edges), edges
    yield "two_peaks", regrid(np.array(two_peaks), KNOTS, edges), edges
    yield "standard", regrid(one_peak, KNOTS, single), single


@result("schedules", file="")
def shown_schedules(
    base: str,
    reported_base: History,
    histories: Histories,
    paper_fits: Fits,
    forecasts: list[Forecast],
    comparisons: list[Forecast],
    pattern_window: int,
) -> Table:
    """By `kind`: the last observed, the recent mean, its fitted curves, and the last projected."""
    parts = []

    def add(kind: str, groups: list[str], rates: Mapping[str, Array], edges: Array) -> None:
        values = {"rate": np.stack(list(rates.values()), axis=1)}
        parts.append(long_by_age(values, edges, kind=[kind], group=groups, order=rates))

    for past in (reported_base, *histories.values()):
        (codes, rates, basis), edges = _own(past, base), past.panels["all"].edges
        last = rates[np.arange(len(codes)), (basis[..., -1] != "").cumsum(1).argmax(1)]
        add("last", codes, dict(zip(past.panels, last.swapaxes(0, 1), strict=True)), edges)
        if not past.groups:
            mean = sync.recent_mean(rates, pattern_window).swapaxes(0, 1)
            add("mean", codes, dict(zip(past.panels, mean, strict=True)), edges)
    for _name, past, order, fitted in paper_fits:
        for kind, rates, edges in _curves(past, fitted):
            add(kind, past.groups, {order: rates}, edges)
    for kind, some in _main(forecasts, comparisons).items():
        for one in some:
            add(kind, one.groups, {o: r[:, -1] for o, r in one.rates.items()}, one.outlook.edges)
    return pd.concat(parts).dropna(subset="rate")


chapter("outlook", "The base's future", "基準人口の将来", tfr_years)
chapter("comparison", "The groups compared", "集団の比較", tfr_years)
chapter("method", "Method", "推計の方法", tfr_years)
chapter("accuracy", "Accuracy", "推計の精度", tfr_years)
