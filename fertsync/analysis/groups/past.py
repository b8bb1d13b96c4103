"""A study's groups and its base, as far as the base year."""

from typing import Any

import pandas as pd

from ...study.results import Table, check, step
from ...study.tables import as_categories
from .schedules import Evidence, History, base_rows


@step
def evidence(
    base: str,
    standards: dict[str, str],
    definition: str,
    rates: Table | None = None,
    official_tfr: Table | None = None,
    base_history: Table | None = None,
    foreign_rates: Table | None = None,
) -> Evidence | None:
    longer = None if base_history is None else base_rows(base_history, base).assign(group=base)
    if rates is None and (rates := longer) is None:  # as in a year before the groups' first
        return None
    if foreign_rates is not None:
        rates, about = as_categories(pd.concat([rates, foreign_rates])), rates.attrs
        rates.attrs = about
    published = definition == "published"
    return Evidence(rates, base, official_tfr, longer, standards, published)


@check
def known_in_the_base_year(evidence: Evidence, groups: Table, base_year: int, window: int) -> None:
    evidence.check(list(groups["group"]), base_year, window)


@step
def sets(
    evidence: Evidence, groups: Table, base: str, base_year: int
) -> dict[str, list[str]] | None:
    """The codes in each set. In an earlier year a group, or the base, may not be known yet."""
    seen = evidence.years_known()
    known = groups[[min(seen.get(code, [base_year + 1])) <= base_year for code in groups["group"]]]
    if base_year not in seen.get(base, ()) or known.empty:
        return None
    return {str(name): list(codes) for name, codes in known.groupby("set", sort=False)["group"]}


def _with_orders(past: History, estimator: Any) -> History:
    return estimator.added_to(past) if estimator else past


@step
def histories(
    evidence: Evidence, sets: dict[str, list[str]], base_year: int, order_estimator: Any = None
) -> dict[str, History]:
    found = {name: evidence.history(codes, base_year) for name, codes in sets.items()}
    return {name: _with_orders(past, order_estimator) for name, past in found.items()}


@step
def paired_base(evidence: Evidence, base_year: int, order_estimator: Any = None) -> History:
    """The base as the groups' own table has it."""
    return _with_orders(evidence.history([], base_year), order_estimator)


@step
def longest_base(evidence: Evidence, base_year: int, order_estimator: Any = None) -> History:
    return _with_orders(evidence.alone(base_year).history([], base_year), order_estimator)


@step
def reported_base(
    evidence: Evidence, base_year: int, paired_base: History, longest_base: History
) -> History:
    """From the groups' table if that has the base year, else from its own."""
    rates = evidence.rates
    last = rates[(rates["group"] == evidence.base) & (rates["year"] == base_year)]
    single = len(last) and not ("span" in last and last["span"].gt(1).any())
    return paired_base if single else longest_base
