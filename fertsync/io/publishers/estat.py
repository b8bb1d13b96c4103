"""e-Stat: database downloads (Japanese or English), and API replies as JSON or CSV.

Each is a set of dimensions, with a title and a label for every figure.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from .. import labels, layout, numbers
from ..cells import Sheet
from ..labels import plain
from ..reading import Reading
from .tidy_up import Extract

# The first role whose pattern is in a dimension's title; "男女別" can be part of any title.
ROLES = {
    "measure": r"表章|^tab$|tabulated|人口・世帯$|population and households",
    "year": r"時間軸|調査年|^年次|^時点|^time|^(survey )?year",
    "name": r"(?<!国籍・)地域|都道府県|市区町村|全国|^area|prefecture|municipalit",
    "age": r"^(?!父|夫|.*father).*(年齢|\bage\b)",
    "order": r"出生順位|birth order",
    "sex": r"^性別?$|男女|^sex",
}
MEASURES = {
    "tfr": "合計特殊出生率|total fertility rates?",
    "births": "出生者?数|(number of )?(live )?births",
    "rate": "出生率|(age-specific )?(live )?(birth|fertility) rates?",
    "population": "(総|日本人|外国人)?人口(?!動態)|(total |japanese |foreign )?population",
}
CODE = re.compile("(コード|code)$")
UNIT = re.compile(
    r"【.*?】|\[.*?\]|[(（][^()（）]*((?<![本国])人|対|1,?000|thousand|persons?)[^()（）]*[)）]$"
)
PAGE_ROWS = 100_000
Dimension = tuple[str, pd.Categorical]


def _role(title: str) -> str:
    found = (role for role, pattern in ROLES.items() if re.search(pattern, plain(title)))
    return next(found, title.strip())


def _social_item(code: str) -> dict[str, str]:
    """An item in the System of Social and Demographic Statistics."""
    if code in ("A4101", "A4103"):
        return {"measure": "births" if code == "A4101" else "tfr"}
    if found := re.fullmatch(r"A41020([1-9])", code):
        return {"measure": "births", "age": f"{5 + 5 * int(found[1])}-{9 + 5 * int(found[1])}"}
    if found := re.fullmatch(r"A12(0[1-9]|1\d|2[01])0([12])", code):
        lower, sex = 5 * int(found[1]) - 5, ("male", "female")[int(found[2]) - 1]
        return {"measure": "population", "sex": sex, "age": f"{lower}-{lower + 4}"}
    return {"other": code}


def _meaning(role: str, label: str) -> dict[str, Any]:
    """All that a label says: 出生率_15～19歳【女性人口千対】 has a measure, an age and a unit."""
    unit = label if role == "unit" else found[0] if (found := UNIT.search(label)) else ""
    power, bare = numbers.power_of_ten(f"({unit})"), label.replace(unit, "")
    said: dict[str, Any] = {"power": power} if power else {}
    if role not in ROLES or role in ("name", "year"):
        return said if role == "unit" else said | {role: bare if power else label}
    if re.match(r"#?[A-M]\d{4}", bare):
        return said | _social_item(bare.split("_")[0])
    if (
        role != "measure"
        and (labels.reads(labels.PARSERS[role], bare) or labels.UNKNOWN.fullmatch(plain(bare)))
        and not labels.TFR.search(plain(bare))
    ):
        return said | {role: bare}
    for part in filter(None, map(str.strip, re.split(r"[_()（）]|(?<=[数率口])[\s・]", bare))):
        kinds = [k for k in ("age", "sex", "order") if labels.reads(labels.PARSERS[k], part)]
        if measure := next((m for m, p in MEASURES.items() if re.fullmatch(p, plain(part))), ""):
            said["measure"] = measure
            if measure == "population" and plain(part) not in ("人口", "population"):
                said["人口"] = part
        elif labels.TOTAL.fullmatch(plain(part)) or part in ("実数", "内訳"):
            continue
        elif kinds:
            said[role if role in kinds else kinds[0]] = part
        elif role == "measure":
            return {"measure": bare.strip(), "power": power}
        elif re.search(r"\d", part) and not re.search(
            "再掲|うち|regroup|re-?list|of which", plain(bare)
        ):
            return {role: label}  # a class that cannot be read is refused, never left out
        else:
            return {"other": label}
    return said


def extract(
    title: str, dimensions: list[Dimension], values: pd.Series, about: str, reading: Reading
) -> Extract:
    """`about` is whatever the file says of itself: its statistic's name and its legend."""
    cells, by_municipality = pd.DataFrame({"value": values}), True
    taken: set[str] = set()
    # The measure's own dimension goes first, so that a more exact label elsewhere overrides it.
    for name, column in sorted(dimensions, key=lambda d: _role(d[0]) != "measure"):
        role = _role(name)
        if CODE.search(plain(name)):
            if role != "name" or re.search("補助|auxiliary", plain(name)):
                continue
            role = "area"
        role = name if role in taken else role
        taken.add(role)
        by_municipality &= not (role == "name" and "再掲" in name)
        said = pd.DataFrame([_meaning(role, label) for label in column.categories])
        for key in said:
            part = said[key].to_numpy(object)[column.codes]
            cells[key] = pd.Series(
                np.where(pd.isna(part), cells.get(key, np.nan), part), cells.index, object
            )
    titles = [title, *(name for name, _ in dimensions)]
    context = plain(" ".join([about, *titles]))
    implied = next((m for m, p in MEASURES.items() if re.search(p, context)), "value")
    cells["measure"] = cells["measure"].fillna(implied) if "measure" in cells else implied
    # Beside figures by age, a percentage or a mean age would make the table unusable as rates.
    known = cells["measure"].isin(list(MEASURES))
    other = cells.get("other", pd.Series(np.nan, cells.index, object))
    cells["other"] = other.fillna(cells["measure"].where(~known & known.any() & ("age" in cells)))
    cells = reading.without(
        cells, cells["other"].notna(), "items other than births, rates and population", "other"
    )
    cells = cells.dropna(axis=1, how="all")
    if len(cells):
        # A unit that no label gives may be in a title. A TFR has none, whatever stands beside it.
        stated = [*titles, *re.findall(r"単位.*|\bunit\b.*", about)]
        powers = [numbers.power_of_ten(f"({words})") for words in stated]
        usual = cells["measure"].map({"rate": min(powers), "population": max(powers)})
        cells["power"] = cells.get("power", usual).fillna(usual).mask(cells["measure"] == "tfr")
    cells = cells.fillna({column: 0 if column == "power" else "all" for column in cells})
    if "year" not in cells and (found := re.search(r"実施年月\W*(\d{4})", plain(about))):
        cells["year"] = found[1]
    if not {"name", "area"} & set(cells):
        cells["area"] = "00000"
        reading.note("it names no place, so it is taken for the nation's, group 00.")
    # Saved without its title block, a table of births by mother's age is still vital statistics.
    untitled = (
        not about.strip()
        and "births" in set(cells.get("measure", []))
        and "population" not in set(cells["measure"])
    )
    vital = untitled or bool(re.search("人口動態|vital stat|計数のない", plain(about)))
    title = f"the e-Stat table '{title}'" if title else "an e-Stat table"
    return Extract(title, cells, reading, vital, by_municipality)


def _check_whole(facts: dict[str, Any], rows: int, reading: Reading) -> None:
    """`facts` are what an API reply says of itself."""
    if int(facts.get("STATUS", 0)) not in (0, 2):
        raise reading.refusal(f"has no table; e-Stat replied: {facts.get('ERROR_MSG')} Ask again.")
    total = int(facts.get("TOTAL_NUMBER", 0))
    first, last = int(facts.get("FROM_NUMBER", 1)), int(facts.get("TO_NUMBER", total))
    if "NEXT_KEY" in facts or first > 1 or last < total or (rows == PAGE_ROWS and not total):
        span = f" (figures {first:,} to {last:,} of {total:,})" if total else ""
        raise reading.refusal(
            f"is {'one' if first > 1 else 'the first'} page of several{span}, and one page is not "
            "the table. Ask for fewer years or places, or download it from e-Stat's database."
        )
    if rows < total:
        raise reading.refusal(f"is cut short, at {rows:,} of {total:,} figures. Download it again.")


def from_json(document: Any, reading: Reading) -> Extract | None:
    if not isinstance(document, dict) or "GET_STATS_DATA" not in document:
        return None
    reply = document["GET_STATS_DATA"]
    data = reply.get("STATISTICAL_DATA", {})
    values = pd.DataFrame(_listed(data.get("DATA_INF", {}).get("VALUE", [])))
    _check_whole(reply["RESULT"] | data.get("RESULT_INF", {}), len(values), reading)
    dimensions = [("unit", pd.Categorical(values["@unit"].fillna("")))] if "@unit" in values else []
    for dimension in _listed(data["CLASS_INF"]["CLASS_OBJ"]):
        key, name = dimension["@id"], dimension["@name"]
        codes = values["@" + key].map(str)
        names = {str(item["@code"]): item["@name"] for item in _listed(dimension["CLASS"])}
        title = f"{key} {name}" if key in ("time", "area") else "tab" if key == "tab" else name
        dimensions.append((title, pd.Categorical([names[code] for code in codes])))
        if key == "area":
            dimensions.append(("area_code", pd.Categorical(codes)))
    table = data.get("TABLE_INF", {})
    title = table.get("TITLE", "")
    about = f"{table} {data['DATA_INF'].get('NOTE', '')}"
    title = title["$"] if isinstance(title, dict) else title
    return extract(title, dimensions, values["$"].map(str), about, reading)


def _listed(items: Any) -> list[Any]:
    """The API leaves out the list around a single item."""
    return items if isinstance(items, list) else [items]


def from_sheets(sheets: list[Sheet]) -> Extract | None:
    for sheet in sheets:
        opening = [[cell.strip() for cell in row] for row in sheet.rows[:80]]
        # A cell "/title" stands before a dimension that runs across the columns.
        slashed = [
            (i, at)
            for i, row in enumerate(opening)
            for at, cell in enumerate(row)
            if re.match(r"/\w", cell) and any(row[at + 1 :])
        ]
        if slashed:
            edge = slashed[0][1]
            across = {i: opening[i][edge][1:] for i, at in slashed if at == edge}
            top = min(
                (i for i in across if i + 1 not in across and any(opening[i][:edge])),
                default=max(across),
            )
            return _from_rows(sheet, top, edge, {i: across[i] for i in across if i <= top})
        for top, row in enumerate(opening):
            if any(re.match(r"時間軸|調査年|時点$|time_code|time \(", plain(cell)) for cell in row):
                if "value" in (titles := list(map(plain, row))):
                    return _from_rows(sheet, top, titles.index("value"), {})
                if figures := [at for at, cell in enumerate(row) if "【" in cell]:
                    return _from_rows(sheet, top, figures[0], {top: "tab"})
        if ["STATUS"] in (row[:1] for row in opening[:3]):
            _check_whole({row[0]: row[1] for row in opening if row[1:]}, 0, sheet.reading)
    return None


def _from_rows(sheet: Sheet, top: int, edge: int, across: dict[int, str]) -> Extract:
    """Figures start at the column `edge`: one column, or many under the heading rows `across`."""
    reading, header = sheet.reading, [cell.strip() for cell in sheet.rows[top]]
    titled = [i for i, title in enumerate(header) if title[:1] not in ("", "/")]
    figures = [i for i in titled if i == edge or (across and i > edge and header[i] != "注記")]
    down = [i for i in titled if i not in figures and header[i] not in ("id", "annotation", "注記")]
    body = layout.body(sheet, top, [i for i in down if header[i] != "unit"], [*down, *figures])
    if across and header[edge].startswith("/"):
        shifted = [numbers.holds_number("".join(sheet.rows[i - 1][edge:][:1])) for i in body.index]
        reading.report(body[shifted], f"has a figure under '{header[edge]}'. Download it again.")
    reading.problems.raise_any()
    sheet.take(range(top))
    block = [
        cells
        for i, row in enumerate(sheet.rows[:top])
        if i not in across and (cells := list(filter(str.strip, row)))
    ]
    facts = {row[0].strip("：: "): row[-1] for row in block if len(row) > 1}
    _check_whole(facts if not across else {}, len(body) * (not across), reading)
    if edge and header[edge - 1] == "unit":  # the API leaves out the cell of a figure that has none
        short = body[edge].eq("") & ~body[edge - 1].map(numbers.is_text)
        body.loc[short, [edge - 1, edge]] = body.loc[short, [edge, edge - 1]].to_numpy()
    rows, columns = np.divmod(np.arange(len(body) * len(figures)), len(figures))
    dimensions = [(header[i], pd.Categorical(body[i])[rows]) for i in down]
    for row, title in across.items():
        headings = sheet.take([row], figures).iloc[0]
        dimensions.append(
            (title, pd.Categorical(headings.mask(headings == "").ffill().fillna(""))[columns])
        )
    values = pd.Series(body[figures].to_numpy().ravel(), body.index[rows], object)
    title = next((facts[key] for key in ("表題", "Title", "TITLE") if key in facts), "")
    if "," in "".join(values[:1000]):  # however it was saved again, e-Stat's commas mark thousands
        reading.delimiter = ","
    return extract(title, dimensions, values, "\n".join(" ".join(r[:3]) for r in block), reading)
