# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *Foreign women: their number, their fertility, and their share of births. Their projection is on their own page.*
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
result, has, settings, noun = page.study.result, page.study.has, page.study.settings, page.nouns
base, total, main, word = settings.base, settings.foreign_total, page.study.variants[0], page.word
by_age, registered = has("definitions"), has("foreign_fertility")

# %% [markdown] tags=["remove-cell"]
# Where only their total births are known, compare those with the births that their women would have had at the base's rates: indirect standardisation.

# %%
if registered:
    residents = page.study.table("foreign_residents")
    standard = result("record", base).query("order == 'all'")
    ages = residents.query("group == @base and year in @standard.year")
    now = fertsync.standardise(ages, standard).iloc[-1]
    found = result("foreign_fertility")
    nation = found.query("group == @base").set_index("year")
    start = nation.iloc[0]

# %% [markdown]
# # Foreign women

# %% [markdown] tags=["ja"]
# # 外国人女性

# %% [markdown] when="registered"
# **Foreign women were `{python} f"{nation.foreign_share[now.year]:.1%}"` of women aged 15–49 in `{python} now.year`, against `{python} f"{start.foreign_share:.1%}"` in `{python} start.name`, and had `{python} f"{now.births:,.0f}"` children of foreign nationality.**
# At the rates of `{python} noun.base`, those `{python} page.about(now.women)` women would have had `{python} page.about(now.expected)` births.
# So they had `{python} f"{now.ratio:.0%}"` of the births expected, against `{python} f"{start.ratio:.0%}"` in `{python} start.name` (@fig-course, @fig-register, @tbl-register). Counting only these children, we estimate their TFR at `{python} f"{now.tfr:.2f}"`; the true figure is higher.
#
# ::: {.note}
# The register counts children of foreign nationality only. A foreign mother's child whose father is a citizen is a citizen too, and is missed. So these figures are a **lower limit** of foreign women's fertility. Their ages at birth are not known, and are taken to be those of `{python} noun.base`.
# :::

# %% [markdown] tags=["ja"]
# **15～49歳の女性に占める外国人の割合は、`{python} start.name`年の`{python} f"{start.foreign_share:.1%}"`から`{python} now.year`年には`{python} f"{nation.foreign_share[now.year]:.1%}"`となり、同年に外国籍の子が`{python} f"{now.births:,.0f}"`人生まれた。**
# 同年の15～49歳の外国人女性`{python} page.about(now.women)`人に`{python} noun.base`の年齢別出生率を当てはめると、期待出生数は`{python} page.about(now.expected)`人である。
# 実績値はその`{python} f"{now.ratio:.0%}"`に当たる（`{python} start.name`年は`{python} f"{start.ratio:.0%}"`。@fig-course、@fig-register、@tbl-register）。外国籍の子だけで計算した合計特殊出生率は`{python} f"{now.tfr:.2f}"`と推定され、実際の値はこれより高い。
#
# ::: {.note}
# 住民基本台帳で分かるのは外国籍の子の数である。母が外国人でも父が日本人であれば子は日本国籍となり、ここには含まれない。したがって、この値は外国人女性の出生率の**下限**である。また、母の年齢別の出生数は入手していないため、年齢パターンは`{python} noun.base`と同じとみなした。
# :::

# %%
if registered:
    page.let(first=start.name, last=now.year, more=page.change(now.women, start.women))
    page.let(births=page.change(now.births, start.births))
    page.figure(
        "course",
        plots.lines,
        nation.assign(foreign_share=100 * nation["foreign_share"]).reset_index(),
        "In {last} there were {more} foreign women than in {first}, and {births} births. The ratio is our estimate.",
        "{last}年の外国人女性は{first}年より{more}。出生数は{births}。期待出生数との比は推定値。",
        uses=["foreign_residents"],
        labels={"ratio": word("ratio_to_expected")},
        x="year",
        y=["foreign_share", "births", "ratio"],
        from_zero=True,
    )

# %%
if registered:
    ends = ages.query("year in [@start.name, @now.year]")
    ends = ends.assign(foreign_share=100 * ends["women"] / ends["all_women"])
    top = ends.loc[ends.query("year == @now.year")["foreign_share"].idxmax()]
    page.let(share=top.foreign_share, youngest=top.age, oldest=top.age + top.width - 1)
    page.figure(
        "register",
        plots.lines,
        ends[["year", "age", "width", "women", "foreign_share"]],
        "Foreign women's share is highest at ages {youngest}–{oldest}: {share:.0f}% in {last}.",
        "外国人の割合が最も高いのは{youngest}～{oldest}歳で、{last}年は{share:.0f}%である。",
        uses=["foreign_residents"],
        labels={"women": word("persons")},
        x="age",
        y=["women", "foreign_share"],
        by="year",
        from_zero=True,
    )

# %%
if registered:
    many = found.query("year == @now.year").nlargest(11, "women")
    page.let(most=page.name(many.loc[many["foreign_share"].idxmax(), "group"]))
    page.table(
        "register",
        many.assign(foreign_share=100 * many["foreign_share"]).drop(columns="year"),
        "Of the {groups} with the most foreign women, {most} has the highest share in {last}. The ratio and the TFR are estimates, and lower limits.",
        "外国人女性の数が上位の{groups}のうち、{last}年の割合が最も高いのは{most}である。比と合計特殊出生率は推定値（下限）。",
        uses=["foreign_residents"],
        labels={
            "women": word("foreign_women"),
            "births": word("foreign_children"),
            "ratio": word("ratio_to_expected"),
        },
        decimals={"women": 0, "births": 0, "foreign_share": 1},
    )

# %%
projected = has("foreign_births")
if projected:
    shares = result("foreign_births").query("variant == @main").set_index(["method", "year"])
    ours, paper = shares.loc[settings.method], shares.loc["paper"]
    today, end = ours.loc[settings.base_year], ours.iloc[-1]
    tfr = result("by_method", total).query("order == 'all'").groupby("method")["tfr"].last()
    reached, closing = (
        (end.birth_share, paper["birth_share"].iloc[-1]),
        result("weights", total)["closing"].item(),
    )

# %% [markdown] when="projected"
# ## Their share of future births
#
# Children of foreign nationality were `{python} f"{today.birth_share:.1%}"` of births in `{python} today.name`, and would be `{python} f"{min(reached):.0%}"` to `{python} f"{max(reached):.0%}"` in `{python} end.name` `{python} page.under()` (@fig-future-share).
# That rests on three assumptions:
#
# - Foreign women aged 15–49 go from `{python} page.about(today.women)` to `{python} page.about(end.women)`, or `{python} f"{end.foreign_share:.0%}"` of all women of those ages.
# - With their gap to `{python} noun.base` held, as @iwasawa2019foreign hold it, their TFR is `{python} f"{tfr.paper:.2f}"` and the share `{python} f"{reached[1]:.0%}"`. Our method lets `{python} f"{closing:.0%}"` of the gap close, an assumption borrowed from regions, and has a TFR of `{python} f"{tfr.default:.2f}"`. In our one test on foreign women elsewhere, in Spain, holding the gap did better.
# - The same part of their children goes on being counted as foreign.

# %% [markdown] tags=["ja"]
# ## 将来の出生数に占める割合
#
# 出生数に占める外国籍の子の割合は`{python} today.name`年に`{python} f"{today.birth_share:.1%}"`で、`{python} page.under()`、`{python} end.name`年には`{python} f"{min(reached):.0%}～{max(reached):.0%}"`となる（@fig-future-share）。
# 前提は次の三つである。
#
# - 15～49歳の外国人女性は`{python} page.about(today.women)`人から`{python} page.about(end.women)`人となり、同年齢の女性の`{python} f"{end.foreign_share:.0%}"`を占める。
# - `{python} noun.base`との格差を@iwasawa2019foreignのように固定すると、合計特殊出生率は`{python} f"{tfr.paper:.2f}"`、割合は`{python} f"{reached[1]:.0%}"`となる。本報告の方法は、各国の地域差の傾向にならって格差の`{python} f"{closing:.0%}"`が縮小すると仮定しており、合計特殊出生率は`{python} f"{tfr.default:.2f}"`となる。外国人女性について唯一検証できたスペインの例では、格差を固定する方が誤差は小さかった。
# - 外国人女性の子のうち外国籍となる割合は変わらない。

# %%
if registered:
    page.remarks("foreign_residents")
if projected:
    drawn = shares.reset_index().assign(birth_share=100 * shares["birth_share"].to_numpy())
    drawn["variant"] = drawn["method"].mask(drawn["year"] <= settings.base_year, "observed")
    page.let(ours=end.birth_share, paper=paper["birth_share"].iloc[-1], end=end.name)
    page.figure(
        "future-share",
        plots.fan,
        drawn.drop_duplicates(["variant", "year"])[["variant", "year", "birth_share"]],
        "Children of foreign nationality reach {ours:.0%} of births by {end}, or {paper:.0%} if the gap in fertility is held.",
        "出生数に占める外国籍の子の割合は、{end}年に{ours:.0%}（出生率の格差を固定すると{paper:.0%}）となる。",
        uses=["foreign_residents", "women", "future"],
        labels={"paper": word("gaps_held")},
        y="birth_share",
        height=1.8,
    )

# %%
# The figures that Iwasawa, Yoda, Beppu and Kaneko print in their section II, on Japan.
printed = {"year": 2015, "share": 0.025, "women": 26_110_000, "later": 2055, "later_share": 0.06}
beside = (
    settings.recipe == "japan"
    and projected
    and {printed["year"], printed["later"]} <= {*ours.index}
)
if beside:
    then = nation.loc[printed["year"]]

# %% [markdown] when="beside"
# ## Beside the published figures
#
# @iwasawa2019foreign give foreign women as `{python} f"{printed['share']:.1%}"` of `{python} page.about(printed["women"])` women aged 15–49 in `{python} printed["year"]`; we find `{python} f"{then.foreign_share:.1%}"` of `{python} page.about(then.women / then.foreign_share)`.
# Their count rests on the census, which finds fewer foreigners than the registers do.
# From the projection of @ipss2017 they expected the share to pass `{python} f"{printed['later_share']:.0%}"` in the 2050s. On that of @ipss2023 we have `{python} f"{ours.foreign_share[printed['later']]:.0%}"` in `{python} printed["later"]`.
# They had births by the mother's nationality and age, and draw the TFR without printing it; ours, a lower limit, cannot be set against it.

# %% [markdown] tags=["ja"]
# ## 岩澤ほかの数値との比較
#
# @iwasawa2019foreignによれば、`{python} printed["year"]`年の15～49歳女性は`{python} page.about(printed["women"])`人で、外国人はその`{python} f"{printed['share']:.1%}"`である。本報告では`{python} page.about(then.women / then.foreign_share)`人、`{python} f"{then.foreign_share:.1%}"`となる。
# 同論文が基づく国勢調査は、登録に基づく統計より外国人が少ない。
# 同論文は@ipss2017に基づき、この割合が2050年代に`{python} f"{printed['later_share']:.0%}"`を超えるとした。@ipss2023に基づく本報告では、`{python} printed["later"]`年に`{python} f"{ours.foreign_share[printed['later']]:.0%}"`である。
# 同論文の合計特殊出生率は母の国籍別・年齢別の出生数によるもので、図だけが示されている。下限である本報告の値とは比較できない。

# %% [markdown] tags=["remove-cell"]
# The rest needs births by the mother's nationality and age: the table `nationality`.

# %%
if by_age:
    counts, defined = result("nationality_births"), result("definitions").set_index("year")
    year, last = settings.base_year, defined.index.max()

# %% [markdown] when="by_age"
# **Foreign women were `{python} f"{defined.foreign_share[year]:.1%}"` of women aged 15–49 in `{python} year`, and are `{python} f"{defined.foreign_share[last]:.1%}"` by `{python} last`** (@fig-women, @fig-ages).
# As in @iwasawa2019foreign, their fertility follows that of `{python} noun.base`.
# Their rates are per woman on 1 July: their number on 1 October, moved as the other women's moves between the two dates.

# %% [markdown] tags=["ja"]
# **15～49歳の女性に占める外国人の割合は、`{python} year`年の`{python} f"{defined.foreign_share[year]:.1%}"`から`{python} last`年には`{python} f"{defined.foreign_share[last]:.1%}"`となる**（@fig-women、@fig-ages）。
# 出生率は、@iwasawa2019foreignと同様に`{python} noun.base`に同調させる。
# 分母は7月1日人口で、10月1日人口に、外国人以外の女性の両時点の人口比を乗じて求める。

# %%
if by_age:
    parts = counts.query("group not in [@base, @total]")
    parts = parts if len(parts) else counts.query("group == @total")
    page.let(
        last=last,
        most=page.name(parts.loc[parts.query("year == @last")["women"].idxmax(), "group"]),
    )
    page.figure(
        "women",
        plots.lines,
        parts,
        "The most numerous in {last}: {most}. Women aged 15–49 and their births; shaded years are projected.",
        "{last}年に最も多いのは{most}である。15～49歳の女性人口と出生数。網掛けの期間は推計値。",
        uses=["nationality"],
        x="year",
        y=["women", "births"],
        by="group",
        future=year,
    )

# %%
if by_age:
    ages = page.study.table("nationality").query(
        "group in [@base, @total] and year in [@year, @last]"
    )
    page.figure(
        "ages",
        plots.lines,
        ages[["group", "year", "age", "width", "women"]],
        "Women by age in {base_year}, and as projected for {last}. The two scales differ.",
        "{base_year}年と{last}年（推計値）の年齢別女性人口。左右で縦軸の目盛りが異なる。",
        uses=["nationality"],
        x="age",
        y="women",
        by="year",
        panel="group",
    )

# %%
if by_age:
    table = counts.query("year in [@year, (@year + @last) // 2, @last]").set_index(
        ["group", "year"]
    )
    page.table(
        "births",
        table["births"].unstack(sort=False).rename(columns=str).reset_index(),
        "Births by the mother's nationality; projected after {base_year}.",
        "母の国籍別の出生数（人）。{base_year}年より後は推計値。",
        uses=["nationality"],
        decimals=0,
    )

# %%
fitted = by_age and total in page.study.groups
if fitted:
    schedules = result("schedules").query("order in @result('fits', @total).order")
    twins = [page.name(code) for code in schedules.query("kind == 'two_peaks'")["group"].unique()]

# %% [markdown] when="fitted"
# ## Patterns and gaps
#
# One smooth curve cannot follow first births that peak twice. We add a second component only where it fits far better and gives a true second peak; here that holds for: `{python} twins or "none"`.
# Our method needs none, since it keeps the ratio to `{python} noun.base` at each age (@fig-future).

# %% [markdown] tags=["ja"]
# ## 年齢パターンと格差
#
# 第1子の出生に山が二つある場合、一つの曲線では再現できない。当てはまりが大きく改善し、実際に二つ目の山が現れるときに限って第2成分を加える（該当：`{python} twins or "なし"`）。
# 本報告の方法は`{python} noun.base`に対する年齢ごとの比を保つため、第2成分を必要としない（@fig-future）。

# %%
if fitted:
    own = schedules.query("group == @total and kind in ['mean', 'one_peak', 'two_peaks']")
    rest = schedules.query("group == @base and kind == 'mean'").assign(kind=f"group:{base}")
    page.figure(
        "patterns",
        plots.lines,
        pd.concat([own, rest]),
        "Foreign women's recent mean rates and their fits, beside those of {base}.",
        "外国人女性の直近の平均出生率と当てはめた曲線、および{base}の値。",
        x="age",
        y="rate",
        by="kind",
        panel="order",
    )

# %%
if fitted:
    own = schedules.query("group == @total and kind in ['default', 'paper', 'paper_two_peaks']")
    rest = schedules.query("group == @base and kind == 'projected'").assign(kind=f"group:{base}")
    page.figure(
        "future",
        plots.lines,
        pd.concat([own, rest]),
        "Foreign women's rates in {horizon} by three methods, beside those of {base}.",
        "三つの方法による{horizon}年の外国人女性の年齢別出生率と、{base}の値。",
        x="age",
        y="rate",
        by="kind",
        panel="order",
    )

# %%
if fitted:
    gaps = result("gaps", total).query("kind in ['observed', 'paper']")
    page.figure(
        "gaps",
        plots.lines,
        gaps.rename(columns={"kind": "line"}),
        "Foreign women's gaps by birth order, and (shaded) the values at which the published method holds them.",
        "外国人女性の出生順位別の格差係数と、岩澤ほかの方法が固定する値（網掛け）。",
        x="year",
        y=["level_gap", "mean_gap", "sd_gap"],
        by="order",
        future=year,
    )

# %%
if by_age:
    mixed = result("foreign_share")
    slope = (mixed.iloc[-1] - mixed.iloc[0]) / mixed["foreign_share"].iloc[-1] / 100

# %% [markdown] when="by_age"
# ## Three definitions of the TFR
#
# - **A**: births to mothers who are `{python} word("citizens")`, over their person-years. This is what is projected.
# - **B**: children who are `{python} word("citizens")`, over all women on 1 October.
# - **C**: all births, over all women on 1 October.
#
# Each percentage point of foreign women moves B by `{python} f"{slope.tfr_b:+.4f}"` and C by `{python} f"{slope.tfr_c:+.4f}"`, and leaves A alone (@fig-share).
# @iwasawa2019 convert A to B and C by ratios $τ$ of the base year, which cannot see a changing share; @tbl-definitions gives both ways.
# A year from October takes a quarter of one calendar year and the rest from the next.

# %% [markdown] tags=["ja"]
# ## 合計特殊出生率の三つの定義
#
# - **A**：`{python} word("citizens")`の母の出生数を、その生存延べ年数で除す。推計の対象はこの定義である。
# - **B**：`{python} word("citizens")`の子の数を、10月1日の総女性人口で除す。
# - **C**：総出生数を、10月1日の総女性人口で除す。
#
# 外国人女性の割合が1ポイント上がると、Bは`{python} f"{slope.tfr_b:+.4f}"`、Cは`{python} f"{slope.tfr_c:+.4f}"`変化し、Aは変わらない（@fig-share）。
# @iwasawa2019は基準年の変換係数 $τ$ でAをBとCに換算するため、割合の変化は反映されない。@tbl-definitionsに両方の値を示す。
# 10月からの1年間の値は、その年の4分の1と翌年の4分の3からなる。

# %%
if by_age:
    mixed = mixed.melt("foreign_share", var_name="definition", value_name="tfr")
    page.figure(
        "share",
        plots.lines,
        mixed.assign(foreign_share=100 * mixed["foreign_share"]),
        "Only A is unmoved by the share of foreign women. The rates are those of {base_year}.",
        "外国人女性の割合に左右されないのはAだけである。出生率は{base_year}年の値。",
        uses=["nationality"],
        x="foreign_share",
        y="tfr",
        by="definition",
        direct=True,
        height=1.7,
    )

# %%
if by_age:
    table = defined.query("year >= @year and (year - @year) % 10 == 0").reset_index()
    page.table(
        "definitions",
        table.assign(foreign_share=100 * table["foreign_share"]),
        "The TFR by each definition, {under}.",
        "定義別の合計特殊出生率（{under}）。",
        uses=["nationality"],
        decimals={"foreign_share": 1} | dict.fromkeys(table.filter(like="tfr"), 3),
    )
