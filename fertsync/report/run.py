"""Run the notebooks that are out of date, on every core, and keep what each one showed."""

import shutil
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import jupytext
import nbformat
from nbclient.exceptions import DeadKernelError
from papermill import PapermillExecutionError

from ..errors import InputError
from ..io.text import decode
from . import pages
from .book import Job
from .kernels import Kernel
from .workspace import Workspace, cores, write_text


def read_notebook(path: Path) -> nbformat.NotebookNode:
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
        self, work: Workspace, parameters: dict[str, str], environment: dict[str, str]
    ) -> None:
        self.work, self.parameters, self.environment = work, parameters, environment
        self.failures: list[str] = []
        self._kernels: dict[int, Kernel] = {}
        self._stopped = threading.Event()

    def run(self, jobs: list[Job], done: Callable[[str], None]) -> None:
        """A failing notebook does not stop the others; all failures are raised at the end."""
        shutil.rmtree(self.work.root / "failed", ignore_errors=True)
        self._texts = {
            path: nbformat.writes(read_notebook(path)) for path in {job.notebook for job in jobs}
        }
        # Ours go first, so that no kernel which has run a study's own code is used for them.
        waiting = deque(sorted(jobs, key=lambda job: (job.own, job.group is not None)))
        count = min(cores(), len(jobs))
        with ThreadPoolExecutor(count) as pool:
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
                    self._kernels[number] = Kernel(
                        self.work.scratch / f"kernel-{number}.json", self.environment
                    )
                if self._stopped.is_set() or not self._run_one(self._kernels[number], job):
                    self._close(number)
                tainted_by = job.notebook if job.own else None
                if not self._stopped.is_set():
                    done(job.page)
        finally:
            self._close(number)

    def _close(self, number: int) -> None:
        if kernel := self._kernels.pop(number, None):
            kernel.close()

    def _run_one(self, kernel: Kernel, job: Job) -> bool:
        parameters = self.parameters | ({} if job.group is None else {"group": job.group})
        notebook = nbformat.reads(self._texts[job.notebook], 4)
        try:
            kernel.run(notebook, parameters, job.notebook.parent if job.own else self.work.scratch)
            assert kernel.executed is not None
            with self.work.making(self.work.entry("pages", job.key)) as folder:
                pages.write(kernel.executed, job, self.parameters["lang"], folder)
        except (PapermillExecutionError, DeadKernelError, InputError) as error:
            if not self._stopped.is_set():
                self._record_failure(kernel, job, error)
            return False
        return True

    def _record_failure(self, kernel: Kernel, job: Job, error: Exception) -> None:
        copy = self.work.root / "failed" / f"{job.page}.ipynb"
        write_text(copy, nbformat.writes(kernel.executed))
        place = str(job.notebook) + ("" if job.group is None else f", group '{job.group}'")
        if isinstance(error, PapermillExecutionError):
            first_line = error.source.strip().split("\n")[0][:60]
            place, reason = (
                f"{place}, cell {error.exec_count} ({first_line})",
                f"{error.ename}: {error.evalue}",
            )
        elif isinstance(error, DeadKernelError) and kernel.executed is not None:
            reached = max(
                (cell.get("execution_count") or 0 for cell in kernel.executed.cells), default=0
            )
            place, reason = (
                f"{place}, cell {reached} or the next",
                "Python stopped, perhaps for lack of memory",
            )
        else:
            reason = str(error)
        self.failures.append(
            f"{place}: {reason.rstrip('.')}. Correct it; the executed copy is {copy}"
        )
