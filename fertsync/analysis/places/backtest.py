"""The areas' forecast, made again from each past count, beside its rivals on the same women."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...model import indirect
from ...model import places as model
from ...model.moments import Array, divide
from ...study.chapters import chapter
from ...study.results import AsOf, Table, result, step
from ..arrays import joined, long, size_class
from ..backtest import forecast_from
from .geography import SIZES, TOP_AGE, Geography, HeadCount, Places
from .periods import BASE_PERIOD, Official
from .projection import PlacePath, band_of

SHARE_YEARS, TESTED_YEARS = 3, 5


class AreaTrial(NamedTuple):
    places: Places
    made: PlacePath
    actual: Array
    """(year, area), over the years of `made`; NaN where they are still to come."""
    last_rates: int

    def methods(self) -> dict[str, Array]:
        made, seen = self.made, self.made.counted
        recent = made.births[seen][-SHARE_YEARS:].sum(0) * np.ones_like(made.births)
        births, due = (
            values[seen][-BASE_PERIOD:].sum(0) for values in (made.births, made.expected)
        )
        return {
            "default": made.births,
            "constant_share": model.in_proportion(recent, made.whole.births.sum(2), self.parent),
            "paper": made.expected * divide(births, due, 1.0),
        }

    @property
    def parent(self) -> Array:
        return self.places.counts.parent

    def table(self, totals: Array | None = None) -> Table:
        """If the groups' `totals` are given, each method shares those out."""
        made, found, error = self.made, self.methods(), self.made.whole.error
        if totals is not None:
            found = {name: model.in_proportion(v, totals, self.parent) for name, v in found.items()}
            made, error = (
                made._replace(whole=made.whole._replace(births=totals[..., None])),
                0 * error,
            )
        scored = ~made.counted & np.isfinite(self.actual).all(1)
        banded = np.where(np.array(list(found)) == "default", 1, np.nan)[:, None, None]
        values = {"actual": self.actual, "projected": np.array(list(found.values()))}
        values |= {
            name: banded * limit for name, limit in band_of(made, found["default"], error).items()
        }
        values = {name: v[..., scored, :].swapaxes(-1, -2) for name, v in values.items()}
        return long(values, method=found, area=self.places.labels["area"], year=made.years[scored])

    def given_the_totals(self) -> Table:
        return self.table(model.whole_of(self.actual, self.parent))


@step
def area_trials(
    as_of: AsOf,
    method: str,
    base: str,
    head_count: HeadCount,
    area_births: Table,
    area_projection: Table | None = None,
) -> dict[int, AreaTrial] | None:
    """From each count that has another five years before it, and births on both sides."""
    dates, years = np.unique(head_count.table["year"]) - head_count.offset, set(area_births["year"])
    found, origins = {}, {int(date): dict[str, object]() for date in dates if date - 5 in dates}
    if area_projection is not None:
        # An official projection starts from a census, which serves where no other count does.
        launch = area_projection.query("year == year.min()")
        origins.setdefault(
            int(launch["year"].min()), {"head_count": HeadCount("area_census", launch)}
        )
    for origin, given in sorted(origins.items()):
        if not years >= set(range(origin - SHARE_YEARS + 1, origin + 2)):
            continue
        earlier = forecast_from(as_of, method, origin, origin + TESTED_YEARS, **given)
        if earlier and earlier.has("place_paths"):
            places, made = earlier.get("places"), earlier.get("place_paths")["current"]
            actual = places.geography.births(area_births, made.years)
            found[origin] = AreaTrial(
                places,
                made,
                actual,
                earlier.get("evidence").rates.query("group != @base")["year"].max(),
            )
    return {origin: one for origin, one in found.items() if not one.made.counted.all()} or None


@result()
def area_backtest_unconditional(area_trials: dict[int, AreaTrial]) -> Table:
    """With nothing later known: the error that a reader meets."""
    return pd.concat(one.table().assign(origin=origin) for origin, one in area_trials.items())


def _whole(area_trials: dict[int, AreaTrial]) -> list[int]:
    """The origins from which all five years are known."""
    return [
        o
        for o, one in area_trials.items()
        if np.isfinite(one.actual[one.made.years == o + TESTED_YEARS]).any()
    ]


@result()
def area_backtest(area_trials: dict[int, AreaTrial]) -> Table | None:
    """From the last origin with five years to score, given each group's true births."""
    return joined(area_trials[origin].given_the_totals() for origin in _whole(area_trials)[-1:])


@result()
def area_backtest_earlier(area_trials: dict[int, AreaTrial]) -> Table | None:
    """The same from up to five years before that."""
    origins = _whole(area_trials)
    earlier = [origin for origin in origins[:-1] if origin >= origins[-1] - 5] or origins[-2:-1]
    return joined(area_trials[origin].given_the_totals() for origin in earlier[:1])


@result()
def area_accuracy(
    area_backtest_unconditional: Table,
    area_sizes: Table,
    area_backtest: Table | None = None,
    area_backtest_earlier: Table | None = None,
) -> Table | None:
    """Median errors of five years' births and of the fifth's, where every year had a birth.

    A row with no `origin`, or no `size`, is of all together.
    """
    given = (
        t.assign(origin=t["year"].min() - 1)
        for t in (area_backtest, area_backtest_earlier)
        if t is not None
    )
    trials = pd.concat(
        [
            area_backtest_unconditional.assign(test="unconditional"),
            *(t.assign(test="conditional") for t in given),
        ]
    )
    trials["held"] = (
        trials["actual"]
        .between(trials["low80"], trials["high80"])
        .where(trials["low80"].notna())
        .astype(float)
    )
    cells = trials.merge(area_sizes).groupby(["test", "method", "origin", "size", "area"])
    sums, last = cells[["projected", "actual"]].sum(), cells[["projected", "actual"]].last()
    each = pd.DataFrame(
        {"bias": sums["projected"] / sums["actual"] - 1, "cover80": cells["held"].mean()}
    )
    each = each.assign(
        five_years=each["bias"].abs(), fifth_year=(last["projected"] / last["actual"] - 1).abs()
    )
    each = each[(cells["actual"].min() > 0) & (cells.size() == TESTED_YEARS)]
    scores = {"five_years": "median", "fifth_year": "median", "bias": "median", "cover80": "mean"}
    return joined(
        each.groupby(["test", "method", *by]).agg(scores).reset_index()
        for by in ([], ["origin"], ["size"])
    )


@result()
def hindcast(
    area_trials: dict[int, AreaTrial],
    official_people: Official,
    geography: Geography,
    area_census: Table,
) -> Table | None:
    """From the official projection's launch, beside it: five years' births, and the children."""
    launch, (years, censuses) = official_people.dates[0], geography.population(area_census, TOP_AGE)
    if launch not in _whole(area_trials) or launch + 5 not in years:
        return None
    trial, units = area_trials[launch], geography.units["area"]
    whole = geography.summed(pd.DataFrame(trial.places.labels))["area"].to_numpy(str)
    member, seen, path = whole[:, None] == units.to_numpy(str), trial.made.counted, trial.made.path
    ours, paper = (trial.methods()[name][~seen].sum(0) @ member for name in ("default", "paper"))
    # The others' births and children are converted into each other by one factor.
    children = official_people.people[:, :, :, 0].sum(2)
    given, per_birth = trial.made.given, official_people.children_per_birth()[0]
    before = 5 * np.nanmean(given.births[given.years <= launch][-5:], axis=0) @ member
    per_birth *= indirect.shrink(children[0], before * per_birth, geography.neighbours).mean
    # Ours are those of our own count, so their change is applied to the census's.
    then, now = path.people[np.isin(path.dates, [launch, launch + 5])][..., 0].sum(2) @ member
    young = now * divide(children[0] + model.PRIOR_PEOPLE, then + model.PRIOR_PEOPLE)
    predicted = np.array(
        [[ours, paper, children[1] / per_birth], [young, paper * per_birth, children[1]]]
    )
    counted = censuses[years == launch + 5][0, :, :, 0].sum(1)
    actual = np.array([trial.actual[~seen].sum(0) @ member, counted])[:, None]
    scaled = predicted * actual.sum(2, keepdims=True) / predicted.sum(2, keepdims=True)
    values = {
        "size": size_class(official_people.people[0].sum((1, 2)), SIZES),
        "actual": actual,
        "projected": predicted,
        "error": divide(predicted, actual, np.nan) - 1,
        "scaled_error": divide(scaled, actual, np.nan) - 1,
    }
    return long(
        values, measure=("births", "children"), method=("ours", "paper", "official"), area=units
    )


@result(file="")
def hindcast_basis(
    hindcast: Table, area_trials: dict[int, AreaTrial], official_people: Official
) -> Table:
    launch = official_people.dates[0]
    return pd.DataFrame(
        [{"launch": launch, "last_rates": area_trials[launch].last_rates, "projection": ""}]
    )


chapter(
    "hindcast",
    "Small areas against what happened",
    "小地域推計の検証",
    area_backtest_unconditional,
    needs="area_register (year)",
)
