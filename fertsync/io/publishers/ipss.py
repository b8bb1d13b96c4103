"""The IPSS's national projection workbooks: tables n-9A by five-year age, and the pyramid data."""

import re

import pandas as pd

from ..cells import Sheet
from ..labels import plain
from ..numbers import number
from .tidy_up import Extract

VARIANTS = {"出生中位": "medium", "出生高位": "high", "出生低位": "low"}


def read(sheets: list[Sheet]) -> Extract | None:
    opening = plain(" ".join(cell for row in sheets[0].rows[:5] for cell in row))
    if "人口ピラミッドデータ" in opening:
        records = [record for sheet in sheets for record in _pyramid(sheet)]
    elif "男女年齢5歳階級別人口" in opening:
        records = [record for sheet in sheets for record in _blocks(sheet)]
    else:
        return None
    whole = plain(" ".join(row[0] for row in sheets[0].rows if row))
    variant = next((name for word, name in VARIANTS.items() if word in whole), "medium")
    cells = pd.DataFrame(records, columns=["year", "sex", "age", "value"])
    cells = cells.assign(
        variant=variant, measure="population", value=(cells["value"] * 1000).round()
    )
    notes = ["Converted thousands to persons."]
    return Extract(f"an IPSS national projection ({variant} variant)", cells, notes=notes)


def _blocks(sheet: Sheet) -> list[tuple[str, str, str, float]]:
    """A block for each year, headed like (1)平成27(2015)年, with total, men and women."""
    records, year = [], ""
    for label, *values in sheet.rows:
        if found := re.search(r"\((\d{4})\)年$", plain(label)):
            year = found[1]
        elif year and values[1]:
            records += [
                (year, "male", label, number(values[1])),
                (year, "female", label, number(values[2])),
            ]
    return records


def _pyramid(sheet: Sheet) -> list[tuple[str, str, str, float]]:
    top = next((i for i, row in enumerate(sheet.rows) if row and row[0] in ("男性", "女性")), None)
    if top is None:
        return []
    sex, *years = sheet.rows[top]
    return [
        (year, sex, label, number(value))
        for label, *values in sheet.rows[top + 1 :]
        for year, value in zip(years, values, strict=True)
        if value
    ]
