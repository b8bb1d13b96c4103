"""A city's districts, from their residents by age alone, beside the usual method of its plans."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError
from ...io.reading import some
from ...messages import _
from ...model import places as model
from ...model.completion import usual_pattern
from ...model.moments import Array, divide
from ...model.stretch import regrid
from ...study.chapters import chapter
from ...study.results import AsOf, Table, check, result, step
from ..arrays import SEXES, base_rates_on, common_edges, dense, joined, source_of
from .children import STAGES, Children

FEWEST_DATES, TRIALS, TESTED_YEARS = 3, 10, 5
MOTHERS_END = 50
JUMP, BEYOND_CHANCE = 0.15, 4.0
"""A district jumps if it changes by this share in a year, and by so many standard deviations."""
ROUGHNESS = 1.7
"""A district's errors over those of a municipality of its size: one new building can fill it."""
CITY_ERROR = 0.035
"""The SD in the log of the city's births after a year. It grows with the years to the power 0.7."""


class Districts(NamedTuple):
    names: Table
    """group and area"""
    counts: model.Counts
    notes: list[str]
    remarks: Array
    """By district."""

    def array(self, table: Table, value: str, **axes: object) -> Array:
        """The table by its years, then these districts, then any other axes."""
        places = pd.MultiIndex.from_frame(self.names)
        place = places.get_indexer(pd.MultiIndex.from_frame(table[["group", "area"]]))
        years = {"year": axes.pop("year"), "place": range(len(places))}
        return dense(table.assign(place=place), value, **years, **axes)


@check
def three_yearly_dates(residents: Table, base_year: int) -> None:
    years, oldest = np.unique(residents["year"]), (residents["age"] + residents["width"]).max()
    if len(years) >= FEWEST_DATES and base_year < years[FEWEST_DATES - 1]:
        raise InputError(
            _(
                "{file}: has fewer than three years up to the base year {year}. Set base_year to "
                "{least} or later, or leave it out.",
                file=source_of(residents),
                year=base_year,
                least=years[FEWEST_DATES - 1],
            )
        )
    if len(years) < FEWEST_DATES or 1 not in np.diff(years):
        raise InputError(
            _(
                "{file}: has only the years {years}. Give the residents of the same day "
                "in three or more years in a row.",
                file=source_of(residents),
                years=some(years),
            )
        )
    if oldest < MOTHERS_END - 5 or residents["age"].min() > 0:
        raise InputError(
            _(
                "{file}: births follow from the people aged 15-49. Give every age "
                "from 0 to 49 at least.",
                file=source_of(residents),
            )
        )


def _single_ages(blank: Districts, table: Table, years: Array, top: int) -> Array:
    """(year, district, sex, age). Wider classes are split along a smooth curve."""
    table = table[table["age"] < top + 5 * (table["width"] > 1)]
    sexes = {"sex": SEXES} if "sex" in table else {}
    edges = np.arange(table["age"].max() + 2)
    if table["width"].max() > 1:
        edges = common_edges(table.drop_duplicates(["year", "age", "width"]), ["year"])
        table = table[table["age"] < edges[-1]]
        table = table.assign(age=edges[np.searchsorted(edges, table["age"], side="right") - 1])
    people = blank.array(table, "population", year=years, **sexes, age=edges[:-1])
    people = people.reshape(*people.shape[:2], -1, len(edges) - 1) / np.diff(edges)
    return regrid(people, edges, np.arange(min(edges[-1], top) + 1))


def _mended(last: Array) -> Array:
    """Suppressed ages take their neighbours' numbers, where most of a district's are given."""
    rows = pd.DataFrame(last.reshape(-1, last.shape[-1]))
    filled = rows.interpolate(axis=1, limit_direction="both").to_numpy().reshape(last.shape)
    return np.where(np.isfinite(last).mean((1, 2), keepdims=True) > 0.5, filled, np.nan)


@step
def oldest_age() -> int:
    """That is asked for; a caller may give another."""
    return MOTHERS_END


@step
def districts(
    residents: Table, base_year: int, oldest_age: int, arrivals: Table | None = None
) -> Districts:
    residents = residents[residents["year"] <= base_year]
    listed = (
        residents[["group", "area", "year"]].drop_duplicates().astype({"group": str, "area": str})
    )
    names = (
        pd.concat([listed, arrivals])[["group", "area"]]
        .astype(str)
        .drop_duplicates(ignore_index=True)
    )
    years, parent = np.unique(listed["year"]).astype(int), pd.factorize(names["group"])[0]
    blank = Districts(
        names, model.Counts(years, np.empty(0), 1, parent, np.empty(0)), [], np.empty(0)
    )
    people = _single_ages(blank, residents, years, max(oldest_age, MOTHERS_END) + 1)
    there = np.isfinite(blank.array(listed.assign(one=1), "one", year=years))
    sizes = people.sum((2, 3))
    if np.isnan(sizes[-1]).any():
        people[-1] = _mended(people[-1])
    people[-1, ~there.any(0)] = 0  # not built yet
    change, whole = np.abs(np.diff(sizes, axis=0)), np.isfinite(people[-1].sum((1, 2)))
    jumped = (change > JUMP * np.diff(years)[:, None] * sizes[:-1]) & (
        change > BEYOND_CHANCE * np.sqrt(sizes[:-1])
    )
    upset = np.vstack([np.zeros(len(names), bool), jumped])
    gone = np.vstack([upset[:1], there[:-1] & ~there[1:]])
    events = {
        _("first listed after the others, so it leans on the city's changes"): (
            there.cumsum(0) == 1
        )
        & there
        & ~there[0],
        _("no longer listed, so it is not projected"): gone & ~there[-1],
        _("missing for a time, which is passed over"): gone & there[-1],
        _("suppressed, so it is neither projected nor in the city's sum"): there
        & ~whole
        & (years == years[-1])[:, None],
        _("suppressed; those figures are passed over, or in the last year filled in"): there
        & np.isnan(sizes)
        & whole,
        _("jumped in size, which is not carried on"): upset,
        _(
            "known only by its arrivals; if it is misspelt, spell it as the residents do"
        ): ~there.any(0) & (years == years[-1])[:, None],
    }
    notes, remarks = [], np.full(len(names), "", object)
    if "sex" not in residents:
        notes.append(_("The residents are not by sex, so births follow both sexes aged 15-49."))
    if residents["width"].max() > 1:
        notes.append(_("The residents are in age classes, so single ages are our estimates."))
    called = names["area"] if parent.max() == 0 else names["group"] + " " + names["area"]
    for event, when in events.items():
        if len(places := np.flatnonzero(when.any(0))):
            dated = [some(years[when[:, at]], 3) for at in places]
            notes.append(f"{some(called[places] + ' (' + dated + ')', 200)}: {event}")
            remarks[places] += [_("{year}: {event}. ", year=year, event=event) for year in dated]
    return Districts(names, model.Counts(years, people, 1, parent, upset), notes, remarks)


def _births(districts: Districts, table: Table | None, years: Array) -> Array:
    """(year, district), under the year of the count at which they are aged 0.

    That is their own year or the next, by the day of the counts: whichever fits the infants.
    """
    counts, unknown = districts.counts, np.full((len(years), len(districts.names)), np.nan)
    if table is None:
        return unknown
    both = [districts.array(table, "births", year=years - lag) for lag in (0, 1)]
    infants = counts.people[..., 0].sum(2)
    misses = [np.abs(births[np.isin(years, counts.dates)] - infants) for births in both]
    best = np.argmin([divide(np.nansum(miss), np.isfinite(miss).sum(), np.inf) for miss in misses])
    return np.where((years <= counts.dates[-1])[:, None], both[best], np.nan)


def _arrivals(districts: Districts, table: Table, years: Array) -> Array:
    """(year, district, sex, age), spread evenly over each class, and if need be the sexes."""
    sexes, ages = districts.counts.people.shape[2:]
    rows = table.loc[table.index.repeat(table["width"])]
    rows = rows.assign(
        age=rows["age"] + rows.groupby(level=0).cumcount(),
        population=rows["population"] / rows["width"],
    )
    if sexes > 1 and "sex" in rows:
        return np.nan_to_num(
            districts.array(rows, "population", year=years, sex=SEXES, age=range(ages))
        )
    people = np.nan_to_num(districts.array(rows, "population", year=years, age=range(ages)))
    return np.repeat(people[:, :, None] / sexes, sexes, axis=2)


def _children(districts: Districts, ahead: Array) -> Children:
    """From the people after each of the years to come."""
    counts = districts.counts
    people = np.concatenate([counts.people.sum(2), ahead.sum(2)])
    people[len(counts.dates) :, np.isnan(people[len(counts.dates) - 1].sum(1))] = np.nan
    years = np.append(counts.dates, counts.dates[-1] + 1 + np.arange(len(ahead)))
    since = np.maximum(years - counts.dates[-1], 0)
    error = CITY_ERROR * np.maximum(since[:, None, None] - np.arange(people.shape[2]), 0) ** 0.7
    labels = {name: column.to_numpy() for name, column in districts.names.items()}
    return Children(
        "current",
        labels,
        years,
        since,
        people,
        np.broadcast_to(error, people.shape),
        ROUGHNESS,
        "observed",
    )


@step
def district_children(
    districts: Districts,
    residents: Table,
    horizon: int,
    district_births: Table | None = None,
    arrivals: Table | None = None,
    schedule: Table | None = None,
) -> list[Children]:
    counts = districts.counts
    years, edges = np.arange(counts.dates[0], horizon + 1), np.arange(counts.people.shape[-1] + 1)
    rates = usual_pattern(edges)
    if schedule is not None:
        rates = base_rates_on(schedule, edges, np.unique(schedule["year"])[-1:])[0]
    births, ahead = _births(districts, district_births, years), years[years > counts.dates[-1]]
    given = model.Fertility(
        years, rates * np.ones((len(years), 1, 1)), births, births * np.nan, counts.parent
    )
    path = model.project(
        counts, given, None if arrivals is None else _arrivals(districts, arrivals, ahead)
    )
    found = _children(districts, path.people[len(counts.dates) :])
    return [found._replace(basis="estimated") if residents["width"].max() > 1 else found]


@check
def arrivals_are_to_come(districts: Districts, arrivals: Table) -> None:
    last = districts.counts.dates[-1]
    if (arrivals["year"] <= last).any():
        raise InputError(
            _(
                "{file}: has arrivals in {year}, but those up to {last} are among the residents "
                "already. Give the year of the first count after they arrive.",
                file=source_of(arrivals),
                year=arrivals["year"].min(),
                last=last,
            )
        )


@step
def district_notes(districts: Districts, district_births: Table | None = None) -> list[str]:
    if district_births is None:
        return districts.notes
    known = set(districts.names.itertuples(index=False, name=None))
    places = district_births[["group", "area"]].drop_duplicates().itertuples(index=False, name=None)
    if unknown := [place[1] for place in places if place not in known]:
        note = _(
            "{file}: left out {names}, which the residents lack. Spell them alike.",
            file=source_of(district_births),
            names=some(unknown),
        )
        return [*districts.notes, note]
    return districts.notes


@result()
def usual_children(districts: Districts, horizon: int) -> Table:
    """By the usual method, which has no range and knows no housing project."""
    found = _children(
        districts, model.usual(districts.counts, horizon - districts.counts.dates[-1])
    )
    table = found.table(STAGES).drop(columns=["low80", "high80"]).dropna()
    return table[table["year"] > districts.counts.dates[-1]]


@result()
def children_backtest(as_of: AsOf, districts: Districts, area_children: Table) -> Table | None:
    """Both forecasts, made again from each of the last years, beside the children counted since."""
    keys, dates, parts = ["group", "area", "year", "age", "width"], districts.counts.dates, []
    actual = area_children.query("variant == 'observed'")[[*keys, "population"]]
    for origin in map(int, dates[FEWEST_DATES - 1 : -1][-TRIALS:]):
        earlier = as_of(origin, origin + TESTED_YEARS)
        made = {
            "default": earlier.get("area_children").query("year > @origin"),
            "usual": earlier.get("usual_children"),
        }
        for method, table in made.items():
            table = table.filter([*keys, "population", "low80", "high80"]).rename(
                columns={"population": "projected"}
            )
            parts.append(
                actual.rename(columns={"population": "actual"})
                .merge(table)
                .assign(method=method, origin=origin)
            )
    return joined(parts)


@result(file="")
def area_list(
    area_children: Table, areas: Table | None = None, districts: Districts | None = None
) -> Table:
    """Each area that has children: its names, and what a reader must know of it."""
    if districts is None:
        assert areas is not None
        return areas[areas["area"].isin(area_children["area"])]
    return districts.names.assign(
        name=districts.names["area"], name_ja="", remark=districts.remarks, remark_ja=""
    )


chapter("districts", "Beside the usual method", "コーホート変化率法との比較", usual_children)
