"""Which results a study's tables allow, and the order in which they are computed."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from ..analysis import accuracy, cohorts, foreign, groups, schedules
from ..analysis.frames import Named, as_categories
from ..analysis.projection import Projector, Scenario
from ..analysis.schedules import Outlook
from ..model import cohort, level
from .area_results import AreaResults
from .inputs import Inputs, base_series
from .settings import Assumption, Cohort, Gaps

BACKTEST_HORIZONS = (1, 3, 5, 10, 15, 20)
FIRST_COLUMNS = ("variant", "method", "kind", "group", "area")
# Kept as categories whatever their length, so that a small study takes the path of a large one.
LONG_RESULTS = ("rates", "schedules", "gaps", "area_population")


class Results:
    """Runs stages in turn, as far as is needed to give the result asked for."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.settings, self.tables = inputs, inputs.settings, inputs.tables
        self.done: dict[str, pd.DataFrame] = {}
        areas = AreaResults(inputs, self.done)
        self.stages: list[Callable[[], Named]] = [
            self._groups,
            self._accuracy,
            self._cohorts,
            self._foreign,
            *areas.stages(),
        ]

    def compute(self, wanted: str | None) -> dict[str, pd.DataFrame]:
        """The results so far; None asks for all."""
        while self.stages and wanted not in self.done:
            parts: dict[str, list[pd.DataFrame]] = {}
            for name, part in self.stages[0]():
                part.attrs = {}
                parts.setdefault(name, []).append(part)
            for name, tables in parts.items():
                table = pd.concat(tables, ignore_index=True)
                table = as_categories(table) if name in LONG_RESULTS else table
                first = [column for column in FIRST_COLUMNS if column in table]
                self.done[name] = table[first + [c for c in table if c not in first]]
            self.stages.pop(0)
        return self.done

    @cached_property
    def _sets(self) -> list[list[str]]:
        return [
            list(codes) for _, codes in self.tables["groups"].groupby("set", sort=False)["group"]
        ]

    def _history(self, codes: list[str], fertile_only: bool = False) -> schedules.History:
        settings = self.settings
        return schedules.history(
            self.tables["rates"], settings.base, codes, settings.base_year, fertile_only
        )

    @cached_property
    def _series(self) -> cohorts.Series:
        return cohorts.series(base_series(self.settings, self.tables), self.settings.base_year)

    @cached_property
    def _outlooks(self) -> dict[str, Outlook]:
        return {variant: self._outlook(variant) for variant in self.inputs.variants}

    def _outlook(self, variant: str) -> Outlook:
        settings, future = self.settings, self.tables.get("future")
        if future is not None:
            future = schedules.base_rows(future[future["variant"] == variant], settings.base)
            if settings.cohort is None:
                return schedules.outlook(future, self._history([]), settings.horizon)
        assert settings.cohort is not None
        past, years = (
            self._series.until(settings.base_year),
            np.arange(settings.base_year, settings.horizon) + 1,
        )
        if future is None:
            reference = reference_cohort(settings.cohort, settings.cohort.assumptions[variant])
            return cohorts.outlook(past, years, reference)
        path = schedules.tfr_path(future, years, (settings.base_year, past.rates["all"][-1].sum()))
        return cohorts.outlook(past, years, tfr=path)

    def _groups(self) -> Named:
        settings, outlooks = self.settings, self._outlooks
        own = {code: group.gaps for code, group in settings.groups.items() if group.gaps}
        chosen = {code: own.get(code, settings.gaps) for code in self.tables["groups"]["group"]}
        scenarios = {code: _scenario(gaps) for code, gaps in chosen.items() if gaps}
        yield from groups.describe_base(self._history([]), outlooks, settings.base)
        for codes in self._sets:
            projector = Projector(self._history(codes))
            yield from groups.describe_past(
                projector, projector.orders(next(iter(outlooks.values())))
            )
            yield from groups.describe_future(projector, outlooks, settings.method, scenarios)
            yield "notes", projector.notes_table()
            weights = dict(zip(level.TERMS, projector.learner.weights[-1], strict=True))
            yield "weights", pd.DataFrame({"group": codes, **weights})
        if "official_tfr" in self.tables:
            yield "official", self.tables["official_tfr"].dropna()
        yield "since", self._since()
        yield "files", self.inputs.files
        yield "reading_notes", pd.DataFrame({"remark": self.inputs.notes}, dtype=str)

    def _since(self) -> pd.DataFrame:
        """TFRs after the base year: as published, or else from the later rates."""
        found = [self.tables["official_tfr"].dropna()] if "official_tfr" in self.tables else []
        base = base_series(self.settings, self.tables).assign(group=self.settings.base)
        for rates in (self.tables["rates"], base):
            later = rates[rates["year"] > self.settings.base_year]
            if len(later):
                found.append(groups.summarise(later).query("order == 'all'"))
        table = pd.concat(found or [base.assign(tfr=np.nan)])[["group", "year", "tfr"]]
        table = table[table["year"] > self.settings.base_year].drop_duplicates(["group", "year"])
        return table.sort_values(["group", "year"])

    def _accuracy(self) -> Named:
        for codes in self._sets:
            past = self._history(codes, fertile_only=True)
            horizons = accuracy.testable(past, BACKTEST_HORIZONS)
            if len(horizons):
                yield "errors", accuracy.errors(past, level.Learner(past.panels["all"]), horizons)
            yield "tested", pd.DataFrame({"group": codes, "horizon": horizons.max(initial=0)})

    def _cohorts(self) -> Named:
        settings = self.settings
        if settings.cohort is None:
            return
        yield from cohorts.describe(self._series.until(settings.base_year), self._outlooks)
        checked = cohorts.check(self._series, settings.cohort.check_years)
        if len(checked):
            yield "cohort_check", checked
        for variant in (variant for variant in self.inputs.variants if settings.cohort.assumptions):
            assumed = settings.cohort.assumptions[variant]
            completed = reference_cohort(settings.cohort, assumed).completed_fertility
            row = {"variant": variant, **assumed.model_dump(), "completed_fertility": completed}
            yield "assumptions", pd.DataFrame([row])

    def _foreign(self) -> Named:
        settings = self.settings
        if "nationality" in self.tables:
            rates = self.done["rates"]
            main = rates[(rates["variant"] == self.inputs.variants[0]) & (rates["order"] == "all")]
            table = self.tables["nationality"]
            yield from foreign.describe(
                table, main, settings.base, settings.foreign_total, settings.base_year
            )
        if "foreign_residents" in self.tables:
            base = base_series(settings, self.tables)
            yield "foreign_fertility", foreign.standardise(self.tables["foreign_residents"], base)


def reference_cohort(settings: Cohort, assumed: Assumption) -> cohort.Reference:
    """Later marriage both postpones the births and lowers the number that couples expect."""
    delay = assumed.marriage_age - (settings.marriage_age or 0) if assumed.marriage_age else 0.0
    births = max(assumed.births_per_couple - settings.births_lost_per_year * delay, 0.3)
    completed = cohort.reference_fertility(
        assumed.never_married, births, assumed.marital_coefficient, assumed.divorce_coefficient
    )
    return cohort.Reference(completed, delay)


def _scenario(gaps: Gaps) -> Scenario:
    if gaps.close_by:
        return Scenario(1.0, 0.0, 1.0, gaps.close_by, closing=True)
    return Scenario(gaps.level, gaps.mean_age, gaps.sd, gaps.by)
