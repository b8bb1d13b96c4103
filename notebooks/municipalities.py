# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *The appendix: every small area's births, and the places that needed special handling.*
#
# Run all cells. A build fills in each `{python} …` in the text, takes the cells tagged `ja` for the Japanese edition, and leaves out a cell whose `when` is false.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import pandas as pd

from fertsync import Page

page = Page(study, data, lang)
has, noun, main, word = page.study.has, page.nouns, page.study.variants[0], page.word
areas = page.in_language(page.study.table("areas"))

# %%
course = page.study.result("area_years").query("variant in ['observed', @main]")
year, last = course.query("variant == 'observed'")["year"].max(), course["year"].max()
soon = min(page.years()[:2][-1], last)
years = sorted({year, soon, (soon + last) // 10 * 5, last} & {*course["year"]})
births = course.pivot(index="area", columns="year", values="births")[years].rename(columns=str)
ranges = course.query("year == @soon").set_index("area")[["low80", "high80"]]

# %% [markdown]
# # Births in each `{python} noun.area`
#
# @tbl-births gives each year's births `{python} page.under()`.
# A small `{python} noun.area`'s will differ widely from one year to the next: plan on the range.
# These are our projections, not official ones, and are tested only five years ahead.
# The [Excel workbook](results/area_years.xlsx) has every year and variant, and @sec-births the method.

# %% [markdown] tags=["ja"]
# # `{python} noun.area`別結果表
#
# @tbl-birthsは、`{python} page.under()`の年間出生数である。
# 小規模な`{python} noun.area`の出生数は年ごとに大きく変動するため、区間とあわせて利用されたい。
# 公的な推計ではなく、精度を検証したのは5年先までである。
# 各年・各仮定の値は[Excel](results/area_years.xlsx)に、推計の方法は@sec-birthsにある。

# %%
table = births.loc[:, : str(soon)].join(ranges).join(births.loc[:, str(soon + 1) :])
table = areas[["area", "name", "group"]].merge(table.reset_index())
page.let(year=year, soon=soon)
page.table(
    "births",
    table,
    "Births a year: observed in {year}, then projected. The 80% range is that of {soon}.",
    "年間出生数（人）。{year}年は実績値、以降は推計値。80%区間は{soon}年のもの。",
    uses=["area_births", "area_projection", "future"],
    labels={column: word("births_of").format(column) for column in births}
    | {limit: word("in_year").format(soon, word(limit)) for limit in ranges},
    decimals=0,
    searchable=True,
)

# %% [markdown] tags=["remove-cell"]
# A remark that many parts of one place share is listed once.

# %%
special = areas[areas["remark"] != ""]
shared = special["part_of"].ne("") & special.groupby("remark")["area"].transform("size").gt(10)
runs = (
    special[shared]
    .groupby("remark", as_index=False)
    .agg(area=("area", "min"), name=("area", "size"))
)
runs = runs.assign(area=runs["area"] + "…", name=[word("n_areas").format(n) for n in runs["name"]])
special = pd.concat([special[~shared], runs]).sort_values("area")
if has("areas_left_out"):
    special = pd.concat([special, page.in_language(page.study.table("areas_left_out"))])

# %%
if len(special):
    page.heading("Places handled specially", "個別に取り扱った{area}")
    page.table(
        "special",
        special[["area", "name", "remark"]],
        "Mergers, wards, evacuations and empty places. Each is counted once, or listed with the reason why not.",
        "合併、行政区、避難、無人の地域などの取扱い。重複なく集計し、対象外のものは理由を示した。",
        uses=[],
        searchable=True,
    )
