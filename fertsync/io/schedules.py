"""What a table of fertility rates must satisfy, whether it gives rates or counts."""

import numpy as np
import pandas as pd

from ..errors import Problems
from .ages import describe

HIGHEST_TFR = 15.0


def settle(
    table: pd.DataFrame, keys: list[str], source: str, problems: Problems, notes: list[str]
) -> pd.DataFrame:
    """Fill in `rate`, `births` and `women` from one another, and report what cannot be right."""

    def report(wrong: pd.Series, message: str) -> None:
        # A cell that could not be read has had its own message.
        rows = table.index[wrong.to_numpy()]
        told = "\n".join(problems.found)
        problems.add_each(source, ((r, message) for r in rows if f"{source}, row {r}:" not in told))

    if "age" not in table:
        if "tfr" not in table:
            problems.add(source, "has neither ages with rates nor a column tfr. Add one of them.")
            return table.assign(tfr=np.nan)
        report(table["tfr"].isna(), "tfr has no value. Write the number, or remove the year.")
        report(
            (table["tfr"] <= 0) | (table["tfr"] > HIGHEST_TFR),
            "tfr is not in births per woman. Correct it.",
        )
        return table

    births, women, rate = (table.get(c, table["age"] * np.nan) for c in ("births", "women", "rate"))
    counted = births / women.where(women > 0)
    report(
        (births > 0) & ~(women > 0) & (rate.isna() | (women == 0)),
        "births without women. Give the number of women of that age, or a rate.",
    )
    report(
        rate.isna() & (births.isna() | women.isna()),
        "no value for the rate, nor for both births and women; a missing value is not read as "
        "zero. Write the numbers, with 0 for none.",
    )
    per_thousand = rate > 1
    report(
        per_thousand,
        "the rate is above 1 birth per woman, so it looks like a rate per thousand, or a count. "
        "Divide rates by 1,000, or name the measure.",
    )
    report(
        counted > 1,
        "more births than women. Check the columns, and that women are not in thousands.",
    )
    report(
        ~per_thousand & ((counted - rate).abs() > 0.001 + 0.05 * rate),
        "the rate is not births / women. Correct it, or remove the rate column.",
    )
    if (nobody := (women == 0) & rate.isna()).any():
        notes.append(f"{source}: {nobody.sum():,} rows have no women; their rate is 0.")
    rate = counted.fillna(rate).mask(nobody, 0.0)
    women = women.fillna(births / rate.where(rate > 0))
    table = table.assign(births=births, women=women, rate=rate)
    _check_ages(table, source, problems)
    _check_orders(table, keys, source, problems)
    return table.drop(columns="tfr", errors="ignore")


def _check_ages(table: pd.DataFrame, source: str, problems: Problems) -> None:
    youngest, oldest = table["age"].min(), (table["age"] + table["width"]).max()
    if youngest > 20 or oldest < 40 or table["age"].nunique() < 3 or youngest < 5 or oldest > 65:
        problems.add(
            source,
            f"the ages run from {youngest:g} to {oldest - 1:g}. Give the childbearing ages "
            "(15-49; at most 5-64) in three classes or more.",
        )


def _check_orders(table: pd.DataFrame, keys: list[str], source: str, problems: Problems) -> None:
    owners = [key for key in keys if key != "order"]
    levels = table.assign(level=table["rate"] * table["width"]).reset_index()
    rows = levels.groupby(owners)["row"].min()
    tfr = levels.groupby(keys)["level"].sum().unstack("order")
    parts = tfr.drop(columns="all", errors="ignore")
    orders = list(parts.columns)
    if (
        orders
        and [o.rstrip("+") for o in orders[:-1]] + [orders[-1].rstrip("+")]
        != [str(n + 1) for n in range(len(orders))]
        or any(order.endswith("+") for order in orders[:-1])
    ):
        problems.add(source, f"the orders {', '.join(orders)} skip or overlap. Use 1, 2, 3 and 4+.")
        return
    present = parts.notna().sum(axis=1)
    faults = {
        "some birth orders are missing. Give every order, or 'all' alone.": present.between(
            1, len(orders) - 1
        )
    }
    if orders and "all" in tfr:
        apart = (parts.sum(axis=1) - tfr["all"]).abs() > 0.02 + 0.1 * tfr["all"]
        faults["the orders do not add up to 'all'. Correct them, or keep one of the two."] = (
            apart & (present == len(orders))
        )
    for message, wrong in faults.items():
        found = rows[wrong].reset_index().astype(object)
        problems.add_each(
            source,
            ((row["row"], f"{describe(row, owners)}: {message}") for _, row in found.iterrows()),
        )
