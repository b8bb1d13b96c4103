"""The Human Fertility Database's period files: two title lines, then columns parted by spaces."""

import io
import re

import pandas as pd

from .tidy_up import Extract

MEASURES = {
    "ASFR": "rate",
    "CPFR": "rate",
    "TFR": "tfr",
    "Total": "births",
    "B": "births",
    "Exposure": "women",
}


def read(text: str) -> Extract | None:
    lines = text[:2000].splitlines()[:6]
    top = next(
        (i for i, line in enumerate(lines) if re.match(r"\s*(Code +)?(Year|Cohort) +\w", line)),
        None,
    )
    if not top:
        return None
    table = pd.read_csv(
        io.StringIO(text), sep=r"\s+", skiprows=top, dtype=str, keep_default_na=False
    )
    if "Cohort" in table:
        raise ValueError("it is by cohort; take the file by year and age, whose name ends in RR")
    title, notes = lines[0].strip(), []
    keys = pd.DataFrame({"group": table.get("Code", title.split(",")[0]), "year": table["Year"]})
    if "Age" in table or "ARDY" in table:
        ages = table["Age" if "Age" in table else "ARDY"].str.rstrip("+-").astype(float)
        if "ARDY" in table:
            ages -= 0.5
            notes.append(
                "Ages are those reached during the year, so each class starts half a year early."
            )
        keys["age"] = ages.astype(str)
    parts = []
    for column in map(str, table):
        if found := re.fullmatch(rf"({'|'.join(MEASURES)})(\dp?)?", column):
            values = table[column].mask(table[column] == ".").astype(float)
            if found[1] == "CPFR":  # births per woman before each birthday
                values = (values.groupby([keys["group"], keys["year"]]).shift(-1) - values).round(9)
            part = keys.assign(order=found[2] or "all", measure=MEASURES[found[1]], value=values)
            parts.append(part.dropna() if found[1] == "CPFR" else part)
    if not parts:
        raise ValueError("it has no rates, births, exposures or TFR")
    return Extract(f"the HFD file '{title}'", pd.concat(parts, ignore_index=True), notes=notes)
