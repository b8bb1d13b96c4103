"""Backtest on ten panels, with each country left out of the constants that it is scored with.

    python -m benchmarks.accuracy DATA

DATA holds japan/ and world/; docs/accuracy.md describes the panels.
"""

import sys
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from fertsync.analysis import accuracy
from fertsync.analysis.record import History, Record
from fertsync.model import backtest, level
from fertsync.model.level import Constants, Learner

from .panels import PANELS, load, official_tfr

HORIZONS = (1, 3, 5, 10, 15)
HEADLINE = (5, 15)
"""A panel too short for these is scored at its longest horizon."""
GRID = [
    Constants(*values)
    for values in product(
        (0.2, 0.3, 0.4, 0.5, 0.6, 0.7), (20, 40), (10, 20, 40), (0.01, 0.02, 0.04)
    )
]


def loss(past: History, constants: Constants) -> float:
    """The mean over horizons of the log of the TFR's error."""
    panel, horizons = past.panels["all"], accuracy.testable(past, HORIZONS)
    learner = Learner(panel, constants)
    scored = np.stack([backtest.scorable(panel, o, horizons) for o in range(len(past.years))], 1)
    base = level.outcomes(panel.base_moments.level[None])[..., horizons - 1]
    miss = base * (np.exp(learner.gaps(horizons)) - np.exp(learner.outcomes[..., horizons - 1]))
    return float(np.log(np.nanmean(np.where(scored, np.abs(miss), np.nan), (0, 1))).mean())


def scores(past: History, constants: Constants) -> pd.DataFrame:
    learner = Learner(past.panels["all"], constants)
    found = accuracy.errors(past, learner, accuracy.testable(past, HORIZONS))
    return accuracy.summarise(found, ["horizon", "method"])


def report(title: str, table: pd.DataFrame) -> None:
    print(f"\n== {title}")
    wide = table.pivot(index=["panel", "horizon"], columns="method")
    longest = table.groupby("panel")["horizon"].max()
    headline = [h in HEADLINE or h == longest[p] < min(HEADLINE) for p, h in wide.index]
    for measure in ("tfr_mae", "schedule_l1"):
        logs = np.log(wide[measure].div(wide[measure]["paper"], axis=0)).drop(columns="paper")
        print(f"\n{measure} over the paper's, by horizon:")
        print(np.exp(logs.groupby("horizon").mean()).round(3))
        print(
            f"at {HEADLINE} years:",
            np.exp(logs[headline].groupby("panel").mean()).round(2),
            sep="\n",
        )
        print(f"all panels, at {HEADLINE}:", np.exp(logs[headline].mean()).round(3).to_dict())
        print("all panels and horizons:", np.exp(logs.mean()).round(3).to_dict())
    own = table[table["method"] == "default"].set_index(["panel", "horizon"]).loc[wide.index]
    for name, rows in (("all horizons", own), (f"{HEADLINE} years", own[headline])):
        held = rows[["cover80", "cover95"]].mul(rows["n"], axis=0).groupby("panel").sum()
        print(f"\ncoverage, {name}:", held.div(rows["n"].groupby("panel").sum(), axis=0).round(2))


def main(data: Path) -> None:
    histories = {}
    for name in PANELS:
        rates, base, groups = load(data, name)
        histories[name] = Record(rates, base).history(groups, rates["year"].max(), True)
    losses = pd.DataFrame({name: [loss(past, c) for c in GRID] for name, past in histories.items()})
    print("in use:", level.CONSTANTS, "\nfitted on all:", GRID[int(losses.mean(axis=1).argmin())])
    without = {}
    for country in dict.fromkeys(country for country, _, _ in PANELS.values()):
        others = [name for name in PANELS if PANELS[name][0] != country]
        without[country] = GRID[int(losses[others].mean(axis=1).argmin())]
        print(f"without {country}:", without[country])
    for title, chosen in (
        ("Each country left out", without),
        ("The constants in use", dict.fromkeys(without, level.CONSTANTS)),
    ):
        parts = [
            scores(past, chosen[PANELS[n][0]]).assign(panel=n) for n, past in histories.items()
        ]
        report(title, pd.concat(parts))

    rates, base, groups = load(data, "Japan's prefectures")
    published = Record(rates.query("year >= 1985"), base, official_tfr(data), as_published=True)
    table = scores(published.history(groups, 2024), without["Japan"])
    print("\n== Japan's official TFRs, with Japan left out")
    print(table.pivot(index="horizon", columns="method", values="tfr_mae").round(4))
    print(table[table["method"] == "default"].round(2))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
