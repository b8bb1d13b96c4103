"""Reading study.yml. Every scalar is read as text, so that codes such as 01 or NO survive."""

from collections.abc import Iterable, Mapping
from copy import copy
from pathlib import Path
from typing import Any

import yaml
from pydantic import BaseModel, ValidationError

from ..errors import InputError, Problems, suggestion
from ..io.schemas import SCHEMAS
from ..io.text import decode, read_bytes
from ..messages import _, relayed
from .settings import (
    FORMAT,
    LATEST,
    Assumption,
    Cohort,
    Gaps,
    Group,
    Noun,
    Repairs,
    Section,
    Set,
    Settings,
    Table,
    Trend,
    WhatIf,
)

MAX_FILE_BYTES = 1_000_000
Where = tuple[str, ...]
"""A setting, by the keys that lead to it."""
_SECTIONS: dict[str, type[Section]] = {
    "groups": Group,
    "sets": Set,
    "what_if": WhatIf,
    "nouns": Noun,
    "gaps": Gaps,
    "tables": Table,
    "cohort": Cohort,
    "assumptions": Assumption,
    "repairs": Repairs,
    "trend": Trend,
}


class StudyFile:
    """Settings as they were written, with the line of each for messages."""

    def __init__(self, path: Path | None = None) -> None:
        """Without a path it is empty, for a function to state its settings by `assuming`."""
        self.path = path
        self.problems = Problems()
        self.given: dict[str, Any] = {"format": str(FORMAT)}
        self.assumed: dict[str, Any] = {}
        """The part of `given` that a program has stated, and the file does not have."""
        self._lines: dict[Where, int] = {}
        if path is not None:
            self._read(path)

    def _read(self, path: Path) -> None:
        content = read_bytes(path)
        if len(content) > MAX_FILE_BYTES:
            raise InputError(
                _("{file}: is over 1 MB. Put long lists of groups in the groups table.", file=path)
            )
        try:
            root = yaml.compose(decode(content, path), yaml.BaseLoader)
            if not isinstance(root, yaml.MappingNode):
                raise InputError(
                    _(
                        "{file}: holds no settings. Start from those of `fertsync init`.",
                        file=path,
                    )
                )
            self._visits = 0
            self.given = self._plain(root, ())
        except (yaml.YAMLError, RecursionError) as error:
            mark = getattr(error, "problem_mark", None)
            raise InputError(
                _(
                    "{file}, line {line}: not valid YAML ({problem}). Indent with spaces, "
                    "and put text that holds : or # in quotes.",
                    file=path,
                    line=mark.line + 1 if mark else 1,
                    problem=relayed(getattr(error, "problem", "?")),
                )
            ) from None

    def _plain(self, node: yaml.Node, where: Where) -> Any:
        self._visits += 1
        if self._visits > MAX_FILE_BYTES // 10:
            raise InputError(
                _(
                    "{file}: has too many entries. Write the settings without aliases.",
                    file=self.path,
                )
            )
        if isinstance(node, yaml.SequenceNode):
            return [self._plain(item, where) for item in node.value]
        if not isinstance(node, yaml.MappingNode):
            return node.value
        found = {}
        for key, value in node.value:
            name = str(key.value)
            self._lines[*where, name] = key.start_mark.line + 1
            if name in found:
                self.problem((*where, name), _("is given twice. Keep one."))
            found[name] = self._plain(value, (*where, name))
        return found

    def assuming(self, changes: Mapping[str, Any]) -> "StudyFile":
        """This file with the changes written in: mappings key by key, and None as a removal."""
        other = copy(self)
        other.problems = Problems()
        written = as_written(changes)
        other.given = merged(self.given, written)
        other.assumed = merged(self.assumed, written)
        return other

    def is_assumed(self, where: Where) -> bool:
        section = self.assumed
        for key in where:
            if not isinstance(section, dict):
                break
            if key not in section:
                return False
            section = section[key]
        return True

    def place(self, where: Where) -> str:
        if self.path is None or self.is_assumed(where):
            return _("the assumption")
        lines = (self._lines.get(where[:depth]) for depth in range(len(where), 0, -1))
        line = next(filter(None, lines), None)
        return _("{file}, line {line}", file=self.path, line=line) if line else str(self.path)

    def problem(self, where: Where, message: str) -> None:
        self.problems.add(self.place(where), f"{'.'.join(where)} {message}")

    def settings(self) -> Settings | None:
        """The settings, less any that are wrong; None if the study cannot do without those."""
        given = {key: value for key, value in self.given.items() if value != ""}
        if given.get("format", str(FORMAT)) != str(FORMAT):
            self.problem(
                ("format",),
                _(
                    "is {given}, but this fertsync reads {known}. Upgrade fertsync.",
                    given=given["format"],
                    known=FORMAT,
                ),
            )
            return None
        if isinstance(tables := given.get("tables"), dict) and "residents" in tables:
            given = {"base": "city", "base_year": LATEST} | given
        try:
            return self._checked(Settings.model_validate(given))
        except ValidationError as error:
            for fault in error.errors():
                where = tuple(map(str, fault["loc"]))
                self.problem(where, _explain(fault, where))
                given.pop(where[0], None)
        try:
            return self._checked(Settings.model_validate({"format": FORMAT} | given))
        except ValidationError:
            return None

    def _checked(self, settings: Settings) -> Settings:
        for name in [name for name in settings.tables if name not in SCHEMAS]:
            self.problem(
                ("tables", name), _("is not a table. {remedy}", remedy=suggestion(name, SCHEMAS))
            )
            del settings.tables[name]
        if settings.base_year != LATEST:
            self.check_horizon(settings)
        return settings

    def check_horizon(self, settings: Settings) -> None:
        if not settings.base_year < settings.horizon <= settings.base_year + 150:
            message = _(
                "must lie 1 to 150 years after the base year {year}. Change one of them.",
                year=settings.base_year,
            )
            self.problem(("horizon",), message)


def as_written(value: Any) -> Any:
    """A program's value as study.yml would give it: every scalar as text."""
    if isinstance(value, BaseModel):
        value = value.model_dump(exclude_defaults=True)
    if isinstance(value, Mapping):
        return {str(key): as_written(entry) for key, entry in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [as_written(entry) for entry in value]
    if isinstance(value, bool):
        return str(value).lower()
    return None if value is None else str(value)


def merged(written: Mapping[str, Any], changes: Mapping[str, Any], section: str = "") -> Any:
    """The settings with the changes written in. `section` is the key under which both stand."""
    both = dict(written)
    for key, change in changes.items():
        before = both.get(key) or {}
        if change is None:
            both.pop(key, None)
        elif not isinstance(change, dict):
            both[key] = change
        elif key == "gaps":  # a scenario is one statement, which is replaced whole
            both[key] = merged({}, change)
        else:
            both[key] = merged(_in_full(before, section), change, key)
    return both


def _in_full(entry: Any, section: str) -> dict[str, Any]:
    """A short form as a mapping: a list of groups, a name alone, a table's file alone."""
    if isinstance(entry, list):
        return dict.fromkeys(map(str, entry), "")
    if isinstance(entry, str):
        return {"file" if section == "tables" else "name": entry} if section else {}
    return dict(entry)


def _explain(fault: Any, where: Where) -> str:
    if fault["type"] == "extra_forbidden":
        section = next((_SECTIONS[key] for key in where[-2::-1] if key in _SECTIONS), Settings)
        return _("is not a setting. {remedy}", remedy=suggestion(where[-1], section.model_fields))
    if fault["type"] == "missing":
        line = f"{where[-1]}: {FORMAT if where == ('format',) else '...'}"
        return _("is missing. Add the line `{line}`.", line=line)
    given, limits = str(fault["input"])[:60], fault.get("ctx", {})
    if fault["type"] == "literal_error":
        remedy = suggestion(given, filter(None, limits["expected"].split("'")[1::2]))
    elif fault["type"] == "value_error":
        return _("cannot be '{given}': {reason}.", given=given, reason=limits["error"])
    elif limits.keys() & {"ge", "gt", "le", "lt"}:
        signs = {"ge": "≥", "gt": ">", "le": "≤", "lt": "<"}
        bound = " ".join(f"{signs[key]} {limit:g}" for key, limit in limits.items())
        remedy = _("Give a number {bound}.", bound=bound)
    elif fault["type"].startswith(("int", "float", "finite")):
        remedy = _("Give a plain number, and a whole one for a year.")
    else:
        remedy = _("Write it as the starter's study.yml or the manual does.")
    return _("cannot be '{given}'. {remedy}", given=given, remedy=remedy)
