"""Rendering without Quarto: pandoc with a template and a filter, and Typst for the PDF."""

import html as markup
import re
import shutil
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import yaml

from ..errors import InputError
from ..io.folders import TEMPLATES, installed
from ..io.terms import term
from .book import Config, entries
from .workspace import Workspace, cores, key_of, write_json, write_text

KINDS = {"fig": "figure", "tbl": "table", "eq": "equation"}
TABLE = re.compile(
    r"^(::: {#tbl-\S+}\n```{=html}\n)(.*?)\n```\n\n```{=typst}\n.*?\n```\n", re.M | re.S
)


def _pandoc(folder: Path, metadata: dict[str, Any], *arguments: object) -> None:
    program = shutil.which("pandoc", path=installed("pypandoc") / "files") or "pandoc"
    write_json(folder / "metadata.json", metadata)
    filters = [f"--lua-filter={TEMPLATES / name}" for name in ("crossref.lua", "notes.lua")]
    command = [
        program,
        "--from=markdown",
        "--wrap=none",
        "--metadata-file=metadata.json",
        *filters,
        *map(str, arguments),
    ]
    done = subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace", check=False
    )
    if done.returncode:
        raise InputError(f"pandoc could not render the report: {done.stderr[-1000:]}")


def _metadata(config: Config) -> dict[str, Any]:
    book = config["book"]
    return {"title": book["title"], "subtitle": book["subtitle"]} | {
        k: config[k] for k in ("lang", "stamp", "toc-title")
    }


def _numbers(pages: dict[str, dict[str, Any]], lang: str) -> dict[str, dict[str, str]]:
    """Every label's page, its number, and what a reference to it reads."""
    found = {}
    for chapter, (page, about) in enumerate(pages.items(), 1):
        found[f"sec-{page}"] = {
            "page": page,
            "number": str(chapter),
            "text": term("chapter", lang).format(chapter),
        }
        counts: Counter[str] = Counter()
        for label in about["labels"]:
            kind = label.split("-")[0]
            counts[kind] += 1
            number = f"{chapter}.{counts[kind]}"
            found[label] = {
                "page": page,
                "number": number,
                "text": f"{term(KINDS[kind], lang)}\u00a0{number}",
            }
    return found


def _navigation(config: Config, pages: dict[str, dict[str, Any]], current: str) -> str:
    items = []
    for number, (part, page) in enumerate(entries(config), 1):
        if part:
            items.append(f'<li class="part">{markup.escape(markup.unescape(part))}</li>')
        here = ' aria-current="page"' * (page == current)
        items.append(
            f'<li><a href="{page}.html"{here}><span>{number}</span> '
            f"{markup.escape(pages[page]['title'])}</a></li>"
        )
    return "".join(items)


def _without_tables(text: str) -> tuple[str, dict[str, str]]:
    """A page with a slot for each of our tables, and their HTML."""
    tables: dict[str, str] = {}

    def slot(found: re.Match[str]) -> str:
        name = f"table{len(tables)}"
        tables[name] = found[2]
        return f"{found[1]}<slot:{name}>\n```\n"

    return TABLE.sub(slot, text), tables


def html(
    work: Workspace,
    source: dict[str, Path],
    pages: dict[str, dict[str, Any]],
    code: str,
    folder: Path,
) -> None:
    config = yaml.safe_load(source["_quarto.yml"].read_text(encoding="utf-8"))
    numbers, order = _numbers(pages, config["lang"]), list(pages)

    def one(place: int) -> str:
        page, path = order[place], source[f"{order[place]}.qmd"]
        text, tables = _without_tables(path.read_text(encoding="utf-8"))
        used = {
            label: numbers[label]
            for label in re.findall(r"[@#]([a-z]+-[a-z0-9_-]+)", text)
            if label in numbers
        }
        neighbours = "".join(
            f'<a rel="{rel}" '
            f'href="{order[other]}.html">{markup.escape(pages[order[other]]["title"])}</a>'
            for rel, other in (("prev", place - 1), ("next", place + 1))
            if 0 <= other < len(order)
        )
        entry = work.entry("bodies", key_of(code, text, _metadata(config), used))
        if not entry.exists():
            with work.making(entry) as made:
                write_json(made / "labels.json", used)
                write_text(made / "page.md", text)
                template = f"--template={TEMPLATES / 'report.html'}"
                _pandoc(
                    made,
                    _metadata(config),
                    "page.md",
                    "--to=html5",
                    "--mathml",
                    template,
                    "--output=page.html",
                )
        # These are set in afterwards, so that a change to them alone needs no pandoc.
        slots = {
            **tables,
            "navigation": _navigation(config, pages, page),
            "neighbours": neighbours,
            "title": markup.escape(pages[page]["title"]),
        }
        whole = re.sub(
            r"<slot:(\w+)>",
            lambda found: slots[found[1]],
            (entry / "page.html").read_text(encoding="utf-8"),
        )
        (folder / f"{page}.html").write_bytes(whole.encode())
        return entry.name

    with ThreadPoolExecutor(cores()) as pool:
        work.prune("bodies", list(pool.map(one, range(len(order)))))


def pdf(project: Path, target: Path) -> None:
    import typst

    config = yaml.safe_load((project / "_quarto.yml").read_text(encoding="utf-8"))
    chapters = [
        (f"::: {{.part}}\n{part}\n:::\n\n" if part else "")
        + (project / f"{page}.qmd").read_text(encoding="utf-8")
        for part, page in entries(config)
    ]
    (project / "book.md").write_bytes("\n\n".join(chapters).encode())
    options = config["format"]["typst"]
    _pandoc(
        project,
        _metadata(config),
        "book.md",
        "--to=typst",
        f"--template={options['template']}",
        "--output=book.typ",
    )
    try:
        fonts = [str(project / folder) for folder in options["font-paths"]]
        typst.compile(
            str(project / "book.typ"),
            output=str(target),
            font_paths=fonts,
            ignore_system_fonts=True,
        )
    except typst.TypstError as error:
        raise InputError(
            f"The PDF could not be set: {error}. Check formulas and images in the "
            "study's own notebooks."
        ) from None
