"""The IPSS's national projection workbooks: tables n-9A by five-year age, and the pyramid data."""

import re

import pandas as pd

from ..cells import Sheet
from ..labels import plain
from ..numbers import number
from .tidy_up import Extract

VARIANTS = {"出生中位": "medium", "出生高位": "high", "出生低位": "low"}
YEAR = re.compile(r"\((\d{4})\)年$")


def read(sheets: list[Sheet]) -> Extract | None:
    layouts = {"人口ピラミッドデータ": _pyramid, "男女年齢5歳階級別人口": _blocks}
    titled = [
        (at, words) for words in layouts for at, s in enumerate(sheets) if s.opens_with(words)
    ]
    if not titled:
        return None
    first, title = titled[0]
    sheets = [sheet.trimmed() for sheet in sheets[first:]]
    records = [record for sheet in sheets for record in layouts[title](sheet)]
    whole = plain(" ".join(row[0] for row in sheets[0].rows))
    variant = next((name for word, name in VARIANTS.items() if word in whole), "medium")
    cells = pd.DataFrame(records, columns=["year", "sex", "age", "value"])
    cells = cells.assign(
        variant=variant, measure="population", value=(cells["value"] * 1000).round()
    )
    notes = ["Converted thousands to persons."]
    return Extract(f"an IPSS national projection ({variant} variant)", cells, notes=notes)


def _blocks(sheet: Sheet) -> list[tuple[str, str, str, float]]:
    """A block for each year, headed like (1)平成27(2015)年, with total, men and women."""
    if not any(YEAR.search(plain(row[0])) for row in sheet.rows):
        return []
    records, year = [], ""
    for label, *values in sheet.rows:
        if found := YEAR.search(plain(label)):
            year = found[1]
        elif year and values[1]:
            records += [
                (year, "male", label, number(values[1])),
                (year, "female", label, number(values[2])),
            ]
        elif values[1][:1].isdecimal():
            raise ValueError(f"no year heads the figures for '{label}'")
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
