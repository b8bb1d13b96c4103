"""Foreign women: exposure, the three rate definitions, and births by the mother's nationality."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ..errors import InputError
from ..messages import _
from ..model import rates as model
from ..model.indirect import standardised_ratio
from ..model.moments import Array, divide
from ..model.stretch import regrid
from ..study.chapters import chapter
from ..study.results import Lazy, Table, check, result, step
from .arrays import (
    FERTILE_EDGES,
    by_age,
    common_edges,
    dense,
    joined,
    long,
    long_by_age,
    rates_on,
    source_of,
)
from .births.counts import GroupBirths
from .births.women import Grid
from .groups.projection import Forecast
from .groups.schedules import Evidence

SHARES = np.linspace(0, 0.2, 21)
DEFINED = ("tfr_a", "tfr_b", "tfr_c")


@step
def exposure(nationality: Table, base: str) -> Table:
    """Each group's women on 1 July. Where the base's are not given, 1 October stands in."""
    own = nationality[nationality["group"] == base].set_index(["year", "age"])
    own = own.reindex(pd.MultiIndex.from_frame(nationality[["year", "age"]]))
    july = own.get("women_july", own["women"]).fillna(own["women"]).to_numpy()
    women = model.july_women(nationality["women"].to_numpy(), july, own["women"].to_numpy())
    return nationality[["group", "year", "age", "width"]].assign(women=women)


@check
def births_by_nationality(
    nationality: Table, base: str, foreign_total: str, base_year: int
) -> None:
    rows = nationality[nationality["year"] == base_year]
    for group, columns in ((base, ["births"]), (foreign_total, ["births", "citizen_births"])):
        own = rows[rows["group"] == group].reindex(columns=columns)
        if own.empty or own.isna().any(axis=None):
            raise InputError(
                _(
                    "{file}: group '{group}' needs women and {columns} at every age in the base "
                    "year {year}. Add them, or correct foreign_total.",
                    file=source_of(nationality),
                    group=group,
                    columns=", ".join(columns),
                    year=base_year,
                )
            )


@step
def foreign_groups(
    foreign_total: str, nationality: Table | None = None, base: str = ""
) -> set[str]:
    return {foreign_total, *(() if nationality is None else nationality["group"].unique())} - {base}


@step
def foreign_rates(
    rates: Table,
    groups: Table,
    base: str,
    foreign_total: str,
    exposure: Lazy[Table],
    foreign_residents: Lazy[Table | None],
    nationality: Table | None = None,
) -> Table | None:
    """All foreign women as a group, if the study lists them and its rates do not have them."""
    total = foreign_total
    if total not in set(groups["group"]) - set(rates["group"].unique()):
        return None
    if nationality is not None and "births" in nationality:
        rows = exposure().assign(births=nationality["births"]).query("group == @total").dropna()
        return rows.assign(
            order="all", rate=divide(rows["births"].to_numpy(), rows["women"].to_numpy())
        )
    if (table := foreign_residents()) is None:
        return None
    return table[table["group"] == base].drop(columns="all_women").assign(group=total, order="all")


class Nationalities(NamedTuple):
    """By (group, year, age): the base, all foreign women, then any others."""

    groups: list[str]
    years: Array
    edges: Array
    now: int
    women: Array
    exposure: Array
    births: Array
    citizens: Array
    """(year, age): foreign mothers' children who are citizens."""

    def defined(self) -> model.Definitions:
        everyone = self.women[0] + self.women[1]
        return model.definitions(
            self.births[0], self.exposure[0], self.births[1], self.citizens, everyone
        )


@step
def nationalities(
    nationality: Table,
    exposure: Table,
    forecasts: list[Forecast],
    base: str,
    base_year: int,
    foreign_total: str,
) -> Nationalities:
    """Under the main variant. The share of citizens among foreign mothers' children stays."""
    edges, years = common_edges(nationality, ["group", "year"]), np.unique(nationality["year"])
    groups = list(dict.fromkeys([base, foreign_total, *nationality["group"]]))
    women, births, citizens, midyear = (
        by_age(table, column, edges, group=groups, year=years)
        for table, column in (
            *((nationality, c) for c in ("women", "births", "citizen_births")),
            (exposure, "women"),
        )
    )
    main = [
        one
        for one in forecasts
        if one.variant == forecasts[0].variant and {*one.groups} & {*groups}
    ]
    future = rates_on(
        pd.concat(one.rates_table().query("order == 'all'") for one in main), edges, groups, years
    )
    now, ahead = (
        int(np.searchsorted(years, base_year)),
        (years > base_year)[:, None],
    )
    births = np.where(ahead, future * midyear, births)
    citizens = np.where(ahead, divide(citizens[1, now], births[1, now]) * births[1], citizens[1])
    return Nationalities(groups, years, edges, now, women, midyear, births, citizens)


@result()
def definitions(nationalities: Nationalities) -> Table:
    years, width, defined = (
        nationalities.years,
        np.diff(nationalities.edges),
        nationalities.defined(),
    )
    values = {"foreign_share": nationalities.women[1].sum(1) / nationalities.women[:2].sum((0, 2))}
    values |= {name: rates @ width for name, rates in zip(DEFINED, defined, strict=True)}
    for name, ratio in zip(DEFINED[1:], defined.conversions(), strict=True):
        fixed = (defined.a * ratio[nationalities.now]) @ width
        values[f"{name}_fixed"] = np.where(years >= years[nationalities.now], fixed, np.nan)
    october = np.where(np.diff(years) == 1, model.october_years(values["tfr_c"]), np.nan)
    values["tfr_c_october"] = np.append(october, np.nan)
    return long(values, year=years)[np.isfinite(nationalities.births[:2]).all((0, 2))]


@result()
def conversions(nationalities: Nationalities) -> Table:
    to_b, to_c = (ratio[nationalities.now] for ratio in nationalities.defined().conversions())
    return long_by_age({"tau_ba": to_b, "tau_ca": to_c}, nationalities.edges)


@result()
def nationality_births(nationalities: Nationalities) -> Table:
    values = {"women": nationalities.women.sum(2), "births": nationalities.births.sum(2)}
    return long(values, group=nationalities.groups, year=nationalities.years)


@result()
def foreign_share(nationalities: Nationalities) -> Table:
    """Each group keeps its base-year births per woman on 1 October; only the mix changes."""
    now, share = nationalities.now, SHARES[:, None]
    weights = np.array([1 - share, share]) / nationalities.women[:2, None, now]
    births = weights * nationalities.births[:2, None, now]
    own, citizens = (
        weights[0] * nationalities.exposure[0, now],
        weights[1] * nationalities.citizens[now],
    )
    mixed = np.array(model.definitions(births[0], own, births[1], citizens, np.ones(1)))
    return long(
        dict(zip(DEFINED, mixed @ np.diff(nationalities.edges), strict=True)), foreign_share=SHARES
    )


@result()
def foreign_fertility(foreign_residents: Table, evidence: Evidence, base_year: int) -> Table:
    """Foreign births over those expected at the base's rates, where only total births are known."""
    alone = evidence.alone(base_year)
    last = max(base_year, alone.rates.loc[alone.rates["group"] == alone.base, "year"].max())
    axes = {name: np.unique(foreign_residents[name]) for name in ("group", "year")}
    standard = alone.history([], last).rates_in(axes["year"])[:, 0]
    standard[axes["year"] > last] = np.nan
    women, everyone = (
        by_age(foreign_residents, c, FERTILE_EDGES, **axes) for c in ("women", "all_women")
    )
    births = dense(foreign_residents.drop_duplicates([*axes]), "total_births", **axes)
    ratio = standardised_ratio(births, women, standard)
    values = {
        "women": women.sum(2),
        "foreign_share": divide(women.sum(2), everyone.sum(2), np.nan),
        "births": births,
        "ratio": ratio,
        "tfr": ratio * (standard @ np.diff(FERTILE_EDGES)),
    }
    return long(values, **axes).dropna(subset="women")


@result()
def foreign_births(
    foreign_residents: Table,
    group_births: Table,
    births_by_variant: dict[str, GroupBirths],
    comparisons: list[Forecast],
    grid: Grid,
    foreign_total: str,
    method: str,
) -> Table | None:
    """Their share of the base's births; under the main variant, by the other methods too."""
    if (total := foreign_total) not in grid.codes:
        return None
    at, parts = grid.codes.index(total), []
    for variant, one in births_by_variant.items():
        women, births = one.women.sum(2), one.births.sum(2)
        runs: dict[str, Array] = {method: births[:, at]}
        citizens = births[:, 0] - births[:, at]
        for other in (c for c in comparisons if c.variant == variant and total in c.groups):
            rates = one.rates[:, at].copy()
            rates[grid.ahead] = regrid(
                other.rates["all"][other.groups.index(total)], other.outlook.edges, grid.edges
            )
            if other.methods[0] in ("paper", "closing_gap"):
                runs.setdefault(
                    other.methods[0], births[:, at] * rates.sum(1) / one.rates[:, at].sum(1)
                )
        for name, foreign in runs.items():
            values = {
                "women": women[:, at],
                "foreign_share": women[:, at] / women[:, 0],
                "births": foreign,
                "citizen_births": citizens,
                "birth_share": foreign / (foreign + citizens),
            }
            parts.append(long(values, variant=[variant], method=[name], year=grid.years).dropna())
    return joined(parts)


chapter("foreign", "Foreign women", "外国人女性", definitions, foreign_fertility)
