"""Age classes of a table: their widths, totals and unknown ages, gaps and overlaps."""

import numpy as np
import pandas as pd

from ..model.moments import divide
from .labels import AGE_TFR, AGE_TOTAL, AGE_UNKNOWN
from .reading import Reading, describe, some

COUNTED = ("births", "citizen_births", "women", "women_july", "all_women", "population")


def settle(table: pd.DataFrame, keys: list[str], reading: Reading) -> pd.DataFrame:
    """Give each row an `age` and a `width`, and its schedule's figures for all ages together."""
    table = spread_unknown_age(without_repeats(table, keys, reading, True), keys, reading)
    if (totals := table["age"].isin([AGE_TOTAL.lower, AGE_TFR.lower])).any():
        schedule = table.groupby(keys).ngroup().to_numpy()
        for value, of, name in (
            ("births", AGE_TOTAL, "total_births"),
            ("total_births", AGE_TOTAL, "total_births"),
            ("rate", AGE_TOTAL, "total_rate"),
            ("rate", AGE_TFR, "tfr"),
            ("tfr", AGE_TOTAL, "tfr"),
            ("tfr", AGE_TFR, "tfr"),
        ):
            if (
                value in table
                and (given := table[value].where(table["age"] == of.lower)).notna().any()
            ):
                table[name] = (
                    given.groupby(schedule).transform("first").fillna(table.get(name, given))
                )
        table = table[table["age"] != AGE_TFR.lower]  # the check of levels reports on these
        totals = table["age"] == AGE_TOTAL.lower
        table = reading.without(table, totals, f"{totals.sum():,} totals over all ages")
    stated = (table["upper"] - table["age"]).replace(np.inf, np.nan)
    width = table.get("width", stated)
    reading.report(
        table[((stated - width).abs() > 1e-9) | (width <= 0)],
        "the width is zero or disagrees with the age label. Correct one of them.",
    )
    return with_widths(table, width.fillna(stated), table.get("group", np.zeros(len(table))))


def without_repeats(
    table: pd.DataFrame, keys: list[str], reading: Reading, from_its_start: bool
) -> pd.DataFrame:
    """A wide class, such as 15-49 or 85 and over, stays only where no narrower one has a figure.

    If `from_its_start`, the narrower ones must begin where it does; otherwise it may be mistyped.
    """
    classes = table.loc[~table["age"].between(AGE_TFR.lower, AGE_UNKNOWN.lower), ["age", "upper"]]
    classes, repeats, names = classes.drop_duplicates(), np.zeros(len(table), bool), []
    for lower, upper in classes.dropna().to_numpy():
        start, starts = max(lower, 0), classes["age"].clip(0)
        if not starts.between(start, upper, "neither").any() or (
            from_its_start and (starts == start).sum() < 2
        ):
            continue
        schedule = table.groupby(keys).ngroup().to_numpy()
        filled = table.drop(columns=[*keys, "age", "upper"]).notna().any(axis=1).to_numpy()
        own = ((table["age"] == lower) & (table["upper"] == upper)).to_numpy()
        inside = table["age"].between(start, upper, "left") & ~(table["upper"] > upper) & ~own
        has_own, has_finer = (np.bincount(schedule, part & filled) > 0 for part in (own, inside))
        repeats |= np.where((has_own & ~has_finer)[schedule], inside, own)
        names.append(f"{start:g}-{upper - 1:g}".replace("-inf", "+"))
    return reading.without(table, repeats, f"ages that repeat others: {some(names)} or their parts")


def with_widths(
    table: pd.DataFrame, width: pd.Series, owner: object, lone: float = 1
) -> pd.DataFrame:
    """An open class is as wide as its neighbour, and a bare age as the smallest step."""
    age, upper, width = (
        table["age"].to_numpy(),
        table["upper"].to_numpy(),
        width.to_numpy(float, copy=True),
    )
    for rows in (
        table.groupby(owner, observed=True).indices.values() if np.isnan(width).any() else []
    ):
        steps = np.diff(np.unique(age[rows][age[rows] >= 0]))
        first, least, last = (steps[0], steps.min(), steps[-1]) if len(steps) else (lone,) * 3
        implied = np.select([np.isinf(age[rows]), np.isinf(upper[rows])], [first, last], least)
        width[rows] = np.where(np.isnan(width[rows]), implied, width[rows])
    return table.assign(age=np.where(np.isinf(age), upper - width, age), width=width).drop(
        columns="upper"
    )


def spread_unknown_age(table: pd.DataFrame, keys: list[str], reading: Reading) -> pd.DataFrame:
    unknown = (table["age"] == AGE_UNKNOWN.lower).to_numpy()
    if not unknown.any():
        return table
    aged = ~table["age"].between(AGE_TFR.lower, AGE_UNKNOWN.lower).to_numpy()
    schedule, table = table.groupby(keys, sort=False).ngroup().to_numpy(), table.copy()
    for column in (column for column in COUNTED if column in table):
        counts = table[column].fillna(0).to_numpy()
        extra, total = (np.bincount(schedule, counts * part) for part in (unknown, aged))
        table[column] *= 1 + divide(extra, total)[schedule] * aged
        if spread := extra[total > 0].sum():
            reading.note(f"spread {spread:,.0f} {column} of unknown age in proportion.")
        if lost := extra[total == 0].sum():
            reading.note(
                f"left out {lost:,.0f} {column} of unknown age, where none has a known age."
            )
    if "rate" in table and table.loc[unknown, "rate"].any():
        reading.note("left out the rates of unknown age.")
    return table[~unknown]


def check(table: pd.DataFrame, keys: list[str], reading: Reading) -> None:
    """Classes must follow one another, and every schedule must span the table's ages 15-49."""
    table = table.drop_duplicates([*keys, "age"]).sort_values([*keys, "age"])
    table = table.assign(end=table["age"] + table["width"])
    schedules = table.groupby(keys, sort=False)
    first, last = schedules.cumcount() == 0, schedules.cumcount(ascending=False) == 0
    youngest, oldest = table["age"].min(), table["end"].max()
    if "sex" not in keys:
        youngest, oldest = max(youngest, 15), min(oldest, 50)
    table = table.assign(reached=schedules["end"].shift().fillna(youngest).to_numpy(), top=oldest)

    def report(wrong: pd.Series, start: str, stop: str, what: str) -> None:
        reading.report(
            table[wrong.to_numpy()],
            lambda row: f"{describe(row, keys)}: ages {row[start]:g} to {row[stop] - 1:g} {what}",
        )

    missing = (
        "are missing. Look for a mistyped label; otherwise add them (0 if there were none), or "
        "give each class's width."
    )
    report(table["age"] > table["reached"], "reached", "age", missing)
    report(last & (table["end"] < oldest), "end", "top", missing)
    overlap = "are in two classes. Remove the subtotal, or correct the widths."
    report(~first & (table["age"] < table["reached"]), "age", "reached", overlap)
