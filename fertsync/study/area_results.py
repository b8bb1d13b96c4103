"""A study's results that need women or areas: births, Bayes TFR and population variants."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from ..analysis import area_births, hindcast, small_areas, variants
from ..analysis.area_births import BASE_PERIOD, PAPER, TOP_AGE, Geography, Repairs
from ..analysis.frames import (
    FERTILE_EDGES,
    Named,
    by_age,
    common_edges,
    interpolate,
    long,
    long_by_age,
)
from ..analysis.schedules import rates_on
from ..model.moments import Array
from ..model.population import FEMALE, MOTHERS
from .inputs import Inputs, base_series


class AreaResults:
    def __init__(self, inputs: Inputs, done: dict[str, pd.DataFrame]) -> None:
        self.settings, self.tables, self.variants = inputs.settings, inputs.tables, inputs.variants
        self.done = done

    def stages(self) -> list[Callable[[], Named]]:
        """Those that the study's tables allow."""
        needs = {
            self._births_from_women: {"women"},
            self._births: {"area_projection", "area_births"},
            self._bayes: {"counts"},
            self._area_table: {"areas"},
            self._hindcast: {"area_projection", "area_births", "area_census"},
            self._population: {"national_population", "area_census"},
        }
        return [stage for stage, tables in needs.items() if tables <= set(self.tables)]

    @cached_property
    def _places(self) -> Geography:
        return Geography(self.tables["areas"])

    @cached_property
    def _projected(self) -> dict[str, pd.DataFrame]:
        rates = self.done["rates"]
        return {
            str(variant): rows
            for variant, rows in rates[rates["order"] == "all"].groupby("variant")
        }

    @cached_property
    def _surfaces(self) -> tuple[Array, dict[str, Array]]:
        """The years, and each variant's rates by (year, group, age)."""
        settings, rates = self.settings, self.tables["rates"]
        everyone = [settings.base, *self._places.groups]
        observed = rates[(rates["year"] <= settings.base_year) & rates["group"].isin(everyone)]
        years = np.arange(
            min(observed["year"].min(), settings.base_year - 30), settings.horizon + 1
        )
        known = area_births.known_rates(
            observed, base_series(settings, self.tables), everyone, years
        )
        ahead = {
            v: rates_on(rows, FERTILE_EDGES, everyone, years) for v, rows in self._projected.items()
        }
        return years, {v: area_births.rate_surface(known, values) for v, values in ahead.items()}

    def _surface(self, variant: str, years: Array) -> Array:
        span, surfaces = self._surfaces
        return surfaces[variant][np.clip(years, span[0], span[-1]) - span[0]]

    def _births_from_women(self) -> Named:
        settings, table = self.settings, self.tables["women"]
        edges, dates = common_edges(table, ["group", "year"]), np.unique(table["year"])
        years = np.arange(
            max(settings.base_year + 1, dates[0]), min(settings.horizon, dates[-1]) + 1
        )
        listed = self.tables["groups"]
        listed = listed[listed["group"].isin(table["group"])]
        for _, codes in listed.groupby("set", sort=False)["group"]:
            everyone = [settings.base, *codes]
            women = interpolate(
                by_age(table, "women", edges, year=dates, group=everyone), dates, years
            )
            # The groups make up the base if their women do; groups' women alone cannot show it.
            whole = bool(np.allclose(women[:, 1:].sum((1, 2)), women[:, 0].sum(1), rtol=0.01))
            for variant in self.variants:
                rates = rates_on(self._projected[variant], edges, everyone, years).swapaxes(0, 1)
                births = area_births.group_births(rates, women, np.ones(len(everyone)), whole)
                first = 0 if whole else 1
                yield from self._group_births(
                    variant, births[:, first:], edges, years, everyone[first:], whole
                )

    def _group_births(
        self,
        variant: str,
        births: Array,
        edges: Array,
        years: Array,
        groups: list[str],
        controlled: bool,
    ) -> Named:
        table = long_by_age({"births": births}, edges, variant=[variant], year=years, group=groups)
        table = table[table["year"] > self.settings.base_year]
        yield "births_by_age", table
        keys = ["variant", "group", "year"]
        projected = self.done["projected"]
        totals = table.groupby(keys, as_index=False)[["births"]].sum()
        totals = totals.merge(projected[projected["order"] == "all"], on=keys)
        bands = {
            b: totals["births"] * totals[b] / totals["tfr"]
            for b in ("low80", "high80", "low95", "high95")
        }
        yield "births", totals[[*keys, "births"]].assign(**bands, controlled=controlled)

    def _women_factor(self, variant: str, years: Array) -> Array:
        """Koike's shortcut: more births now mean more women later, in every area alike."""
        nation = self.tables.get("national_population")
        if nation is None or not {variant, self.variants[0]} <= set(nation["variant"]):
            return np.ones(1)
        dates, pair = np.unique(nation["year"]), (variant, self.variants[0])
        own, main = (
            area_births.people(nation[nation["variant"] == v], TOP_AGE, year=dates) for v in pair
        )
        return interpolate((own / main)[:, None, FEMALE, MOTHERS], dates, years)

    def _births(self) -> Named:
        places, settings = self._places, self.settings
        dates, people = places.population(self.tables["area_projection"], TOP_AGE)
        current = (dates[:-1] >= settings.base_year - 4) & (dates[1:] <= settings.horizon)
        starts, areas = dates[:-1][current], places.units["area"].to_numpy()
        years = np.arange(settings.base_year - BASE_PERIOD + 1, starts[-1] + 6)
        observed = places.births(self.tables["area_births"], years)
        observed[years > settings.base_year] = np.nan
        repairs = Repairs(**settings.repairs.model_dump())

        def run(variant: str, rates: Array, chosen: Repairs) -> tuple[area_births.Births, Array]:
            women = area_births.women_in(years, dates, people, chosen.align) * self._women_factor(
                variant, years
            )
            found = area_births.project(places, rates, women, observed, chosen)
            return found, area_births.by_period(found.areas, years, starts, chosen.align)

        for variant in self.variants:
            rates = self._surface(variant, years)
            found, periods = run(variant, rates, repairs)
            everyone = [settings.base, *places.groups]
            yield from self._group_births(
                variant, found.groups, FERTILE_EDGES, years, everyone, repairs.control
            )
            values = {"group": places.units["group"].to_numpy(), "births": periods}
            yield "area_births", long(values, variant=[variant], start=starts, area=areas)
            if variant == self.variants[0]:
                unrepaired, by_paper = run(variant, rates, PAPER)
                recovered = people[1:, :, :, 0].sum(2) / area_births.children_per_birth(people)
                compared = {"ours": periods, "paper": by_paper, "recovered": recovered[current]}
                yield "births_compared", long(compared, start=starts, area=areas)
                ratios = {
                    "ratio_raw": unrepaired.ratio,
                    "ratio": found.ratio,
                    "population": people[0].sum((1, 2)),
                }
                yield "area_ratios", long(ratios, area=areas)
        if "national_births" in self.tables:
            for projection, rows in self.tables["national_births"].groupby("projection"):
                yearly = rows.set_index("year")["births"].reindex(years).to_numpy()
                # A projection's first year is often the one after its launch.
                yearly = np.where(
                    np.isnan(yearly) & (years == rows["year"].min() - 1),
                    np.roll(yearly, -1),
                    yearly,
                )
                totals = area_births.by_period(yearly, years, starts, align=True)
                yield (
                    "national_periods",
                    long({"births": totals}, projection=[projection], start=starts).dropna(),
                )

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
        base_past = base_series(self.settings, self.tables)
        yield from hindcast.compare(self._places, self.tables, base_past, self.settings.base)

    def _population(self) -> Named:
        nation = self.tables["national_population"]
        shared = [variant for variant in self.variants if variant in set(nation["variant"])]
        if len(shared) < 2 or shared[0] != self.variants[0]:
            return
        dates = np.unique(nation["year"])
        years, rates = np.arange(dates[0], dates[-1] + 1), None
        if "area_ratios" in self.done:
            ratio = self.done["area_ratios"]["ratio"].to_numpy()[:, None]
            periods = {
                v: area_births.by_period(self._surface(v, years), years, dates[:-1], True)
                for v in shared
            }
            rates = {
                variant: ratio * values[:, 1:][:, self._places.parent]
                for variant, values in periods.items()
            }
        yield from variants.compare(self._places, self.tables, shared, rates)
