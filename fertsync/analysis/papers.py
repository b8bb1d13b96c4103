"""The papers' steps one by one, from tidy tables to tidy tables, on the code that a build uses."""

import numpy as np
import pandas as pd

from ..errors import InputError, suggestion
from ..io import tidy
from ..io.names import restore_zeros
from ..io.tidy import Source
from ..messages import _
from ..model import indirect, population, sync
from ..model.panel import Future, Outlook
from ..model.pattern import KNOTS
from .arrays import Axes, by_age, by_order, common_edges, dense, long, long_by_age, rates_on
from .groups.projection import Forecast
from .groups.schedules import Evidence, History
from .groups.tables import GAPS

SCHEDULE = ["group", "year", "age", "width", "order", "rate"]


def _rates(source: Source, kind: str = "rates", codes: tuple[str, ...] = ()) -> pd.DataFrame:
    """A table that fertsync made needs no second reading."""
    if isinstance(source, pd.DataFrame) and set(SCHEDULE) <= set(source):
        numbers = source[["year", "age", "width", "rate"]]
        if numbers.select_dtypes("number").shape == numbers.shape and (
            source["rate"].between(0, 1).all()
            and pd.api.types.is_string_dtype(source["group"])
            and not source.duplicated(["group", "year", "age", "order"]).any()
        ):
            return source if "women" in source else source.assign(women=np.nan)
    return tidy.read(source, kind, codes)


def _history(rates: Source, base: str, base_year: int | None, years: int) -> History:
    if years < 1 or years % 1:
        raise InputError(
            _("years is {years}. Give a whole number of years, such as 5.", years=years)
        )
    table = _rates(rates, codes=(str(base),))
    codes = list(table["group"].unique())
    record = Evidence(table, restore_zeros([str(base)], codes)[str(base)])
    groups, last = [c for c in codes if c != record.base], int(base_year or table["year"].max())
    record.check(groups, last, int(years))
    return record.history(groups, last)


def _need(table: pd.DataFrame, name: str, *columns: str) -> None:
    if missing := [column for column in columns if column not in table]:
        raise InputError(
            _(
                "{name}: has no column {missing}. It needs {columns}.",
                name=name,
                missing=", ".join(missing),
                columns=", ".join(columns),
            )
        )


def gaps(rates: Source, *, base: str, base_year: int | None = None, years: int = 5) -> pd.DataFrame:
    """Each group's three gaps to the base, by birth order, as means over the last `years`.

    With the TFR γ, mean age α and SD β of a schedule (see `summarise`):

        level_gap  ∇γ = γ_group / γ_base
        sd_gap     ∇β = β_group / β_base
        mean_gap   Δα = α_group − ∇β·α_base

    Iwasawa, Kaneko, Yoda, Koike and Beppu (2019), section 4. `base_year` defaults to the last.
    """
    past = _history(rates, base, base_year, years)
    found = np.stack([sync.fixed_gaps(panel, int(years)) for panel in past.panels.values()], axis=2)
    return long(dict(zip(GAPS, found, strict=True)), group=past.groups, order=past.panels)


def fit_glg(
    rates: Source, *, base: str, base_year: int | None = None, years: int = 10
) -> pd.DataFrame:
    """Each group's standard pattern: a smooth curve through its mean rates of the last `years`.

    The curve is the generalized log-gamma (Kaneko 2003), with z = (x − u)/b and k = λ⁻²:

        f(x) = C·|λ|·k^k / (b·Γ(k)) · exp(z/λ − k·e^(λz))

    plus the residual pattern ε that it leaves in the base (Iwasawa and others 2019, section 3).
    Gives rates by quarter-year of age for each group and order, beside c, u, b and lambda.
    """
    past, parts = _history(rates, base, base_year, years), []
    for order, panel in past.panels.items():
        patterns = sync.fit(panel, order == "1", pattern_years=int(years)).patterns
        curves = np.array([one.curve for one in patterns]).T[..., None]
        values = {"rate": np.array([one.one_peak for one in patterns])}
        values |= dict(zip(("c", "u", "b", "lambda"), curves, strict=True))
        parts.append(long_by_age(values, KNOTS, order=[order], group=past.groups))
    table = pd.concat(parts, ignore_index=True)
    return table[["group", "order", *table.columns[2:]]]


def synchronise(pattern: pd.DataFrame, future: Source, gaps: pd.DataFrame) -> pd.DataFrame:
    """Each group's rates in every year of `future`, which holds the base's rates by age.

    The `gaps` turn the base's moments into the group's, γ = ∇γ·γ_base, β = ∇β·β_base and
    α = ∇β·α_base + Δα. The `pattern` f* of `fit_glg`, with moments γ*, α*, β*, is moved onto them:

        f(x) = (γ/γ*)·(β*/β)·f*((β*/β)·(x − α) + α*)

    Iwasawa and others (2019), section 4. Birth orders are projected apart if all three have them.
    """
    _need(pattern, "pattern", "group", "order", "age", "width", "rate")
    _need(gaps, "gaps", "group", "order", *GAPS)
    ahead = _rates(future, "future")
    _need(ahead, "future", "year", "age", "rate")
    for column in ("variant", "group"):
        if column in ahead and ahead[column].nunique() > 1:
            raise InputError(
                _("future: has more than one {column}. Keep the rows of one.", column=column)
            )
    edges, years = common_edges(ahead, ["year", "order"]), np.unique(ahead["year"])
    base, groups = by_order(ahead, edges, year=years), list(pattern["group"].unique())
    shared = set(base) == set(pattern["order"]) == set(gaps["order"])
    knots, rates = common_edges(pattern, ["group", "order"]), {}
    for order in [order for order in base if shared and order != "all"] or ["all"]:
        axes: Axes = {"order": [order], "group": groups}
        fixed = sync.Gaps(*(dense(gaps, name, **axes)[0] for name in GAPS))
        curves = by_age(pattern, "rate", knots, **axes)[0]
        if np.isnan(np.sum(fixed) + curves.sum()):
            raise InputError(
                _("gaps, pattern: need a row for each group in the order '{order}'.", order=order)
            )
        rates[order] = sync.move(curves, knots, fixed, Future(edges, years, base[order]))[0]
    rates["all"] = np.sum(list(rates.values()), axis=0)
    return Forecast("", [], groups, Outlook(years, edges, base), rates, np.empty(0)).rates_table()


def standardise(counts: pd.DataFrame, standard: Source) -> pd.DataFrame:
    """The level of fertility from total births and women by age: indirect standardisation.

        ratio = births / Σ women(x)·f(x),    tfr = ratio × the TFR of f

    `counts` has age, women and total_births, for each group or area and year. `standard` holds
    the rates f of one population, for those years or for one. Iwasawa and others (2019), section 7.
    """
    _need(counts, "counts", "age", "women", "total_births")
    rates = _rates(standard, "base_history")
    if "group" in rates and rates["group"].nunique() > 1:
        raise InputError(_("standard: has more than one group. Keep the rows of one."))
    keys = [key for key in ("group", "area", "period", "year") if key in counts]
    cells = counts.assign(cell=counts.groupby(keys).ngroup() if keys else 0)
    lower = np.unique(cells["age"])
    if not np.issubdtype(lower.dtype, np.number):
        raise InputError(_("counts: give each age as its class's lower bound, such as 15 or 20."))
    edges, first = np.append(lower, 2 * lower[-1] - lower[-2]), cells.drop_duplicates("cell")
    years = np.unique(rates["year"])
    schedule = rates_on(rates.assign(group=""), edges, [""], years)[0]
    if len(years) > 1:
        if "year" not in first or not first["year"].isin(years).all():
            raise InputError(
                _("standard: lacks a year of the counts. Give those years, or just one.")
            )
        schedule = schedule[np.searchsorted(years, first["year"])]
    women, births = (
        by_age(cells, "women", edges, cell=first["cell"]),
        first["total_births"].to_numpy(),
    )
    ratio = indirect.standardised_ratio(births, women, schedule)
    values = {"women": women.sum(1), "births": births, "expected": (women * schedule).sum(1)}
    values |= {"ratio": ratio, "tfr": ratio * (schedule @ np.diff(edges))}
    return first[keys].assign(**values).reset_index(drop=True)


def convert_variant(
    people: pd.DataFrame, national: pd.DataFrame, *, source: str, target: str
) -> pd.DataFrame:
    """A place's projected population under another variant, by Koike's (2017) shortcut.

        P_target = P_source × N_target / N_source

    at each year, sex and age. `people` (year, sex, age, population) is under the variant `source`;
    `national` (variant, year, sex, age, population) has the nation's N under both.
    """
    keys = ["year", "sex", "age"]
    _need(people, "people", *keys, "population")
    _need(national, "national", "variant", *keys, "population")
    for variant in {source, target} - set(national["variant"]):
        remedy = suggestion(variant, national["variant"].unique())
        raise InputError(
            _("national: has no variant '{variant}'. {remedy}", variant=variant, remedy=remedy)
        )
    # The places' oldest class is open.
    national = national.assign(age=national["age"].clip(upper=people["age"].max()))
    totals = national.groupby([*keys, "variant"])["population"].sum().unstack()
    both = people[keys].join(totals, on=keys)
    if both[[source, target]].isna().any(axis=None):
        raise InputError(_("national: lacks a year, sex or age that the places have. Add it."))
    converted = population.shortcut(
        people["population"].to_numpy(), *(both[v].to_numpy() for v in (source, target))
    )
    return people.assign(variant=target, population=converted)
