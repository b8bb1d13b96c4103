"""`fertsync fetch`: download a study's sources."""

from pathlib import Path

from ..io import sources
from ..io.folders import find_study
from .progress import progress


def fetch(study: str, data: Path | None) -> None:
    listed = sources.read_list(find_study(study))
    if not listed:
        print(f"The study {study} has nothing to download.")
        return
    with progress("Sources", {source.name: 1 for source in listed}) as done:
        folder = sources.download(listed, data, done)
    print(f"{len(listed)} sources are in {folder}, with their checksums verified.")
