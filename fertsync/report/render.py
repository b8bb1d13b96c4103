"""From pages to HTML and PDF: by Quarto where it is installed, else by the embedded fallback."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from ..errors import InputError
from ..io.folders import TEMPLATES, japanese_font
from ..io.terms import term
from . import fallback
from .book import Config
from .workspace import Workspace, key_of, write_text

Files = dict[str, Path]
OLDEST_QUARTO = (1, 9)


class Book(NamedTuple):
    config: Config
    pages: dict[str, dict[str, Any]]
    """Each page's page.json, in order."""
    source: Files
    """The Quarto project, by relative name."""


def files_under(folder: Path) -> Files:
    return {
        path.relative_to(folder).as_posix(): path
        for path in sorted(folder.rglob("*"))
        if path.is_file()
    }


def find_quarto() -> str | None:
    """FERTSYNC_RENDERER may insist on `quarto` or on the `embedded` fallback."""
    wanted, quarto = os.environ.get("FERTSYNC_RENDERER", ""), shutil.which("quarto")
    if quarto and wanted != "embedded":
        answer = subprocess.run([quarto, "--version"], capture_output=True, text=True, check=False)
        if tuple(map(int, re.findall(r"\d+", answer.stdout)[:2])) >= OLDEST_QUARTO:
            return quarto
    if wanted == "quarto":
        raise InputError(
            "FERTSYNC_RENDERER: asks for Quarto, but none of version 1.9 or later is "
            "on the PATH. Install it."
        )
    return None


def project_files(
    work: Workspace, config: Config, pages: dict[str, dict[str, Any]], pdf: bool
) -> Files:
    """_quarto.yml, the templates, the font, and the index that the search box reads."""
    lang = config["lang"]
    index = {
        "words": {key: term(key, lang) for key in ("search", "filter", "nothing_found")},
        "pdf": pdf,
        "pages": [
            {"page": page, **{key: about[key] for key in ("title", "text", "names")}}
            for page, about in pages.items()
        ],
    }
    entry = work.entry("project", key_of(config, index))
    if not entry.exists():
        with work.making(entry) as folder:
            write_text(
                folder / "_quarto.yml", yaml.safe_dump(config, allow_unicode=True, sort_keys=False)
            )
            write_text(folder / "assets" / "index.js", f"const REPORT = {json.dumps(index)};\n")
    work.prune("project", [entry.name])
    fonts = {
        f"assets/fonts/{path.name}": path
        for path in japanese_font().parent.iterdir()
        if path.is_file()
    }
    assets = {f"assets/{name}": TEMPLATES / name for name in ("report.css", "report.js")}
    templates = {name: TEMPLATES / name for name in ("report.typ", "notes.lua", "scripts.html")}
    return files_under(entry) | fonts | assets | templates


def _project_on_disk(book: Book, folder: Path) -> Path:
    for name, path in book.source.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if name.startswith(("results/", "notebooks/")):
            continue  # only linked to; the build publishes them itself
        shutil.copyfile(path, folder / name)
    return folder


def render(
    work: Workspace, book: Book, to: str, quarto: str | None, code: str, only_if_done: bool
) -> Files:
    """The files of one format, made again only if what they show has changed."""
    key = key_of(code, book.config, [about["content"] for about in book.pages.values()], quarto)
    entry = work.entry(to, key)
    if not entry.exists():
        if only_if_done:
            return {}
        with work.making(entry) as folder:
            if quarto:
                _by_quarto(
                    quarto, _project_on_disk(book, work.scratch / f"quarto-{to}"), to, folder
                )
            elif to == "pdf":
                fallback.pdf(_project_on_disk(book, work.scratch / "typst"), folder / "report.pdf")
            else:
                fallback.html(work, book.source, book.pages, code, folder)
    work.prune(to, [key])
    return files_under(entry)


def _by_quarto(quarto: str, project: Path, to: str, folder: Path) -> None:
    command = [quarto, "render", "--to", "typst" if to == "pdf" else "html"]
    done = subprocess.run(
        command, cwd=project, capture_output=True, encoding="utf-8", errors="replace", check=False
    )
    if done.returncode:
        reason = done.stderr[max(done.stderr.lower().find("error"), 0) :][:800]
        raise InputError(
            f"Quarto could not render the {to}:\n{reason}\n"
            "Correct what it names, or set FERTSYNC_RENDERER=embedded to do without it."
        )
    for name, path in files_under(project / "_book").items():
        if name == "report.pdf" if to == "pdf" else not name.startswith(("figures/", "assets/")):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            path.replace(folder / name)
    for page in folder.glob("*.html"):
        # From a folder, browsers refuse module scripts (our pages need none) and list "./".
        text = re.sub(rb'<script src="[^"]*" type="module"></script>', b"", page.read_bytes())
        # Quarto can only put a word before a chapter's number.
        text = re.sub(r"<span>章\s(\d+)</span>".encode(), "第\\1章".encode(), text)
        page.write_bytes(text.replace(b'href="./"', b'href="index.html"'))
