"""Regional cohort-component projection and the shortcut between variants (Koike 2017).

Populations are (area, sex, age): sexes male then female, five-year ages, the last one open.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .indirect import control_to
from .moments import Array, divide

FEMALE = 1
MOTHERS = slice(3, 10)


class Change(NamedTuple):
    """Five-year rates for each cohort, by its class at the start; the last two are one."""

    survival: Array
    outflow: Array
    """The net migration rate where it is negative, on the area's own people."""
    inflow: Array
    """Where it is positive, on the rest of the nation."""


def cohorts(population: Array) -> Array:
    """The people who will fill classes 5-9 and up in five years."""
    oldest = population[..., -2:].sum(-1, keepdims=True)
    return np.concatenate([population[..., :-2], oldest], axis=-1)


def from_net_migrants(population: Array, survival: Array, net: Array) -> Change:
    own = cohorts(population)
    return Change(
        survival, divide(np.minimum(net, 0), own), divide(np.maximum(net, 0), own.sum(0) - own)
    )


def estimate_change(before: Array, after: Array) -> Change:
    """From two censuses: survival is the nation's cohort ratio, and the rest is migration."""
    survival = divide(after[..., 1:].sum(0), cohorts(before).sum(0))
    return from_net_migrants(before, survival, after[..., 1:] - survival * cohorts(before))


def child_woman_ratio(population: Array) -> Array:
    return divide(population[..., 0].sum(-1), population[..., FEMALE, MOTHERS].sum(-1), np.nan)


def relative_child_woman_ratio(censuses: Array) -> Array:
    """R: each area's ratio to the nation's at the last census; for outliers, its mean over four.

    An outlier lies more than two SDs from the areas' mean.
    """
    relative = child_woman_ratio(censuses) / child_woman_ratio(censuses.sum(1))[:, None]
    relative = np.nan_to_num(relative[-4:], nan=1.0)
    last = relative[-1]
    return np.where(np.abs(last - last.mean()) > 2 * last.std(), relative.mean(0), last)


def project(
    launch: Array, change: Change, nation: Array, children: Callable[[int, Array, Array], Array]
) -> Array:
    """Populations by (step, area, sex, age), each step adding up to `nation` (step, sex, age).

    `children(step, women before, women after)` gives each area's children aged 0-4, up to a
    factor: the control to the nation sets their number and their split by sex.
    """
    steps = [launch]
    for step, total in enumerate(nation[1:], 1):
        own = cohorts(steps[-1])
        aged = own * np.maximum(change.survival + change.outflow, 0)
        aged = control_to(aged + (own.sum(0) - own) * change.inflow, total[:, 1:])
        after = np.concatenate([np.zeros_like(aged[..., :1]), aged], axis=-1)
        born = children(step, steps[-1][:, FEMALE, MOTHERS], after[:, FEMALE, MOTHERS])
        after[..., 0] = control_to(born[:, None], total[:, 0])
        steps.append(after)
    return np.array(steps)


def by_child_woman_ratio(relative: Array) -> Callable[[int, Array, Array], Array]:
    return lambda step, before, after: relative * after.sum(1)


def by_age_specific_rates(rates: Array) -> Callable[[int, Array, Array], Array]:
    """`rates` are (step, area, age), for the five years that end at each step after the launch."""
    return lambda step, before, after: (rates[step - 1] * (before + after)).sum(1)


def shortcut(medium: Array, nation_medium: Array, nation_variant: Array) -> Array:
    """An area's population under a variant: its medium one times the nation's ratio."""
    return medium * divide(nation_variant, nation_medium, 1.0)
