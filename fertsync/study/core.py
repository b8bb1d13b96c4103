"""The Study that notebooks hold: tables as read, and results computed on first use."""

from copy import deepcopy
from pathlib import Path

import pandas as pd

from ..analysis.frames import as_texts
from ..errors import InputError, suggestion
from ..io.names import restore_zeros
from ..io.terms import term
from .chapters import left_out
from .inputs import load
from .results import Results
from .settings import Noun


class Study:
    """A study's `settings`, `groups` and `variants`, and its data by `table` and `result`."""

    def __init__(self, folder: Path, data: Path | None = None) -> None:
        self._inputs = load(folder, data)
        self._results: dict[str, pd.DataFrame] = {}
        self._pending: Results | None = Results(self._inputs)
        self.settings = self._inputs.settings
        self.variants = self._inputs.variants
        self.held = sorted(self._inputs.held)
        """The variant `current`, if the study has it: our own projection, not one that is given."""
        listed = self._inputs.tables["groups"][["group", "name", "name_ja"]].to_numpy()
        self._names = {group: (english, japanese) for group, english, japanese in listed}
        self.groups: list[str] = list(self._names)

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
        return as_texts(self._inputs.tables[name]).reset_index(drop=True)

    def result(self, name: str, *groups: str) -> pd.DataFrame:
        """A result table; with groups, their rows alone."""
        if not self._computed(name):
            raise InputError(
                f"The study has no result '{name}'. {suggestion(name, self._all_results())}"
            )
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

    def nouns(self, lang: str = "en") -> dict[str, str]:
        """What the report calls groups and areas: group, groups, Group, Groups, area and so on."""
        found: dict[str, str] = {}
        for key in ("group", "area"):
            noun, one = self.settings.nouns.get(key, Noun()), term(f"noun_{key}", lang)
            if lang == "ja":
                one = many = noun.name_ja or one
            else:
                one, many = noun.name or one, noun.plural or f"{noun.name or one}s"
            for name, words in ((key, one), (f"{key}s", many)):
                found |= {name: words, name.title(): words[:1].upper() + words[1:]}
        return found

    def word(self, key: str, lang: str = "en") -> str:
        """The wording of a column name or key. `group:13` gives that group's name."""
        if key.startswith("group:"):
            return self.name(key.removeprefix("group:"), lang)
        noun, nouns = self.settings.nouns.get(key), self.nouns(lang)
        if (
            noun
            and key not in nouns
            and (own := (noun.name_ja if lang == "ja" else "") or noun.name)
        ):
            return own
        if key in ("Group", "Groups", "Area", "Areas"):
            return nouns[key]
        nouns["base"] = self.name(self.settings.base, lang)
        return term(key, lang, nouns)

    def sets(self, lang: str = "en") -> dict[str, list[str]]:
        """The groups under their sets' names. Each set is compared, and learnt from, by itself."""
        found: dict[str, list[str]] = {}
        for group, key in self._inputs.tables["groups"][["group", "set"]].to_numpy():
            named = self.settings.sets.get(key)
            name = ((named.name_ja if lang == "ja" else "") or named.name) if named else ""
            found.setdefault(name or key or self.word("Groups", lang), []).append(group)
        return found

    def left_out(self) -> pd.DataFrame:
        """The chapters that the study's tables do not allow: name, name_ja, and what each needs."""
        rows = [(chapter.en, chapter.ja, chapter.needs) for chapter in left_out(self).values()]
        return pd.DataFrame(rows, columns=["name", "name_ja", "needs"])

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
