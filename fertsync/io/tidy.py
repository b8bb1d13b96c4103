"""Read a tidy table from a file as people save it, or from a DataFrame."""

import math
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..errors import InputError, Problems
from . import ages, labels, layout, numbers, schedules
from .cells import Sheet, as_text, read_sheets
from .schemas import CODES, SCHEMAS, SIGNED, TEXTS, Schema

Source: TypeAlias = str | Path | pd.DataFrame
_LABEL_PARSERS: dict[str, Callable[[str], Any]] = {
    "year": labels.year,
    "age": labels.age,
    "order": labels.order,
    "sex": labels.sex,
    **dict.fromkeys(CODES, labels.code),
    **dict.fromkeys(TEXTS, labels.text),
}


def read(
    source: Source,
    kind: str,
    codes: Collection[str],
    problems: Problems,
    exposure: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The table, sorted by its keys, as far as it can be read; what is wrong goes to `problems`.

    `codes` are spellings known from elsewhere; `exposure` has women for rows that lack them.
    `attrs` has the table's `source`, and `notes` on what was changed.
    """
    schema = SCHEMAS[kind]
    sheets = (
        [_as_sheet(source, kind)] if isinstance(source, pd.DataFrame) else read_sheets(Path(source))
    )
    sheet, header = layout.find_table(sheets, schema)
    table = _parse(layout.long_cells(sheet, header, schema, problems), schema, sheet, problems)
    if table.empty:
        raise InputError(f"{sheet.source}: no row could be read. Correct the problems above.")
    notes: list[str] = []
    for column in CODES & set(table):
        distinct = [code for code in table[column].unique() if code]
        spelling = labels.restore_zeros(distinct, codes)
        if column in ("area", "part_of"):
            municipal = labels.municipal_codes(distinct)
            spelling = spelling | {c: m for c, m in municipal.items() if m != c and c not in codes}
        table[column] = table[column].map(spelling).fillna("").astype(str)
    if "sex" in table:
        table = table[table["sex"] != "all"]
    if "order" in schema.keys and "order" not in table:
        table["order"] = "all"
    keys = [key for key in schema.keys if key in table]
    schedule = [key for key in keys if key != "age"]
    if "age" in table:
        table = ages.settle(table, schedule, sheet.source, problems, notes)
        ages.check(table, schedule, sheet.source, problems)
    _check_duplicates(table, keys, sheet.source, problems)
    table = table.drop_duplicates(keys)
    if exposure is not None:
        same = ["group", "year", "age", "width"]
        women = table[same].merge(exposure, on=same, how="left")["women"].to_numpy()
        table["women"] = np.where(table.get("women", np.nan) >= 0, table.get("women", 0), women)
    if "rate" in schema.values:
        table = schedules.settle(table, schedule, sheet.source, problems, notes)
    if "age" in table and (table[["age", "width"]] % 1 == 0).all(axis=None):
        table = table.astype({"age": int, "width": int})
    order = [*keys, "width", *schema.values]
    table = table.sort_values(keys)[[column for column in order if column in table]]
    table.attrs = {"source": sheet.source, "notes": notes}
    return table


def read_checked(source: Source, kind: str, codes: Collection[str] = ()) -> pd.DataFrame:
    problems = Problems()
    with problems.gathering():
        table = read(source, kind, codes, problems)
    problems.raise_any()
    return table


def _as_sheet(frame: pd.DataFrame, kind: str) -> Sheet:
    frame = frame.reset_index(drop=not any(frame.index.names))
    cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [[as_text(cell) for cell in row] for row in [list(frame.columns), *cells]]
    return Sheet(frame.attrs.get("source", f"the {kind} table"), rows)


def _parse(cells: pd.DataFrame, schema: Schema, sheet: Sheet, problems: Problems) -> pd.DataFrame:
    """Each distinct cell of a column is parsed once."""
    factors = {str(column): pd.factorize(cells[column].to_numpy(object)) for column in cells}
    numeric = [column for column in factors if column not in _LABEL_PARSERS]
    sample = (cell for column in numeric for cell in factors[column][1][:5000])
    mark = numbers.decimal_mark(sample, sheet.delimiter)
    as_number = partial(numbers.number, mark=mark)
    table = pd.DataFrame(index=cells.index)
    unreadable = np.zeros(len(cells), bool)
    for column, (codes, distinct) in factors.items():
        if column in schema.optional and not "".join(distinct).strip():
            continue
        if column in numeric and numbers.all_plain(distinct, mark):
            table[column] = distinct.astype(float)[codes]
            continue
        parsed, faults = {}, {}
        for code, cell in enumerate(distinct):
            try:
                parsed[code] = _value(cell, column, schema, as_number)
            except ValueError as fault:
                faults[code] = f"{column} '{cell.strip()[:40]}' {fault}."
        faulty = np.isin(codes, list(faults))
        bad = zip(cells.index[faulty], codes[faulty], strict=True)
        problems.add_each(sheet.source, ((row, faults[code]) for row, code in bad))
        parts = {column: parsed}
        if column == "age":
            parts["age"] = {code: age.lower for code, age in parsed.items()}
            parts["upper"] = {code: age.upper for code, age in parsed.items()}
        for name, values in parts.items():
            table[name] = pd.Series(codes, cells.index).map(values)
        if column in numeric:
            table[column] = table[column].astype(float)
        else:
            unreadable |= faulty
    table = table[~unreadable]
    return table.astype({"year": int}) if "year" in table else table


def _value(cell: str, column: str, schema: Schema, as_number: Callable[[str], float]) -> Any:
    may_be_empty = column in schema.may_be_empty or column == "width"
    if column in _LABEL_PARSERS:
        if not cell.strip() and not may_be_empty:
            raise ValueError("is empty. Fill it in on every row")
        return _LABEL_PARSERS[column](cell)
    value = as_number(cell)
    if math.isnan(value) and not may_be_empty:
        raise ValueError("has no value, and is not read as zero. Write the number, or 0 for none")
    if value < 0 and column not in SIGNED:
        raise ValueError("is negative. Correct it")
    return value


def _check_duplicates(
    table: pd.DataFrame, keys: list[str], source: str, problems: Problems
) -> None:
    rows = table[table.duplicated(keys, keep=False).to_numpy()].reset_index()
    rows["first"] = rows.groupby(keys)["row"].transform("first")
    problems.add_each(
        source,
        (
            (row["row"], f"duplicates row {row['first']} ({ages.describe(row, keys)}). Keep one.")
            for _, row in rows[rows.duplicated(keys)].iterrows()
        ),
    )
