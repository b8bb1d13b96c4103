"""Project the areas from the official projection's launch, and compare with what happened."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..model import indirect
from ..model.moments import Array, divide, with_level
from . import area_births
from .area_births import BASE_PERIOD, PAPER, TOP_AGE, Geography, Repairs
from .frames import FERTILE_EDGES, Named, long, size_class
from .outlooks import Outlook
from .projection import Projector
from .record import History, Record

SIZES = (5_000, 20_000, 100_000)


def _known_outlook(
    nation: History, projections: pd.DataFrame | None, launch: int, years: Array
) -> tuple[Outlook, str]:
    """The base as observed to the launch, then at the TFR of the projection made from it."""
    rates, name = nation.rates_in(years)[:, 0], ""
    if projections is not None:
        medium = projections[projections["variant"] == "medium"]
        first_years = medium.groupby("projection")["year"].min()
        if (first_years <= launch).any():
            name = str(first_years[first_years <= launch].idxmax())
            path = medium[medium["projection"] == name]
            tfr = np.interp(years, path["year"], path["tfr"])
            rates = np.where(
                (years > launch)[:, None], with_level(rates, FERTILE_EDGES, tfr), rates
            )
    return Outlook(years, FERTILE_EDGES, {"all": rates}), name


def compare(places: Geography, tables: Mapping[str, pd.DataFrame], record: Record) -> Named:
    """Yields nothing unless the tables reach five years past the launch."""
    dates, people = places.population(tables["area_projection"], TOP_AGE)
    launch = int(dates[0])
    years = np.arange(launch - BASE_PERIOD + 1, launch + 6)
    births, later = places.births(tables["area_births"], years), years > launch
    census_years, censuses = places.population(tables["area_census"], TOP_AGE)
    known = record.rates[record.rates["year"] <= launch]
    known = known[known["group"].isin([record.base, *places.groups])]
    if (
        launch + 5 not in census_years
        or np.isnan(births).any()
        or known["group"].nunique() <= len(places.groups)
    ):
        return
    seen = record.years_known()
    last = min(max(y for y in seen[group] if y <= launch) for group in places.groups)
    past, nation = record.history(places.groups, last), record.nation(launch)
    ahead = np.arange(last, launch + 5) + 1
    outlook, followed = _known_outlook(nation, tables.get("past_projections"), launch, ahead)
    projector = Projector(past)
    observed = np.where(later[:, None], np.nan, births)

    def projected(method: str, repairs: Repairs) -> Array:
        rates = np.concatenate(
            [outlook.rates["all"][None], projector.project(outlook, method)["all"]]
        )
        surface = past.rates_in(years)
        surface[years > last] = rates.swapaxes(0, 1)[ahead >= years[0]]
        women = area_births.women_in(years, dates, people, repairs.align)
        return area_births.project(places, surface, women, observed, repairs).areas[later].sum(0)

    # One conversion between births and children serves all three, so that it favours none.
    children = people[:, :, :, 0].sum(2)
    per_birth = area_births.children_per_birth(people)[0]
    per_birth *= indirect.shrink(
        children[0], births[~later].sum(0) * per_birth, places.neighbours
    ).mean
    ours, paper = projected("default", Repairs()), projected("paper", PAPER)
    predicted = np.array(
        [[ours, paper, children[1] / per_birth], [ours * per_birth, paper * per_birth, children[1]]]
    )
    actual = np.array(
        [births[later].sum(0), censuses[census_years == launch + 5][0, :, :, 0].sum(1)]
    )[:, None]
    scaled = predicted * actual.sum(2, keepdims=True) / predicted.sum(2, keepdims=True)
    values = {
        "size": size_class(people[0].sum((1, 2)), SIZES),
        "actual": actual,
        "projected": predicted,
        "error": divide(predicted, actual, np.nan) - 1,
        "scaled_error": divide(scaled, actual, np.nan) - 1,
    }
    methods = ("ours", "paper", "official")
    yield (
        "hindcast",
        long(values, measure=("births", "children"), method=methods, area=places.units["area"]),
    )
    yield (
        "hindcast_basis",
        pd.DataFrame(
            [{"launch": launch, "last_rates": known["year"].max(), "projection": followed}]
        ),
    )
