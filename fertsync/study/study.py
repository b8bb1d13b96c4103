"""The Study that notebooks hold: tables as read, and results computed on first use."""

from collections.abc import Callable
from copy import copy, deepcopy
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import InputError, suggestion
from ..io.names import restore_zeros
from ..io.schemas import SCHEMAS
from ..io.terms import term
from ..messages import _
from . import loading
from .chapters import left_out
from .file import StudyFile
from .results import RESULTS, Results
from .settings import Noun
from .tables import as_texts


class Study:
    """A study's `settings`, `groups` and `variants`, and its data by `table` and `result`."""

    _announce: Callable[[str], None] | None = None
    """Told of work that keeps someone waiting."""

    def __init__(self, folder: Path, data: Path | None = None) -> None:
        self._folder = folder
        self._data = data
        self._cuts: list[tuple[int, int | None]] = []
        """The year and horizon of each `until` that led to this study."""
        self._take(loading.load(StudyFile(folder / "study.yml"), data))
        self._as_written = self._loaded.file.given

    def _take(self, loaded: loading.Loaded) -> None:
        self._loaded = loaded
        self._computed = loaded.results
        for year, horizon in self._cuts:
            self._computed = self._computed.until(year, horizon)
        self.settings = self._computed.settings.model_copy(deep=True)
        listed = self._computed.tables["groups"][["group", "name", "name_ja"]].to_numpy()
        self._names = {group: (english, japanese) for group, english, japanese in listed}
        self.groups: list[str] = list(self._names)

    @property
    def _results(self) -> Results:
        """A setting that a program has assigned is an assumption like any other."""
        computed_under = self._computed.settings
        if self.settings != computed_under:
            assigned = {
                key: new for key, new in self.settings if new != getattr(computed_under, key)
            }
            file = self._loaded.file.assuming(dict.fromkeys(assigned)).assuming(assigned)
            self._take(loading.load(file, self._data, self._loaded))
        return self._computed

    @property
    def variants(self) -> list[str]:
        """The main one first."""
        return list(self._results.get("variants"))

    @property
    def held(self) -> list[str]:
        """The variant `current`, if the study has it: our own projection, not one that is given."""
        return [name for name, kind in self._results.get("variants").items() if kind == "current"]

    @property
    def shown(self) -> list[str]:
        """The variants that charts show unasked: the main one, and any that are not another's."""
        main, *others = kinds = self._results.get("variants")
        return [main, *(name for name in others if kinds[name] != "given")]

    def assuming(self, **settings: Any) -> "Study":
        """The study under other settings, as if they were written in its study.yml.

            study.assuming(method="paper")
            study.assuming(closing={"13": 0.5}, trend={"damping": 0.9})

        `settings` are the keys of that file. A mapping is written in key by key, so its other
        entries stay; None takes a setting out. Raises InputError for a setting that is wrong, or
        that this study cannot use. This study stays as it is, and shares with the new one every
        result that does not depend on what changed.
        """
        self._results  # noqa: B018 (it takes in any setting that was assigned)
        other = copy(self)
        other._take(loading.load(self._loaded.file.assuming(settings), self._data, self._loaded))
        return other

    def _departures(self) -> dict[str, Any]:
        """The keys in which it differs from its study.yml, whole, as they would be written."""
        written, now = self._as_written, self._loaded.file.given
        file = self._loaded.file.assuming({})
        file.given = written
        before, after = file.settings(), self._loaded.file.settings()
        keys = dict.fromkeys([*now, *written])
        return {key: now.get(key) for key in keys if getattr(before, key) != getattr(after, key)}

    def __repr__(self) -> str:
        return f"<Study {self.settings.title!r}: {len(self.groups)} groups>"

    def has(self, name: str) -> bool:
        """Whether the study has a table, or can compute a result, of this name."""
        return (name in SCHEMAS and name in self._results.tables) or self._has_result(name)

    def _has_result(self, name: str) -> bool:
        return name in RESULTS and self._results.has(RESULTS[name].step)

    def table(self, name: str) -> pd.DataFrame:
        """An input table, after reading and checking."""
        if name not in self._results.tables:
            remedy = suggestion(name, self._results.tables)
            raise InputError(
                _("The study has no table '{name}'. {remedy}", name=name, remedy=remedy)
            )
        return as_texts(self._results.tables[name]).reset_index(drop=True)

    def result(self, name: str, *groups: str) -> pd.DataFrame:
        """A result table; with groups, their rows alone."""
        if self._announce and name in RESULTS and RESULTS[name].step not in self._results.done:
            self._announce(
                _(
                    "Computing `{name}`. After a build, a notebook need not wait for this.",
                    name=name,
                )
            )
        if not self._has_result(name):
            remedy = suggestion(name, RESULTS)
            if name in RESULTS:
                needs = ", ".join(self._results.lacks(RESULTS[name].step))
                remedy = _("It needs: {needs}.", needs=needs or _("a longer record"))
            raise InputError(
                _("The study has no result '{name}'. {remedy}", name=name, remedy=remedy)
            )
        table = self._results.get(RESULTS[name].step)
        return as_texts(table[table["group"].isin(groups)] if groups else table).reset_index(
            drop=True
        )

    def until(self, year: int, horizon: int | None = None) -> "Study":
        """The study as it stood with `year` as its base year: its results are that year's forecast.

        Nothing later is known. Another's projection counts from the year of its publication.
        `horizon` is the last year to project, by default the study's.
        """
        if int(horizon or self._results.settings.horizon) <= int(year):
            raise InputError(_("The horizon must come after {year}. Give a later one.", year=year))
        earlier = copy(self)
        earlier._cuts = [*self._cuts, (int(year), horizon and int(horizon))]
        earlier._take(self._loaded)
        if not earlier._results.has("sets") and not earlier._results.has("districts"):
            raise InputError(
                _("The study has too little up to {year}. Take a later year.", year=year)
            )
        return earlier

    def group(self, code: str | int = "") -> str:
        """A group's code as the study spells it, zeros restored; by default the first group's."""
        found = restore_zeros([str(code)], self.groups)[str(code)] if code != "" else self.groups[0]
        if found not in self.groups:
            raise InputError(
                _(
                    "The study has no group '{code}'. {remedy}",
                    code=code,
                    remedy=suggestion(found, self.groups),
                )
            )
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
        noun, nouns = (self.settings.what_if | self.settings.nouns).get(key), self.nouns(lang)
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
        for group, key in self._results.tables["groups"][["group", "set"]].to_numpy():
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
        twin.__dict__ = self.__dict__ | deepcopy({"settings": self.settings, "groups": self.groups})
        return twin

    def _finish(self) -> None:
        """Check and compute everything, and keep only the tables and the results, for saving."""
        results = self._results
        loading.check(results, self._loaded.file)
        steps = ["variants", *(entry.step for entry in RESULTS.values())]
        for name in steps:
            results.get(name)
        results.keep_only(steps)
        results.tables.make_all()
        self._loaded.sources.tables.make_all()
