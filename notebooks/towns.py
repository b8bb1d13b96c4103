# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *The page to find a small area. The search itself shows in the web report, not here.*
#
# Run all cells. A build fills in each `{python} …` in the text, takes the cells tagged `ja` for the Japanese edition, and leaves out a cell whose `when` is false.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"
area = ""  # the code of the place to draw as an example; by default, one of middling size

# %%
from fertsync import Page, plots

page = Page(study, data, lang)
years, noun = page.study.result("area_years"), page.nouns
places = page.in_language(page.study.table("areas")).set_index("area")

# %% [markdown]
# # Find your `{python} noun.area`
#
# In the web edition, each of the `{python} f"{years['area'].nunique():,}"` `{python} noun.areas`
# has a sheet of its own, with its births, total fertility rate and women to
# `{python} years["year"].max()`. A sheet has its own link, and prints on one A4 page.

# %% [markdown] tags=["ja"]
# # `{python} noun.area`の検索
#
# ウェブ版では、`{python} f"{years['area'].nunique():,}"`の`{python} noun.area`ごとに、
# `{python} years["year"].max()`年までの出生数、合計特殊出生率、女性人口を表示する。
# 結果は個別のリンクで共有でき、A4判1枚に印刷できる。

# %%
page.finder()

# %%
sizes = page.study.result("area_sizes").sort_values("population")
area = area or sizes["area"].iloc[len(sizes) // 2]
own, main = years[years["area"] == area], page.study.variants[0]
last, end = (own[own["variant"] == variant].iloc[-1] for variant in ("observed", main))
name, within = places.loc[area, "name"], page.name(last["group"])

# %% [markdown]
# ## How to read a projection
#
# Take `{python} name` in `{python} within`, with `{python} f"{last.births:,.0f}"` births in
# `{python} last.year` (@fig-example). We project `{python} f"{end.births:,.0f}"` for
# `{python} end.year`, `{python} page.under()`. That is only the middle of a range: eight times in
# ten, the year's births should lie between `{python} f"{end.low80:,.0f}"` and
# `{python} f"{end.high80:,.0f}"`. A plan should work at both ends, and the ranges are tested only
# five years ahead. The projection is ours, not an official one, and knows nothing of a new housing estate or a factory that will close (see
# @sec-births).

# %% [markdown] tags=["ja"]
# ## 推計結果の見方
#
# `{python} within + name`を例にとる（@fig-example）。`{python} last.year`年の出生数は
# `{python} f"{last.births:,.0f}"`人で、`{python} page.under()`、`{python} end.year`年には
# `{python} f"{end.births:,.0f}"`人と見込まれる。ただし推計には幅があり、80%区間は
# `{python} f"{end.low80:,.0f}～{end.high80:,.0f}"`人である。計画の策定に当たっては、区間の上限と下限の
# 双方を想定することが望ましい。精度を検証したのは5年先までである。
# これは本報告による推計で、公的な推計ではない。今後の宅地開発や
# 事業所の撤退など、個別の事情は織り込んでいない（@sec-births）。

# %%
page.let(name=name, last=last.year, end=end.year, change=page.change(end.births, last.births))
page.let(ours=page.word("variants_ours") if len(page.study.variants) > 1 else "")
page.figure(
    "example",
    plots.fan,
    own.drop(columns=["tfr", "women"]),
    "{name} would have {change} births in {end} than in {last} {under}. {ranges} {ours}",
    "{under}、{name}の{end}年の出生数は{last}年より{change}。{ranges}{ours}",
    uses=["area_births", "area_register", "future"],
    y="births",
)

# %% [markdown]
# ## All `{python} noun.areas` at once
#
# The [Excel workbook](results/area_years.xlsx) has a summary, a sheet of every year to filter by
# name or code, and the notes that belong with the figures. For a program, the same results are in
# [area_years.csv](results/area_years.csv), unrounded. In print, look a place up in
# @sec-municipalities.

# %% [markdown] tags=["ja"]
# ## 全`{python} noun.area`の結果
#
# [Excelファイル](results/area_years.xlsx)に、総括表、名称やコードで絞り込める年次別の表、
# 利用上の注意を収録した。四捨五入前の値は[area_years.csv](results/area_years.csv)にある。
# 印刷版では@sec-municipalitiesを参照されたい。
