"""The methods that a backtest compares, each given the base's true future."""

import numpy as np

from . import default_method, sync
from .level import Learner
from .moments import Array, divide, with_level
from .panel import Future

COMPARED = ("frozen", "scaled", "age_ratio", "paper", "default")
# The median yearly persistence of subnational TFR ratios in bayesTFR (Ševčíková and others 2018).
RATIO_DECAY = 0.98445


def project(
    method: str,
    learner: Learner,
    future: Future,
    by_age: bool,
    gap_years: int = sync.GAP_YEARS,
    pattern_years: int = sync.PATTERN_YEARS,
) -> Array:
    """Rates by (group, horizon, age). Unless `by_age`, only their level is to be scored.

    `gap_years` and `pattern_years` are the windows of the method `paper`.
    """
    past, level = learner.panel, future.rates @ np.diff(future.edges)
    last = np.repeat(past.rates[:, -1:], len(future.horizons), axis=1)
    ratios = divide(past.group_moments.level, past.base_moments.level, np.nan)
    if method == "frozen":
        return last
    if method == "scaled":
        ratio = 1 + (np.nan_to_num(ratios[:, -1:], nan=1.0) - 1) * RATIO_DECAY**future.horizons
        return with_level(last, past.edges, ratio * level)
    if method == "age_ratio":
        own, base = (sync.recent_mean(r, sync.GAP_YEARS) for r in (past.rates, past.paired_base))
        return future.rates * divide(own, base, 1.0)[:, None]
    if method == "default":
        return default_method.project(learner, future)[0]
    if by_age:
        patterns = sync.fit(past, pattern_years=pattern_years)
        return sync.project(patterns, sync.fixed_gaps(past, gap_years), future)[0]
    return future.rates * sync.recent_mean(ratios, gap_years)[:, None, None]
