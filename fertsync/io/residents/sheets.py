"""A city's tables, long or wide, as figures with coded labels. Each distinct cell is read once."""

import datetime
import gzip
import math
import re
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError
from ...messages import _
from .. import names, numbers
from ..cells import read_sheets
from ..folders import files_of
from ..labels import AGE_TOTAL, AGE_UNKNOWN, Age, eras_carried, plain
from ..layout import DITTO
from ..reading import some
from ..text import GZIP, MAX_CELLS, decode, too_large
from ..tidy import Source
from . import labels

LARGE, TITLE_ROWS = 250_000, 60
EMPTY, UNREADABLE = -1.0, -2.0
"""Stand for a dash or an empty cell, which may mean none, and for text. Suppressed is NaN."""
PEOPLE = "人口数?|人数|population|residents|persons|people|count|value"
MEASURES = {
    "residents": PEOPLE,
    "arrivals": f"(転入|入居)(予定|見込み?)?者?数?|arrivals|{PEOPLE}",
    "births": "出生[者児]?数?|(live )?births",
}


class Grid(NamedTuple):
    """A sheet whose cells are `texts[codes]`."""

    source: str
    texts: np.ndarray
    codes: np.ndarray
    name: str = ""
    delimiter: str = ","

    def where(self, test: Callable[[str], object], codes: np.ndarray) -> np.ndarray:
        return np.array([bool(test(text)) for text in self.texts], bool)[codes]


class Header(NamedTuple):
    rows: range
    labelled: dict[str, int]
    figures: dict[int, dict[str, Any]]


def _text(cell: object) -> str:
    return str(cell).removesuffix(".0" * isinstance(cell, float)).strip()


def _coded(frame: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """With the columns' names as the first row."""
    texts = [_text(name) for name in frame.columns]
    columns = [pd.Categorical(column) for name, column in frame.items()]
    kind = np.min_scalar_type(sum(len(column.categories) + 2 for column in columns))
    codes = np.empty((len(frame) + 1, len(texts)), kind, order="F")
    codes[0] = range(len(texts))
    for at, column in enumerate(columns):
        codes[1:, at] = column.codes.astype(np.int32) + len(texts) + 1  # no value has the code -1
        texts += ["", *map(_text, column.categories)]
    return np.array(texts, object), codes


def _large_csv(path: Path) -> Grid | None:
    """By pandas' parser. What that cannot read is left to the usual reader, and its refusals."""
    for encoding in ("utf-8", "cp932"):
        with suppress(ValueError, OSError, EOFError, zlib.error), path.open("rb") as raw:
            if path.stat().st_size < LARGE:
                break
            file = gzip.GzipFile(fileobj=raw) if raw.peek().startswith(GZIP) else raw
            opening = b"".join(file.readlines(100_000))
            if b"\0" in opening:  # a workbook, or UTF-16
                break
            lines = decode(opening, path).splitlines()
            width, mark = max((line.count(mark), mark) for line in lines for mark in ",\t;")
            file.seek(0)
            cells = pd.read_csv(
                file,
                sep=mark,
                names=range(width + 1),
                dtype="category",
                encoding=encoding,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
            texts, codes = _coded(cells)
            return Grid(str(path), texts, codes[1:], delimiter=mark)
    return None


def _grids(source: Path | pd.DataFrame) -> Iterator[Grid]:
    if isinstance(source, pd.DataFrame):
        frame = source.reset_index(drop=not any(source.index.names))
        yield Grid(source.attrs.get("source") or _("the table"), *_coded(frame))
    elif large := _large_csv(source):
        yield large
    else:
        for sheet in read_sheets(source):
            width = max(map(len, [[""], *sheet.rows]))
            if width * len(sheet.rows) > MAX_CELLS:
                raise too_large(source)
            cells = np.array([row + [""] * (width - len(row)) for row in [*sheet.rows, []]], object)
            codes, distinct = pd.factorize(cells.ravel())
            texts, reading = np.array([text.strip() for text in distinct], object), sheet.reading
            yield Grid(
                reading.source, texts, codes.reshape(cells.shape), sheet.name, reading.delimiter
            )


def _with_centuries(stems: list[str]) -> list[str]:
    """The files' names, with nishi1609 as nishi 201609 where a series shows that it is no year."""
    found = [re.fullmatch(r"(\D*[^\dRrHh]|\D{2,}|)(\d\d)(0[1-9]|1[012])", stem) for stem in stems]
    series = [one for one in found if one]
    if len(series) < len(stems) or all(one[2] == "20" for one in series):
        return stems
    latest = datetime.date.today().year % 100
    if len({one[2] for one in series}) < 2 or any(latest < int(one[2]) < 90 for one in series):
        return stems
    return [f"{one[1]} {19 if one[2] >= '90' else 20}{one[2]}{one[3]}" for one in series]


def _labelled(titles: list[str], filled: np.ndarray) -> dict[str, int]:
    keys, found = [labels.title(title) for title in titles], dict[str, int]()
    for label, patterns in labels.TITLES.items():
        free = [at for at in range(len(keys)) if filled[at] and at not in found.values()]
        if fitting := [
            at for pattern in patterns for at in free if re.fullmatch(pattern, keys[at])
        ]:
            found[label] = fitting[0]
    if "area" not in found and keys[0] in ("", "区分") and filled[0] and all(titles[1:3]):
        found["area"] = 0
    if "area" not in found and "group" in found:
        found["area"] = found["group"]
    return found


def _across(titles: list[str], labelled: dict[str, int], measure: str) -> dict[int, Any]:
    """What each cell of a row says of the figures below it."""
    if "surveyDate" in titles:  # the standard table's English names: man1 is 0-4, man18 is 85+
        for at, title in enumerate(titles := titles.copy()):
            if found := re.fullmatch(r"((?:wo)?man)(\d+)", title):
                start = 5 * int(found[2]) - 5
                titles[at] = f"{found[1]} {start}{'+' if start == 85 else f'-{start + 4}'}"
    return {
        at: labels.heading(title, measure)
        for at, title in enumerate(eras_carried(titles))
        if title and at not in labelled.values()
    }


def _header(grid: Grid, kind: str) -> Header | None:
    """The first row that names the districts, with any next to it that adds sexes or ages."""
    top, measure = grid.texts[grid.codes[: TITLE_ROWS + 2]].tolist(), MEASURES[kind]
    filled = grid.where(bool, grid.codes)
    for row, titles in enumerate(top[:TITLE_ROWS]):
        labelled = _labelled(titles, np.atleast_1d(filled[row + 1 :].any(axis=0)))
        if "area" not in labelled:
            continue
        said = {row: _across(titles, labelled, measure)}
        lacks_ages = kind != "births" and "age" not in labelled
        for other in (other for other in (row - 1, row + 1) if 0 <= other < len(top)):
            cells = _across(top[other], labelled, measure)
            numbered = lacks_ages and not any("age" in (one or ()) for one in said[row].values())
            telling = [
                at
                for at in cells
                if cells[at] and (numbered or other < row or numbers.is_text(top[other][at]))
            ]
            if len(telling) > 1 and top[other][labelled["area"]] in ("", titles[labelled["area"]]):
                said[other] = cells
        *upper, lowest = (said[at] for at in sorted(said))
        for cells in upper:  # a merged heading stands in its first column only
            cells |= {
                at: cells[max(left)] for at in lowest if (left := [*filter(at.__ge__, cells)])
            }
        figures = {}
        for at in sorted({at for cells in said.values() for at in cells}):
            parts = [cells.get(at, {}) for cells in (*upper, lowest)]
            if None not in parts:
                figures[at] = {key: part[key] for part in parts for key in part}
        across = {key for one in figures.values() for key in one}
        if "date" in across:
            figures = {at: one for at, one in figures.items() if "date" in one}
        if figures and ("age" in across) == lacks_ages:
            return Header(range(min(said), max(said) + 1), labelled, figures)
    return None


class Figures:
    """Every figure of the files, as `cells` whose labels are places in `known`."""

    def __init__(self, sources: Sequence[Source], kind: str) -> None:
        self.kind, self.sheets, self.cities = kind, list[str](), set[str]()
        self.notes: dict[str, list[str]] = defaultdict(list)
        self.known: dict[str, dict[Any, int]] = {"group": {}, "area": {}, "date": {}}
        self.known["sex"] = {"male": 0, "female": 1, "all": 2}
        self.known["age"] = {AGE_TOTAL: 0, AGE_UNKNOWN: 1}
        tables: list[Path | pd.DataFrame] = []
        for source in sources:
            tables += [source] if isinstance(source, pd.DataFrame) else files_of(source)
        if not tables:
            raise InputError(_("No table was given. Name one or more files, or their folder."))
        self.source = some(
            (t if isinstance(t, Path) else t.attrs.get("source") or _("the table") for t in tables),
            1,
        )
        typed = [table.stem if isinstance(table, Path) else "" for table in tables]
        if (stems := _with_centuries(typed)) != typed:
            self.note(
                _("read the digits in names such as {name} as year and month.", name=typed[0])
            )
        parts = [part for both in zip(tables, stems, strict=True) for part in self._of(*both)]
        self.cells = {key: np.concatenate([p.pop(key) for p in parts]) for key in list(parts[0])}

    def note(self, text: str, source: str = "") -> None:
        self.notes[text].append(source or self.source)

    def place(self, cell: int) -> str:
        return _at(self.sheets[self.cells["sheet"][cell]], self.cells["row"][cell])

    def _of(self, table: Path | pd.DataFrame, stem: str) -> list[dict[str, np.ndarray]]:
        parts, seen = [], list[str]()
        for grid in _grids(table):
            if header := _header(grid, self.kind):
                parts.append(self._sheet(grid, header, stem))
            elif any(map(numbers.holds_number, grid.texts)):
                self.note(_("left out this sheet, which has no table by district."), grid.source)
            seen += [text for text in grid.texts[grid.codes[:5].ravel()] if numbers.is_text(text)]
        if parts:
            return parts
        advice = _(
            "no table by district was found; it starts with: {seen}. Head the districts' column "
            "'area' or '町名'. Then give either the columns 'age' and 'population', or a column "
            "for each age, such as '0歳' or '0-4歳の男性'.",
            seen=some(seen)[:200],
        )
        if self.kind == "births":
            advice = _(
                "no table of births was found; it starts with: {seen}. Head the districts' column "
                "'area' or '町名'. Then give either the columns 'year' and 'births', or a column "
                "for each year.",
                seen=some(seen)[:200],
            )
        raise InputError(f"{table if isinstance(table, Path) else grid.source}: {advice}")

    def _sheet(self, grid: Grid, header: Header, stem: str) -> dict[str, np.ndarray]:
        rows, values = self._body(grid, header)
        labelled, across = header.labelled, list(header.figures.values())
        near, day = self._date(grid, header, stem)
        parsers: dict[str, tuple[Callable[..., Any], str, Any]] = {
            "group": (names.text, "", "" if "group" in labelled else self._city(grid, header)),
            "area": (_district, "block", ""),
            "date": (
                lambda cell, month="": _dated(labels.date(cell, month, near), day),
                "month",
                near,
            ),
            "sex": (labels.sex, "", labels.sex_among([grid.name, stem])),
            "age": (labels.age, "width", Age(0, 1) if self.kind == "births" else AGE_TOTAL),
        }
        self.sheets.append(grid.source)
        found = {"value": values, "row": rows[:, None], "sheet": np.int16(len(self.sheets) - 1)}
        for label, (parse, beside, usual) in parsers.items():
            if any(label in one for one in across):
                at = np.arange(len(across))
                meant = [one.get(label, "all" if label == "sex" else usual) for one in across]
                meant = [_dated(one, day) for one in meant] if label == "date" else meant
            elif label in labelled:
                columns = [labelled[name] for name in (label, beside) if name in labelled]
                at, meant = _down(grid, rows, columns, label, parse)
            elif label == "date" and not near:
                fault = _(
                    "{source}: has no date. Add a column 'year', or put the date in the file's "
                    "name, like 2024-04-01.",
                    source=grid.source,
                )
                raise InputError(fault)
            else:
                at, meant = np.zeros(1, int), [usual]
            known = self.known[label]
            meant = _with_ends(meant) if label == "age" else meant
            codes = [known.setdefault(one, len(known)) for one in meant]
            found[label] = np.array(codes, np.min_scalar_type(len(known)))[at]
        return {key: np.broadcast_to(np.asarray(found[key]), values.shape).ravel() for key in found}

    def _date(self, grid: Grid, header: Header, stem: str) -> tuple[str, str]:
        """The date of the title, the sheet's name or the file's; and a day for every year."""
        titles = list(filter(None, grid.texts[grid.codes[: header.rows[0]].ravel()]))
        dates = [*filter(None, map(labels.date_among, (titles, [grid.name], [stem])))] or [""]
        near = max((date for date in dates if date.startswith(dates[0])), key=len)
        if len(dates) > 1 and dates[1][:4] != near[:4] and "date" not in header.labelled:
            told = _("is dated {date}, though its name says {name}.", date=near, name=dates[1])
            self.note(told, grid.source)
        yearly = [plain(title).replace("各年", "2001年") for title in titles if "各年" in title]
        return near, labels.date_among(yearly)[4:]

    def _city(self, grid: Grid, header: Header) -> str:
        """The city or ward that the table's total names."""
        districts = grid.texts[pd.unique(grid.codes[:, header.labelled["area"]])]
        total = r"(\w+(市|(?<![地学校])区)) ?([合総]?計|総数)"
        named = {found[1] for name in districts if (found := re.fullmatch(total, plain(name)))}
        self.cities |= named if len(named) == 1 else set()
        return named.pop() if len(named) == 1 else ""

    def _body(self, grid: Grid, header: Header) -> tuple[np.ndarray, np.ndarray]:
        """The rows that hold figures, and those figures. Other numbers are named in a note."""
        start, figures = header.rows[-1] + 1, list(header.figures)
        body, labelled = grid.codes[start:], list(header.labelled.values())
        titles = [
            " ".join(filter(None, dict.fromkeys(c))) for c in grid.texts[grid.codes[header.rows].T]
        ]
        codes = body[:, figures]
        distinct, read = pd.unique(codes.ravel()), np.zeros(len(grid.texts))
        mark = numbers.decimal_mark(grid.texts[distinct], grid.delimiter)
        read[distinct] = [_figure(text, mark, self.kind) for text in grid.texts[distinct]]
        values, numeric = read[codes], grid.where(numbers.holds_number, body)
        named = grid.where(bool, body[:, labelled])
        area = header.labelled["area"]
        headings = set(grid.texts[grid.codes[header.rows, area]]) - {""}
        again = grid.where(headings.__contains__, body[:, area])
        blank, wordy = ~grid.where(bool, codes).any(axis=1), (values == UNREADABLE).all(axis=1)
        kept = np.where(blank, named.all(axis=1) & (len(labelled) > 1), named.any(axis=1))
        footnote = grid.where(lambda text: "。" in text, body[:, area])
        kept &= ~again & ~footnote & ~(wordy & (len(figures) > 3))
        kept[:1] &= numeric[:1].any() | grid.where(bool, body[:1, area])  # or it gives the units
        if {"date", "sex", "age"} & set(header.labelled):  # a sum of the whole column
            names_at = [area, header.labelled.get("group", area)]
            summed = grid.where(lambda text: labels.TOTAL.fullmatch(plain(text)), body[:, names_at])
            kept &= ~summed.any(axis=1) | (named.sum(axis=1, dtype=np.int8) > 1)
        rows = (np.flatnonzero(kept) + start).astype(np.int32)
        if not len(rows):
            raise InputError(
                _("{source}: has no figures under its header. Add them.", source=grid.source)
            )
        width = max(at for at, title in enumerate(titles) if title) + 1
        if (overlong := grid.where(str.isdecimal, body[kept, width:]).any(axis=1)).any():
            fault = _("has a number under no heading. Put numbers that contain commas in quotes.")
            raise InputError(f"{_at(grid.source, rows[overlong.argmax()])}: {fault}")
        for row, at in np.argwhere((values == UNREADABLE) & kept[:, None])[:1]:
            fault = _(
                "'{cell}' under '{title}' is not a count. Write digits alone, or X if suppressed.",
                cell=grid.texts[codes[row, at]][:40],
                title=titles[figures[at]],
            )
            raise InputError(f"{_at(grid.source, row + start)}: {fault}")
        others = set(np.flatnonzero(numeric[kept].any(axis=0))) - {*figures, *labelled}
        if columns := some((titles[at] or at + 1 for at in sorted(others)), 30):
            self.note(_("left out the numbers in column {columns}.", columns=columns), grid.source)
        if strays := some(np.flatnonzero(numeric.any(axis=1) & ~kept & ~again) + start + 1):
            self.note(_("left out the numbers in row {rows}.", rows=strays), grid.source)
        if "date" in header.figures[figures[0]] and self.kind != "births":
            values[grid.where(lambda text: not text, codes)] = -math.inf
        return rows, values[kept]


def _at(source: str, row: int) -> str:
    return _("{source}, row {row}", source=source, row=row + 1)


def _figure(cell: str, mark: str | None, kind: str) -> float:
    if plain(cell) in ("", "-"):
        return 0 if cell and kind == "births" else EMPTY  # as vital statistics write none
    with suppress(ValueError):
        value = math.nan if "秘" in cell else numbers.number(cell.removesuffix("人"), mark)
        if not value < 0:
            return value
    return UNREADABLE


def _district(town: str, block: str = "") -> str:
    if "\ufffd" in town:  # saved in one encoding after being opened in another
        raise ValueError(town)
    block = "" if block in ("0", "-") else block
    return names.text(town) + block + "丁目" * block.isdecimal()


def _dated(date: str, day: str) -> str:
    return date + day if len(date) == 4 else date


def _with_ends(ages: list[Age]) -> list[Age]:
    """Bare ages are single, unless they all go in steps of five or of ten."""
    bare = sorted({age.lower for age in ages if age.lower >= 0 and math.isnan(age.upper)})
    steps = set(np.diff(bare))
    step = float(steps.pop()) if len(bare) > 2 and steps in ({5}, {10}) else 1
    return [
        Age(a.lower, a.lower + step) if a.lower >= 0 and math.isnan(a.upper) else a for a in ages
    ]


def _down(
    grid: Grid, rows: np.ndarray, columns: list[int], label: str, parse: Callable[..., Any]
) -> tuple[np.ndarray, list[Any]]:
    """The distinct labels that these columns give, and which of them each row has."""
    codes = grid.codes[:, columns][rows]
    blank = ~grid.where(bool, codes[:, 0])
    given_once = label == "group" or (not blank[0] and blank.mean() > 1 / 3)
    if (carried := grid.where(DITTO.__contains__, codes[:, 0]) | (blank & given_once)).any():
        codes[:, 0] = codes[np.maximum.accumulate(np.where(carried, 0, np.arange(len(rows)))), 0]
    shape = (len(grid.texts),) * len(columns)
    at, distinct = pd.factorize(np.ravel_multi_index(tuple(codes.T), shape))
    meant = []
    for cells in grid.texts[np.transpose(np.unravel_index(distinct, shape))]:
        try:
            meant.append(parse(*cells))
        except ValueError:
            place = _at(grid.source, rows[np.argmax(at == len(meant))])
            raise InputError(f"{place}: {_unreadable(label, ' '.join(cells)[:40])}") from None
    return at[:, None], meant


def _unreadable(label: str, cell: str) -> str:
    faults = {
        "date": _("'{cell}' is not clearly a date. Write it like 2024-04-01 or 2024.", cell=cell),
        "sex": _("'{cell}' is not a sex. Write male, female or total.", cell=cell),
        "age": _("'{cell}' is not an age. Write it like 3 or 0-4, or remove the row.", cell=cell),
    }
    return faults.get(label) or _(
        "'{cell}' is garbled, or too long for a name. Retype it, or get the file again.", cell=cell
    )
