"""The published synchronisation (Iwasawa and others 2019): fixed gaps and a fixed pattern."""

from typing import NamedTuple

import numpy as np

from .moments import Array, Moments, moments, weighted_mean, with_level
from .panel import Future, Panel
from .pattern import (
    KNOTS,
    Correction,
    Pattern,
    estimate_correction,
    standard_pattern,
    two_peaked_pattern,
)
from .stretch import stretch

GAP_YEARS = 5
PATTERN_YEARS = 10
# Fewer births than this in the ten years, or a lower TFR, cannot carry a curve of their own.
FEW_BIRTHS = 20
LOW_LEVEL = 1e-4


class Gaps(NamedTuple):
    """The papers' ∇γ, Δα and ∇β."""

    level: Array
    mean: Array
    sd: Array

    def applied_to(self, base: Moments) -> Moments:
        return Moments(self.level * base.level, self.sd * base.mean + self.mean, self.sd * base.sd)


def gaps(group: Moments, base: Moments) -> Gaps:
    sd = group.sd / base.sd
    level = group.level / np.where(base.level > 0, base.level, np.nan)
    return Gaps(level, group.mean - sd * base.mean, sd)


def recent_mean(values: Array, years: int) -> Array:
    """Each group's mean over whichever of the last years were observed."""
    return weighted_mean(values[:, -years:], np.ones(1), axis=1)


class Fitted(NamedTuple):
    """Each group's standard pattern, and what it was fitted to."""

    mean_rates: Array
    patterns: list[Pattern]
    sparse: Array
    correction: Correction
    fitted_to: Array
    """The mean rates, or for a sparse group the base's."""


def _sparse(panel: Panel) -> Array:
    """Groups with almost no births, which take the base's timing and pattern."""
    births = (panel.rates * panel.women).sum(-1)[:, -PATTERN_YEARS:]
    counted = (np.isfinite(births) == panel.observed[:, -PATTERN_YEARS:]).all(1)
    return (
        (counted & (np.nansum(births, axis=1) < FEW_BIRTHS))
        | ~(recent_mean(panel.group_moments.level, PATTERN_YEARS) > LOW_LEVEL)
        | np.isnan(recent_mean(panel.group_moments.sd / panel.base_moments.sd, GAP_YEARS))
    )


def fixed_gaps(panel: Panel, years: int = GAP_YEARS) -> Gaps:
    yearly, sparse = gaps(panel.group_moments, panel.base_moments), _sparse(panel)
    level, mean, sd = (recent_mean(gap, years) for gap in yearly)
    sparse |= np.isnan(sd)
    return Gaps(np.nan_to_num(level), np.where(sparse, 0, mean), np.where(sparse, 1, sd))


def fit(panel: Panel, first_births: bool = False, pattern_years: int = PATTERN_YEARS) -> Fitted:
    mean_rates = recent_mean(panel.rates, pattern_years)
    base, own_level = (
        recent_mean(panel.base[None], pattern_years)[0],
        mean_rates @ np.diff(panel.edges),
    )
    correction, sparse = estimate_correction(base, panel.edges, first_births), _sparse(panel)
    borrowed = with_level(base, panel.edges, np.fmax(own_level, 1e-9))
    fitted_to = np.where((sparse | ~(own_level > 0))[:, None], borrowed, mean_rates)
    patterns = [standard_pattern(rates, panel.edges, correction) for rates in fitted_to]
    return Fitted(mean_rates, patterns, sparse, correction, fitted_to)


def with_two_peaks(fitted: Fitted, edges: Array) -> Fitted:
    """The same fit, and a pattern of two components for each group whose data support one."""
    patterns = []
    for one, rates in zip(fitted.patterns, fitted.fitted_to, strict=True):
        single_fit = fitted.correction.rates(one.curve, edges)
        patterns.append(one._replace(two_peaks=two_peaked_pattern(rates, edges, single_fit)))
    return fitted._replace(patterns=patterns)


def move(patterns: Array, knots: Array, fixed: Gaps, future: Future) -> tuple[Array, Array]:
    """Rates by (group, horizon, age), and whether each schedule met its target moments."""
    target = Gaps(*(gap[:, None] for gap in fixed)).applied_to(moments(future.rates, future.edges))
    return stretch(patterns[:, None], knots, future.edges, target)


def project(fitted: Fitted, fixed: Gaps, future: Future) -> tuple[Array, Array]:
    patterns = [one.one_peak if one.two_peaks is None else one.two_peaks for one in fitted.patterns]
    return move(np.array(patterns), KNOTS, fixed, future)
