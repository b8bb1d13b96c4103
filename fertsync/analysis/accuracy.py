"""Backtest errors as tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ..model import backtest
from ..model.level import Learner
from ..model.moments import Array, divide
from .frames import long
from .schedules import History

SCORES = ["n", "tfr_mae", "schedule_l1", "cover80", "cover95"]


def testable(past: History, horizons: Sequence[int]) -> Array:
    """Those of the horizons that the panel is long enough to score."""
    panel, wanted = past.panels["all"], np.array(sorted(set(horizons)))
    reached = [backtest.scorable(panel, origin, wanted).any(0) for origin in range(len(past.years))]
    return wanted[np.any(reached, axis=0)]


def errors(past: History, learner: Learner, horizons: Array) -> pd.DataFrame:
    """A row for each method, group, origin and horizon. Only the default has bands."""
    panel, parts = learner.panel, []
    width = np.diff(panel.edges)
    births = (panel.rates * panel.women).sum(-1)
    for trial in backtest.trials(learner, horizons):
        truth = panel.rates[:, trial.origin + trial.horizons]
        miss = np.array([rates - truth for rates in trial.rates.values()])
        values = {"tfr_error": miss @ width, "schedule_l1": np.abs(miss) @ width}
        relative = divide(truth @ width, trial.rates["default"] @ width)
        banded = np.array([1.0 if method == "default" else np.nan for method in trial.rates])
        for level, half in trial.half_widths.items():
            inside = (relative >= np.exp(-half)) & (relative <= np.exp(half))
            values[f"cover{level}"] = banded[:, None, None] * inside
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
