"""The answers of slow, pure functions, carried from one build to the next."""

import hashlib
import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
Answers = dict[bytes, bytes]
"""Pickled, so that no caller can change one, under a digest of the call."""

_earlier_and_used: ContextVar[tuple[Answers, Answers]] = ContextVar("memo")


@contextmanager
def remembering(earlier: Answers) -> Iterator[Answers]:
    """Yields the answers that get used, to be kept. `earlier` must come from the same code."""
    used: Answers = {}
    token = _earlier_and_used.set((earlier, used))
    try:
        yield used
    finally:
        _earlier_and_used.reset(token)


def remembered(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """For a function whose arguments alone decide its answer. Outside `remembering`, a no-op."""

    @wraps(function)
    def call(*arguments: Arguments.args, **options: Arguments.kwargs) -> Answer:
        if (memo := _earlier_and_used.get(None)) is None:
            return function(*arguments, **options)
        earlier, used = memo
        # Equal arguments can pickle differently, which costs time; unequal ones never alike.
        asked = pickle.dumps((function.__module__, function.__qualname__, arguments, options))
        key = hashlib.sha256(asked).digest()
        if key not in used:
            used[key] = earlier.get(key) or pickle.dumps(function(*arguments, **options))
        return pickle.loads(used[key])

    return call
