"""Markdown as people write it in Jupyter: its inline values, and what pandoc needs changed."""

import html
import re
from collections.abc import Callable, Iterable

from ..page.markup import escape

_FENCED = (
    r"^[ \t>]*(?P<fence>`{3,}(?=[^`\n]*$)|~{3,}).*?(?:(?P<end>\n[ \t>]*(?P=fence)[`~]* *$)|\Z)"
)
_IN_PARAGRAPH = r"(?:[^\n]|\n(?! *\n))"
_VERBATIM = re.compile(
    rf"{_FENCED}|<!--.*?-->|\\[\\`$@]"
    rf"|(?P<math>\$\$.+?\$\$|\$(?![\s$])(?:\\.|(?![$\\]){_IN_PARAGRAPH})+(?<!\s)\$(?!\d))"
    rf"|(?<!`)(?P<ticks>`+)(?!`){_IN_PARAGRAPH}+?(?<!`)(?P=ticks)(?!`)",
    re.M | re.S,
)
_VALUE = re.compile(r"`\{python\}\s+([^`]+)`")
# In a formula, a text's marks become their full-width forms, which mean nothing to TeX.
_IN_MATH = {ord(mark): ord(mark) + 0xFEE0 for mark in '\\{}$&#_^~<>*[]`@|"'} | {
    ord("%"): r"\%",
    ord(","): "{,}",
    ord("−"): "-",
}
_ENVIRONMENT = re.compile(r"^\\begin\{((?:equation|align|gather)\*?)\}.*?\\end\{\1\}", re.M | re.S)
_OPENS_BLOCK = re.compile(r"#{1,6} |[-*+] |1[.)] |> ?|\|.*\||:::")


def _each_value(text: str, put: Callable[[str, bool, bool], str]) -> str:
    """`put` is given an expression, whether it is in a formula, and whether it opens a line."""

    def verbatim(found: re.Match[str]) -> str:
        if found["math"]:
            return _VALUE.sub(lambda value: put(value[1], True, False), found[0])
        value = _VALUE.fullmatch(found[0])
        before = text[: found.start()].rpartition("\n")[2]
        return put(value[1], False, not before.strip(" >-*+")) if value else found[0]

    return _VERBATIM.sub(verbatim, text)


def expressions(text: str) -> list[str]:
    found: list[str] = []

    def note(expression: str, *_: bool) -> str:
        found.append(" ".join(map(str.strip, expression.splitlines())))
        return ""

    _each_value(text, note)
    return found


def fill(text: str, values: Iterable[str]) -> str:
    """Put in the values of `expressions`, as text."""
    remaining = iter(values)

    def put(_: str, in_math: bool, opens_line: bool) -> str:
        value = re.sub(r"\s+", " ", next(remaining))
        if in_math:
            return value.strip().translate(_IN_MATH)
        before, after = ("&#32;" * edge(" ") for edge in (value.startswith, value.endswith))
        shown = escape(value)
        if opens_line and shown[:1].isalnum() and shown[0].isascii():  # "2024." would start a list
            shown = f"&#{ord(shown[0])};{shown[1:]}"
        return before + shown + after if shown else before

    return _each_value(text, put)


def outside_code(text: str, change: Callable[[str], str]) -> str:
    """Change a text, with its code, formulas and comments out of harm's way."""
    kept: list[str] = []

    def hide(found: re.Match[str]) -> str:
        kept.append(found[0])
        return f"\0{len(kept) - 1}\0"

    changed = change(_VERBATIM.sub(hide, text.replace("\0", "")))
    return re.sub("\0(\\d+)\0", lambda found: kept[int(found[1])], changed)


def _inert_fence(found: re.Match[str]) -> str:
    """Closed at the end of its cell, and not one that Quarto would run."""
    if not found["fence"]:
        return found[0]
    code = re.sub(r"(?m)^([ \t>]*`{3,}) *\{(\w+)[^}\n]*\} *$", r"\1\2", found[0])
    return code if found["end"] else f"{code}\n{found['fence']}"


def _blocks_apart(text: str) -> str:
    """Jupyter needs no empty line before a list, a table or a heading; pandoc does."""
    text = _ENVIRONMENT.sub(r"$$\g<0>$$", text)
    text = re.sub(r"(?m)^(\S.*)\n=+ *$", r"# \1", text)
    text = re.sub(r"(\A|\n *\n)---+ *$", r"\1***\n", text, flags=re.M)  # a rule, never YAML
    lines, in_block = [], False
    for line in text.split("\n"):
        opens = bool(_OPENS_BLOCK.match(line))
        if line.startswith("#") and opens or opens and not in_block:
            lines.append("")
        in_block = bool(line.strip()) and (opens and line[0] != "#" or in_block)
        lines.append(line)
    opened = len(re.findall(r"(?m)^:::+ *[^:\s]", text)) - len(re.findall(r"(?m)^:::+ *$", text))
    return re.sub(r"\n{3,}", "\n\n", "\n".join(lines)).strip("\n") + "\n\n:::" * opened


def for_pandoc(text: str) -> str:
    return outside_code(_VERBATIM.sub(_inert_fence, text), _blocks_apart)


def plain(text: str) -> str:
    """Near enough to what a reader sees, for titles and the search."""
    text = re.sub(
        r"(?s)```\{=.*?```|<!--.*?-->|<[^<>\n]+>|\$\$.*?\$\$|\{[#.\w][^{}\n]*\}", "", text
    )
    text = re.sub(r"\]\([^()\s]*\)|!?\[|\]|:::+|[*`$\\]+|(?<!&)#+", "", text)
    text = re.sub(r"(?<=[\u3000-\u9fff\uff00-\uffef])\n(?!\n)", "", text)
    return " ".join(html.unescape(text).split())
