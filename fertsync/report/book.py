"""The report's pages and their order: _quarto.yml, filled in for one study."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from ..errors import InputError
from ..io.folders import BUNDLED, NOTEBOOKS
from ..io.terms import term
from ..page.markup import escape
from .workspace import FOLDER, key_of, key_of_files

Config = dict[str, Any]


class Job(NamedTuple):
    """One run of a notebook, which makes one page."""

    page: str
    notebook: Path
    group: str | None
    own: bool
    key: str
    """Of all that the page depends on, but for the reads that our notebooks announce."""
    tail_only: bool = False

    @property
    def label(self) -> str:
        return self.page + " (last cells only)" * self.tail_only


def editable_copy(name: str) -> str:
    """One of our notebooks, as `fertsync init` puts it into a study."""
    text = (NOTEBOOKS / name).read_text(encoding="utf-8")
    return text.replace('study = "example"', 'study = ".."')


def _is_unedited(path: Path) -> bool:
    if not (NOTEBOOKS / path.name).is_file():
        return False
    return path.read_text(encoding="utf-8", errors="replace") == editable_copy(path.name)


def _notebooks(study: Path) -> dict[str, Path]:
    """Ours, overridden or added to by the study's own."""
    found = {path.stem: path for path in NOTEBOOKS.glob("*.py")}
    for path in sorted((study / "notebooks").glob("*")):
        if path.suffix in (".py", ".ipynb") and not path.name.startswith(("_", ".")):
            if path.suffix == ".ipynb" and path.with_suffix(".py").exists():
                raise InputError(
                    f"{path}: there is also a {path.stem}.py. Keep one, or start the "
                    "other's name with _."
                )
            if not _is_unedited(path):
                found[path.stem] = path
    return found


def _folder_state(study: Path) -> str:
    """A study's own notebook may read any file near it, so it depends on them all."""
    found = []
    for folder, inner, names in os.walk(study):
        inner[:] = sorted(
            n
            for n in inner
            if n[0] != "." and n != "__pycache__" and not Path(folder, n, FOLDER).exists()
        )
        for path in (
            Path(folder, name) for name in sorted(names) if not name.startswith((".", "~$"))
        ):
            if path.is_file():
                found.append((path, path.stat().st_size, path.stat().st_mtime_ns))
    return key_of(found)


def lay_out(
    study: Path, plan: dict[str, Any], study_key: str, shared_key: str, lang: str
) -> tuple[Config, list[Job]]:
    config = yaml.safe_load((BUNDLED / "_quarto.yml").read_text(encoding="utf-8"))
    notebooks, jobs = _notebooks(study), []
    own = {name for name, path in notebooks.items() if path.parent != NOTEBOOKS}
    surroundings = _folder_state(study) if own else ""
    contents = {name: key_of_files([path]) for name, path in notebooks.items()}

    def page(name: str, page: str, group: str | None = None) -> str:
        reads = (study_key, surroundings) if name in own else plan["outline"]
        key = key_of(shared_key, page, group, contents[name], reads)
        jobs.append(Job(page, notebooks[name], group, name in own, key))
        return f"{page}.qmd"

    def pages(files: list[str]) -> list[str]:
        names = [Path(file).stem for file in files]
        return [page(name, name) for name in names if name not in plan["left_out"]]

    chapters: list[Any] = []
    for entry in config["book"]["chapters"]:
        if isinstance(entry, str):
            chapters += pages([entry])
        elif entry["chapters"] == ["group.qmd"]:
            added = sorted(name for name in own if not (NOTEBOOKS / f"{name}.py").exists())
            chapters += [page(name, f"own-{_plain(name)}") for name in added]
            for title, groups in plan["sets"][lang].items():
                members = [
                    page("group", f"group-{plan['slugs'][group]}", group) for group in groups
                ]
                chapters.append({"part": escape(title), "chapters": members})
        else:
            chapters.append(
                {"part": term(entry["part"], lang), "chapters": pages(entry["chapters"])}
            )
    return _for_study(config, chapters, plan, lang), jobs


def _plain(name: str) -> str:
    safe = (
        name.isascii() and name.replace("-", "").isalnum() and name.islower() and "--" not in name
    )
    return name if safe else key_of(name)[:8]


def _for_study(config: Config, chapters: list[Any], plan: dict[str, Any], lang: str) -> Config:
    stamp = term("simulated", lang) if plan["simulated"] else ""
    config["book"] |= {
        "title": escape(plan["title"][lang]),
        "subtitle": plan["subtitle"][lang],
        "chapters": chapters,
    }
    config |= {"lang": lang, "stamp": stamp, "toc-title": term("contents", lang)}
    return config


def entries(config: Config) -> Iterator[tuple[str | None, str]]:
    """Each page in order, with the title of the part that it opens, if it opens one."""
    for entry in config["book"]["chapters"]:
        if isinstance(entry, str):
            yield None, Path(entry).stem
        else:
            for place, file in enumerate(entry["chapters"]):
                yield (None if place else entry["part"]), Path(file).stem
