"""The forecasts of the base and the groups, made again from every past year.

Each starts from the history as it stood then, and is scored on the history as it stood in the year
projected. A test holds this equal to `Study.until`, which would read the tables again each time.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..model import intervals, nation, rivals, sync
from ..model.level import CONSTANTS, Constants, Learner
from ..model.moments import Array, divide
from ..model.panel import Future
from ..study.results import AsOf, Results, Table, result, step
from ..study.tables import known_in
from .arrays import joined, long
from .groups.projection import Closing, expected_errors
from .groups.schedules import BY_AGE, Evidence
from .nation.variants import RULES

YEARS_BEHIND = 10
HORIZONS = np.array([1, 3, 5, 10, 15, 20])
OWN_HORIZONS = HORIZONS[:-1]
ORIGINS_A_PROJECTION = 5
SCORES = ["n", "tfr_mae", "schedule_l1", "cover80", "cover95"]


class Trial(NamedTuple):
    """One set from one origin. Arrays start (group, horizon)."""

    origin: int
    groups: list[str]
    learner: Learner
    base: Future
    """As it turned out."""
    truth: Array
    scored: Array
    by_age: Array
    """Whether the schedule is scored too: an estimated one never is."""


def trials_of(
    evidence: Evidence,
    groups: list[str],
    last: int,
    horizons: Sequence[int] | Array,
    constants: Constants = CONSTANTS,
    stated_closing: Array | None = None,
) -> Iterator[Trial]:
    """From each year with ten observed ones behind it, to the horizons whose outcome is known."""
    histories, wanted = list(evidence.year_by_year(groups, last)), np.unique(horizons)
    for at, past in enumerate(histories):
        panel, ahead = past.panels["all"], wanted[at + wanted < len(histories)]
        ready = panel.observed[:, -YEARS_BEHIND:].sum(1) == YEARS_BEHIND
        later = [histories[at + horizon] for horizon in ahead]
        reached = [(ready & one.panels["all"].observed[:, -1]).any() for one in later]
        if not any(reached):
            continue
        later = [one for one, kept in zip(later, reached, strict=True) if kept]
        truth = np.stack([one.panels["all"].rates[:, -1] for one in later], axis=1)
        base = Future(
            panel.edges, ahead[reached], np.array([one.panels["all"].base[-1] for one in later])
        )
        scored = ready[:, None] & np.isfinite(truth.sum(2))
        counted = np.stack([one.basis[1:, -1] == BY_AGE for one in (past, *later)], axis=1)
        by_age = scored & counted[:, :1] & counted[:, 1:]
        learner = Learner(panel, constants, stated_closing)
        yield Trial(int(past.years[-1]), groups, learner, base, truth, scored, by_age)


def covered(actual: Array, projected: Array, expected_error: Array) -> dict[str, Array]:
    """1 where the outcome lies in each band, and 0 where it does not."""
    relative = divide(actual, projected)
    factors = {c: np.exp(intervals.half_width(expected_error, c)) for c in intervals.COVERAGES}
    return {f"cover{c}": 1.0 * ((relative >= 1 / f) & (relative <= f)) for c, f in factors.items()}


def given_the_base(
    trial: Trial, window: int = sync.GAP_YEARS, pattern_window: int = sync.PATTERN_YEARS
) -> Table:
    """A row for each method, group and horizon. Only the default has bands."""
    panel, horizons = trial.learner.panel, trial.base.horizons
    rates = [
        rivals.project(
            m, trial.learner, trial.base, bool(trial.by_age.any()), window, pattern_window
        )
        for m in rivals.COMPARED
    ]
    miss, width = np.array(rates) - trial.truth, np.diff(panel.edges)
    values = {
        "tfr_error": miss @ width,
        "schedule_l1": np.where(trial.by_age, abs(miss) @ width, np.nan),
    }
    held = covered(trial.truth @ width, rates[-1] @ width, expected_errors(trial.learner, horizons))
    banded = np.where(np.array(rivals.COMPARED) == "default", 1, np.nan)[:, None, None]
    values |= {name: banded * inside for name, inside in held.items()}
    values |= {"births": (panel.rates * panel.women)[:, -1:].sum(2), "scored": trial.scored}
    table = long(values, method=rivals.COMPARED, group=trial.groups, horizon=horizons)
    return table[table.pop("scored")].assign(origin=trial.origin)


def summarise(found: Table, by: list[str]) -> Table:
    """Mean errors and coverage, with the methods in their usual order."""
    methods = pd.Categorical(found["method"], rivals.COMPARED)
    cells = found.assign(method=methods, tfr_mae=found["tfr_error"].abs()).groupby(
        by, observed=True
    )
    table = cells[SCORES[1:]].mean().assign(n=cells.size()).reset_index()
    return table[by + SCORES].astype({"method": str})


@step
def tested_horizons() -> Sequence[int]:
    """A caller may give others."""
    return HORIZONS.tolist()


@step
def trials(
    evidence: Evidence,
    sets: dict[str, list[str]],
    closings: dict[str, Closing],
    base_year: int,
    tested_horizons: Sequence[int],
) -> list[Trial]:
    return [
        trial
        for name, codes in sets.items()
        for trial in trials_of(evidence, codes, base_year, tested_horizons, *closings[name])
    ]


@result()
def errors(trials: list[Trial], window: int, pattern_window: int) -> Table | None:
    return joined(given_the_base(trial, window, pattern_window) for trial in trials)


@result(file="")
def tested(groups: Table, trials: list[Trial]) -> Table:
    reach = {group: one.base.horizons[-1] for one in reversed(trials) for group in one.groups}
    return groups[["group"]].assign(horizon=[reach.get(group, 0) for group in groups["group"]])


@step
def base_trials(evidence: Evidence, base_year: int) -> dict[int, Array]:
    """The base's TFR by year, as it stood in each of its recent years."""
    histories = evidence.alone(base_year).year_by_year([], base_year)
    series = {int(past.years[-1]): past.panels["all"].base_moments.level for past in histories}
    return {year: tfr for year, tfr in series.items() if tfr[-1] > 0}


@result()
def forecast_errors(
    base: str, base_trials: dict[int, Array], trials: list[Trial], trend_rule: nation.Rule
) -> Table | None:
    """With nothing given: the TFRs of the base and the groups, under `current` and `trend`."""
    parts, first = (
        [],
        max(min(base_trials), max(base_trials) - nation.RECORD + 1) + YEARS_BEHIND - 1,
    )

    def score(
        origin: int, groups: list[str], ahead: Array, start: Array, actual: Array, error: Array
    ) -> None:
        for variant, rule in {"current": nation.held, "trend": trend_rule}.items():
            factor, own = nation.project(base_trials[origin], ahead, rule)
            values = {"tfr_error": start * factor - actual}
            values |= covered(actual, start * factor, np.hypot(own, error)) | {"actual": actual}
            parts.append(
                long(values, variant=[variant], group=groups, origin=[origin], horizon=ahead)
            )

    for origin in (year for year in base_trials if year >= first):
        actual = np.array([base_trials.get(origin + h, [np.nan])[-1] for h in OWN_HORIZONS])
        score(origin, [base], OWN_HORIZONS, base_trials[origin][-1], actual, np.zeros(1))
    for trial in (trial for trial in trials if trial.origin in base_trials):
        learner, edges, ahead = trial.learner, trial.base.edges, trial.base.horizons
        start = learner.panel.base_moments.level[-1] * np.exp(learner.gaps(ahead)[:, -1:])
        actual = np.where(
            trial.scored & np.isin(ahead, OWN_HORIZONS), trial.truth @ np.diff(edges), np.nan
        )
        score(
            trial.origin,
            trial.groups,
            ahead,
            start,
            actual[:, None],
            expected_errors(learner, ahead)[:, None],
        )
    return joined(part.dropna() for part in parts)


@result()
def current_errors(forecast_errors: Table, variants: dict[str, str]) -> Table | None:
    held = forecast_errors.query("variant == 'current'").drop(columns=["variant", "actual"])
    return held if "current" in variants.values() else None


@result()
def current_rules(
    base_trials: dict[int, Array],
    variants: dict[str, str],
    trend_rule: nation.Rule,
    past_projections: Table | None = None,
) -> Table | None:
    """Each rule's error for the base: from every year, and from those after each projection."""
    years = np.array([year for year in base_trials if year > max(base_trials) - nation.RECORD])[3:]
    if not len(years) or not set(RULES) & set(variants.values()):
        return None
    tfr = pd.Series({year: series[-1] for year, series in base_trials.items()})

    def later(path: pd.Series) -> Array:
        return np.stack([path.reindex(years + horizon) for horizon in OWN_HORIZONS], axis=1)

    def scored(origins: str, made: dict[str, Array], used: Array) -> Table:
        errors = np.array(list(made.values())) / later(tfr) - 1
        errors[:, ~np.isfinite(errors).all(0) | ~used[:, None]] = np.nan  # on equal terms
        table = long({"error": errors}, rule=made, origin=years, horizon=OWN_HORIZONS)
        return table.dropna().assign(origins=origins)

    plain = {
        name: np.array(
            [tfr[y] * nation.project(base_trials[y], OWN_HORIZONS, rule)[0] for y in years]
        )
        for name, rule in {"held": nation.held, "damped": trend_rule}.items()
    }
    parts = [scored("every_year", plain, years > 0)]
    if past_projections is not None:
        medium = past_projections.query("variant == 'medium'")
        for first, rows in medium.groupby(known_in(medium, "past_projections")):
            path = rows.set_index("year")["tfr"]
            rebased = later(path) * (tfr / path).reindex(years).to_numpy()[:, None]
            used = (years >= first) & (years < first + ORIGINS_A_PROJECTION)
            made = {"given": later(path), "rebased": rebased} | plain
            parts.append(scored("after_projections", made, used))
    return joined(parts)


def forecast_from(
    as_of: AsOf, method: str, origin: int, horizon: int, **given: object
) -> Results | None:
    """The study as it stood then, under `current` alone; None if it had too little by then."""
    given["variants"] = {"current": "current"}
    if method == "default":
        given["order_estimator"] = None  # estimated orders only divide its total
    earlier = as_of(origin, horizon, **given)
    return earlier if earlier.has("sets") else None


@result()
def last_forecast(
    as_of: AsOf, method: str, base_year: int, tfr_years: Table, birth_years: Table | None = None
) -> Table | None:
    """The forecast of the base year, made a year before it, beside what happened."""
    if (earlier := forecast_from(as_of, method, base_year - 1, base_year)) is None:
        return None
    parts = []
    for measure, name, known in (
        ("tfr", "tfr_years", tfr_years),
        ("births", "birth_years", birth_years),
    ):
        if known is not None and earlier.has(name):
            actual = known.query("year == @base_year").rename(columns={measure: "actual"})
            made = (
                earlier.get(name).query("year == @base_year").rename(columns={measure: "projected"})
            )
            made = made[["group", "year", "projected", "low80", "high80"]].assign(measure=measure)
            parts.append(made.merge(actual[["group", "actual", "basis"]]))
    return joined(parts)
