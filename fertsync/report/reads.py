"""What a page read from the study, and how much of its notebook must run again if that changes.

A notebook's cells from the one tagged `standalone` on, its tail, need only those tagged
`parameters` and `setup`. If all that changed was read there, the cells between are passed over.
"""

from collections.abc import Iterator, Sequence
from typing import Any, Literal

from ..study.handover import READ_MIME
from .workspace import key_of

Digests = dict[str, dict[str, Any]]
"""For each table and result: a digest of its `columns`, its `rows`, and its `groups`' rows."""
Cells = list[dict[str, Any]]


def _digest(digests: Digests, name: str, groups: Sequence[str]) -> str:
    table = digests[name]
    rows = [table["groups"].get(group) for group in groups] if groups else table["rows"]
    return key_of(table["columns"], rows)


def _tagged(cell: dict[str, Any], *tags: str) -> bool:
    return any(tag in cell["metadata"].get("tags", []) for tag in tags)


def tail(cells: Cells) -> Cells:
    return next((cells[at:] for at, cell in enumerate(cells) if _tagged(cell, "standalone")), [])


def tail_with_setup(cells: Cells) -> Cells:
    head = cells[: -len(tail(cells))]
    return [cell for cell in head if _tagged(cell, "parameters", "setup")] + tail(cells)


def announced(cells: Cells, digests: Digests) -> Iterator[dict[str, Any]]:
    head = len(cells) - len(tail(cells))
    for place, cell in enumerate(cells):
        for output in cell.get("outputs", []):
            if read := output.get("data", {}).get(READ_MIME):
                yield {"read": read, "digest": _digest(digests, **read), "tail": place >= head}


def due(reads: list[dict[str, Any]], digests: Digests) -> Literal["all", "tail"] | None:
    changed = [one for one in reads if one["digest"] != _digest(digests, **one["read"])]
    if not changed:
        return None
    return "tail" if all(one["tail"] for one in changed) else "all"
