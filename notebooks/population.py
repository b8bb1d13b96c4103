# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # Population variants
#
# Koike's shortcut between variants, against the full cohort-component calculation.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import pandas as pd

from fertsync import Page, plots

page = Page(study, data, lang)
result, word, uses = page.study.result, page.word, ["area_census", "national_population"]
people = result("area_population")
other = people["variant"].unique()[1]
people = people[people["variant"] == other]
launch, last = people["year"].min(), people["year"].max()
people = people.assign(
    mean_error=100
    * (people["shortcut"] / people["population"].where(people["population"] > 0) - 1).abs(),
    child_error=100
    * (people["shortcut_children"] / people["children"].where(people["children"] > 0) - 1),
)
page.let(other=word(other), launch=launch, last=last)
page.title("Population under other variants", "仮定別の市区町村人口")
page.text(
    """We project every place's population by sex and age from {launch} to {last}, as Koike (2017) does. Net
    outflows are in proportion to the place's own people and net inflows to the rest of the nation; children
    follow the child–woman ratio; and each step is scaled to the national projection. These populations are ours
    and serve only this test.

    Koike's *shortcut* gives another variant without running it: multiply a place's population under the main
    variant by the nation's ratio between the two, at that sex, age and year (@fig-ratios). It is exact until
    the first children of the projection become mothers.""",
    """小池（2017）にならい、各地域の男女年齢別人口を{launch}年から{last}年まで推計する。転出超過はその地域の人口に、転入超過は
    それ以外の全国人口に比例させ、0～4歳人口は子ども女性比により、各期で全国推計に合計を一致させる。この人口は検証のための独自の推計である。

    簡易推計法は、基本仮定の地域人口に、男女年齢・年次別の全国の仮定間の人口比を乗じて他の仮定の人口を得る（@fig-ratios）。
    推計期間に生まれた子が母になるまでは厳密に一致する。""",
)
if not page.study.has("area_change"):
    page.text(
        "Survival and migration are estimated from the last two censuses, and held constant.",
        "生残率と純移動率は直近2回の国勢調査から求め、一定とした。",
    )
page.remarks("area_census")
ratios = result("national_ratios").query("variant == @other and sex == 'female' and age < 60")
ratios = ratios[ratios["year"].isin(ratios["year"].unique()[::-2][:-1])]
page.figure(
    "ratios",
    plots.lines,
    ratios.assign(series=ratios["year"].astype(str), age=ratios["age"] + 2.5)[
        ["series", "age", "ratio"]
    ],
    "The nation's women under “{other}” over those under “{variant}”. The difference climbs the ages with the cohorts born after {launch}.",
    "全国の女性人口の{other}仮定の{variant}仮定に対する比。差は{launch}年より後に生まれたコーホートとともに高年齢に及ぶ。",
    uses=["national_population"],
    labels={"ratio": page.either("Ratio of women", "女性人口の比")},
    x="age",
    y="ratio",
    height=1.8,
)

# %%
page.heading("How well the shortcut holds", "簡易推計法の精度")
final = people[people["year"] == last].dropna()
within = final["child_error"].abs().le(0.5).groupby(final["rule"]).mean()
by_size = people.groupby(["rule", "size", "year"], as_index=False)["mean_error"].mean()
worst = by_size.groupby("rule")["mean_error"].max()
page.text(
    """In {last}, the shortcut's children aged 0–4 are within half a per cent of the full calculation in {within:.1%} of
    places (@fig-children). The mean error of total population never exceeds {worst:.3f}% in any class of size (@fig-sizes).""",
    """{last}年の0～4歳人口は、{within:.1%}の地域で誤差が±0.5%以内である（@fig-children）。総人口の平均絶対誤差率は、
    どの人口規模でも{worst:.3f}%を超えない（@fig-sizes）。""",
    within=within["child_woman_ratio"],
    worst=worst["child_woman_ratio"],
)
if "age_specific_rates" in within:
    page.text(
        """The paper leaves open what happens when births come from age-specific rates. With ours, that share is
        {within:.1%} and the largest mean error {worst:.3f}%. The shortcut is then no longer exact even in the first
        step, since the variants differ by age and so favour different places.""",
        """論文は、年齢別出生率を用いた場合を今後の課題としている。本報告の率を用いると、この割合は{within:.1%}、平均絶対誤差率の最大は
        {worst:.3f}%である。この場合は仮定間の差が年齢により異なり地域ごとに効き方が違うため、最初の期から厳密には一致しない。""",
        within=within["age_specific_rates"],
        worst=worst["age_specific_rates"],
    )
bands = pd.cut(
    final["child_error"],
    [-1e9, -0.5, -0.3, -0.1, 0.1, 0.3, 0.5, 1e9],
    labels=["<−0.5", "−0.5…−0.3", "−0.3…−0.1", "±0.1", "0.1…0.3", "0.3…0.5", ">0.5"],
)
spread = (
    final.groupby(
        [bands.rename("shortcut_error"), final["rule"].map(word).rename("series")], observed=False
    )
    .size()
    .reset_index(name="count")
)
page.figure(
    "children",
    plots.bars,
    spread,
    "The shortcut's error in children aged 0–4 in {last}, variant “{other}”. Most places lie near zero.",
    "{last}年の0～4歳人口における簡易推計の誤差率の分布（{other}仮定）。多くの地域は0に近い。",
    uses=uses,
    x="shortcut_error",
    y="count",
)
page.figure(
    "sizes",
    plots.lines,
    by_size.assign(
        panel=by_size["rule"].map(word),
        series=[page.size_class(size, by_size["size"].unique()) for size in by_size["size"]],
    )[["panel", "series", "year", "mean_error"]],
    "The shortcut's error in total population, by the place's population in {launch}. It grows with the years.",
    "{launch}年の人口規模別にみた総人口の誤差。年次とともに拡大する。",
    uses=uses,
    x="year",
    y="mean_error",
    share_y=True,
)
by_age = (
    result("shortcut_by_age")
    .sort_values(["rule", "age"])
    .query("variant == @other and year == @last and age < 60")
)
page.figure(
    "ages",
    plots.lines,
    by_age.assign(
        series=by_age["rule"].map(word),
        age=by_age["age"] + 2.5,
        mean_error=100 * by_age["mean_error"],
    )[["series", "age", "mean_error"]],
    "The shortcut's error by age in {last}. Only cohorts born after {launch} can be wrong.",
    "{last}年の年齢別の誤差。誤差が生じうるのは{launch}年より後に生まれたコーホートのみである。",
    uses=uses,
    x="age",
    y="mean_error",
    height=1.6,
)

# %%
worked = result("worked_example").query("variant == @other")
place = page.study.table("areas").set_index("area").loc[worked["area"].iloc[0]]
page.let(name=page.either(place["name"], place["name_ja"]), year=worked["year"].iloc[0])
table = (
    worked.assign(age=worked["age"].clip(upper=30))
    .groupby(["sex", "age"], as_index=False, sort=False)[["main_variant", "shortcut", "population"]]
    .sum()
)
table.insert(3, "ratio", table["shortcut"] / table["main_variant"])
page.table(
    "worked",
    table.assign(age=[f"{age}+" if age == 30 else f"{age}–{age + 4}" for age in table["age"]]),
    "A worked example, {name} in {year}: the main variant times the nation's ratio gives the shortcut to “{other}”.",
    "計算例（{name}、{year}年）。基本仮定の人口に全国の人口比を乗じると、{other}仮定の簡易推計値が得られる。",
    uses=uses,
    labels={"population": word("full")},
    decimals={"main_variant": 0, "ratio": 4, "shortcut": 0, "population": 0},
)
