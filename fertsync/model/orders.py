"""Birth orders from totals. Shares are (..., order, age), and add up to one at each age."""

import numpy as np
import scipy

from .moments import Array, divide, midpoints

SMALLEST_SHARE = 1e-4
RAKINGS = 100


def shares_of(rates: Array) -> Array:
    """From rates by (order, age). An age with no births takes its neighbours' shares."""
    seen, ages = rates.sum(0) > 0, np.arange(rates.shape[1])
    shares = np.array(
        [np.interp(ages, ages[seen], row) for row in rates[:, seen] / rates.sum(0)[seen]]
    )
    return (shares + SMALLEST_SHARE) / (shares + SMALLEST_SHARE).sum(0)


def tilt(shares: Array, rates: Array, edges: Array, tfr: Array, mean_age: Array) -> Array:
    """The shares nearest to these at which `rates` give each order's TFR and mean age.

    Each order's share is multiplied by exp(a + b·age). The targets are first made to agree
    with the whole schedule, from which rounding and definitions part them a little.
    """
    births, ages = rates * np.diff(edges), midpoints(edges)
    births = births / births.sum()
    ages, tfr = (ages - births @ ages) / 5, tfr / tfr.sum()
    wanted = np.stack([tfr, tfr * (mean_age - tfr @ mean_age) / 5])
    terms = np.stack([np.ones(len(ages)), ages])

    def tilted(free: Array) -> Array:
        return shares * np.exp(free.reshape(2, -1).T @ terms)

    def dual(free: Array) -> tuple[float, Array]:
        weights = tilted(free)
        reached = terms @ (weights / weights.sum(0) * births).T
        return births @ np.log(weights.sum(0)) - free @ wanted.ravel(), (reached - wanted).ravel()

    found = scipy.optimize.minimize(dual, np.zeros(wanted.size), jac=True, tol=1e-9)
    weights = tilted(found.x)
    return weights / weights.sum(0)


def weighted(shares: Array, weights: Array) -> Array:
    """Each order's share times its weight, (..., order), at every age alike."""
    parts = shares * weights[..., None]
    return parts / parts.sum(-2, keepdims=True)


def rake(shares: Array, births_by_age: Array, births_by_order: Array) -> Array:
    """The weights at which the shares divide the births as observed: proportional fitting."""
    wanted = births_by_order / births_by_order.sum(-1, keepdims=True) + 1e-9
    weights = np.ones_like(wanted)
    for _ in range(RAKINGS):
        reached = (weighted(shares, weights) * births_by_age[..., None, :]).sum(-1)
        weights = weights * wanted / divide(reached, reached.sum(-1, keepdims=True), np.nan)
    return weights / weights.sum(-1, keepdims=True)
