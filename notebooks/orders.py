# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *First, second and later births: what each adds to a gap, and to a change.*
#
# Run all cells. A build fills in each `{python} …` in the text, takes the cells tagged `ja` for the Japanese edition, and leaves out a cell whose `when` is false.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import pandas as pd

from fertsync import Page, plots

page = Page(study, data, lang)
result, has, settings, noun = page.study.result, page.study.has, page.study.settings, page.nouns
base, main, word = settings.base, page.study.variants[0], page.word
listed = result("order_change")
groups = next(g for g in page.study.sets().values() if listed["group"].isin(g).any())
since, year = listed["since"].iloc[0], listed["year"].iloc[0]

# %% [markdown] tags=["remove-cell"]
# The TFR is the sum of the TFRs by birth order. So a change over time, or a gap to the base, divides exactly among the orders.

# %% tags=["remove-output"]
observed = result("observed", base, *groups).query("order != 'all'")
tfr = observed.pivot(index=["year", "group"], columns="order", values="tfr")
quoted = result("tfr_years").query("variant == 'observed'").set_index(["year", "group"])["tfr"]
tfr = tfr.mul(quoted.reindex(tfr.index) / tfr.sum(axis=1), axis=0)  # to the published total
change = tfr.loc[year] - tfr.loc[since]
gap = (tfr.loc[year] - tfr.loc[year, base]).drop(base)
gap.head()

# %% [markdown] tags=["remove-cell"]
# An order's share of the differences between groups is its covariance with the whole gap, over that gap's variance. The shares add up to one.

# %%
whole = gap.sum(axis=1)
share = gap.mul(whole, axis=0).sum() / (whole**2).sum()
moved, first, last = change.loc[base], gap.columns[0], gap.columns[-1]
parts = [f"{word(f'order_{o}')} {moved[o]:+.2f}".replace("-", "−") for o in moved.index]
estimated = observed["basis"].eq("order_totals").any()

# %% [markdown]
# # Birth orders
#
# **The TFR of `{python} noun.base` changed by `{python} f"{moved.sum():+.2f}"` between `{python} since` and `{python} year`, and first births made up `{python} f"{moved[first]:+.2f}"` of that.**
# Of the variation among the `{python} noun.groups`, `{python} word("order_" + last).lower()` account for `{python} f"{share[last]:.0%}"` and first births for `{python} f"{share[first]:.0%}"` (@fig-parts).
# @tbl-parts divides each `{python} noun.group`'s gap and change.

# %% [markdown] tags=["ja"]
# # 出生順位別の動向
#
# **`{python} noun.base`の合計特殊出生率の`{python} since`年から`{python} year`年までの変化は`{python} f"{moved.sum():+.2f}"`で、うち第1子の寄与は`{python} f"{moved[first]:+.2f}"`である。**
# `{python} noun.group`間のばらつきのうち、`{python} word("order_" + last)`によるものは`{python} f"{share[last]:.0%}"`、第1子によるものは`{python} f"{share[first]:.0%}"`である（@fig-parts）。
# `{python} noun.group`ごとの内訳は@tbl-partsに示す。

# %% [markdown] when="estimated"
# ::: {.note}
# The TFRs by order in this chapter are **our estimates**, from published totals by order.
# :::

# %% [markdown] tags=["ja"]
# ::: {.note}
# 本章の出生順位別の合計特殊出生率は、公表された出生順位別の総数から求めた**本報告の推定値**である。
# :::

# %%
uses = ["order_births", "order_tfr", "rates"]
page.let(since=since, year=year, widest=page.name(whole.abs().idxmax()))
page.let(gap=whole[whole.abs().idxmax()], estimates=word("estimates_here") * int(estimated))
page.figure(
    "parts",
    plots.stacks,
    listed.query("group in @groups")[["group", "order", "gap", "change"]],
    "The widest gap to {base} in {year} is that of {widest}, {gap:+.2f}. Bars divide each gap, and each change since {since}, by birth order; dots are their sums. {estimates}",
    "{year}年に{base}との差が最も大きいのは{widest}（{gap:+.2f}）である。左は{base}との差、右は{since}年からの変化。棒は出生順位別の内訳、点は合計。{estimates}",
    uses=uses,
    labels={"gap": word("gap_in_tfr"), "change": word("change_in_tfr").format(since)},
    x=["gap", "change"],
    by="order",
)

# %%
ahead = result("projected", base, *groups).query("variant == @main and order != 'all'")
end = ahead.query("order == @first").groupby("group")["tfr"].last()

# %% [markdown] when="len(ahead)"
# ## Past and projected
#
# In `{python} settings.horizon` there are `{python} f"{end[base]:.2f}"` first births per woman in `{python} noun.base`, and `{python} f"{end[gap.index].min():.2f}"` to `{python} f"{end[gap.index].max():.2f}"` among the `{python} noun.groups`, `{python} page.under()` (@fig-trends).
# In every year and `{python} noun.group` the orders add up to the TFR.

# %% [markdown] tags=["ja"]
# ## 推移と将来推計
#
# `{python} page.under()`、`{python} settings.horizon`年の第1子の合計特殊出生率は、`{python} noun.base`が`{python} f"{end[base]:.2f}"`、`{python} noun.group`別では`{python} f"{end[gap.index].min():.2f}～{end[gap.index].max():.2f}"`となる（@fig-trends）。
# どの年次、どの`{python} noun.group`でも、出生順位別の値の合計は合計特殊出生率に一致する。

# %%
course = pd.concat([observed.assign(variant="observed"), ahead])
page.let(parts=parts)
page.figure(
    "trends",
    plots.among,
    course[course["year"] >= observed.query("group != @base")["year"].min()],
    "The change in {base} since {since}: {parts}. Shaded years are projected. {estimates}",
    "{base}の{since}年からの変化は、{parts}である。網掛けの期間は推計値。{estimates}",
    uses=[*uses, "future"],
    x="year",
    y="tfr",
    base=base,
)

# %%
check = result("order_check").iloc[-1] if has("order_check") else None

# %% [markdown] when="estimated"
# ## How the orders were estimated
#
# For `{python} noun.base`, each order's share of the births at each age starts from the last year that was observed by age and order.
# Year by year we tilt those shares as little as will give the published TFR and mean age of each order; the rates at each age stay as observed.
# Each `{python} noun.group` takes these shares, with one weight for each order, set so that its women have the births by order that were counted.
# In the future the shares of `{python} noun.base` are held, and move with its mean age. We assume that each `{python} noun.group`'s drift towards them, by `{python} f"{1 - result('constants').shape_decay[0]:.0%}"` of the difference a year.

# %% [markdown] tags=["ja"]
# ## 出生順位別の推定方法
#
# `{python} noun.base`については、年齢別・出生順位別の実績がある最後の年次の構成比から出発する。
# 年齢別出生率は実績値のままとし、出生順位別の合計特殊出生率と平均出生年齢が公表値に合うよう、構成比を1年ごとに最小限だけ調整する。
# 各`{python} noun.group`には、この構成比に出生順位ごとの係数を乗じ、出生順位別の出生数が実績に一致するようにする。
# `{python} noun.base`の将来の構成比は、平均出生年齢の変化に合わせて動かすほかは一定とする。各`{python} noun.group`の構成比は、差が年に`{python} f"{1 - result('constants').shape_decay[0]:.0%}"`ずつ縮まるものと仮定した。

# %% [markdown] when="check is not None"
# To test this, we hid the rates by order after `{python} int(check.start)` and estimated them from their totals.
# By `{python} int(check.year)` the errors at all ages and orders added up to `{python} f"{check.ours:.1%}"` of the TFR; holding the shares gave `{python} f"{check.frozen:.1%}"`.

# %% [markdown] tags=["ja"]
# 検証のため、`{python} int(check.start)`年より後の出生順位別の率を伏せ、総数だけから推定した。
# `{python} int(check.year)`年の誤差を全年齢・全出生順位で合計すると合計特殊出生率の`{python} f"{check.ours:.1%}"`で、構成比を据え置いた場合は`{python} f"{check.frozen:.1%}"`であった。

# %%
page.remarks("order_tfr", "order_births")
page.let(moved=moved.sum(), first=moved[first])
table = pd.concat({"tfr": tfr.loc[year], "gap": gap, "change": change}, axis=1).loc[[base, *groups]]
table.columns = [f"{kind}_{order}" for kind, order in table]
kinds = {"tfr": page.either("TFR", "率"), "gap": word("gap"), "change": word("difference")}
page.table(
    "parts",
    table.reset_index(),
    "First births make up {first:+.2f} of the change of {moved:+.2f} in {base}. By birth order: the TFR of {year}, its gap to {base}, and its change since {since}. {estimates}",
    "{base}の変化{moved:+.2f}のうち、第1子の寄与は{first:+.2f}である。「率」は{year}年の合計特殊出生率、「差」は{base}との差、「変化」は{since}年からの変化。{estimates}",
    uses=uses,
    labels={f"{k}_{o}": f"{kinds[k]} {word('nth_' + o)}" for k in kinds for o in gap},
    searchable=len(groups) > 12,
)
