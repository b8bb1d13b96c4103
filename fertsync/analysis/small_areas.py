"""Empirical-Bayes TFR from a table of counts."""

import numpy as np
import pandas as pd
import scipy

from ..errors import InputError, Problems
from ..model import bayes
from ..model.indirect import sum_by
from ..model.moments import Array, divide
from .frames import by_age, common_edges, source_of

METHODS = ("default", "paper")


def check(counts: pd.DataFrame, method: str = "default") -> None:
    problems, source = Problems(), source_of(counts)
    needed = ["births"] if "births" in counts else ["total_births", "standard_rate"]
    if not set(needed) <= set(counts):
        raise InputError(
            f"{source}: add a column births, or the columns total_births and standard_rate."
        )
    if method == "paper" and "births" not in counts:
        problems.add(
            source, "the paper's method needs births by age. Add them, or use the default."
        )
    for column in needed:
        remedy = f"{column} has no value, and is not read as zero. Write the number, or 0 for none."
        problems.add_each(source, ((row, remedy) for row in counts.index[counts[column].isna()]))
    areas = counts.groupby([key for key in ("period", "area") if key in counts])
    for column in ("prior_area", *set(needed) & {"total_births"}):
        differs = counts[column].notna() & (counts[column] != areas[column].transform("first"))
        remedy = f"{column} differs between one area's rows. Give the same on each."
        problems.add_each(source, ((row, remedy) for row in counts.index[differs]))
    if "standard_rate" in needed:
        remedy = "standard_rate is above 1 birth per woman. Divide rates per thousand by 1,000."
        problems.add_each(
            source, ((row, remedy) for row in counts.index[counts["standard_rate"] > 1])
        )
    problems.raise_any()


def estimate(counts: pd.DataFrame, method: str) -> pd.DataFrame:
    """A row for each area, and for each period where the table has several."""
    check(counts, method)
    if "period" not in counts:
        return _one_period(counts, method)
    parts = [
        _one_period(rows, method).assign(period=period) for period, rows in counts.groupby("period")
    ]
    return pd.concat(parts, ignore_index=True)


def _one_period(counts: pd.DataFrame, method: str) -> pd.DataFrame:
    areas = counts.drop_duplicates("area")
    edges, parent = common_edges(counts, ["area"]), pd.factorize(areas["prior_area"])[0]

    def column(name: str) -> Array:
        return by_age(counts, name, edges, area=areas["area"])

    women = column("women")
    if "births" in counts:
        births = column("births")
        total, direct = births.sum(1), bayes.raw(births, women, edges)
        found = (bayes.paper if method == "paper" else bayes.by_age)(births, women, edges, parent)
        excess = (births > women).any(1)
    else:
        total = areas["total_births"].to_numpy()
        standard = by_age(
            counts.assign(rate=counts["standard_rate"]), "rate", edges, area=areas["area"]
        )
        per_birth = divide(standard @ np.diff(edges), (women * standard).sum(1))
        direct = bayes.Estimate(total * per_birth, np.sqrt(total) * per_birth)
        found = bayes.from_totals(total, women, standard, edges, parent)
        excess = total > women.sum(1)
    cases = {
        "no_women": women.sum(1) == 0,
        "births_exceed_women": excess,
        "no_births": total == 0,
        "alone_in_prior_area": sum_by(np.ones(len(areas)), parent) == 1,
    }
    factor = np.exp(scipy.special.ndtri(0.975) * np.minimum(divide(found.se, found.tfr), 3))
    return pd.DataFrame(
        {
            "area": areas["area"].to_numpy(),
            "tfr_raw": direct.tfr,
            "tfr": found.tfr,
            "se": found.se,
            "low95": found.tfr / factor,
            "high95": found.tfr * factor,
            "se_raw": direct.se,
            "births": total,
            "women": women.sum(1),
            "case": np.select(list(cases.values()), list(cases), "ordinary"),
        }
    )
