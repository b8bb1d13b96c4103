"""The variant `current`: the base's last TFR, held; its uncertainty; and the rival rule."""

import numpy as np

from .intervals import calibration
from .level import HORIZONS, LONGEST_LESSON, outcomes
from .moments import Array

RECORD = 50
"""Years of the past that set the bands. Before that lie other regimes, such as a baby boom."""
# Across countries a held TFR is off by about TYPICAL_ERROR × years^GROWTH.
TYPICAL_ERROR, GROWTH = 0.027, 0.7
TREND_YEARS, DAMPING = 3, 0.6


def _spread(horizons: Array) -> Array:
    """Beyond the horizons that are tested, errors grow as a random walk's do."""
    tested = np.minimum(horizons, LONGEST_LESSON)
    return tested**GROWTH * np.sqrt(horizons / tested)


def expected_errors(tfr: Array, horizons: Array) -> Array:
    """(origin, horizon): the mean absolute error to expect in the log of a held TFR."""
    level = np.log(np.where(tfr > 0, tfr, np.nan))[None]
    level[:, :-RECORD] = np.nan
    errors = (outcomes(level) - level[..., None]) / _spread(HORIZONS)
    return _spread(horizons) * calibration(errors, horizons, TYPICAL_ERROR)


def damped_trend(tfr: Array, horizons: Array) -> Array:
    """(origin, horizon): the recent trend, losing a share of its pace each year."""
    before = np.pad(tfr, (TREND_YEARS, 0), constant_values=np.nan)[: len(tfr)]
    years = DAMPING * (1 - DAMPING**horizons) / (1 - DAMPING)
    return tfr[:, None] + np.outer((tfr - before) / TREND_YEARS, years)
