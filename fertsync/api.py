"""The public functions. Each takes files or pandas tables, and returns a table."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from .analysis import accuracy, groups, projection, schedules, small_areas
from .analysis.frames import source_of
from .errors import InputError, Problems, suggestion
from .io import labels, levels, publishers, tidy
from .io.schemas import SCHEMAS
from .io.terms import term
from .io.tidy import Source
from .model.backtest import YEARS_BEHIND
from .model.level import Learner
from .study import recipes


def _choose(given: str, choices: Sequence[str], what: str) -> None:
    if given not in choices:
        raise InputError(f"There is no {what} '{given}'. {suggestion(given, choices)}")


def _with_notes(table: pd.DataFrame, notes: Sequence[str]) -> pd.DataFrame:
    table = table.reset_index(drop=True)
    table.attrs = {"notes": list(notes)}
    return table


def _reconciled(table: pd.DataFrame, base: str | None = None) -> pd.DataFrame:
    problems, tables = Problems(), {"rates": table}
    levels.reconcile(tables, base, None, problems)
    problems.raise_any()
    return tables["rates"]


def read_table(source: Source, kind: str = "rates", *, unit: str | None = None) -> pd.DataFrame:
    """Read and check a table: CSV, TSV, gzip or Excel, long or wide, in English or Japanese.

    `kind` is a table name of study.yml. `unit` settles a doubt about the rates: `per-woman`,
    `per-1000`, `sums` (over each class's single ages) or `sums-per-1000`. Raises InputError with
    every problem found.
    """
    _choose(kind, list(SCHEMAS), "kind of table")
    table = tidy.read_checked(source, kind, unit=unit)
    table = _reconciled(table) if "rate" in table and "age" in table else table
    return _with_notes(table, table.attrs["notes"])


def import_table(
    file: str | Path, population: str | Path | None = None, choose: str | Sequence[str] = ()
) -> pd.DataFrame:
    """Turn a publisher's own file (e-Stat, HFD, IPSS, resident register) into a tidy table.

    With a second file of `population`, its women are set beside the births of the first. Where
    a file has several kinds of something, `choose` names those to keep, such as 総人口.
    `attrs["notes"]` says what was read, spread or left out.
    """
    copies = recipes.module("japan", "copies").recognise
    tables = [publishers.read(Path(path), copies) for path in (file, population) if path]
    tables = publishers.choose(tables, [choose] if isinstance(choose, str) else choose)
    table = publishers.join(*tables) if population else tables[0]
    return _with_notes(table, table.attrs["notes"])


def summarise(rates: Source) -> pd.DataFrame:
    """The TFR γ = Σ w·f, mean age and SD (with Sheppard's correction) of each schedule."""
    if isinstance(rates, pd.DataFrame) and "variant" in rates:
        parts = [
            summarise(rows.drop(columns="variant")).assign(variant=v)
            for v, rows in rates.groupby("variant")
        ]
        return pd.concat(parts, ignore_index=True)
    table = tidy.read_checked(rates, "rates")
    # A summary is where a wrong level shows, so a doubt about it is only noted.
    doubts, tables = Problems(), {"rates": table}
    levels.reconcile(tables, None, None, doubts)
    return _with_notes(groups.summarise(table), [*tables["rates"].attrs["notes"], *doubts.found])


def _base_and_groups(table: pd.DataFrame, base: str) -> tuple[str, list[str]]:
    codes = list(table["group"].unique())
    base = labels.restore_zeros([base], codes)[base]
    return base, [code for code in codes if code != base]


def _variants(future: pd.DataFrame) -> dict[str | None, pd.DataFrame]:
    return dict(iter(future.groupby("variant"))) if "variant" in future else {None: future}


def project(
    rates: Source,
    future: Source,
    *,
    base: str,
    base_year: int,
    method: str = "default",
    unit: str | None = None,
) -> pd.DataFrame:
    """Project each group but the base, for each year of `future` after the base year.

    `future` holds the base's schedules or its TFR, with or without a `variant` column.
    `paper` is Iwasawa and others (2019): level ∇γ·γ, mean ∇β·α + Δα and SD ∇β·β on a fixed GLG
    pattern. `paper_two_peaks` lets first births have two components. `default` moves the base's
    own shape, on gaps learnt from the panel. `attrs["notes"]` names every fallback taken.
    `unit` is that of `rates`, as in `read_table`.
    """
    _choose(method, projection.METHODS, "method")
    problems, base, base_year = Problems(), str(base), int(base_year)
    with problems.gathering():
        table = tidy.read(rates, "rates", [base], problems, unit=unit)
        base, members = _base_and_groups(table, base)
        schedules.check_groups(table, base, members, base_year)
    with problems.gathering():
        ahead = schedules.base_rows(tidy.read(future, "future", [base], problems), base)
        for rows in _variants(ahead).values():
            schedules.future_years(rows, base_year, None)
    problems.raise_any()
    tables = {"rates": table, "future": ahead}
    levels.reconcile(tables, base, base_year, problems)
    problems.raise_any()
    table, ahead = tables["rates"], tables["future"]

    projector = projection.Projector(schedules.history(table, base, members, base_year))
    parts = []
    for variant, rows in _variants(ahead).items():
        outlook = schedules.outlook(rows, projector.past)
        part = groups.rates_table(projector.project(outlook, method), outlook, members)
        parts.append(part if variant is None else part.assign(variant=variant))
    notes = [
        f"{', '.join(rows['group'])}{'' if order == 'all' else f' (order {order})'}: "
        f"{term(f'note_{note}')}"
        for (note, order), rows in projector.notes_table().groupby(["note", "order"])
    ]
    return _with_notes(pd.concat(parts), [*table.attrs["notes"], *ahead.attrs["notes"], *notes])


def backtest(
    rates: Source, *, base: str, horizons: Sequence[int] = (5, 15), unit: str | None = None
) -> pd.DataFrame:
    """Project from every origin with ten years behind it, given the base's true future.

    Scores ages 15-49, all orders together, from 1960: the TFR's mean absolute error, the mean of
    Σ w·|error| over the schedule, and how often the default's 80% and 95% bands held.
    `unit` is that of `rates`, as in `read_table`.
    """
    if not horizons or not all(1 <= horizon <= 100 for horizon in horizons):
        raise InputError("Horizons must be whole years from 1 to 100, such as 5,15.")
    table = tidy.read_checked(rates, "rates", [str(base)], unit)
    base, members = _base_and_groups(table, str(base))
    schedules.check_groups(table, base, members, None)
    table = _reconciled(table, base)
    recent = table[table["year"] >= 1960] if table["year"].max() >= 1970 else table
    past = schedules.history(recent, base, members, int(table["year"].max()), fertile_only=True)
    reached = accuracy.testable(past, horizons)
    remedy = (
        f"needs {YEARS_BEHIND} unbroken years and then that many more. Use shorter "
        "horizons, or add years."
    )
    if not len(reached):
        raise InputError(
            f"{source_of(table)}: too short; a horizon of {min(horizons)} years {remedy}"
        )
    found = accuracy.errors(past, Learner(past.panels["all"]), reached)
    notes = [
        f"Left out the horizon of {h} years, which {remedy}" for h in horizons if h not in reached
    ]
    return _with_notes(
        accuracy.summarise(found, ["method", "horizon"]), [*table.attrs["notes"], *notes]
    )


def bayes(counts: Source, *, method: str = "default") -> pd.DataFrame:
    """Empirical-Bayes TFR of small areas, with its standard error and 95% interval.

    `paper` is Saeki, Hirako and Nakata: (a + B)/(S + N) at each age. `default` shrinks the level
    first and the age pattern apart from it, and also works from total births.
    """
    _choose(method, small_areas.METHODS, "method")
    table = tidy.read_checked(counts, "counts")
    found = small_areas.estimate(table, method)
    special = found.loc[found["case"] != "ordinary", "case"].value_counts()
    notes = [
        f"{term(str(case))}: {count:,} of the areas; see the column case."
        for case, count in special.items()
    ]
    return _with_notes(found, [*table.attrs["notes"], *notes])
