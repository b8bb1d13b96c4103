"""The chapters that only some studies can have."""

from typing import NamedTuple

from .core import Study


class Chapter(NamedTuple):
    results: tuple[str, ...]
    """Any one of these is enough."""
    en: str
    ja: str
    needs: str


OPTIONAL = {
    "cohorts": Chapter(("cohorts",), "The base by cohort", "基準集団のコーホート", "cohort"),
    "foreign": Chapter(
        ("definitions", "foreign_fertility"), "Rate definitions", "出生率の定義", "nationality"
    ),
    "births": Chapter(
        ("area_births",),
        "Births in small areas",
        "小地域の出生数",
        "areas, area_births, area_projection",
    ),
    "bayes": Chapter(("bayes",), "Bayes TFR of small areas", "小地域のベイズ推定値", "counts"),
    "population": Chapter(
        ("area_population",),
        "Population variants",
        "仮定別の人口",
        "areas, area_census, national_population",
    ),
    "hindcast": Chapter(
        ("hindcast",),
        "Small areas against what happened",
        "小地域推計の実績との比較",
        "areas, area_births, area_projection, area_census",
    ),
}


def left_out(study: Study) -> dict[str, Chapter]:
    return {
        name: chapter
        for name, chapter in OPTIONAL.items()
        if not any(map(study.has, chapter.results))
    }
