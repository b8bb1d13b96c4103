"""Read everything that a study names, and find all that is wrong before any work starts."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ..analysis import cohorts, foreign, orders, outlooks, small_areas
from ..analysis.frames import as_categories
from ..analysis.outlooks import CURRENT
from ..analysis.record import Record
from ..errors import InputError, Problems, suggestion
from ..io import levels, sources, tidy
from ..io.names import restore_zeros
from ..io.reading import some
from . import area_checks, recipes
from .settings import Settings, StudyFile

MAX_GROUPS = 5000
LONG_TABLES = ("rates", "area_census", "area_projection", "area_register")
BY_GROUP = ("official_tfr", "women", "group_births", "order_births")
Tables = dict[str, pd.DataFrame]


@dataclass(frozen=True)
class Inputs:
    settings: Settings
    tables: Tables
    """With `groups` always among them: group, name, name_ja, set."""
    variants: list[str]
    held: set[str]
    """The variant `current`, if the study has it and gives no future of that name."""
    files: pd.DataFrame
    """Each input file's name, content, publisher, terms and checksum."""
    checksums: dict[str, str]
    """By full path; empty for a source that is absent."""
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
        paths |= sources.locate(listed, data, settings.recipe, recipes.core(settings.recipe))
        paths |= {path.name: path for path in sorted(folder.glob("*.csv"))}
    absent = {name: path for name, path in paths.items() if not path.is_file()}
    named = {kind: table.file for kind, table in settings.tables.items() if table.file}
    paths |= {name: folder / name.replace("\\", "/") for name in named.values()}
    # Checksums come first: a file saved while it is being read then counts as changed next time.
    files = _provenance({name: path for name, path in paths.items() if path.is_file()}, listed)
    checksums = {str(paths[name]): digest for name, digest in files[["file", "sha256"]].to_numpy()}
    checksums |= dict.fromkeys(map(str, absent.values()), "")
    present = {name: path for name, path in paths.items() if name not in absent}
    tables = recipes.make(settings.recipe, present) if settings.recipe else {}
    tables = {kind: _compact(table, kind) for kind, table in tables.items()}
    by_kind = {kind: paths[name] for kind, name in named.items()}
    tables |= _read_tables(by_kind, settings, problems)

    given = set(tables) | set(named)
    if "rates" not in given:
        file.problem(("tables",), "names no rates. Add the line `rates: rates.csv` under it.")
    if "rates" in tables and len(tables["rates"]):
        _add_foreign(settings, tables)
        tables["groups"] = _groups(settings, tables, file)
    variants, held = _variants(settings, tables, file)
    _check_together(settings, tables, [v for v in variants if v not in held], file)
    problems.raise_any()
    levels.reconcile(tables, settings.base, settings.base_year, problems)
    problems.raise_any()
    notes = [note for table in tables.values() for note in table.attrs.get("notes", [])]
    notes += _unknown_groups(tables, named)
    if changed := files.loc[files["pinned"] == "changed", "file"].tolist():
        notes.append(f"These sources differ from their pinned checksums: {', '.join(changed)}.")
    if absent:
        notes.append(
            f"These sources are missing, and what needs them is left out: {', '.join(absent)}. "
            f"Run `fertsync fetch {settings.recipe}` to get them."
        )
    notes = [note.replace(f"{folder}{os.sep}", "") for note in notes]
    return Inputs(settings, tables, variants, held, files, checksums, notes)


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


def _add_foreign(settings: Settings, tables: Tables) -> None:
    """All foreign women as a group, if the study lists them and its rates do not have them."""
    rates, total = tables["rates"], settings.foreign_total
    listed = {*settings.groups, *(tables["groups"]["group"] if "groups" in tables else ())}
    if total in listed - set(rates["group"].unique()):
        rows = foreign.as_group(tables, settings.base, total)
        tables["rates"] = as_categories(pd.concat([rates, rows], ignore_index=True))
        tables["rates"].attrs = rates.attrs


def _groups(settings: Settings, tables: Tables, file: StudyFile) -> pd.DataFrame:
    observed = list(tables["rates"]["group"].unique())
    # A code that lost its zeros in study.yml still means the table's group.
    known = {*observed, *(tables["official_tfr"]["group"] if "official_tfr" in tables else ())}
    spelling = restore_zeros([settings.base, *settings.groups], known)
    settings.base = spelling[settings.base]
    settings.groups = {spelling[code]: group for code, group in settings.groups.items()}
    listed = tables["groups"].set_index("group").to_dict("index") if "groups" in tables else {}
    for code in [code for code in settings.groups if code not in known]:
        file.problem(("groups", code), f"is not in the rates. {suggestion(code, observed)}")
    codes = dict.fromkeys(
        [*listed, *(code for code in settings.groups if code in known)] or observed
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


def _unknown_groups(tables: Tables, named: dict[str, str]) -> Iterator[str]:
    """A note for each of the user's tables in which a misspelt group would pass unseen."""
    known = {*tables["rates"]["group"].unique(), *tables["groups"]["group"]}
    for kind in (kind for kind in BY_GROUP if kind in named):
        if unknown := [code for code in tables[kind]["group"].unique() if code not in known]:
            yield (
                f"{named[kind]}: neither the rates nor the study have {some(unknown)}, so no "
                "projection uses those rows. If a group is misspelt, spell it as the rates do."
            )


def _variants(settings: Settings, tables: Tables, file: StudyFile) -> tuple[list[str], set[str]]:
    """The variants, the main one first; and those of them that are our own `current`."""
    available = list(settings.cohort.assumptions) if settings.cohort else []
    if "future" in tables:
        if "variant" not in tables["future"]:
            names = sorted(settings.variants, key=lambda variant: variant == CURRENT)
            tables["future"]["variant"] = [*names, "medium"][0]
        available = list(tables["future"]["variant"].unique())
    elif "future" in settings.tables and settings.tables["future"].file:
        return [], set()  # it could not be read, which is already among the problems
    possible = [*available, CURRENT]
    for variant in (variant for variant in settings.variants if variant not in possible):
        file.problem(
            ("variants",),
            f"names '{variant}', which the future lacks. {suggestion(variant, possible)}",
        )
    chosen = [variant for variant in dict.fromkeys(settings.variants) if variant in possible]
    usual = sorted(available, key=lambda variant: variant.casefold() not in ("medium", "中位"))
    variants = chosen or usual or [CURRENT]
    return variants, set(variants) - set(available)


def base_series(settings: Settings, tables: Tables) -> pd.DataFrame:
    return outlooks.base_rows(tables.get("base_history", tables["rates"]), settings.base)


def record_of(settings: Settings, tables: Tables) -> Record:
    longer = base_series(settings, tables) if "base_history" in tables else None
    standards = {code: group.standard for code, group in settings.groups.items() if group.standard}
    published = settings.definition == "published"
    return Record(
        tables["rates"], settings.base, tables.get("official_tfr"), longer, standards, published
    )


def _check_together(
    settings: Settings, tables: Tables, variants: list[str], file: StudyFile
) -> None:
    problems, base, year = file.problems, settings.base, settings.base_year
    if "groups" in tables and "rates" in tables:
        with problems.gathering():
            record_of(settings, tables).check(list(tables["groups"]["group"]), year)
            if settings.cohort:
                series = base_series(settings, tables)
                cohorts.series(series, min(year, series["year"].max()))
            if "order_births" in tables:
                orders.check(tables, base)
        area_checks.check(settings, tables, problems)
    for variant in variants if "future" in tables else []:
        with problems.gathering():
            future = outlooks.base_rows(tables["future"], base)
            outlooks.future_years(future[future["variant"] == variant], year, settings.horizon)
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
    if settings.women_variant not in {"", *tables.get("future", {}).get("variant", ())}:
        file.problem(("women_variant",), "must name a variant of the future table. Correct it.")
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
            same = digest == source.sha256.lower()  # PowerShell prints capitals
            about = source._asdict() | {"pinned": "same" if same else "changed"}
        rows.append(about | {"file": name, "sha256": digest})
    columns = ["file", "pinned", *sources.Pinned._fields[1:]]
    return pd.DataFrame([{column: row.get(column, "") for column in columns} for row in rows])
