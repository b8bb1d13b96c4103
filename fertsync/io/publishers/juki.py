"""The Basic Resident Register survey: vital events, or residents by age, for each place."""

import re

import pandas as pd

from ..cells import Sheet
from ..labels import ERAS, plain
from .tidy_up import Extract

SURVEY = "住民基本台帳"
YEAR = rf"((?:{'|'.join(ERAS)})(?:\d+|元)年度?)"


def read(sheets: list[Sheet]) -> Extract | None:
    rows = next((s.trimmed().rows for s in sheets if s.opens_with(SURVEY)), [[""]])
    title = plain(rows[0][0])
    if SURVEY not in title:
        return None
    top = next((i for i, row in enumerate(rows) if "合計" in row[:2]), 0)
    # The header takes from one to five rows, depending on the year.
    headers = [{plain(row[i]) for row in rows[1:top]} for i in range(len(rows[top]))]

    headed = set().union(*headers)

    def column(name: str) -> int:
        if name not in headed:
            raise ValueError(f"no column is headed {name} above the row 合計")
        return next(i for i, words in enumerate(headers) if name in words)

    body = pd.DataFrame([row for row in rows[top:] if row[1]], dtype=object)
    names = body[column("都道府県名")]
    if "市区町村名" in headed:
        names = body[column("市区町村名")].mask(lambda town: town.isin(["", "-"]), names)
    codes = body[column("団体コード")].map(
        lambda code: code.zfill(6)[:5] if code.isdecimal() else ""
    )
    keys = pd.DataFrame({"area": codes, "name": names})
    # Some column headers name the wrong year; the title is right. Events are of its last year.
    years = re.findall(YEAR, title.split(":")[0])
    if "出生者数" in headed:
        cells = keys.assign(year=years[-1], measure="births", value=body[column("出生者数")])
    else:
        keys = keys.assign(year=years[0], sex=body[column("性別")], measure="population")
        ages = {
            i: word
            for i, words in enumerate(headers)
            for word in words
            if re.match(r"\d+歳?(-|以上)", word)
        }
        cells = pd.concat(
            [keys.assign(age=age, value=body[i]) for i, age in ages.items()], ignore_index=True
        )
    notes = ["The year is a fiscal year, April to March."] if years[-1].endswith("度") else []
    return Extract(f"the resident register '{rows[0][0]}'", cells, notes=notes)
