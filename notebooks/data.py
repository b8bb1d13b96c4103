# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *Where the data come from, how they compare with published TFRs, and all that is needed to repeat the build.*
#
# Run all cells. A build fills in each `{python} …` in the text, takes the cells tagged `ja` for the Japanese edition, and leaves out a cell whose `when` is false.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import platform
from importlib import metadata

import pandas as pd

import fertsync
from fertsync import Page, plots

page = Page(study, data, lang)
result, has, settings, noun = page.study.result, page.study.has, page.study.settings, page.nouns
word, rates = page.word, page.study.table("rates").dropna(subset="rate")
rates = rates[~rates["span"].gt(1)] if "span" in rates else rates  # less averages of several years

# %% [markdown]
# # Data and record
#
# The `{python} noun.groups`' yearly rates by age run from `{python} rates.year.min()` to `{python} rates.year.max()`, in `{python} rates.age.nunique()` age classes.
# This report keeps three kinds of number apart: *observed* is a publisher's, *estimated* is ours for the past, and *projected* is for the years after `{python} settings.base_year`.

# %% [markdown] tags=["ja"]
# # 資料と作成記録
#
# `{python} noun.group`別の各年の年齢別出生率（`{python} rates.age.nunique()`階級）には、`{python} rates.year.min()`～`{python} rates.year.max()`年のものを用いた。
# 本報告では、公表された値を「実績値」、本報告が求めた過去の値を「推定値」、`{python} settings.base_year`年より後の値を「推計値」と呼び分ける。

# %% [markdown] when="settings.recipe == 'example'"
# Every table is simulated from one seed, with the nation's TFR and number of women set near published figures.
# The true rates by age are not the curves that we fit, the gaps drift, and births are Poisson draws.
# The names of prefectures and nationalities are real; their numbers, the towns and the “published” and “regional” projections are not.

# %% [markdown] tags=["ja"]
# すべての表は一つの乱数の種から作った模擬データで、全国の合計特殊出生率と女性人口だけを公表値に近づけてある。
# 真の年齢パターンは当てはめるモデルとは異なり、格差は変動し、出生数はポアソン乱数である。
# 都道府県名と国籍名は実在するが、数値、町、「公表値」、「地域別推計」は架空のものである。

# %% [markdown] when="settings.recipe == 'japan'"
# The official projections that we draw on are the national ones [@ipss2017; @ipss2023] and the regional ones [@ipss2018; @ipss2023regional].
# @tbl-origins lists the files that are downloaded, the nation's rates by age among them [@hfd].
# Four tables of published figures are carried with the study: the latest TFRs, and births by order as compiled by takayuki-0127/japan-open-data-notes [@mhlw2025]; the prefectures' average rates by age [@mhlw2024]; and the nation's TFR by order [@ipss2025, table 4-16].

# %% [markdown] tags=["ja"]
# 本報告が用いた公的推計は、全国推計[@ipss2017; @ipss2023]と地域別推計[@ipss2018; @ipss2023regional]である。図表の資料欄では「令和5年推計」などと略記した。
# 全国の年齢別出生率[@hfd]など、ダウンロードして用いる資料は@tbl-originsに示す。
# このほか、直近の合計特殊出生率と出生順位別出生数[@mhlw2025]（後者は takayuki-0127/japan-open-data-notes の集成）、都道府県の年齢別出生率の5年平均[@mhlw2024]、全国の出生順位別の合計特殊出生率[@ipss2025]は、公表値を転記して用いた。

# %%
page.remarks("rates", "base_history", "nationality")
for note in result("reading_notes")["remark"]:
    page.note("{note}", note=note)

# %% [markdown] tags=["remove-cell"]
# Compute the TFR from the rates by age, and set it against the published one.

# %%
both = []
if has("official"):
    computed = fertsync.summarise(rates[["group", "year", "age", "width", "order", "rate"]])
    both = computed.query("order == 'all'").merge(result("official"), on=["group", "year"])
    both = both.assign(difference=both["tfr_x"] - both["tfr_y"])

# %% [markdown] when="len(both)"
# ## Against the published TFR
#
# In `{python} f"{len(both):,}"` comparisons, the TFR of these rates differs from the published one by `{python} f"{both.difference.abs().mean():.3f}"` on average (@fig-official).

# %% [markdown] tags=["ja"]
# ## 公表値との照合
#
# `{python} f"{len(both):,}"`件を照合すると、年齢別出生率から計算した合計特殊出生率と公表値の差は、絶対値の平均で`{python} f"{both.difference.abs().mean():.3f}"`である（@fig-official）。

# %%
if len(both):
    page.remarks("official_tfr")
    widest = both.loc[both["difference"].abs().idxmax()]
    page.let(most=widest.difference, name=page.name(widest.group), year=widest.year)
    page.figure(
        "official",
        plots.among,
        both[["group", "year", "difference"]],
        "The largest difference is {most:+.3f}, for {name} in {year}. Where all lines move together, the definition differs. Named are the extremes of the last year.",
        "差が最も大きいのは{year}年の{name}（{most:+.3f}）である。すべての線がそろって動く年次は、定義が異なる。最終年の差が最大・最小の{group}を色で示した。",
        uses=["rates", "official_tfr"],
        labels={"difference": word("computed_less_published")},
        x="year",
        y="difference",
        base=settings.base,
        height=1.8,
    )

# %%
if len(missing := page.in_language(page.study.left_out())):
    page.heading("Chapters left out", "省略した章")
    page.table(
        "left-out",
        missing,
        "These chapters need settings or tables that this study does not have.",
        "次の章は、この分析にない設定や表を必要とする。",
        uses=[],
    )

# %%
main_tables = ["tfr_years", "birth_years", "area_years", "observed", "projected", "errors"]
links = "\n".join(f"- [{word(f'file_{n}')}](results/{n}.csv)" for n in main_tables if has(n))
page.heading("Result tables", "結果表")
page.text(
    "On the web, the numbers behind each figure and table are linked below it. The folder `results` has all the results, among them:\n\n"
    + links,
    "各図表の数値は、ウェブ版の図表の下から入手できる。すべての結果はフォルダー `results` にあり、主なものは次のとおりである。\n\n"
    + links,
)

# %% [markdown]
# ## Inputs, settings and versions

# %% [markdown] tags=["ja"]
# ## 入力ファイル、設定、バージョン

# %%
files = page.in_language(result("files"))
copies = files["url"].str.extract(r"githubusercontent\.com/([^/]+/[^/]+)", expand=False)
origins = files.assign(copy=copies.fillna(files["url"])).query("publisher != ''")
if len(origins):
    origins = origins.groupby(["publisher", "terms"], as_index=False, sort=False)[
        ["content", "copy"]
    ]
    page.table(
        "origins",
        origins.agg(lambda texts: page.either("; ", "、").join(dict.fromkeys(filter(None, texts)))),
        "The sources' publishers and terms, and the public repository that each file comes from. Full addresses are in `results/files.csv`.",
        "資料の作成者、利用条件と、ファイルを取得した公開リポジトリ。取得先の詳細は `results/files.csv` にある。",
        uses=[],
    )

# %%
page.table(
    "files",
    files[["file", "sha256"]],
    "The checksum of every input file.",
    "入力ファイルのチェックサム。",
    uses=[],
    in_print=None if len(files) < 20 else [],
)

# %%
stated = {
    word("base"): noun.base,
    word("base_year"): settings.base_year,
    word("last_year"): settings.horizon,
    word("method"): word(settings.method),
    word("variant"): word("comma").join(map(word, page.study.variants)),
}
scenarios = {page.name(code): group.gaps for code, group in settings.groups.items()}
for name, gaps in ({word("Groups"): settings.gaps} | scenarios).items():
    if gaps:
        given = [
            f"{word(f'gaps_{k}')} {v:g}" for k, v in gaps.model_dump(exclude_none=True).items()
        ]
        stated[f"{word('scenario')}: {name}"] = word("comma").join(given) or word("gaps_fixed")
page.table(
    "settings",
    pd.Series(stated).astype(str).rename_axis("setting").reset_index(name="value"),
    "The study's settings.",
    "分析の設定。",
    uses=[],
)

# %%
used = ["fertsync", "numpy", "scipy", "pandas", "matplotlib", "papermill", "jupytext", "typst"]
versions = {"Python": platform.python_version()} | {name: metadata.version(name) for name in used}
page.table(
    "versions",
    pd.DataFrame(versions.items(), columns=["software", "version"]),
    "The software that made this report.",
    "本報告の作成に用いたソフトウェア。",
    uses=[],
)
