# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # Municipalities against what happened
#
# Projected from the regional projection's launch, and compared five years on.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import pandas as pd

from fertsync import Page, plots

page = Page(study, data, lang)
word, uses = page.word, ["area_births", "area_census", "area_projection"]
found = page.study.result("hindcast").dropna()
basis = page.study.result("hindcast_basis").iloc[0]
found[["error", "scaled_error"]] = 100 * found[["error", "scaled_error"]].abs()
page.let(
    launch=basis["launch"],
    first=basis["launch"] + 1,
    end=basis["launch"] + 5,
    last_rates=basis["last_rates"],
    path=basis["projection"] or page.either("none, so frozen", "なし、率固定"),
)

page.title("Municipalities against what happened", "市区町村の推計と実績の比較")
page.text(
    """Projected from {launch}, how close does each method come to a place's births in {first}–{end}, and to its
    children aged 0–4 in {end}? Each was allowed to know this:

    - **Ours and the paper's:** the groups' rates by age to {last_rates}, the base's to {launch}, municipal births
      to {launch}, the regional projection's women, and the medium TFR of the national projection launched then ({path}).
    - **The regional projection** gives children, not births, and was made by its authors from the census of {launch} and earlier data.
    - **All three** convert between births and children by one ratio for each place, measured in {launch}.

    Scaling to the true national total removes the error in the nation's level, and leaves that in each place's share.""",
    """{launch}年から推計したとき、{first}～{end}年の出生数と{end}年の0～4歳人口にどれだけ近づくか。各方法が用いた情報は次のとおりである。

    - **本報告と論文の方法**　{last_rates}年までの集団の年齢別出生率、{launch}年までの基準集団の率と市区町村の出生数、
      地域別推計の女性人口、当時の全国推計（{path}）の中位の合計出生率。
    - **地域別推計**　出生数ではなく子ども数を与える。{launch}年の国勢調査とそれ以前の資料に基づく。
    - **三者に共通**　出生数と子ども数の換算には、{launch}年に測った地域ごとの同じ比を用いる。

    全国の実績に合計を補正すると、全国水準の誤差が除かれ、各地域の配分の誤差が残る。""",
)

# %%
overall = found.groupby(["measure", "method"])[["error", "scaled_error"]].median()
for measure in ("births", "children"):
    medians = overall.loc[measure]
    page.text(
        """**{measure}.** The median absolute error is {ours:.1f}% for ours, {paper:.1f}% for the paper's and {official:.1f}% for
        the regional projection. Scaled, it is {ours_scaled:.1f}%, {paper_scaled:.1f}% and {official_scaled:.1f}%; the lowest is then “{best}”.""",
        """**{measure}**　絶対誤差率の中央値は、本報告が{ours:.1f}%、論文の方法が{paper:.1f}%、地域別推計が{official:.1f}%である。
        補正後はそれぞれ{ours_scaled:.1f}%、{paper_scaled:.1f}%、{official_scaled:.1f}%で、最小は「{best}」である。""",
        measure=word(measure),
        best=word(medians["scaled_error"].idxmin()),
        **medians["error"],
        **medians["scaled_error"].add_suffix("_scaled"),
    )
page.text(
    """This is one period, and our method was designed after it; it is evidence, not proof. @fig-sizes and @tbl-sizes
    divide the errors by size. Places with no births or children are left out, having no relative error.""",
    "これは1期間のみの結果で、本報告の方法はその後に設計したものである。@fig-sizes と @tbl-sizes に人口規模別の誤差を示す。出生や子どものない地域は誤差率が定まらないため除いた。",
)
scores = {
    "count": ("error", "size"),
    "error": ("error", "median"),
    "scaled_error": ("scaled_error", "median"),
}
by_size = (
    found.groupby(["measure", "size", "method"], as_index=False, sort=False)
    .agg(**scores)
    .sort_values(["measure", "size"], kind="stable")
)
by_size["size"] = [page.size_class(size, found["size"].unique()) for size in by_size["size"]]
page.figure(
    "sizes",
    plots.bars,
    by_size.assign(panel=by_size["measure"].map(word), series=by_size["method"].map(word))[
        ["panel", "series", "size", "scaled_error"]
    ],
    "The median error after scaling to the true national total, by population in {launch}. Small places are hard for every method.",
    "全国の実績に補正した後の誤差率の中央値（{launch}年の人口規模別）。小地域はどの方法でも誤差が大きい。",
    uses=uses,
    labels={"scaled_error": page.either("Median absolute error (%)", "絶対誤差率の中央値（%）")},
    x="size",
    y="scaled_error",
)
whole = (
    found.groupby(["measure", "method"], as_index=False, sort=False)
    .agg(**scores)
    .assign(size=word("all_sizes"))
)
table = pd.concat([by_size, whole]).set_index(["measure", "size", "count", "method"])
table = table.unstack("method", sort=False).sort_index(level="measure", sort_remaining=False)
table.columns = [
    word(method) + page.either(", scaled", "・補正後") * (kind != "error") for kind, method in table
]
page.table(
    "sizes",
    table.reset_index(),
    "Median absolute errors in per cent: as they stand, then scaled to the true total.",
    "絶対誤差率の中央値（%）。そのままの値と、全国の実績に補正した値。",
    uses=uses,
    decimals=1,
)
