"""Project the groups of one history, by any method and for any future of the base."""

from collections.abc import Mapping
from copy import deepcopy
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...model import default_method, intervals, scenarios, sync
from ...model.level import CONSTANTS, Constants, Learner
from ...model.moments import Array, divide
from ...model.panel import Outlook
from ...study.results import Lazy, Table, step
from ...study.settings import Gaps
from ..arrays import long_by_age, long_moments
from .schedules import PUBLISHED, TOTAL_BIRTHS, History

METHODS = ("default", "paper", "paper_two_peaks")
HIGHEST_TFR, WIDEST_BAND = 8.0, 3.0
"""No population has lately had a higher TFR, and a band wider than this factor says nothing."""


class Note(NamedTuple):
    """Something a reader must know about a group; `note` is a key of terms.yml."""

    group: str
    order: str
    note: str


class Forecast(NamedTuple):
    """Some groups, or the base, under one variant."""

    variant: str
    methods: list[str]
    groups: list[str]
    outlook: Outlook
    rates: dict[str, Array]
    """By order, each (group, year, age)."""
    expected_error: Array
    """(group, year), in the log TFR; NaN where there is no band."""
    notes: frozenset[Note] = frozenset()
    """The fallbacks that were taken on the way."""

    def _stacked(self) -> tuple[Array, dict[str, object]]:
        axes = {"group": self.groups, "year": self.outlook.years, "order": self.rates}
        return np.stack(list(self.rates.values()), axis=2), axes

    def rates_table(self) -> Table:
        rates, axes = self._stacked()
        table = long_by_age({"rate": rates}, self.outlook.edges, **axes)
        return table[["group", "year", "age", "width", "order", "rate"]]

    def summary(self) -> Table:
        """Each order's TFR, mean age and SD, and the bands of all orders together."""
        rates, axes = self._stacked()
        table = long_moments(rates, self.outlook.edges, **axes)
        tfr = table["tfr"].where(table["order"] == "all")
        for coverage in intervals.COVERAGES:
            factor = np.exp(intervals.half_width(self.expected_error, coverage))
            factor = np.repeat(np.minimum(factor, WIDEST_BAND ** (coverage / 80)), len(self.rates))
            table[f"low{coverage}"] = tfr / factor
            table[f"high{coverage}"] = np.minimum(tfr * factor, np.maximum(HIGHEST_TFR, 1.3 * tfr))
        methods = np.repeat(self.methods, len(table) // len(self.groups))
        return table.assign(variant=self.variant, method=methods).dropna(subset="tfr")


def _notes(past: History, order: str, applies: ArrayLike, note: str) -> set[Note]:
    """The note for each group to which it `applies`."""
    return {Note(past.groups[at], order, note) for at in np.flatnonzero(applies)}


def notes_on_the_record(past: History) -> set[Note]:
    recent = past.basis[1:, -sync.PATTERN_YEARS :]
    years_seen = (recent != "").sum(axis=1)
    conditions = {
        "one_period": years_seen == 1,
        "short_history": (years_seen > 1) & (years_seen < sync.PATTERN_YEARS),
        "not_in_base_year": recent[:, -1] == "",
        "ages_estimated": recent[:, -1] == PUBLISHED,
        "total_births": (recent == TOTAL_BIRTHS).any(axis=1),
    }
    return set().union(*(_notes(past, "all", where, note) for note, where in conditions.items()))


def shared_orders(past: History, outlook: Outlook) -> list[str]:
    """The birth orders that past and future share; none unless they share them all."""
    return past.orders if set(past.panels) == set(outlook.rates) else []


def _general_notes(past: History, outlook: Outlook) -> set[Note]:
    """Those that hold for every method."""
    future_has_orders = len(outlook.rates) > 1 and not outlook.estimated_orders
    merged = not shared_orders(past, outlook) and bool(past.orders or future_has_orders)
    every_group = np.full(len(past.groups), merged)
    return notes_on_the_record(past) | _notes(past, "all", every_group, "orders_merged")


class Closing(NamedTuple):
    """What a set of groups assumes of the closing of its gaps."""

    constants: Constants
    stated: Array
    """By group; NaN where the set's share is used."""


@step
def closings(
    sets: dict[str, list[str]], set_closing: dict[str, float], closing: dict[str, float]
) -> dict[str, Closing]:
    """A set whose share of closing is stated has a prior that no record outweighs."""
    by_set = {}
    for name, codes in sets.items():
        constants = CONSTANTS
        if name in set_closing:
            constants = CONSTANTS._replace(closing=set_closing[name], prior_years=1e18)
        by_set[name] = Closing(constants, np.array([closing.get(code, np.nan) for code in codes]))
    return by_set


@step
def learners(histories: dict[str, History], closings: dict[str, Closing]) -> dict[str, Learner]:
    return {name: Learner(past.panels["all"], *closings[name]) for name, past in histories.items()}


class Patterns:
    """The paper's standard patterns of one set. Each is fitted when it is first needed."""

    def __init__(self, past: History, years: int) -> None:
        self._past = past
        self._years = years
        self._fits: dict[tuple[str, bool], sync.Fitted] = {}

    def of(self, order: str, two_peaks: bool = False) -> sync.Fitted:
        """The paper's two methods differ in first births alone, and share the other orders."""
        two_peaks = two_peaks and order in ("1", "all")
        if (order, two_peaks) not in self._fits:
            panel = self._past.panels[order]
            if two_peaks:
                self._fits[order, True] = sync.with_two_peaks(self.of(order), panel.edges)
            else:
                self._fits[order, False] = sync.fit(panel, order == "1", self._years)
        return self._fits[order, two_peaks]


@step
def patterns(histories: dict[str, History], pattern_window: int) -> dict[str, Patterns]:
    return {name: Patterns(past, pattern_window) for name, past in histories.items()}


@step
def fixed_gaps(histories: dict[str, History], window: int) -> dict[str, dict[str, sync.Gaps]]:
    """By set and birth order: the gaps that the paper holds."""
    return {
        name: {order: sync.fixed_gaps(panel, window) for order, panel in past.panels.items()}
        for name, past in histories.items()
    }


@step
def scenario_starts(histories: dict[str, History], window: int) -> dict[str, Array]:
    """By set, each (group, 3): the gaps from which a scenario sets out."""
    return {
        name: scenarios.recent_gaps(past.panels["all"], window) for name, past in histories.items()
    }


def by_our_method(variant: str, outlook: Outlook, past: History, learner: Learner) -> Forecast:
    base_year, orders = int(past.years[-1]), shared_orders(past, outlook)
    total, moments_met = default_method.project(learner, outlook.future("all", base_year))
    parts = default_method.split_by_order(
        total,
        [past.panels[order] for order in orders],
        [outlook.future(order, base_year) for order in orders],
    )
    rates = {**dict(zip(orders, parts, strict=True)), "all": total}

    gap_errors = expected_errors(learner, outlook.years - base_year)
    errors = np.hypot(gap_errors, np.nan_to_num(outlook.expected_error))

    recent_rates = past.panels["all"].rates[:, -sync.PATTERN_YEARS :]
    notes = _general_notes(past, outlook)
    notes |= _notes(past, "all", intervals.half_width(gap_errors[:, 0], 80) > np.log(1.5), "tiny")
    notes |= _notes(past, "all", ~moments_met.all(axis=1), "moments_missed")
    notes |= _notes(past, "all", ~(recent_rates > 0).any(axis=(1, 2)), "no_births")
    methods = ["default"] * len(past.groups)
    return Forecast(variant, methods, past.groups, outlook, rates, errors, frozenset(notes))


def by_the_papers_method(
    variant: str,
    outlook: Outlook,
    past: History,
    method: str,
    patterns: Patterns,
    gaps: Mapping[str, sync.Gaps],
) -> Forecast:
    rates, notes = {}, _general_notes(past, outlook)
    for order in shared_orders(past, outlook) or ["all"]:
        fitted = patterns.of(order, two_peaks=method == "paper_two_peaks")
        future = outlook.future(order, int(past.years[-1]))
        rates[order], moments_met = sync.project(fitted, gaps[order], future)
        failed = [not pattern.converged for pattern in fitted.patterns]
        notes |= _notes(past, order, fitted.sparse, "few_births")
        notes |= _notes(past, order, failed, "not_converged")
        notes |= _notes(past, order, ~moments_met.all(axis=1), "moments_missed")
    rates["all"] = np.sum(list(rates.values()), axis=0)
    no_bands = np.full((len(past.groups), len(outlook.years)), np.nan)
    methods = [method] * len(past.groups)
    return Forecast(variant, methods, past.groups, outlook, rates, no_bands, frozenset(notes))


def steered(
    forecast: Forecast, chosen: Mapping[str, Gaps], recent: Array, base_year: int
) -> Forecast:
    """With some groups' gaps as a study sets them; their orders keep their shares by age."""
    forecast = deepcopy(forecast)
    future, rates = forecast.outlook.future("all", base_year), forecast.rates
    for group, gaps in chosen.items():
        at = forecast.groups.index(group)
        wanted = (1.0, 0.0, 1.0) if gaps.close_by else (gaps.level, gaps.mean_age, gaps.sd)
        goal = np.array(wanted, float)
        goal = np.where(np.isnan(goal), recent[at], goal)
        years = (gaps.close_by or gaps.by or base_year) - base_year
        before = rates["all"][at].copy()
        after = scenarios.steer(before, future, recent[at], goal, years, bool(gaps.close_by))
        for values in rates.values():
            values[at] = after * divide(values[at], before, 1 / max(len(rates) - 1, 1))
        rates["all"][at], forecast.expected_error[at] = after, np.nan
        forecast.methods[at] = "scenario"
    notes = {Note(group, "all", "scenario") for group in chosen}
    return forecast._replace(notes=forecast.notes | notes)


def notes_table(forecasts: list[Forecast]) -> Table:
    notes = frozenset[Note]().union(*(forecast.notes for forecast in forecasts))
    return pd.DataFrame(sorted(notes), columns=Note._fields)


def expected_errors(learner: Learner, horizons: Array) -> Array:
    """(group, horizon), in the log gap. A band never narrows."""
    every = intervals.expected_errors(learner, np.arange(horizons.max()) + 1)[:, -1]
    return np.maximum.accumulate(every, axis=1)[:, horizons - 1]


@step
def forecasts(
    base: str,
    base_year: int,
    method: str,
    variants: dict[str, str],
    outlooks: dict[str, Outlook],
    histories: dict[str, History],
    group_scenarios: dict[str, Gaps],
    learners: Lazy[dict[str, Learner]],
    patterns: Lazy[dict[str, Patterns]],
    fixed_gaps: Lazy[dict[str, dict[str, sync.Gaps]]],
    scenario_starts: Lazy[dict[str, Array]],
    gaps: Gaps | None = None,
) -> list[Forecast]:
    """The base and then each set, under every variant."""
    made = []
    for variant, outlook in outlooks.items():
        rates = {order: values[None] for order, values in outlook.rates.items()}
        errors = outlook.expected_error * np.ones((1, len(outlook.years)))
        rule = variants[variant] if np.isfinite(errors).all() else "given"
        made.append(Forecast(variant, [rule], [base], outlook, rates, errors))
    for name, past in histories.items():
        stated = {code: group_scenarios.get(code, gaps) for code in past.groups}
        chosen = {code: scenario for code, scenario in stated.items() if scenario}
        for variant, outlook in outlooks.items():
            if method == "default":
                forecast = by_our_method(variant, outlook, past, learners()[name])
            else:
                fits = patterns()[name], fixed_gaps()[name]
                forecast = by_the_papers_method(variant, outlook, past, method, *fits)
            if chosen:
                forecast = steered(forecast, chosen, scenario_starts()[name], base_year)
            made.append(forecast)
    return made


@step
def papers_forecasts(
    outlooks: dict[str, Outlook],
    histories: dict[str, History],
    patterns: dict[str, Patterns],
    fixed_gaps: dict[str, dict[str, sync.Gaps]],
) -> dict[str, list[Forecast]]:
    """By set: each of the paper's methods under the main variant."""
    variant, outlook = next(iter(outlooks.items()))
    return {
        name: [
            by_the_papers_method(variant, outlook, past, method, patterns[name], fixed_gaps[name])
            for method in METHODS[1:]
        ]
        for name, past in histories.items()
    }


@step
def comparisons(
    outlooks: dict[str, Outlook],
    histories: dict[str, History],
    learners: dict[str, Learner],
    papers_forecasts: dict[str, list[Forecast]],
) -> list[Forecast]:
    """Each method under the main variant, without scenarios.

    A set whose closing is stated is also shown with the share that would have been learnt.
    """
    variant, outlook = next(iter(outlooks.items()))
    made = []
    for name, past in histories.items():
        made += [by_our_method(variant, outlook, past, learners[name]), *papers_forecasts[name]]
        if learners[name].constants != CONSTANTS:
            learnt = by_our_method(variant, outlook, past, Learner(past.panels["all"]))
            made.append(learnt._replace(methods=["closing_gap"] * len(past.groups)))
    return made
