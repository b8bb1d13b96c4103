"""Read a tidy table from a file as people save it, or from a DataFrame."""

import re
from collections.abc import Callable, Collection
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..errors import InputError, Problems, suggestion
from . import ages, labels, layout, levels, numbers, publishers, schedules
from .cells import Sheet, as_text, read_sheets
from .publishers import places
from .reading import Reading, describe, some
from .schemas import CODES, SCHEMAS, SIGNED, TEXTS, Schema

Source: TypeAlias = str | Path | pd.DataFrame
_LABEL_PARSERS: dict[str, Callable[[str], Any]] = {
    **labels.PARSERS,
    **dict.fromkeys(CODES, labels.code),
    **dict.fromkeys(TEXTS, labels.text),
}


def read(
    source: Source,
    kind: str,
    codes: Collection[str],
    problems: Problems,
    exposure: pd.DataFrame | None = None,
    unit: str | None = None,
) -> pd.DataFrame:
    """The table, sorted by its keys, as far as it can be read; what is wrong goes to `problems`.

    `codes` are spellings known from elsewhere; `exposure` has women for rows that lack them;
    `unit` is that of the rates, one of `levels.UNITS`. `attrs` has the table's `source`, and
    `notes` on what was changed or left out.
    """
    if unit and unit not in levels.UNITS:
        raise InputError(f"There is no unit '{unit}'. {suggestion(unit, levels.UNITS)}")
    path = None if isinstance(source, pd.DataFrame) else Path(source)
    sheets = (
        [_as_sheet(source, kind)] if isinstance(source, pd.DataFrame) else read_sheets(Path(source))
    )
    table, own = None, Problems()
    with own.gathering():
        table = _read(sheets, kind, codes, own, exposure, unit)
    if own.found and path and (advice := publishers.advice(path)):
        raise InputError(advice)
    if table is None:
        raise InputError(*own.found)
    problems.found += own.found
    return table


def read_checked(
    source: Source, kind: str, codes: Collection[str] = (), unit: str | None = None
) -> pd.DataFrame:
    problems = Problems()
    with problems.gathering():
        table = read(source, kind, codes, problems, unit=unit)
    problems.raise_any()
    return table


def _read(
    sheets: list[Sheet],
    kind: str,
    codes: Collection[str],
    problems: Problems,
    exposure: pd.DataFrame | None,
    unit: str | None,
) -> pd.DataFrame:
    schema = SCHEMAS[kind]
    if "rate" in schema.values:  # these check the rates
        checks = tuple(c for c in ("tfr", "total_births") if c not in schema.values)
        schema = Schema(
            schema.keys,
            *(part + checks for part in (schema.values, schema.optional, schema.may_be_empty)),
        )
    header = layout.find_header(sheets, schema)
    reading = header.sheet.reading
    reading.problems = problems
    cells, headings = layout.long_cells(header, schema)
    if kind == "future":
        cells = _periods_as_years(cells, reading)
    elif "span" in schema.values and "span" not in cells:
        spans = {label: len(labels.period(label)) for label in cells["year"].unique()}
        cells["span"] = cells["year"].map({k: str(n) * (n > 1) for k, n in spans.items()})
    table = _parse(cells, schema, reading)
    all_labels_read = len(table) == len(cells)
    table = _in_stated_units(table, header, headings, unit, reading)
    for column in CODES & set(table):
        distinct = [code for code in table[column].unique() if code]
        spelling = labels.restore_zeros(distinct, codes)
        if column in ("area", "part_of"):
            municipal = labels.municipal_codes(distinct)
            spelling = spelling | {c: m for c, m in municipal.items() if m != c and c not in codes}
        if column == "group" and kind not in ("rates", "groups"):
            spelling |= _as_known(spelling, codes, reading)
        table[column] = table[column].map(spelling).fillna("").astype(str)
    if "sex" in table:
        table = reading.without(table, table["sex"] == "all", "the totals of both sexes")
    if "order" in schema.keys and "order" not in table:
        table["order"] = "all"
    if (
        "age" in schema.optional
        and "age" in table
        and table["age"].eq(labels.AGE_TOTAL.lower).all()
    ):
        table = table.drop(columns=["age", "upper", "width"], errors="ignore")
    keys = [key for key in schema.keys if key in table]
    schedule = [key for key in keys if key != "age"]
    if "age" in table and len(table):
        table = ages.settle(table, schedule, reading)
    if table.empty:
        problems.raise_any()
        raise reading.refusal("no row is left to read. Give figures for each age, year and sex.")
    table = _one_spelling(table, keys, reading)
    if "age" in table and all_labels_read:
        ages.check(table, schedule, reading)
    table = _without_duplicates(table, keys, header, reading)
    if exposure is not None:
        same = ["group", "year", "age", "width"]
        women = table[same].merge(exposure, on=same, how="left")["women"].to_numpy()
        table["women"] = np.where(table.get("women", np.nan) >= 0, table.get("women", 0), women)
    if "rate" in schema.values:
        table = schedules.settle(table, schedule, reading, unit, kind == "rates")
    elif kind == "official_tfr":
        table = levels.check_tfrs(table, reading)
    values = [
        column for column in schema.values if column in table and column not in _LABEL_PARSERS
    ]
    if table.empty or (values and table[values].isna().all(axis=None)):
        problems.raise_any()
        raise reading.refusal("holds no figure, only empty cells. Add the data.")
    if "age" in table and (table[["age", "width"]] % 1 == 0).all(axis=None):
        table = table.astype({"age": int, "width": int})
    order = [*keys, "width", *schema.values]
    table = table.sort_values(keys)[[column for column in order if column in table]]
    reading.notes += [note for sheet in sheets for note in sheet.untaken()]
    return reading.done(table)


def _as_sheet(frame: pd.DataFrame, kind: str) -> Sheet:
    frame = frame.reset_index(drop=not any(frame.index.names))
    cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    rows = [[as_text(cell) for cell in row] for row in [list(frame.columns), *cells]]
    return Sheet(Reading(frame.attrs.get("source", f"the {kind} table")), rows)


def _periods_as_years(cells: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A period's figure stands at its middle year, or two; the last one's holds to its end."""
    spans = {label: labels.period(label) for label in cells["year"].unique()}
    if not (periods := {label: span for label, span in spans.items() if len(span) > 1}):
        return cells
    years = {label: {s[(len(s) - 1) // 2], s[len(s) // 2]} for label, s in periods.items()}
    last = max(periods, key=lambda label: periods[label][-1])
    middle = " and ".join(map(str, sorted(years[last])))
    reading.note(f"a period stands at its middle ({last} at {middle}); the last holds to its end.")
    years[last].add(periods[last][-1])
    listed = [[str(year) for year in sorted(years.get(label, [label]))] for label in cells["year"]]
    return cells.assign(year=listed).explode("year")


def _parse(cells: pd.DataFrame, schema: Schema, reading: Reading) -> pd.DataFrame:
    """Rows with a label that cannot be read are left out, as problems."""
    cells = cells[[c for c in cells if c not in schema.optional or any(map(str.strip, cells[c]))]]
    if "age" in cells and "width" in cells:  # as `import` writes a figure for all ages
        cells = cells.assign(
            age=cells["age"].mask(cells["age"].eq("") & cells["width"].eq(""), "total")
        )
    table = numbers.parse(cells[[c for c in cells if c not in _LABEL_PARSERS]], reading)
    numeric = list(map(str, table))
    for column in (column for column in map(str, cells) if column in _LABEL_PARSERS):

        def parse(cell: str, column: str = column) -> Any:
            if not cell.strip() and column not in schema.may_be_empty:
                raise ValueError("is empty. Fill it in on every row")
            return _LABEL_PARSERS[column](cell)

        parsed = reading.parse(cells[column], parse)
        table[column] = parsed.iloc[:, 0]
        if column == "age":
            table["upper"] = parsed.iloc[:, -1]
    of_an_age = (
        ~table["age"].between(labels.AGE_TFR.lower, labels.AGE_UNKNOWN.lower)
        if "age" in table
        else True
    )
    for column in numeric:
        empty = table[column].isna() & of_an_age & (column not in (*schema.may_be_empty, "width"))
        for wrong, fault in (
            (empty, "has no value, and is not read as zero. Write the number, or 0 for none"),
            ((table[column] < 0) & (column not in SIGNED), "is negative. Correct it"),
        ):
            said = f"{column} '" + cells.loc[wrong.to_numpy(), column].str.strip() + f"' {fault}."
            reading.report(said.to_frame(), lambda row: row.iloc[0])
    table = table.dropna(subset=[column for column in table if column in _LABEL_PARSERS])
    return table.astype({"year": int}) if "year" in table else table


def _in_stated_units(
    table: pd.DataFrame,
    header: layout.Header,
    headings: dict[str, str],
    unit: str | None,
    reading: Reading,
) -> pd.DataFrame:
    """A column's unit is in its header, or in the title of a table of one measure."""
    measures = [column for column in (*ages.COUNTED, "total_births", "rate") if column in table]
    title = " ".join(cell for row in header.sheet.rows[: header.row] for cell in row)
    stated = " ".join(
        re.findall(r"単位.*|units?\b.*|\bper .*|\bin thousands|\(.*?\)", labels.plain(title))
    )
    for column in measures:
        power = numbers.power_of_ten(headings.get(column, ""))
        if not power and (column == "rate" or len(measures) == 1):
            power = numbers.power_of_ten(stated)
        # Rates already divided often keep their old heading.
        per_many = power < 0 and table[column].median() > 1 and "1000" not in (unit or "")
        if per_many if column == "rate" else power > 0:
            powers = power * (table.get("age") != labels.AGE_TFR.lower)
            table[column] = numbers.scaled(table[column], powers, reading)
    return table


def _bare(name: str) -> str:
    name = labels.FOOTNOTE_MARK.sub("", labels.plain(name))
    return re.sub(r"[\s.・]|(?<=\D)[-_]|(?<=..)[都府県]$", "", name)


def _as_known(spelling: dict[str, str], codes: Collection[str], reading: Reading) -> dict[str, str]:
    """Names that stand for a known group, such as JAPAN for Japan, or 東京都 for 13."""
    free = {_bare(code): code for code in set(codes) - set(spelling.values())}
    found = {
        name: code
        for name in spelling
        if spelling[name] not in codes
        if (code := free.pop(_bare(name), "") or free.pop(places.prefecture_of(name), ""))
    }
    if found:
        reading.note(f"read the group {some((f'{n!r} as {c}' for n, c in found.items()), 4)}.")
    return found


def _one_spelling(table: pd.DataFrame, keys: list[str], reading: Reading) -> pd.DataFrame:
    """Two names that look alike, and whose rows fit together, are one name mistyped."""
    for column in (key for key in keys if key in ("group", "area", "variant") and len(keys) > 1):
        sizes, seen = table[column].value_counts(), dict[str, str]()
        for name, size in sizes.items():
            key = _bare(str(name))
            stray = "age" in table and size < 3 and not key.isdecimal()
            like = [key] if key in seen else get_close_matches(key, seen, 1, 0.7) if stray else []
            other = seen.setdefault(like[0] if like else key, str(name))
            if other != name:
                both = table[table[column].isin([name, other])].drop_duplicates(keys)
                if not both.duplicated([k for k in keys if k != column]).any():
                    rows = table[column] == name
                    reading.report(
                        table[rows][:1],
                        f"the {column} '{name}' looks like '{other}'. Spell it one way.",
                    )
                    table[column] = table[column].mask(rows, other)
    return table


def _without_duplicates(
    table: pd.DataFrame, keys: list[str], header: layout.Header, reading: Reading
) -> pd.DataFrame:
    again = table.duplicated(keys).to_numpy()
    if again.any():
        rows = table[keys].assign(row=table.index)
        reading.report(
            rows.assign(first=rows.groupby(keys)["row"].transform("first").to_numpy())[again],
            lambda row: (
                f"duplicates row {row['first']:.0f} ({describe(row, keys)}). "
                + layout.what_differs(header, int(row["row"]), int(row["first"]))
            ),
        )
    return table[~again]
