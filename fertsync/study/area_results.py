"""A study's results about areas: births, Bayes TFR and population variants."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from ..analysis import area_births, area_years, hindcast, small_areas, variants
from ..analysis.area_births import BASE_PERIOD, PAPER, TOP_AGE, Geography, Repairs
from ..analysis.frames import Named, dense, long, size_class
from ..model.moments import Array
from .basis import Basis
from .births import Births

COUNTS = set(area_years.COUNTED)


class AreaResults:
    def __init__(self, basis: Basis, births: Births, done: dict[str, pd.DataFrame]) -> None:
        self.basis, self.births, self.done = basis, births, done
        self.settings, self.tables = basis.settings, basis.tables
        self.variants = basis.inputs.variants
        self.repairs = Repairs(**self.settings.repairs.model_dump())

    def stages(self) -> list[Callable[[], Named]]:
        """Those that the study's tables allow."""
        given = set(self.tables)
        given |= (
            {"area_women"}
            if "area_projection" in given or ("women" in given and given & COUNTS)
            else set()
        )
        needs = {
            self._years: {"area_women", "area_births"},
            self._periods: {"area_projection", "area_births"},
            self._bayes: {"counts"},
            self._area_table: {"areas"},
            self._backtest: {"area_women", "area_births"},
            self._hindcast: {"area_projection", "area_births", "area_census"},
            self._population: {"national_population", "area_census"},
        }
        return [stage for stage, tables in needs.items() if tables <= given]

    @cached_property
    def _places(self) -> Geography:
        return Geography(self.tables["areas"])

    @cached_property
    def _areas(self) -> area_years.Areas:
        return area_years.Areas(self.tables, self.repairs)

    def _rates(self, variant: str, years: Array) -> Array:
        """(year, group, age), the base first."""
        span, everyone = self.births.years, [self.settings.base, *self._places.groups]
        return self.births.rates(variant, everyone)[np.clip(years, span[0], span[-1]) - span[0]]

    def _years(self) -> Named:
        areas, codes, span = self._areas, self._places.groups, self.births.years
        observed, projected = areas.births(span), self.done["projected"].query("order == 'all'")
        counted = np.isfinite(self.births.registered(codes)).all(1) & np.isfinite(observed).all(1)
        counts = areas.counts.until(self.settings.base_year + 1)
        shares = areas.shares(counts, span)
        labels = {"group": areas.places.units["group"].to_numpy()}
        for variant in self.variants:
            cast = self.births.cast(variant, codes)
            known = np.isfinite(cast.births[:, 1:]).all((1, 2))
            kept = known & (span >= span[counted & known][0])
            years, past = span[kept], span[kept] <= span[counted][-1]
            own = projected[projected["variant"] == variant]
            high, tfr = (
                dense(own, column, year=years, group=codes) for column in ("high80", "tfr")
            )
            spread = np.nan_to_num(np.log(high / tfr)) / scipy.special.ndtri(0.9)
            totals = cast.births[kept, 1:].sum(2)
            groups = area_years.Groups(
                years, cast.rates[kept, 1:], cast.women[kept, 1:], totals, spread**2
            )
            values = labels | areas.project(groups, observed[kept][past], shares[kept])
            table = long(values, variant=[variant], year=years, area=areas.codes)
            table = table.dropna(subset="births").sort_values(["area", "year"], kind="stable")
            seen = table["year"] <= years[past][-1]
            if variant == self.variants[0]:
                yield "area_years", table[seen].assign(variant="observed")
            yield "area_years", table[~seen]
        sizes = counts.people[-1].sum((1, 2))
        values = labels | {"population": sizes, "size": size_class(sizes, hindcast.SIZES)}
        yield "area_sizes", long(values, area=areas.codes)

    def _backtest(self) -> Named:
        def rates_until(last: int, years: Array) -> Array:
            # Only the age pattern matters here, so later rates may stand in for none at all.
            last = max(last, int(self.tables["rates"].dropna(subset="rate")["year"].min()))
            return self.basis.record.history(self._places.groups, last).rates_in(years)[:, 1:]

        for name, first in zip(
            ("area_backtest", "area_backtest_earlier"), self._areas.origins()[::-1], strict=False
        ):
            yield name, self._areas.backtest(first, rates_until)

    def _periods(self) -> Named:
        """Five-year sums, on the areas of the official projection, beside the paper's method."""
        places, settings = self._places, self.settings
        dates, people = places.population(self.tables["area_projection"], TOP_AGE)
        current = (dates[:-1] >= settings.base_year - 4) & (dates[1:] <= settings.horizon)
        current &= dates[1:] <= self.done["area_years"]["year"].max()
        starts, areas = dates[:-1][current], places.units["area"].to_numpy()
        years = np.arange(settings.base_year - BASE_PERIOD + 1, starts[-1] + 6)
        observed = places.births(self.tables["area_births"], years)
        observed[years > settings.base_year] = np.nan
        yearly = places.summed(self.done["area_years"])

        def by_paper(variant: str, repairs: Repairs) -> area_births.Births:
            women = area_births.women_in(years, dates, people, repairs.align)
            factor = np.broadcast_to(self.births.women_factor(variant), (len(self.births.years), 7))
            women *= factor[years - self.births.years[0], None]
            return area_births.project(
                places, self._rates(variant, years), women, observed, repairs
            )

        for variant in self.variants:
            rows = yearly[yearly["variant"].isin([variant, "observed"])]
            ours = dense(rows, "births", year=years, area=areas)
            if self.repairs == PAPER:
                ours = by_paper(variant, PAPER).areas
            periods = area_births.by_period(ours, years, starts, self.repairs.align)
            values = {"group": places.units["group"].to_numpy(), "births": periods}
            yield "area_births", long(values, variant=[variant], start=starts, area=areas)
            if variant == self.variants[0]:
                paper = by_paper(variant, PAPER)
                recovered = people[1:, :, :, 0].sum(2) / area_births.children_per_birth(people)
                compared = {
                    "ours": periods,
                    "paper": area_births.by_period(paper.areas, years, starts, False),
                    "recovered": recovered[current],
                }
                yield "births_compared", long(compared, start=starts, area=areas)
                ratios = {"ratio_raw": paper.ratio, "ratio": by_paper(variant, self.repairs).ratio}
                yield (
                    "area_ratios",
                    long(ratios | {"population": people[0].sum((1, 2))}, area=areas),
                )
        if "national_births" in self.tables:
            yield from area_births.national_periods(self.tables["national_births"], years, starts)

    def _bayes(self) -> Named:
        counts = self.tables["counts"]
        counts = counts if "period" in counts else counts.assign(period="")
        methods = small_areas.METHODS if "births" in counts else ("default",)
        for method in methods:
            yield "bayes", small_areas.estimate(counts, method).assign(method=method)

    def _area_table(self) -> Named:
        """Everything about each area on one row: what an analyst looks up."""
        table = self.tables["areas"][["group", "area", "name", "name_ja"]]
        if "bayes" in self.done:
            bayes = self.done["bayes"]
            latest = bayes[
                (bayes["method"] == "default") & (bayes["period"] == bayes["period"].max())
            ]
            table = table.merge(latest[["area", "period", "tfr", "low95", "high95"]], how="left")
        if "area_births" in self.done:
            births = self.done["area_births"].pivot(
                index="area", columns=["variant", "start"], values="births"
            )
            births.columns = pd.Index(
                [f"births_{variant}_{start}_{int(start) + 5}" for variant, start in births]
            )
            table = table.join(births, on="area")
        yield "area_table", table.merge(self.tables["areas"][["area", "remark", "remark_ja"]])

    def _hindcast(self) -> Named:
        yield from hindcast.compare(self._places, self.tables, self.basis.record)

    def _population(self) -> Named:
        nation = self.tables["national_population"]
        shared = [variant for variant in self.variants if variant in set(nation["variant"])]
        if len(shared) < 2:
            return
        dates = np.unique(nation["year"])
        years, rates = np.arange(dates[0], dates[-1] + 1), None
        if "area_ratios" in self.done:
            ratio = self.done["area_ratios"]["ratio"].to_numpy()[:, None]
            periods = {
                v: area_births.by_period(self._rates(v, years), years, dates[:-1], True)
                for v in shared
            }
            rates = {
                variant: ratio * values[:, 1:][:, self._places.parent]
                for variant, values in periods.items()
            }
        yield from variants.compare(self._places, self.tables, shared, rates)
