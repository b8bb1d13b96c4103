"""How the tables of the bundled studies are made: simulated from a seed, or read from sources."""

from pathlib import Path

import pandas as pd

from . import example, japan


def make(recipe: str, folder: Path, sources: dict[str, Path]) -> dict[str, pd.DataFrame]:
    tables = example.tables() if recipe == "example" else japan.tables(folder, sources)
    for kind, table in tables.items():
        table.attrs = {"source": f"the {recipe} study's {kind} table"}
    return tables
