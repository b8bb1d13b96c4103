"""Everything known of a set of groups, as one schedule for each group and year.

A year with only a published TFR, or only total births, gets an estimated schedule: the base's,
times the ratio that the group has had to it at each age. `basis` keeps those years apart.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError, Problems, suggestion
from ...messages import _
from ...model import completion
from ...model.indirect import standardised_ratio
from ...model.moments import Array, divide, with_level
from ...model.panel import Panel
from ...model.stretch import regrid
from ...model.sync import GAP_YEARS
from ..arrays import (
    FERTILE_EDGES,
    Axes,
    base_rates_on,
    by_age,
    by_order,
    common_edges,
    dense,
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
        filled = np.stack([completion.bridged(own, edges) for own in rates], axis=1)
        return filled[np.clip(years - self.years[0], 0, len(self.years) - 1)]


def base_rows(table: pd.DataFrame, base: str) -> pd.DataFrame:
    if "group" not in table:
        return table
    if not (table["group"] == base).any():
        raise InputError(
            _(
                "{file}: has no rows for the base '{base}', only for {groups}. "
                "Name the base in its group column, or remove that column.",
                file=source_of(table),
                base=base,
                groups=", ".join(table["group"].unique()[:5]),
            )
        )
    return table[table["group"] == base]


@dataclass(frozen=True)
class Evidence:
    """The tables from which schedules are made."""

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

    def check(self, groups: Sequence[str], year: int | None, window: int = GAP_YEARS) -> None:
        """The base is known in the base year, and each group in the years that set its gaps."""
        problems, source, seen = Problems(), source_of(self.rates), self.years_known()
        base, rates = self.base, self.rates
        by_ages = set(rates.loc[rates["rate"].notna(), "group"])
        unknown = [group for group in groups if group not in seen]
        for group in [base] * (base not in set(rates["group"])) + unknown:
            remedy = suggestion(group, seen)
            problems.add(source, _("has no group '{group}'. {remedy}", group=group, remedy=remedy))
        for group in ({base} & set(rates["group"]) | set(self.standards.values())) - by_ages:
            message = _(
                "has no rates by age for '{group}', whose age pattern others take. "
                "Add them, or name another group. {remedy}",
                group=group,
                remedy=suggestion(group, sorted(by_ages)),
            )
            problems.add(source, message)
        if not groups:
            problems.add(source, _("has no group besides the base. Add the subgroup's rows."))
        if base not in by_ages or year is None:
            return problems.raise_any()
        own = rates[rates["group"] == base]
        if year not in seen[base] or own["year"].min() > year:
            message = _(
                "has no rates for the base '{base}' in the base year {year} (its years run from "
                "{years[0]} to {years[1]}). Set the base year to {nearest}, "
                "say, or give that year's published TFR.",
                base=base,
                year=year,
                years=(own["year"].min(), own["year"].max()),
                nearest=min(set(own["year"]), key=lambda other: abs(other - year)),
            )
            problems.add(source, message)
            return problems.raise_any()
        first = year - min(window, GAP_YEARS) + 1
        recent = seen[base] & set(range(first, year + 1))
        for group in (group for group in groups if group in seen and not seen[group] & recent):
            message = _(
                "group '{group}' shares no year from {first} to {year} with the "
                "base. Add such a year or its published TFR, leave the group out, or change the "
                "base year.",
                group=group,
                first=first,
                year=year,
            )
            problems.add(source, message)
        if (last := own.loc[own["year"] == year, "rate"]).size and not last.any():
            problems.add(
                source,
                _(
                    "the base '{base}' has no births in {year}. Correct its rates.",
                    base=base,
                    year=year,
                ),
            )
        problems.raise_any()

    def alone(self, last_year: int) -> "Evidence":
        """The base, from its longest and finest series."""
        if self.base_history is None or self.base_history["year"].min() > last_year:
            return self
        return replace(self, rates=self.base_history.assign(group=self.base), base_history=None)

    def history(self, groups: Sequence[str], last_year: int) -> History:
        return self._known(groups, last_year).completed()

    def year_by_year(self, groups: Sequence[str], last_year: int) -> Iterator[History]:
        """The history at ages 15-49, all orders together, as it stood in each of its years."""
        known = self._known(groups, last_year)
        return (known.until(year).completed(fertile_only=True) for year in known.years)

    def _known(self, groups: Sequence[str], last_year: int) -> "_Known":
        named = [self.standards[group] for group in groups if group in self.standards]
        everyone = list(dict.fromkeys([self.base, *groups, *named]))
        table = self.rates[self.rates["group"].isin(everyone) & (self.rates["year"] <= last_year)]
        edges, seen = common_edges(table, ["group", "year", "order"]), [table["year"].min()]
        if self.published is not None:
            listed = self.published.dropna(subset="tfr")
            seen += listed.loc[listed["group"].isin([self.base, *groups]), "year"].tolist()
        years = np.arange(min(seen), last_year + 1)
        axes: Axes = {"group": everyone, "year": years}
        rates, once = by_order(table, edges, **axes), table.drop_duplicates([*axes, "age"])
        once = once.reindex(columns=[*axes, "age", "width", "women", "span", "total_births"])
        women, each = by_age(once, "women", edges, **axes), once.drop_duplicates([*axes])
        span, births = (dense(each, column, **axes) for column in ("span", "total_births"))
        published, longer = span * np.nan, rates["all"][0] * np.nan
        if self.published is not None:
            published = dense(self.published, "tfr", **axes)
        if self.base_history is not None:
            longer = base_rates_on(self.base_history, edges, years)
        standard = [everyone.index(self.standards.get(group, group)) for group in everyone]
        arrays = rates, women, births, published, span, longer
        return _Known(list(groups), years, edges, standard, self.as_published, *arrays)


class _Known(NamedTuple):
    groups: list[str]
    years: Array
    edges: Array
    standard: list[int]
    as_published: bool
    rates: dict[str, Array]
    """By order. This and what follows is by (group, year), the base first, and some by age."""
    women: Array
    total_births: Array
    published: Array
    span: Array
    """The number of years that a schedule is the average of, centred on its own."""
    longer: Array
    """(year, age): the base's own series."""

    def until(self, year: int) -> "_Known":
        end = year - self.years[0] + 1
        unfinished = self.years[:end] + self.span[:, :end] // 2 > year

        def cut(values: Array) -> Array:
            return np.where(unfinished.T, np.nan, values[:, :end].T).T

        return self._replace(
            years=self.years[:end],
            rates={"all": cut(self.rates["all"])},
            women=cut(self.women),
            total_births=cut(self.total_births),
            published=self.published[:, :end],
            span=cut(self.span),
            longer=self.longer[:end],
        )

    def completed(self, fertile_only: bool = False) -> History:
        (whole, basis, stated), count = _complete(self), 1 + len(self.groups)
        kept = (self.edges >= 14.5) & (self.edges <= 50) | (not fertile_only)
        ages = kept[:-1] & kept[1:]
        women = self.women[1:count, :, ages]
        panels = {
            order: Panel(self.edges[kept], values[0][:, ages], values[1:, :, ages], women)
            for order, values in _with_orders(self.rates, whole, count).items()
        }
        return History(self.groups, self.years, panels, basis[:count], stated[:count])


def _complete(known: _Known) -> tuple[Array, Array, Array]:
    """Schedules on one definition, what each rests on, and its TFR as stated."""
    given, longer, edges = known.rates["all"], known.longer, known.edges
    rates, width = given.copy(), np.diff(edges)
    basis = np.select([known.span > 1, np.isfinite(rates @ width)], [AVERAGE, BY_AGE], "")
    basis, paired = basis.astype(object), given[0]
    single = np.where(basis[0] == BY_AGE, paired @ width, np.nan)
    prefer_longer = completion.one_series(single, longer @ width)[1]
    from_longer = np.isfinite(longer @ width) & (prefer_longer | np.isnan(single))
    rates[0, from_longer], basis[0, from_longer] = longer[from_longer], BY_AGE
    # Beyond its last year by age the base keeps that year's pattern, the best guess at the next.
    guide = completion.bridged(rates[0], edges)
    paired = np.where(np.isnan(paired), guide, paired)

    stated = rates @ width
    for at, own in enumerate(given):
        pattern = completion.following(given[known.standard[at]], paired, guide) if at else guide
        ratio = standardised_ratio(known.total_births[at], known.women[at], pattern)
        indirect = np.isfinite(ratio) & (basis[at] == "")
        stated[at, indirect] = (ratio * (pattern @ width))[indirect]
        basis[at, indirect] = TOTAL_BIRTHS
        level, published = _level(stated[at], known, at, basis[at] == AVERAGE)
        stated[at, published] = known.published[at, published]
        basis[at, published & (basis[at] == "")] = PUBLISHED
        if at:  # like with like: a group's own years are set against the base of the same source
            seen = np.isfinite(own).all(1)
            pattern[seen] = (own * divide(guide, paired, 1.0))[seen]
        unchanged = (level == rates[at] @ width) & ((at == 0) | ~from_longer)
        rates[at] = np.where(unchanged[:, None], rates[at], with_level(pattern, edges, level))
        rates[at, np.isnan(level)] = np.nan
    return rates, basis, stated


def _level(own: Array, known: _Known, at: int, average: Array) -> tuple[Array, Array]:
    """One group's TFR on one definition, and the years in which only the published one is known."""
    published, comparable = known.published[at], known.published[at].copy()
    for year in np.flatnonzero(average):
        half = int(known.span[at, year]) // 2
        comparable[year] = published[max(year - half, 0) : year + half + 1].mean()
    factor = completion.conversion(own, comparable)
    own = np.where(average & np.isfinite(published), np.nan, own)
    if known.as_published:
        level = np.where(np.isfinite(published), published, own / factor)
    else:
        level = completion.one_series(own, published * factor)[0]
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
