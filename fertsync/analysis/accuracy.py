"""Backtest errors as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..model import backtest, intervals
from ..model.level import Learner
from ..model.moments import Array, divide
from .frames import long
from .record import BY_AGE, History

SCORES = ["n", "tfr_mae", "schedule_l1", "cover80", "cover95"]


def testable(past: History, horizons: Sequence[int]) -> Array:
    """Those of the horizons that the panel is long enough to score."""
    panel, wanted = past.panels["all"], np.array(sorted(set(horizons)))
    reached = [backtest.scorable(panel, origin, wanted).any(0) for origin in range(len(past.years))]
    return wanted[np.any(reached, axis=0)]


def covered(actual: Array, projected: Array, expected_error: Array) -> dict[str, Array]:
    """1 where the outcome lies in each band, and 0 where it does not."""
    relative = divide(actual, projected)
    factors = {c: np.exp(intervals.half_width(expected_error, c)) for c in intervals.COVERAGES}
    return {f"cover{c}": 1.0 * ((relative >= 1 / f) & (relative <= f)) for c, f in factors.items()}


def errors(past: History, learner: Learner, horizons: Array) -> pd.DataFrame:
    """A row for each method, group, origin and horizon. Only the default has bands."""
    panel, parts = learner.panel, []
    width, births = np.diff(panel.edges), (panel.rates * panel.women).sum(-1)
    expected = intervals.expected_errors(learner, horizons)
    banded = np.array([1.0 if method == "default" else np.nan for method in backtest.METHODS])
    for trial in backtest.trials(learner, horizons, past.basis[1:] == BY_AGE):
        truth = panel.rates[:, trial.origin + trial.horizons]
        miss = np.array([rates - truth for rates in trial.rates.values()])
        values = {
            "tfr_error": miss @ width,
            "schedule_l1": np.where(trial.by_age, np.abs(miss) @ width, np.nan),
        }
        error = expected[:, trial.origin, np.isin(horizons, trial.horizons)]
        for name, held in covered(truth @ width, trial.rates["default"] @ width, error).items():
            values[name] = banded[:, None, None] * held
        values |= {"births": births[:, trial.origin, None], "scored": trial.scored}
        table = long(values, method=trial.rates, group=past.groups, horizon=trial.horizons)
        parts.append(table[table.pop("scored")].assign(origin=past.years[trial.origin]))
    return pd.concat(parts, ignore_index=True)


def summarise(found: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Mean errors and coverage, with the methods in their usual order."""
    found = found.assign(
        method=pd.Categorical(found["method"], backtest.METHODS), tfr_mae=found["tfr_error"].abs()
    )
    cells = found.groupby(by, observed=True)
    table = cells[SCORES[1:]].mean().assign(n=cells.size()).reset_index()
    return table[by + SCORES].astype({"method": str})
