"""The default method's level: start from the last gap, and close a learnt share of it.

The gap is the log of a group's TFR over the base's. Every array has a column for each year,
computed from the years up to it alone, so one pass serves the projection and its backtest.
"""

from typing import NamedTuple

import numpy as np

from .moments import Array, divide, weighted_mean
from .panel import Panel
from .smoothing import best_fade, faded_mean

LONGEST_LESSON = 20
HORIZONS = np.arange(1, LONGEST_LESSON + 1)
RECENT_CHANGES = 9
FEWEST_YEARS = 3
"""A start from fewer years is mostly noise, whose passing would look like closing."""
LONGEST_FADE = 0.8
EMPTY_RATIO = 0.05
BREAK = 0.25
"""A gap that moves by this in a year, beyond all chance, has a new boundary or a mistake."""


class Constants(NamedTuple):
    """All that is fitted across countries; benchmarks/accuracy.py fits them."""

    closing: float = 0.3
    """The share of a gap that closes, until a set's own past says otherwise."""
    prior_years: float = 20.0
    """The years of record that this prior counts for."""
    closing_years: float = 10.0
    drift: float = 0.02
    """How far a gap really moves in a year, to set against the chance in its births."""


CONSTANTS = Constants()
# The columns of the result `weights`, and what users' copies of the released method.py import.
TERMS = ("recent", "closing", "wide", "usual", "swing")
PRIOR = np.array([CONSTANTS.closing * (term == "closing") for term in TERMS])
ADJUSTMENT_YEARS, WIDE_GAP = CONSTANTS.closing_years, 0.15


def log_gap(panel: Panel) -> Array:
    """(group, year). A year without a birth counts as half a birth, or else as EMPTY_RATIO."""
    expected = (panel.base * panel.women).sum(-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = panel.group_moments.level / panel.base_moments.level
        empty = np.minimum(np.nan_to_num(0.5 / expected, nan=EMPTY_RATIO), 1)
        gap = np.log(np.where(ratio == 0, empty, ratio))
    return np.where(np.isfinite(gap), gap, np.nan)


def outcomes(series: Array) -> Array:
    """(group, origin, horizon): what a series by (group, year) turned out to be."""
    padded = np.pad(series, ((0, 0), (0, LONGEST_LESSON)), constant_values=np.nan)
    return padded[:, np.arange(series.shape[1])[:, None] + HORIZONS]


def known_by(values: Array) -> Array:
    """From (group, origin, horizon) to (year, horizon): the sum of those known by each year."""
    sums = np.nansum(values, axis=0).cumsum(0)
    made = np.arange(len(sums))[:, None] - HORIZONS
    return np.where(made >= 0, sums[np.maximum(made, 0), HORIZONS - 1], 0.0)


def _breaks(gap: Array, births: Array) -> Array:
    """(group, year): how many breaks there have been. The other groups learn nothing from one."""
    chance = np.sqrt(2 / np.fmax(np.fmin(births[:, 1:], births[:, :-1]), 0.5))
    far = np.abs(np.diff(gap)) > BREAK + 4 * np.where(np.isnan(births[:, 1:]), BREAK / 4, chance)
    return np.pad(far.cumsum(1), ((0, 0), (1, 0))).astype(float)


def _noise(gap: Array, births: Array, breaks: Array, drift: float) -> tuple[Array, Array]:
    """In the last year: each group's fade, and the variance of its yearly change.

    Noise makes a rise tend to be followed by a fall. If z is minus the correlation of
    successive changes, the best fade f has f / (1 + f²) = z.
    """
    changes = np.diff(gap[:, -RECENT_CHANGES - 1 :])
    squares = np.nansum(changes**2, 1)
    own = divide(-np.nansum(changes[:, 1:] * changes[:, :-1], 1), squares)
    sound = breaks[:, -1] == breaks[:, -RECENT_CHANGES - 1 :][:, 0]
    z = np.clip((own + own[sound if sound.any() else ~sound].mean()) / 2, 0, 0.5)
    fade = np.minimum(divide(1 - np.sqrt(1 - 4 * z**2), 2 * z), LONGEST_FADE)
    recent = faded_mean(births, 0.7, np.nan)
    chance = np.where(recent >= 0, 1 / np.fmax(recent, 0.5), 0.0)
    # Three years of the usual variance stand in for a record that is short.
    variance = (squares + 3 * (2 * chance + drift**2)) / (np.isfinite(changes).sum(1) + 3)
    return np.maximum(fade, best_fade(chance, drift**2)), variance


class Learner:
    """`start`, `fade` and `variance` are by (group, year), and `closing` by year."""

    def __init__(
        self, panel: Panel, constants: Constants = CONSTANTS, stated_closing: Array | None = None
    ) -> None:
        """`stated_closing` is by group: a share that is assumed, or NaN where the set's is used."""
        self.panel, self.constants = panel, constants
        gap, births = log_gap(panel), (panel.rates * panel.women).sum(-1)
        self.start, self.fade, self.variance = np.zeros((3, *gap.shape))
        breaks = _breaks(gap, births)
        for year in range(gap.shape[1]):
            past, counts, so_far = (values[:, : year + 1] for values in (gap, births, breaks))
            fade, self.variance[:, year] = _noise(past, counts, so_far, constants.drift)
            # The log of a mean ratio: a mean of logs would be too low where births are few.
            self.start[:, year] = np.log(faded_mean(np.exp(past), fade, otherwise=1.0))
            self.fade[:, year] = fade
        seen = np.isfinite(gap)
        ready = seen & (seen.cumsum(1) >= FEWEST_YEARS)
        unbroken = outcomes(breaks) == breaks[..., None]
        self.outcomes = np.where(ready[..., None] & unbroken, outcomes(gap), np.nan)
        self.closing = self._closing(ready.any(0).cumsum() - 1)
        stated = np.full(len(gap), np.nan) if stated_closing is None else stated_closing
        self.group_closing = np.where(np.isnan(stated)[:, None], self.closing, stated[:, None])
        """(group, year)"""

    def _closed(self, horizons: Array) -> Array:
        return 1 - np.exp(-horizons / self.constants.closing_years)

    def _closing(self, record: Array) -> Array:
        """How far all past gaps moved towards zero, over how far they would have in full."""
        start, prior = self.start[..., None], self.constants
        moved = np.sign(start) * (start - self.outcomes)
        possible = np.abs(start) * self._closed(HORIZONS) * np.isfinite(moved)
        own = divide(known_by(moved).sum(1), known_by(possible).sum(1), prior.closing)
        both = np.stack([np.clip(own, -1, 2), np.full(len(own), prior.closing)])
        weights = np.stack([np.maximum(record, 0), np.full(len(own), prior.prior_years)])
        return np.clip(weighted_mean(both, weights, 0), 0, 1)

    def gaps(self, horizons: Array) -> Array:
        """(group, origin, horizon): the projected log gap."""
        return self.start[..., None] * (1 - self.group_closing[..., None] * self._closed(horizons))

    def past_errors(self) -> Array:
        """(group, origin, horizon): under the set's share, so that one group's moves no range."""
        remaining = 1 - self.closing[:, None] * self._closed(HORIZONS)
        return self.outcomes - self.start[..., None] * remaining

    def spread(self, horizons: Array) -> Array:
        """(group, origin, horizon): how large an error is to be expected, up to a factor."""
        lasting = np.maximum(self.variance * (1 - self.fade) ** 2, self.constants.drift**2 / 4)
        unsure = 0.25 * self.start[..., None] * self._closed(horizons)
        return np.sqrt(self.variance[..., None] + lasting[..., None] * (horizons - 1) + unsure**2)
