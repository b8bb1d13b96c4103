"""Find the table in a sheet, and turn ages or years across the columns into rows."""

import re
from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from ..errors import InputError, Problems
from . import labels
from .cells import Sheet
from .headers import MEASURE_HEADERS, header_key, recognise
from .schemas import Schema

TITLE_ROWS = 60
FOOTNOTE = re.compile(
    r"[*#※†]+ |※|\(?(注|資料|出典|出所|備考)|(notes?|sources?|footnotes?)\b.*[:)]"
)


class Header(NamedTuple):
    row: int
    named: dict[str, list[int]]
    across: str | None
    across_columns: list[int]
    missing: set[str]


def _reads_as(parse: Callable[[str], object], cell: str) -> bool:
    try:
        return parse(cell) != labels.AGE_TOTAL
    except ValueError:
        return False


def _as_header(row: int, cells: list[str], schema: Schema) -> Header:
    named = recognise(cells, schema)
    for key, parse in (("age", labels.age), ("year", labels.year)):
        if named and key in schema.keys and key not in named:
            columns = [i for i, cell in enumerate(cells) if _reads_as(parse, cell)]
            if len(columns) >= 2:
                return Header(
                    row, named, key, columns, schema.required - {*named, key, *schema.values}
                )
    return Header(row, named, None, [], schema.required - set(named))


def _best_header(sheet: Sheet, schema: Schema) -> Header:
    headers = [
        _as_header(i, cells, schema) for i, cells in enumerate(sheet.rows[:TITLE_ROWS] or [[]])
    ]
    return min(headers, key=lambda header: (len(header.missing), -len(header.named)))


def find_table(sheets: list[Sheet], schema: Schema) -> tuple[Sheet, Header]:
    ranked = sorted(
        ((sheet, _best_header(sheet, schema)) for sheet in sheets), key=lambda p: len(p[1].missing)
    )
    sheet, header = ranked[0]
    if header.missing:
        seen = [cell for cell in sheet.rows[header.row] if cell.strip()] if sheet.rows else []
        raise InputError(
            f"{sheet.source}, row {header.row + 1}: no column {', '.join(sorted(header.missing))} "
            f"among the headers ({', '.join(seen)[:200] or 'none'}). Head the columns "
            f"{', '.join(schema.columns)}; for a publisher's own file, run `fertsync import` first."
        )
    if others := [other.name for other, found in ranked[1:] if not found.missing]:
        raise InputError(
            f"{sheet.source}: sheet {', '.join(others)} holds such a table too. "
            "Keep one table in the workbook."
        )
    for column, places in header.named.items():
        if len(places) > 1:
            both = " and ".join(f"'{sheet.rows[header.row][i]}'" for i in places)
            raise InputError(
                f"{sheet.source}, row {header.row + 1}: {both} could each be the column {column}. "
                "Rename or remove one."
            )
    return sheet, header


def _body(sheet: Sheet, header: Header, problems: Problems) -> pd.DataFrame:
    """The rows under the header, less empty rows, repeated headers and footnotes."""
    titles = sheet.rows[header.row]
    width = len(titles)
    kept, numbers, overlong = [], [], []
    for number, cells in enumerate(sheet.rows[header.row + 1 :], header.row + 2):
        if cells == titles or not "".join(cells).strip():
            continue
        if len(cells) != width or not cells[-1]:
            filled = [cell for cell in cells if cell.strip()]
            worded = FOOTNOTE.match(labels.plain(filled[0])) and not any(
                _reads_as(labels.age, cell) for cell in filled[1:]
            )
            prose = len(filled) == 1 and not filled[0].strip().isdecimal()
            if worded or (prose and (width > 2 or len(filled[0]) > 25)):
                continue
            if "".join(cells[width:]).strip():
                overlong.append(number)
            cells = (cells + [""] * width)[:width]
        kept.append(cells)
        numbers.append(number)
    remedy = "has more cells than the header. Put numbers that contain commas in quotes."
    problems.add_each(sheet.source, ((number, remedy) for number in overlong))
    if not kept:
        raise InputError(f"{sheet.source}: there are no rows under the header. Add the data.")
    return pd.DataFrame(kept, index=pd.Index(numbers, name="row"), dtype=object)


def long_cells(sheet: Sheet, header: Header, schema: Schema, problems: Problems) -> pd.DataFrame:
    """The table's text under the schema's column names, with the file's row numbers as index."""
    body, titles = _body(sheet, header, problems), sheet.rows[header.row]
    named = pd.DataFrame({column: body[places[0]] for column, places in header.named.items()})
    if header.across is None:
        return named
    measure_at = next((i for i, t in enumerate(titles) if header_key(t) in MEASURE_HEADERS), None)
    if measure_at is None:
        only = "rate" if "rate" in schema.values else schema.values[0]
        if only == "rate" and "tfr" in schema.values and "age" not in {*named, header.across}:
            only = "tfr"
        measures = pd.Series(only, index=body.index)
    else:
        measures = body[measure_at].map(lambda cell: next(iter(recognise([cell], schema)), ""))
        remedy = f"is not a measure. Write one of: {', '.join(schema.values)}."
        unread = body.loc[~measures.isin(schema.values), measure_at]
        problems.add_each(
            sheet.source, ((row, f"'{cell}' {remedy}") for row, cell in unread.items())
        )
    cells = pd.concat(
        named.assign(**{header.across: titles[i]}, measure=measures, value=body[i])
        for i in header.across_columns
    )
    cells = cells[cells["measure"].isin(schema.values)].reset_index()
    if header.across == "year":
        cells = _without_empty_years(cells)
    labelled = [*named, header.across]
    # A repeated row must stay a row of its own, to be reported as a duplicate.
    cells["repeat"] = cells.groupby([*labelled, "measure"]).cumcount()
    rows = cells.groupby([*labelled, "repeat"])["row"].min()
    wide = cells.pivot(index=[*labelled, "repeat"], columns="measure", values="value").fillna("")
    return wide.assign(row=rows).reset_index().drop(columns="repeat").set_index("row").sort_index()


def _without_empty_years(cells: pd.DataFrame) -> pd.DataFrame:
    """A group's column that is empty from top to bottom is a year in which it was not observed."""
    keys = [column for column in ("group", "area", "year") if column in cells]
    if "age" not in cells:
        return cells
    filled = cells["value"].str.strip().ne("")
    return cells[filled.groupby([cells[key] for key in keys]).transform("any")]
