import pandas as pd
import pytest

from fertsync import open_study


@pytest.fixture(scope="module")
def japan(real_data):
    return open_study("japan", real_data)


def test_every_source_matches_its_pin(japan):
    assert set(japan.result("files").query("url != ''")["pinned"]) == {"same"}


def test_computed_tfrs_are_the_official_ones_where_the_definitions_agree(japan):
    both = (
        japan.result("observed")
        .merge(japan.table("official_tfr"), on=["group", "year"])
        .query("group != '00'")
    )
    apart = (both["tfr_x"] - both["tfr_y"]).groupby(both["year"] % 5 == 0)
    between_censuses, census_years = apart.get_group(False), apart.get_group(True)
    assert len(between_censuses) == 470 and between_censuses.abs().max() < 0.0051
    assert census_years.abs().max() < 0.07 and census_years.mean() < 0


def test_the_nation_follows_the_2023_projection_and_its_timing_moves(japan):
    nation = japan.result("projected", "00").set_index(["variant", "year"])
    assert nation.loc[[("medium", 2070), ("high", 2070)], "tfr"].tolist() == pytest.approx(
        [1.36, 1.64], abs=0.005
    )
    assert nation.loc[("medium", 2070), "mean_age"] > nation.loc[("medium", 2021), "mean_age"] + 0.2


def test_completed_cohorts_beat_frozen_rates(japan):
    check = japan.result("cohort_check")
    assert len(check) == 6 and check["our_error"].abs().mean() < check["frozen_error"].abs().mean()


def test_every_municipality_is_counted_once(japan, real_data):
    areas = japan.table("areas")
    assert len(areas[areas["area"] != "07000"]) == 1741
    assert japan.table("area_births").query("year == 2015")["births"].sum() == 1_024_041
    official = pd.read_csv(
        real_data / "municipal" / "ipss2018_projection.csv.gz", dtype={"area": str}
    )
    prefectures = official[official["area"].str.endswith("000") & (official["year"] == 2045)]
    assert (
        japan.table("area_projection").query("year == 2045")["population"].sum()
        == prefectures["population"].sum()
    )
    table = japan.result("area_table")
    assert table.loc[table.isna().any(axis=1), "remark"].ne("").all()


def test_our_municipal_median_errors_are_below_the_official_projections(japan):
    found = japan.result("hindcast")
    medians = (
        found[["error", "scaled_error"]].abs().groupby([found["method"], found["measure"]]).median()
    )
    assert (medians.loc["ours"] < medians.loc["official"]).all(axis=None)
