"""Read everything that a study names, and find all that is wrong before any work starts."""

import os
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ..analysis import cohorts, foreign, schedules, small_areas
from ..analysis.frames import as_categories
from ..errors import InputError, Problems, suggestion
from ..io import labels, levels, sources, tidy
from . import area_checks, recipes
from .settings import Settings, StudyFile

MAX_GROUPS = 5000
LONG_TABLES = ("rates", "area_census", "area_projection")
Tables = dict[str, pd.DataFrame]


@dataclass(frozen=True)
class Inputs:
    settings: Settings
    tables: Tables
    """With `groups` always among them: group, name, name_ja, set."""
    variants: list[str]
    files: pd.DataFrame
    """Each input file's name, content, publisher, terms and checksum."""
    checksums: dict[str, str]
    """By full path."""
    notes: list[str]
    """What reading changed or left out."""


def load(folder: Path, data: Path | None) -> Inputs:
    problems = Problems()
    file = StudyFile(folder / "study.yml", problems)
    settings = file.settings()
    if settings is None:
        _check_tables_alone(file, folder, problems)
        raise InputError(*dict.fromkeys(problems.found))
    paths = {"study.yml": file.path}
    listed = sources.read_list(folder) if settings.recipe else []
    if settings.recipe:
        paths |= sources.locate(listed, data, settings.recipe)
        paths |= {path.name: path for path in sorted(folder.glob("*.csv"))}
    named = {kind: table.file for kind, table in settings.tables.items() if table.file}
    paths |= {name: folder / name.replace("\\", "/") for name in named.values()}
    # Checksums come first: a file saved while it is being read then counts as changed next time.
    files = _provenance({name: path for name, path in paths.items() if path.is_file()}, listed)
    checksums = {str(paths[name]): digest for name, digest in files[["file", "sha256"]].to_numpy()}
    tables = recipes.make(settings.recipe, paths) if settings.recipe else {}
    tables = {kind: _compact(table, kind) for kind, table in tables.items()}
    by_kind = {kind: paths[name] for kind, name in named.items()}
    tables |= _read_tables(by_kind, settings, problems)

    given = set(tables) | set(named)
    if "rates" not in given:
        file.problem(("tables",), "names no rates. Add the line `rates: rates.csv` under it.")
    if "future" not in given and not (settings.cohort and settings.cohort.assumptions):
        file.problem(
            ("tables",), "names no future. Add `future: future.csv`, or cohort assumptions."
        )
    if "rates" in tables and len(tables["rates"]):
        tables["groups"] = _groups(settings, tables, file)
    variants = _variants(settings, tables, file)
    _check_together(settings, tables, variants, file)
    problems.raise_any()
    levels.reconcile(tables, settings.base, settings.base_year, problems)
    problems.raise_any()
    notes = [note for table in tables.values() for note in table.attrs.get("notes", [])]
    if changed := files.loc[files["pinned"] == "changed", "file"].tolist():
        notes.append(f"These sources differ from their pinned checksums: {', '.join(changed)}.")
    notes = [note.replace(f"{folder}{os.sep}", "") for note in notes]
    return Inputs(settings, tables, variants, files, checksums, notes)


def _check_tables_alone(file: StudyFile, folder: Path, problems: Problems) -> None:
    """Broken settings need not hide what is wrong in the tables that they do name."""
    named = file.given.get("tables")
    for kind in ("rates", "future"):
        if isinstance(named, dict) and isinstance(named.get(kind), str):
            with problems.gathering():
                tidy.read(folder / named[kind], kind, (), problems)


def _compact(table: pd.DataFrame, kind: str) -> pd.DataFrame:
    return as_categories(table) if kind in LONG_TABLES else table


def _read_tables(paths: dict[str, Path], settings: Settings, problems: Problems) -> Tables:
    tables: Tables = {}
    codes = {settings.base, *settings.groups}
    # Tables that list codes come first, and tell the others how to spell them.
    for kind in sorted(
        paths, key=lambda kind: (kind not in ("groups", "areas", "nationality"), kind)
    ):
        exposure = None
        if kind == "rates" and "nationality" in tables:
            exposure = foreign.july_exposure(tables["nationality"], settings.base)
        with problems.gathering():
            unit = settings.tables[kind].unit
            table = tidy.read(paths[kind], kind, codes, problems, exposure, unit)
            tables[kind] = _compact(table, kind)
            if kind in ("groups", "areas"):
                codes |= set(tables[kind].iloc[:, 0])
    return tables


def _groups(settings: Settings, tables: Tables, file: StudyFile) -> pd.DataFrame:
    observed = list(tables["rates"]["group"].unique())
    # A code that lost its zeros in study.yml still means the table's group.
    spelling = labels.restore_zeros([settings.base, *settings.groups], observed)
    settings.base = spelling[settings.base]
    settings.groups = {spelling[code]: group for code, group in settings.groups.items()}
    listed = tables["groups"].set_index("group").to_dict("index") if "groups" in tables else {}
    for code in [code for code in settings.groups if code not in observed]:
        file.problem(("groups", code), f"is not in the rates. {suggestion(code, observed)}")
    codes = dict.fromkeys(
        [*listed, *(code for code in settings.groups if code in observed)] or observed
    )
    rows = []
    for code in (code for code in codes if code != settings.base):
        own = (
            settings.groups[code].model_dump(exclude_defaults=True)
            if code in settings.groups
            else {}
        )
        rows.append(
            {"group": code, "name": "", "name_ja": "", "set": ""} | listed.get(code, {}) | own
        )
    if len(rows) > MAX_GROUPS:
        file.problem(("groups",), f"are more than {MAX_GROUPS:,}. Split the study, or list fewer.")
    return pd.DataFrame(rows, columns=["group", "name", "name_ja", "set"])


def _variants(settings: Settings, tables: Tables, file: StudyFile) -> list[str]:
    """The main variant comes first."""
    if "future" in tables:
        if "variant" not in tables["future"]:
            tables["future"]["variant"] = settings.variants[0] if settings.variants else "medium"
        available = list(tables["future"]["variant"].unique())
    elif settings.cohort:
        available = list(settings.cohort.assumptions)
    else:
        return []
    for variant in (variant for variant in settings.variants if variant not in available):
        file.problem(
            ("variants",),
            f"names '{variant}', which the future lacks. {suggestion(variant, available)}",
        )
    chosen = [variant for variant in dict.fromkeys(settings.variants) if variant in available]
    return chosen or sorted(
        available, key=lambda variant: variant.casefold() not in ("medium", "中位")
    )


def base_series(settings: Settings, tables: Tables) -> pd.DataFrame:
    return schedules.base_rows(tables.get("base_history", tables["rates"]), settings.base)


def _check_together(
    settings: Settings, tables: Tables, variants: list[str], file: StudyFile
) -> None:
    problems, base, year = file.problems, settings.base, settings.base_year
    if "groups" in tables and "rates" in tables:
        with problems.gathering():
            schedules.check_groups(tables["rates"], base, list(tables["groups"]["group"]), year)
            if settings.cohort:
                cohorts.series(base_series(settings, tables), year)
        area_checks.check(settings, tables, problems)
    for variant in variants if "future" in tables else []:
        with problems.gathering():
            future = schedules.base_rows(tables["future"], base)
            schedules.future_years(future[future["variant"] == variant], year, settings.horizon)
    if (
        settings.cohort
        and "future" in tables
        and (settings.cohort.assumptions or "age" in tables["future"])
    ):
        file.problem(
            ("cohort",),
            "and the future table both set the base's schedules. Keep a TFR path "
            "without assumptions, or one of the two.",
        )
    if "nationality" in tables:
        with problems.gathering():
            foreign.check(tables["nationality"], base, settings.foreign_total, year)
    if "counts" in tables:
        with problems.gathering():
            small_areas.check(tables["counts"])


def _provenance(paths: dict[str, Path], listed: list[sources.Pinned]) -> pd.DataFrame:
    pinned = {source.name: source for source in listed}
    rows = []
    for name, path in paths.items():
        digest, source = sources.checksum(path), pinned.get(name)
        about = {"pinned": ""}
        if source:
            about = source._asdict() | {"pinned": "same" if digest == source.sha256 else "changed"}
        rows.append(about | {"file": name, "sha256": digest})
    columns = ["file", "pinned", *sources.Pinned._fields[1:]]
    return pd.DataFrame([{column: row.get(column, "") for column in columns} for row in rows])
