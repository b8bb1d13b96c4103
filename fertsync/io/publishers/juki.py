"""The Basic Resident Register survey: vital events, or residents by age, for each place."""

import re

import pandas as pd

from ..cells import Sheet
from ..labels import ERAS, plain
from ..numbers import holds_number
from .tidy_up import Extract

SURVEY = "住民基本台帳"
YEAR = rf"((?:{'|'.join(ERAS)})(?:\d+|元)年度?)"


def read(sheets: list[Sheet]) -> Extract | None:
    sheet = next((s for s in sheets if s.title(SURVEY) and s.title("団体コード")), None)
    if sheet is None:
        return None
    title, opening = sheet.title(SURVEY), [list(map(plain, row)) for row in sheet.rows[:40]]
    # The header takes from one to five rows, depending on the year.
    keyed = next(i for i, row in enumerate(opening) if "団体コード" in "".join(row))
    top = next((i for i, row in enumerate(opening) if i > keyed and any(map(holds_number, row))), 0)
    headed = {word: i for row in opening[:top] for i, word in reversed(list(enumerate(row)))}
    ages = {word: i for word, i in headed.items() if re.match(r"\d+歳?(-|以上)|総数$", word)}
    figures = {"": headed["出生者数"]} if "出生者数" in headed else ages
    named = {
        w: headed[w] for w in ("団体コード", "都道府県名", "市区町村名", "性別") if w in headed
    }
    if not figures or not {"団体コード", "都道府県名"} <= set(named):
        raise ValueError("it lacks the column 団体コード or 都道府県名, or both 出生者数 and ages")
    at, header = named["都道府県名"], sheet.rows[keyed]
    rows = [
        i for i, row in enumerate(sheet.rows) if i >= top and any(row[at + 1 :]) and row != header
    ]
    sheet.take(range(top))
    body = sheet.take(rows, [*named.values(), *figures.values()])
    names = body[at]
    if "市区町村名" in named:
        names = body[named["市区町村名"]].mask(lambda town: town.isin(["", "-"]), names)
    digits = body[named["団体コード"]].str.replace(r"\.0+$|[,' ]", "", regex=True)
    keys = pd.DataFrame(
        {"area": digits.map(lambda c: c.zfill(6)[:5] * c.isdecimal()), "name": names}
    )
    # Some column headers name the wrong year; the title is right. Events are of its last year.
    years = re.findall(YEAR, plain(title).split(":")[0])
    if "" in figures:
        cells = keys.assign(year=years[-1], measure="births", value=body[figures[""]])
    else:
        keys = keys.assign(year=years[0], sex=body[named["性別"]], measure="population").astype(
            "category"
        )
        cells = pd.concat(keys.assign(age=age, value=body[i]) for age, i in ages.items())
    if years[-1].endswith("度"):
        sheet.reading.note("the year is a fiscal year, April to March.")
    return Extract(f"the resident register '{title}'", cells, sheet.reading)
