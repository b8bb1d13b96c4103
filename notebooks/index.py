# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *The summary: what was found, and how far to trust it, on one page.*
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
result, has, noun, about = page.study.result, page.study.has, page.nouns, page.about
base, main = page.study.settings.base, page.study.variants[0]
groups, held = next(iter(page.study.sets().values())), main in page.study.held

# %%
course = result("tfr_years")
past, ahead = (course.query("group == @base and variant == @v") for v in ("observed", main))
before, now, end = past.query("year >= year.max() - 10").iloc[0], past.iloc[-1], ahead.iloc[-1]
variants = course.query("group == @base and year == @end.year and variant != @main")
others = [f"{page.word(row.variant)} {row.tfr:.2f}" for row in variants.itertuples()]

# %%
births = result("birth_years") if has("birth_years") else course[:0]
born, to_come = (births.query("group == @base and variant == @v") for v in ("observed", main))
has_births = len(born) > 0 and len(to_come) > 0
if has_births:
    earlier, latest = born.query("year >= year.max() - 10").iloc[0], born.iloc[-1]
    to_come = to_come[to_come["year"] <= births.groupby("group")["year"].max().min()]
    soon, last = to_come[to_come["year"].isin(page.years()[:2])].iloc[-1], to_come.iloc[-1]

# %%
members = course.query("group in @groups")
level = members.query("variant == 'observed'").groupby("group")["tfr"].last()
final = members.query("variant == @main").groupby("group")["tfr"].last()
ends = [(f"{final[code]:.2f}", page.name(code)) for code in (final.idxmin(), final.idxmax())]
span = page.word("span" if len(groups) > 1 else "value_of").format(*ends[0], *ends[1])

# %% [markdown]
# # Summary

# %% [markdown] tags=["ja"]
# # 要旨

# %% [markdown] when="has_births"
# **Births go from `{python} f"{latest.births:,.0f}"` in `{python} latest.year` to about `{python} about(soon.births)` in `{python} soon.year` and `{python} about(last.births)` in `{python} last.year`, `{python} page.under()`.**

# %% [markdown] tags=["ja"]
# **`{python} page.under()`、出生数は`{python} latest.year`年の`{python} f"{latest.births:,.0f}"`人から、`{python} soon.year`年に約`{python} about(soon.births)`人、`{python} last.year`年に約`{python} about(last.births)`人となる。**

# %% [markdown] when="not has_births"
# **In `{python} end.year` the total fertility rate is `{python} span`, `{python} page.under()`.**

# %% [markdown] tags=["ja"]
# **`{python} page.under()`、`{python} end.year`年の合計特殊出生率は`{python} span`となる。**

# %%
if has_births:
    page.let(change=page.change(last.births, latest.births), last=last.year, year=latest.year)
    page.figure(
        "births",
        plots.fan,
        births.query("group == @base and year <= @last.year"),
        "There are {change} births in {last} than in {year}." + " {ranges}" * held,
        "{last}年の出生数は{year}年より{change}。" + "{ranges}" * held,
        uses=["group_births", "future"],
        y="births",
        height=2.2,
    )

# %%
if not has_births:
    page.let(end=end.tfr)
    page.figure(
        "tfr",
        plots.among,
        course.query("variant in ['observed', @main] and (group == @base or group in @groups)"),
        "The {groups} move in step with {base}, whose TFR is {end:.2f} in {horizon}. Shaded years are projected.",
        "各{group}は{base}（{horizon}年に{end:.2f}）に同調して推移する。網掛けの期間は推計値。",
        uses=["rates", "future"],
        x="year",
        y="tfr",
        base=base,
    )

# %% [markdown]
# **What has happened**
#
# - The total fertility rate (TFR) of `{python} noun.base` was `{python} f"{now.tfr:.2f}"` in `{python} now.year`, against `{python} f"{before.tfr:.2f}"` in `{python} before.year`.

# %% [markdown] tags=["ja"]
# **これまでの推移**
#
# - `{python} noun.base`の合計特殊出生率は、`{python} before.year`年の`{python} f"{before.tfr:.2f}"`から`{python} now.year`年には`{python} f"{now.tfr:.2f}"`となった。

# %%
counted = has_births and pd.notna(latest.get("citizen_births"))
since = result("since", base).merge(ahead, on="year", suffixes=("", "_projected")).tail(1)

# %% [markdown] when="len(since)"
# - This projection starts from `{python} now.year`, but later figures are known: `{python} f"{since.tfr.item():.2f}"` in `{python} since.year.item()`, where it has `{python} f"{since.tfr_projected.item():.2f}"`.

# %% [markdown] tags=["ja"]
# - この推計の基準年は`{python} now.year`年であるが、その後の実績も得られている。`{python} since.year.item()`年の実績値は`{python} f"{since.tfr.item():.2f}"`（推計値は`{python} f"{since.tfr_projected.item():.2f}"`）である。

# %% [markdown] when="counted"
# - There were `{python} page.change(latest.births, earlier.births)` births than in `{python} earlier.year`. We count all residents: `{python} f"{latest.births:,.0f}"`. The count of `{python} page.word("citizens")` alone was `{python} f"{latest.citizen_births:,.0f}"`.

# %% [markdown] tags=["ja"]
# - 出生数は`{python} earlier.year`年より`{python} page.change(latest.births, earlier.births)`。本報告の`{python} f"{latest.births:,.0f}"`人は外国人を含む数で、`{python} page.word("citizens")`に限ると`{python} f"{latest.citizen_births:,.0f}"`人である。

# %% [markdown] when="held"
# **What comes next**
#
# - Holding the TFR is our own projection, not an official one. Its 80% range in `{python} end.year` is `{python} f"{end.low80:.2f}"` to `{python} f"{end.high80:.2f}"` (@sec-outlook).

# %% [markdown] tags=["ja"]
# **今後の見通し**
#
# - 出生率を据え置く推計は本報告独自のもので、公的な推計ではない。`{python} end.year`年の合計特殊出生率の80%区間は`{python} f"{end.low80:.2f}～{end.high80:.2f}"`である（@sec-outlook）。

# %% [markdown] when="not held"
# **What comes next**
#
# - The TFR of `{python} noun.base` is assumed to reach `{python} f"{end.tfr:.2f}"` in `{python} end.year` (@sec-outlook). No range in this report covers an error in that assumption.

# %% [markdown] tags=["ja"]
# **今後の見通し**
#
# - `{python} noun.base`の合計特殊出生率は、`{python} end.year`年に`{python} f"{end.tfr:.2f}"`となるものと仮定した（@sec-outlook）。本報告の区間は、この仮定が外れる可能性を含まない。

# %% [markdown] when="held and has_births"
# - The 80% range of births is `{python} about(soon.low80)` to `{python} about(soon.high80)` in `{python} soon.year`, and `{python} about(last.low80)` to `{python} about(last.high80)` in `{python} last.year`, when there are `{python} page.change(last.women, latest.women)` women of childbearing age.

# %% [markdown] tags=["ja"]
# - 出生数の80%区間は、`{python} soon.year`年が`{python} about(soon.low80)`～`{python} about(soon.high80)`人、`{python} last.year`年が`{python} about(last.low80)`～`{python} about(last.high80)`人である。同年の出産期の女性人口は`{python} latest.year`年より`{python} page.change(last.women, latest.women)`。

# %% [markdown] when="len(others)"
# - Other variants put the TFR of `{python} end.year` at: `{python} others`.

# %% [markdown] tags=["ja"]
# - 他の仮定による`{python} end.year`年の合計特殊出生率は、`{python} others`である。

# %%
change = halved = []
if has_births:
    both_years = "variant in ['observed', @main] and year in [@latest.year, @last.year]"
    counts = births.query(f"group in @groups and {both_years}").groupby("group")["births"]
    change = (counts.last() / counts.first() - 1)[counts.size() == 2].dropna()
if has_births and has("area_years"):
    counts = result("area_years").query(both_years).groupby("area")["births"]
    halved = counts.last() < counts.first() / 2

# %% [markdown] when="len(groups) > 1"
# **Where**
#
# - The TFR runs from `{python} f"{level.min():.2f}"` in `{python} page.name(level.idxmin())` to `{python} f"{level.max():.2f}"` in `{python} page.name(level.idxmax())`, and in `{python} end.year` from `{python} f"{final.min():.2f}"` to `{python} f"{final.max():.2f}"` (@sec-comparison).

# %% [markdown] tags=["ja"]
# **`{python} noun.group`別の状況**
#
# - 合計特殊出生率は`{python} page.name(level.idxmin())`の`{python} f"{level.min():.2f}"`から`{python} page.name(level.idxmax())`の`{python} f"{level.max():.2f}"`まで開きがあり、`{python} end.year`年には`{python} f"{final.min():.2f}～{final.max():.2f}"`となる（@sec-comparison）。

# %% [markdown] when="len(groups) == 1"
# - The TFR of `{python} page.name(groups[0])` goes from `{python} f"{level.iloc[0]:.2f}"` to `{python} f"{final.iloc[0]:.2f}"` in `{python} end.year` (@sec-comparison).

# %% [markdown] tags=["ja"]
# - `{python} page.name(groups[0])`の合計特殊出生率は、`{python} f"{level.iloc[0]:.2f}"`から`{python} end.year`年には`{python} f"{final.iloc[0]:.2f}"`となる（@sec-comparison）。

# %% [markdown] when="len(change) > 1"
# - By `{python} last.year` births change by between `{python} f"{change.min():+.0%}"` in `{python} page.name(change.idxmin())` and `{python} f"{change.max():+.0%}"` in `{python} page.name(change.idxmax())`.

# %% [markdown] tags=["ja"]
# - `{python} last.year`年までの出生数の増減率は、`{python} page.name(change.idxmin())`の`{python} f"{change.min():+.0%}"`から`{python} page.name(change.idxmax())`の`{python} f"{change.max():+.0%}"`までの幅がある。

# %% [markdown] when="len(halved)"
# - They fall by more than half in `{python} f"{halved.sum():,}"` of the `{python} f"{len(halved):,}"` `{python} noun.areas` (@sec-births). Look yours up in @sec-towns.

# %% [markdown] tags=["ja"]
# - `{python} f"{len(halved):,}{noun.areas}"`のうち`{python} f"{halved.sum():,}"`で、出生数は半数を下回る（@sec-births）。個別の結果は @sec-towns で調べられる。

# %%
missed = trials = totals = []
if held and has("current_rules"):
    missed = result("current_rules").query("rule == 'held' and origins == 'every_year'")
    missed = missed.query("horizon <= 5").query("horizon == horizon.max()")
if has("errors") and len(trials := result("errors", *groups)):
    trials = trials.query("horizon <= 5").query("horizon == horizon.max()")
    error = trials["tfr_error"].abs().groupby(trials["method"]).mean()
    rival = error.drop(["default", "paper"]).min()
if has("area_backtest"):
    totals = result("area_backtest")
    methods = totals.groupby("area")["method"].transform("nunique")
    totals = totals[methods == methods.max()].query("method == 'default'").groupby("area")
    totals = totals[["actual", "projected"]].sum()[totals["actual"].min() > 0]

# %% [markdown]
# **How far to trust it**

# %% [markdown] tags=["ja"]
# **推計の精度**

# %% [markdown] when="len(missed)"
# - In the past, holding the TFR of `{python} noun.base` missed it by `{python} f"{missed.error.abs().mean():.0%}"` on average after `{python} missed.horizon.max()` years.

# %% [markdown] tags=["ja"]
# - 過去に`{python} noun.base`の合計特殊出生率を据え置いた場合、`{python} missed.horizon.max()`年後の誤差率は平均`{python} f"{missed.error.abs().mean():.0%}"`であった。

# %% [markdown] when="len(trials)"
# - Given the true TFR of `{python} noun.base`, our method missed a `{python} noun.group`'s by `{python} f"{error.default:.3f}"` after `{python} trials.horizon.max()` years; that of @iwasawa2019 missed by `{python} f"{error.paper:.3f}"`, and the best simple rule by `{python} f"{rival:.3f}"`. Our 80% ranges held `{python} f"{trials.cover80.mean():.0%}"` of `{python} f"{trials.cover80.count():,}"` outcomes (@sec-accuracy).

# %% [markdown] tags=["ja"]
# - `{python} noun.base`の実績値を与えた場合、`{python} trials.horizon.max()`年後の`{python} noun.group`別の誤差は、本報告の方法が`{python} f"{error.default:.3f}"`、@iwasawa2019の方法が`{python} f"{error.paper:.3f}"`、最良の簡便法が`{python} f"{rival:.3f}"`であった。80%区間の被覆率は`{python} f"{trials.cover80.count():,}"`件中`{python} f"{trials.cover80.mean():.0%}"`である（@sec-accuracy）。

# %% [markdown] when="not len(trials)"
# - The record is too short to test the method on, so the ranges are untested (@sec-accuracy).

# %% [markdown] tags=["ja"]
# - 実績の期間が短いため、方法と区間はこのデータでは検証できていない（@sec-accuracy）。

# %% [markdown] when="len(totals)"
# - Given its `{python} noun.group`'s total, the typical `{python} noun.area`'s births over five years were missed by `{python} f"{(totals.projected / totals.actual - 1).abs().median():.1%}"` (@sec-hindcast).

# %% [markdown] tags=["ja"]
# - `{python} noun.group`の総数を与えた場合、`{python} noun.area`の5年間の出生数の誤差率は、中央値で`{python} f"{(totals.projected / totals.actual - 1).abs().median():.1%}"`であった（@sec-hindcast）。
