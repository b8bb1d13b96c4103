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
LIKE_A_LABEL = r"\d|provis|prelim|latest|概数|速報|最新"
FOOTNOTE = re.compile(
    r"[*#※†]+ |※|\(?(注|資料|出典|出所|備考)|(notes?|sources?|footnotes?)\b.*[:)]"
)


class Header(NamedTuple):
    sheet: Sheet
    row: int
    titles: list[str]
    named: dict[str, list[int]]
    across: str | None
    across_columns: list[int]
    missing: set[str]

    def rank(self) -> tuple[bool, int, int]:
        """Short of a whole header, neither a title nor a row of figures is the nearest to one."""
        others = (cell for i, cell in enumerate(self.titles) if i not in self.across_columns)
        widths = [sum(map(bool, row)) for row in self.sheet.rows[self.row : self.row + 5]] or [0]
        unlike = any(map(holds_number, others)) or widths[0] <= max(widths) / 2
        lone = sum(map(bool, widths)) < 2
        return bool(self.missing) and (unlike or lone), len(self.missing), -len(self.named)


def _as_header(sheet: Sheet, row: int, schema: Schema) -> Header:
    cells = labels.eras_carried(sheet.rows[row]) if sheet.rows else []
    named = recognise(cells, schema)
    for key in (key for key in ("age", "year") if key in schema.keys and key not in named):
        read = [
            i
            for i, cell in enumerate(cells)
            if cell and [i] not in named.values()
            if labels.reads(labels.PARSERS[key], cell) or (key == "year" and labels.period(cell))
        ]
        if not read:
            continue
        # The labels' own titles may stand a row higher, and the groups' column may have none.
        above = sheet.rows[row - 1] if row else []
        titles = [c or "".join(above[i : i + 1]) * (i < read[0]) for i, c in enumerate(cells)]
        found = {c: at for c, at in recognise(titles, schema).items() if c != key} | named
        if "group" in schema.required - set(found) and not cells[0] and [0] not in found.values():
            titles[0], found["group"] = "group", [0]
        alone = key == "year" and named and not set(named) & {*schema.values} - {"span"}
        if sum(any(map(str.isdigit, cells[i])) for i in read) >= (1 if alone else 2) and (
            found or key == "year"
        ):
            missing = schema.required - {*found, key, *schema.values}
            return Header(sheet, row, titles, found, key, read, missing)
    missing = schema.required - set(named)
    if "rate" in schema.values and not {"births", "rate", "tfr", "total_births"} & set(named):
        missing.add("tfr" if "age" in schema.optional and "age" not in named else "rate")
    return Header(sheet, row, cells, named, None, [], missing)


def find_header(sheets: list[Sheet], schema: Schema) -> Header:
    def best(sheet: Sheet) -> Header:
        found = []
        for row in range(min(len(sheet.rows), TITLE_ROWS) or 1):
            found.append(_as_header(sheet, row, schema))
            if not found[-1].missing and len(found[-1].named) > 1:
                break
        return min(found, key=Header.rank)

    header, *others = sorted(map(best, sheets), key=Header.rank)
    reading, row = header.sheet.reading, header.row + 1
    if header.missing:
        seen = some([t for t in header.titles if t.strip()], 15)[:300] or "none"
        missing = ", ".join(sorted(header.missing, key=lambda c: (c in schema.values, c)))
        counts = " Counts go under births and women, instead of rate." * ("rate" in header.missing)
        raise reading.refusal(
            f"no column {missing} among the headers ({seen}). Rename the columns that hold them "
            f"to {missing}, or add them.{counts}",
            row,
        )
    if rivals := [o.sheet.name for o in others if not o.missing and (o.named or not header.named)]:
        raise reading.refusal(
            f"sheet {some(rivals)} holds such a table too. Keep one table in the workbook."
        )
    places = header.named.copy()
    for i in header.across_columns:
        places.setdefault(labels.plain(header.titles[i]), []).append(i)
    for column, at in (pair for pair in places.items() if len(pair[1]) > 1):
        both = " and ".join(f"'{header.titles[i]}'" for i in at)
        raise reading.refusal(
            f"{both} could each be the column {column}. Rename or remove one.", row
        )
    return header


def _units(cells: list[str]) -> bool:
    """Whether this is a row of units, which belongs to the header above it."""
    return all(
        re.fullmatch(r"|\W*(\w?人|‰|%|歳|\w*千対|number|thousands?)\W*", labels.plain(c))
        for c in cells
    )


def body(sheet: Sheet, top: int, labelled: list[int], figures: list[int]) -> pd.DataFrame:
    """These columns under the header, less empty rows, repeated headers and footnotes."""
    titles, reading = sheet.rows[top], sheet.reading
    width = len(titles)
    kept, headers, lone, overlong = [], [top], [], []
    for row, cells in enumerate(sheet.rows[top + 1 :], top + 1):
        if cells == titles or (row == top + 1 and _units(cells)):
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
        distinct = table[column].unique()
        if ditto := [cell for cell in distinct if cell.strip() in ("〃", "同上", '"', "″")]:
            table[column] = table[column].mask(table[column].isin(ditto)).ffill().fillna("")
        blank = table[column].isin([cell for cell in distinct if not cell.strip()])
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


def long_cells(header: Header, schema: Schema) -> tuple[pd.DataFrame, dict[str, str]]:
    """The table's text under the schema's column names, and the words that head each of them."""
    titles, places = header.titles, {column: at[0] for column, at in header.named.items()}
    measure_at = [
        i for i, t in enumerate(titles) if header.across and header_key(t) in MEASURE_HEADERS
    ][:1]
    labelled = [at for column, at in places.items() if column in schema.keys] + measure_at
    figures = [at for at in (*places.values(), *header.across_columns) if at not in labelled]
    table, reading = body(header.sheet, header.row, labelled, figures), header.sheet.reading
    named = pd.DataFrame({column: table[at] for column, at in places.items()}, table.index)
    under = header.sheet.rows[header.row + 1]
    units = [f"{t} ({''.join(under[i : i + 1]) * _units(under)})" for i, t in enumerate(titles)]
    headings = {column: units[at] for column, at in places.items()}
    if "year" in named and any(len(label.strip("年 　")) < 3 for label in named["year"].unique()):
        named["year"] = labels.eras_carried(named["year"])
    if header.across is None:
        return _without_empty_years(named, schema, reading), headings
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
        headings[only] = units[header.across_columns[-1]]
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
    keyed = [*keys, header.across]
    # A repeated row must stay a row of its own, to be reported as a duplicate.
    cells["repeat"] = cells.groupby([*keyed, "measure"]).cumcount()
    rows = cells.groupby([*keyed, "repeat"])["row"].min()
    wide = cells.pivot(index=[*keyed, "repeat"], columns="measure", values="value").fillna("")
    wide = wide.assign(row=rows).reset_index().drop(columns="repeat")
    return _without_empty_years(wide.set_index("row").sort_index(), schema, reading), headings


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
        numbered = re.search(LIKE_A_LABEL, labels.FOOTNOTE_MARK.sub("", labels.plain(title)))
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


def _without_empty_years(cells: pd.DataFrame, schema: Schema, reading: Reading) -> pd.DataFrame:
    """A group's year with no value at any age is one in which it was not observed."""
    keys = [column for column in ("variant", "group", "area", "year") if column in cells]
    values = cells[[column for column in schema.values if column in cells]]
    if "rate" in schema.values:
        values = values.drop(columns=["women", "span"], errors="ignore")
    distinct = pd.unique(values.to_numpy().ravel())
    blanks = [v for v in distinct if not v[-1:].isdigit() and numbers.is_missing(v)]
    empty = values.isin(blanks).all(axis=1)
    if not {"age", "year"} <= set(cells) or not empty.any() or empty.all():
        return cells
    unseen = empty.groupby([cells[key].to_numpy() for key in keys]).transform("all")
    names = (
        cells[keys[0]].str.cat(cells[keys[1:]].to_numpy(), sep=" ") if keys[1:] else cells["year"]
    )
    return reading.without(cells.assign(at=names), unseen, "years with no value", "at").drop(
        columns="at"
    )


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
