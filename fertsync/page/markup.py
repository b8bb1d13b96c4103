"""Users' text and tables as Markdown, HTML and Typst in which text stays text."""

import html
import re
from collections.abc import Sequence
from heapq import nlargest
from itertools import zip_longest
from typing import NamedTuple
from urllib.parse import quote

from ..io.terms import term

AREA_CELL = re.compile(r'(<td data-area="([^"]*)"[^>]*>)([^<]+)')
"""A place's name in a table, with its code as a link would have it."""

LISTING_ROWS = 100
"""From this many rows, the PDF sets a table small, and in columns if it is narrow."""
_ACTIVE = re.compile(r"""[\\`*_{}\[\]<>#$@&~^|"]|-(?=-)|\.(?=\.\.)|^[-+=:%(]|:(?=:)""")


def escape(text: str) -> str:
    """As character references. An invisible word joiner spoils what would be a Quarto shortcode."""
    text = " ".join(text.split()).replace("{<", "{\u2060<").replace(">}", ">\u2060}")
    text = _ACTIVE.sub(lambda found: f"&#{ord(found[0])};", text)
    return re.sub(r"^(\w+)([.)])(?= |$)", lambda item: f"{item[1]}&#{ord(item[2])};", text)


def banner(lang: str) -> str:
    """What every page of a simulated study says first."""
    lead = term("simulated", lang) + ("：" if lang == "ja" else ".")
    return f"**{lead}** {term('simulated_page', lang)}"


def unwrap(prose: str) -> str:
    """Paragraphs from indented source, with no space where Japanese lines were broken."""
    lines = "\n".join(line.strip() for line in prose.strip().splitlines())
    return re.sub(
        r"(?<=[\u3000-\u9fff\uff00-\uffef])\n(?![\n-])|(?<!\n)\n(?=[\u3000-\u9fff\uff00-\uffef])",
        "",
        lines,
    )


def typst_string(text: str) -> str:
    return '"' + re.sub(r'[\\"<`\x00-\x1f]', lambda found: f"\\u{{{ord(found[0]):x}}}", text) + '"'


class Column(NamedTuple):
    heading: str
    cells: list[str]
    numeric: bool
    areas: Sequence[str] = ()
    """Where the cells are places' names, their codes."""


def html_table(columns: Sequence[Column], searchable: bool) -> str:
    def cell(tag: str, text: str, column: Column, area: str = "") -> str:
        scope = f' data-area="{quote(area, safe="")}"' if area else ' scope="col"' * (tag == "th")
        kind = ' class="number"' if column.numeric else ' class="long"' * (len(text) > 40)
        text = html.escape(" ".join(text.split()))
        if tag == "th":  # keeps a range of years on one line
            text = re.sub(r"\d+–\d+", r"<span>\g<0></span>", text)
        return f"<{tag}{scope}{kind}>{text}</{tag}>"

    head = "".join(cell("th", column.heading, column) for column in columns)
    cells = (
        [cell("td", text, column, area) for text, area in zip_longest(column.cells, column.areas)]
        for column in columns
    )
    rows = zip(*cells, strict=True)
    body = "\n".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    return (
        f'<div class="scroll{" searchable" * searchable}" tabindex="0">'
        f'<table class="numbers" data-quarto-disable-processing="true">'
        f"<thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table></div>"
    )


def typst_table(columns: Sequence[Column]) -> str:
    """A call of the template's `numbers` or `listing`."""

    def array(texts: Sequence[str]) -> str:
        # A checksum has no place to break; give it some.
        broken = (
            re.sub("([0-9a-f]{32})(?=[0-9a-f])", "\\1 ", " ".join(text.split())) for text in texts
        )
        return "(" + "".join(f"{typst_string(text)}," for text in broken) + ")"

    aligns = "".join("right," if column.numeric else "left," for column in columns)
    rows = "\n".join(
        array(row) + "," for row in zip(*(column.cells for column in columns), strict=True)
    )
    headings = array([column.heading for column in columns])
    if len(columns[0].cells) < LISTING_ROWS:
        return f"#numbers(({aligns}), {headings}, (\n{rows}\n))"
    # Measuring every cell would take Typst longer than setting it.
    widest = "".join(array(nlargest(8, set(column.cells), _width)) + "," for column in columns)
    return f"#listing(({aligns}), {headings}, ({widest}), (\n{rows}\n))"


def _width(text: str) -> tuple[int, str]:
    return len(text) + sum(letter > "\u2e7f" for letter in text), text
