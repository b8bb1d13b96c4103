"""The rule of the variant `current` against a damped trend, on other countries' national TFRs.

python -m benchmarks.current DATA
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from fertsync import import_table
from fertsync.analysis.accuracy import covered
from fertsync.analysis.current import HORIZONS
from fertsync.analysis.frames import long
from fertsync.model import current, level


def trials(tfr: pd.Series) -> pd.DataFrame:
    """From every year with ten behind it, since 1960."""
    years = np.arange(max(tfr.index.min(), 1960), tfr.index.max() + 1)
    known = tfr.reindex(years).to_numpy()
    actual, held = level.outcomes(known[None])[0][:, HORIZONS - 1], known[:, None]
    values = {
        "held": 100 * np.abs(held / actual - 1),
        "damped": 100 * np.abs(current.damped_trend(known, HORIZONS) / actual - 1),
    } | covered(actual, held, current.expected_errors(known, HORIZONS))
    return long(values, origin=years, horizon=HORIZONS).dropna().query("origin >= @years[9]")


def main(data: Path) -> None:
    table = import_table(data / "sources" / "hfd_tfrRRbo.txt")
    countries = table.query("order == 'all' and group != 'JPN'").groupby("group")
    found = pd.concat(
        {code: trials(rows.set_index("year")["tfr"]) for code, rows in countries if len(rows) > 10},
        names=["country"],
    )
    each = found.drop(columns="origin").groupby(["horizon", "country"]).mean()
    summary = each.assign(held_wins=each["held"] < each["damped"]).groupby("horizon")
    print("Mean errors in per cent, and coverage; each country counts once")
    print(summary.mean().round(2).assign(countries=summary.size()))
    print(list(each.index.unique("country")), found["origin"].min(), found["origin"].max())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
