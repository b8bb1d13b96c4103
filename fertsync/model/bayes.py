"""Empirical-Bayes TFR. Counts are (area, age); `parent` is the prior area's index."""

from typing import NamedTuple

import numpy as np

from .indirect import shrink, sum_by
from .moments import Array, divide, midpoints

PATTERN_PRIOR_BIRTHS = 30.0


class Estimate(NamedTuple):
    tfr: Array
    se: Array


def raw(births: Array, women: Array, edges: Array) -> Estimate:
    """The direct estimate, with Poisson errors. An age with no women adds nothing."""
    width = np.diff(edges)
    return Estimate(divide(births, women) @ width, np.sqrt(divide(births, women**2) @ width**2))


def paper(births: Array, women: Array, edges: Array, parent: Array) -> Estimate:
    """Saeki, Hirako and Nakata's beta-binomial estimator, age by age.

    Where they are silent: births above women are cut to the women; V = 0 gives the prior area's
    rate with its binomial variance; S < 0 is taken as 0; a prior area with no women of an age
    takes the whole table's rate.
    """
    births = np.minimum(births, women)
    area_women = sum_by(women, parent)
    mean = divide(sum_by(births, parent), area_women, divide(births.sum(0), women.sum(0)))
    scatter = divide(sum_by(women * (divide(births, women) - mean) ** 2, parent), area_women)
    alike = scatter <= 1e-24
    strength = np.maximum(divide(mean * (1 - mean), scatter) - 1, 0)
    rate = np.where(alike, mean, divide(mean * strength + births, strength + women, mean))
    variance = rate * (1 - rate) / np.where(alike, np.maximum(area_women, 1), strength + women + 1)
    width = np.diff(edges)
    return Estimate(rate @ width, np.sqrt(variance @ width**2))


def from_totals(
    births: Array, women: Array, standard: Array, edges: Array, parent: Array
) -> Estimate:
    """The standard's TFR times the shrunk ratio of total births to those expected."""
    ratio = shrink(births, (women * standard).sum(1), parent)
    level = standard @ np.diff(edges)
    return Estimate(level * ratio.mean, level * np.sqrt(ratio.variance))


def by_age(births: Array, women: Array, edges: Array, parent: Array) -> Estimate:
    """The level is shrunk first, then the age pattern apart from it: its tilt, then each age."""
    births, width = np.where(women > 0, births, 0.0), np.diff(edges)
    standard = _prior_patterns(births, women, width, parent)
    level = shrink(births.sum(1), (women * standard).sum(1), parent)
    rates = standard * level.mean[:, None]

    expected = rates * women
    share = divide(expected, expected.sum(1, keepdims=True), 1 / len(width))
    lateness = (midpoints(edges) - (share @ midpoints(edges))[:, None]) / 5
    tilt, tilt_variance = _shrink_to_zero(
        ((births - expected) * lateness).sum(1), (expected * lateness**2).sum(1)
    )
    tilted = rates * np.maximum(1 + tilt[:, None] * lateness, 0.1)
    # What is left once the area's total is taken as known.
    left = tilted * women * divide(births.sum(1), (tilted * women).sum(1))[:, None]
    rest, rest_variance = _shrink_to_zero(births - left, left)
    pattern = tilted * (1 + rest)
    rates = pattern * divide(expected.sum(1), (pattern * women).sum(1), 1.0)[:, None]

    tfr = rates @ width
    # With total births held, a change of pattern moves the TFR only where women are uneven by age.
    leverage = rates * width - tfr[:, None] * share
    variance = (
        tfr**2 * level.variance / level.mean**2
        + (leverage * lateness).sum(1) ** 2 * tilt_variance
        + (leverage**2 * rest_variance).sum(1)
    )
    return Estimate(tfr, np.sqrt(variance))


def _prior_patterns(births: Array, women: Array, width: Array, parent: Array) -> Array:
    """Each prior area's age pattern, leaning on the whole table's, at the whole table's TFR."""
    overall = divide(births.sum(0), women.sum(0))
    seen, expected = sum_by(births, parent), sum_by(women, parent) * overall
    expected = expected * divide(seen.sum(1), expected.sum(1))[:, None]
    pattern = overall * (seen + PATTERN_PRIOR_BIRTHS) / (expected + PATTERN_PRIOR_BIRTHS)
    return pattern * divide(overall @ width, pattern @ width)[:, None]


def _shrink_to_zero(score: Array, information: Array) -> tuple[Array, Array]:
    """Posterior mean and variance of effects score / information, with a moment-estimated prior."""
    weight = (information / (information + 100)) ** 2
    excess = divide(score**2 - information, information**2)
    prior = np.maximum(divide((weight * excess).sum(0), weight.sum(0)), 1e-6)
    variance = prior / (1 + prior * information)
    return variance * score, variance
