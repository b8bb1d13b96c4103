"""The rolling-origin test: project from every past year, given the base's true future."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from . import intervals, moving, sync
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
    rates: dict[str, Array]
    half_widths: dict[int, Array]


def scorable(panel: Panel, origin: int, horizons: Array) -> Array:
    """(group, horizon): ten observed years end at the origin, and the outcome is known."""
    behind = panel.observed[:, max(0, origin + 1 - YEARS_BEHIND) : origin + 1].sum(1)
    outcomes = np.pad(panel.observed, ((0, 0), (0, int(horizons.max()))))
    return (behind == YEARS_BEHIND)[:, None] & outcomes[:, origin + horizons]


def trials(
    learner: Learner,
    horizons: Array,
    methods: tuple[str, ...] = METHODS,
) -> Iterator[Trial]:
    panel = learner.panel
    for origin in range(len(panel.base)):
        scored = scorable(panel, origin, horizons)
        reached = scored.any(0)
        if not reached.any():
            continue
        future = Future(panel.edges, horizons[reached], panel.base[origin + horizons[reached]])
        rates = {method: _project(method, learner, origin, future) for method in methods}
        widths = intervals.half_widths(learner, origin, future.horizons)
        yield Trial(origin, future.horizons, scored[:, reached], rates, widths)


def _project(method: str, learner: Learner, origin: int, future: Future) -> Array:
    past = learner.panel.until(origin)
    last = np.repeat(past.rates[:, -1:], len(future.horizons), axis=1)
    if method == "frozen":
        return last
    if method == "scaled":
        ratio = divide(past.group_moments.level[:, -1:], past.base_moments.level[-1:], 1.0)
        ratio = 1 + (ratio - 1) * RATIO_DECAY**future.horizons
        return with_level(last, past.edges, ratio * (future.rates @ np.diff(past.edges)))
    if method == "age_ratio":
        own, base = (sync.recent_mean(r, sync.GAP_YEARS) for r in (past.rates, past.paired_base))
        return future.rates * divide(own, base, 1.0)[:, None]
    if method == "paper":
        return sync.project(sync.fit(past), future)[0]
    return moving.project(learner, origin, future)[0]
