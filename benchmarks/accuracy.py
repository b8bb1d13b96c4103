"""Backtest on five countries' panels, also with each country left out of the prior.

    python benchmarks/accuracy.py DATA

DATA holds japan/ and world/; docs/accuracy.md describes the panels.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from fertsync import read_table
from fertsync.analysis import accuracy, schedules
from fertsync.model import level
from fertsync.model.moments import Array

PANELS = {
    "Japan": ("japan/prefecture_asfr_5y.csv", "00", [5, 15]),
    "Australia": ("world/australia_states.csv", "total", [5, 15]),
    "Germany": ("world/germany_east_west.csv", "total", [5, 15]),
    "Korea": ("world/korea_provinces.csv", "total", [3]),
    "Spain": ("world/spain_nationality.csv", "Spanish", [5]),
}
Histories = dict[str, schedules.History]


def load(path: Path, base: str) -> schedules.History:
    rates = read_table(path).query("year >= 1960")
    groups = [group for group in rates["group"].unique() if group != base]
    return schedules.history(rates, base, groups, rates["year"].max(), fertile_only=True)


def fit_prior(histories: Histories) -> Array:
    """The weights with the lowest geometric-mean error over these countries' rows."""
    rows = []
    for country, past in histories.items():
        lessons = level.Learner(past.panels["all"]).lessons
        for horizon in PANELS[country][2]:
            scored = (lessons.horizon == horizon) & (lessons.origin >= 9)
            rows.append((lessons.terms[scored], lessons.change[scored]))

    def loss(weights: Array) -> float:
        errors = [np.abs(change - terms @ weights).mean() for terms, change in rows]
        return float(np.log(errors).mean() + 0.01 * weights @ weights)

    return minimize(loss, np.zeros(len(level.TERMS)), bounds=[(0, 1)] * len(level.TERMS)).x


def score(title: str, histories: Histories, priors: dict[str, Array]) -> None:
    found = pd.concat(
        accuracy.errors(
            past, level.Learner(past.panels["all"], priors[country]), np.array(PANELS[country][2])
        ).assign(panel=country)
        for country, past in histories.items()
    )
    table = accuracy.summarise(found, ["panel", "horizon", "method"]).set_index(
        ["panel", "horizon", "method"]
    )
    print(f"\n{title}")
    for measure in ("tfr_mae", "schedule_l1"):
        errors = table[measure].unstack()
        relative = np.exp(np.log(errors["default"] / errors["paper"]).mean())
        print(errors.round(4), f"{measure}: default / paper = {relative:.3f}\n", sep="\n")
    print(table.xs("default", level="method")[["n", "cover80", "cover95"]].round(2))
    print("pooled:", found[["cover80", "cover95"]].mean().round(3).to_dict())


if __name__ == "__main__":
    panels = {
        country: load(Path(sys.argv[1], file), base) for country, (file, base, _) in PANELS.items()
    }
    print("prior in use:", level.PRIOR, "fitted on all five:", fit_prior(panels).round(2))
    score("With the prior in use", panels, dict.fromkeys(panels, level.PRIOR))
    others = {left: fit_prior({c: p for c, p in panels.items() if c != left}) for left in panels}
    score("With each country left out of its prior", panels, others)
