"""Map outlines from TopoJSON, as the `shapes` table holds them."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fertsync.model.moments import Array


def read_topojson(path: Path, codes_of: Callable[[dict[str, Any]], list[str]]) -> pd.DataFrame:
    """Rings of longitude and latitude for each code. Shapes that share a code are dissolved."""
    topology = json.loads(path.read_bytes())
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) for arc in topology["arcs"]]
    members: dict[str, list[int]] = {}
    for shape in next(iter(topology["objects"].values()))["geometries"]:
        polygons = shape["arcs"] if shape["type"] == "MultiPolygon" else [shape.get("arcs", [])]
        for code in codes_of(shape["properties"]):
            members.setdefault(code, []).extend(
                a for rings in polygons for ring in rings for a in ring
            )
    rings = [
        (code, number, ring * scale + origin)
        for code, used in members.items()
        for number, ring in enumerate(_outer_rings(used, arcs))
    ]
    sizes = [len(points) for _, _, points in rings]
    table = pd.DataFrame(np.concatenate([points for _, _, points in rings]), columns=["x", "y"])
    table.insert(0, "code", np.repeat([code for code, _, _ in rings], sizes))
    table.insert(1, "ring", np.repeat([number for _, number, _ in rings], sizes))
    table.insert(2, "point", np.concatenate([np.arange(size) for size in sizes]))
    return table


def _outer_rings(used: list[int], arcs: list[Array]) -> Iterator[Array]:
    """An arc used twice is an inner border. The others are joined end to start."""
    uses = Counter(max(arc, ~arc) for arc in used)
    starting: dict[tuple[int, ...], list[Array]] = {}
    for arc in (arc for arc in used if uses[max(arc, ~arc)] == 1):
        points = arcs[arc] if arc >= 0 else arcs[~arc][::-1]
        starting.setdefault(tuple(points[0]), []).append(points)
    for waiting in starting.values():
        while waiting:
            ring = [waiting.pop()]
            while tuple(ring[-1][-1]) != tuple(ring[0][0]) and starting.get(tuple(ring[-1][-1])):
                ring.append(starting[tuple(ring[-1][-1])].pop())
            yield np.concatenate(ring)
