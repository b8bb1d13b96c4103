"""Progress with the time left: a bar on a terminal, plain lines anywhere else."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def progress(title: str, total: int) -> Iterator[Callable[[str], None]]:
    """Yields the function to call, from any thread, as each item is done."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        with Progress(console=Console(stderr=True)) as bar:
            task = bar.add_task(title, total=total)
            yield lambda item: bar.advance(task)
        return
    start, finished, lock = time.monotonic(), [], threading.Lock()

    def done(item: str) -> None:
        with lock:
            finished.append(item)
            left = (time.monotonic() - start) * (total / len(finished) - 1)
            say(f"{title} {len(finished)}/{total}: {item} (about {left:.0f} s left)")

    yield done
