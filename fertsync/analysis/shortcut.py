"""Areas' populations under each variant, in full and by Koike's shortcut."""

from typing import NamedTuple

import numpy as np

from ..errors import Problems
from ..messages import _
from ..model import population
from ..model.moments import Array, divide
from ..study.chapters import chapter
from ..study.results import Lazy, Table, check, result, step
from .arrays import SEXES, dense, long, size_class, source_of
from .births.counts import GroupBirths
from .births.women import Grid
from .places.geography import Geography, people
from .places.periods import by_period

SIZES = (10_000, 50_000, 300_000)


def _change(
    places: Geography, given: Table | None, launch: Array, censuses: Array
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


@check
def census_at_the_launch(
    national_population: Table,
    area_census: Table,
    problems: Problems,
    area_change: Table | None = None,
) -> None:
    launch, censuses = national_population["year"].min(), set(area_census["year"])
    if launch not in censuses:
        message = _(
            "lacks {year}, the national projection's first year. Add that census.", year=launch
        )
        problems.add(source_of(area_census), message)
    if area_change is None and max(censuses) - 5 not in censuses:
        message = _("needs two censuses five years apart. Add one, or the table area_change.")
        problems.add(source_of(area_census), message)


class Populations(NamedTuple):
    """By (rule, variant, year, area, sex, age). The first variant is the medium one."""

    axes: dict[str, list[str] | Array]
    ages: Array
    full: Array
    short: Array
    ratio: Array
    """(variant, year, sex, age): the nation's, to the first variant."""


@step
def populations(
    geography: Geography,
    national_population: Table,
    area_census: Table,
    variants: dict[str, str],
    grid: Lazy[Grid],
    births_by_variant: Lazy[dict[str, GroupBirths]],
    area_ratios: Table | None = None,
    area_change: Table | None = None,
) -> Populations | None:
    shared = [name for name in variants if name in set(national_population["variant"])]
    if len(shared) < 2:
        return None
    top = (
        int(min(national_population["age"].max(), area_census.groupby("year")["age"].max().min()))
        // 5
        * 5
    )
    years = np.unique(national_population["year"])
    nation = people(national_population, top, variant=np.array(shared), year=years)
    census_years, censuses = geography.population(area_census, top)
    launch = censuses[census_years == years[0]][0]
    change = _change(geography, area_change, launch, censuses)
    relative = population.relative_child_woman_ratio(censuses[census_years <= years[0]])
    rules = {"child_woman_ratio": [population.by_child_woman_ratio(relative)] * len(shared)}
    if area_ratios is not None:
        span = np.arange(years[0], years[-1] + 1)
        at = np.clip(span - grid().years[0], 0, len(grid().years) - 1)
        own = grid().at(list(geography.units["group"]))
        rates = (births_by_variant()[name].rates[at][:, own] for name in shared)
        ratio = area_ratios[["ratio"]].to_numpy()
        periods = (ratio * by_period(values, span, years[:-1], True) for values in rates)
        rules["age_specific_rates"] = list(map(population.by_age_specific_rates, periods))
    full = np.array(
        [
            [
                population.project(launch, change, *pair)
                for pair in zip(nation, children, strict=True)
            ]
            for children in rules.values()
        ]
    )
    short = population.shortcut(full[:, :1], nation[0][:, None], nation[:, :, None])
    axes = {
        "rule": list(rules),
        "variant": shared,
        "year": years,
        "area": geography.units["area"].to_numpy(),
    }
    return Populations(axes, np.arange(0, top + 1, 5), full, short, divide(nation, nation[0], 1.0))


@result()
def area_population(populations: Populations) -> Table:
    full, short = populations.full, populations.short
    values = {
        "size": size_class(full[0, 0, 0].sum((1, 2)), SIZES),
        "population": full.sum((4, 5)),
        "shortcut": short.sum((4, 5)),
        "children": full[..., 0].sum(4),
        "shortcut_children": short[..., 0].sum(4),
    }
    return long(values, **populations.axes)


@result()
def shortcut_by_age(populations: Populations) -> Table:
    error = np.abs(divide(populations.short.sum(4), populations.full.sum(4), 1.0) - 1).mean(3)
    axes = {name: labels for name, labels in populations.axes.items() if name != "area"}
    return long({"mean_error": error}, **axes, age=populations.ages)


@result()
def national_ratios(populations: Populations) -> Table:
    axes = {name: populations.axes[name] for name in ("variant", "year")}
    return long({"ratio": populations.ratio}, **axes, sex=SEXES, age=populations.ages)


@result(file="")
def worked_example(populations: Populations) -> Table:
    """The first area, thirty years on."""
    axes, at = populations.axes, min(6, len(populations.axes["year"]) - 1)
    values = {
        "main_variant": populations.full[0, 0, at, 0],
        "ratio": populations.ratio[:, at],
        "shortcut": populations.short[0, :, at, 0],
        "population": populations.full[0, :, at, 0],
    }
    where = {"area": axes["area"][:1], "year": [axes["year"][at]], "variant": axes["variant"]}
    return long(values, **where, sex=SEXES, age=populations.ages)


chapter(
    "population",
    "Population variants",
    "仮定別の人口",
    area_population,
    needs="national_population (variant)",
)
