"""The steps that every publisher's table needs once its cells have been found."""

import math
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .. import ages, labels, numbers
from ..reading import Reading, describe, some
from . import places

FIRST_COLUMNS = (
    "projection",
    "variant",
    "group",
    "area",
    "name",
    "year",
    "sex",
    "age",
    "width",
    "order",
)


@dataclass
class Extract:
    """One row for each cell: its labels as text, `measure`, `value` and any `power` of ten."""

    title: str
    cells: pd.DataFrame
    reading: Reading
    vital: bool = False
    """Vital statistics count Japanese nationals, and write a dash for zero."""
    by_municipality: bool = True


def tidy_up(extract: Extract) -> pd.DataFrame:
    reading, cells = extract.reading, extract.cells
    reading.notes.insert(0, f"{reading.source}: read {extract.title}.")
    nothing = reading.refusal("holds no births, rates or population. Download another table.")
    if cells.empty:
        raise nothing
    if cells.index.name != "row":
        cells = cells.set_axis(range(1, len(cells) + 1))
    # Categories are many times quicker to group than text.
    cells = cells.astype(
        {column: "category" for column in cells if column not in ("value", "power")}
    )
    cells = _parse(_one_date_a_year(cells, reading), extract.vital, reading)
    only = {
        c: cells[c].iloc[0]
        for c in cells
        if c not in (*FIRST_COLUMNS, "measure", "value") and cells[c].nunique() == 1
    }
    for column, label in only.items():
        reading.note(f"all rows have {column}: {label}.")
    cells = cells.drop(columns=list(only))
    if "area" in cells or "name" in cells:
        cells = places.settle(cells, extract.by_municipality, reading)
    keys = [column for column in cells if column not in ("measure", "value")]
    reading.report(
        cells[cells.duplicated([*keys, "measure"])][:1],
        lambda row: f"{describe(row, [*keys, 'measure'])} appears twice. Import the file unedited.",
    )
    reading.problems.raise_any()
    table = cells.astype({"measure": str}).pivot(index=keys, columns="measure", values="value")
    measures = list(table.columns)
    table = _without_totals(table.rename_axis(columns=None).reset_index(), measures, reading)
    if "age" in table:
        table = _ages(table, measures, reading)
    if (missing := table[measures].isna().all(axis=1)).all():
        raise nothing
    if missing.any():
        reading.note(f"rows with no value, left empty and not read as zero: {missing.sum():,}.")
    first = [column for column in FIRST_COLUMNS if column in table]
    table = table[first + [c for c in table if c not in first]]
    table = table.astype(dict.fromkeys(table.select_dtypes("category"), str))
    table = table.sort_values([c for c in table if c not in measures], ignore_index=True)
    japanese = extract.vital and not re.search(
        "外国人|国籍|foreign|nationality", extract.title.lower()
    )
    return reading.done(table, japanese=japanese, only=list(only.values()))


def _one_date_a_year(cells: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Of several labels for a year, the plain one, or October's, as vital statistics take it."""
    given = [
        x
        for x in cells.get("year", pd.Series()).unique()
        if labels.reads(labels.PARSERS["year"], x)
    ]
    monthly = [label for label in given if "月" in label]
    if monthly and (cells["year"].isin(monthly) & (cells["measure"] == "births")).any():
        if len(monthly) == len(given):
            raise reading.refusal(f"has births by month ({monthly[0]}). Download those by year.")
        return reading.without(cells, cells["year"].isin(monthly), "single months", "year")
    by_year: dict[int, list[str]] = {}
    for label in given:
        by_year.setdefault(labels.PARSERS["year"](label), []).append(label)
    others = []
    for rivals in (rivals for rivals in by_year.values() if len(rivals) > 1):
        best = [x for x in rivals if not labels.respelt("year", x)] or [
            x for x in rivals if re.search("10月|oct", labels.plain(x))
        ]
        others += [label for label in rivals if label not in best]
    what = "dates other than the year itself or its October"
    return reading.without(cells, cells["year"].isin(others), what, "year") if others else cells


def _parse(cells: pd.DataFrame, vital: bool, reading: Reading) -> pd.DataFrame:
    values = cells["value"]
    if values.dtype.kind != "f":
        dashes = values.isin(["-", "－", "‐", "―", "−"]) & vital
        if dashes.any():
            reading.note("read '-' as zero, as vital statistics mean it.")
        values = numbers.parse(values.mask(dashes, "0").to_frame(), reading)["value"]
    if "power" in cells:
        values = numbers.scaled(values, cells["power"].astype(int), reading)
    cells = cells.assign(value=values.to_numpy()).drop(columns="power", errors="ignore")
    for kind in (kind for kind in labels.PARSERS if kind in cells):

        def parse(label: str, kind: str = kind) -> object:
            unknown = kind in ("order", "sex") and labels.UNKNOWN.fullmatch(labels.plain(label))
            return "unknown" if unknown else labels.PARSERS[kind](label)

        parsed = reading.parse(cells[kind], parse).iloc[:, 0]
        if kind != "age":  # whose labels are still needed, to name the summaries among them
            cells[kind] = parsed.to_numpy() if kind == "year" else pd.Categorical(parsed)
    reading.problems.raise_any()
    return cells


def _without_totals(table: pd.DataFrame, measures: list[str], reading: Reading) -> pd.DataFrame:
    """Population is kept by sex, and births for both sexes. Later births are one order, 4+."""

    def summed(table: pd.DataFrame) -> pd.DataFrame:
        keys = [column for column in table if column not in measures]
        return table.groupby(keys, as_index=False)[measures].sum(skipna=False)

    for column in (column for column in ("sex", "order") if column in table):
        table = reading.without(
            table,
            table[column] == "unknown",
            f"those of unknown {column}, but for their place in the total",
        )
    if "sex" in table:
        both = table["sex"] == "all"
        if "population" in measures and not both.all():
            if table.loc[both, "population"].notna().any():
                reading.note("left out the population of both sexes together.")
            table.loc[both, "population"] = math.nan
            table = table[~both | table[measures].notna().any(axis=1)]
        elif both.any():
            table = reading.without(table, ~both, "the figures by sex, for their total").drop(
                columns="sex"
            )
        elif measures == ["births"] and table["sex"].nunique() == 2:
            reading.note("summed the births of boys and girls.")
            table = summed(table.drop(columns="sex"))
    if "order" in table:
        later = {o for o in table["order"].unique() if o != "all" and int(o.rstrip("+")) >= 4}
        if len(later) > 1:
            reading.note(f"summed the orders {some(sorted(later))} as 4+.")
            # An open order includes all after it.
            top = min((int(o[:-1]) for o in later if o.endswith("+")), default=99)
            repeats = [o for o in later if int(o.rstrip("+")) >= top and o != f"{top}+"]
            table = reading.without(table, table["order"].isin(repeats), "repeated orders", "order")
            table = summed(
                table.assign(
                    order=table["order"].astype(str).mask(table["order"].isin(later), "4+")
                )
            )
    return table


def _ages(table: pd.DataFrame, measures: list[str], reading: Reading) -> pd.DataFrame:
    keys = [column for column in table if column not in (*measures, "age")]
    classes = {label: labels.PARSERS["age"](label) for label in table["age"].unique()}
    bounds = pd.DataFrame(classes.values(), list(classes)).loc[table["age"]].to_numpy()
    table = table.assign(age=bounds[:, 0], upper=bounds[:, 1])
    table = ages.without_repeats(table, keys, reading, False)
    table = ages.with_widths(
        table, (table["upper"] - table["age"]).replace(np.inf, np.nan), np.zeros(len(table)), 5
    )

    total = table["age"] == labels.AGE_TOTAL.lower
    by_age = [measure for measure in measures if table.loc[~total, measure].notna().any()]
    for measure in (m for m in by_age if m in ("population", "births")):
        table[measure] = _against_totals(table, measure, keys, total, reading)
    if table.loc[total, by_age].notna().any(axis=None):
        reading.note("left out the totals over all ages, except as a check.")
    table.loc[total, by_age] = math.nan
    overall = table[total].dropna(subset=measures, how="all").assign(age=math.nan, width=math.nan)
    table = pd.concat([ages.spread_unknown_age(table[~total], keys, reading), overall])
    return table if by_age else table.drop(columns=["age", "width"])


def _against_totals(
    table: pd.DataFrame, measure: str, keys: list[str], total: pd.Series, reading: Reading
) -> pd.Series:
    """A cell with no value is zero if the other ages already add up to the published total."""
    values, schedule = table[measure], table.groupby(keys).ngroup()
    published = values.where(total).groupby(schedule).transform("max")
    added = values.where(~total).groupby(schedule).transform("sum")
    if (proven := values.isna() & (added == published)).any():
        reading.note(
            f"read {proven.sum():,} empty cells as zero: the other ages add up to the total."
        )
    if (apart := total & (added > 0) & ((added - published).abs() > 0.02 * published)).any():
        at = apart.idxmax()
        reading.note(
            f"the ages do not add up to the total in {apart.sum():,} cases, such as "
            f"{describe(table.loc[at], keys)}: {added[at]:,.0f} of {published[at]:,.0f} {measure}."
        )
    return values.mask(proven, 0.0)
