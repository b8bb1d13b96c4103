"""Small areas year by year: their share of their group's women, and their ratio to its rates.

Shares are (area, age), in five-year classes from 0-4; `parent` is each area's group.
"""

import numpy as np
import scipy

from .indirect import Ratio, shrink, sum_by
from .moments import Array, divide
from .population import MOTHERS

PRIOR_WOMEN = 30.0
"""A cohort's change leans on its group's as if this many more women had followed that."""
OWN_FADE = 0.5
"""What is left, after each five years, of the weight on a place's own cohort changes."""
RATIO_FADE = 0.6
# Yearly standard deviations of a place's log births, apart from chance: the random walk of its
# ratio, and the lasting error in its migration.
DRIFT, MIGRATION = 0.015, 0.008
MOVERS = 1.0
"""Chance in who moves, as a variance per five years, times the number of women."""


def shares(people: Array, parent: Array) -> Array:
    return divide(people, sum_by(np.nan_to_num(people), parent), people * 0)


def cohort_change(before: Array, after: Array, parent: Array) -> Array:
    """(area, age at the start): each cohort's five-year change, over that of its group."""
    reached, started = (
        sum_by(np.nan_to_num(part), parent) for part in (after[:, 1:], before[:, :-1])
    )
    return (after[:, 1:] + PRIOR_WOMEN) / (
        before[:, :-1] * divide(reached, started, 1.0) + PRIOR_WOMEN
    )


def carry(start: Array, own: Array, official: Array, parent: Array) -> Array:
    """Shares by (step, area, age), after each of the `official` changes by (step, area, age).

    Where one of the two kinds of change is NaN, the other stands alone.
    """
    steps = [start]
    for step, given in enumerate(official):
        weight = np.where(np.isnan(given), 1.0, np.where(np.isnan(own), 0.0, OWN_FADE**step))
        change = np.nan_to_num(own, nan=1.0) ** weight * np.nan_to_num(given, nan=1.0) ** (
            1 - weight
        )
        aged = shares(np.hstack([steps[-1][:, :1], steps[-1][:, :-1] * change]), parent)
        # Children keep their proportion to women.
        aged[:, 0] *= divide(aged[:, MOTHERS].sum(1), steps[-1][:, MOTHERS].sum(1), 1.0)
        steps.append(shares(aged, parent))
    return np.array(steps[1:]).reshape(-1, *start.shape)


def in_proportion(parts: Array, totals: Array, parent: Array) -> Array:
    """(year, area): parts scaled so that each group's add up to `totals`, given for each area."""
    return parts * divide(totals, sum_by(parts.T, parent).T)


def faded_ratio(births: Array, expected: Array, neighbours: Array | None) -> Ratio:
    """Births over those expected, by (year, area); shrunk, unless there are no `neighbours`."""
    weights = RATIO_FADE ** np.arange(len(births))[::-1] * np.isfinite(births).all(1)
    # Scaled so that the weighted births have a Poisson count's variance.
    weights *= weights.sum() / (weights**2).sum()
    seen, due = (weights @ np.nan_to_num(values) for values in (births, expected))
    if neighbours is None:
        return Ratio(divide(seen, due, 1.0), divide(seen, due**2))
    return shrink(seen, due, neighbours)


def variance(ratio: Ratio, women: Array, horizons: Array, share: Array) -> Array:
    """(year, area): of log births, apart from chance, given the group's total.

    `share` is of the group's births: a city that makes up most of it can hardly miss.
    """
    years = horizons[:, None]
    drifting = DRIFT**2 * years + divide(ratio.variance, ratio.mean**2)
    moving = (MIGRATION * years) ** 2 + MOVERS * years / 5 / np.maximum(women, 1)
    return (drifting + moving) * (1 - share)


def band(births: Array, log_variance: Array) -> tuple[Array, Array]:
    """The 80% band in whole births, by a gamma curve that also has a Poisson count's variance."""
    shape = 1 / (1 / np.maximum(births, 1e-9) + log_variance)
    low, high = (births * scipy.special.gammaincinv(shape, p) / shape for p in (0.1, 0.9))
    return np.minimum(low.round(), np.floor(births)), np.maximum(high.round(), np.ceil(births))
