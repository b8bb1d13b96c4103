"""`fertsync fetch`: download a study's sources."""

from pathlib import Path

from ..errors import SHOWN_OF_A_KIND, InputError, Problems
from ..io import sources
from ..io.folders import find_study
from ..study import recipes
from ..study.settings import StudyFile
from .progress import progress


def fetch(study: str, data: Path | None) -> None:
    found = find_study(study)
    listed = sources.read_list(found)
    if not listed:
        print(f"The study {study} has nothing to download.")
        return
    folder = sources.folder_in(data, listed)
    with progress("Sources", {source.name: 1 for source in listed}) as done:
        failures = sources.download(listed, folder, done)
    recipe = StudyFile(found / "study.yml", Problems()).given.get("recipe")
    core = recipes.core(recipe) if recipe in ("example", "japan") else set(failures)
    if needed := [f"{name}: {why}" for name, why in failures.items() if name in core]:
        raise InputError(*needed[:SHOWN_OF_A_KIND])
    for name, why in failures.items():
        print(f"Note: the report will leave out what needs {name}: {why}")
    kept = [
        s.name
        for s in listed
        if s.name not in failures and sources.checksum(folder / s.name) != s.sha256
    ]
    verified = len(listed) - len(failures) - len(kept)
    for name in kept:
        print(f"Note: kept your {name}, which differs from the pinned file. Delete it to get that.")
    print(f"{verified} sources are in {folder}, with their checksums verified.")
