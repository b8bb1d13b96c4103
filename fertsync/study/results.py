"""Results on demand. Each is a function whose parameters name all that it needs.

A parameter is another step, a table, or a setting. One with a default may be absent, and one
annotated `Lazy` is computed only if the function calls it. A backtest asks for `as_of`, which
gives the study as it stood in an earlier year. A function that can return None says so in its
annotation.

Because no step reads anything else, a study under other settings can tell which results stand.
"""

import inspect
from collections.abc import Callable, Collection, Mapping
from functools import cache, partial
from typing import Any, NamedTuple, Protocol, TypeVar, get_origin

import pandas as pd

from ..io.schemas import SCHEMAS
from .settings import Settings
from .tables import Tables, as_categories, known_until

Table = pd.DataFrame
Function = TypeVar("Function", bound=Callable[..., Any])
Value = TypeVar("Value", covariant=True)
FIRST_COLUMNS = ("variant", "method", "kind", "group", "area")


class Lazy(Protocol[Value]):
    """A need that is computed when it is called. It gives None if the study cannot have it."""

    def __call__(self) -> Value: ...


class AsOf(Protocol):
    """`Results.until`, as a backtest gets it."""

    def __call__(self, origin: int, horizon: int, **given: object) -> "Results": ...


class Result(NamedTuple):
    step: str
    file: str
    """Its name in a report's results/; empty if it reaches the reader only through figures."""


class Need(NamedTuple):
    required: bool
    lazy: bool


STEPS: dict[str, Callable[..., Any]] = {}
RESULTS: dict[str, Result] = {}
CHECKS: list[Callable[..., None]] = []


def step(function: Function) -> Function:
    """Work that several results share."""
    name = function.__name__
    if name in STEPS or name in SCHEMAS:
        raise ValueError(f"'{name}' is already the name of a step or of a table")
    STEPS[name] = function
    return function


def result(name: str = "", file: str | None = None) -> Callable[[Function], Function]:
    """A table that `Study.result` gives, by default under the function's name."""

    def register(function: Function) -> Function:
        public_name = name or function.__name__
        if public_name in RESULTS:
            raise ValueError(f"'{public_name}' is already the name of a result")
        step(function)
        RESULTS[public_name] = Result(function.__name__, public_name if file is None else file)
        return function

    return register


def check(function: Function) -> Function:
    """Run before any work, if the study has what it needs. It changes nothing but `problems`.

    It may ask for those `problems`, and for the study `file`, which names a setting's line.
    """
    CHECKS.append(function)
    return function


@cache
def needs_of(function: Callable[..., Any]) -> dict[str, Need]:
    needs = {}
    for name, parameter in inspect.signature(function).parameters.items():
        lazy = get_origin(parameter.annotation) is Lazy
        needs[name] = Need(required=parameter.default is parameter.empty and not lazy, lazy=lazy)
    return needs


def inputs_of(function: Callable[..., Any]) -> set[str]:
    """Every table and setting that a function may come to read, through any number of steps."""
    seen, waiting = set[str](), list(needs_of(function))
    while waiting:
        name = waiting.pop()
        if name not in seen and name in STEPS:
            waiting += needs_of(STEPS[name])
        seen.add(name)
    return seen - set(STEPS)


class Results:
    def __init__(self, settings: Settings, tables: Tables, **given: object) -> None:
        """What is `given` stands in for the step of its name."""
        self.settings = settings
        self.tables = tables
        self.given = given
        self.done: dict[str, Any] = dict(given)
        self.read_by: dict[str, set[str]] = {}
        """For each step that has been computed, the steps, tables and settings that it read."""

    def until(self, origin: int, horizon: int | None = None, **given: object) -> "Results":
        """The study as it stood with `origin` as its last known year."""
        years = {"base_year": origin, "horizon": horizon or self.settings.horizon}
        tables = known_until(self.tables, self.settings.publication_years, origin)
        return Results(self.settings.model_copy(update=years), tables, **self.given | given)

    def take_over(self, other: "Results") -> set[str]:
        """Share the other's results that read nothing which differs here. Gives what differs."""
        differing = self.settings.differences(other.settings) - {*STEPS, *SCHEMAS}
        differing |= self.tables.differences(other.tables)
        differing |= {name for name in self.given if not _same(self.given[name], other.get(name))}

        @cache
        def stands(name: str) -> bool:
            return name not in differing and all(map(stands, other.read_by.get(name, ())))

        for name in filter(stands, other.read_by):
            self.read_by[name] = other.read_by[name]
            if name in other.done:
                self.done[name] = other.done[name]
        return differing

    def get(self, name: str) -> Any:
        """A step, a table or a setting; None if the study cannot have it."""
        if name in self.done:
            return self.done[name]
        if name not in STEPS:
            return self.tables.get(name) if name in SCHEMAS else getattr(self.settings, name)
        read: set[str] = set()
        value = self._call(STEPS[name], read, {})
        if value is not None and any(entry.step == name for entry in RESULTS.values()):
            value = _tidied(value)
        self.done[name] = value
        self.read_by[name] = read
        return value

    def call(self, function: Callable[..., Any], **on_offer: object) -> Any:
        """Run a function that is no step, such as a check. It may ask for what is `on_offer`."""
        return self._call(function, set(), on_offer)

    def _call(
        self, function: Callable[..., Any], read: set[str], on_offer: Mapping[str, object]
    ) -> Any:
        """Adds to `read` all that the outcome depends on."""
        trials: list[Results] = []

        def fetch(name: str) -> Any:
            read.add(name)
            return self.get(name)

        def as_of(origin: int, horizon: int, **given: object) -> Results:
            trials.append(self.until(origin, horizon, **given))
            return trials[-1]

        on_offer = {**on_offer, "as_of": as_of}
        needs = needs_of(function)
        for name, need in needs.items():
            if need.required and name not in on_offer and not self.has(name):
                return fetch(name)  # None, for as long as that stays absent

        arguments = {}
        for name, need in needs.items():
            if name in on_offer:
                arguments[name] = on_offer[name]
            else:
                arguments[name] = partial(fetch, name) if need.lazy else fetch(name)
        value = function(**arguments)

        for trial in trials:
            read |= set().union(*trial.read_by.values()) - set(STEPS)
            read.add("publication_years")
        return value

    def has(self, name: str) -> bool:
        """It computes only the steps that may come to nothing."""
        if name in self.done or name not in STEPS:
            return name == "as_of" or self.get(name) is not None
        if "None" in str(STEPS[name].__annotations__["return"]):
            return self.get(name) is not None
        needs = needs_of(STEPS[name])
        if all(self.has(other) for other, need in needs.items() if need.required):
            return True
        return self.get(name) is not None  # None at once, with a record of what it lacks

    def lacks(self, name: str) -> list[str]:
        """The tables and settings for want of which the study has no such step."""
        if self.has(name):
            return []
        if name not in STEPS:
            return [name]
        needs = needs_of(STEPS[name])
        wanted = [other for other, need in needs.items() if need.required and not self.has(other)]
        if not wanted and all(_is_setting(other) for other in needs if needs[other].required):
            # Where any one of several tables will do, the first is named.
            wanted = [other for other in needs if not _is_setting(other)][:1]
        return list(dict.fromkeys(absent for other in wanted for absent in self.lacks(other)))

    def keep_only(self, steps: Collection[str]) -> None:
        """Forget the other steps' values, which are computed again if they are needed."""
        self.done = {
            name: value
            for name, value in self.done.items()
            if name in steps or name in self.given or value is None
        }


def _is_setting(name: str) -> bool:
    return name not in STEPS and name not in SCHEMAS


def _same(value: Any, other: Any) -> bool:
    return value.equals(other) if isinstance(value, pd.DataFrame) else bool(value == other)


def _tidied(table: pd.DataFrame) -> pd.DataFrame:
    first = [column for column in FIRST_COLUMNS if column in table]
    table = table[first + [column for column in table if column not in first]]
    table.attrs = {}
    return as_categories(table.reset_index(drop=True))
