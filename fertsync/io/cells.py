"""Any table file as rows of text: the one place that knows delimiters and workbooks."""

import csv
import io
import re
import zipfile
import zlib
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from ..errors import InputError
from .labels import plain
from .text import MAX_BYTES, MAX_CELLS, MAX_ROWS, decode, read_bytes, too_large

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
OPENING_ROWS = 5


@dataclass(frozen=True)
class Sheet:
    source: str
    """How messages name it."""
    rows: list[list[str]]
    delimiter: str = ","
    name: str = ""

    def opens_with(self, words: str) -> bool:
        """Whether they stand among the top rows, as a title does."""
        return any(words in plain(cell) for row in self.rows[:OPENING_ROWS] for cell in row)

    def trimmed(self) -> "Sheet":
        """As a rectangle with no empty row or column, for readers that go by position."""
        filled = [row for row in self.rows if "".join(row).strip()]
        columns = [c for c in zip_longest(*filled, fillvalue="") if "".join(c).strip()]
        return replace(self, rows=[list(row) for row in zip(*columns, strict=True)])


def read_sheets(path: Path) -> list[Sheet]:
    content = read_bytes(path)
    if content.startswith((ZIP, OLD_EXCEL)):
        return _workbook(content, path)
    if max(content.count(b"\n"), content.count(b"\r")) > MAX_ROWS:
        raise too_large(path)
    return [_delimited(decode(content, path), path)]


def _delimited(text: str, path: Path) -> Sheet:
    if declared := re.match(r'"?sep=(.)"?\r?\n', text, re.IGNORECASE):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    if text.count(delimiter) > MAX_CELLS:
        raise too_large(path)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = list(reader)
    except csv.Error as error:
        raise InputError(
            f"{path}, row {reader.line_num}: {error}. Look above it for an unclosed quotation mark."
        ) from None
    filled = [row for row in rows[:200] if row]
    if filled and all(len(row) == 1 for row in filled) and "," in filled[-1][0]:
        # A spreadsheet that opened the file as one column has quoted each whole line.
        rows = [next(csv.reader(row[:1]), []) for row in rows]
    return Sheet(str(path), rows, delimiter)


def _delimiter(text: str) -> str:
    """Decimal commas and thousands can outnumber the delimiter, so the rarer marks go first."""
    lines = [line for line in re.sub(r'"[^"]*"', "q", text[:100_000]).splitlines() if line.strip()]
    for mark in "\t;|":
        marked = sum(mark in line for line in lines)
        if marked and marked >= sum("," in line and mark not in line for line in lines):
            return mark
    return ","


def _workbook(content: bytes, path: Path) -> list[Sheet]:
    try:
        if content.startswith(ZIP):
            _check_extent(content, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = []
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            rows = [
                [as_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)
            ]
            # A label merged down several rows belongs to each of them.
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or []:
                for row in rows[top + 1 : bottom + 1]:
                    if left < len(row):
                        row[left] = rows[top][left]
            sheets.append(Sheet(f"{path}, sheet {name}", rows, name=name))
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(
            f"{path}: not a workbook that can be read ({error}). Unzip it if it is an archive, "
            "remove any password, or save it again as .xlsx or CSV."
        ) from None
    return sheets


def _check_extent(content: bytes, path: Path) -> None:
    """One stray cell far from the rest would make the reader fill the whole rectangle."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
            raise too_large(path)
        for name in (name for name in archive.namelist() if "worksheets/" in name):
            if cells := re.findall(rb'<c r="([A-Z]+)(\d+)"[^>/]*>', archive.read(name)):
                letters = max({column for column, _ in cells}, key=lambda c: (len(c), c))
                columns = sum((c - 64) * 26**place for place, c in enumerate(letters[::-1]))
                if columns * int(cells[-1][1]) > MAX_CELLS:
                    raise too_large(path)


def as_text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell)
