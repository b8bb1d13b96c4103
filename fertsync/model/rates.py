"""Rate definitions and calendar conversions (both Iwasawa papers)."""

from typing import NamedTuple

import numpy as np

from .moments import Array, divide

# A period between censuses on 1 October: the weights of its six calendar years.
CENSUS_PERIOD = np.array([0.25, 1, 1, 1, 1, 0.75])
# The five calendar years that the paper takes for it.
CALENDAR_PERIOD = np.array([0.0, 1, 1, 1, 1, 1])


def july_women(group_october: Array, base_july: Array, base_october: Array) -> Array:
    """A group's women on 1 July, taking the base's change over the three months as its own."""
    return group_october * divide(base_july, base_october, 1.0)


def october_years(calendar: Array) -> Array:
    """Years from 1 October, along the first axis: a quarter of one year, the rest of the next."""
    return 0.25 * calendar[:-1] + 0.75 * calendar[1:]


class Definitions(NamedTuple):
    a: Array
    """Births to citizen mothers over citizen women's person-years."""
    b: Array
    """Citizen children over all women on 1 October."""
    c: Array
    """All births over all women on 1 October."""

    def conversions(self) -> tuple[Array, Array]:
        """τ_BA and τ_CA."""
        return divide(self.b, self.a, 1.0), divide(self.c, self.a, 1.0)


def definitions(
    citizen_births: Array,
    citizen_exposure: Array,
    foreign_births: Array,
    foreign_births_of_citizens: Array,
    all_women: Array,
) -> Definitions:
    """Births are by the mother's nationality; the fourth argument is part of the third."""
    return Definitions(
        divide(citizen_births, citizen_exposure),
        divide(citizen_births + foreign_births_of_citizens, all_women),
        divide(citizen_births + foreign_births, all_women),
    )
