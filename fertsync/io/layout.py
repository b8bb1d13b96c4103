"""Find the table in a sheet, and turn ages or years across the columns into rows."""

import re
from typing import NamedTuple

import pandas as pd

from . import labels, numbers
from .cells import Sheet
from .headers import MEASURE_HEADERS, header_key, recognise
from .numbers import holds_number
from .reading import Reading, some
from .schemas import Schema

TITLE_ROWS = 60
FOOTNOTE = re.compile(
    r"[*#※†]+ |※|\(?(注|資料|出典|出所|備考)|(notes?|sources?|footnotes?)\b.*[:)]"
)


class Header(NamedTuple):
    sheet: Sheet
    row: int
    named: dict[str, list[int]]
    across: str | None
    across_columns: list[int]
    missing: set[str]

    @property
    def titles(self) -> list[str]:
        return self.sheet.rows[self.row] if self.sheet.rows else []

    def rank(self) -> tuple[bool, int, int]:
        """Short of a whole header, neither a title nor a row of figures is the nearest to one."""
        others = (cell for i, cell in enumerate(self.titles) if i not in self.across_columns)
        widths = [sum(map(bool, row)) for row in self.sheet.rows[self.row : self.row + 5]] or [0]
        unlike = any(map(holds_number, others)) or widths[0] <= max(widths) / 2
        lone = sum(map(bool, widths)) < 2
        return bool(self.missing) and (unlike or lone), len(self.missing), -len(self.named)


def _as_header(sheet: Sheet, row: int, schema: Schema) -> Header:
    cells = sheet.rows[row] if sheet.rows else []
    named = recognise(cells, schema)
    for key in (key for key in ("age", "year") if key in schema.keys and key not in named):
        read = [
            i
            for i, cell in enumerate(cells)
            if cell and [i] not in named.values()
            if labels.reads(labels.PARSERS[key], cell) or (key == "year" and labels.period(cell))
        ]
        alone = key == "year" and named and not set(named) & {*schema.values} - {"span"}
        if sum(any(map(str.isdigit, cells[i])) for i in read) >= (1 if alone else 2) and (
            named or key == "year"
        ):
            missing = schema.required - {*named, key, *schema.values}
            return Header(sheet, row, named, key, read, missing)
    return Header(sheet, row, named, None, [], schema.required - set(named))


def find_header(sheets: list[Sheet], schema: Schema) -> Header:
    def best(sheet: Sheet) -> Header:
        found = []
        for row in range(min(len(sheet.rows), TITLE_ROWS) or 1):
            found.append(_as_header(sheet, row, schema))
            if not found[-1].missing and len(found[-1].named) > 1:
                break
        return min(found, key=Header.rank)

    header, *others = sorted(map(best, sheets), key=Header.rank)
    reading, row = Reading(header.sheet.source), header.row + 1
    if header.missing:
        seen = some([t for t in header.titles if t.strip()], 15)[:300] or "none"
        missing, values = ", ".join(sorted(header.missing)), ", ".join(schema.values[:4])

        raise reading.refusal(
            f"no column {missing} among the headers ({seen}). Rename the columns that hold them "
            f"to {missing}, or add them; figures go under {values}.",
            row,
        )
    if rivals := [o.sheet.name for o in others if not o.missing and (o.named or not header.named)]:
        raise reading.refusal(
            f"sheet {some(rivals)} holds such a table too. Keep one table in the workbook."
        )
    across = [labels.plain(header.titles[i]) for i in header.across_columns]
    twice = [i for i, t in zip(header.across_columns, across, strict=True) if across.count(t) > 1]
    for column, places in [*header.named.items(), (f"of one {header.across}", twice)]:
        if len(places) > 1:
            first = labels.plain(header.titles[places[0]])
            same = [
                i
                for i in places
                if column in header.named or labels.plain(header.titles[i]) == first
            ]
            both = " and ".join(f"'{header.titles[i]}'" for i in same)
            raise reading.refusal(
                f"{both} could each be the column {column}. Rename or remove one.", row
            )
    return header


def body(
    sheet: Sheet, top: int, labelled: list[int], figures: list[int], reading: Reading
) -> pd.DataFrame:
    """These columns under the header, less empty rows, repeated headers and footnotes."""
    titles = sheet.rows[top]
    width = len(titles)
    kept, headers, lone, overlong = [], [top], [], []
    for row, cells in enumerate(sheet.rows[top + 1 :], top + 1):
        if cells == titles:
            headers.append(row)
            continue
        if len(cells) != width or not cells[-1].strip():
            filled = [cell for cell in cells if cell.strip()]
            if not filled or (
                FOOTNOTE.match(labels.plain(filled[0])) and sum(map(holds_number, filled)) < 2
            ):
                continue
            if len(filled) == 1 and (width > 2 or len(filled[0]) > 25):
                lone.append(row)
                continue
            if "".join(cells[width:]).strip():
                overlong.append(row + 1)
        kept.append(row)
    remedy = "has more cells than the header. Put numbers that contain commas in quotes."
    reading.report(pd.DataFrame(index=overlong), remedy)
    if not kept:
        raise reading.refusal("there are no rows under the header. Add the data.")
    sheet.take(headers)
    table = sheet.take(kept, [*labelled, *figures])
    for column in labelled:
        blank = table[column].isin([cell for cell in table[column].unique() if not cell.strip()])
        given = table[column].mask(blank)
        # Where neighbours repeat a label, or few cells lack one, an empty cell is a slip.
        if blank.mean() >= 1 / 3 and not (given == given.shift()).any():
            above = {row + 1: "".join(sheet.rows[row][column : column + 1]) for row in lone}
            headings = pd.Series(
                {r: cell for r, cell in above.items() if cell.strip()}, dtype=object
            )
            table[column] = pd.concat([given, headings]).sort_index().ffill().fillna("")
            if table.loc[blank, column].any():
                reading.note(f"a label under '{titles[column]}' holds for the rows below it.")
    return table


def long_cells(
    header: Header, schema: Schema, reading: Reading
) -> tuple[pd.DataFrame, dict[str, str]]:
    """The table's text under the schema's column names, and the words that head each of them."""
    titles, places = header.titles, {column: at[0] for column, at in header.named.items()}
    measure_at = [
        i for i, t in enumerate(titles) if header.across and header_key(t) in MEASURE_HEADERS
    ][:1]
    labelled = [at for column, at in places.items() if column in schema.keys] + measure_at
    figures = [at for at in (*places.values(), *header.across_columns) if at not in labelled]
    table = body(header.sheet, header.row, labelled, figures, reading)
    named = pd.DataFrame({column: table[at] for column, at in places.items()}, table.index)
    headings = {column: titles[at] for column, at in places.items()}
    if header.across is None:
        return named, headings
    _check_neighbours(header, table, reading)
    if measure_at:
        words = {w: next(iter(recognise([w], schema)), "") for w in table[measure_at[0]].unique()}
        measures, headings = (
            table[measure_at[0]].map(words),
            headings | {m: w for w, m in words.items()},
        )
        reading.report(
            table[~measures.isin(schema.values)],
            lambda row: (
                f"'{row[measure_at[0]]}' is not a measure. Write one of: {some(schema.values)}."
            ),
        )
    else:
        ageless = "tfr" in schema.values and "age" not in {*named, header.across}
        only = next(
            v for v in ("tfr" * ageless, "rate", "women", *schema.values) if v in schema.values
        )
        measures = pd.Series(only, index=table.index)
    # Beside a row of ages, a column such as the TFR is of them all.
    overall = (
        [c for c in named if c in schema.values and c != "span"]
        if header.across == "age" and "rate" in schema.values
        else []
    )
    keys = named.drop(columns=overall)
    parts = [(titles[i], measures, table[i]) for i in header.across_columns]
    cells = pd.concat(
        keys.assign(**{header.across: label}, measure=measure, value=value)
        for label, measure, value in parts
        + [("tfr" if c == "tfr" else "total", c, named[c]) for c in overall]
    )
    cells = cells[cells["measure"].isin(schema.values)].reset_index()
    if header.across == "year" and "age" in cells:
        cells = _without_empty_years(cells, reading)
    keyed = [*keys, header.across]
    # A repeated row must stay a row of its own, to be reported as a duplicate.
    cells["repeat"] = cells.groupby([*keyed, "measure"]).cumcount()
    rows = cells.groupby([*keyed, "repeat"])["row"].min()
    wide = cells.pivot(index=[*keyed, "repeat"], columns="measure", values="value").fillna("")
    wide = wide.assign(row=rows).reset_index().drop(columns="repeat")
    return wide.set_index("row").sort_index(), headings


def _check_neighbours(header: Header, table: pd.DataFrame, reading: Reading) -> None:
    """A column of numbers among the ages or years is one of them, however it is headed."""

    def largest(cells: list[str]) -> float:
        bare = (cell.replace(",", ".") for cell in cells if holds_number(cell))
        return float(pd.to_numeric(pd.Series(bare, dtype=object), errors="coerce").max())

    rows = [header.sheet.rows[row - 1] for row in table.index]
    read = [i for i in header.across_columns if any(map(str.isdigit, header.titles[i]))]
    for i, title in enumerate(header.titles):
        cells = ["".join(row[i : i + 1]) for row in rows] if i not in table else []
        if not read[0] - 1 <= i <= read[-1] + 1 or not any(map(holds_number, cells)):
            continue
        numbered = re.search(r"\d", labels.FOOTNOTE_MARK.sub("", labels.plain(title)))
        # The first and last ages have the least of all; a code or a mean age seldom does.
        alike = header.across == "age" and largest(cells) < largest(list(table[read].stack()))
        coded = re.search(r"code|\bid\b|\bno\b|コード|番号", labels.plain(title))
        if read[0] < i < read[-1] or ((numbered or alike) and not coded):
            examples = "15-19, under 20 or 40+" if header.across == "age" else "2015 or 平成27年"
            raise reading.refusal(
                f"column {i + 1}, headed '{title}', stands among the {header.across}s, but cannot "
                f"be read as one. Head it like {examples}, or remove the column.",
                header.row + 1,
            )


def _without_empty_years(cells: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A group's column with no value from top to bottom is a year in which it was not observed."""
    keys = [cells[column] for column in ("group", "area", "year") if column in cells]
    empty = [v for v in cells["value"].unique() if numbers.MISSING.fullmatch(labels.plain(v))]
    seen = (~cells["value"].isin(empty)).groupby(keys).transform("any")
    named = cells.assign(name=keys[0] + " " + keys[-1] if len(keys) > 1 else keys[0])
    return reading.without(named, ~seen, "years with no value", "name").drop(columns="name")


def what_differs(header: Header, row: int, other: int) -> str:
    """The remedy for two rows with the same keys: often a column that we do not read."""
    used = {*header.across_columns, *(at[0] for at in header.named.values())}
    pairs = zip(
        header.titles, header.sheet.rows[row - 1], header.sheet.rows[other - 1], strict=False
    )
    for i, (title, one, another) in enumerate(pairs):
        if i not in used and one != another and numbers.is_text(one):
            return (
                f"They differ under '{title}' ({another}, {one}), which is not read. Keep the rows "
                "of one kind, or rename that column to group or variant."
            )
    return "Keep one."
