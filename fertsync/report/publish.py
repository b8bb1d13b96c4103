"""Put a finished report in place: whole or not at all, and never over a file that is not ours."""

import contextlib
import filecmp
import os
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..errors import InputError
from .workspace import Workspace, read_json, write_json


def _inside(name: str) -> bool:
    """Whether a name read from our records stays within the output folder."""
    return ".." not in Path(name).parts and not Path(name).anchor


def _manifest(work: Workspace) -> dict[str, list[object]]:
    """For each file that we published: where it came from, and its size and time."""
    listed = read_json(work.root / "manifest.json") or {}
    return {name: entry for name, entry in listed.items() if _inside(name)}


def refuse_foreign(work: Workspace, names: Iterable[str]) -> None:
    ours = _manifest(work)
    for name in (name for name in names if name not in ours):
        path = work.out / name
        blocking = [
            p for p in path.parents[: name.count("/")] if os.path.lexists(p) and not p.is_dir()
        ]
        if os.path.lexists(path) or blocking:
            raise InputError(
                f"{(blocking or [path])[0]}: is in the way, and fertsync did not write it. "
                "Move it, or give --out another folder."
            )


def _state(source: Path, published: Path, work: Workspace) -> list[object]:
    made, found = source.stat(), published.stat() if published.is_file() else None
    origin = str(source.relative_to(work.root) if source.is_relative_to(work.root) else source)
    return [origin, made.st_mtime_ns, found and found.st_size, found and found.st_mtime_ns]


def _same(source: Path, published: Path) -> bool:
    try:
        return filecmp.cmp(source, published, shallow=False)
    except OSError:
        return False


def _link_or_copy(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def publish(work: Workspace, files: Mapping[str, Path]) -> None:
    """Everything that needs disk space happens first; only renames touch the report."""
    refuse_foreign(work, files)
    before = _manifest(work)
    after = {name: _state(source, work.out / name, work) for name, source in files.items()}
    if after == before:
        return
    # A file that was made again with the same content stays, and may even be open in Excel.
    changed = [n for n in files if before.get(n) != after[n] and not _same(files[n], work.out / n)]
    removed = [name for name in before if name not in files]
    # The front page goes last, so that it never leads to pages that are not there yet.
    changed.sort(key=lambda name: name == "index.html")
    swap = work.root / "swap"
    swap.mkdir()
    staged: dict[Path, Path] = {}
    for number, name in enumerate([*changed, *removed]):
        if (work.out / name).is_file():
            _link_or_copy(work.out / name, swap / f"{number}.old")
        if name in files:
            new = swap / f"{number}.new"
            if files[name] in staged:
                _link_or_copy(staged[files[name]], new)
            else:
                staged[files[name]] = shutil.copyfile(files[name], new)
            after[name] = _state(files[name], new, work)
            (work.out / name).parent.mkdir(parents=True, exist_ok=True)
    write_json(swap / "manifest.json", after)
    write_json(swap / "journal.json", [*changed, *removed])
    try:
        for number, name in enumerate(changed):
            (swap / f"{number}.new").replace(work.out / name)
        for name in removed:
            (work.out / name).unlink(missing_ok=True)
        (swap / "manifest.json").replace(work.root / "manifest.json")
    except PermissionError as error:
        raise InputError(
            f"{error.filename2 or error.filename}: cannot be replaced. Close it in "
            "Excel or your PDF "
            "viewer, and build again."
        ) from None
    finally:
        recover(work)


def recover(work: Workspace) -> None:
    """Undo a swap that did not finish. Its last step is to move the new manifest out."""
    swap = work.root / "swap"
    if (swap / "manifest.json").exists():
        for number, name in enumerate(read_json(swap / "journal.json") or []):
            if (swap / f"{number}.new").exists() or not _inside(name):
                continue
            old = swap / f"{number}.old"
            if old.exists():
                # The copy stays, so that a recovery that is itself cut short can run again.
                with contextlib.suppress(PermissionError):
                    _link_or_copy(old, swap / "restoring")
                    (swap / "restoring").replace(work.out / name)
                (swap / "restoring").unlink(missing_ok=True)
            else:
                (work.out / name).unlink(missing_ok=True)
    (swap / "journal.json").unlink(missing_ok=True)
    shutil.rmtree(swap, ignore_errors=True)
