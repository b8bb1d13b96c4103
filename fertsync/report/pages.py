"""An executed notebook as a page: Markdown that both renderers read, and its files."""

import base64
import html
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from ..errors import InputError
from ..io.terms import term
from ..page.markup import escape
from ..study.handover import BLOCK_MIME, READ_MIME, REFERENCE
from . import reads
from .book import Job
from .workspace import key_of_files, write_json, write_text


def _raw(language: str, content: str) -> str:
    return f"```{{={language}}}\n{content}\n```\n\n"


class Writer:
    def __init__(self, job: Job, lang: str, folder: Path) -> None:
        self.page, self.lang, self.folder = job.page, lang, folder
        self.title = ""
        self.labels: list[str] = []
        self.names: list[list[str]] = []
        self.cached: list[str] = []
        self.prose: list[str] = []

    def blocks(self, notebook: NotebookNode) -> Iterator[str]:
        for cell in notebook.cells:
            if {"remove-cell", "remove-output"} & set(cell.metadata.get("tags", [])):
                continue
            if cell.cell_type == "markdown":
                yield self._text(cell.source)
            for output in cell.get("outputs", []):
                if BLOCK_MIME in output.get("data", {}):
                    yield self._ours(output.data.pop(BLOCK_MIME), output.data)
                elif BLOCK_MIME not in output.get("metadata", {}):
                    yield self._plain_output(output)

    def _text(self, text: str) -> str:
        """Labels get the page's name, since one notebook makes many pages."""

        def reference(found: re.Match[str]) -> str:
            return (
                f"[@{found[1]}-{found[2]}]"
                if found[1] == "sec"
                else f"[@{self._label(found[1], found[2])}]"
            )

        if not self.title and (heading := re.match(r"# (.+)\n?", text)):
            self.title, text = heading[1], text[heading.end() :]
        self.prose.append(text)
        return REFERENCE.sub(
            reference, re.sub(r"(?m)^# ", "## ", text) if "```" not in text else text
        )

    def _label(self, kind: str, key: str) -> str:
        return f"{kind}-{self.page}_{key}"

    def _ours(self, block: dict[str, Any], shown: dict[str, str]) -> str:
        kind = block["kind"]
        if kind in ("title", "text"):
            return self._text(block["text"])
        if kind in ("note", "simulated"):
            return f"::: {{.{kind}}}\n{self._text(block['text'])}\n:::"
        label = self._label({"figure": "fig", "table": "tbl", "equation": "eq"}[kind], block["key"])
        if label in self.labels:
            raise InputError(f"the {kind} key '{block['key']}' is used twice")
        self.labels.append(label)
        if kind == "equation":
            return f"$$\n{block['latex']}\n$$ {{#{label}}}"
        name, caption = f"{self.page}_{block['key']}", self._text(block["caption"])
        numbers = f"results/{kind}s/{name}.csv"
        write_text(self.folder / numbers, block["csv"])
        links = {
            "numbers": numbers,
            "image": f"figures/{name}.svg",
            "notebook": f"notebooks/{self.page}.ipynb",
        }
        if kind == "figure":
            write_text(self.folder / links["image"], shown["image/svg+xml"])
            self.cached.append(block["cached"])
            body = (
                f'![{caption}]({links["image"]}){{#{label} fig-alt="{block["alt"]}" width="100%"}}'
            )
        else:
            del links["image"]
            self.names += block["names"]
            table = _raw("html", shown["text/html"]) + _raw("typst", block["typst"])
            body = f"::: {{#{label}}}\n{table}{caption}\n:::"
        anchors = "".join(
            f'<a href="{target}">{term(key, self.lang)}</a>' for key, target in links.items()
        )
        return f"{body}\n\n" + _raw("html", f'<p class="behind">{anchors}</p>').rstrip()

    def _plain_output(self, output: NotebookNode) -> str:
        """What a cell showed without our Page: a plot, a pandas table, printed text."""
        data = output.get("data", {})
        for mime, suffix in (("image/svg+xml", "svg"), ("image/png", "png")):
            if mime in data:
                number = len(list(self.folder.glob("figures/*"))) + 1
                path = f"figures/{self.page}_output.{number}.{suffix}"
                (self.folder / "figures").mkdir(exist_ok=True)
                content = data[mime].encode() if suffix == "svg" else base64.b64decode(data[mime])
                (self.folder / path).write_bytes(content)
                return f'![]({path}){{fig-alt="{term("figure", self.lang)}"}}'
        if "text/markdown" in data:
            return self._text(data["text/markdown"])
        text = (
            output.get("text", "") if output.get("name") == "stdout" else data.get("text/plain", "")
        )
        if not text.strip():
            return ""
        fence = "`" * (3 + max(map(len, re.findall("`+", text)), default=0))
        return f'{fence}{{shortcodes="false"}}\n{text.rstrip()}\n{fence}'


def write(
    notebook: NotebookNode, job: Job, lang: str, folder: Path, digests: reads.Digests
) -> None:
    """The page's public files, and in JSON files what the build needs to know of it."""
    if reads.tail(notebook.cells):
        write_json(folder / "executed.json", notebook)
    read = list(reads.announced(notebook.cells, digests))
    for cell in (cell for cell in notebook.cells if "outputs" in cell):
        cell.outputs = [one for one in cell.outputs if READ_MIME not in one.get("data", {})]
    writer = Writer(job, lang, folder)
    body = "\n\n".join(filter(str.strip, writer.blocks(notebook)))
    title = writer.title or escape(job.group or job.notebook.stem)
    used = {f"{kind}-{key}" for kind, key in re.findall(r"\[@(fig|tbl|eq)-([a-z0-9_-]+)\]", body)}
    if unknown := sorted(used - set(writer.labels)):
        raise InputError(
            f"the text refers to '{unknown[0].split('_')[-1]}', which is not on the page"
        )
    write_text(folder / f"{job.page}.qmd", f"# {title} {{#sec-{job.page}}}\n\n{body}\n")
    content = key_of_files(
        path for path in folder.rglob("*") if path.is_file() and path.suffix != ".json"
    )
    write_text(folder / "notebooks" / f"{job.page}.ipynb", json.dumps(notebook, ensure_ascii=False))
    plain = html.unescape(re.sub(r"[*#`$]+(?!\d+;)", "", REFERENCE.sub("", " ".join(writer.prose))))
    about = {
        "title": html.unescape(title),
        "text": " ".join(plain.split()),
        "labels": writer.labels,
        "names": writer.names,
        "cached": writer.cached,
        "content": content,
        "reads": read,
    }
    write_json(folder / "page.json", about)
