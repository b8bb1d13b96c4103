"""The example's true fertility. No GLG: gamma curves, an early second peak, drifting gaps."""

import numpy as np
import scipy

from fertsync.model.moments import Array

EDGES = np.arange(15, 51)
ORDERS = ("1", "2", "3", "4+")
# A fall and a recovery like Japan's, which ends the papers' base year at their 1.45.
TFR_PATH = {
    1960: 2.0,
    1970: 2.1,
    1975: 1.91,
    1985: 1.76,
    1990: 1.54,
    1995: 1.42,
    2000: 1.36,
    2005: 1.27,
    2010: 1.39,
    2015: 1.45,
    2020: 1.34,
    2025: 1.25,
}
SHARES = np.array([0.48, 0.365, 0.125, 0.03])
EARLY_MEANS, LATE_MEANS = np.array([26.6, 28.9, 31.3, 33.4]), np.array([31.0, 32.5, 33.8, 35.2])
EARLY_SDS, LATE_SDS = np.array([3.6, 3.5, 3.5, 4.0]), np.array([5.0, 4.7, 4.3, 4.3])


def _bump(mean: Array, sd: Array, origin: float) -> Array:
    """Single-age shares of a gamma curve that starts at `origin`."""
    shape, scale = ((mean - origin) / sd) ** 2, sd**2 / (mean - origin)
    shares = np.diff(
        scipy.special.gammainc(shape[..., None], np.maximum(EDGES - origin, 0) / scale[..., None])
    )
    return shares / shares.sum(-1, keepdims=True)


def schedules(
    years: Array, level: Array, delay: Array, width: Array, early: Array, peak: float = 21.0
) -> Array:
    """Rates by (group, year, order, age), from each group's gaps by (group, year).

    `early` is the share of first births in a second peak at the age `peak`.
    """
    tfr = np.interp(years, list(TFR_PATH), list(TFR_PATH.values()))
    postponed = scipy.special.expit((years - 2001) / 7.0)[:, None]
    mean = EARLY_MEANS + (LATE_MEANS - EARLY_MEANS) * postponed + delay[..., None]
    sd = (EARLY_SDS + (LATE_SDS - EARLY_SDS) * postponed) * width[..., None]
    shape = _bump(mean, sd, origin=0.0)
    second = early[..., None] * _bump(np.array(peak), np.array((peak - 13) / 4), origin=13.0)
    shape[:, :, 0] = (1 - early[..., None]) * shape[:, :, 0] + second
    # Where fertility is higher, more of it is of higher orders.
    shares = SHARES * (level * tfr / 1.45)[..., None] ** np.array([0, 0.3, 1.2, 1.8])
    shares /= shares.sum(-1, keepdims=True)
    return (level * tfr)[..., None, None] * shares[..., None] * shape


def wander(rng: np.random.Generator, groups: int, years: Array, step: float, anchor: int) -> Array:
    """Random walks, each with a trend of its own, that pass through zero in the year `anchor`."""
    steps = rng.normal(0, step, (groups, len(years))) + rng.normal(0, step / 4, (groups, 1))
    walk = steps.cumsum(1)
    return walk - walk[:, years == anchor]
