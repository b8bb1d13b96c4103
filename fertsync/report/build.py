"""One build: study, notebooks, rendering, publishing. A step whose inputs stand is skipped."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from ..errors import InputError, suggestion
from ..io.folders import STUDIES, find_study
from ..io.labels import restore_zeros
from ..io.sources import cache_folder, checksum
from . import book, publish, reads, render
from .kernels import Spares
from .progress import say
from .workspace import Workspace, code_key, cores, key_of, read_json


@contextmanager
def _exclusive(out: Path) -> Iterator[Workspace]:
    if out.exists() and not out.is_dir():
        raise InputError(f"{out}: is a file. Give --out a folder.")
    work = Workspace(out)
    publish.refuse_foreign(work, ["index.html", "report.pdf"] * (not work.root.exists()))
    work.root.mkdir(parents=True, exist_ok=True)
    lock = FileLock(work.root / "lock")
    try:
        lock.acquire(blocking=False)
    except Timeout:
        say(f"Waiting for another build into {out} to finish.")
        lock.acquire()
    try:
        publish.recover(work)
        work.clear_scratch()
        work.scratch.mkdir(exist_ok=True)
        yield work
    finally:
        work.clear_scratch()
        lock.release()


def _changed(checksums: dict[str, str]) -> list[str]:
    return [p for p, was in checksums.items() if not Path(p).is_file() or checksum(Path(p)) != was]


def prepared_study(
    work: Workspace,
    folder: Path,
    data: Path | None,
    code: str,
    start_kernels: Callable[[int], None],
) -> tuple[Path, dict[str, Any]]:
    """The computed study, reused if every file that it read is unchanged."""
    place = key_of(code, folder, data or cache_folder())
    earlier = sorted((work.root / "study").glob(f"{place}-*"))
    for entry in earlier:
        plan = read_json(entry / "plan.json")
        if plan and not _changed(plan["checksums"]):
            return entry, plan
    say("Reading and checking the study.")
    start_kernels(cores() - 1)
    from ..study.core import Study
    from . import prepare

    study = Study(folder, data)
    if saved := _changed(study._inputs.checksums):
        raise InputError(f"{saved[0]}: was saved while it was being read. Build again.")
    say("Fitting, projecting and backtesting.")
    start_kernels(cores())
    entry = work.entry("study", f"{place}-{key_of(study._inputs.checksums)}")
    with work.making(entry) as made:
        prepare.write(study, made)
    plan = read_json(entry / "plan.json")
    for note in plan["notes"]:
        say(f"Note: {note}")
    return entry, plan


def _due(
    work: Workspace, jobs: list[book.Job], digests: reads.Digests, only: str | None
) -> Iterator[book.Job]:
    for job in jobs:
        last = read_json(work.entry("pages", job.key) / "page.json")
        if last is None or (only is not None and job.group == only):
            yield job
        elif cells := reads.due(last["reads"], digests):
            yield job._replace(tail_only=cells == "tail")


def build(
    study: str,
    out: Path,
    data: Path | None = None,
    only: str | None = None,
    to: Sequence[str] = ("html", "pdf"),
    lang: str = "en",
) -> list[Path]:
    """Returns the report's front pages."""
    folder, code, data = find_study(study), code_key(), data and data.resolve()
    if out.resolve() == folder:
        raise InputError(
            f"{out}: is the study's own folder. Give --out another, such as {out / '_report'}."
        )
    with _exclusive(out.resolve()) as work, closing(Spares(work.scratch)) as spares:
        prepared, plan = prepared_study(
            work, folder, data, code, partial(spares.start, rehearse=True)
        )
        if only is not None:
            only = restore_zeros([only], plan["slugs"])[only]
            if only not in plan["slugs"]:
                raise InputError(
                    f"--only: the study has no group '{only}'. {suggestion(only, plan['slugs'])}"
                )
        # Kernels run in other folders, so a study that is not ours goes by its full path.
        named = folder.name if folder.parent == STUDIES else str(folder)
        parameters = {"study": named, "data": str(data or ""), "lang": lang}
        config, jobs = book.lay_out(folder, plan, prepared.name, key_of(code, parameters), lang)
        figures = work.root / f"figures-{code[:8]}"
        if due := list(_due(work, jobs, plan["digests"], only)):
            spares.start(min(cores(), len(due)))
            from .run import Runner  # loads while the kernels start

            Runner(work, spares, parameters, prepared, figures).run(due)
        spares.close()
        folders = {job.page: work.entry("pages", job.key) for job in jobs}
        files = assemble(work, config, folders, prepared, to, code)
        publish.publish(work, files)
        work.prune("study", [prepared.name])
        work.prune("pages", [job.key for job in jobs])
        drawn = [
            name for page in folders.values() for name in read_json(page / "page.json")["cached"]
        ]
        for cache in work.root.glob("figures-*"):
            work.prune(cache.name, drawn if cache == figures else [])
    return [out / name for name in ("index.html", "report.pdf") if name in files]


def assemble(
    work: Workspace,
    config: book.Config,
    folders: dict[str, Path],
    prepared: Path,
    to: Sequence[str],
    code: str,
) -> render.Files:
    """Every file of the report. A format that was not asked for stays only while it is current."""
    pages = {page: read_json(folder / "page.json") for page, folder in folders.items()}
    results = {
        f"results/{name}": path for name, path in render.files_under(prepared / "results").items()
    }
    made = results | {
        n: p
        for folder in folders.values()
        for n, p in render.files_under(folder).items()
        if not n.endswith(".json")
    }
    quarto = render.find_quarto()
    rendered: render.Files = {}
    for kind in ("pdf", "html"):
        # The HTML links to the PDF only if there is one.
        source = made | render.project_files(
            work, config, pages, "report.pdf" in rendered or "pdf" in to
        )
        rendered |= render.render(
            work, render.Book(config, pages, source), kind, quarto, code, kind not in to
        )
    shared = {name: path for name, path in source.items() if "/" in name}
    return shared | {f"source/{name}": path for name, path in source.items()} | rendered
