# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *Small areas against what happened: our yearly projection, and then the official regional one.*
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
result, has, noun, word = page.study.result, page.study.has, page.nouns, page.word
uses = ["area_births", "area_projection"]

# %% [markdown] tags=["remove-cell"]
# Score the methods on equal terms: on the areas that all of them project, and that had a birth in every year.


# %%
def scored(trials):
    """For each method and area: the error of the five-year total and of the last year, in per cent."""
    cells = trials.groupby("area")
    fair = cells["method"].transform("nunique").eq(trials["method"].nunique())
    trials = trials[fair & cells["actual"].transform("min").gt(0)]
    trials = trials.eval("cover80 = 100 * (low80 <= actual <= high80)")
    cells = trials.groupby(["method", "area"], sort=False)
    return pd.DataFrame(
        {
            "five_years": 100 * (cells["projected"].sum() / cells["actual"].sum() - 1).abs(),
            "fifth_year": 100 * (cells["projected"].last() / cells["actual"].last() - 1).abs(),
            "cover80": cells["cover80"].mean().where(cells["low80"].count() > 0),
        }
    )


# %%
summary = {"five_years": "median", "fifth_year": "median", "cover80": "mean"}


def rivals(overall):
    """The other methods' errors, in words."""
    rows = overall.drop("default").itertuples()
    return [word("rival_errors").format(word(r.Index), r.five_years, r.fifth_year) for r in rows]


# %%
if yearly := has("area_backtest"):
    trials = result("area_backtest")
    errors, first, last = scored(trials), trials["year"].min(), trials["year"].max()
    errors = errors.reindex(["default", "paper", "constant_share"], level="method")
    overall = errors.groupby("method", sort=False).agg(summary)
    ours = overall.loc["default"]

# %% [markdown]
# # Testing the `{python} noun.areas`

# %% [markdown] tags=["ja"]
# # `{python} noun.area`別推計の検証

# %% [markdown] when="yearly"
# **Projected from the start of `{python} first`, the typical `{python} noun.area`'s births over five years were missed by `{python} f"{ours.five_years:.1f}"`%, and those of `{python} last` by `{python} f"{ours.fifth_year:.1f}"`%.**
# The rivals missed by: `{python} "; ".join(rivals(overall))`. A constant share keeps each one's recent part of its `{python} noun.group`'s births.
# Our 80% ranges held `{python} f"{ours.cover80:.0f}"`% of the yearly counts (@tbl-yearly).
#
# Every method had the births and women known at the time, and was given each `{python} noun.group`'s true total. So a real projection also carries the `{python} noun.group`'s error.
# The figures are medians over the `{python} f"{len(errors.loc['default']):,}"` `{python} noun.areas` that every method covers and that had a birth in every year.

# %% [markdown] tags=["ja"]
# **`{python} first`年の年初を基準に推計すると、`{python} noun.area`の出生数の誤差率は、中央値で5年間の合計が`{python} f"{ours.five_years:.1f}"`%、`{python} last`年の単年が`{python} f"{ours.fifth_year:.1f}"`%であった。**
# 同じ順に、`{python} rivals(overall)`である。
# 各年の出生数に対する80%区間の被覆率は`{python} f"{ours.cover80:.0f}"`%であった（@tbl-yearly）。
#
# どの方法にも、当時得られた出生数と女性人口に加えて、`{python} noun.group`の出生数の実績値を与えた。実際の推計には、これに`{python} noun.group`の誤差が加わる。
# 対象は、すべての方法で推計でき、毎年出生のあった`{python} f"{len(errors.loc['default']):,}{noun.areas}"`である。

# %%
if yearly:
    size = result("area_sizes").set_index("area")["size"]
    by_size = errors.join(size).groupby(["size", "method"], sort=False).agg(summary)
    by_size = by_size.reset_index().sort_values("size", kind="stable")
    by_size["size"] = [page.size_class(lower, size.unique()) for lower in by_size["size"]]
    own = by_size.query("method == 'default'")["five_years"]
    page.let(small=own.iloc[0], large=own.iloc[-1], first=first, last=last)
    best = by_size.set_index("method").groupby("size")["five_years"].idxmin()
    page.let(wins=best.eq("default").sum(), classes=len(best))

# %%
if yearly:
    page.figure(
        "yearly",
        plots.bars,
        by_size[["size", "method", "five_years"]],
        "Our error in five years' births is {small:.1f}% in the smallest {areas} and {large:.1f}% in the largest.",
        "5年間の出生数の誤差率は、人口規模が最も小さい区分で{small:.1f}%、最も大きい区分で{large:.1f}%である。",
        uses=uses,
        labels={"five_years": word("median_error")},
        x="size",
        y="five_years",
        by="method",
    )
    page.table(
        "yearly",
        pd.concat([overall.reset_index().assign(size=word("all_sizes")), by_size])[by_size.columns],
        "Our error is the least in {wins} of the {classes} classes of size. Median absolute errors in births, {first}–{last}, and how often our yearly ranges held.",
        "{classes}区分中{wins}区分で、本報告の方法の誤差が最も小さい。{first}～{last}年の出生数の絶対誤差率の中央値と、区間の被覆率。",
        uses=uses,
        decimals=1,
    )

# %%
if twice := has("area_backtest_earlier"):
    earlier = result("area_backtest_earlier")
    before = scored(earlier).groupby("method").agg(summary).sort_index(ascending=False)

# %% [markdown] when="twice"
# From the start of `{python} earlier.year.min()`, we missed the five years by `{python} f"{before.five_years.default:.1f}"`% and the fifth by `{python} f"{before.fifth_year.default:.1f}"`%, and the ranges held `{python} f"{before.cover80.default:.0f}"`%. The rivals: `{python} "; ".join(rivals(before))`.

# %% [markdown] tags=["ja"]
# `{python} earlier.year.min()`年の年初を基準とすると、本報告の方法の誤差率は5年間の合計が`{python} f"{before.five_years.default:.1f}"`%、5年目が`{python} f"{before.fifth_year.default:.1f}"`%で、被覆率は`{python} f"{before.cover80.default:.0f}"`%であった。同じ順に、`{python} rivals(before)`である。

# %% [markdown] when="twice and page.study.settings.recipe == 'japan'"
# We worked the method out with `{python} first` to `{python} last` in view; the earlier start is the check on that. Fukushima's municipalities, which the regional projection lacks, are in neither test.

# %% [markdown] tags=["ja"]
# 本報告の方法は`{python} first`～`{python} last`年の結果を見ながら設計したため、より早い基準年でも確かめた。地域別推計のない福島県の市町村は、どちらの検証にも含まれない。

# %%
if official := has("hindcast"):
    found, basis = result("hindcast").dropna(), result("hindcast_basis").iloc[0]
    found = found.eval("scaled_error = 100 * abs(scaled_error)")
    median = found.pivot_table("scaled_error", "measure", "method", "median")
    births, children = median.loc["births"], median.loc["children"]

# %% [markdown] when="official"
# ## Against the official regional projection
#
# At equal totals, the median error in births from `{python} basis.launch + 1` to `{python} basis.launch + 5` is `{python} f"{births.ours:.1f}"`% for our method, `{python} f"{births.paper:.1f}"`% for that of @iwasawa2019 and `{python} f"{births.official:.1f}"`% for the regional projection.
# In children aged 0–4, which is what the regional projection sets out to give, it is `{python} f"{children.ours:.1f}"`%, `{python} f"{children.paper:.1f}"`% and `{python} f"{children.official:.1f}"`% (@fig-sizes, @tbl-sizes).
#
# All three start from `{python} basis.launch`, and both methods take their women from the regional projection, so ours differs from the published one only in its rates, its shrinking and its totals.
# One ratio for each `{python} noun.area`, measured in `{python} basis.launch`, converts between births and children.
# That conversion can misstate a method's national total, so we scale each to the true one and compare only the shares.
# This is a single period, and our method was designed after it.

# %% [markdown] tags=["ja"]
# ## 公的な地域別推計との比較
#
# 総数をそろえて比べると、`{python} basis.launch + 1`～`{python} basis.launch + 5`年の出生数の誤差率の中央値は、本報告の方法が`{python} f"{births.ours:.1f}"`%、@iwasawa2019の方法が`{python} f"{births.paper:.1f}"`%、地域別推計が`{python} f"{births.official:.1f}"`%である。
# 地域別推計が本来の対象とする0～4歳人口では、それぞれ`{python} f"{children.ours:.1f}"`%、`{python} f"{children.paper:.1f}"`%、`{python} f"{children.official:.1f}"`%である（@fig-sizes、@tbl-sizes）。
#
# いずれも`{python} basis.launch`年を基準とし、女性人口には地域別推計の値を用いた。このため、二つの方法の違いは、出生率、縮小推定、合計の補正だけである。
# 出生数と0～4歳人口の換算には、`{python} basis.launch`年の`{python} noun.area`ごとの比を用いた。
# この換算で全体の水準がずれることがあるため、各方法の合計を実績値に合わせ、配分だけを比べている。
# なお、これは1期間だけの結果であり、本報告の方法はその後に設計したものである。

# %%
if official:
    table = found.pivot_table("scaled_error", ["measure", "size"], "method", "median")
    table = table[["ours", "paper", "official"]].reset_index()
    table["size"] = [page.size_class(lower, found["size"].unique()) for lower in table["size"]]
    wins = table.set_index(["measure", "size"]).idxmin(axis=1)
    page.let(wins=wins.eq("ours").sum(), cases=len(wins), launch=basis.launch, **births)

# %%
if official:
    page.figure(
        "sizes",
        plots.bars,
        table.query("measure == 'births'").melt(
            "size", table.columns[2:], "method", "median_error"
        ),
        "At equal totals, the median error in births is {ours:.1f}% for ours and {official:.1f}% for the regional projection. By population in {launch}.",
        "総数をそろえると、出生数の誤差率の中央値は本報告が{ours:.1f}%、地域別推計が{official:.1f}%である（図は{launch}年の人口規模別）。",
        uses=[*uses, "area_census"],
        x="size",
        y="median_error",
        by="method",
    )
    page.table(
        "sizes",
        table.replace({"measure": {"births": "births_plain"}}),
        "Our error is the least in {wins} of these {cases} cases. Median absolute errors in per cent, at equal totals.",
        "{cases}区分中{wins}区分で、本報告の方法の誤差が最も小さい。総数をそろえた絶対誤差率の中央値（%）。",
        uses=[*uses, "area_census"],
        decimals=1,
    )
