"""e-Stat: database downloads (Japanese or English), API replies as JSON or CSV, and API records."""

import re
from typing import Any

import pandas as pd

from ..cells import Sheet
from ..labels import plain
from .tidy_up import Extract

# The first role whose pattern is in a dimension's title; "男女別" can be part of any title.
ROLES = {
    "measure": r"表章|^tab$|tabulated|人口・世帯$|population and households",
    "year": r"時間軸|調査年|年次|^time|year$",
    "name": r"地域|都道府県|市区町村|全国|^area|prefecture",
    "age": r"年齢|\bage\b",
    "order": r"出生順位|birth order",
    "sex": r"^性別?$|男女|^sex",
}
MEASURES = {
    "tfr": "合計特殊出生率|total fertility",
    "rate": "出生率|birth rate|fertility rate",
    "births": "出生数|births",
    "population": "^人口|^総人口|^population",
}
CODE_SUFFIX = re.compile(r"\s*(コード|code)$", re.IGNORECASE)


def _role(title: str) -> str:
    found = (role for role, pattern in ROLES.items() if re.search(pattern, plain(title)))
    return next(found, title.strip())


def _social_item(code: str) -> tuple[str, str, str] | None:
    """Measure, sex and age of an item in the System of Social and Demographic Statistics."""
    if code in ("A4101", "A4103"):
        return ("births" if code == "A4101" else "tfr"), "all", "all"
    if found := re.fullmatch(r"A41020([1-9])", code):
        return "births", "all", f"{5 + 5 * int(found[1])}-{9 + 5 * int(found[1])}"
    if found := re.fullmatch(r"A12(0[1-9]|1\d|2[01])0([12])", code):
        lower = 5 * int(found[1]) - 5
        return "population", ("male", "female")[int(found[2]) - 1], f"{lower}-{lower + 4}"
    return None


def _extract(title: str, cells: pd.DataFrame, about: str, place_title: str = "") -> Extract:
    """`about` is whatever the file says of itself: its statistic's name and its legend."""
    notes: list[str] = []
    measure = cells["measure"].astype(str) if "measure" in cells else pd.Series(about, cells.index)
    if measure.str.match(r"[A-M]\d{4}").all():
        items = measure.map({name: _social_item(name.split("_")[0]) for name in measure.unique()})
        if others := measure[items.isna()].nunique():
            notes.append(f"Left out {others} items other than births, TFR and population by age.")
        cells, known = cells[items.notna()].copy(), items.dropna().tolist()
        if known:
            cells[["measure", "sex", "age"]] = known
    else:
        cells = cells.assign(
            measure=measure.map({name: _measure(name) for name in measure.unique()})
        )
        unit = cells.get("unit", "")
        per_thousand = (measure + unit).str.contains("千対|per 1,?000")
        thousands = (measure + unit).str.contains("千人|thousand") & ~per_thousand
        for rows, exponent, what in (
            (per_thousand, "e-3", "rates per 1,000"),
            (thousands, "e3", "thousands"),
        ):
            if (rows := rows & cells["value"].str.contains(r"\d")).any():
                cells.loc[rows, "value"] = cells.loc[rows, "value"].str.replace(",", "") + exponent
                notes.append(f"Converted {what} to units.")
    cells = cells.drop(columns=["unit", "annotation"], errors="ignore")
    for column in [c for c in cells if c not in (*ROLES, "area", "value")]:
        if cells[column].nunique() == 1:
            notes.append(f"All rows have {column}: {cells[column].iloc[0]}.")
            cells = cells.drop(columns=column)
    vital = bool(re.search("人口動態|vital stat|計数のない", plain(about)))
    # Saved without its title block, a table of births by mother's age is still vital statistics.
    vital = vital or (not about.strip() and set(cells["measure"]) == {"births"})
    return Extract(title, cells, vital, "再掲" not in place_title, notes)


def _measure(name: str) -> str:
    found = (measure for measure, pattern in MEASURES.items() if re.search(pattern, plain(name)))
    return next(found, name)


def from_json(document: Any) -> Extract | None:
    if isinstance(document, list) and document and "categoryCode" in document[0]:
        names = {
            "categoryCode": "measure",
            "areaCode": "area",
            "areaName": "name",
            "timeName": "year",
        }
        records = pd.DataFrame(document)
        cells = records[list(names)].rename(columns=names).assign(value=records["value"].map(str))
        return _extract("e-Stat API records", cells, "records")
    if not isinstance(document, dict) or "GET_STATS_DATA" not in document:
        return None
    reply = document["GET_STATS_DATA"]
    if int(reply["RESULT"]["STATUS"]) != 0:
        raise ValueError(f"e-Stat replied: {reply['RESULT'].get('ERROR_MSG')}")
    data = reply["STATISTICAL_DATA"]
    if "NEXT_KEY" in data.get("RESULT_INF", {}):
        raise ValueError("the reply is only the first page of the table")
    values = pd.DataFrame(_listed(data["DATA_INF"]["VALUE"]))
    cells = pd.DataFrame({"value": values["$"].map(str), "unit": values.get("@unit", "")}).fillna(
        ""
    )
    place_title = ""
    for dimension in _listed(data["CLASS_INF"]["CLASS_OBJ"]):
        codes = values["@" + dimension["@id"]]
        role = {"tab": "measure", "time": "year", "area": "name"}.get(dimension["@id"])
        role = role or _role(dimension["@name"])
        named = codes.map({item["@code"]: item["@name"] for item in _listed(dimension["CLASS"])})
        if role == "name":
            cells["area"], place_title = codes, dimension["@name"]
        if role != "measure" or "measure" not in cells or dimension["@id"] != "tab":
            cells[role] = named
    about = f"{data.get('TABLE_INF', '')} {data['DATA_INF'].get('NOTE', '')}"
    return _extract("an e-Stat API reply", cells, about, place_title)


def _listed(items: Any) -> list[Any]:
    """The API leaves out the list around a single item."""
    return items if isinstance(items, list) else [items]


def from_sheets(sheets: list[Sheet]) -> Extract | None:
    rows = sheets[0].rows
    for top, header in enumerate(rows[:80]):
        roles = [_role(cell) for cell in header]
        if "year" in roles and len(set(roles) & set(ROLES)) > 1 and "year" not in header:
            about = " ".join(cell for row in rows[:top] for cell in row[:3])
            return _from_rows(header, rows[top + 1 :], about)
    return None


def _from_rows(header: list[str], rows: list[list[str]], about: str) -> Extract | None:
    """A column headed "/title" stands before a dimension that runs across the columns."""
    body = pd.DataFrame(
        [row for row in rows if len(row) == len(header) and any(row[1:])], dtype=object
    )
    across = next((i for i, cell in enumerate(header) if cell.startswith("/")), len(header))
    if across == len(header) and "value" not in header:
        return None
    cells, place_title = pd.DataFrame(index=body.index), ""
    for i, title in enumerate(header[:across]):
        if not CODE_SUFFIX.search(title):
            cells[_role(title)] = body[i]
            place_title = title if _role(title) == "name" else place_title
        elif _role(title) == "name" and not re.search("補助|auxiliary", plain(title)):
            cells["area"] = body[i].map(lambda code: code.zfill(5) if code.isdecimal() else code)
    if across < len(header):
        role = _role(header[across][1:])
        place_title = header[across] if role == "name" else place_title
        cells = pd.concat(
            [
                cells.assign(**{role: header[i]}, value=body[i])
                for i in range(across + 1, len(header))
                if header[i]
            ],
            ignore_index=True,
        )
    return _extract("an e-Stat table", cells, about, place_title)
