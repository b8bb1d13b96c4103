"""Numbers with either decimal mark. A file's own cells decide which; a doubt is refused."""

import math
import re
from collections.abc import Iterable

from .labels import plain

MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "...", "..", ".", "***", "x", "・", "-"}
_SIMPLE = re.compile(r"[0-9]{1,12}(\.[0-9]+)?([eE]-[0-9]+)?")
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:{0}\d{{3}})+"


def decimal_mark(cells: Iterable[str], delimiter: str) -> str | None:
    """The mark that the cells prove, or that the delimiter implies; None if it is open."""
    proven = set()
    for cell in (plain(cell) for cell in cells if not cell.isdecimal()):
        for mark, other in (".,", ",."):
            before, found, after = cell.rpartition(mark)
            if found and after[:1].isdigit() and other not in after and mark not in before:
                if not re.fullmatch(_GROUPED.format(re.escape(mark)), cell):
                    proven.add(mark)
            elif cell.count(other) > 1:
                proven.add(mark)
    if len(proven) == 1:
        return proven.pop()
    return None if delimiter == ";" else "."


def all_plain(cells: Iterable[str], mark: str | None) -> bool:
    """Whether `float` reads every cell as `number` does, and none is negative or missing."""
    return mark == "." and all(map(_SIMPLE.fullmatch, cells))


def number(cell: str, mark: str | None = ".") -> float:
    """The cell's value, or NaN for a sign of no value: never zero."""
    if mark == "." and _SIMPLE.fullmatch(cell):
        return float(cell)
    label = plain(cell).lstrip("'")
    if label in MISSING:
        return math.nan
    label = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", label)
    if mark is None and re.search("[.,]", label):
        raise ValueError(
            "is ambiguous: this file does not show whether points and commas mark decimals or "
            "thousands. Save it without thousands separators, and with one decimal mark"
        )
    thousands = "." if mark == "," else ","
    if re.fullmatch(
        _GROUPED.format(re.escape(thousands)) + rf"(?:{re.escape(mark or '.')}\d*)?", label
    ):
        label = label.replace(thousands, "")
    if mark == ",":
        label = label.replace(",", ".")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", label) or abs(float(label)) > 1e12:
        raise ValueError("is not a usable number. Write digits alone, with one decimal mark")
    return float(label)
