"""Whether rates are in births per woman per year, judged by every TFR that is at hand.

Each kind of evidence gives some schedules a `tfr`. `_fitted` takes the unit that reaches it, and
what is still far off is questioned.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from ..errors import Problems
from .reading import Reading, describe, some

UNITS = {
    "per-woman": "births per woman per year",
    "per-1000": "births per 1,000 women",
    "sums": "sums over each class's single ages",
    "sums-per-1000": "sums over each class's single ages, per 1,000 women",
}
REMEDY = (
    "Correct a mistyped figure. "
    "If each rate is a sum over five ages, as Japan's ministry publishes them, give `--unit sums` "
    "(in study.yml, `unit: sums` beside the table's `file`); the other units are per-1000, "
    "sums-per-1000 and, for rates that are right, per-woman. Counts need births and women of one "
    "year. Where the unit varies within the table, add a column tfr."
)
HIGHEST_TFR = 15.0
FEW = 50
CLOSE, FAR = 1.15, 3.3
"""Ratios between TFRs: definitions differ by less than the first, and sums give 5."""


def _apart(one: pd.Series, other: pd.Series | float) -> pd.Series:
    return np.maximum(one / other, other / one)


def _owners(table: pd.DataFrame) -> list[str]:
    return [key for key in ("variant", "group", "year") if key in table]


def _series(table: pd.DataFrame) -> list[pd.Series] | np.ndarray:
    """To group by, so that each group's rows differ by year."""
    return [table[key] for key in _owners(table)[:-1]] or np.zeros(len(table))


def _named(rows: pd.DataFrame, *figures: str) -> str:
    return some((describe(row, [*_owners(rows), *figures]) for _, row in rows.iterrows()), 3)


def _schedules(table: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    """A row for each schedule of all orders together, and each of the table's rows' place in it."""
    place = table.groupby(_owners(table), observed=True).ngroup().to_numpy()
    whole = (table["order"] == "all").to_numpy() if "order" in table else place >= 0
    used = whole | (np.bincount(place, whole) == 0)[place]
    rows = table.reindex(columns=["age", "width", "rate", "births", "total_births", "tfr"])[used]
    each = rows.groupby(place[used])
    ages = rows.groupby([place[used], "age", "width"])["rate"].sum(min_count=1).reset_index([1, 2])
    rate = ages["rate"].groupby(level=0)
    found = pd.DataFrame({"sums": rate.sum(min_count=1), "peak": rate.max()})
    found["level"] = (ages["rate"] * ages["width"]).groupby(level=0).sum(min_count=1)
    found["total_births"] = each["total_births"].max()
    found["tfr"] = each["tfr"].max().where(each["tfr"].min() == each["tfr"].max())
    # Nothing is too odd for a few births.
    gaps = ((ages["rate"] == 0) & ages["age"].between(20, 39)).groupby(level=0).any()
    found["sound"] = ~gaps & ~(each["births"].sum(min_count=1) < FEW) & (found["level"] > 0)
    # Where fertility is really high it is spread out: no five ages have 30% of it.
    narrow = (found["peak"] > 0.45) | (5 * found["peak"] > 0.3 * found["level"])
    found["like_sums"] = narrow & (found["peak"] > 0.3) & (found["level"] > 2 * found["sums"])
    first = table.iloc[np.unique(place, return_index=True)[1]]
    return pd.concat([first[_owners(table)], found.set_axis(first.index)], axis=1), place


def _converted(
    table: pd.DataFrame, unit: str, why: str, reading: Reading, rows: np.ndarray | bool = True
) -> pd.DataFrame:
    which = "" if np.all(rows) else f" of {some(table.loc[rows, _owners(table)[0]])}"
    reading.note(f"read {'the' if np.all(rows) else 'some'} rates{which} as {UNITS[unit]}, {why}.")
    divisor = table["width"] ** int("sums" in unit) * (1000 if "1000" in unit else 1)
    return table.assign(rate=table["rate"] / np.where(rows, divisor, 1))


def _fitted(
    table: pd.DataFrame, tfr: object, why: str, reading: Reading, within: float = CLOSE
) -> pd.DataFrame:
    """In the unit that gives each row's `tfr`. Schedules without one follow, if they all can."""
    found, place = _schedules(table.assign(tfr=tfr))
    target = found["tfr"].fillna(found["tfr"].median())
    readings = {u: found["sums" if "sums" in u else "level"] / 1000 ** ("1000" in u) for u in UNITS}
    apart = pd.DataFrame({unit: _apart(level, target) for unit, level in readings.items()})
    units = apart.fillna(np.inf).idxmin(axis=1)
    shown = found["tfr"].notna() & (apart.min(axis=1) < within) & found["sound"]
    # One match among many may be chance.
    if (shown & (units != "per-woman")).sum() <= (found["tfr"].notna() & ~shown).sum() / 2:
        return table
    usual = units[shown].mode()[0]
    follow = (apart[usual] <= apart["per-woman"])[found["sound"] & ~shown].all()
    units = units.where(shown, usual if follow else "per-woman").to_numpy()[place]
    for unit in sorted(set(units) - {"per-woman"}):
        table = _converted(table, unit, why, reading, units == unit)
    return table


def _question(rows: pd.DataFrame, against: str, reading: Reading, refuse: bool) -> None:
    """`against` is a template of a schedule's figures."""
    if len(rows):
        first = rows.iloc[0]
        more = f" (and so in {len(rows) - 1:,} more)" if len(rows) > 1 else ""
        text = f"{describe(first, _owners(rows))}: the rates give a TFR of {first['level']:.2f}, "
        text += f"{against.format(**first)}{more}."
        if refuse:
            reading.report(rows[:1], f"{text} {REMEDY}")
        else:
            reading.note(f"{text} They are used as they are.")


def settle_unit(table: pd.DataFrame, unit: str | None, reading: Reading) -> pd.DataFrame:
    """The column `rate` per woman per year, as far as the setting or the table itself tells."""
    if "tfr" in table:
        table["tfr"] /= np.where(table["tfr"] > 100, 1000, 1)
    if unit:
        return _converted(table, unit, "as you set", reading)
    counted = table["births"] / table["women"].where(table["women"] > 0)
    if (_apart(table["rate"], counted) > FAR).any():
        found, place = _schedules(table.assign(rate=counted))
        table = _fitted(table, found["level"].to_numpy()[place], "to match the counts", reading)
    elif "tfr" in table:
        table = _fitted(table, table["tfr"], "which gives the table's own TFR", reading)
    elif "total_rate" in table:  # which may also be a plain sum, or births per woman of any age
        found, place = _schedules(table)
        total = table["total_rate"] / np.where(table["total_rate"] > 100, 1000, 1)
        total = total.where(found["like_sums"].to_numpy()[place] & total.between(0.7, 2.5))
        table = _fitted(table, total, "since they add up to a TFR", reading)
    if table["rate"].max() > 1:
        found = _schedules(table)[0]
        tfr = found.groupby(found.get("group", np.zeros(len(found))))["level"].median() / 1000
        # Counts are whole numbers, and a part has far fewer of them than the whole.
        no_counts = (table["rate"] % 1 > 0).any() or (len(tfr) > 1 and tfr.min() > 0.6 * tfr.max())
        if no_counts and tfr.between(0.3, HIGHEST_TFR).all() and tfr.median() > 0.7:
            why = "since they are far above 1 (if they are counts, give the women too)"
            table = _converted(table, "per-1000", why, reading)
    return table


def without_zeros(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A spreadsheet writes 0 for an empty cell, and no projection can go on from a level of 0."""
    if (zero := table["tfr"] == 0).any():
        reading.note(
            f"read a TFR of 0 as no value: {_named(table[zero])}. If there were no births, give "
            "that year's women and births in the rates."
        )
    return table.assign(tfr=table["tfr"].mask(zero))


def check_tfrs(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A table of TFRs alone: each against what is possible, its neighbours and the other groups."""
    if table["tfr"].median() > 100:
        reading.note("read the TFRs as births per 1,000 women.")
        table = table.assign(tfr=table["tfr"] / 1000)
    rows = table[table["tfr"].notna() & (table.get("order", "all") == "all")].sort_values("year")
    tfr, own = rows["tfr"], rows.groupby(_series(rows), observed=True)
    beside = [own["tfr"].shift(n) * 1.02 ** own["year"].diff(n).abs() for n in (1, -1)]
    rows = rows.assign(near=np.fmin(*beside)).fillna({"near": tfr.median()})
    odd = (_apart(tfr, rows["near"]) > FAR) | (np.fmax(*beside) > FAR * tfr)
    wrong = (tfr > HIGHEST_TFR) | (tfr > np.maximum(FAR * rows["near"], 6))
    reading.report(
        rows[wrong],
        lambda row: f"a tfr of {row['tfr']:g} is far too high. Write it in births per woman.",
    )
    if (odd := odd & ~wrong).any():
        named = _named(rows[odd], "tfr")
        reading.note(f"used as they are, though far from the TFRs next to them: {named}.")
    return table


def compare(table: pd.DataFrame, what: str, reading: Reading, strict: bool) -> bool:
    """Whether the rates give the column `tfr`, on the whole. Those that do not are named."""
    found = _schedules(table)[0]
    apart = _apart(found["level"], found["tfr"]).where(found["sound"])
    found, against = found.assign(what=what), "but {what} is {tfr:.2f}"
    _question(found[apart.between(CLOSE, FAR)], against, reading, False)
    _question(found[apart > FAR], against, reading, strict)
    return bool((apart < CLOSE).sum() > apart.count() / 2)


def _refitted(
    table: pd.DataFrame, tfr: object, why: str, reading: Reading, within: float = CLOSE
) -> pd.DataFrame:
    """`_fitted`, for a table already read. A setting, or counts, leave nothing to fit."""
    settled = table.attrs.get("unit") or ("births" in table and table["births"].any())
    return table if settled or "rate" not in table else _fitted(table, tfr, why, reading, within)


def _ends(
    rates: pd.DataFrame, future: pd.DataFrame, base: str | None, base_year: int | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The base's last schedule, and its first one or TFR after that, in the middle variant."""
    past = _schedules(rates)[0].dropna(subset="level")
    last = past[(past["group"] == base) & (past["year"] <= (base_year or np.inf))][-1:]
    future = future[(future.get("group", base) == base) & (future["year"] > last["year"].max())]
    future = future[future["year"] == future["year"].min()]
    if "tfr" in future:
        future = future.assign(age=0, width=1, rate=future["tfr"])
    found = _schedules(future)[0].query("level > 0").sort_values("level") if len(future) else future
    return last, found[len(found) // 2 :][:1]


def reconcile(
    tables: dict[str, pd.DataFrame], base: str | None, base_year: int | None, problems: Problems
) -> None:
    """Check `rates` against itself, what is possible, and any `official_tfr` and `future`.

    `rates` and `future` are replaced in `tables`: with notes added, and in another unit where the
    evidence settles it. What it does not settle goes to `problems`.
    """
    rates, reading = tables["rates"], Reading.of(tables["rates"], problems)
    strict, confirmed = not rates.attrs.get("unit"), rates.attrs.get("confirmed", False)
    if "official_tfr" in tables:
        keys = rates[["group", "year"]].astype({"group": str})
        published = tables["official_tfr"].astype({"group": str}).drop_duplicates(list(keys))
        tfr = keys.merge(published, how="left")["tfr"].to_numpy()
        tables["rates"] = rates = _refitted(rates, tfr, "which gives the published TFRs", reading)
        name = Path(Reading.of(tables["official_tfr"]).source).name
        confirmed |= compare(rates.assign(tfr=tfr), f"the one in {name}", reading, strict)
    if "future" in tables:
        confirmed |= _meet_the_future(tables, base, base_year, reading, strict, confirmed)
    found = _schedules(tables["rates"])[0]
    _check_alone(found.query("sound"), base, reading, strict, confirmed)
    _check_collapses(found, reading)
    tables["rates"] = reading.done(tables["rates"])


def _meet_the_future(
    tables: dict[str, pd.DataFrame],
    base: str | None,
    base_year: int | None,
    reading: Reading,
    strict: bool,
    confirmed: bool,
) -> bool:
    """The base's last TFR must lead to the future's first. Whether that settles the matter."""
    rates, future = tables["rates"], tables["future"]
    last, start = _ends(rates, future, base, base_year)
    if start.empty:
        return False
    (year, level), (then, ahead) = (rows[["year", "level"]].iloc[0] for rows in (last, start))
    # A TFR moves by a few percent a year, so only an early start can settle the unit.
    far, within = FAR * 1.02 ** (then - year), 1.3 * 1.04 ** min(then - year, 10)
    if level > far * ahead and then - year <= 10 and not confirmed:
        tfr = np.where((rates["group"] == base) & (rates["year"] == year), ahead, np.nan)
        why = f"since the base's TFR of {level:.2f} cannot lead to {ahead:.2f} in {then:.0f}"
        tables["rates"] = _refitted(rates, tfr, why, reading, within)
    elif ahead > far * level:
        tfr, own = np.where(future["year"] == then, level, np.nan), Reading.of(future)
        why = "which goes on from the base's TFR"
        tables["future"] = own.done(_refitted(future, tfr, why, own, within))
    if tables["rates"] is not rates or tables["future"] is not future:
        last, start = _ends(tables["rates"], tables["future"], base, base_year)
    apart = _apart(last["level"], start["level"].item())
    against = f"but the future starts at {start['level'].item():.2f} in {then:.0f}"
    _question(last[apart > far], against, reading, strict and not confirmed)
    return apart.item() > far or (apart.item() < 2 and not start["like_sums"].item())


def _check_alone(
    found: pd.DataFrame, base: str | None, reading: Reading, strict: bool, confirmed: bool
) -> None:
    """Each schedule against what is humanly possible, the base's, and its own next to it."""
    ours = found[found["group"] == base] if "group" in found else found[:0]
    typical = ours if len(ours) else found
    high = (typical["like_sums"] & (typical["peak"] > 0.35)).mean() > 0.5
    if not confirmed and (high or ours["level"].median() < 0.3):
        against = "and {peak:.2f} a year at the peak, which no population has"
        return _question(typical[-1:], against, reading, strict)
    own = found.groupby(_series(found), observed=True)["level"]
    beside = found["year"].map(typical.groupby("year")["level"].median())
    found = found.assign(beside=beside, least=np.fmin(beside, np.fmin(own.shift(), own.shift(-1))))
    wrong = (found["like_sums"] & (found["level"] > FAR * found["least"])) | (
        found["level"] > HIGHEST_TFR
    )
    _question(
        found[wrong], "against {least:.2f} for the base or the year next to it", reading, strict
    )
    odd = ~wrong & (_apart(found["level"], beside) > FAR)
    _question(found[odd], "far from the base's {beside:.2f}", reading, False)


def _check_collapses(found: pd.DataFrame, reading: Reading) -> None:
    """A year with hardly any births passes for a tiny group's, unless its other years have many."""
    fallen, births = False, found["total_births"]
    for size, sound in ((found["level"], found["sound"]), (births, births >= FEW)):
        own = size.where(sound).groupby(_series(found), observed=True)
        fallen |= FAR * size < np.fmin(own.ffill(), own.bfill())
    if len(rows := found[fallen]):
        reading.note(
            f"used as they are, though far below the group's other years: {_named(rows)}. "
            "Leave a year empty if it was not observed."
        )
