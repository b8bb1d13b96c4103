"""Age classes of a table: their widths, totals and unknown ages, gaps and overlaps."""

import numpy as np
import pandas as pd

from ..errors import Problems
from ..model.moments import divide
from .labels import AGE_TOTAL, AGE_UNKNOWN

COUNTED = ("births", "citizen_births", "women", "women_july", "all_women", "population")


def settle(
    table: pd.DataFrame, keys: list[str], source: str, problems: Problems, notes: list[str]
) -> pd.DataFrame:
    """Give each row an `age` and a `width`. `keys` identify one schedule."""
    if (totals := table["age"] == AGE_TOTAL.lower).any():
        notes.append(f"{source}: left out {totals.sum():,} totals over all ages.")
        table = table[~totals]
    table = spread_unknown_age(table, keys, source, notes)
    stated = table["upper"] - table["age"]
    width = table.get("width", stated)
    clash = table[((stated - width).abs() > 1e-9) | (width <= 0)]
    remedy = "the width is zero or disagrees with the age label. Correct one of them."
    problems.add_each(source, ((row, remedy) for row in clash.index))
    owner = table["group"] if "group" in table else pd.Series("", index=table.index)
    step = table["age"].groupby(owner).transform(_smallest_step)
    width = width.fillna(stated).fillna(step)
    table = table.assign(width=width, age=table["age"].fillna(table["upper"] - width))
    return table.drop(columns="upper")


def _smallest_step(ages: pd.Series) -> float:
    steps = np.diff(np.unique(ages.dropna()))
    return float(steps.min()) if len(steps) else 1.0


def spread_unknown_age(
    table: pd.DataFrame, keys: list[str], source: str, notes: list[str]
) -> pd.DataFrame:
    unknown = (table["age"] == AGE_UNKNOWN.lower).to_numpy()
    if not unknown.any():
        return table
    schedule = table.groupby(keys, sort=False).ngroup().to_numpy()
    known = table[~unknown].copy()
    for column in (column for column in COUNTED if column in table):
        counts = table[column].fillna(0).to_numpy()
        extra, total = (np.bincount(schedule, counts * part) for part in (unknown, ~unknown))
        known[column] *= 1 + divide(extra, total)[schedule[~unknown]]
        if extra.sum():
            notes.append(
                f"{source}: spread {extra.sum():,.0f} {column} of unknown age in proportion."
            )
    return known


def check(table: pd.DataFrame, keys: list[str], source: str, problems: Problems) -> None:
    """Classes must follow one another, and every schedule must span the table's ages 15-49."""
    if table.empty:
        problems.add(source, "no row has a usable age. Give the data by age.")
        return
    table = table.drop_duplicates([*keys, "age"]).sort_values([*keys, "age"]).reset_index()
    table["end"] = table["age"] + table["width"]
    schedules = table.groupby(keys, sort=False)
    first, last = schedules.cumcount() == 0, schedules.cumcount(ascending=False) == 0
    youngest, oldest = table["age"].min(), table["end"].max()
    if "sex" not in keys:
        youngest, oldest = max(youngest, 15), min(oldest, 50)
    table["reached"] = schedules["end"].shift().fillna(youngest)

    def report(rows: pd.DataFrame, start: str, stop: str, what: str) -> None:
        problems.add_each(
            source,
            (
                (
                    row["row"],
                    f"{describe(row, keys)}: ages {row[start]:g} to {row[stop] - 1:g} {what}",
                )
                for _, row in rows.iterrows()
            ),
        )

    missing = "are missing. Add them (0 if there were none), or give each class's width."
    report(table[table["age"] > table["reached"]], "reached", "age", missing)
    report(table[last & (table["end"] < oldest)].assign(top=oldest), "end", "top", missing)
    overlap = "are in two classes. Remove the subtotal, or correct the widths."
    report(table[~first & (table["age"] < table["reached"])], "age", "reached", overlap)


def describe(row: pd.Series, keys: list[str]) -> str:
    return ", ".join(
        f"{key} {row[key]:g}" if isinstance(row[key], float) else f"{key} {row[key]}"
        for key in keys
    )
