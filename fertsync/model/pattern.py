"""Standard patterns: the GLG with its corrections, and with a second peak where there is one."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from . import glg
from .glg import GLG
from .moments import Array, midpoints
from .stretch import cumulate

# A pattern is tabulated on these ages, which reach past any table's so that it can be moved.
KNOTS = np.arange(5, 65.01, 0.25)
# The young-age correction is whole up to the first age, and gone by the second.
YOUNG_AGES = (22.0, 26.0)


@dataclass(frozen=True)
class Correction:
    """What the GLG misses in the base, as corrections to the cumulative share.

    ε moves with a curve's standardised age z. The young-age part, for first births, stays at
    its calendar ages, because births conceived before marriage do not follow the main peak.
    """

    z: Array
    epsilon: Array
    young: Array

    def rates(self, curve: GLG, edges: Array) -> Array:
        z = curve.z(edges)
        extra = np.interp(z, self.z, self.epsilon) + np.interp(edges, KNOTS, self.young)
        share = glg.cumulative_share(z, curve.shape) + extra
        return np.maximum(curve.total * glg.per_year(share, edges), 0)


def estimate_correction(base: Array, edges: Array, first_births: bool) -> Correction:
    """The corrections that the base's mean schedule calls for. ε is zero at both ends."""
    curve, converged = glg.fit(base, edges)
    if not converged:
        return Correction(KNOTS, np.zeros_like(KNOTS), np.zeros_like(KNOTS))
    missed = (base - curve.rates(edges)) / curve.total
    young = missed * np.interp(midpoints(edges), YOUNG_AGES, (1, 0)) * first_births
    epsilon = cumulate(missed - young, edges)
    # Taking the remainder out in proportion to the births changes the level, not the shape.
    epsilon -= epsilon[-1] * cumulate(base, edges) / (base @ np.diff(edges))
    ages = np.clip(KNOTS, edges[0], edges[-1])
    return Correction(
        curve.z(KNOTS),
        scipy.interpolate.PchipInterpolator(edges, epsilon)(ages),
        scipy.interpolate.PchipInterpolator(edges, cumulate(young, edges))(ages),
    )


class Pattern(NamedTuple):
    curve: GLG
    converged: bool
    one_peak: Array
    """Rates between KNOTS."""
    two_peaks: Array | None = None
    """The same for two components, where the data support them."""


def standard_pattern(rates: Array, edges: Array, correction: Correction) -> Pattern:
    curve, converged = glg.fit(rates, edges, correction.rates)
    return Pattern(curve, converged, correction.rates(curve, KNOTS))


def two_peaked_pattern(rates: Array, edges: Array, single_fit: Array) -> Array | None:
    parts = two_components(rates, edges, single_fit)
    return None if parts is None else parts[0].rates(KNOTS) + parts[1].rates(KNOTS)


def two_components(rates: Array, edges: Array, single_fit: Array) -> tuple[GLG, GLG] | None:
    """Two GLGs, early and late, or None where the data do not support them.

    Support means: at least 16 classes; half the squared error of one component, and a BIC
    lower by 10; 2% of the births in the smaller component; and a sum that has two peaks.
    """
    classes = len(rates)
    if classes < 16 or np.count_nonzero(rates) < 12:
        return None
    whole = glg.normal_like(rates, edges)

    def summed(free: Array, grid: Array) -> Array:
        return glg.from_free(free[:4]).rates(grid) + glg.from_free(free[4:]).rates(grid)

    def error(fitted: Array) -> float:
        # Square roots even out Poisson noise, which is largest at the peak.
        return float(np.sum((np.sqrt(np.maximum(fitted, 0)) - np.sqrt(rates)) ** 2)) + 1e-12

    def residuals(free: Array) -> Array:
        # A small component's skewness is barely identified: hold it gently near zero.
        return np.append((summed(free, edges) - rates) / whole.total, 1e-3 * free[[3, 7]])

    early = GLG(0.2 * whole.total, whole.location - 1.5 * whole.scale, 0.35 * whole.scale, 0)
    late = GLG(0.8 * whole.total, whole.location + 0.3 * whole.scale, 0.8 * whole.scale, 0)
    free, converged = glg.least_squares(residuals, np.concatenate([early.free(), late.free()]))
    early, late = glg.from_free(free[:4]), glg.from_free(free[4:])
    gain = error(single_fit) / error(summed(free, edges))
    smooth = summed(free, KNOTS)
    supported = (
        converged
        and gain > 2
        and classes * np.log(gain) - 4 * np.log(classes) > 10
        and min(early.total, late.total) > 0.02 * whole.total
        and _dip(smooth) > 0.01
    )
    return (early, late) if supported else None


def _dip(rates: Array) -> float:
    """The depth of the deepest valley between two peaks, relative to the highest rate."""
    rim = np.minimum(np.maximum.accumulate(rates), np.maximum.accumulate(rates[::-1])[::-1])
    return float((rim - rates).max() / rates.max())
