"""The variants `current` and `trend`, on the TFRs of 44 countries with low fertility.

python -m benchmarks.nations DATA
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from fertsync.analysis.arrays import long
from fertsync.analysis.backtest import OWN_HORIZONS, covered
from fertsync.model import nation

FIRST_ORIGIN, LOW_FERTILITY = 1980, 2.3


def trials(tfr: pd.Series) -> Iterator[pd.DataFrame]:
    for origin in tfr.index[(tfr.index >= FIRST_ORIGIN) & (tfr < LOW_FERTILITY)]:
        actual = tfr.reindex(origin + OWN_HORIZONS).to_numpy()
        for variant, rule in {"current": nation.held, "trend": nation.damped_trend}.items():
            factor, expected = nation.project(tfr.loc[:origin].to_numpy(), OWN_HORIZONS, rule)
            values = {"error": 100 * np.abs(tfr[origin] * factor / actual - 1)}
            values |= covered(actual, tfr[origin] * factor, expected)
            yield long(values, variant=[variant], horizon=OWN_HORIZONS).dropna()


def main(data: Path) -> None:
    table = pd.read_csv(data / "world" / "national_tfr_wpp2024.csv")
    countries = [rows.set_index("year")["tfr"] for _, rows in table.groupby(table.columns[0])]
    found = pd.concat(trial for tfr in countries for trial in trials(tfr))
    print(f"Mean errors in per cent, and coverage, in {len(countries)} countries")
    print(found.pivot_table(["error", "cover80"], "variant", "horizon").round(2))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
