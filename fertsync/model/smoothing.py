"""Telling a gap's sampling noise from its real movement."""

import numpy as np

from .moments import Array, weighted_mean

MEMORY = 30
"""Years of the past that any estimate looks at."""


def faded_mean(values: Array, fade: Array | float, otherwise: float = 0.0) -> Array:
    """The mean along axis 1 when each year back counts `fade` times the next."""
    values = values[:, -MEMORY:]
    years_back = np.arange(values.shape[1])[::-1].reshape(-1, *[1] * (values.ndim - 2))
    fades = np.asarray(fade)[:, None] if np.ndim(fade) else fade
    return weighted_mean(values, np.maximum(fades, 1e-6) ** years_back, 1, otherwise)


def latest(values: Array, otherwise: float = 0.0) -> Array:
    return faded_mean(values, 0.0, otherwise)


def roughness(values: Array, otherwise: float) -> Array:
    """The noise variance implied by year-to-year zigzags; a steady trend adds nothing to it."""
    zigzag = np.diff(values[:, -MEMORY:], 2, axis=1) ** 2 / 6
    return faded_mean(zigzag, 0.9, otherwise)


def best_fade(noise: Array, drift: Array | float) -> Array:
    """The steady-state Kalman filter's fade for a random walk observed with noise (variances)."""
    signal = drift / np.maximum(noise, 1e-12)
    return 1 - 2 / (1 + np.sqrt(1 + 4 / signal))


def without_jump(last: Array, smooth: Array, horizons: Array) -> Array:
    """From the last observed value to the smoothed one, halving the distance each year."""
    return smooth + (last - smooth) * 0.5**horizons
