"""The groups' births: projected rates times projected women, joined to the births observed."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from ...model import intervals
from ...model.indirect import control_to
from ...model.moments import Array, divide
from ...model.stretch import regrid
from ...study.results import Lazy, Table, result, step
from ...study.settings import Repairs
from ..arrays import dense, long, long_by_age
from ..groups.projection import Forecast
from ..groups.schedules import Evidence
from ..groups.tables import BANDS
from .women import Grid, Women, make_up_the_base


class GroupBirths(NamedTuple):
    """Under one variant. The first three are by (year, group, age), on the `Grid`."""

    rates: Array
    women: Array
    births: Array
    controlled: Array
    """(year, group): whether they were scaled to add up to the base's."""
    error: Array
    """(year, group): the SD of their log, where they have a band."""
    factor: Array
    """(year, age): on the women, for this variant."""


@step
def counted_births(
    base_year: int, summed_area_births: Lazy[Table | None], group_births: Table | None = None
) -> Table:
    """The count that the projection continues: group, year, births, and any citizen_births."""
    counts = summed_area_births() if group_births is None else group_births
    if counts is None:
        return pd.DataFrame({"group": [], "year": [], "births": []}).astype(
            {"group": str, "year": int}
        )
    return counts[counts["year"] <= base_year]


@step
def births_so_far(counted_births: Table, grid: Grid) -> Array:
    """(year, group). Where only citizens' births are out yet, they keep their last share."""
    table = counted_births.reindex(columns=["group", "year", "births", "citizen_births"])
    axes = {"year": grid.years, "group": grid.codes}
    everyone, citizens = (dense(table, column, **axes) for column in ("births", "citizen_births"))
    scale = pd.DataFrame(divide(everyone, citizens, np.nan)).ffill().to_numpy()
    return np.where(np.isnan(everyone), citizens * scale, everyone)


def _carried_on(ratio: Array) -> Array:
    """The papers' τ: from the rates' definition to that of the births, in their last year."""
    return pd.DataFrame(ratio).ffill().to_numpy().reshape(ratio.shape)


@step
def group_rates(grid: Grid, past_rates: Array, forecasts: list[Forecast]) -> dict[str, Array]:
    """By variant, each (year, group, age): the past rates, and then those projected."""
    by_variant: dict[str, Array] = {}
    for forecast in forecasts:
        rates = by_variant.setdefault(forecast.variant, past_rates.copy())
        projected = regrid(forecast.rates["all"], forecast.outlook.edges, grid.edges)
        rates[np.ix_(grid.ahead, grid.at(forecast.groups))] = projected.swapaxes(0, 1)
    return by_variant


@step
def foreign_apart(
    grid: Grid, foreign_total: str, foreign_residents: Table, group_births: Table
) -> int | None:
    """Where foreign women stand on the grid, if their births are projected apart."""
    return grid.codes.index(foreign_total) or None if foreign_total in grid.codes else None


@step
def births_by_variant(
    grid: Grid,
    sets: dict[str, list[str]],
    group_women: Women,
    group_rates: dict[str, Array],
    variant_factors: dict[str, Array],
    births_so_far: Array,
    counted_births: Table,
    forecasts: list[Forecast],
    foreign_groups: set[str],
    repairs: Repairs,
    foreign_apart: int | None = None,
) -> dict[str, GroupBirths]:
    counted, foreign = births_so_far, foreign_apart
    table = counted_births.dropna(subset="births")
    wholes = [
        at
        for at in map(grid.at, sets.values())
        if repairs.control and make_up_the_base(group_women.counts[grid.ahead], at).any()
    ]
    found = {}
    for variant, rates in group_rates.items():
        error = np.zeros(counted.shape)
        for one in (one for one in forecasts if one.variant == variant):
            cells = np.ix_(grid.ahead, grid.at(one.groups))
            error[cells] = intervals.half_width(one.expected_error.T, 80) / scipy.special.ndtri(0.9)

        women, factor = group_women.counts.copy(), variant_factors[variant]
        # Foreign women come by migration, whatever the births here; the others are the base's own.
        if foreign:
            factor = 1 + (factor - 1) * (1 - np.nan_to_num(women[:, foreign] / women[:, 0]))
        women[:, ~np.isin(grid.codes, list(foreign_groups))] *= factor[:, None]

        births = rates * women
        ratio = divide(counted, births.sum(2), np.nan)
        births *= np.nan_to_num(_carried_on(ratio), nan=1.0)[..., None]
        if foreign:  # one τ would miss that women with lower rates become a larger share
            theirs = births[:, foreign].sum(1)
            citizens = (rates[:, 0] * (women[:, 0] - women[:, foreign])).sum(1)
            total = theirs + citizens * _carried_on((counted[:, 0] - theirs) / citizens)
            births[:, 0] *= np.nan_to_num(total / births[:, 0].sum(1), nan=1.0)[:, None]

        controlled = np.zeros(error.shape, bool)
        for at in wholes:
            # A past year whose count has yet to come is an estimate, and adds up like a later one.
            last = table.loc[table["group"].isin(np.take(grid.codes, at)), "year"].max()
            years = grid.ahead | (grid.years > last)
            years &= np.isfinite(births[:, [0, *at]]).all((1, 2))
            parts = control_to(births[years][:, at].swapaxes(0, 1), births[years, 0])
            births[np.ix_(years, at)] = parts.swapaxes(0, 1)
            controlled[np.ix_(years, [0, *at])] = True
        found[variant] = GroupBirths(rates, women, births, controlled, np.nan_to_num(error), factor)
    return found


@result()
def births_by_age(births_by_variant: dict[str, GroupBirths], grid: Grid) -> Table:
    values = {"births": np.array([one.births[grid.ahead] for one in births_by_variant.values()])}
    axes = {"variant": births_by_variant, "year": grid.years[grid.ahead], "group": grid.codes}
    return long_by_age(values, grid.edges, **axes).dropna()


@step
def births_in_all(births_by_variant: dict[str, GroupBirths], grid: Grid) -> Table:
    each = births_by_variant.values()
    values = {
        "births": np.array([one.births.sum(2) for one in each]),
        "controlled": np.array([one.controlled for one in each]),
        "women": np.array([one.women.sum(2) for one in each]),
    }
    return long(values, variant=births_by_variant, year=grid.years, group=grid.codes).dropna()


@result()
def births(births_in_all: Table, projected: Table) -> Table:
    """Their bands are the TFR's: the women are taken as given."""
    keys = ["variant", "group", "year"]
    table = births_in_all.merge(projected[projected["order"] == "all"], on=keys)
    bands = {band: table["births"] * table[band] / table["tfr"] for band in BANDS}
    return table.assign(**bands)[[*keys, "births", *BANDS, "controlled", "women"]]


@result()
def birth_years(
    births: Table, births_in_all: Table, counted_births: Table, evidence: Evidence, base_year: int
) -> Table:
    """The count that is continued, else the rates' own; estimated where it has yet to come."""
    rates, keys = evidence.rates, ["group", "year"]
    whole = rates["order"].eq("all").groupby([rates[key] for key in keys]).transform("any")
    own = (
        rates[(rates["order"] == "all") == whole]
        .reindex(columns=[*keys, "births", "total_births"])
        .groupby(keys)
    )
    behind = own["births"].sum(skipna=False).fillna(own["total_births"].first()).dropna()
    behind = behind.reset_index().astype({"group": str})
    seen = pd.concat([behind[~behind["group"].isin(counted_births["group"])], counted_births])
    ours = births_in_all[births_in_all["variant"] == births_in_all["variant"].iloc[0]]
    table = seen[seen["group"].isin(ours["group"])].merge(
        ours[[*keys, "births", "women"]], "outer", keys, suffixes=("", "_ours")
    )
    counted = table["births"].notna()
    awaited = table["year"] > table["year"].where(counted).groupby(table["group"]).transform("max")
    table = table.assign(
        births=table["births"].fillna(table["births_ours"]),
        basis=np.where(counted, "observed", "estimated"),
    )
    table = table[(counted | awaited) & (table["year"] <= base_year)].assign(variant="observed")
    past = table.filter([*keys, "births", "citizen_births", "basis", "women", "variant"]).dropna(
        subset="births"
    )
    return pd.concat([past, births.drop(columns="controlled").assign(basis="projected")])


@result()
def latest_months(monthly_births: Table) -> Table | None:
    """Each year's births in the months that the last year has so far, and their change."""
    months = monthly_births.query("year == year.max()")["month"]
    same = monthly_births[monthly_births["month"].isin(months)].groupby("year")["births"]
    table = same.sum()[same.size() == len(months)].to_frame()
    table = table.assign(months=len(months), change=table["births"].pct_change())
    return table.reset_index() if len(table) > 1 else None
