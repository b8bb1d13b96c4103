"""Whether rates are in births per woman per year, judged by every TFR that is at hand."""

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
HIGHEST_TFR = 15.0
FAR = 3.3
"""No true TFR is this many times its neighbour's; five-year sums are five times."""
SOON = 10
"""A future that starts within these years tells the base's present level."""


def setting(unit: str) -> str:
    return f"give `--unit {unit}` (in study.yml, `unit: {unit}` beside the table's `file`)"


def _divisor(table: pd.DataFrame, unit: str) -> pd.Series:
    return table["width"] ** int("sums" in unit) * (1000 if "1000" in unit else 1)


def _owners(table: pd.DataFrame) -> list[str]:
    return [key for key in ("variant", "group", "year") if key in table]


def _schedules(table: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    """A row for each schedule of all orders together, and each of the table's rows' place in it."""
    place = table.groupby(_owners(table), observed=True).ngroup().to_numpy()
    whole = (table["order"] == "all").to_numpy() if "order" in table else place >= 0
    used = whole | (np.bincount(place, whole) == 0)[place]
    rows = table.reindex(columns=["age", "width", "rate", "births", "tfr", "total_rate"])[used]
    ages = rows.groupby([place[used], "age", "width"])["rate"].sum(min_count=1).reset_index([1, 2])
    each, rate = rows.groupby(place[used]), ages["rate"]
    found = pd.DataFrame(
        {
            "level": (rate * ages["width"]).groupby(level=0).sum(min_count=1),
            "sums": rate.groupby(level=0).sum(min_count=1),
            "peak": rate.groupby(level=0).max(),
            "tfr": each["tfr"].min().where(each["tfr"].min() == each["tfr"].max()),
            "total": each["total_rate"].max(),
            # Nothing is too odd for a handful of births.
            "sound": ~((rate == 0) & ages["age"].between(20, 39)).groupby(level=0).any()
            & ~(each["births"].sum(min_count=1) < 50),
        }
    )
    # Where fertility is really high it is spread over the ages, and no five have 30% of it.
    found["peaked"] = (found["level"] > 2 * found["sums"]) & (
        (found["peak"] > 0.45) | (found["peak"] * 5 > 0.3 * found["level"])
    )
    first = table.iloc[np.unique(place, return_index=True)[1]]
    return pd.concat([first[_owners(table)], found.set_axis(first.index)], axis=1), place


def _apart(one: pd.Series, other: pd.Series | float) -> pd.Series:
    """How many times the larger is the smaller."""
    return np.maximum(one / other, other / one)


def _converted(table: pd.DataFrame, units: np.ndarray, why: str, reading: Reading) -> pd.DataFrame:
    for unit in sorted(set(units) - {"per-woman"}):
        rows = units == unit
        which = (
            f" of {some(table.loc[rows, 'group'])}" if "group" in table and not rows.all() else ""
        )
        reading.note(f"read the rates{which} as {UNITS[unit]}, {why}.")
        divisor = _divisor(table, unit).where(rows, 1)
        table = table.assign(rate=table["rate"] / divisor)
        if "total_rate" in table and "1000" in unit:
            table["total_rate"] /= np.where(rows, 1000, 1)
        if table.attrs.get("unit", "counts") != "counts":  # women were worked out from the rates
            table["women"] *= divisor.where(table["births"].notna(), 1)
    return table


def _as_published(table: pd.DataFrame, why: str, reading: Reading) -> pd.DataFrame:
    """In the unit that gives the column `tfr`. A schedule without one follows the others."""
    found, place = _schedules(table)
    readings = found[["level", "level", "sums", "sums"]].set_axis(UNITS, axis=1) / [
        1,
        1000,
        1,
        1000,
    ]
    proven = [
        u
        for u in UNITS
        if u == "per-woman"
        or (_apart(readings[u], found["tfr"]) < 1.1).sum() > found["tfr"].count() / 100
    ]
    target = found["tfr"].fillna(found["tfr"].median())
    distance = readings[proven].apply(_apart, other=target).fillna(np.inf)
    units = distance.idxmin(axis=1)
    # An empty or tiny schedule proves nothing.
    if found["sound"].any():
        units = units.where(
            found["sound"] | (distance.min(axis=1) < 1.1), units[found["sound"]].mode()[0]
        )
    return _converted(table, units.to_numpy()[place], why, reading)


def settle_unit(table: pd.DataFrame, unit: str | None, reading: Reading) -> pd.DataFrame:
    """The column `rate` per woman per year, as far as the setting or the table itself tells."""
    rate, counted = table["rate"], table["births"] / table["women"].where(table["women"] > 0)
    if "tfr" in table:
        table["tfr"] /= np.where(table["tfr"] > 100, 1000, 1)
    read_as = unit or "per-woman"
    if unit:
        table = _converted(table, np.full(len(table), unit), "as you set", reading)
    elif (_apart(rate, counted) > FAR).sum() > (rate * counted > 0).sum() / 10:
        by_counts, place = _schedules(table.assign(rate=counted))
        ours = _as_published(
            table.assign(tfr=by_counts["level"].to_numpy()[place]),
            "which births / women show",
            reading,
        )
        table = table.assign(rate=ours["rate"].to_numpy())
    elif "tfr" in table and table["tfr"].notna().any() and rate.notna().any():
        table = _as_published(table, "which gives the table's own TFR", reading)
    elif rate.max() > 1 or "total_rate" in table:
        found, _ = _schedules(table)
        groups = found.groupby(found.get("group", np.zeros(len(found))))["level"].median()
        # Counts are whole numbers, and a part has far fewer of them than the whole.
        no_counts = (rate % 1 > 0).any() or (len(groups) > 1 and groups.min() > 0.6 * groups.max())
        if no_counts and (groups / 1000).between(0.3, HIGHEST_TFR).all() and groups.median() > 700:
            read_as = "per-1000"
            table = _converted(
                table, np.full(len(table), read_as), "since no other reading is possible", reading
            )
            found, _ = _schedules(table)
        added = (_apart(found["sums"], found["total"]) < 1.02) & found["peaked"]
        if added.mean() > 0.5 and found["total"].median() > 0.7:
            table = _converted(
                table, np.full(len(table), "sums"), "since they add up to a TFR", reading
            )
    table.attrs = {"unit": "counts" if counted.notna().any() else read_as, "set": bool(unit)}
    return table


def _question(rows: pd.DataFrame, message: str, reading: Reading, refuse: bool) -> None:
    """`message` is a template of a schedule's figures."""
    if len(rows):
        more = f" So it is with {len(rows) - 1:,} more of the schedules." if len(rows) > 1 else ""
        first = rows.iloc[0]
        text = f"{describe(first, _owners(rows))}: {message.format(**first)}{more}"
        if refuse:
            reading.report(rows.iloc[:1], text)
        else:
            reading.note(text)


def compare(table: pd.DataFrame, what: str, reading: Reading, excused: bool) -> bool:
    """Whether every schedule gives the TFR in the column `tfr`; those that do not are named."""
    found, _ = _schedules(table)
    apart = _apart(found["level"], found["tfr"]).where(found["sound"])
    differs = f"the rates give a TFR of {{level:.2f}}, but {what} is {{tfr:.2f}}."
    _question(found[apart.between(1.15, 2.5)], f"{differs} The rates are used.", reading, False)
    remedy = f"Correct one of them or, to use the rates as they are, {setting('per-woman')}."
    _question(found[apart > 2.5], f"{differs} {'' if excused else remedy}", reading, not excused)
    if not (apart > 1.15).any() and "own" in what:
        reading.note("the TFRs in it served only to check the rates.")
    return bool((apart < 1.15).mean() > 0.5)


def reconcile(
    tables: dict[str, pd.DataFrame], base: str | None, base_year: int | None, problems: Problems
) -> None:
    """Check `rates` against what is possible, itself, and any `future` and `official_tfr`.

    Where they settle that a table holds five-year sums, it is replaced in `tables`, with a note.
    """
    rates, about = tables["rates"], dict(tables["rates"].attrs)
    reading = Reading(about.get("source", "the rates"), problems, list(about.get("notes", [])))
    is_set, confirmed = about.get("set", False), about.get("confirmed", False)
    movable = not is_set and about.get("unit", "counts") != "counts"
    if "official_tfr" in tables:
        published = tables["official_tfr"].astype({"group": str}).drop_duplicates(["group", "year"])
        tfr = rates[["group", "year"]].astype({"group": str}).merge(published, how="left")["tfr"]
        if tfr.notna().any():
            rates = rates.assign(tfr=tfr.to_numpy())
            rates = (
                _as_published(rates, "which gives the published TFRs", reading)
                if movable
                else rates
            )
            confirmed |= compare(rates, "the published one", reading, is_set)
            rates = rates.drop(columns="tfr")
    found = _schedules(rates)[0].dropna(subset="level")
    own = found[(found.get("group") == base) & (found["year"] <= (base_year or np.inf))]
    sums = "sums-per-1000" if about.get("unit") == "per-1000" else "sums"
    remedy = (
        "" if is_set else
        f"If the rates are sums over five ages, as Japan's ministry publishes them, {setting(sums)}"
        f"; if they are right, `{sums.replace('sums-', '').replace('sums', 'per-woman')}`."
        if movable else
        f"Check that births are one year's, and women in persons; if so, {setting('per-woman')}."
    )  # fmt: skip
    if len(own) and (start := _start(tables.get("future"), base, own["year"].max())) is not None:
        last = own.iloc[-1:].assign(start=start["level"], then=start["year"])
        gap = max(start["year"] - own["year"].max(), 0)
        level, near = own["level"].iloc[-1], 1.3 * 1.04**gap
        far = _apart(last["level"], start["level"]).iloc[0] > FAR * 1.02**gap
        one_unit = (found.loc[found["sound"], "level"] > level / 5**0.5).all()
        if (
            far
            and gap <= SOON
            and movable
            and not confirmed
            and one_unit
            and _apart(last["sums"], start["level"]).iloc[0] < near
        ):
            why = f"since the base's TFR is then {last['sums'].iloc[0]:.2f}, not {level:.2f}, and its future starts at {start['level']:.2f}"
            rates = _converted(rates, np.full(len(rates), "sums"), why, reading)
            found, confirmed = _schedules(rates)[0], True
        elif (
            far
            and gap <= SOON
            and _apart(last["level"], start["sums"]).iloc[0] < near
            and tables["future"].attrs.get("unit", "counts") != "counts"
            and not tables["future"].attrs["set"]
        ):
            future = tables["future"]
            ahead = Reading(future.attrs["source"], problems, list(future.attrs["notes"]))
            tables["future"] = _converted(
                future, np.full(len(future), "sums"), "since they then go on from the base's", ahead
            )
            tables["future"].attrs["notes"] = ahead.notes
        elif far:
            jump = "the rates give a TFR of {level:.2f}, but the future starts at {start:.2f} in {then:.0f}. "
            _question(last, jump + remedy, reading, not (is_set or confirmed))
            confirmed = True
        else:
            confirmed |= not start["peaked"] and _apart(last["level"], start["level"]).iloc[0] < 2
    _check_alone(found[found["sound"]], base, remedy, reading, is_set, confirmed)
    rates = rates.copy(deep=False)
    rates.attrs = about | {"notes": reading.notes}
    tables["rates"] = rates


def _start(future: pd.DataFrame | None, base: str | None, year: int) -> pd.Series | None:
    """The base's first schedule or TFR after the year, in the middle one of its variants."""
    if future is None:
        return None
    future = future[(future.get("group", base) == base) & (future["year"] > year)]
    future = future[future["year"] == future["year"].min()]
    if "tfr" in future:
        future = future.assign(age=0, width=1, rate=future["tfr"])
    found = _schedules(future)[0].query("level > 0") if len(future) else future
    return found.sort_values("level").iloc[len(found) // 2] if len(found) else None


def _check_alone(
    found: pd.DataFrame,
    base: str | None,
    remedy: str,
    reading: Reading,
    is_set: bool,
    confirmed: bool,
) -> None:
    """Each schedule against what is humanly possible, its own group's, and the base's that year."""
    if "group" not in found:
        found = found.assign(group="the base")
    ours = found[found["group"] == base]
    typical = ours if len(ours) else found
    high = (typical["peaked"] & (typical["peak"] > 0.35)).mean() > 0.5
    if not (is_set or confirmed) and (high or ours["level"].median() < 0.3):
        odd = "the rates give a TFR of {level:.2f}, with a peak of {peak:.2f} a year, unlike any population's. "
        _question(typical.iloc[-1:], odd + remedy, reading, True)
        return
    each = found.groupby("group", observed=True)["level"]
    beside = found["year"].map(typical.groupby("year")["level"].median())
    found = found.assign(
        usual=np.fmin(beside, np.fmin(each.shift(), each.shift(-1))), beside=beside
    )
    above = found["level"] > FAR * found["usual"]
    wrong = (above & found["peaked"] & (found["peak"] > 0.3)) | (found["level"] > HIGHEST_TFR)
    differs = (
        "the rates give a TFR of {level:.2f}, against {usual:.2f} for the base or the next year. "
    )
    mixed = f"If they are sums over five ages, divide them by 5, or add a column tfr; if they are right, {setting('per-woman')}."
    _question(found[wrong], differs + ("" if is_set else mixed), reading, not is_set)
    odd_ones = found[~wrong & (_apart(found["level"], beside) > FAR)]
    _question(
        odd_ones,
        "the TFR is {level:.2f}, far from the others' {beside:.2f}. Check the unit.",
        reading,
        False,
    )
