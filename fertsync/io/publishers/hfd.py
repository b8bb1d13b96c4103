"""The Human Fertility Database's period files: two title lines, then columns parted by spaces."""

import re

import pandas as pd

from .. import layout, numbers
from ..cells import Sheet
from .tidy_up import Extract

MEASURES = {"ASFR": "rate", "CPFR": "rate", "TFR": "tfr", "Total": "births", "B": "births"}
MEASURES |= {"Exposure": "women"}
KEYS = ("Code", "Year", "Age", "ARDY", "Cohort")


def read(sheets: list[Sheet]) -> Extract | None:
    for sheet in sheets:
        lines = [", ".join(filter(None, row)).strip() for row in sheet.rows[:12]]
        for top, line in enumerate(lines):
            titles = [line for line in lines[:top] if line]
            dated = [i for i, title in enumerate(titles) if title.startswith("Last modified")]
            if re.match(r"(Code,? +)?(Year|Cohort),? +\w", line) and (
                dated or line.startswith("Code")
            ):
                return _table(sheet, top, titles[dated[0] - 1] if dated else "")
    return None


def _table(sheet: Sheet, top: int, title: str) -> Extract:
    if len(list(filter(None, sheet.rows[top]))) == 1:  # as downloaded, not yet split into cells
        sheet.rows[top:] = [" ".join(row).split() for row in sheet.rows[top:]]
    reading, header = sheet.reading, [cell.strip() for cell in sheet.rows[top]]
    if "Cohort" in header and "ARDY" not in header:
        raise reading.refusal("is by cohort. Take the HFD's file by year, whose name has RR or VV.")
    found = {c: m for c in header if (m := re.fullmatch(rf"({'|'.join(MEASURES)})(\dp?)?", c))}
    if not found:
        raise reading.refusal("has no rates, births, exposures or TFR. Take the HFD's file asfrRR.")
    columns = [i for i, name in enumerate(header) if name in found or name in KEYS]
    table = layout.body(sheet, top, [], columns).rename(columns=dict(enumerate(header)))
    values = numbers.parse(table[list(found)], reading)
    reading.problems.raise_any()
    keys = pd.DataFrame({"group": table.get("Code", title.split(",")[0]), "year": table["Year"]})
    if "Age" in table or "ARDY" in table:
        ages, early = table["Age" if "Age" in table else "ARDY"], 0.5 * ("ARDY" in table)
        keys["age"] = ages.map(
            {a: f"{float(a.strip('+- ').replace(',', '.')) - early:g}" for a in ages.unique()}
        )
        if early:
            reading.note(
                "ages are those reached during the year, so each class starts half a year early."
            )
    keys, parts = keys.astype("category"), []
    for column, (measure, order) in ((c, m.groups()) for c, m in found.items()):
        part = keys.assign(order=order or "all", measure=MEASURES[measure], value=values[column])
        if measure == "CPFR":  # births per woman before each birthday
            later = part.groupby(["group", "year"])["value"].shift(-1)
            part = part.assign(value=(later - part["value"]).round(9)).dropna()
        parts.append(part)
    return Extract(f"the HFD file '{title}'", pd.concat(parts), reading)
