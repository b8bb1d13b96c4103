"""The record and the base's future, for a table of rates alone."""

import pandas as pd

from .outlooks import base_rows, future_years  # noqa: F401
from .outlooks import given as outlook  # noqa: F401
from .record import History, Record


def check_groups(rates: pd.DataFrame, base: str, groups: list[str], year: int | None) -> None:
    Record(rates, base).check(groups, year)


def history(
    rates: pd.DataFrame, base: str, groups: list[str], last_year: int, fertile_only: bool = False
) -> History:
    return Record(rates, base).history(groups, last_year, fertile_only)
