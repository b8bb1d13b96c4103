"""The chapters that only some studies can have."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .core import Study


class Chapter(NamedTuple):
    results: tuple[str, ...]
    """Any one of these is enough."""
    en: str
    ja: str
    needs: str


_AREAS = "areas, area_births, area_projection"
OPTIONAL = {
    "orders": Chapter(
        ("order_change",), "Birth orders", "出生順位", "order (in rates), or order_births"
    ),
    "foreign": Chapter(
        ("definitions", "foreign_fertility"), "Foreign women", "外国人女性", "nationality"
    ),
    "towns": Chapter(("area_years",), "Finding a place", "地域の検索", _AREAS),
    "births": Chapter(("area_years",), "Births in small areas", "小地域の出生数", _AREAS),
    "bayes": Chapter(("bayes",), "Bayes TFR of small areas", "小地域のベイズ推定値", "counts"),
    "cohorts": Chapter(("cohorts",), "Birth cohorts", "出生コーホート", "cohort"),
    "hindcast": Chapter(
        ("area_backtest", "hindcast"),
        "Small areas against what happened",
        "小地域推計の検証",
        f"{_AREAS}, area_census",
    ),
    "population": Chapter(
        ("area_population",),
        "Population variants",
        "仮定別の人口",
        "areas, area_census, national_population",
    ),
    "municipalities": Chapter(("area_years",), "Table of small areas", "小地域別の結果表", _AREAS),
}


def left_out(study: "Study") -> dict[str, Chapter]:
    return {
        name: chapter
        for name, chapter in OPTIONAL.items()
        if not any(map(study.has, chapter.results))
    }
