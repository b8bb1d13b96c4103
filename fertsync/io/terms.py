"""The report's vocabulary in each language: column headings, axis labels and notes."""

from functools import cache

import yaml

from .folders import PACKAGE

LANGUAGES = ("en", "ja")


@cache
def vocabulary() -> dict[str, list[str]]:
    return yaml.load((PACKAGE / "io" / "terms.yml").read_text(encoding="utf-8"), yaml.BaseLoader)


def term(key: str, lang: str = "en") -> str:
    """A key that is not in the vocabulary is its own wording."""
    words = vocabulary().get(key)
    return words[LANGUAGES.index(lang)] if words else key
