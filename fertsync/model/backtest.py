"""The rolling-origin test: project from every past year, given the base's true future."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from . import moving, sync
from .level import Learner
from .moments import Array, divide, with_level
from .panel import Future, Panel

METHODS = ("frozen", "scaled", "age_ratio", "paper", "default")
YEARS_BEHIND = 10
# The median yearly persistence of subnational TFR ratios in bayesTFR (Ševčíková and others 2018).
RATIO_DECAY = 0.98445


class Trial(NamedTuple):
    """The projections from one origin. Arrays start (group, horizon)."""

    origin: int
    horizons: Array
    scored: Array
    by_age: Array
    """Whether the schedule is scored too: an estimated one never is."""
    rates: dict[str, Array]


def scorable(panel: Panel, origin: int, horizons: Array) -> Array:
    """(group, horizon): ten observed years end at the origin, and the outcome is known."""
    behind = panel.observed[:, max(0, origin + 1 - YEARS_BEHIND) : origin + 1].sum(1)
    outcomes = np.pad(panel.observed, ((0, 0), (0, int(horizons.max()))))
    return (behind == YEARS_BEHIND)[:, None] & outcomes[:, origin + horizons]


def trials(learner: Learner, horizons: Array, counted: Array) -> Iterator[Trial]:
    """`counted` is by (group, year): whether the schedule is that year's, as observed."""
    panel = learner.panel
    for origin in range(len(panel.base)):
        scored = scorable(panel, origin, horizons)
        reached = scored.any(0)
        if not reached.any():
            continue
        ahead = horizons[reached]
        future = Future(panel.edges, ahead, panel.base[origin + ahead])
        by_age = scored[:, reached] & counted[:, origin, None] & counted[:, origin + ahead]
        rates = {m: _project(m, learner, origin, future, bool(by_age.any())) for m in METHODS}
        yield Trial(origin, ahead, scored[:, reached], by_age, rates)


def _project(method: str, learner: Learner, origin: int, future: Future, by_age: bool) -> Array:
    past, level = learner.panel.until(origin), future.rates @ np.diff(future.edges)
    last = np.repeat(past.rates[:, -1:], len(future.horizons), axis=1)
    ratios = divide(past.group_moments.level, past.base_moments.level, np.nan)
    if method == "frozen":
        return last
    if method == "scaled":
        ratio = 1 + (np.nan_to_num(ratios[:, -1:], nan=1.0) - 1) * RATIO_DECAY**future.horizons
        return with_level(last, past.edges, ratio * level)
    if method == "age_ratio":
        own, base = (sync.recent_mean(r, sync.GAP_YEARS) for r in (past.rates, past.paired_base))
        return future.rates * divide(own, base, 1.0)[:, None]
    if method == "default":
        return moving.project(learner, origin, future)[0]
    if by_age:
        return sync.project(sync.fit(past), future)[0]
    # Only the level is scored, which needs no curve.
    return future.rates * sync.recent_mean(ratios, sync.GAP_YEARS)[:, None, None]
