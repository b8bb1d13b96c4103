"""Time the three municipal models on the example's areas, and on ten times as many.

python benchmarks/areas.py
"""

import time
import tracemalloc
from typing import Any

import numpy as np
import pandas as pd

from fertsync.analysis import area_births
from fertsync.analysis.frames import FERTILE_EDGES
from fertsync.model import bayes, population
from fertsync.study import recipes

true_areas = recipes.module("example", "true_areas")
YEARS = np.arange(1985, 2021)
SCHEDULE = np.array([0.004, 0.03, 0.085, 0.1, 0.055, 0.011, 0.0003])


def models(country: Any, times: int) -> None:
    copies = [
        country.areas.assign(prior_area=country.areas["prior_area"] + f"/{n}") for n in range(times)
    ]
    places = area_births.Geography(pd.concat(copies))
    people, women, births = (
        np.concatenate([values] * times, axis=1)
        for values in (country.people, country.women, country.births)
    )
    for estimator in (bayes.paper, bayes.by_age):
        estimator(births[-5:].sum(0), women[-5:].sum(0), FERTILE_EDGES, places.neighbours)

    years, dates = np.arange(2016, 2071), np.arange(2020, 2071, 5)
    observed = np.full((len(years), people.shape[1]), np.nan)
    observed[:5] = births[-5:].sum(2)
    change = population.estimate_change(people[-2], people[-1])
    children = population.by_child_woman_ratio(population.relative_child_woman_ratio(people))
    nations = [
        true_areas.national_future(people[-1].sum(0), np.tile(f * SCHEDULE, (10, 1)))
        for f in (1, 1.15, 0.85)
    ]
    medium = population.project(people[-1], change, nations[0], children)
    for nation in nations:
        full = population.project(people[-1], change, nation, children)
        population.shortcut(medium, nations[0][:, None], nation[:, None])
        mothers = area_births.women_in(years, dates, full, midyear=True)
        area_births.project(
            places, np.tile(SCHEDULE, (len(years), 48, 1)), mothers, observed, area_births.Repairs()
        )


if __name__ == "__main__":
    simulated = true_areas.simulate(
        np.random.default_rng(1), YEARS, np.tile(SCHEDULE, (47, len(YEARS), 1))
    )
    models(simulated, 1)  # loads SciPy, which is no cost of the areas
    for factor in (1, 10):
        tracemalloc.start()
        start = time.perf_counter()
        models(simulated, factor)
        seconds, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{factor * true_areas.AREAS:>6,} areas: {seconds:.2f} s, {peak / 1e9:.2f} GB")
