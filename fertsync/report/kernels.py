"""Run notebooks through papermill on kernels that stay warm between them."""

import logging
import os
import subprocess
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, papermill_engines

RESET = """
get_ipython().reset(new_session=True)
from fertsync.report.fresh import start_afresh
start_afresh({folder!r})
del start_afresh
"""


class Kernel:
    """An IPython kernel of this very Python. It exits by itself if the build is killed."""

    def __init__(self, connection_file: Path, environment: dict[str, str]) -> None:
        self.manager = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(connection_file),
        )
        self.executed: NotebookNode | None = None
        run_sync(self.manager.start_kernel)(
            env=os.environ | environment,
            cwd=str(connection_file.parent),
            extra_arguments=["--HistoryManager.enabled=False", "--colors=nocolor"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.client: Any = None

    def run(self, notebook: NotebookNode, parameters: dict[str, str], folder: Path) -> None:
        """Leaves the notebook in `executed`, as far as it got."""
        self.executed = notebook
        if self.client is None:
            self.client = self.manager.client()
            self.client.start_channels(hb=False)
            run_sync(self.client.wait_for_ready)(timeout=300)
        self._reset(folder)
        papermill.execute_notebook(
            notebook,
            None,
            parameters,
            engine_name="fertsync",
            kernel_name="python3",
            language="python",
            progress_bar=False,
            kernel=self,
        )

    def _reset(self, folder: Path) -> None:
        asked = self.client.execute(RESET.format(folder=str(folder)), silent=True)
        # Short waits, so that a kernel which is killed meanwhile is noticed.
        while run_sync(self.manager.is_alive)():
            with suppress(Empty):
                reply = run_sync(self.client.get_shell_msg)(timeout=0.2)
                if reply["parent_header"].get("msg_id") != asked:
                    continue
                if reply["content"]["status"] == "ok":
                    return
                raise RuntimeError(f"the kernel could not be reset: {reply['content']['evalue']}")
        raise DeadKernelError("the kernel stopped")

    def kill(self) -> None:
        """Safe from any thread."""
        process = getattr(self.manager.provisioner, "process", None)
        if process is not None:
            process.kill()

    def close(self) -> None:
        if self.client is not None:
            self.client.stop_channels()
        run_sync(self.manager.shutdown_kernel)(now=True)


class WarmEngine(Engine):
    @classmethod
    def execute_managed_notebook(
        cls, nb_man: Any, kernel_name: str, kernel: Kernel, **_: Any
    ) -> Any:
        client = PapermillNotebookClient(
            nb_man, km=kernel.manager, timeout=None, record_timing=False, log=QUIET
        )
        client.kc, kernel.executed = kernel.client, nb_man.nb
        client.kc.allow_stdin = False
        return client.execute()


QUIET = logging.getLogger("papermill")
QUIET.setLevel(logging.CRITICAL)
papermill_engines.register("fertsync", WarmEngine)
