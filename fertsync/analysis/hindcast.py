"""Project the areas from the official projection's launch, and compare with what happened."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from ..model import indirect
from ..model.moments import Array, divide, with_level
from . import area_births, schedules
from .area_births import BASE_PERIOD, PAPER, TOP_AGE, Geography, Repairs
from .frames import FERTILE_EDGES, Named, long, size_class
from .projection import Projector

SIZES = (5_000, 20_000, 100_000)


def _known_outlook(
    base_past: pd.DataFrame, projections: pd.DataFrame | None, launch: int, years: Array
) -> tuple[schedules.Outlook, str]:
    """The base as observed to the launch, then at the TFR of the projection made from it."""
    span = np.arange(min(years[0], launch), launch + 1)
    seen = schedules.base_rates_on(base_past, FERTILE_EDGES, span)
    rates, name = seen[np.minimum(years, launch) - span[0]], ""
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
    return schedules.Outlook(years, FERTILE_EDGES, {"all": rates}), name


def compare(
    places: Geography, tables: Mapping[str, pd.DataFrame], base_past: pd.DataFrame, base: str
) -> Named:
    """Yields nothing unless the tables reach five years past the launch."""
    dates, people = places.population(tables["area_projection"], TOP_AGE)
    launch = int(dates[0])
    years = np.arange(launch - BASE_PERIOD + 1, launch + 6)
    births, later = places.births(tables["area_births"], years), years > launch
    census_years, censuses = places.population(tables["area_census"], TOP_AGE)
    known = tables["rates"][tables["rates"]["year"] <= launch]
    known = known[known["group"].isin([base, *places.groups])]
    if (
        launch + 5 not in census_years
        or np.isnan(births).any()
        or known["group"].nunique() <= len(places.groups)
    ):
        return
    last = int(known["year"].max())
    base_past = base_past[base_past["year"] <= launch]
    outlook, followed = _known_outlook(
        base_past, tables.get("past_projections"), launch, np.arange(last, launch + 5) + 1
    )
    if np.isnan(outlook.rates["all"]).any():
        return
    projector = Projector(schedules.history(known, base, places.groups, last))
    span = np.arange(min(last, years[0]), years[-1] + 1)
    seen = area_births.known_rates(known, base_past, [base, *places.groups], span)
    observed = np.where(later[:, None], np.nan, births)

    def projected(method: str, repairs: Repairs) -> Array:
        ahead = np.full_like(seen.groups, np.nan)
        ahead[0, span > last] = outlook.rates["all"]
        ahead[1:, span > last] = projector.project(outlook, method)["all"]
        surface = area_births.rate_surface(seen, ahead)[span >= years[0]]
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
        pd.DataFrame([{"launch": launch, "last_rates": last, "projection": followed}]),
    )
