"""The groups' births: projected rates times projected women, joined to the births observed."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..analysis import area_births, outlooks
from ..analysis.area_births import TOP_AGE, Geography
from ..analysis.frames import (
    FERTILE_EDGES,
    Axes,
    Named,
    by_age,
    common_edges,
    dense,
    interpolate,
    long,
    long_by_age,
    rates_on,
)
from ..model.indirect import control_to
from ..model.moments import Array, divide
from ..model.population import FEMALE, MOTHERS
from .area_checks import not_made_up
from .basis import Basis

BANDS = ("low80", "high80", "low95", "high95")
YEARS_SHOWN = 30


class Cast(NamedTuple):
    """One set under one variant. Arrays are (year, group, age) with the base first."""

    rates: Array
    women: Array
    births: Array
    controlled: Array
    """By year."""


class Births:
    def __init__(self, basis: Basis, done: dict[str, pd.DataFrame]) -> None:
        self.basis, self.done = basis, done
        self.settings, self.tables = basis.settings, basis.tables
        self.years = np.arange(self.settings.base_year - YEARS_SHOWN, self.settings.horizon) + 1
        self.past = self.years <= self.settings.base_year
        self.edges = FERTILE_EDGES
        if "women" in self.tables and "areas" not in self.tables:
            self.edges = common_edges(self.tables["women"], ["group", "year"])

    @cached_property
    def _projected(self) -> dict[str, dict[str, Array]]:
        """For each variant, each group's rates by (year, age) after the base year."""
        rates, codes, ahead = self.done["rates"], list(self._past), self.years[~self.past]
        return {
            str(variant): dict(zip(codes, rates_on(rows, self.edges, codes, ahead), strict=True))
            for variant, rows in rates[rates["order"] == "all"].groupby("variant")
        }

    @cached_property
    def _past(self) -> dict[str, Array]:
        """Each group's rates by (year, age), with the base year's standing in after it."""
        found = {self.settings.base: self.basis.base.rates_in(self.years, self.edges)[:, 0]}
        for past in self.basis.histories:
            rates = past.rates_in(self.years, self.edges)[:, 1:].swapaxes(0, 1)
            found |= dict(zip(past.groups, rates, strict=True))
        return found

    def rates(self, variant: str, everyone: list[str]) -> Array:
        """(year, group, age)"""
        rates = np.stack([self._past[group] for group in everyone], axis=1)
        rates[~self.past] = np.stack([self._projected[variant][g] for g in everyone], axis=1)
        return rates

    @cached_property
    def _women(self) -> dict[str, Array]:
        """Each group's women by (year, age); NaN outside the years given."""
        found = {}
        if "women" in self.tables:
            for group, rows in self.tables["women"].groupby("group"):
                dates = np.unique(rows["year"])
                women = interpolate(
                    by_age(rows, "women", self.edges, year=dates), dates, self.years
                )
                women[(self.years < dates[0]) | (self.years > dates[-1])] = np.nan
                found[str(group)] = women
        if "area_projection" in self.tables:
            places = Geography(self.tables["areas"])
            dates, people = places.population(self.tables["area_projection"], TOP_AGE)
            women = area_births.women_in(self.years, dates, people, self.settings.repairs.align)
            women[(self.years < dates[0] - 4) | (self.years > dates[-1])] = np.nan
            totals = area_births.with_total(women, places.parent).swapaxes(0, 1)
            for group, summed in zip([self.settings.base, *places.groups], totals, strict=True):
                # Areas that are only part of their group stand for it, so as to add up to it.
                if group not in found or group in self._partial - {self.settings.base}:
                    found[group] = summed
        return found

    @cached_property
    def _partial(self) -> set[str]:
        return not_made_up(self.settings, self.tables)

    def women_factor(self, variant: str) -> Array:
        """(year, age): fewer births now mean fewer women later, in every place alike."""
        settings, nation = self.settings, self.tables.get("national_population")
        if settings.women_variant:
            future = outlooks.base_rows(self.tables["future"], settings.base)
            future = future[future["variant"] == settings.women_variant]
            assumed = (
                outlooks.yearly_tfr(future).reindex(self.years).interpolate(limit_area="inside")
            )
            own = self.rates(variant, [settings.base])[:, 0] @ np.diff(self.edges)
            ratio = np.nan_to_num(own / assumed.to_numpy(), nan=1.0)
            born = self.years[:, None] - np.arange(self.edges[0], self.edges[-1])
            single = np.interp(born, self.years, ratio, left=1.0)
            starts = (self.edges[:-1] - self.edges[0]).astype(int)
            factor = np.add.reduceat(single, starts, axis=1) / np.diff(self.edges)
            return np.where(self.past[:, None], 1.0, factor)
        pair = (variant, self.basis.inputs.variants[0])
        if "women" in self.tables or nation is None or not set(pair) <= set(nation["variant"]):
            return np.ones((1, 1))
        dates = np.unique(nation["year"])  # Koike's shortcut
        own, main = (
            area_births.people(nation[nation["variant"] == v], TOP_AGE, year=dates) for v in pair
        )
        return interpolate((own / main)[:, FEMALE, MOTHERS], dates, self.years)

    @cached_property
    def _registered(self) -> pd.DataFrame:
        """The count of births that the projection continues: group, year, births."""
        if "group_births" in self.tables:
            return self.tables["group_births"]
        if "area_births" not in self.tables:
            return pd.DataFrame(columns=["group", "year", "births"])
        births = self.tables["area_births"].merge(self.tables["areas"][["area", "group"]])
        if self.settings.base in self._partial:
            return births
        return pd.concat([births, births.assign(group=self.settings.base)])

    def registered(self, everyone: list[str]) -> Array:
        """(year, group), to the base year."""
        births = dense(self._registered, "births", year=self.years, group=everyone)
        return np.where(self.past[:, None], births, np.nan)

    def _nationalities(
        self, variant: str, rates: Array, women: Array
    ) -> tuple[Array, Array] | None:
        """The base's births a year to citizens and to foreign women, who are among its women.

        One τ would miss that foreign women, with their lower rates, become a larger share.
        """
        base, total = self.settings.base, self.settings.foreign_total
        if not {"foreign_residents", "group_births"} <= set(self.tables) or total not in set(
            self._women
        ) & set(self._past):
            return None
        foreign = (self.rates(variant, [total])[:, 0] * self._women[total]).sum(1)
        citizens = (rates * (women - self._women[total])).sum(1)
        conversion = (self.registered([base])[:, 0] - foreign) / citizens
        return citizens * pd.Series(conversion).ffill().to_numpy(), foreign

    def by_nationality(self) -> Named:
        total, main = self.settings.foreign_total, self.basis.inputs.variants[0]
        if "foreign_residents" not in self.tables or total not in self._past:
            return
        by_paper = self.done["by_method"].query(
            "group == @total and method == 'paper' and order == 'all'"
        )
        for variant in self.basis.inputs.variants:
            cast = self.cast(variant, [total])
            if (parts := self._nationalities(variant, cast.rates[:, 0], cast.women[:, 0])) is None:
                return
            (citizens, own), women = parts, cast.women.sum(2)
            runs = {self.settings.method: own}
            if variant == main:
                tfr = by_paper.set_index("year")["tfr"].reindex(self.years).to_numpy()
                runs["paper"] = own * np.nan_to_num(
                    tfr / (cast.rates[:, 1] @ np.diff(self.edges)), nan=1.0
                )
            for method, foreign in runs.items():
                values = {
                    "women": women[:, 1],
                    "foreign_share": women[:, 1] / women[:, 0],
                    "births": foreign,
                    "citizen_births": citizens,
                    "birth_share": foreign / (foreign + citizens),
                }
                yield (
                    "foreign_births",
                    long(values, variant=[variant], method=[method], year=self.years).dropna(),
                )

    def cast(self, variant: str, codes: list[str]) -> Cast:
        everyone = [self.settings.base, *codes]
        nothing = np.full((len(self.years), len(self.edges) - 1), np.nan)
        women = np.stack([self._women.get(group, nothing) for group in everyone], axis=1)
        # The groups make up the base if their women do; groups' women alone cannot show it.
        parts, total = women[:, 1:].sum((1, 2)), women[:, 0].sum(1)
        compared = np.isfinite(parts + total) & ~self.past
        whole = compared.any() and np.allclose(parts[compared], total[compared], rtol=0.01)
        women[:, : len(everyone) if whole else 1] *= self.women_factor(variant)[:, None]
        rates = self.rates(variant, everyone)
        # The papers' τ: from the rates' definition to that of the births, in their last year.
        observed = divide(self.registered(everyone), (rates * women).sum(2), np.nan)
        conversion = pd.DataFrame(observed).ffill().fillna(1.0).to_numpy()
        births = rates * women * conversion[..., None]
        if (split := self._nationalities(variant, rates[:, 0], women[:, 0])) is not None:
            factor = np.nan_to_num(np.sum(split, axis=0) / births[:, 0].sum(1), nan=1.0)
            births[:, 0] *= factor[:, None]
        # A past year whose count has yet to come is an estimate, and adds up like a projected one.
        counted = np.isfinite(observed).all(1)
        awaited = counted.any() & (counted.cumsum() == counted.sum()) & ~counted
        controlled = (compared | awaited & np.isfinite(parts + total)) & whole
        controlled &= self.settings.repairs.control
        scaled = control_to(births[:, 1:].swapaxes(0, 1), births[:, 0]).swapaxes(0, 1)
        births[controlled, 1:] = scaled[controlled]
        return Cast(rates, women, births, controlled)

    def results(self) -> Named:
        base, listed = self.settings.base, set(self._women)
        sets = [[code for code in codes if code in listed] for codes in self.basis.sets]
        totals = []
        for variant in self.basis.inputs.variants:
            shown = base not in listed
            for codes in filter(None, sets):
                cast, first = self.cast(variant, codes), int(shown)
                everyone, shown = [base, *codes][first:], True
                axes: Axes = {"variant": [variant], "year": self.years, "group": everyone}
                births, women = cast.births[:, first:], cast.women[:, first:].sum(2)
                table = long_by_age({"births": births}, self.edges, **axes).dropna()
                yield "births_by_age", table[table["year"] > self.settings.base_year]
                values = {"births": births.sum(2), "controlled": cast.controlled[:, None]}
                totals.append(long(values | {"women": women}, **axes).dropna())
        if not totals:
            return
        table, projected = pd.concat(totals), self.done["projected"]
        ahead = table.merge(projected[projected["order"] == "all"], on=["variant", "group", "year"])
        bands = {band: ahead["births"] * ahead[band] / ahead["tfr"] for band in BANDS}
        ahead = ahead[["variant", "group", "year", "births"]].assign(
            **bands, controlled=ahead["controlled"], women=ahead["women"]
        )
        yield "births", ahead
        past = self._observed(table[table["variant"] == self.basis.inputs.variants[0]])
        yield (
            "birth_years",
            pd.concat([past, ahead.drop(columns="controlled").assign(basis="projected")]),
        )

    def _observed(self, estimated: pd.DataFrame) -> pd.DataFrame:
        """The count that is continued, else the rates' own; estimated where it has yet to come."""
        rates, keys = self.tables["rates"], ["group", "year"]
        whole = rates["order"].eq("all").groupby([rates[key] for key in keys]).transform("any")
        own = rates[(rates["order"] == "all") == whole].groupby(keys, observed=True)
        counted = own["births"].sum(skipna=False)
        if "total_births" in rates:
            counted = counted.fillna(own["total_births"].first())
        counted = counted.dropna().reset_index().astype({"group": str})
        counts = list(self._registered.columns.intersection(["births", "citizen_births"]))
        given = self._registered.groupby(keys, as_index=False)[counts].sum(min_count=1)
        seen = pd.concat([counted[~counted["group"].isin(given["group"])], given])
        seen = seen[seen["group"].isin(estimated["group"])].assign(basis="observed")
        later = estimated[
            estimated["year"] > estimated["group"].map(seen.groupby("group")["year"].max())
        ]
        table = pd.concat([seen, later[[*keys, "births"]].assign(basis="estimated")])
        table = table.astype({"year": int, "births": float}).merge(
            estimated[[*keys, "women"]], "left"
        )
        table = table[table["year"] <= self.settings.base_year].sort_values(keys)
        return table.assign(variant="observed")
