"""The generalized log-gamma (GLG) schedule (Kaneko 2003), and fitting it to class averages."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from .moments import Array, midpoints, moments

# Inside this |λ| the incomplete gamma loses digits, and a series about the normal takes over.
NEAR_NORMAL = 2e-3
SHAPE_LIMIT = 3.0


class GLG(NamedTuple):
    """The papers' C, u, b and λ."""

    total: float
    location: float
    scale: float
    shape: float

    def z(self, ages: Array) -> Array:
        return (ages - self.location) / self.scale

    def cumulative(self, ages: Array) -> Array:
        return self.total * cumulative_share(self.z(ages), self.shape)

    def rates(self, edges: Array) -> Array:
        return per_year(self.cumulative(edges), edges)

    def free(self) -> Array:
        """Parameters without bounds, for an optimiser or for interpolation."""
        shape = np.arctanh(np.clip(self.shape / SHAPE_LIMIT, -0.999, 0.999))
        return np.array([np.log(self.total), self.location, np.log(self.scale), shape])


def per_year(cumulative: Array, edges: Array) -> Array:
    """Class averages. Slices, as np.diff's overhead would be a third of a fit's time."""
    return (cumulative[1:] - cumulative[:-1]) / (edges[1:] - edges[:-1])


def from_free(free: Array) -> GLG:
    total, scale = np.exp(min(free[0], 5.0)), np.exp(min(max(free[2], -3.0), 5.0))
    return GLG(total, free[1], scale, SHAPE_LIMIT * np.tanh(free[3]))


def cumulative_share(z: Array, shape: float) -> Array:
    """The share of births before the standardised age z; smooth through λ = 0."""
    if abs(shape) < NEAR_NORMAL:
        z = np.clip(z, -40, 40)
        series = shape * (z**2 + 2) / 6 - shape**2 * (z**5 + 2 * z**3 + 6 * z) / 72
        return np.clip(
            scipy.special.ndtr(z) + series * np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi), 0, 1
        )
    k = shape**-2
    incomplete_gamma = scipy.special.gammainc if shape > 0 else scipy.special.gammaincc
    return incomplete_gamma(k, k * np.exp(np.minimum(shape * z, 200)))


def normal_like(rates: Array, edges: Array) -> GLG:
    """The normal curve with the schedule's moments: where a fit starts, and its fallback."""
    level, mean, sd = moments(rates, edges)
    if not level > 0:
        return GLG(1e-12, float(midpoints(edges).mean()), 5.0, 0.0)
    return GLG(float(level), float(mean), float(np.fmax(sd, 1.0)), 0.0)


def least_squares(residuals: Callable[[Array], Array], start: Array) -> tuple[Array, bool]:
    """Levenberg-Marquardt; returns the start, and False, where it does not converge."""
    if len(residuals(start)) < len(start):
        return start, False
    # The optimiser's difference steps are relative, so keep every parameter away from zero.
    shift = start - 10.0
    found, *_, status = scipy.optimize.leastsq(
        lambda moved: residuals(moved + shift),
        start - shift,
        full_output=True,
        ftol=1e-8,
        xtol=1e-8,
        factor=0.1,
        maxfev=150 * len(start),
    )
    converged = status in (1, 2, 3, 4) and bool(np.isfinite(found).all())
    return (found + shift if converged else start), converged


def fit(
    rates: Array, edges: Array, curve: Callable[[GLG, Array], Array] = GLG.rates
) -> tuple[GLG, bool]:
    """The GLG whose class averages, by `curve`, lie closest to the rates, and if it converged."""
    start = normal_like(rates, edges)
    if np.count_nonzero(rates) < 3:
        return start, False
    weight = np.sqrt(np.diff(edges)) / start.total
    free, converged = least_squares(
        lambda free: weight * (curve(from_free(free), edges) - rates), start.free()
    )
    return from_free(free), converged
