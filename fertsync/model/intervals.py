"""Bands for the default's TFR, from the errors of its own earlier projections."""

import numpy as np
import scipy

from .level import LONGEST_LESSON, Learner, spread
from .moments import Array

COVERAGES = (80, 95)
# Errors have heavier tails than the normal: Student's t with 5 degrees of freedom.
TAIL = 5
MEAN_ABSOLUTE_T = 4 * np.sqrt(TAIL) / (3 * np.pi)
TYPICAL_ERROR = 0.85
"""Mean absolute error in units of `spread`, for a panel with no past."""
TYPICAL_WEIGHT = 15.0


def half_widths(learner: Learner, origin: int, horizons: Array) -> dict[int, Array]:
    """For each coverage, the band's half-width on the log TFR by (group, horizon)."""
    lessons = learner.lessons
    known = lessons.origin + lessons.horizon <= origin
    made, ahead, terms, change, scale = (column[known] for column in lessons)
    # Each past projection is scored with the weights of its own year: out of sample.
    error = np.abs(change - (terms * learner.weights[made]).sum(1)) / scale
    tested = np.arange(1, LONGEST_LESSON + 1)
    total, count = (np.bincount(ahead, by, LONGEST_LESSON + 1)[1:] for by in (error, None))
    nearness = np.exp(-0.5 * np.log(np.minimum(horizons, tested[-1])[:, None] / tested) ** 2)
    nearness /= nearness.sum(1, keepdims=True)
    factor = (nearness @ total + TYPICAL_WEIGHT * TYPICAL_ERROR) / (
        nearness @ count + TYPICAL_WEIGHT
    )
    unit = spread(learner.states[origin], horizons) * factor.round(2) / MEAN_ABSOLUTE_T
    return {level: unit * scipy.special.stdtrit(TAIL, 0.5 + level / 200) for level in COVERAGES}
