"""Project the groups of one history, by any method and for any future of the base."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..model import intervals, moving, scenarios, sync
from ..model.level import Learner
from ..model.moments import Array, divide
from .outlooks import Outlook
from .record import PUBLISHED, TOTAL_BIRTHS, History

METHODS = ("default", "paper", "paper_two_peaks")


class Note(NamedTuple):
    """Something a reader must know about a group; `note` is a key of terms.yml."""

    group: str
    order: str
    note: str


class Scenario(NamedTuple):
    """Gaps to reach by a year. None keeps a gap at its recent mean."""

    level: float | None = None
    mean_age: float | None = None
    sd: float | None = None
    by: int | None = None
    closing: bool = False


class Projector:
    """Fits once, and shares the fits between variants. `notes` gathers every fallback taken."""

    def __init__(self, past: History) -> None:
        self.past, self.base_year = past, int(past.years[-1])
        self._fits: dict[tuple[str, bool], sync.Fitted] = {}
        self.notes: set[Note] = set()
        recent = past.basis[1:, -sync.PATTERN_YEARS :]
        years_seen = (recent != "").sum(1)
        self._note("all", years_seen == 1, "one_period")
        self._note("all", (years_seen > 1) & (years_seen < sync.PATTERN_YEARS), "short_history")
        self._note("all", recent[:, -1] == "", "not_in_base_year")
        self._note("all", recent[:, -1] == PUBLISHED, "ages_estimated")
        self._note("all", (recent == TOTAL_BIRTHS).any(1), "total_births")

    def _note(self, order: str, applies: ArrayLike, note: str) -> None:
        self.notes |= {Note(self.past.groups[i], order, note) for i in np.flatnonzero(applies)}

    @cached_property
    def learner(self) -> Learner:
        return Learner(self.past.panels["all"])

    def fitted(self, order: str, two_peaks: bool = False) -> sync.Fitted:
        two_peaks = two_peaks and order in ("1", "all")
        if (order, two_peaks) not in self._fits:
            panel = self.past.panels[order]
            if two_peaks:
                fitted = sync.with_two_peaks(self.fitted(order), panel.edges)
            else:
                fitted = sync.fit(panel, order == "1")
                self._note(order, fitted.sparse, "few_births")
                self._note(order, [not one.converged for one in fitted.patterns], "not_converged")
            self._fits[order, two_peaks] = fitted
        return self._fits[order, two_peaks]

    def orders(self, outlook: Outlook) -> list[str]:
        """The birth orders that past and future share; none unless they share them all."""
        shared = set(self.past.panels) == set(outlook.rates)
        if not shared and (
            self.past.orders or (len(outlook.rates) > 1 and not outlook.estimated_orders)
        ):
            self._note("all", np.ones(len(self.past.groups)), "orders_merged")
        return self.past.orders if shared else []

    def project(self, outlook: Outlook, method: str) -> dict[str, Array]:
        """Rates by (group, year, age) for each order, and their sum as `all`."""
        orders = self.orders(outlook)
        futures = {order: outlook.future(order, self.base_year) for order in (*orders, "all")}
        if method == "default":
            total, met = moving.project(self.learner, len(self.past.years) - 1, futures["all"])
            self._note("all", ~met.all(1), "moments_missed")
            self._note(
                "all",
                ~(self.past.panels["all"].rates[:, -sync.PATTERN_YEARS :] > 0).any((1, 2)),
                "no_births",
            )
            panels = [self.past.panels[order] for order in orders]
            parts = moving.split_by_order(total, panels, [futures[order] for order in orders])
            return {**dict(zip(orders, parts, strict=True)), "all": total}
        rates = {}
        for order in orders or ["all"]:
            # The paper's two methods differ in first births alone, and share the other orders.
            fitted = self.fitted(order, method != "paper")
            rates[order], met = sync.project(fitted, futures[order])
            self._note(order, ~met.all(1), "moments_missed")
        return {**rates, "all": np.sum(list(rates.values()), axis=0)}

    def expected_errors(self, outlook: Outlook) -> Array:
        """(group, year), in the log TFR; with the base's own, where its future is not given."""
        own = intervals.expected_errors(self.learner, outlook.years - self.base_year)[:, -1]
        own = np.maximum.accumulate(own, axis=1)
        return own if outlook.expected_error is None else np.hypot(own, outlook.expected_error)

    def steer(
        self, rates: dict[str, Array], outlook: Outlook, group: str, scenario: Scenario
    ) -> None:
        """Put one group's rates on a scenario; its orders keep their shares at each age."""
        at = self.past.groups.index(group)
        start = scenarios.recent_gaps(self.past.panels["all"])[at]
        goal = np.array([s if g is None else g for s, g in zip(start, scenario[:3], strict=True)])
        years = (scenario.by or self.base_year) - self.base_year
        future, before = outlook.future("all", self.base_year), rates["all"][at].copy()
        after = scenarios.steer(before, future, start, goal, years, scenario.closing)
        for values in rates.values():
            values[at] = after * divide(values[at], before, 1 / max(len(rates) - 1, 1))
        rates["all"][at] = after
        self.notes.add(Note(group, "all", "scenario"))

    def notes_table(self) -> pd.DataFrame:
        return pd.DataFrame(sorted(self.notes), columns=Note._fields)
