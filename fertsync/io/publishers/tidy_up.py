"""The steps that every publisher's table needs once its cells have been found."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ...errors import InputError
from .. import labels, numbers
from ..ages import spread_unknown_age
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
    """One row for each cell: its labels as text, its `measure` and its `value`."""

    title: str
    cells: pd.DataFrame
    dash_is_zero: bool = False
    by_municipality: bool = True
    notes: list[str] = field(default_factory=list)


def _each(column: pd.Series, parse: Callable[[str], Any], source: str) -> pd.Series:
    parsed = {}
    for cell in column.unique():
        try:
            parsed[cell] = parse(str(cell))
        except ValueError as fault:
            raise InputError(f"{source}: the {column.name} '{cell}' {fault}.") from None
    return column.map(parsed)


def tidy_up(extract: Extract, source: str) -> pd.DataFrame:
    cells, notes = extract.cells, [f"Read {extract.title}.", *extract.notes]
    if cells.empty:
        raise InputError(f"{source}: holds no figures that fertsync uses. Download another table.")

    def value(cell: str) -> float:
        return 0.0 if extract.dash_is_zero and labels.plain(cell) == "-" else numbers.number(cell)

    if extract.dash_is_zero:
        notes.append("Read '-' as zero, as vital statistics mean it.")
    if cells["value"].dtype.kind != "f":
        cells = cells.assign(value=_each(cells["value"], value, source).astype(float))
    parsers = {"year": labels.year, "sex": labels.sex, "order": _order}
    cells = cells.assign(**{c: _each(cells[c], parsers[c], source) for c in parsers if c in cells})
    if "area" in cells or "name" in cells:
        cells = places.settle(cells, extract.by_municipality, notes)
    keys = [column for column in cells if column not in ("measure", "value")]
    if cells.duplicated([*keys, "measure"]).any():
        twice = cells[cells.duplicated([*keys, "measure"])].iloc[0].drop("value").to_dict()
        raise InputError(f"{source}: the cell {twice} appears twice. Import the file unedited.")
    table = cells.pivot(index=keys, columns="measure", values="value").rename_axis(columns=None)
    measures = list(table.columns)
    table = _without_totals(table.reset_index(), measures, notes)
    if "age" in table:
        table = _ages(table, measures, source, notes)
    if missing := int(table[measures].isna().all(axis=1).sum()):
        notes.append(f"Rows with no value, left empty and not read as zero: {missing:,}.")
    first = [column for column in FIRST_COLUMNS if column in table]
    table = table[first + [c for c in table if c not in first]]
    table = table.sort_values([c for c in table if c not in measures], ignore_index=True)
    table.attrs["notes"] = notes
    return table


def _order(label: str) -> str:
    """Fourth and later births are one order; the label is kept apart until they are summed."""
    text = labels.plain(label)
    if text in labels.UNKNOWN:
        return "unknown"
    return "10+" if "10" in text else labels.order(text)


def _without_totals(table: pd.DataFrame, measures: list[str], notes: list[str]) -> pd.DataFrame:
    if "sex" in table:
        if "population" in measures and table["sex"].ne("all").any():
            table.loc[table["sex"] == "all", "population"] = math.nan
            table = table[table["sex"].ne("all") | table[measures].notna().any(axis=1)]
        elif table["sex"].eq("all").any():
            table = table[table["sex"] == "all"].drop(columns="sex")
    if "order" in table:
        if table["order"].eq("unknown").any():
            notes.append("Left out births of unknown order, which the order 'all' includes.")
        table = table[table["order"] != "unknown"]
        later = ~table["order"].isin(["1", "2", "3", "3+", "2+", "all"])
        table = table.assign(order=table["order"].mask(later, "4+"))
        keys = [column for column in table if column not in measures]
        table = table.groupby(keys, as_index=False)[measures].sum(skipna=False)
    return table


def _is_class(label: str) -> bool:
    try:
        labels.age(label)
    except ValueError:
        return False
    return True


def _ages(table: pd.DataFrame, measures: list[str], source: str, notes: list[str]) -> pd.DataFrame:
    keys = [column for column in table if column not in (*measures, "age")]
    classes = {label: labels.age(label) for label in table["age"].unique() if _is_class(label)}
    bounded = sorted({age.lower for age in classes.values() if age.lower >= 0})
    step = min((b - a for a, b in zip(bounded, bounded[1:], strict=False)), default=5.0)
    # Wide classes that repeat narrower ones, such as 15-64 or 65 and over.
    classes = {
        label: age
        for label, age in classes.items()
        if not any(other < age.upper and not other <= age.lower for other in bounded)
        and not (age.lower in bounded[:-1] and label.strip().endswith(("+", "以上")))
    }
    if repeats := [label for label in table["age"].unique() if label not in classes]:
        notes.append(
            f"Left out summaries of ages: {', '.join(label.strip() for label in repeats)}."
        )
    table = table[table["age"].isin(list(classes))]
    lower = table["age"].map({label: age.lower for label, age in classes.items()})
    upper = table["age"].map({label: age.upper for label, age in classes.items()})
    table = table.assign(age=lower.fillna(upper - step), width=(upper - lower).fillna(step))

    total = table["age"] == labels.AGE_TOTAL.lower
    by_age = [measure for measure in measures if table.loc[~total, measure].notna().any()]
    for measure in (m for m in by_age if m in ("population", "births")):
        table[measure] = _zero_where_sums_prove(table, measure, keys, total, notes)
    table.loc[total, by_age] = math.nan
    overall = table[total].dropna(subset=measures, how="all").assign(age=math.nan, width=math.nan)
    table = pd.concat([spread_unknown_age(table[~total], keys, source, notes), overall])
    return table if by_age else table.drop(columns=["age", "width"])


def _zero_where_sums_prove(
    table: pd.DataFrame, measure: str, keys: list[str], total: pd.Series, notes: list[str]
) -> pd.Series:
    """A cell with no value is zero if the other ages already add up to the published total."""
    values, schedule = table[measure], [table[key] for key in keys]
    published = values.where(total).groupby(schedule).transform("max")
    proven = values.isna() & (values.where(~total).groupby(schedule).transform("sum") == published)
    if proven.any():
        notes.append(
            f"Read {proven.sum():,} empty cells as zero: the other ages add up to the total."
        )
    return values.mask(proven, 0.0)
