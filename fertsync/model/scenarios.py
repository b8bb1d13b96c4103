"""Gaps that a study sets itself, in place of those that a method projects."""

import numpy as np

from .moments import Array, Moments, moments, with_level
from .panel import Future, Panel
from .stretch import stretch
from .sync import recent_mean


def recent_gaps(panel: Panel, years: int) -> Array:
    """(group, 3): recent means of the TFR ratio, the mean-age difference and the SD ratio."""
    group, base = panel.group_moments, panel.base_moments
    yearly = np.stack([group.level / base.level, group.mean - base.mean, group.sd / base.sd], -1)
    found = recent_mean(yearly, years)
    return np.where(np.isfinite(found), found, [1.0, 0.0, 1.0])


def steer(
    rates: Array, future: Future, start: Array, goal: Array, years: int, closing: bool
) -> Array:
    """One group's schedules, with its gaps moving in a straight line to `goal` over `years`.

    When the gaps are closing, the pattern turns into the base's as well.
    """
    progress = np.minimum(future.horizons / max(years, 1), 1.0)[:, None]
    level, mean, sd = (start + (goal - start) * progress).T
    base = moments(future.rates, future.edges)
    if closing:
        rates = (1 - progress) * with_level(
            rates, future.edges, base.level
        ) + progress * future.rates
    target = Moments(base.level * level, base.mean + mean, base.sd * sd)
    return stretch(rates, future.edges, future.edges, target)[0]
