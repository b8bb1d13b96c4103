"""Areas' populations under each variant, in full and by Koike's shortcut."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..model import population
from ..model.moments import Array, divide
from .area_births import Geography, people
from .frames import SEXES, Named, dense, long, size_class

SIZES = (10_000, 50_000, 300_000)


def _change(
    places: Geography, given: pd.DataFrame | None, launch: Array, censuses: Array
) -> population.Change:
    if given is None:
        return population.estimate_change(censuses[-2], censuses[-1])
    ages = 5 * np.minimum(np.arange(launch.shape[-1] - 1), given["age"].max() // 5)
    distinct, repeated = np.unique(ages, return_inverse=True)
    survival, migration = (
        dense(given, column, area=places.units["area"], sex=SEXES, age=distinct)[..., repeated]
        for column in ("survival", "migration")
    )
    return population.from_net_migrants(launch, survival, migration * population.cohorts(launch))


def compare(
    places: Geography,
    tables: Mapping[str, pd.DataFrame],
    variants: list[str],
    rates: Mapping[str, Array] | None,
) -> Named:
    """The first variant is the medium one. `rates` are each variant's by (step, area, age)."""
    national, census = tables["national_population"], tables["area_census"]
    top = int(min(national["age"].max(), census.groupby("year")["age"].max().min())) // 5 * 5
    years, ages, areas = (
        np.unique(national["year"]),
        range(0, top + 1, 5),
        places.units["area"].to_numpy(),
    )
    nation = dict(
        zip(variants, people(national, top, variant=np.array(variants), year=years), strict=True)
    )
    census_years, censuses = places.population(census, top)
    launch = censuses[census_years == years[0]][0]
    change = _change(places, tables.get("area_change"), launch, censuses)
    relative = population.relative_child_woman_ratio(censuses[census_years <= years[0]])
    rules = {
        "child_woman_ratio": dict.fromkeys(variants, population.by_child_woman_ratio(relative))
    }
    if rates:
        rules["age_specific_rates"] = {
            v: population.by_age_specific_rates(rates[v]) for v in variants
        }
    size = size_class(launch.sum((1, 2)), SIZES)

    for rule, children in rules.items():
        projected = {
            v: population.project(launch, change, nation[v], children[v]) for v in variants
        }
        medium = projected[variants[0]]
        for variant, full in projected.items():
            short = population.shortcut(
                medium, nation[variants[0]][:, None], nation[variant][:, None]
            )
            totals = {
                "size": size,
                "population": full.sum((2, 3)),
                "shortcut": short.sum((2, 3)),
                "children": full[..., 0].sum(2),
                "shortcut_children": short[..., 0].sum(2),
            }
            labels = {"rule": [rule], "variant": [variant]}
            yield "area_population", long(totals, **labels, year=years, area=areas)
            error = np.abs(divide(short.sum(2), full.sum(2), 1.0) - 1).mean(1)
            yield "shortcut_by_age", long({"mean_error": error}, **labels, year=years, age=ages)
            if rule == "child_woman_ratio":
                ratio = divide(nation[variant], nation[variants[0]], 1.0)
                yield (
                    "national_ratios",
                    long({"ratio": ratio}, variant=[variant], year=years, sex=SEXES, age=ages),
                )
                step = min(6, len(years) - 1)
                worked = {
                    "main_variant": medium[step, 0],
                    "ratio": ratio[step],
                    "shortcut": short[step, 0],
                    "population": full[step, 0],
                }
                where = {"variant": [variant], "area": areas[:1], "year": [years[step]]}
                yield "worked_example", long(worked, **where, sex=SEXES, age=ages)
