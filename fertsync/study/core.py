"""The Study that notebooks hold: tables as read, and results computed on first use."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from pathlib import Path

import pandas as pd

from ..analysis.frames import as_texts
from ..errors import InputError, suggestion
from ..io.labels import restore_zeros
from ..io.terms import term
from .inputs import load
from .results import Results


class Study:
    """A study's `settings`, `groups` and `variants`, and its data by `table` and `result`."""

    def __init__(self, folder: Path, data: Path | None = None) -> None:
        self._inputs = load(folder, data)
        self._results: dict[str, pd.DataFrame] = {}
        self._pending: Results | None = Results(self._inputs)
        self.settings = self._inputs.settings
        self.variants = self._inputs.variants
        listed = self._inputs.tables["groups"][["group", "name", "name_ja"]].to_numpy()
        self._names = {group: (english, japanese) for group, english, japanese in listed}
        self.groups: list[str] = list(self._names)
        self._on_read: Callable[[str, Sequence[str]], None] | None = None

    def __repr__(self) -> str:
        return f"<Study {self.settings.title!r}: {len(self.groups)} groups>"

    def has(self, name: str) -> bool:
        """Whether the study has a table, or can compute a result, of this name."""
        return name in self._inputs.tables or self._computed(name)

    def table(self, name: str) -> pd.DataFrame:
        """An input table, after reading and checking."""
        if name not in self._inputs.tables:
            raise InputError(
                f"The study has no table '{name}'. {suggestion(name, self._inputs.tables)}"
            )
        if self._on_read:
            self._on_read(f"table {name}", ())
        return as_texts(self._inputs.tables[name]).reset_index(drop=True)

    def result(self, name: str, *groups: str) -> pd.DataFrame:
        """A result table; with groups, their rows alone."""
        if not self._computed(name):
            raise InputError(
                f"The study has no result '{name}'. {suggestion(name, self._all_results())}"
            )
        if self._on_read:
            self._on_read(f"result {name}", groups)
        table = self._results[name]
        if groups:
            table = table[table["group"].isin(groups)]
        return as_texts(table).reset_index(drop=True)

    def group(self, code: str | int = "") -> str:
        """A group's code as the study spells it, zeros restored; by default the first group's."""
        found = restore_zeros([str(code)], self.groups)[str(code)] if code != "" else self.groups[0]
        if found not in self.groups:
            raise InputError(f"The study has no group '{code}'. {suggestion(found, self.groups)}")
        return found

    def name(self, group: str, lang: str = "en") -> str:
        """What the report calls a group, or the base."""
        if group == self.settings.base:
            english, japanese = self.settings.base_name, self.settings.base_name_ja
        else:
            english, japanese = self._names.get(group, ("", ""))
        return str((japanese if lang == "ja" else "") or english or group)

    def sets(self, lang: str = "en") -> dict[str, list[str]]:
        """The groups under their sets' names. Each set is compared, and learnt from, by itself."""
        found: dict[str, list[str]] = {}
        for group, key in self._inputs.tables["groups"][["group", "set"]].to_numpy():
            named = self.settings.sets.get(key)
            name = ((named.name_ja if lang == "ja" else "") or named.name) if named else ""
            found.setdefault(name or key or term("groups", lang), []).append(group)
        return found

    def __copy__(self) -> "Study":
        """Shares the tables, which are only ever handed out as copies, but not the settings."""
        twin = object.__new__(Study)
        twin.__dict__ = self.__dict__ | deepcopy(
            {"settings": self.settings, "variants": self.variants, "groups": self.groups}
        )
        return twin

    def _computed(self, name: str) -> bool:
        if name not in self._results and self._pending:
            self._results = self._pending.compute(name)
        return name in self._results

    def _all_results(self) -> dict[str, pd.DataFrame]:
        if self._pending:
            self._results, self._pending = self._pending.compute(None), None
        return self._results
