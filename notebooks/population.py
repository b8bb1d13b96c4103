# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *Koike's shortcut between variants of a regional population projection, against the full calculation.*
#
# Run all cells. A build fills in each `{python} …` in the text, takes the cells tagged `ja` for the Japanese edition, and leaves out a cell whose `when` is false.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import pandas as pd

import fertsync
from fertsync import Page, plots

page = Page(study, data, lang)
result, has, noun, word = page.study.result, page.study.has, page.nouns, page.word
uses = ["area_census", "national_population"]
people = result("area_population")
source, other = people["variant"].unique()[:2]
people = people.query("variant == @other and population > 0 and children > 0")
launch, last = people["year"].min(), people["year"].max()

# %%
people = people.eval("mean_error = 100 * abs(shortcut / population - 1)")
final = people.query("year == @last").eval("child_error = 100 * (shortcut_children / children - 1)")
within = final["child_error"].abs().le(0.5).groupby(final["rule"]).mean()
by_size = people.groupby(["rule", "size", "year"], as_index=False)["mean_error"].mean()
worst = by_size.groupby("rule")["mean_error"].max()

# %% [markdown]
# # Population under other variants
#
# **A shortcut to a `{python} noun.area`'s population under another variant stays within `{python} f"{worst.child_woman_ratio:.2f}"`% of the full calculation, on average in every class of size, as far as `{python} last`** (@fig-sizes).
# That is a difference between two calculations, not an error against what will happen.
# Its children aged 0–4 are then within half a per cent in `{python} f"{within.child_woman_ratio:.0%}"` of `{python} noun.areas` (@fig-children).
#
# The shortcut is that of @koike2017: multiply the population under the variant at hand by the nation's ratio between the two variants, at that sex, age and year (@fig-ratios, @tbl-worked).
# It is exact until the first children of the projection become mothers.
#
# To test it, we project every `{python} noun.area` in full from `{python} launch`, by that paper's method.
# Net outflows are in proportion to the place's own people, and net inflows to the rest of the nation; children follow the child–woman ratio; and each step is scaled to the national projection.
# These populations are ours, and serve only this test.

# %% [markdown] tags=["ja"]
# # 仮定別の`{python} noun.area`人口
#
# **出生の仮定を変えた`{python} noun.area`人口を簡易推計法で求めると、コーホート要因法との差は、`{python} last`年までどの人口規模でも平均`{python} f"{worst.child_woman_ratio:.2f}"`%以内である**（@fig-sizes）。
# これは計算方法の差であり、将来の実績との誤差ではない。
# 同年の0～4歳人口の誤差は、`{python} noun.areas`の`{python} f"{within.child_woman_ratio:.0%}"`で±0.5%以内である（@fig-children）。
#
# @koike2017の簡易推計法は、既存の仮定による人口に、男女・年齢・年次別にみた全国の仮定間の人口比を乗じるものである（@fig-ratios、@tbl-worked）。
# 推計期間中に生まれた子が母になるまでは、コーホート要因法の結果と厳密に一致する。
#
# 検証のため、同論文と同じ方法で、すべての`{python} noun.area`の人口を`{python} launch`年から推計した。
# 転出超過はその地域の人口に、転入超過はそれ以外の全国人口に比例させ、0～4歳人口は子ども女性比により求め、各期の合計を全国推計に一致させる。
# この人口は、検証のためだけに行った独自の推計である。

# %% [markdown] when="not has('area_change')"
# Survival and migration are estimated from the last two censuses, and held.

# %% [markdown] tags=["ja"]
# 生残率と純移動率は直近2回の国勢調査から求め、一定とした。

# %% [markdown] when="'age_specific_rates' in within"
# The paper leaves open what happens when births come from rates by age.
# With ours, the share within half a per cent is `{python} f"{within.age_specific_rates:.0%}"`, and the largest mean error `{python} f"{worst.age_specific_rates:.2f}"`%.
# The shortcut is then inexact from the first step, since the variants differ by age and so favour different places.

# %% [markdown] tags=["ja"]
# 同論文は、年齢別出生率で出生数を求める場合を今後の課題としている。
# 本報告の率を用いると、誤差が±0.5%以内の割合は`{python} f"{within.age_specific_rates:.0%}"`、平均誤差率の最大は`{python} f"{worst.age_specific_rates:.2f}"`%である。
# この場合は仮定間の差が年齢によって異なり、その影響が地域ごとに違うため、最初の期から厳密には一致しない。

# %% [markdown] tags=["remove-cell"]
# The shortcut for one place and year.

# %%
worked = result("worked_example").query("variant == @other").rename(columns={"population": "full"})
given = worked[["year", "sex", "age"]].assign(population=worked["main_variant"])
nation = page.study.table("national_population")
worked["shortcut"] = fertsync.convert_variant(given, nation, source=source, target=other)[
    "population"
]

# %%
page.remarks("national_population", "area_census")
table = worked.groupby(["sex", worked["age"].clip(upper=30)], sort=False)
table = table[["main_variant", "shortcut", "full"]].sum().reset_index()
table.insert(3, "ratio", table["shortcut"] / table["main_variant"])
place = page.in_language(page.study.table("areas")).set_index("area")["name"][
    worked["area"].iloc[0]
]
page.let(name=place, year=worked["year"].iloc[0], other=word(other), source=word(source))
page.let(short=page.about(table["shortcut"].sum()), apart=abs(table.eval("shortcut - full").sum()))
page.table(
    "worked",
    table.assign(
        age=[
            f"{age}{word('to')}{age + 4}" if age < 30 else word("and_over").format(age)
            for age in table["age"]
        ]
    ),
    "{name} in {year}: the shortcut from “{source}” to “{other}” gives about {short} people, {apart:,.0f} away from the full calculation.",
    "{name}の{year}年の計算例。{source}仮定から求めた{other}仮定の人口は約{short}人で、コーホート要因法との差は{apart:,.0f}人である。",
    uses=uses,
    decimals={"main_variant": 0, "ratio": 4, "shortcut": 0, "full": 0},
)

# %%
ratios = result("national_ratios").query("variant == @other and sex == 'female' and age < 60")
ratios = ratios[ratios["year"].isin(ratios["year"].unique()[::-2][:-1])]
page.let(launch=launch, last=last, most=ratios["ratio"][(ratios["ratio"] - 1).abs().idxmax()])
page.figure(
    "ratios",
    plots.lines,
    ratios[["year", "age", "ratio"]].assign(width=5),
    "At its largest, a class of girls or women under “{other}” is {most:.2f} times that under “{source}”. The difference climbs the ages with the cohorts born after {launch}.",
    "{other}仮定の全国の年齢階級別女性人口は、{source}仮定の最大{most:.2f}倍となる。差は{launch}年より後に生まれた世代とともに高い年齢に及ぶ。",
    uses=["national_population"],
    x="age",
    y="ratio",
    by="year",
    height=1.8,
)

# %%
limits = [-0.5, -0.3, -0.1, 0.1, 0.3, 0.5]
ends = [f"{limit:g}".replace("-", "−") for limit in limits]
between = map(page.either(" to ", "～").join, zip(ends, ends[1:], strict=False))
classes = [word("below").format(ends[0]), *between, word("and_over").format(ends[-1])]
error = pd.cut(final["child_error"], [-1e9, *limits, 1e9], labels=classes).rename("shortcut_error")
page.let(near=final.query("rule == 'child_woman_ratio'")["child_error"].abs().le(0.1).mean())
page.figure(
    "children",
    plots.bars,
    final.groupby([error, "rule"], observed=False).size().reset_index(name="count"),
    "With the child–woman ratio, the shortcut's children aged 0–4 in {last} are within 0.1% in {near:.0%} of {areas}.",
    "子ども女性比による場合、{last}年の0～4歳人口の誤差は{areas}の{near:.0%}で±0.1%以内である。",
    uses=uses,
    x="shortcut_error",
    y="count",
    by="rule",
)

# %%
sizes = [page.size_class(size, by_size["size"].unique()) for size in by_size["size"]]
page.let(worst=worst.max())
page.figure(
    "sizes",
    plots.lines,
    by_size.assign(series=sizes),
    "The shortcut's mean error in total population stays within {worst:.2f}%, by the population in {launch}.",
    "簡易推計による総人口の平均絶対誤差率は{worst:.2f}%以内である（{launch}年の人口規模別）。",
    uses=uses,
    x="year",
    y="mean_error",
    panel="rule",
    share_y=True,
)

# %%
by_age = result("shortcut_by_age").query("variant == @other and year == @last and age < 60")
page.let(most=100 * by_age["mean_error"].max())
page.figure(
    "ages",
    plots.lines,
    by_age.eval("mean_error = 100 * mean_error").assign(width=5).sort_values(["rule", "age"]),
    "In {last} the mean error is at most {most:.1f}% at any age. Only the cohorts born after {launch} can be wrong.",
    "{last}年の年齢別の平均誤差率は最大{most:.1f}%である。誤差が生じうるのは、{launch}年より後に生まれた世代だけである。",
    uses=uses,
    x="age",
    y="mean_error",
    by="rule",
    height=1.6,
)
