"""What the user is told of one file. Every reader drops rows and parses labels through here."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Self

import numpy as np
import pandas as pd

from ..errors import SHOWN_OF_A_KIND, InputError, Problems
from . import labels


def some(names: Iterable[object], most: int = 8) -> str:
    distinct = [str(name).strip() for name in dict.fromkeys(names)]
    more = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more


def describe(row: pd.Series, keys: Iterable[str]) -> str:
    return ", ".join(
        f"{k} {row[k]:g}" if isinstance(row[k], float) else f"{k} {row[k]}" for k in keys
    )


@dataclass
class Reading:
    source: str
    problems: Problems = field(default_factory=Problems)
    notes: list[str] = field(default_factory=list)
    delimiter: str = ","
    faulty: set[int] = field(default_factory=set)
    """Rows that have had their message: what follows from one fault is not another."""

    @classmethod
    def of(cls, table: pd.DataFrame) -> Self:
        """To go on with a table that has been read."""
        source, notes = table.attrs.get("source", "the table"), table.attrs.get("notes", [])
        return cls(source, notes=list(notes))

    def done(self, table: pd.DataFrame, **facts: object) -> pd.DataFrame:
        table = table.copy(deep=False)
        table.attrs |= {"source": self.source, "notes": self.notes, **facts}
        return table

    def note(self, text: str) -> None:
        self.notes.append(f"{self.source}: {text}")

    def refusal(self, text: str, row: int | None = None) -> InputError:
        return InputError(f"{self.source}{f', row {row}' if row else ''}: {text}")

    def report(self, rows: pd.DataFrame, message: str | Callable[[pd.Series], str]) -> None:
        """A problem with each of these rows, whose index is their place in the file."""
        rows = rows[~rows.index.isin(self.faulty)]
        self.faulty.update(rows.index)
        told = (message if isinstance(message, str) else message(r) for _, r in rows.iterrows())
        self.problems.add_each(self.source, zip(rows.index, told, strict=True))

    def without(self, table: pd.DataFrame, unwanted: Any, what: str, by: str = "") -> pd.DataFrame:
        """The table less these rows, which a note names `by` one of their columns."""
        if not unwanted.any():
            return table
        self.note(f"left out {what}{f': {some(table.loc[unwanted, by].unique())}' if by else ''}.")
        return table[~unwanted]

    def parse(self, cells: pd.Series, parser: Callable[[str], Any]) -> pd.DataFrame:
        """Each distinct cell is parsed once. One that cannot be is a problem, and becomes NaN."""
        codes, distinct = pd.factorize(cells)
        parsed, faults, respelt = {}, {}, []
        for code, cell in enumerate(distinct.tolist()):
            try:
                parsed[code] = parser(cell)
            except ValueError as fault:
                faults[code] = f"{cells.name} '{cell.strip()[:40]}' {fault}."
            else:
                if spelling := labels.respelt(str(cells.name), cell):
                    respelt.append(f"'{cell.strip()}' as {spelling}")
        self.faulty.update(cells.index[np.isin(codes, list(faults))])
        for code in islice(faults, SHOWN_OF_A_KIND):
            first, *others = cells.index[codes == code].unique()
            likewise = f" Likewise row {some(others, 3)}." if others else ""
            self.problems.add(f"{self.source}, row {first}", faults[code] + likewise)
        if respelt:
            self.note(f"read the {cells.name} {some(respelt, 4)}.")
        values = pd.DataFrame(list(parsed.values()) or {0: []}, index=list(parsed))
        return values.reindex(range(len(distinct))).take(codes).set_axis(cells.index)
