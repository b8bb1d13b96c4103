"""Official figures as others have re-keyed them: the forms in which the japan study pins them."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from fertsync.io.cells import Sheet
from fertsync.io.publishers.tidy_up import Extract

REGIONAL_YEARS = range(2015, 2046, 5)


def recognise(content: Any, path: Path) -> Extract | None:
    """`content` is a JSON document, a file's text, or its sheets."""
    if isinstance(content, str):
        return _municipal_tfr(content)
    if isinstance(content, list) and content and isinstance(content[0], Sheet):
        return _from_sheets(content)
    return _regional_projection(content, path.name)


def _regional_projection(document: Any, file_name: str) -> Extract | None:
    """The IPSS's 2018 regional projection, whose rows are the total, 0-4, ..., 90 and over."""
    if not (isinstance(document, list) and document and "PopulationList" in document[0]):
        return None
    sex = re.search("female|male", file_name)
    if sex is None:
        raise ValueError("only its name tells the sex, so it must contain 'male' or 'female'")
    records = [
        (
            f"{place['Code']:05d}",
            place["Name"],
            str(year),
            f"{5 * row}-{5 * row + 4}",
            float(people),
        )
        for place in document
        for row, series in enumerate(place["PopulationList"][1:])
        for year, people in zip(REGIONAL_YEARS, series["Population"], strict=True)
    ]
    cells = pd.DataFrame(records, columns=["area", "name", "year", "age", "value"])
    return Extract(
        "the IPSS's 2018 regional projection", cells.assign(sex=sex[0], measure="population")
    )


def _municipal_tfr(text: str) -> Extract | None:
    if "<ArrayOfCityTfr" not in text[:200]:
        return None
    found = re.findall(r"<Code>(\d+)</Code>\s*<Name>(.*?)</Name>\s*(?:<Tfr>(.*?)</Tfr>)?", text)
    cells = pd.DataFrame(found, columns=["area", "name", "value"]).assign(measure="tfr")
    return Extract("the ministry's municipal Bayes TFR", cells)


def _from_sheets(sheets: list[Sheet]) -> Extract | None:
    header = sheets[0].rows[0] if sheets[0].rows else []
    if header[:2] == ["vintage_year", "target_year"]:
        return _past_projections(pd.DataFrame(sheets[0].rows[1:], columns=header))
    if [cell.lower() for cell in header[1:3]] == [
        "prefecture",
        "municipality",
    ] and "A4101" in header:
        return _ssdse(sheets[0].rows, header.index("A4101"))
    for sheet in sheets:
        if sheet.name == "pop" and sheet.rows[0][0] == "都道府県番号":
            return _cancer_centre(pd.DataFrame(sheet.rows[1:], columns=sheet.rows[0]))
    return None


def _past_projections(table: pd.DataFrame) -> Extract:
    columns = {
        "assumed_tfr_mid": ("medium", "tfr"),
        "assumed_tfr_high": ("high", "tfr"),
        "assumed_tfr_low": ("low", "tfr"),
        "projected_births": ("medium", "births"),
    }
    keys = pd.DataFrame({"projection": table["vintage_year"], "year": table["target_year"]})
    parts = [
        keys.assign(variant=variant, measure=measure, value=table[column])
        for column, (variant, measure) in columns.items()
        if column in table
    ]
    return Extract("the IPSS's projections, as zurekei.org compiled them", pd.concat(parts))


def _ssdse(rows: list[list[str]], births: int) -> Extract:
    places = [(row[0][1:], row[2], row[births]) for row in rows if re.fullmatch(r"R\d{5}", row[0])]
    cells = pd.DataFrame(places, columns=["area", "name", "value"]).assign(measure="births")
    if rows[1][births].isdecimal():
        return Extract("the births in an SSDSE file", cells.assign(year=rows[1][births]))
    return Extract(
        "the births in an SSDSE file", cells, notes=["It names no year: add that column."]
    )


def _cancer_centre(table: pd.DataFrame) -> Extract:
    keys = pd.DataFrame(
        {"group": table.iloc[:, 0].str.zfill(2), "year": table["年"], "sex": table["性別"]}
    )
    parts = [
        keys.assign(age=re.sub("-$", "+", str(age)), measure="population", value=table[age])
        for age in table.columns[6:]
    ]
    return Extract("the National Cancer Center's populations", pd.concat(parts, ignore_index=True))
