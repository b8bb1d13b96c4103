"""Bands on a log TFR, from the errors of a rule's own earlier projections."""

import numpy as np
import scipy

from .level import HORIZONS, LONGEST_LESSON, Learner, known_by
from .moments import Array

COVERAGES = (80, 95)
# Errors have heavier tails than the normal: Student's t with 5 degrees of freedom.
TAIL = 5
MEAN_ABSOLUTE_T = 4 * np.sqrt(TAIL) / (3 * np.pi)
TYPICAL_ERROR = 0.85
"""Mean absolute error in units of `Learner.spread`, for a panel with no past."""
TYPICAL_WEIGHT = 15.0


def calibration(errors: Array, horizons: Array, typical: float) -> Array:
    """(origin, horizon): the mean size of the errors known by then, at or near that horizon.

    `errors` are by (group, origin, horizon); `typical` counts as TYPICAL_WEIGHT of them.
    """
    total, count = known_by(np.abs(errors)), known_by(np.isfinite(errors) * 1.0)
    near = np.exp(-0.5 * np.log(np.minimum(horizons, LONGEST_LESSON) / HORIZONS[:, None]) ** 2)
    near /= near.sum(0)
    return (total @ near + TYPICAL_WEIGHT * typical) / (count @ near + TYPICAL_WEIGHT)


def expected_errors(learner: Learner, horizons: Array) -> Array:
    """(group, origin, horizon): the mean absolute error to expect in the default's log gap."""
    errors = learner.past_errors() / learner.spread(HORIZONS)
    return learner.spread(horizons) * calibration(errors, horizons, TYPICAL_ERROR)


def half_width(expected_error: Array, coverage: int) -> Array:
    return expected_error / MEAN_ABSOLUTE_T * scipy.special.stdtrit(TAIL, 0.5 + coverage / 200)


def of_a_mean(values: Array, overlap: int) -> float:
    """The 95% half-width for the mean of yearly trials that each run for `overlap` years.

    The variance is that of the record's slowest cosine waves (Lazarus et al. 2018), one fewer
    than its trials that do not overlap. NaN where it holds fewer than three of those.
    """
    waves = len(values) // overlap - 1
    if waves < 2:
        return np.nan
    variance = np.mean(scipy.fft.dct(values, norm="ortho")[1 : waves + 1] ** 2)
    return float(scipy.special.stdtrit(waves, 0.975) * np.sqrt(variance / len(values)))
