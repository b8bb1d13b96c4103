"""The base's own TFR: held (`current`) or on its damped trend (`trend`), with bands."""

from collections.abc import Callable

import numpy as np

from .intervals import calibration
from .level import HORIZONS, LONGEST_LESSON, outcomes
from .moments import Array, divide

RECORD = 50
"""Years of the past that set the bands. Before that lie other regimes, such as a baby boom."""
# Across countries a held TFR is off by about TYPICAL_ERROR × years^GROWTH.
TYPICAL_ERROR, GROWTH = 0.027, 0.7
SLOPE_RECENCY, DAMPING = 0.5, 0.7
Rule = Callable[[Array, Array], Array]
"""From the log TFR by year and the horizons, its projected change by (origin, horizon)."""


def held(level: Array, horizons: Array) -> Array:
    return np.zeros((len(level), len(horizons)))


def trend_slope(level: Array, recency: float = SLOPE_RECENCY) -> Array:
    """By year: the log TFR's mean yearly change; each year back counts `recency` times the next."""
    changes = np.diff(level, prepend=np.nan)
    back = np.subtract.outer(*[np.arange(len(level))] * 2)
    weights = (back >= 0) * recency ** np.abs(back) * np.isfinite(changes)
    return divide(weights @ np.nan_to_num(changes), weights.sum(1))


def damped_trend(
    level: Array, horizons: Array, recency: float = SLOPE_RECENCY, damping: float = DAMPING
) -> Array:
    """Holt's: after h years the log TFR has moved by slope · (φ + φ² + … + φ^h), φ = damping."""
    slopes_moved = np.cumsum(damping ** np.arange(1.0, horizons.max() + 1))
    return np.outer(trend_slope(level, recency), slopes_moved[horizons - 1])


def recent_log_tfr(tfr: Array) -> Array:
    """The years from which a rule learns."""
    return np.log(np.where(tfr > 0, tfr, np.nan))[-RECORD:]


def _spread(horizons: Array) -> Array:
    """Beyond the horizons that are tested, errors grow as a random walk's do."""
    tested = np.minimum(horizons, LONGEST_LESSON)
    return tested**GROWTH * np.sqrt(horizons / tested)


def project(tfr: Array, horizons: Array, rule: Rule) -> tuple[Array, Array]:
    """By horizon: the factor on the last TFR, and the mean absolute error to expect in its log."""
    level = recent_log_tfr(tfr)
    errors = (outcomes(level[None]) - level[:, None] - rule(level, HORIZONS)) / _spread(HORIZONS)
    every = np.arange(horizons.max()) + 1
    expected = _spread(every) * calibration(errors, every, TYPICAL_ERROR)[-1]
    return np.exp(rule(level, horizons)[-1]), np.maximum.accumulate(expected)[horizons - 1]
