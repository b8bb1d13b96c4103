"""Move schedules between age grids, and onto given moments."""

from collections.abc import Callable

import numpy as np
import scipy

from .moments import Array, Moments, divide, moments, with_level

TOLERANCE = 1e-9
MAX_STEPS = 40


def cumulate(rates: Array, edges: Array) -> Array:
    """Births per woman up to each edge."""
    running = np.cumsum(rates * np.diff(edges), axis=-1)
    return np.concatenate([np.zeros_like(running[..., :1]), running], axis=-1)


def _cumulative_curves(rates: Array, edges: Array) -> Callable[[Array, Array], Array]:
    """Monotone cubics through each row's cumulative, to be read at each row's own ages."""
    with np.errstate(over="ignore"):  # far tails have slopes whose reciprocal overflows
        pieces = scipy.interpolate.PchipInterpolator(edges, cumulate(rates, edges), axis=1).c
    pieces = pieces.swapaxes(1, 2).reshape(4, -1)  # one index is much quicker than two

    def at(rows: Array, ages: Array) -> Array:
        ages = np.clip(ages, edges[0], edges[-1])
        piece = np.clip(np.searchsorted(edges, ages, side="right") - 1, 0, len(edges) - 2)
        cubic, square, linear, constant = pieces.take(rows[:, None] * (len(edges) - 1) + piece, 1)
        offset = ages - edges[piece]
        return ((cubic * offset + square) * offset + linear) * offset + constant

    return at


def regrid(rates: Array, edges: Array, new_edges: Array) -> Array:
    """Class averages on another grid: exact when merging classes, smooth when splitting them."""
    if np.array_equal(edges, new_edges):
        return rates
    flat = rates.reshape(-1, rates.shape[-1])
    ages = np.broadcast_to(new_edges, (len(flat), len(new_edges)))
    cumulative = _cumulative_curves(np.nan_to_num(flat), edges)(np.arange(len(flat)), ages)
    moved = np.maximum(np.diff(cumulative), 0) / np.diff(new_edges)
    moved[np.isnan(flat).any(-1)] = np.nan
    return moved.reshape(*rates.shape[:-1], -1)


def stretch(pattern: Array, knots: Array, edges: Array, target: Moments) -> tuple[Array, Array]:
    """Shift and stretch patterns until their class rates on `edges` have the target moments.

    `pattern` holds class averages between `knots` and broadcasts against the targets. Returns
    the rates, and whether each met its mean and SD. The level is always met.
    """
    shape = np.broadcast_shapes(pattern.shape[:-1], *(np.shape(part) for part in target))
    level, mean, sd = (np.broadcast_to(part, shape).ravel() for part in target)
    flat = pattern.reshape(-1, pattern.shape[-1])
    source = np.broadcast_to(np.arange(len(flat)).reshape(pattern.shape[:-1]), shape).ravel()
    curves, own = _cumulative_curves(flat, knots), moments(flat, knots)
    own_mean, own_sd = own.mean[source], own.sd[source]

    def rates_at(rows: Array, place: Array) -> Array:
        ages = (edges - place[:, :1]) * np.exp(-place[:, 1:]) + own_mean[rows, None]
        return np.maximum(np.diff(curves(source[rows], np.nan_to_num(ages))), 0) / np.diff(edges)

    def miss(rows: Array, place: Array) -> Array:
        found = moments(rates_at(rows, place), edges)
        return np.stack([found.mean - mean[rows], found.sd - sd[rows]], axis=1)

    start = np.stack([mean, np.log(divide(np.where(sd > 0, sd, np.nan), own_sd, np.nan))], axis=1)
    unmoved = np.stack([own_mean, np.zeros_like(own_mean)], axis=1)
    place, met = _newton(miss, np.where(np.isfinite(start), start, unmoved))
    everything = np.arange(len(level))
    rates = rates_at(everything, np.where(met[:, None], place, unmoved))
    return with_level(rates, edges, level).reshape(*shape, -1), (met | (level == 0)).reshape(shape)


def _newton(miss: Callable[[Array, Array], Array], start: Array) -> tuple[Array, Array]:
    """Solve many 2 x 2 systems at once; SciPy's root finders take one system at a time."""
    place, met = start.copy(), np.zeros(len(start), bool)
    rows, nudge, largest_step = np.arange(len(start)), 1e-6, np.array([2.0, 0.25])
    for _ in range(MAX_STEPS):
        error = miss(rows, place[rows])
        size = np.abs(error).max(1)
        met[rows] = size < TOLERANCE
        rows, error = rows[size >= TOLERANCE], error[size >= TOLERANCE]
        if not len(rows):
            break
        (a, c), (b, d) = (
            ((miss(rows, place[rows] + nudge * unit) - error) / nudge).T for unit in np.eye(2)
        )
        step = np.stack([d * error[:, 0] - b * error[:, 1], a * error[:, 1] - c * error[:, 0]], 1)
        with np.errstate(divide="ignore", invalid="ignore"):
            step /= (a * d - b * c)[:, None]
            place[rows] -= step / np.maximum(1, np.abs(step / largest_step).max(1))[:, None]
    return place, met
