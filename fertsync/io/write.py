"""Tables out, so that a spreadsheet shows Japanese and treats every name as text."""

import csv
import hashlib
import io
import os
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from ..errors import InputError
from .labels import FORMULA_STARTS
from .sources import cache_folder
from .whole import write_whole

# Formatting a long table in blocks keeps the memory small.
BLOCK_ROWS = 20_000


def _field(cell: object) -> str:
    """One cell as the csv module quotes it, with an apostrophe before what could be a formula."""
    if not isinstance(cell, str):
        return str(cell)
    line = io.StringIO()
    csv.writer(line).writerow(["'" * cell.startswith(FORMULA_STARTS) + cell, ""])
    return line.getvalue().removesuffix(",\r\n")


def _lines(rows: pd.DataFrame) -> str:
    """Formats each distinct value once, which is several times quicker than `to_csv`."""
    columns = []
    for _, column in rows.items():
        codes, distinct = pd.factorize(column)
        fields = map(str if column.dtype.kind in "iuf" else _field, distinct.tolist())
        columns.append(np.array([*fields, ""], dtype=object)[codes].tolist())
    return "\n".join(map(",".join, zip(*columns, strict=True)))


def csv_text(table: pd.DataFrame, decimals: int = 15) -> str:
    table, starts = table.round(decimals), range(0, len(table), BLOCK_ROWS)
    blocks = [_lines(table.iloc[start : start + BLOCK_ROWS]) for start in starts]
    text = "\n".join([",".join(map(_field, table.columns)), *blocks]) + "\n"
    # Without a byte-order mark, Japanese Excel reads UTF-8 as CP932.
    return text if text.isascii() else "\ufeff" + text


def workbook_bytes(sheets: dict[str, pd.DataFrame]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(content, options) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # the same bytes on every build
        bold, decimals = (
            book.add_format({"bold": True}),
            book.add_format({"num_format": "#,##0.00"}),
        )
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, list(table.columns), bold)
            for place, column in enumerate(table):
                cells = table[column].astype(object).where(table[column].notna(), None).tolist()
                if table[column].dtype.kind == "f":
                    sheet.write_column(1, place, cells, decimals)
                    continue
                for row, cell in enumerate(cells, 1):
                    # write() would still take "{=...}" for a formula.
                    (sheet.write_string if isinstance(cell, str) else sheet.write)(row, place, cell)
            sheet.set_column(0, len(table.columns), 18)
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
    return content.getvalue()


def _receipt(path: Path) -> Path:
    """Where we note that we wrote this file, and with what content."""
    return cache_folder() / "written" / hashlib.sha256(os.fsencode(path.resolve())).hexdigest()


def write_result(table: pd.DataFrame, path: Path) -> None:
    """Write a command's table, all or nothing, and over no file but an earlier result of ours."""
    workbook = path.suffix.lower() == ".xlsx"
    content = workbook_bytes({"table": table}) if workbook else csv_text(table).encode()
    if path.is_char_device() or path.is_fifo():
        path.write_bytes(content)
        return
    receipt = _receipt(path)
    if path.exists():
        old = path.read_bytes() if path.is_file() else b"folder"
        ours = receipt.is_file() and receipt.read_bytes() == hashlib.sha256(old).digest()
        if old not in (b"", content) and not ours:
            raise InputError(
                f"{path}: already exists, and is not an unchanged result of fertsync. "
                "Give --out another name, or move the file away."
            )
    write_whole(path, content)
    with suppress(OSError):
        receipt.parent.mkdir(parents=True, exist_ok=True)
        receipt.write_bytes(hashlib.sha256(content).digest())
