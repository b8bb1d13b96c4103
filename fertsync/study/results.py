"""Which results a study's tables allow, and the order in which they are computed."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ..analysis import accuracy, cohorts, current, foreign, groups, orders
from ..analysis.frames import Named, as_categories
from ..analysis.projection import Projector, Scenario
from ..analysis.record import BY_AGE
from ..model import areas, level, moving, sync
from ..model.moments import divide
from .area_results import AreaResults
from .basis import Basis, reference_cohort
from .births import BANDS, Births
from .inputs import Inputs, base_series
from .settings import Gaps

BACKTEST_HORIZONS = (1, 3, 5, 10, 15, 20)
CONSTANTS = level.CONSTANTS._asdict() | {
    "gap_years": sync.GAP_YEARS,
    "pattern_years": sync.PATTERN_YEARS,
    "shape_decay": moving.SHAPE_DECAY,
    "ratio_fade": areas.RATIO_FADE,
    "own_fade": areas.OWN_FADE,
}
"""For the report's prose to quote."""
FIRST_COLUMNS = ("variant", "method", "kind", "group", "area")
# Kept as categories whatever their length, so that a small study takes the path of a large one.
LONG_RESULTS = ("rates", "schedules", "gaps", "area_population", "record", "area_years")


class Results:
    """Runs stages in turn, as far as is needed to give the result asked for."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs, self.settings, self.tables = inputs, inputs.settings, inputs.tables
        self.done: dict[str, pd.DataFrame] = {}
        self.basis = Basis(inputs)
        self.births = Births(self.basis, self.done)
        by_area = AreaResults(self.basis, self.births, self.done)
        self.stages: list[Callable[[], Named]] = [
            self._groups,
            self._tfr_years,
            self._order_change,
            self._accuracy,
            self._current,
            self.births.results,
            self._cohorts,
            self._foreign,
            self.births.by_nationality,
            *by_area.stages(),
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
                last = ["basis"] * (name == "gaps")  # after the columns that were released
                self.done[name] = table[first + [c for c in table if c not in first + last] + last]
            self.stages.pop(0)
        return self.done

    def _groups(self) -> Named:
        settings, outlooks = self.settings, self.basis.outlooks
        own = {code: group.gaps for code, group in settings.groups.items() if group.gaps}
        chosen = {code: own.get(code, settings.gaps) for code in self.tables["groups"]["group"]}
        scenarios = {code: _scenario(gaps) for code, gaps in chosen.items() if gaps}
        yield from groups.describe_base(self.basis.base, outlooks, settings.base)
        yield "record", groups.record_table(self.basis.paired, settings.base, True)
        estimates = [groups.record_table(self.basis.base, settings.base, True)]
        for past in self.basis.histories:
            projector = Projector(past)
            estimates.append(groups.record_table(past, settings.base, False))
            yield "record", estimates[-1]
            yield from groups.describe_past(
                projector, projector.orders(next(iter(outlooks.values())))
            )
            yield from groups.describe_future(projector, outlooks, settings.method, scenarios)
            yield "notes", projector.notes_table()
            weights = dict.fromkeys(level.TERMS, 0.0) | {"closing": projector.learner.closing[-1]}
            yield "weights", pd.DataFrame({"group": past.groups, **weights})
        for table in estimates:
            if (estimated := table["basis"] != BY_AGE).any():
                yield "estimated_rates", table[estimated].drop(columns="women")
        if self.basis.estimator and len(checked := self.basis.estimator.checked()):
            yield "order_check", checked
        if "official_tfr" in self.tables:
            yield "official", self.tables["official_tfr"].dropna()
        yield "since", self._since()
        yield "constants", pd.DataFrame([CONSTANTS])
        yield "files", self.inputs.files
        yield "reading_notes", pd.DataFrame({"remark": self.inputs.notes}, dtype=str)

    def _tfr_years(self) -> Named:
        """All births, past and projected, with the published TFR wherever there is one."""
        past, ahead = (
            self.done[name].query("order == 'all'") for name in ("observed", "projected")
        )
        if "official" in self.done:
            published = (
                past[["group", "year"]].merge(self.done["official"], "left")["tfr"].to_numpy()
            )
            past = past.assign(tfr=np.where(np.isnan(published), past["tfr"], published))
        table = pd.concat([past.assign(variant="observed"), ahead.assign(basis="projected")])
        table = table.reindex(
            columns=["variant", "group", "year", "basis", "tfr", *BANDS, "mean_age", "sd"]
        )
        yield "tfr_years", table

    def _order_change(self) -> Named:
        """On the TFRs that the report quotes, so that the orders add up to those."""
        observed = self.done["observed"]
        quoted = self.done["tfr_years"].query("variant == 'observed'")
        keys, whole = ["group", "year"], observed[observed["order"] == "all"]
        factor = whole[keys].assign(
            factor=divide(quoted["tfr"].to_numpy(), whole["tfr"].to_numpy())
        )
        observed = observed.merge(factor, on=keys)
        observed["tfr"] *= observed["factor"]
        if len(table := orders.contributions(observed, self.settings.base)):
            yield "order_change", table

    def _since(self) -> pd.DataFrame:
        """TFRs after the base year: as published, or else from the later rates."""
        found = [self.tables["official_tfr"].dropna()] if "official_tfr" in self.tables else []
        base = base_series(self.settings, self.tables).assign(group=self.settings.base)
        for rates in (self.tables["rates"], base):
            later = rates[rates["year"] > self.settings.base_year]
            if len(later := later.dropna(subset="rate")):
                found.append(groups.summarise(later).query("order == 'all'"))
        table = pd.concat(found or [base.assign(tfr=np.nan)])[["group", "year", "tfr"]]
        table = table[table["year"] > self.settings.base_year].drop_duplicates(["group", "year"])
        return table.sort_values(["group", "year"])

    def _accuracy(self) -> Named:
        for codes in self.basis.sets:
            past = self.basis.record.history(codes, self.settings.base_year, fertile_only=True)
            horizons = accuracy.testable(past, BACKTEST_HORIZONS)
            if len(horizons):
                yield "errors", accuracy.errors(past, level.Learner(past.panels["all"]), horizons)
            yield "tested", pd.DataFrame({"group": codes, "horizon": horizons.max(initial=0)})

    def _current(self) -> Named:
        if not self.inputs.held:
            return
        base, nation = self.settings.base, self.basis.nation
        found = {
            "current_rules": [current.rules(nation, self.tables.get("past_projections"))],
            "current_errors": [current.errors(nation, base, nation, None)]
            + [
                current.errors(nation, base, past, level.Learner(past.panels["all"]))
                for past in self.basis.histories
            ],
        }
        yield from ((name, part) for name, parts in found.items() for part in parts if len(part))

    def _cohorts(self) -> Named:
        settings = self.settings
        if settings.cohort is None:
            return
        yield from cohorts.describe(
            self.basis.series.until(settings.base_year), self.basis.outlooks
        )
        checked = cohorts.check(self.basis.series, settings.cohort.check_years)
        if len(checked):
            yield "cohort_check", checked
        for variant in (v for v in self.inputs.variants if v in settings.cohort.assumptions):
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
            residents = self.tables["foreign_residents"]
            last = max(settings.base_year, base_series(settings, self.tables)["year"].max())
            yield (
                "foreign_fertility",
                foreign.standardise(residents, self.basis.record.nation(last)),
            )


def _scenario(gaps: Gaps) -> Scenario:
    if gaps.close_by:
        return Scenario(1.0, 0.0, 1.0, gaps.close_by, closing=True)
    return Scenario(gaps.level, gaps.mean_age, gaps.sd, gaps.by)
