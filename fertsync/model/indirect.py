"""Indirect standardisation: one ratio per area, shrunk, and births that add up."""

from typing import NamedTuple

import numpy as np
import scipy

from .moments import Array, divide

TYPICAL_SD = 0.08
"""How much ratios differ between areas, and between their parents, until the data say."""


def sum_by(values: Array, parent: Array) -> Array:
    """Sums along the first axis for each parent index, handed back to each member."""
    sums = np.zeros((parent.max() + 1, *values.shape[1:]))
    np.add.at(sums, parent, values)
    return sums[parent]


def standardised_ratio(births: Array, women: Array, standard: Array) -> Array:
    """Births over those expected of these women, by age, at the standard's rates."""
    return divide(births, (women * standard).sum(-1), np.nan)


class Ratio(NamedTuple):
    mean: Array
    variance: Array


def shrink(births: Array, expected: Array, parent: Array) -> Ratio:
    """The Poisson-gamma posterior of births / expected, for areas nested in parents.

    Each gamma prior is centred on its parent's ratio, itself shrunk to the overall one. The two
    variances maximise the marginal likelihood, in its normal approximation.
    """
    births = np.where(expected > 0, births, 0.0)
    overall = float(divide(births.sum() + 0.5, expected.sum() + 0.5))
    expected = expected * overall
    # One area whose births and women do not match must not loosen the prior for all the others.
    limit = 4 * np.sqrt(4 * TYPICAL_SD**2 + divide(1.0, expected))
    excess = np.clip(divide(births, expected, 1.0) - 1, -limit, limit)

    def precision(within: float) -> Array:
        return expected / (1 + within * expected)

    def deviance(log_variances: Array) -> float:
        within, between = np.exp(log_variances)
        weight = precision(within)
        total, pull = np.bincount(parent, weight), np.bincount(parent, weight * excess)
        fit = weight @ excess**2 - np.sum(between * pull**2 / (1 + between * total))
        size = np.log1p(within * expected).sum() + np.log1p(between * total).sum()
        return float(fit + size + np.sum((log_variances - np.log(TYPICAL_SD**2)) ** 2) / 2)

    found = scipy.optimize.minimize(deviance, np.log([TYPICAL_SD**2] * 2), bounds=[(-14, 1)] * 2)
    within, between = np.exp(found.x)
    weight = precision(within)
    centre_variance = between / (1 + between * sum_by(weight, parent))
    centre = np.maximum(1 + centre_variance * sum_by(weight * excess, parent), 0.05)
    prior_expected = centre / within
    mean = (centre * prior_expected + births) / (prior_expected + expected)
    borrowed = prior_expected / (prior_expected + expected)
    variance = mean / (prior_expected + expected) + borrowed**2 * centre_variance
    return Ratio(overall * mean, overall**2 * variance)


def control(parts: Array, totals: Array, parent: Array) -> Array:
    """Scale parts, along the first axis, so that each parent's add up to its total."""
    return parts * divide(totals[parent], sum_by(parts, parent))


def control_to(parts: Array, total: Array) -> Array:
    """Scale parts, along the first axis, so that they add up to one total."""
    return parts * divide(total, parts.sum(0))


def children_per_birth(survival: float, cohort_change: Array) -> Array:
    """Children aged 0-4 per birth in the five years before.

    They have lived half the period on average, so they take half of the net migration that
    the next step, from 0-4 to 5-9, shows.
    """
    return survival * np.sqrt(np.clip(cohort_change, 0.25, 4.0))
