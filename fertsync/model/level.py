"""The default method's level: how the log TFR gap moves, learnt from the panel's own past.

What is learnt from all groups together is rounded to two digits. No more are significant, and a
small correction to one group then usually leaves the others' projections exactly as they were.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from .moments import Array, weighted_mean
from .panel import Panel
from .smoothing import MEMORY, best_fade, bridged, faded_mean, latest, roughness, without_jump

TERMS = ("recent", "closing", "wide", "usual", "swing")
# The weights that hold until a panel's own past says otherwise; benchmarks/accuracy.py fits them.
PRIOR = np.array([0.0, 0.0, 0.85, 0.9, 0.5])
PRIOR_STRENGTH = 12.0
"""The prior counts as much as this many group-years in which a term is as large as the error."""
# Gaps may be found to widen a little; no other term may turn round.
LOWEST = np.array([0.0, -0.25, 0.0, 0.0, 0.0])
ADJUSTMENT_YEARS = 15.0
WIDE_GAP = 0.15
LONGEST_LESSON = 20
EMPTY_RATIO = 0.05
TYPICAL_DRIFT = 0.015**2
TYPICAL_NOISE = 0.01**2


class State(NamedTuple):
    """Each group's log level gap as it looked in one year, from data up to that year."""

    last: Array
    start: Array
    recent: Array
    usual: Array
    swing: Array
    noise: Array
    drift: Array

    def anchor(self, horizons: Array) -> Array:
        """(group, horizon): the gap before any term moves it."""
        return without_jump(self.last[:, None], self.start[:, None], horizons)

    def terms(self, horizons: Array, base_change: Array) -> Array:
        """(group, horizon, term), in the order of TERMS."""
        slow = 1 - np.exp(-horizons / ADJUSTMENT_YEARS)
        excess = self.start - np.clip(self.start, -WIDE_GAP, WIDE_GAP)
        pulls = (
            self.recent - self.start,
            -self.start,
            -excess,
            self.usual - self.start,
            self.swing,
        )
        paces = (1 - 0.5**horizons, slow, slow, slow, base_change)
        return np.stack([np.outer(*pair) for pair in zip(pulls, paces, strict=True)], axis=-1)


def log_gap(panel: Panel) -> Array:
    """(group, year). A year without a birth counts as half a birth, or else as EMPTY_RATIO."""
    expected = (panel.base * panel.women).sum(-1)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratio = panel.group_moments.level / panel.base_moments.level
        gap = np.log(
            np.where(
                ratio == 0, np.minimum(np.nan_to_num(0.5 / expected, nan=EMPTY_RATIO), 1), ratio
            )
        )
    return np.where(np.isfinite(gap), gap, np.nan)


def describe(panel: Panel) -> State:
    gap = log_gap(panel)[:, -MEMORY:]
    births = faded_mean((panel.rates * panel.women).sum(-1), 0.7, np.nan)
    noise = np.where(births > 0, 1 / np.fmax(births, 0.5), roughness(gap, TYPICAL_NOISE))
    drift = _drift(gap, noise)
    fade = best_fade(noise, drift)
    # The log of a mean ratio: a mean of logs would be too low where births are few.
    start = np.log(faded_mean(np.exp(gap), fade, otherwise=1.0))
    recent = np.log(faded_mean(np.exp(gap), np.maximum(fade, 0.6), otherwise=1.0))
    usual = np.log(faded_mean(bridged(np.exp(gap)), 1.0, otherwise=1.0))
    last = start + (latest(gap) - start) * (1 - fade)
    return State(last, start, recent, usual, _swing(gap, _log_base(panel), fade), noise, drift)


def _log_base(panel: Panel) -> Array:
    level = panel.base_moments.level
    return np.log(np.where(level > 0, level, np.nan))


def _drift(gap: Array, noise: Array) -> Array:
    """The yearly variance of each gap's real movement, shrunk to the panel's and the typical."""
    moves = (gap[:, 3:] - gap[:, :-3]) ** 2
    own = np.maximum(faded_mean(moves, 0.9, np.nan) - 2 * noise, 0) / 3
    years = np.isfinite(moves).sum(1)
    # A noisy group's own estimate says little.
    weight = years * np.minimum(1, 3 * TYPICAL_DRIFT / np.maximum(noise, 1e-12)) ** 2
    pooled = (np.nansum(own * weight) + 5 * TYPICAL_DRIFT) / (weight.sum() + 5)
    pooled = float(f"{pooled:.2g}")
    return (np.nan_to_num(own) * weight + 10 * pooled) / (weight + 10)


def _swing(gap: Array, log_base: Array, fade: Array) -> Array:
    """How far each gap moved with the base's TFR: a ridge slope on two-year changes."""
    base, own = log_base[-15:], gap[:, -15:]
    own_change = own[:, 2:] - own[:, :-2]
    base_change = np.where(np.isfinite(own_change), base[2:] - base[:-2], np.nan)
    slope = np.nansum(base_change * own_change, 1) / (np.nansum(base_change**2, 1) + 0.01)
    return np.clip(slope, -1, 1) * (1 - fade**2)


class Lessons(NamedTuple):
    """Every past projection whose outcome is known, a row for each group, origin and horizon."""

    origin: Array
    horizon: Array
    terms: Array
    change: Array
    spread: Array


def spread(state: State, horizons: Array) -> Array:
    """(group, horizon): how large an error is to be expected, up to a factor."""
    wandering = state.drift[:, None] * horizons
    closing = (0.25 * np.outer(state.start, 1 - np.exp(-horizons / ADJUSTMENT_YEARS))) ** 2
    return np.sqrt(1.5 * state.noise[:, None] + wandering + closing)


class Learner:
    """Replays a panel year by year, so that each year's weights know that year's past alone."""

    def __init__(self, panel: Panel, prior: Array = PRIOR) -> None:
        self.panel, self.prior = panel, prior
        self.log_base = _log_base(panel)
        self.states = [describe(panel.until(year)) for year in range(len(panel.base))]

    @cached_property
    def lessons(self) -> Lessons:
        gap, parts = log_gap(self.panel), []
        for origin, state in enumerate(self.states):
            horizons = np.arange(1, min(LONGEST_LESSON + 1, len(self.states) - origin))
            change = gap[:, origin + horizons] - state.anchor(horizons)
            terms = state.terms(horizons, self.log_base[origin + horizons] - self.log_base[origin])
            ready = self.panel.observed[:, origin] & (self.panel.observed[:, :origin].sum(1) >= 2)
            keep = ready[:, None] & np.isfinite(change) & np.isfinite(terms).all(-1)
            ahead = np.broadcast_to(horizons, keep.shape)[keep]
            columns = (terms[keep], change[keep], spread(state, horizons)[keep])
            parts.append((np.full(len(ahead), origin), ahead, *columns))
        return Lessons(*(np.concatenate(column) for column in zip(*parts, strict=True)))

    @cached_property
    def weights(self) -> Array:
        """(year, term)"""
        return np.array([self._learn(year) for year in range(len(self.states))])

    def _learn(self, year: int) -> Array:
        """A robust ridge regression towards the prior, with no weight above 1."""
        known = self.lessons.origin + self.lessons.horizon <= year
        if not known.any():
            return self.prior
        _, horizon, terms, change, scale = (column[known] for column in self.lessons)
        weights, ridge = self.prior, PRIOR_STRENGTH * np.eye(len(TERMS))
        # Errors at different horizons from one origin are mostly the same error.
        overlap = len(np.unique(horizon))
        for _ in range(2):
            error = np.abs(change - terms @ weights)
            typical = scale * max(float(weighted_mean(error / scale, np.ones(1), 0)), 0.05)
            weighted = terms.T / (typical * np.maximum(error, typical) * overlap)
            root = np.linalg.cholesky(weighted @ terms + ridge)
            pull = np.linalg.solve(root, weighted @ change + ridge @ self.prior)
            weights = scipy.optimize.lsq_linear(root.T, pull, bounds=(LOWEST, 1), method="bvls").x
        return weights.round(2)

    def gap(self, origin: int, horizons: Array, base_level: Array) -> Array:
        """(group, horizon): the projected log gap, given the base's future TFR."""
        state = self.states[origin]
        change = np.nan_to_num(np.log(np.maximum(base_level, 1e-9)) - self.log_base[origin])
        terms = state.terms(horizons, np.clip(change, -1, 1))
        return state.anchor(horizons) + terms @ self.weights[origin]
