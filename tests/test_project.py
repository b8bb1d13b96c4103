import numpy as np
import pandas as pd
import pytest
from helpers import FIVE, SINGLE, brute_moments, future, panel, rows, schedule
from hypothesis import given
from hypothesis import strategies as st

from fertsync import project, summarise
from fertsync.model.level import CONSTANTS

METHODS = ["default", "paper", "paper_two_peaks"]
GRIDS = st.sampled_from([SINGLE, FIVE])


def projected(rates, ahead=None, **options):
    return project(
        rates, future() if ahead is None else ahead, base="00", base_year=2015, **options
    )


def by_order(rates, shares):
    return pd.concat(
        rates.assign(order=order, rate=rates["rate"] * share) for order, share in shares.items()
    )


@given(st.integers(0, 999), GRIDS, GRIDS)
def test_the_papers_method_meets_the_moments_of_its_five_year_gaps(seed, past_grid, future_grid):
    rates, ahead = panel(edges=past_grid, seed=seed), future(edges=future_grid)
    found = projected(rates, ahead, method="paper")
    gaps = []
    for year in range(2011, 2016):
        own, base = (
            brute_moments(rates[(rates["group"] == g) & (rates["year"] == year)])
            for g in ("01", "00")
        )
        gaps.append((own[0] / base[0], own[1] - own[2] / base[2] * base[1], own[2] / base[2]))
    level, shift, spread = np.mean(gaps, axis=0)
    base = brute_moments(ahead.query("year == 2030"))
    result = found.query("group == '01' and year == 2030")
    assert result["age"].tolist() == future_grid[:-1].tolist()
    assert brute_moments(result) == pytest.approx(
        (level * base[0], spread * base[1] + shift, spread * base[2]), abs=1e-6
    )


@given(st.integers(0, 999), st.sampled_from(METHODS), st.sampled_from([30, 2000, 10**6]))
def test_counts_of_any_size_give_finite_rates_whatever_the_order_of_rows(seed, method, women):
    rates = panel(edges=FIVE, seed=seed)
    rates["women"] = np.where(rates["group"] == "00", 10**6, women)
    rates["births"] = np.random.default_rng(seed).poisson(rates.pop("rate") * rates["women"])
    found = projected(rates, method=method)
    assert np.isfinite(found["rate"]).all() and found["rate"].min() >= 0
    pd.testing.assert_frame_equal(
        found, projected(rates.sample(frac=1, random_state=seed), method=method)
    )


def test_a_group_that_is_its_base_stays_its_base():
    base = panel().query("group == '00'")
    found = projected(pd.concat([base, base.assign(group="twin")]))
    assert found["rate"].to_numpy() == pytest.approx(future()["rate"].to_numpy(), abs=1e-8)


def test_the_default_starts_from_the_last_year_without_a_jump():
    rates = panel()
    rates.loc[(rates["group"] == "01") & (rates["year"] >= 2014), "rate"] *= 1.1
    rates["women"] = 100_000
    still = rates.query("group == '00' and year == 2015").assign(year=2016)
    last = rates.query("group == '01' and year == 2015")["rate"].to_numpy()
    jumps = {
        m: np.abs(projected(rates, still, method=m).query("group == '01'")["rate"] - last).sum()
        for m in METHODS
    }
    assert jumps["default"] < 0.015 < 0.07 < jumps["paper"]


def test_a_small_groups_odd_year_is_smoothed_more_than_a_large_ones():
    def carried(women):
        rates = panel(noise=0).assign(women=women)
        usual = summarise(projected(rates)).query("group == '01'")["tfr"].iloc[0]
        rates.loc[(rates["group"] == "01") & (rates["year"] == 2015), "rate"] *= 1.1
        return summarise(projected(rates)).query("group == '01'")["tfr"].iloc[0] / usual - 1

    assert carried(100) < 0.04 < 0.06 < carried(100_000)


@pytest.mark.parametrize("method", METHODS)
def test_orders_add_up_and_an_empty_order_gets_a_note(method):
    shares = {"1": 0.5, "2": 0.35, "3": 0.14, "4+": 0.01}
    rates = by_order(panel(), shares)
    rates.loc[(rates["group"] == "02") & (rates["order"] == "4+"), "rate"] = 0
    found = projected(rates, by_order(future(), shares), method=method)
    wide = found.pivot(index=["group", "year", "age"], columns="order", values="rate")
    assert wide[list(shares)].sum(axis=1).to_numpy() == pytest.approx(wide["all"].to_numpy())
    assert wide.loc["02", "4+"].sum() < 0.1 * wide.loc["01", "4+"].sum()
    if method != "default":
        assert any(
            note.startswith("02 (order 4+): There are almost no births")
            for note in found.attrs["notes"]
        )


def test_a_fit_that_fails_falls_back_and_says_so(monkeypatch):
    monkeypatch.setattr("fertsync.model.glg.least_squares", lambda residuals, start: (start, False))
    found = projected(panel(), method="paper")
    assert "did not converge" in found.attrs["notes"][0]
    monkeypatch.undo()
    assert summarise(found)["sd"].to_numpy() == pytest.approx(
        summarise(projected(panel(), method="paper"))["sd"].to_numpy()
    )


@pytest.mark.parametrize("method", METHODS)
def test_one_pooled_period_and_a_tfr_path_in_three_variants(method):
    rates = pd.concat(
        [
            rows("00", 2015, schedule(1.5, 31, 5, FIVE), FIVE),
            rows("01", 2015, schedule(1.65, 30, 5, FIVE), FIVE),
        ]
    )
    path = pd.DataFrame(
        {"variant": ["high", "low", "medium"], "year": 2030, "tfr": [1.8, 1.2, 1.4]}
    )
    found = projected(rates, path, method=method)
    closed = CONSTANTS.closing * (1 - np.exp(-15 / CONSTANTS.closing_years)) * (method == "default")
    ratio = 1.1 ** (1 - closed)
    assert summarise(found)["tfr"].to_numpy() == pytest.approx(ratio * path["tfr"].to_numpy())
    assert "Only one period" in found.attrs["notes"][0]


def test_years_after_the_base_year_are_not_used():
    longer = panel(years=range(2000, 2020))
    pd.testing.assert_frame_equal(projected(longer), projected(longer.query("year <= 2015")))


def test_groups_on_different_grids_are_compared_on_the_common_one():
    fine, coarse = panel(), panel(edges=FIVE)
    mixed = pd.concat([fine.query("group == '00'"), coarse.query("group != '00'")])
    assert projected(mixed)["rate"].to_numpy() == pytest.approx(
        projected(coarse)["rate"].to_numpy(), abs=1e-8
    )
