"""Read what a study names, and find all that is wrong before any work starts."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ..errors import InputError, Problems, suggestion
from ..io import plausibility, residents, sources, tidy
from ..io.names import restore_zeros
from ..io.reading import some
from ..messages import _
from . import recipes, unused
from .file import StudyFile
from .results import CHECKS, Results, inputs_of
from .saved import state_of
from .settings import LATEST, Settings
from .tables import Tables, as_kept

MAX_GROUPS = 5000
LEVELS = ("rates", "future", "base_history", "official_tfr")
OF_DISTRICTS = ("residents", "district_births", "arrivals", "schedule")
BY_GROUP = ("official_tfr", "women", "group_births", "order_births")


class Sources(NamedTuple):
    """A study's files, as they were read."""

    tables: Tables
    """Its `groups` is the table that was given, if any, before the settings add to it."""
    provenance: pd.DataFrame
    notes: list[str]
    checksums: dict[str, str]
    """By full path; empty for a source that is absent."""
    absent: list[str]
    read_under: str
    """The settings that decide how the files are read."""


class Loaded(NamedTuple):
    results: Results
    file: StudyFile
    sources: Sources


def load(file: StudyFile, data: Path | None, earlier: Loaded | None = None) -> Loaded:
    """A recipe's tables are made when they are first needed; the user's are read at once.

    From an `earlier` study of the same folder it takes over all that the settings leave as it was.
    """
    if (settings := file.settings()) is None:
        if earlier is None:
            _check_tables_alone(file)
        raise InputError(*dict.fromkeys(file.problems.found))
    if earlier and earlier.sources.read_under == _read_under(settings):
        files = earlier.sources
    else:
        files = _read(file, settings, data)
    results = assemble(file, settings, files.tables, files.notes, provenance=files.provenance)
    if earlier:
        check(results, file, differing=results.take_over(earlier.results))
    elif _named_files(settings) or file.problems.found:
        check(results, file)
    return Loaded(results, file, files)


def in_memory(
    written: dict[str, Any], tables: Tables, checked: bool = True, **given: object
) -> Results:
    """A study with no folder, for a function that has read its tables.

    A backtest is not `checked` as a projection is: its groups may have ended long ago.
    """
    file = StudyFile().assuming(written)
    for key in written.keys() & {"tables", "recipe"}:
        file.problem(
            (key,), _("is for a study's folder. Give this function the tables themselves.")
        )
    settings = file.settings()
    if settings is None or file.problems.found:
        raise InputError(*dict.fromkeys(file.problems.found))
    results = assemble(file, settings, tables, [], **given)
    check(results, file, differing=None if checked else set())
    return results


def assemble(
    file: StudyFile, settings: Settings, as_read: Tables, notes: list[str], **given: object
) -> Results:
    """Settings and tables together: the groups, their spelling, and what cannot be used."""
    tables = as_read.shared()
    if "rates" in tables:
        tables["groups"] = _groups(settings, tables, file)
        notes = [*notes, *_unknown_groups(tables, _named_files(settings))]
    elif "residents" in tables:
        cities = {"group": tables["residents"]["group"].unique().astype(str)}
        tables["groups"] = pd.DataFrame(cities).assign(name="", name_ja="", set="")
        if settings.base_year == LATEST:
            settings.base_year = int(tables["residents"]["year"].max())
            file.check_horizon(settings)
    elif not {"rates", "residents"} & set(_named_files(settings)):
        file.problem(("tables",), _("names no rates. Add the line `rates: rates.csv` under it."))
    if not file.problems.found:
        notes = [*notes, *unused.refuse_or_note(settings, tables, file)]
    if file.path:
        notes = [note.replace(f"{file.path.parent}{os.sep}", "") for note in notes]
    return Results(settings, tables, remarks=notes, **given)


def check(results: Results, file: StudyFile, differing: set[str] | None = None) -> None:
    """What each topic asks of the tables together; if some are `differing`, of those alone."""
    for function in CHECKS:
        if differing is None or differing & inputs_of(function):
            with file.problems.gathering():
                results.call(function, file=file, problems=file.problems)
    file.problems.raise_any()


def _named_files(settings: Settings) -> dict[str, str]:
    return {kind: table.file for kind, table in settings.tables.items() if table.file}


def _unnamed_variant(settings: Settings) -> str:
    """What a future with no column `variant` is called."""
    given = (name for name in settings.variants if name not in settings.own_variants)
    return next(given, [*settings.variants, "medium"][0])


def _read_under(settings: Settings) -> str:
    """All that `_read` takes from the settings."""
    own_tables = {kind: settings.tables[kind] for kind in _named_files(settings)}
    spelling = [list(settings.groups), _unnamed_variant(settings)] if own_tables else []
    return repr([settings.recipe, settings.base, settings.base_year, own_tables, spelling])


def _read(file: StudyFile, settings: Settings, data: Path | None) -> Sources:
    assert file.path is not None
    folder, problems, named = file.path.parent, file.problems, _named_files(settings)
    paths = {"study.yml": file.path}
    listed = sources.read_list(folder) if settings.recipe else []
    if settings.recipe:
        paths |= sources.locate(listed, data, settings.recipe, recipes.core(settings.recipe))
        paths |= {path.name: path for path in sorted(folder.glob("*.csv"))}
    absent = [name for name, path in paths.items() if not path.is_file()]
    paths |= {name: folder / name.replace("\\", "/") for name in named.values()}
    # Checksums come first: a file saved while it is being read then counts as changed next time.
    digests = {name: state_of(path) for name, path in paths.items()}
    present = {name: path for name, path in paths.items() if name not in absent}
    tables = Tables(recipes.make(settings.recipe, present) if settings.recipe else {})
    _read_own(tables, {kind: paths[name] for kind, name in named.items()}, settings, problems)
    if "future" in tables and "variant" not in tables["future"]:
        tables["future"]["variant"] = _unnamed_variant(settings)
    if "rates" in tables and not problems.found:
        compared = {kind: tables[kind] for kind in (*LEVELS, *named) if kind in tables}
        base = restore_zeros([settings.base], list(tables["rates"]["group"].unique()))
        plausibility.reconcile(compared, base[settings.base], settings.base_year, problems)
        for kind, table in compared.items():
            tables[kind] = table
    provenance = _provenance(digests, listed)
    notes = list(_notes(tables, named, provenance))
    if absent:
        notes.append(
            _(
                "These sources are missing, and what needs them is left out: {names}. "
                "Run `fertsync fetch {study}` to get them.",
                names=", ".join(absent),
                study=settings.recipe,
            )
        )
    checksums = {str(paths[name]): digest for name, digest in digests.items()}
    return Sources(tables, provenance, notes, checksums, absent, _read_under(settings))


def _check_tables_alone(file: StudyFile) -> None:
    """Broken settings need not hide what is wrong in the tables that they do name."""
    assert file.path is not None
    named = file.given.get("tables")
    for kind in ("rates", "future"):
        if isinstance(named, dict) and isinstance(named.get(kind), str):
            with file.problems.gathering():
                tidy.read(file.path.parent / named[kind], kind, (), file.problems)


def read_of_districts(source: Any, kind: str, tables: Tables, city: str) -> pd.DataFrame:
    """`city` names the group where the files do not."""
    if kind == "schedule":
        return tidy.read(source, kind)
    known = tables.get("residents")
    readers = {"district_births": residents.read_births, "arrivals": residents.read_arrivals}
    table = readers[kind](source, known) if kind in readers else residents.read(source)
    table["group"] = table["group"].map(lambda name: name or city)
    return table


def _read_own(
    tables: Tables, paths: dict[str, Path], settings: Settings, problems: Problems
) -> None:
    codes = {settings.base, *settings.groups}
    # Tables that list codes come first, and tell the others how to spell them.
    first = ("groups", "areas", "nationality", "residents")
    for kind in sorted(paths, key=lambda kind: (kind not in first, kind)):
        with problems.gathering():
            if kind in OF_DISTRICTS:
                tables[kind] = read_of_districts(paths[kind], kind, tables, settings.base)
                continue
            exposure = Results(settings, tables).get("exposure") if kind == "rates" else None
            unit = settings.tables[kind].unit
            table = tidy.read(paths[kind], kind, codes, problems, exposure, unit)
            tables[kind] = as_kept(table, kind)
            if kind in ("groups", "areas"):
                codes |= set(table.iloc[:, 0])


def _groups(settings: Settings, tables: Tables, file: StudyFile) -> pd.DataFrame:
    """group, name, name_ja and set, from the table, the settings or else the rates."""
    observed = list(tables["rates"]["group"].unique())
    known = {*observed, *(tables["official_tfr"]["group"] if "official_tfr" in tables else ())}
    if settings.foreign_total in settings.groups:
        known |= {
            settings.foreign_total for k in ("nationality", "foreign_residents") if k in tables
        }
    # A code that lost its zeros in study.yml still means the table's group.
    spelling = restore_zeros([settings.base, *settings.groups, *settings.closing], known)
    settings.base = spelling[settings.base]
    settings.closing = {spelling[code]: share for code, share in settings.closing.items()}
    settings.groups = {spelling[code]: group for code, group in settings.groups.items()}
    listed = tables["groups"].set_index("group").to_dict("index") if "groups" in tables else {}
    own = {code: group.model_dump(exclude_defaults=True) for code, group in settings.groups.items()}
    for code in (code for code in own if code not in known):
        remedy = suggestion(code, observed)
        file.problem(("groups", code), _("is not in the rates. {remedy}", remedy=remedy))
    codes = dict.fromkeys([*listed, *(code for code in own if code in known)] or observed)
    blank = {"name": "", "name_ja": "", "set": ""}
    rows = [
        blank | {"group": code} | listed.get(code, {}) | own.get(code, {})
        for code in codes
        if code != settings.base
    ]
    if len(rows) > MAX_GROUPS:
        message = _("are more than {most:,}. Split the study, or list fewer.", most=MAX_GROUPS)
        file.problem(("groups",), message)
    return pd.DataFrame(rows, columns=["group", *blank])


def _notes(tables: Tables, named: dict[str, str], files: pd.DataFrame) -> Iterator[str]:
    for kind in (kind for kind in dict.fromkeys([*named, *LEVELS]) if kind in tables):
        yield from tables[kind].attrs.get("notes", [])
    if changed := files.loc[files["pinned"] == "changed", "file"].tolist():
        names = ", ".join(changed)
        yield _("These sources differ from their pinned checksums: {names}.", names=names)


def _unknown_groups(tables: Tables, named: dict[str, str]) -> Iterator[str]:
    known = {*tables["rates"]["group"].unique(), *tables["groups"]["group"]}
    for kind in (kind for kind in named if kind in BY_GROUP and kind in tables):
        if unknown := [code for code in tables[kind]["group"].unique() if code not in known]:
            yield _(
                "{file}: neither the rates nor the study have {groups}, so no projection "
                "uses those rows. If a group is misspelt, spell it as the rates do.",
                file=named[kind],
                groups=some(unknown),
            )


def _provenance(digests: dict[str, str], listed: list[sources.Pinned]) -> pd.DataFrame:
    pinned, rows = {source.name: source for source in listed}, []
    for name, digest in digests.items():
        about = {"file": name, "sha256": digest}
        if source := pinned.get(name):
            same = digest == source.sha256.lower()  # PowerShell prints capitals
            about = source._asdict() | about | {"pinned": "same" if same else "changed"}
        rows += [about] * bool(digest)
    columns = ["file", "pinned", *sources.Pinned._fields[1:]]
    return pd.DataFrame([{column: row.get(column, "") for column in columns} for row in rows])
