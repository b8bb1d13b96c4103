"""Foreign women: exposure, the three rate definitions, and births by the mother's nationality."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..errors import InputError
from ..model import rates as conversions
from ..model.indirect import standardised_ratio
from ..model.moments import divide
from .frames import (
    FERTILE_EDGES,
    Named,
    by_age,
    common_edges,
    dense,
    long,
    long_by_age,
    rates_on,
    source_of,
)
from .record import History

SHARES = np.linspace(0, 0.2, 21)


def july_exposure(nationality: pd.DataFrame, base: str) -> pd.DataFrame:
    """Each group's women on 1 July. Where the base's are not given, 1 October stands in."""
    own = nationality[nationality["group"] == base].set_index(["year", "age"])
    own = own.reindex(pd.MultiIndex.from_frame(nationality[["year", "age"]]))
    july = own.get("women_july", own["women"]).fillna(own["women"])
    women = conversions.july_women(
        nationality["women"].to_numpy(), july.to_numpy(), own["women"].to_numpy()
    )
    return nationality[["group", "year", "age", "width"]].assign(women=women)


def check(nationality: pd.DataFrame, base: str, total: str, base_year: int) -> None:
    rows = nationality[nationality["year"] == base_year].reindex(
        columns=["group", "births", "citizen_births"]
    )
    for group, columns in ((base, ["births"]), (total, ["births", "citizen_births"])):
        own = rows.loc[rows["group"] == group, columns]
        if own.empty or own.isna().any(axis=None):
            raise InputError(
                f"{source_of(nationality)}: group '{group}' needs women and "
                f"{' and '.join(columns)} "
                f"at every age in the base year {base_year}. Add them, or correct foreign_total."
            )


def describe(
    nationality: pd.DataFrame, projected: pd.DataFrame, base: str, total: str, base_year: int
) -> Named:
    """`projected` holds one variant's rates; `total` is the group of all foreign women."""
    edges, years = common_edges(nationality, ["group", "year"]), np.unique(nationality["year"])
    groups = list(dict.fromkeys([base, total, *nationality["group"]]))
    women, births, citizen = (
        by_age(nationality, column, edges, group=groups, year=years)
        for column in ("women", "births", "citizen_births")
    )
    exposure = by_age(july_exposure(nationality, base), "women", edges, group=groups, year=years)
    now, ahead, width = int(np.searchsorted(years, base_year)), years > base_year, np.diff(edges)

    future = rates_on(projected, edges, groups, years)
    births = np.where(ahead[:, None], future * exposure, births)
    citizen_share = divide(citizen[1, now], births[1, now])
    citizen = np.where(ahead[:, None], citizen_share * births[1], citizen[1])
    everyone = women[0] + women[1]
    defined = conversions.definitions(births[0], exposure[0], births[1], citizen, everyone)
    to_b, to_c = (ratio[now] for ratio in defined.conversions())
    tfr = {
        name: rates @ width
        for name, rates in zip(("tfr_a", "tfr_b", "tfr_c"), defined, strict=True)
    }
    fixed = {"tfr_b_fixed": (defined.a * to_b) @ width, "tfr_c_fixed": (defined.a * to_c) @ width}
    october = np.append(
        np.where(np.diff(years) == 1, conversions.october_years(tfr["tfr_c"]), np.nan), np.nan
    )
    table = long({"foreign_share": women[1].sum(1) / everyone.sum(1), **tfr, **fixed}, year=years)
    table.loc[years < base_year, list(fixed)] = np.nan
    yield "definitions", table.assign(tfr_c_october=october)[np.isfinite(births[:2]).all((0, 2))]
    yield "conversions", long_by_age({"tau_ba": to_b, "tau_ca": to_c}, edges)
    yield (
        "nationality_births",
        long({"women": women.sum(2), "births": births.sum(2)}, group=groups, year=years),
    )

    # Each group keeps its base-year births per woman on 1 October; only the mix changes.
    own, foreign = (divide(births[i, now], women[i, now]) for i in (0, 1))
    share = SHARES[:, None]
    mixed = conversions.definitions(
        (1 - share) * own,
        (1 - share) * divide(exposure[0, now], women[0, now]),
        share * foreign,
        share * foreign * citizen_share,
        np.ones(1),
    )
    yield (
        "foreign_share",
        long({n: rates @ width for n, rates in zip(tfr, mixed, strict=True)}, foreign_share=SHARES),
    )


def as_group(tables: Mapping[str, pd.DataFrame], base: str, total: str) -> pd.DataFrame | None:
    """Rows of rates for all foreign women: by age where that is known, else from total births."""
    if "nationality" in tables and "births" in tables["nationality"]:
        rows = july_exposure(tables["nationality"], base).assign(
            births=tables["nationality"]["births"]
        )
        rows = rows[rows["group"] == total].dropna()
        return rows.assign(
            order="all", rate=divide(rows["births"].to_numpy(), rows["women"].to_numpy())
        )
    if "foreign_residents" in tables:
        rows = tables["foreign_residents"].drop(columns="all_women")
        return rows[rows["group"] == base].assign(group=total, order="all")
    return None


def standardise(residents: pd.DataFrame, nation: History) -> pd.DataFrame:
    """Foreign births over those expected at the base's rates, where only total births are known."""
    groups, years = np.unique(residents["group"]), np.unique(residents["year"])
    standard = np.where((years <= nation.years[-1])[:, None], nation.rates_in(years)[:, 0], np.nan)
    women, everyone = (
        by_age(residents, c, FERTILE_EDGES, group=groups, year=years)
        for c in ("women", "all_women")
    )
    births = dense(
        residents.drop_duplicates(["group", "year"]), "total_births", group=groups, year=years
    )
    ratio = standardised_ratio(births, women, standard)
    values = {
        "women": women.sum(2),
        "foreign_share": divide(women.sum(2), everyone.sum(2), np.nan),
        "births": births,
        "ratio": ratio,
        "tfr": ratio * (standard @ np.diff(FERTILE_EDGES)),
    }
    return long(values, group=groups, year=years).dropna(subset="women")
