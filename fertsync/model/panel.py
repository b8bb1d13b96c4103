"""Groups and their base over consecutive years, on one age grid."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .moments import Array, Moments, moments


@dataclass(frozen=True)
class Panel:
    """Rates of one birth order. A year that was not observed is NaN at every age."""

    edges: Array
    base: Array
    """(year, age)"""
    rates: Array
    """(group, year, age)"""
    women: Array
    """(group, year, age), NaN where only rates are known."""

    def until(self, last: int) -> "Panel":
        """What was known in the year with this index."""
        end = last + 1
        return Panel(self.edges, self.base[:end], self.rates[:, :end], self.women[:, :end])

    @cached_property
    def observed(self) -> Array:
        """(group, year): whether group and base were both observed."""
        return np.isfinite((self.rates + self.base).sum(-1))

    @cached_property
    def paired_base(self) -> Array:
        """(group, year, age): the base in the years in which each group was observed."""
        return np.where(self.observed[..., None], self.base, np.nan)

    @cached_property
    def group_moments(self) -> Moments:
        return moments(self.rates, self.edges)

    @cached_property
    def base_moments(self) -> Moments:
        return moments(self.base, self.edges)


class Future(NamedTuple):
    """The base's schedules, `horizons` years after a panel's last year."""

    edges: Array
    horizons: Array
    rates: Array
    """(horizon, age)"""
