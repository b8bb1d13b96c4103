"""The variant `current` on trial: its rule against the rivals, and how often its bands held."""

import numpy as np
import pandas as pd

from ..model import backtest, current, intervals
from ..model.level import Learner, outcomes
from ..model.moments import Array
from .accuracy import covered
from .frames import long
from .record import History

HORIZONS = np.array([1, 3, 5, 10, 15])
ORIGINS_A_PROJECTION = 5


def _level(nation: History) -> tuple[Array, Array]:
    recent = slice(-current.RECORD, None)
    return nation.years[recent], nation.panels["all"].base_moments.level[recent]


def rules(nation: History, projections: pd.DataFrame | None) -> pd.DataFrame:
    """Each trial's relative error. With earlier projections, also from the years after each."""
    years, tfr = _level(nation)
    actual = outcomes(tfr[None])[0][:, HORIZONS - 1]
    plain = {"held": np.outer(tfr, HORIZONS**0), "damped": current.damped_trend(tfr, HORIZONS)}

    def trials(origins: str, made: dict[str, Array], used: Array) -> pd.DataFrame:
        errors = np.array(list(made.values())) / actual - 1
        errors[:, ~np.isfinite(errors).all(0) | ~used[:, None]] = np.nan  # on equal terms
        table = long({"error": errors}, rule=made, origin=years, horizon=HORIZONS)
        return table.dropna().assign(origins=origins)

    parts = [trials("every_year", plain, years > 0)]
    mediums = (
        []
        if projections is None
        else projections.query("variant == 'medium'").groupby("projection")
    )
    for name, rows in mediums:
        # A projection that is named by its year was not at hand before it.
        first = int(str(name)) if str(name).isdecimal() else rows["year"].min()
        path = rows.set_index("year")["tfr"]
        given = np.stack([path.reindex(years + horizon) for horizon in HORIZONS], axis=1)
        rebased = given * (tfr / path.reindex(years).to_numpy())[:, None]
        used = (years >= first) & (years < first + ORIGINS_A_PROJECTION)
        parts.append(
            trials("after_projections", {"given": given, "rebased": rebased} | plain, used)
        )
    return pd.concat(parts, ignore_index=True)


def errors(nation: History, base: str, past: History, learner: Learner | None) -> pd.DataFrame:
    """With the base's TFR held and not given: the groups' trials, or with no learner the base's."""
    tfr = nation.panels["all"].base_moments.level
    own = pd.DataFrame(current.expected_errors(tfr, HORIZONS), nation.years)
    expected, panel = own.reindex(past.years).to_numpy()[None], past.panels["all"]
    level = panel.base_moments.level[None]
    projected, codes = level[..., None], [base]
    scored = (past.years > past.years[-1] - current.RECORD + backtest.YEARS_BEHIND - 1)[:, None]
    if learner is not None:
        projected, level = projected * np.exp(learner.gaps(HORIZONS)), panel.group_moments.level
        expected, codes = (
            np.hypot(expected, intervals.expected_errors(learner, HORIZONS)),
            past.groups,
        )
        scored = np.stack(
            [backtest.scorable(panel, at, HORIZONS) for at in range(len(past.years))], 1
        )
    actual = outcomes(level)[..., HORIZONS - 1]
    values = {"tfr_error": np.where(scored, projected - actual + 0 * expected, np.nan)}
    values |= covered(actual, projected, expected)
    return long(values, group=codes, origin=past.years, horizon=HORIZONS).dropna()
