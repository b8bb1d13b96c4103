"""A study's tables: made on first use, and as they stood in an earlier year."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import pandas as pd

Maker = Callable[[], pd.DataFrame | None]
LONG_TABLES = ("rates", "area_census", "area_projection", "area_register")
# Another's projections, known from the year in which study.yml says that they were `published`.
PROJECTIONS = ("future", "women", "area_projection", "national_population", "area_change")


class Tables(Mapping[str, pd.DataFrame]):
    def __init__(self, given: Mapping[str, pd.DataFrame | Maker | None]) -> None:
        self._tables = dict(given)
        self._origin = object()
        """Tables that share this were read together."""

    def __getitem__(self, kind: str) -> pd.DataFrame:
        table = self._tables[kind]
        if callable(table):
            table = self._tables[kind] = table()
        if table is None:
            raise KeyError(kind)
        return table

    def __setitem__(self, kind: str, table: pd.DataFrame) -> None:
        self._tables[kind] = table

    def __iter__(self) -> Iterator[str]:
        return (kind for kind in list(self._tables) if kind in self)

    def __len__(self) -> int:
        return len(list(iter(self)))

    def changed(self, change: Callable[[str], pd.DataFrame | None]) -> "Tables":
        return Tables({kind: partial(change, kind) for kind in self._tables})

    def shared(self) -> "Tables":
        """The same tables, any of which can be replaced without changing these."""
        twin = Tables(self._tables)
        for kind, table in self._tables.items():
            if callable(table):  # so that it is made only once, whichever of the two asks first
                twin._tables[kind] = partial(self.get, kind)
        twin._origin = self._origin
        return twin

    def differences(self, other: "Tables") -> set[str]:
        """The kinds that the two do not have alike. Shared ones are not made, to find that out."""

        def alike(kind: str) -> bool:
            ours, theirs = self._tables.get(kind), other._tables.get(kind)
            if callable(ours) or callable(theirs):
                return self._origin is other._origin
            if ours is None or theirs is None:
                return ours is theirs
            return ours is theirs or (ours.equals(theirs) and ours.attrs == theirs.attrs)

        return {kind for kind in {*self._tables, *other._tables} if not alike(kind)}

    def make_all(self) -> None:
        self._tables = {kind: self.get(kind) for kind in self._tables}


def known_until(tables: Tables, publication_years: Mapping[str, int], origin: int) -> Tables:
    """Without anything that became known after the year `origin`."""

    def known(kind: str) -> pd.DataFrame | None:
        table = tables.get(kind)
        if table is None or kind == "arrivals":
            return None
        if kind in PROJECTIONS and publication_years.get(kind, origin + 1) <= origin:
            return table
        if kind in PROJECTIONS and kind != "women":
            return None
        years = known_in(table, kind)
        if years is None:
            return table
        return table[years <= origin] if (years <= origin).any() else None

    return tables.changed(known)


def known_in(table: pd.DataFrame, kind: str) -> pd.Series | None:
    """The year after which each row was known; None for a table that has no time."""
    if "projection" in table:  # named by the year of its publication, or else known from its start
        start = table.groupby("projection", observed=True)["year"].transform("min")
        return pd.to_numeric(table["projection"].astype(str), errors="coerce").fillna(start)
    if "period" in table:
        return pd.to_numeric(table["period"].astype(str).str.findall(r"\d{4}").str[-1])
    if "year" not in table:
        return None
    if "span" in table:
        return table["year"] + table["span"].fillna(1) // 2
    return table["year"] - (kind == "area_register")  # 1 January is the end of the year before


def as_kept(table: pd.DataFrame, kind: str) -> pd.DataFrame:
    if kind == "areas":
        optional = ("name_ja", "prior_area", "part_of", "remark", "remark_ja", "also")
        return table.assign(**{column: "" for column in optional if column not in table})
    return as_categories(table) if kind in LONG_TABLES else table


def as_categories(table: pd.DataFrame) -> pd.DataFrame:
    """With text as categories, which keeps a long table small and quick to group."""
    texts = table.select_dtypes(exclude=["number", "bool"])
    return table.astype(dict.fromkeys(texts, "category"))


def as_texts(table: pd.DataFrame) -> pd.DataFrame:
    return table.astype(dict.fromkeys(table.select_dtypes("category"), str))
