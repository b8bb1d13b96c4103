"""Run the notebooks that are out of date, on every core, and keep what each one showed."""

import json
import shutil
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
import nbformat
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from papermill import PapermillExecutionError

from ..errors import InputError
from ..io.text import decode
from ..study.handover import FIGURE_CACHE, PREPARED_FILE, PREPARED_STUDY
from . import engine, pages, reads
from .book import Job
from .kernels import Kernel, Spares
from .progress import progress
from .workspace import Workspace, cores, read_json, write_json

# For the time left: what a notebook's tail takes, as a share of the whole.
TAIL_EFFORT = 0.125


def read_notebook(path: Path) -> NotebookNode:
    text = decode(path.read_bytes(), path).replace("\r\n", "\n")
    try:
        notebook = jupytext.reads(text, "ipynb" if path.suffix == ".ipynb" else "py:percent")
    except Exception as error:  # jupytext passes on whatever its YAML, JSON and cell parsers raise
        raise InputError(
            f"{path}: cannot be read as a notebook ({error}). Copy its header from group.py."
        ) from None
    notebook.metadata.kernelspec = {
        "name": "python3",
        "display_name": "Python 3",
        "language": "python",
    }
    return notebook


class Runner:
    def __init__(
        self,
        work: Workspace,
        spares: Spares,
        parameters: dict[str, str],
        prepared: Path,
        figures: Path,
    ) -> None:
        self.work, self.spares, self.parameters = work, spares, parameters
        self.digests = read_json(prepared / "plan.json")["digests"]
        figures.mkdir(exist_ok=True)
        self.environment = {
            PREPARED_STUDY: parameters["study"],
            PREPARED_FILE: str(prepared / "study.pickle"),
            FIGURE_CACHE: str(figures),
        }
        self.failures: list[str] = []
        self._kernels: dict[int, Kernel] = {}
        self._stopped = threading.Event()

    def run(self, jobs: list[Job]) -> None:
        """A failing notebook does not stop the others; all failures are raised at the end."""
        shutil.rmtree(self.work.root / "failed", ignore_errors=True)
        self._texts = {
            path: json.dumps(read_notebook(path)) for path in {job.notebook for job in jobs}
        }
        # Ours go first, so that no kernel which has run a study's own code is used for them.
        waiting = deque(
            sorted(jobs, key=lambda job: (job.own, job.tail_only, job.group is not None))
        )
        count = min(cores(), len(jobs))
        effort = {job.label: TAIL_EFFORT if job.tail_only else 1 for job in jobs}
        with progress("Notebooks", effort) as done, ThreadPoolExecutor(count) as pool:
            try:
                for worker in [
                    pool.submit(self._work, number, waiting, done) for number in range(count)
                ]:
                    while not worker.done():
                        self._stopped.wait(0.02)  # Windows delivers Ctrl-C only between waits
                    worker.result()
            finally:
                self._stopped.set()
                for kernel in list(self._kernels.values()):
                    kernel.kill()
        if self.failures:
            raise InputError(
                *sorted(self.failures),
                "The other pages are done and kept; the last good report is unchanged.",
            )

    def _work(self, number: int, waiting: deque[Job], done: Callable[[str], None]) -> None:
        tainted_by: Path | None = None
        try:
            while not self._stopped.is_set():
                try:
                    job = waiting.popleft()
                except IndexError:
                    return
                if tainted_by not in (None, job.notebook):
                    self._close(number)
                if number not in self._kernels:
                    self._kernels[number] = self.spares.take()
                if self._stopped.is_set() or not self._run_one(self._kernels[number], job):
                    self._close(number)
                tainted_by = job.notebook if job.own else None
                if not self._stopped.is_set():
                    done(job.label)
        finally:
            self._close(number)

    def _close(self, number: int) -> None:
        if kernel := self._kernels.pop(number, None):
            kernel.close()

    def _run_one(self, kernel: Kernel, job: Job) -> bool:
        notebook, entry = self._notebook(job), self.work.entry("pages", job.key)
        try:
            if earlier := job.tail_only and self._with_new_tail(kernel, job, entry):
                notebook = earlier
            else:
                self._execute(kernel, job, notebook)
            with self.work.making(entry) as folder:
                pages.write(notebook, job, self.parameters["lang"], folder, self.digests)
        except (PapermillExecutionError, DeadKernelError, InputError) as error:
            if not self._stopped.is_set():
                self._record_failure(notebook, job, error)
            return False
        return True

    def _notebook(self, job: Job) -> NotebookNode:
        return nbformat.from_dict(json.loads(self._texts[job.notebook]))

    def _execute(self, kernel: Kernel, job: Job, notebook: NotebookNode) -> None:
        folder = job.notebook.parent if job.own else self.work.scratch
        if not kernel.reset(folder, self.environment, announce=not job.own):
            raise DeadKernelError("the kernel stopped")
        group = {} if job.group is None else {"group": job.group}
        engine.execute(notebook, self.parameters | group, kernel)

    def _with_new_tail(self, kernel: Kernel, job: Job, entry: Path) -> NotebookNode | None:
        """The page's last run with its tail run again; None if the whole must run after all."""
        earlier, partial = read_json(entry / "executed.json"), self._notebook(job)
        if earlier is None:
            return None
        partial.cells = reads.tail_with_setup(partial.cells)
        try:
            self._execute(kernel, job, partial)
        except PapermillExecutionError:
            return None
        for cell, again in zip(*map(reads.tail, (earlier["cells"], partial.cells)), strict=True):
            if "outputs" in again:
                cell["outputs"] = again["outputs"]
        return nbformat.from_dict(earlier)

    def _record_failure(self, notebook: NotebookNode, job: Job, error: Exception) -> None:
        copy = self.work.root / "failed" / f"{job.page}.ipynb"
        write_json(copy, notebook)
        place = str(job.notebook) + ("" if job.group is None else f", group '{job.group}'")
        if isinstance(error, PapermillExecutionError):
            first_line = error.source.strip().split("\n")[0][:60]
            place, reason = (
                f"{place}, cell {error.exec_count} ({first_line})",
                f"{error.ename}: {error.evalue}",
            )
        elif isinstance(error, DeadKernelError):
            reached = max((cell.get("execution_count") or 0 for cell in notebook.cells), default=0)
            place, reason = (
                f"{place}, cell {reached} or the next",
                "Python stopped, perhaps for lack of memory",
            )
        else:
            reason = str(error)
        self.failures.append(
            f"{place}: {reason.rstrip('.')}. Correct it; the executed copy is {copy}"
        )
