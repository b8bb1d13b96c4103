"""What every result starts from: the record of the past, and the base's futures."""

from functools import cached_property

import numpy as np
import pandas as pd

from ..analysis import cohorts, groups, orders, outlooks
from ..analysis.outlooks import Outlook
from ..analysis.record import History
from ..model import cohort
from .inputs import Inputs, base_series, record_of
from .settings import Assumption, Cohort


class Basis:
    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.settings, self.tables = inputs, inputs.settings, inputs.tables
        self.record = record_of(self.settings, self.tables)

    @cached_property
    def sets(self) -> list[list[str]]:
        listed = self.tables["groups"].groupby("set", sort=False)["group"]
        return [list(codes) for _, codes in listed]

    @cached_property
    def _paired(self) -> History:
        """The base as the groups' own table has it."""
        return self.record.history([], self.settings.base_year)

    @cached_property
    def estimator(self) -> orders.Estimator | None:
        """Real birth orders, where the rates have them, take the place of estimates."""
        if "order_births" not in self.tables or orders.observed(self.tables, self.settings.base):
            return None
        return orders.Estimator(
            self.tables, self.settings.base, self.record.nation(self.settings.base_year)
        )

    def _with_orders(self, past: History) -> History:
        return self.estimator.added_to(past) if self.estimator else past

    @cached_property
    def histories(self) -> list[History]:
        year = self.settings.base_year
        return [self._with_orders(self.record.history(codes, year)) for codes in self.sets]

    @cached_property
    def paired(self) -> History:
        return self._with_orders(self._paired)

    @cached_property
    def nation(self) -> History:
        """The base's longest and finest series."""
        return self._with_orders(self.record.nation(self.settings.base_year))

    @cached_property
    def base(self) -> History:
        """The base as reported: from the groups' table if that has the base year, else its own."""
        rates, settings = self.tables["rates"], self.settings
        last = rates[(rates["group"] == settings.base) & (rates["year"] == settings.base_year)]
        single = len(last) and not ("span" in last and last["span"].gt(1).any())
        return self.paired if single else self.nation

    @cached_property
    def series(self) -> cohorts.Series:
        table, settings = base_series(self.settings, self.tables), self.settings
        if table["year"].max() < settings.base_year:
            later = groups.record_table(self.record.nation(settings.base_year), settings.base, True)
            table = pd.concat([table, later[later["year"] > table["year"].max()]])
        return cohorts.series(table, settings.base_year)

    @cached_property
    def outlooks(self) -> dict[str, Outlook]:
        found = {variant: self._outlook(variant) for variant in self.inputs.variants}
        if "order_births" not in self.tables:
            return found
        past = self.nation if self.estimator else self.paired
        return {variant: orders.divided(outlook, past) for variant, outlook in found.items()}

    def _outlook(self, variant: str) -> Outlook:
        settings, future = self.settings, self.tables.get("future")
        years = np.arange(settings.base_year, settings.horizon) + 1
        if variant in self.inputs.held:
            ordered = self.base.orders and not self.nation.orders and not settings.cohort
            return outlooks.held(self.base if ordered else self.nation, self.nation, years)
        if future is not None:
            future = outlooks.base_rows(future[future["variant"] == variant], settings.base)
            if settings.cohort is None:
                return outlooks.given(future, self.base, settings.horizon)
        assert settings.cohort is not None
        past = self.series.until(settings.base_year)
        if future is None:
            reference = reference_cohort(settings.cohort, settings.cohort.assumptions[variant])
            return cohorts.outlook(past, years, reference)
        path = outlooks.tfr_path(future, years, (settings.base_year, past.rates["all"][-1].sum()))
        return cohorts.outlook(past, years, tfr=path)


def reference_cohort(settings: Cohort, assumed: Assumption) -> cohort.Reference:
    """Later marriage both postpones the births and lowers the number that couples expect."""
    delay = assumed.marriage_age - (settings.marriage_age or 0) if assumed.marriage_age else 0.0
    births = max(assumed.births_per_couple - settings.births_lost_per_year * delay, 0.3)
    completed = cohort.reference_fertility(
        assumed.never_married, births, assumed.marital_coefficient, assumed.divorce_coefficient
    )
    return cohort.Reference(completed, delay)
