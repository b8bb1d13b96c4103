"""Everything known of a set of groups, as one schedule for each group and year.

A year with only a published TFR, or only total births, gets an estimated schedule: the base's,
times the ratio that the group has had to it at each age. `basis` keeps those years apart.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import Problems, suggestion
from ..model import completion
from ..model.indirect import standardised_ratio
from ..model.moments import Array, divide, with_level
from ..model.panel import Panel
from ..model.stretch import regrid
from ..model.sync import GAP_YEARS
from .frames import (
    FERTILE_EDGES,
    Axes,
    base_rates_on,
    by_age,
    by_order,
    common_edges,
    dense,
    interpolate,
    source_of,
)

BY_AGE, AVERAGE, PUBLISHED, TOTAL_BIRTHS = "by_age", "average", "published_tfr", "total_births"


class History(NamedTuple):
    """A panel for `all`, and one for each birth order if every group has them."""

    groups: list[str]
    years: Array
    panels: dict[str, Panel]
    basis: Array
    """(group, year), the base first: what each schedule rests on; empty where there is none."""
    stated: Array
    """(group, year), the base first: the TFR as its source gives it, before any conversion."""
    orders_estimated: Array | None = None
    """(group, year), the base first; None where no order is estimated from totals."""

    @property
    def orders(self) -> list[str]:
        return [order for order in self.panels if order != "all"]

    def rates_in(self, years: Array, edges: Array = FERTILE_EDGES) -> Array:
        """(year, group, age), the base first; the nearest years' where the record has none."""
        panel = self.panels["all"]
        rates = regrid(np.concatenate([panel.base[None], panel.rates]), panel.edges, edges)
        filled = np.stack([_bridged(own) for own in rates], axis=1)
        return filled[np.clip(years - self.years[0], 0, len(self.years) - 1)]


def _bridged(rates: Array) -> Array:
    seen = np.isfinite(rates).all(1)
    return interpolate(rates[seen], np.flatnonzero(seen), np.arange(len(rates)))


@dataclass(frozen=True)
class Record:
    rates: pd.DataFrame
    base: str
    published: pd.DataFrame | None = None
    """group, year, tfr"""
    base_history: pd.DataFrame | None = None
    standards: Mapping[str, str] = field(default_factory=dict)
    """For a group known by total births: the group whose age pattern it takes."""
    as_published: bool = False
    """Whether levels are on the published TFR's definition, rather than on that of the rates."""

    def years_known(self) -> dict[str, set[int]]:
        tables = [self.rates]
        if self.published is not None:
            tables.append(self.published.dropna(subset="tfr"))
        if self.base_history is not None:
            tables.append(self.base_history.assign(group=self.base))
        seen = pd.concat(table[["group", "year"]].drop_duplicates() for table in tables)
        return {str(group): set(years) for group, years in seen.groupby("group")["year"]}

    def check(self, groups: Sequence[str], year: int | None) -> None:
        """The base is known in the base year, and each group in the years that set its gaps."""
        problems, source, seen = Problems(), source_of(self.rates), self.years_known()
        base, rates = self.base, self.rates
        by_ages = set(rates.loc[rates["rate"].notna(), "group"])
        unknown = [group for group in groups if group not in seen]
        for group in [base] * (base not in set(rates["group"])) + unknown:
            problems.add(source, f"has no group '{group}'. {suggestion(group, seen)}")
        for group in ({base} & set(rates["group"]) | set(self.standards.values())) - by_ages:
            problems.add(
                source,
                f"has no rates by age for '{group}', whose age pattern others take. "
                f"Add them, or name another group. {suggestion(group, sorted(by_ages))}",
            )
        if not groups:
            problems.add(source, "has no group besides the base. Add the subgroup's rows.")
        if base not in by_ages or year is None:
            return problems.raise_any()
        own = rates[rates["group"] == base]
        if year not in seen[base] or own["year"].min() > year:
            nearest = min(set(own["year"]), key=lambda other: abs(other - year))
            problems.add(
                source,
                f"has no rates for the base '{base}' in the base year {year} (its years run from "
                f"{own['year'].min()} to {own['year'].max()}). Set the base year to {nearest}, "
                "say, or give that year's published TFR.",
            )
            return problems.raise_any()
        recent = seen[base] & set(range(year - GAP_YEARS + 1, year + 1))
        for group in (group for group in groups if group in seen and not seen[group] & recent):
            problems.add(
                source,
                f"group '{group}' shares no year from {year - GAP_YEARS + 1} to {year} with the "
                "base. Add such a year or its published TFR, leave the group out, or change the "
                "base year.",
            )
        if (last := own.loc[own["year"] == year, "rate"]).size and not last.any():
            problems.add(source, f"the base '{base}' has no births in {year}. Correct its rates.")
        problems.raise_any()

    def nation(self, last_year: int) -> History:
        """The base alone, from its longest and finest series."""
        if self.base_history is None or self.base_history["year"].min() > last_year:
            return self.history([], last_year)
        rates = self.base_history.assign(group=self.base)
        alone = Record(rates, self.base, self.published, as_published=self.as_published)
        return alone.history([], last_year)

    def history(self, groups: Sequence[str], last_year: int, fertile_only: bool = False) -> History:
        named = [self.standards[group] for group in groups if group in self.standards]
        everyone = list(dict.fromkeys([self.base, *groups, *named]))
        table = self.rates[self.rates["group"].isin(everyone) & (self.rates["year"] <= last_year)]
        edges = common_edges(table, ["group", "year", "order"])
        years = np.arange(self._first_year(table, groups), last_year + 1)
        axes: Axes = {"group": everyone, "year": years}
        rates, once = by_order(table, edges, **axes), table.drop_duplicates([*axes, "age"])
        once = once.reindex(columns=[*axes, "age", "width", "women", "span", "total_births"])
        women, each = by_age(once, "women", edges, **axes), once.drop_duplicates([*axes])
        span, births = (dense(each, column, **axes) for column in ("span", "total_births"))
        published = (
            span * np.nan if self.published is None else dense(self.published, "tfr", **axes)
        )
        longer = np.full_like(rates["all"][0], np.nan)
        if self.base_history is not None:
            longer = base_rates_on(self.base_history, edges, years)
        standard = [everyone.index(self.standards.get(group, group)) for group in everyone]
        known = _Known(rates["all"], women, births, published, span)
        whole, basis, stated = _complete(known, longer, standard, edges, self.as_published)

        count, kept = 1 + len(groups), np.ones(len(edges), bool)
        if fertile_only:
            kept = (edges >= 14.5) & (edges <= 50)
        ages = kept[:-1] & kept[1:]
        panels = {
            order: Panel(
                edges[kept], values[0][:, ages], values[1:count, :, ages], women[1:count, :, ages]
            )
            for order, values in _with_orders(rates, whole, count).items()
        }
        return History(list(groups), years, panels, basis[:count], stated[:count])

    def _first_year(self, table: pd.DataFrame, groups: Sequence[str]) -> int:
        first = int(table["year"].min())
        if self.published is None:
            return first
        listed = self.published.dropna(subset="tfr")
        return int(min([first, *listed.loc[listed["group"].isin([self.base, *groups]), "year"]]))


class _Known(NamedTuple):
    """By (group, year) and for the first two age, with the base first."""

    rates: Array
    women: Array
    total_births: Array
    published: Array
    span: Array
    """The number of years that a schedule is the average of, centred on its own."""


def _complete(
    known: _Known, longer: Array, standard: list[int], edges: Array, as_published: bool
) -> tuple[Array, Array, Array]:
    """Schedules on one definition, what each rests on, and its TFR as stated."""
    rates, width = known.rates.copy(), np.diff(edges)
    basis = np.select([known.span > 1, np.isfinite(rates @ width)], [AVERAGE, BY_AGE], "")
    basis, paired = basis.astype(object), known.rates[0]
    single = np.where(basis[0] == BY_AGE, paired @ width, np.nan)
    _, prefer_longer = completion.one_series(single, longer @ width)
    from_longer = np.isfinite(longer @ width) & (prefer_longer | np.isnan(single))
    rates[0, from_longer], basis[0, from_longer] = longer[from_longer], BY_AGE
    # Beyond its last year by age the base keeps that year's pattern, the best guess at the next.
    guide = _bridged(rates[0])
    paired = np.where(np.isnan(paired), guide, paired)

    stated = rates @ width
    for at, own in enumerate(known.rates):
        pattern = completion.following(known.rates[standard[at]], paired, guide) if at else guide
        ratio = standardised_ratio(known.total_births[at], known.women[at], pattern)
        indirect = np.isfinite(ratio) & (basis[at] == "")
        stated[at, indirect], basis[at, indirect] = (
            (ratio * (pattern @ width))[indirect],
            TOTAL_BIRTHS,
        )
        level, published = _level(stated[at], known, at, basis[at] == AVERAGE, as_published)
        stated[at, published] = known.published[at, published]
        basis[at, published & (basis[at] == "")] = PUBLISHED
        if at:  # like with like: a group's own years are set against the base of the same source
            seen = np.isfinite(own).all(1)
            pattern[seen] = (own * divide(guide, paired, 1.0))[seen]
        unchanged = (level == rates[at] @ width) & ((at == 0) | ~from_longer)
        rates[at] = np.where(unchanged[:, None], rates[at], with_level(pattern, edges, level))
        rates[at, np.isnan(level)] = np.nan
    return rates, basis, stated


def _level(
    own: Array, known: _Known, at: int, average: Array, as_published: bool
) -> tuple[Array, Array]:
    """One group's TFR on one definition, and the years in which only the published one is known."""
    published, comparable = known.published[at], known.published[at].copy()
    for year in np.flatnonzero(average):
        half = int(known.span[at, year]) // 2
        comparable[year] = published[max(year - half, 0) : year + half + 1].mean()
    factor = completion.conversion(own, comparable)
    own = np.where(average & np.isfinite(published), np.nan, own)
    if as_published:
        level = np.where(np.isfinite(published), published, own / factor)
    else:
        level, _ = completion.one_series(own, published * factor)
    return level, np.isnan(own) & np.isfinite(published)


def _with_orders(given: dict[str, Array], whole: Array, count: int) -> dict[str, Array]:
    """Each order keeps its share at each age, if everyone has orders in their last years by age."""
    whole, total = whole[:count], given["all"][:count]
    parts = np.array([rates[:count] for order, rates in given.items() if order != "all"])
    counted, years = np.isfinite(total.sum(2)), np.arange(total.shape[1])
    years_back = (counted * years).max(1, keepdims=True) - years
    recent = years_back < np.append(1, np.full(count - 1, GAP_YEARS))[:, None]
    if not len(parts) or not (np.isfinite(parts).all((0, 3)) & recent).any(1).all():
        return {"all": whole}
    estimated = np.array([list(map(completion.following, part, total, whole)) for part in parts])
    estimated *= divide(whole, estimated.sum(0), whole)
    parts = np.where(counted[..., None], parts * divide(whole, total, 1.0), estimated)
    return dict(zip(given, [*parts, whole], strict=True))
