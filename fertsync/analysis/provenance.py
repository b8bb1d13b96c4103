"""What a study was computed from: its files, the notes on reading them, and our constants."""

import pandas as pd

from ..model import default_method, level, places
from ..study.results import Table, result, step
from ..study.settings import Trend


@step
def provenance() -> Table | None:
    """A study that is read from files gives their checksums and origins in place of this."""
    return None


@step
def remarks() -> list[str]:
    """A study gives the notes from reading its tables in place of this."""
    return []


@result()
def files(provenance: Table) -> Table:
    return provenance


@result(file="")
def reading_notes(remarks: list[str], district_notes: list[str] | None = None) -> Table:
    return pd.DataFrame({"remark": remarks + (district_notes or [])}, dtype=str)


@result()
def constants(window: int, pattern_window: int, trend: Trend) -> Table:
    """For the report's prose to quote."""
    found = level.CONSTANTS._asdict() | {
        "gap_years": window,
        "pattern_years": pattern_window,
        "shape_decay": default_method.SHAPE_DECAY,
        "ratio_fade": places.BIRTHS_RECENCY,
        "own_fade": places.FADE,
        "cohort_recency": places.RECENCY,
        "prior_people": places.PRIOR_PEOPLE,
        "gain": places.GAIN,
        "slope_recency": trend.recency,
        "damping": trend.damping,
    }
    return pd.DataFrame([found])
