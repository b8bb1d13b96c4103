"""The public functions. Each takes files or pandas tables, and returns a table."""

import os
import re
import unicodedata
from collections.abc import Sequence
from copy import copy
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .analysis import backtest as trials
from .analysis import bayes as estimators
from .analysis.arrays import source_of
from .analysis.groups import tables as group_tables
from .analysis.groups.projection import METHODS, Forecast, notes_table
from .analysis.groups.schedules import PUBLISHED, Evidence, base_rows
from .analysis.nation import variants
from .errors import InputError, Problems, suggestion
from .io import plausibility, publishers, tidy
from .io.folders import find_study
from .io.names import restore_zeros
from .io.reading import Reading, some
from .io.schemas import SCHEMAS
from .io.terms import term
from .io.tidy import Source
from .messages import _, language
from .model.sync import GAP_YEARS
from .study import loading, recipes, saved
from .study import tables as study_tables
from .study.file import merged
from .study.results import Results
from .study.study import Study

Tables = dict[str, pd.DataFrame]
CURRENT_YEARS = 25


def open_study(study: str | Path = "example", data: str | Path | None = None) -> Study:
    """Read and check a study, given by name or folder; after a build, take over its work.

    `data` is where its downloads lie: by default, where the last build or fetch had them.
    """
    if os.environ.get(saved.BUILD_STUDY) == str(study):
        return copy(saved.read(os.environ[saved.BUILD_FILE]))
    folder = find_study(study)
    downloads = Path(data) if data else saved.last_data(folder)
    return saved.find(folder, downloads) or Study(folder, downloads)


def _choose(given: str, choices: Sequence[str]) -> None:
    if given not in choices:
        remedy = suggestion(given, choices)
        raise InputError(_("There is no '{given}'. {remedy}", given=given, remedy=remedy))


def _check_horizon(horizon: int, base_year: int) -> None:
    if not base_year < horizon <= base_year + 150:
        raise InputError(
            _(
                "The horizon is {horizon}. Give the last year to project, 1 to 150 years after "
                "the base year {year}.",
                horizon=horizon,
                year=base_year,
            )
        )


def _with_notes(table: pd.DataFrame, notes: Sequence[str]) -> pd.DataFrame:
    table = table.reset_index(drop=True)
    table.attrs = {"notes": list(notes)}
    return table


def read_table(source: Source, kind: str = "rates", *, unit: str | None = None) -> pd.DataFrame:
    """Read and check a table: CSV, TSV, gzip or Excel, long or wide, in English or Japanese.

    `kind` is a table name of study.yml. `unit` settles a doubt about the rates: `per-woman`,
    `per-1000`, `sums` (over each class's single ages) or `sums-per-1000`. Raises InputError with
    every problem found.
    """
    _choose(kind, list(SCHEMAS))
    if kind in loading.OF_DISTRICTS and kind != "schedule":
        table = loading.read_of_districts(source, kind, study_tables.Tables({}), "")
        plain = study_tables.as_texts(table).astype(
            dict.fromkeys(table.select_dtypes("integer"), int)
        )
        unnamed = ["group"] if plain["group"].eq("").all() else []
        return _with_notes(plain.drop(columns=unnamed), table.attrs["notes"])
    problems, tables = Problems(), {"rates": tidy.read(source, kind, unit=unit)}
    if {"rate", "age"} <= set(tables["rates"]):
        plausibility.reconcile(tables, None, None, problems)
    problems.raise_any()
    return _with_notes(tables["rates"], _reading_notes(tables))


def import_table(
    file: str | Path, population: str | Path | None = None, choose: str | Sequence[str] = ()
) -> pd.DataFrame:
    """Turn a publisher's own file (e-Stat, HFD, IPSS, resident register) into a tidy table.

    With a second file of `population`, its women are set beside the births of the first. Where
    a file has several kinds of something, `choose` names those to keep, such as 総人口.
    `attrs["notes"]` says what was read, spread or left out.
    """
    copies = recipes.module("japan", "copies").recognise
    tables = [publishers.read(Path(path), copies) for path in (file, population) if path]
    tables = publishers.choose(tables, [choose] if isinstance(choose, str) else choose)
    table = publishers.join(*tables) if population else tables[0]
    return _with_notes(table, table.attrs["notes"])


def summarise(rates: Source) -> pd.DataFrame:
    """Each schedule's three moments, for every group, year and birth order.

    For the rates f of age classes with midpoints m and widths w:

        tfr       γ = Σ w·f
        mean_age  α = Σ w·f·m / γ
        sd        β = √(Σ w·f·((m − α)² − w²/12) / γ)

    Iwasawa, Kaneko, Yoda, Koike and Beppu (2019), section 4. The term w²/12 is Sheppard's
    correction, which we add so that single ages and five-year classes give the same SD.
    """
    if isinstance(rates, pd.DataFrame) and "variant" in rates:
        parts = [
            summarise(rows.drop(columns="variant")).assign(variant=v)
            for v, rows in rates.groupby("variant")
        ]
        return pd.concat(parts, ignore_index=True)
    table = tidy.read(rates, "rates")
    # A summary is where a wrong level shows, so a doubt about it is only noted.
    doubts, tables = Problems(), {"rates": table}
    plausibility.reconcile(tables, None, None, doubts)
    if (totals := table["rate"].isna()).any():
        doubts.add(
            source_of(table),
            _(
                "left out the years known only by total births, of {groups}. "
                "`standardise` estimates their TFR.",
                groups=some(table["group"][totals]),
            ),
        )
    return _with_notes(
        group_tables.summarise(table), [*tables["rates"].attrs["notes"], *doubts.found]
    )


def _read(
    rates: Source, tfr: Source | None, base: str, unit: str | None, problems: Problems
) -> tuple[Tables, str]:
    """Those of the two tables that can be read, and the base as the rates spell it."""
    tables, codes = {}, [base]
    with problems.gathering():
        tables["rates"] = tidy.read(rates, "rates", codes, problems, unit=unit)
        codes = list(tables["rates"]["group"].unique())
        base = restore_zeros([base], codes)[base]
    if tfr is not None:
        with problems.gathering():
            table = tables["official_tfr"] = tidy.read(tfr, "official_tfr", codes, problems)
            listed = table["group"].unique()
            if 1 < len(codes) <= len(listed) and not {*listed} & {*codes}:
                raise Reading.of(table).refusal(
                    _(
                        "none of its groups, such as '{group}', is in the rates. "
                        "Spell them alike. {remedy}",
                        group=listed[0],
                        remedy=suggestion(listed[0], codes),
                    )
                )
    return tables, base


def _evidence(tables: Tables, base: str, standard: str | None = None) -> Evidence:
    rates, standards = tables["rates"], {}
    ages_known = rates.groupby("group", sort=False)["rate"].count() > 0
    if standard is not None:
        if ages_known.all():
            raise InputError(
                _(
                    "{file}: every group has rates by age, so none takes the standard's. "
                    "Leave it out, or give a group's women by age and total_births.",
                    file=source_of(rates),
                )
            )
        standard = restore_zeros([str(standard)], list(ages_known.index))[str(standard)]
        standards = dict.fromkeys(ages_known.index[~ages_known], standard)
    return Evidence(rates, base, tables.get("official_tfr"), standards=standards)


def _sets(evidence: Evidence, year: int | None, notes: list[str]) -> list[list[str]]:
    """The groups of the rates; then, apart, those that only a recent published TFR has."""
    own = [code for code in evidence.rates["group"].unique() if code != evidence.base]
    seen = evidence.years_known()
    others = [code for code in seen if code not in {evidence.base, *own}]
    recent = [g for g in others if not year or seen[g] & {*range(year - GAP_YEARS + 1, year + 1)}]
    if recent:
        notes.append(
            _(
                "{groups}: known only by their TFR, so they take the base's age pattern. "
                "If one is misspelt, spell it as the rates do.",
                groups=some(recent),
            )
        )
    if old := [code for code in others if code not in recent]:
        notes.append(
            _("{groups}: left out, with neither rates nor a recent TFR.", groups=some(old))
        )
    evidence.check([*own, *recent], year)
    return [codes for codes in (own, recent) if codes]


def _study_of(
    tables: Tables, sets: list[list[str]], written: dict[str, Any], **given: Any
) -> Results:
    """The tables as a study. Groups that only a published TFR has make a set of their own."""
    names = ("", "published_tfr")
    listed = [(code, name) for name, codes in zip(names, sets, strict=False) for code in codes]
    groups = pd.DataFrame(listed, columns=["group", "set"])
    return loading.in_memory(written, study_tables.Tables(tables | {"groups": groups}), **given)


def _reading_notes(tables: Tables) -> list[str]:
    return [note for table in tables.values() for note in table.attrs["notes"]]


def _years_by_variant(
    future: pd.DataFrame | None, base_year: int, horizon: int | None
) -> dict[str, np.ndarray]:
    if future is None:
        return {"current": np.arange(base_year, horizon or base_year + CURRENT_YEARS) + 1}
    return {
        str(variant): variants.future_years(rows, base_year, horizon)
        for variant, rows in future.groupby("variant")
    }


def project(
    rates: Source,
    future: Source | None = None,
    *,
    base: str,
    base_year: int,
    method: str = "default",
    unit: str | None = None,
    tfr: Source | None = None,
    horizon: int | None = None,
    standard: str | None = None,
    bands: bool = False,
    **settings: Any,
) -> pd.DataFrame:
    """Project each group but the base, for each year of `future` after the base year.

    `future` holds the base's schedules or its TFR, with or without a `variant` column. Without
    it, the base's last schedule is held: the variant `current`. `horizon` asks for every year up
    to that one; for `current` it defaults to 25 years after the base year.

    `paper` is Iwasawa and others (2019): level ∇γ·γ, mean ∇β·α + Δα and SD ∇β·β on a fixed GLG
    pattern. `paper_two_peaks` lets first births have two components. `default` moves the base's
    own shape, on gaps learnt from the panel.

    `tfr` (group, year, tfr) gives the level in years that have no rates by age, which may include
    the base year. A group with only women by age and `total_births` takes the age pattern of the
    group `standard`, or else the base's. `unit` is that of `rates`, as in `read_table`.

    Gives rates by age or, with `bands`, each year's TFR, mean age and SD, with the default
    method's 80% and 95% bands. `attrs["notes"]` names every estimate and fallback.

    `rates` are by group, year and age, the `base` among them. Further `settings` are keys of
    study.yml, as in `Study.assuming`: `closing={"North": 0.5}`, `window=10`.
    """
    _choose(method, METHODS)
    problems, base_year = Problems(), int(base_year)
    if horizon is not None:
        _check_horizon(horizon := int(horizon), base_year)
    tables, base = _read(rates, tfr, str(base), unit, problems)
    if not problems.found:  # a row that cannot be read would pass for a missing year
        with problems.gathering():
            _sets(_evidence(tables, base, standard), base_year, [])
    if future is not None:
        with problems.gathering():
            ahead = base_rows(tidy.read(future, "future", [base], problems), base)
            for _name, rows in ahead.groupby("variant") if "variant" in ahead else [("", ahead)]:
                variants.future_years(rows, base_year, horizon)
            tables["future"] = ahead
    problems.raise_any()
    plausibility.reconcile(tables, base, base_year, problems)
    problems.raise_any()

    evidence, notes, lang = _evidence(tables, base, standard), _reading_notes(tables), language()
    sets = _sets(evidence, base_year, notes)
    written = {"base": base, "base_year": base_year, "method": method}
    written["groups"] = {code: {"standard": other} for code, other in evidence.standards.items()}
    has_variants = future is None or "variant" in tables["future"]
    if not has_variants:
        tables["future"] = tables["future"].assign(variant="medium")

    # A variant runs to its own last year, so each is a study by itself.
    studies: list[Results] = []
    forecasts: list[Forecast] = []
    parts = []
    for variant, years in _years_by_variant(tables.get("future"), base_year, horizon).items():
        chosen = written | {"horizon": years[-1], "variants": [variant]}
        study = _study_of(tables, sets, merged(chosen, settings))
        if studies:
            study.take_over(studies[-1])
        studies.append(study)
        done = {forecast.variant for forecast in forecasts}
        for forecast in study.get("forecasts"):
            if forecast.groups != [base] and forecast.variant not in done:
                forecasts.append(forecast)
                part = (
                    forecast.summary().drop(columns="method") if bands else forecast.rates_table()
                )
                parts.append(part[part["year"].isin(years)].assign(variant=forecast.variant))
    table = pd.concat(parts)
    if not has_variants and table["variant"].nunique() == 1:
        table = table.drop(columns="variant")
    for (note, order), rows in notes_table(forecasts).groupby(["note", "order"]):
        which = "" if order == "all" else " " + _("(order {order})", order=order)
        notes.append(f"{some(rows['group'], 20)}{which}: {term(f'note_{note}', lang)}")
    if studies[0].get("longest_base").basis[0, -1] == PUBLISHED:
        notes.append(f"{base}: {term('note_ages_estimated', lang)}")
    if future is None:
        notes.append(
            _(
                "No future is given, so {base} keeps its rates of {year}. This variant, "
                "`current`, is our own projection and not an official one.",
                base=base,
                year=base_year,
            )
        )
    if bands and method != "default":
        notes.append(_("Only the default method has bands, so those columns are empty."))
    elif bands and future is None:
        notes.append(_("The bands include the uncertainty of the base's own future."))
    elif bands:
        notes.append(
            _("The bands hold if the base follows the given future; they leave out its own error.")
        )
    return _with_notes(table, notes)


def backtest(
    rates: Source,
    *,
    base: str,
    horizons: Sequence[int] = (5, 15),
    unit: str | None = None,
    tfr: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Project from every origin with ten years behind it, given the base's true future.

    Scores ages 15-49, all orders together, from 1960: the TFR's mean absolute error, the mean of
    Σ w·|error| over the schedule, and how often the default's 80% and 95% bands held.
    `horizons` are years ahead. `rates`, `base`, `unit`, `tfr` and further `settings` are as in
    `project`; a year with no rates by age is scored on its TFR alone.
    """
    if not horizons or not all(1 <= horizon <= 100 for horizon in horizons):
        raise InputError(_("Horizons must be whole years from 1 to 100, such as 5,15."))
    problems = Problems()
    tables, base = _read(rates, tfr, str(base), unit, problems)
    problems.raise_any()
    _sets(_evidence(tables, base), None, [])
    plausibility.reconcile(tables, base, None, problems)
    problems.raise_any()
    notes = _reading_notes(tables)
    if tables["rates"]["year"].max() >= 1970:
        tables = {name: table[table["year"] >= 1960] for name, table in tables.items()}
    evidence = _evidence(tables, base)
    codes = _sets(evidence, None, [])[0]
    last = int(max(evidence.years_known()[base]))
    written = merged({"base": base, "base_year": last, "horizon": last + 1}, settings)
    study = _study_of(tables, [codes], written, checked=False, tested_horizons=horizons)
    if (errors := study.get("errors")) is None:
        raise InputError(
            _(
                "{file}: too short; a horizon of {horizon} years needs {years} unbroken years "
                "and then that many more. Use shorter horizons, or add years.",
                file=source_of(evidence.rates),
                horizon=min(horizons),
                years=trials.YEARS_BEHIND,
            )
        )
    table = trials.summarise(errors, ["method", "horizon"])
    for horizon in sorted(set(horizons) - set(table["horizon"])):
        notes.append(
            _(
                "Left out the horizon of {horizon} years, which needs {years} unbroken years and "
                "then that many more. Use shorter horizons, or add years.",
                horizon=horizon,
                years=trials.YEARS_BEHIND,
            )
        )
    if others := sorted(evidence.years_known().keys() - {base, *codes}):
        notes.append(_("Left out groups that the rates lack: {groups}.", groups=some(others)))
    return _with_notes(table, notes)


def bayes(counts: Source, *, method: str = "default") -> pd.DataFrame:
    """Empirical-Bayes TFR of small areas, with its standard error and 95% interval.

    `paper` is Saeki, Hirako and Nakata: (a + B)/(S + N) at each age. `default` shrinks the level
    first and the age pattern apart from it, and also works from total births.
    """
    _choose(method, estimators.ESTIMATORS)
    table = tidy.read(counts, "counts")
    found = estimators.estimate(table, method)
    special = found.loc[found["case"] != "ordinary", "case"].value_counts()
    notes = [
        _(
            "{case}: {count:,} of the areas; see the column case.",
            case=term(str(case), language()),
            count=count,
        )
        for case, count in special.items()
    ]
    return _with_notes(found, [*table.attrs["notes"], *notes])


def _age_classes(ages: str | Sequence[str | int]) -> list[tuple[int, int]]:
    classes = []
    text = ages if isinstance(ages, str) else ",".join(map(str, ages))
    for part in re.split("[,、]", unicodedata.normalize("NFKC", text)):
        found = re.fullmatch(r"\s*(\d+)歳?(?:\s*[-~–〜]\s*(\d+)歳?)?\s*", part)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise InputError(
                _("The ages cannot be '{given}'. Write them as 0-2,3-5,6-11.", given=part)
            )
        classes.append((int(found[1]), int(found[2] or found[1]) - int(found[1]) + 1))
    return list(dict.fromkeys(classes))


def children(
    residents: Source | Sequence[Source],
    *,
    horizon: int,
    ages: str | Sequence[str | int] | None = None,
    births: Source | None = None,
    schedule: Source | None = None,
    arrivals: Source | None = None,
) -> pd.DataFrame:
    """Each district's children by age, from its last count to the `horizon`, with 80% bands.

    `residents` are by district and age, on the same day of three or more years. The city moves by
    its own cohort change ratios; a district's ratios to those are pooled, shrunk, and fade. Infants
    follow the women. `ages`, such as "0-2,3-5,6-11", default to each age from 0 to 17.

    `births` by district and year, and a `schedule` of rates by age, are used if given. `arrivals`
    (area, year, age, population) are the people whom a known housing project will bring.
    """
    classes = _age_classes(range(18) if ages is None else ages)
    given = {
        "residents": residents,
        "district_births": births,
        "schedule": schedule,
        "arrivals": arrivals,
    }
    tables = study_tables.Tables({})
    for kind in (kind for kind, source in given.items() if source is not None):
        tables[kind] = loading.read_of_districts(given[kind], kind, tables, "")
    last, oldest = int(tables["residents"]["year"].max()), max(map(sum, classes)) - 1
    _check_horizon(int(horizon), last)
    results = loading.in_memory(
        {"base": "city", "base_year": last, "horizon": horizon}, tables, oldest_age=oldest
    )
    (found,) = results.get("district_children")
    if oldest >= found.people.shape[2]:
        raise InputError(
            _(
                "{file}: ends at age {age}. Ask for no older ones.",
                file=source_of(tables["residents"]),
                age=found.people.shape[2] - 1,
            )
        )
    table = found.since(last).table(classes).dropna(subset="population").round({"population": 3})
    table = table.fillna(dict.fromkeys(["low80", "high80"], table["population"]))
    return _with_notes(table, [*_reading_notes(dict(tables)), *results.get("district_notes")])
