# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *Births in small areas, year by year; and the published method's comparison with births recovered from children.*
#
# Run all cells. A build fills in each `{python} …` in the text, takes the cells tagged `ja` for the Japanese edition, and leaves out a cell whose `when` is false.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import numpy as np
import pandas as pd

import fertsync
from fertsync import Page, plots

page = Page(study, data, lang)
result, has, settings, noun = page.study.result, page.study.has, page.study.settings, page.nouns
main, word, uses = page.study.variants[0], page.word, ["area_births", "area_projection", "future"]
areas = page.in_language(page.study.table("areas"))

# %%
course = result("area_years").query("variant in ['observed', @main]")
year, last = course.query("variant == 'observed'")["year"].max(), course["year"].max()
now, end = (course.query("year == @when").set_index("area") for when in (year, last))
places = result("area_sizes").set_index("area")
places = places.assign(
    now=now["births"], end=end["births"], change=end["births"] / now["births"] - 1
)
places = places.assign(change=places["change"].where(places["now"] > 0))
by_size = places.groupby("size")["change"].median()

# %% [markdown]
# # Births by `{python} noun.area`
#
# **In the typical `{python} noun.area`, births would change by `{python} f"{places.change.median():+.0%}"` from `{python} year` to `{python} last`** `{python} page.under()`.
# On the central projection they more than halve in `{python} f"{(places.change < -0.5).sum():,}"` of the `{python} f"{len(places):,}"`; any one place's range is wide.
# By class of size, the typical change runs from `{python} f"{by_size.min():+.0%}"` to `{python} f"{by_size.max():+.0%}"` (@tbl-sizes).
# Look one up in @sec-towns or @sec-municipalities, or take them all as an [Excel workbook](results/area_years.xlsx) or as [CSV](results/area_years.csv).

# %% [markdown] tags=["ja"]
# # `{python} noun.area`別の出生数
#
# **`{python} year`年から`{python} last`年までの出生数の増減率は、`{python} noun.area`の中央値で`{python} f"{places.change.median():+.0%}"`である**（`{python} page.under()`）。
# 推計の中心値では、`{python} f"{len(places):,}{noun.areas}"`のうち`{python} f"{(places.change < -0.5).sum():,}"`で`{python} year`年の半分未満となる。ただし、個々の推計値の区間は広い。
# 人口規模別の中央値は、`{python} f"{by_size.min():+.0%}"`から`{python} f"{by_size.max():+.0%}"`の間にある（@tbl-sizes）。
# 個別の結果は@sec-townsと@sec-municipalitiesに、全体は[Excel](results/area_years.xlsx)と[CSV](results/area_years.csv)にある。

# %%
table = places.groupby("size").agg(count=("now", "size"), now=("now", "sum"), end=("end", "sum"))
table = table.assign(change=100 * by_size).reset_index()
page.let(year=year, last=last, total=page.change(table["end"].sum(), table["now"].sum()))
page.table(
    "sizes",
    table.assign(size=[page.size_class(size, by_size.index) for size in by_size.index]),
    "All {areas} together would have {total} births in {last} than in {year} {under}. By the {area}'s population.",
    "{under}、全{area}の{last}年の出生数（推計値）は{year}年より{total}。人口規模別。",
    uses=uses,
    labels={
        "now": word("births_in").format(year),
        "end": word("births_in").format(last),
        "change": word("median_change"),
    },
    decimals=0,
)

# %%
shapes = page.study.table("shapes") if has("shapes") else pd.DataFrame({"code": []})
if not settings.simulated and places.index.isin(shapes["code"]).mean() > 0.9:
    change = 100 * places["change"].dropna()
    page.let(falling=(change < 0).mean())
    page.figure(
        "map",
        plots.choropleth,
        change.rename_axis("code").reset_index(),
        "{falling:.0%} of {areas} would have fewer births in {last} than in {year} {under}. Yellow is the steepest fall.",
        "{under}、{areas}の{falling:.0%}で{last}年の出生数は{year}年を下回る。黄色に近いほど減少が大きい。",
        uses=[*uses, "shapes"],
        value="change",
        shapes=shapes,
    )
    page.remarks("shapes")

# %% [markdown] tags=["remove-cell"]
# The central step, for the areas of one group: each one's births over those that its women would have had at the group's rates.

# %% tags=["remove-output"]
group = places["group"].iloc[0]
counted = next(name for name in ("area_register", "area_census", "area_projection") if has(name))
women = page.study.table(counted).query("sex == 'female' and 15 <= age < 50 and year <= @year + 1")
women = women[women["area"].isin(places.query("group == @group").index)].query("year == year.max()")
counts = women.assign(women=women["population"], total_births=women["area"].map(now["births"]))
rates = result("record", group).query("order == 'all'").query("year == year.max()")
ratios = fertsync.standardise(counts, rates).set_index("area")["ratio"].dropna()
ratios.describe()

# %%
repairs = {name: "" if used else word("switched_off") for name, used in settings.repairs}
constants = result("constants").iloc[0]

# %% [markdown] when="len(ratios)"
# ## How they are projected
#
# @iwasawa2019 give each `{python} noun.area` one ratio: its births, over those that its women would have had at its `{python} noun.group`'s rates.
# Future births are that ratio, times the projected rates, times the projected women.
# But one year's ratio is unsteady: in `{python} page.name(group)` it ran from `{python} f"{ratios.min():.2f}"` to `{python} f"{ratios.max():.2f}"` in `{python} year`.
# We keep the idea, and change five things:
#
# - **The ratio** pools recent years, each counting `{python} f"{constants.ratio_fade:.0%}"` as much as the next. Where births are few, it is shrunk towards its neighbours' by a Poisson–gamma model`{python} repairs["shrink"]`.
# - **Women** start from the latest count. Each cohort first changes as the `{python} noun.area`'s own cohorts lately did; after every five years that keeps `{python} f"{constants.own_fade:.0%}"` of its weight, and the official regional projection takes the rest.
# - **Totals** agree: women and births add up to the `{python} noun.group`'s in every year`{python} repairs["control"]`.
# - **Years** are single, and start from the births observed.
# - **Ranges** cover chance, a drift in the ratio, migration, and the `{python} noun.group`'s own range. They are tested for five years ahead (@sec-hindcast).

# %% [markdown] tags=["ja"]
# ## 推計の方法
#
# @iwasawa2019は、`{python} noun.area`ごとに、`{python} noun.group`の年齢別出生率による期待出生数に対する実際の出生数の比（標準化出生比）を求める。
# 将来の出生数は、この比に将来の出生率と女性人口を乗じたものである。
# ただし単年の比は不安定で、`{python} page.name(group)`の`{python} year`年の値は`{python} f"{ratios.min():.2f}～{ratios.max():.2f}"`にわたる。
# 本報告はこの考え方を引き継ぎ、次の五点を改めた。
#
# - **標準化出生比**　直近の年次を、1年さかのぼるごとに重みを`{python} f"{constants.ratio_fade:.1f}"`倍にして合算する。出生の少ない`{python} noun.area`では、ポアソン・ガンマモデルによる縮小推定で近隣の値に近づける`{python} repairs["shrink"]`。
# - **女性人口**　直近の人口を基準とし、当初はその`{python} noun.area`の最近のコーホート変化率で延長する。その重みは5年ごとに`{python} f"{constants.own_fade:.1f}"`倍とし、残りは公的な地域別推計の変化率による。
# - **合計の一致**　女性人口と出生数の合計を、毎年`{python} noun.group`の値に一致させる`{python} repairs["control"]`。
# - **各年の推計**　実績値から段差なく、1年ごとに推計する。
# - **区間**　偶然変動、比の変化、人口移動、`{python} noun.group`の推計の不確実性を含む。検証したのは5年先までである（@sec-hindcast）。

# %%
page.remarks("area_births", "area_register", "area_projection")
compared = result("births_compared") if has("births_compared") else []
if len(compared):
    totals = compared.groupby("start")[["ours", "paper", "recovered"]].sum()
    first = totals.index[0]
    apart = totals.div(totals["ours"], axis=0) - 1

# %% [markdown] when="len(compared)"
# ## Against the regional projection
#
# @iwasawa2019 check their births against those implied by the regional projection's children aged 0–4, found by undoing survival and migration.
# Over five-year periods, those differ from ours by `{python} f"{apart.recovered.min():+.0%}"` to `{python} f"{apart.recovered.max():+.0%}"`, and the published method, as we apply it, by `{python} f"{apart.paper.min():+.1%}"` to `{python} f"{apart.paper.max():+.1%}"` (@fig-totals, @tbl-totals).
# Much of such a difference comes from the TFR that the regional projection assumed, so @fig-linear and @fig-log compare at equal totals.
# Years run from October to September`{python} repairs["align"]`, and both methods share births out by the regional projection's women.

# %% [markdown] tags=["ja"]
# ## 地域別推計との比較
#
# @iwasawa2019は、地域別推計の0～4歳人口から死亡と移動をさかのぼって出生数を求め、推計値と比べている。
# 5年間の合計でみると、本報告の値に対する差は、この遡及値が`{python} f"{apart.recovered.min():+.0%}"`～`{python} f"{apart.recovered.max():+.0%}"`、岩澤ほか（2019）の方法を本報告が適用した値が`{python} f"{apart.paper.min():+.1%}"`～`{python} f"{apart.paper.max():+.1%}"`である（@fig-totals、@tbl-totals）。
# この差には地域別推計の出生率の仮定の違いが含まれるため、@fig-linearと@fig-logでは総数をそろえて比べた。
# 期間は10月～9月とし`{python} repairs["align"]`、どちらの方法も`{python} noun.area`への配分には地域別推計の女性人口を用いた。

# %%
if len(compared):
    if has("national_periods"):
        national = result("national_periods").pivot(
            index="start", columns="projection", values="births"
        )
        totals = totals.join(national.rename(columns=word("national_projection").format))
    periods = [f"{start}{word('to')}{start + 5}" for start in totals.index]
    totals = (totals / 1000).set_axis(periods).reset_index(names="period")
    page.remarks("national_births")
    page.let(
        first=page.about(1000 * totals["ours"].iloc[0]),
        end=page.about(1000 * totals["ours"].iloc[-1]),
    )
    page.let(apart=apart["recovered"].iloc[-1], period=periods[-1])

# %%
if len(compared):
    page.figure(
        "totals",
        plots.bars,
        totals.melt("period", var_name="route", value_name="births_thousands").dropna(),
        "Our five-year totals go from {first} to {end} births {under}.",
        "{under}、本報告の5年間の出生数は、最初の期間の{first}人から最後の期間の{end}人となる。",
        uses=[*uses, "national_births"],
        x="period",
        y="births_thousands",
        by="route",
    )
    page.table(
        "totals",
        totals,
        "In {period} the births implied by the regional projection differ from ours by {apart:+.0%}. In thousands.",
        "{period}年の遡及値の本報告に対する差は{apart:+.0%}である。5年間の出生数の合計（千人）。",
        uses=[*uses, "national_births"],
        decimals=0,
    )

# %%
if len(compared):
    ends = compared.query("start in [@first, start.max()] and ours > 0 and recovered > 0")
    ends = ends.merge(areas[["area", "name"]]).assign(
        panel=lambda rows: [f"{start}{word('to')}{start + 5}" for start in rows["start"]]
    )
    sums = ends.groupby("start")[["ours", "recovered"]].transform("sum")
    ends["recovered"] *= sums["ours"] / sums["recovered"]
    ratio = np.log(ends["ours"] / ends["recovered"])
    page.let(typical=np.expm1(ratio.abs().median()))

# %%
for log in ("", "xy") if len(compared) else ():
    distance = ratio if log else ends["ours"] - ends["recovered"]
    far = distance.abs().groupby(ends["start"]).rank(ascending=False, method="first") <= 5
    page.figure(
        "log" if log else "linear",
        plots.scatter,
        ends.assign(label=ends["name"].where(far, ""))[
            ["panel", "area", "label", "recovered", "ours"]
        ],
        "At equal totals, our births and those recovered from children differ by {typical:.0%} in the median {area}. Those furthest apart in "
        + ("proportion are named; the scales are logarithmic." if log else "number are named."),
        "総数をそろえると、本報告の値と0～4歳人口からの遡及値の差は、中央値で{typical:.0%}である。"
        + (
            "比率の差が大きい{area}を示した（対数目盛り）。"
            if log
            else "実数の差が大きい{area}を示した。"
        ),
        uses=uses,
        x="recovered",
        y="ours",
        log=log,
        diagonal=True,
    )
