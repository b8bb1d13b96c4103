# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *The TFR of small areas: Saeki, Hirako and Nakata's estimator, ours, and the direct estimate.*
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
has, noun, word, uses = page.study.has, page.nouns, page.word, ["counts"]
counts = page.study.table("counts")
places = page.in_language(page.study.table("areas")) if has("areas") else counts[["area"]]
places = places.drop_duplicates("area").reindex(columns=["area", "name", "group"], fill_value="")

# %% [markdown] tags=["remove-cell"]
# Estimate every area's TFR from its births and women. With births by age, try `method="paper"`.

# %%
ours = fertsync.bayes(counts, method="default").merge(places, how="left")
ours = ours.reindex(columns=ours.columns.union(["period"], sort=False)).fillna(
    {"period": "", "name": "", "group": ""}
)
latest = ours[ours["period"] == ours["period"].max()]
period = latest["period"].iloc[0].replace("–", word("to"))
by_age = "births" in counts

# %%
both = []
if has("published_area_tfr"):
    published = page.study.table("published_area_tfr").rename(columns={"tfr": "published"})
    both = latest.merge(published.dropna()).eval("difference = tfr - published")
quoted = both.eval("tfr = published") if len(both) else latest
quoted = quoted.assign(name=quoted["name"].where(quoted["name"] != "", quoted["area"]))
low, high = (quoted.loc[at] for at in (quoted["tfr"].idxmin(), quoted["tfr"].idxmax()))

# %% [markdown]
# # The TFR by `{python} noun.area`

# %% [markdown] tags=["ja"]
# # `{python} noun.area`別の合計特殊出生率

# %% [markdown] when="len(both)"
# **Among the `{python} f"{len(both):,}"` `{python} noun.areas` that we cover, the published TFR`{python} f" of {period}" * bool(period)` runs from `{python} f"{low.tfr:.2f}"` in `{python} low["name"]` (`{python} page.name(low.group)`) to `{python} f"{high.tfr:.2f}"` in `{python} high["name"]` (`{python} page.name(high.group)`).**
# Our own estimate is within 0.1 of it in `{python} f"{both.difference.abs().le(0.1).mean():.0%}"` of them.

# %% [markdown] tags=["ja"]
# **`{python} f"{period}年の" * bool(period)`合計特殊出生率の公表値は、本報告が対象とする`{python} f"{len(both):,}{noun.areas}"`では、`{python} page.name(low.group) + low["name"]`の`{python} f"{low.tfr:.2f}"`から`{python} page.name(high.group) + high["name"]`の`{python} f"{high.tfr:.2f}"`まで開きがある。**
# 本報告の推定値は、その`{python} f"{both.difference.abs().le(0.1).mean():.0%}"`で公表値との差が0.1以内である。

# %% [markdown] when="not len(both)"
# **We estimate the TFR`{python} f" of {period}" * bool(period)` at between `{python} f"{low.tfr:.2f}"` in `{python} low["name"]` and `{python} f"{high.tfr:.2f}"` in `{python} high["name"]`.**

# %% [markdown] tags=["ja"]
# **本報告の推定では、`{python} f"{period}年の" * bool(period)`合計特殊出生率は、`{python} low["name"]`の`{python} f"{low.tfr:.2f}"`から`{python} high["name"]`の`{python} f"{high.tfr:.2f}"`まで開きがある。**

# %% [markdown]
# Taken directly, the TFRs would run from `{python} f"{latest.tfr_raw.min():.2f}"` to `{python} f"{latest.tfr_raw.max():.2f}"`, since in a small place a few births swing it.
# @saeki1999 steady it by shrinking it towards the surrounding area's (@fig-ratio, @fig-errors).
# At each age they add the births $B$ and woman-years $N$ to a prior with that area's rate $Q$, whose strength $S$ comes from the variance $V$ among its places (@eq-saeki).
#
# $$\hat q = \frac{QS + B}{S + N}, \quad S = \frac{Q(1-Q)}{V} - 1$$ {#eq-saeki}

# %% [markdown] tags=["ja"]
# 小地域の率はわずかな出生数の違いで大きく動くため、直接推定値は`{python} f"{latest.tfr_raw.min():.2f}～{latest.tfr_raw.max():.2f}"`にわたる。
# @saeki1999は、周辺の圏域の値に近づける縮小推定（ベイズ推定）でこれを安定させた（@fig-ratio、@fig-errors）。
# 圏域の出生率 $Q$ と圏域内の分散 $V$ から強さ $S$ の事前分布を定め、年齢ごとに出生数 $B$ と延べ女性人口 $N$ を加える（@eq-saeki）。
#
# $$\hat q = \frac{QS + B}{S + N}, \quad S = \frac{Q(1-Q)}{V} - 1$$ {#eq-saeki}

# %% [markdown] when="by_age"
# We shrink the overall level first, and the age pattern apart from it, since a place that is high at one age tends to be high at all.

# %% [markdown] tags=["ja"]
# ある年齢で率が高い地域は他の年齢でも高い傾向があるため、本報告は、まず全体の水準を、次に年齢パターンを縮小推定する。

# %% [markdown] when="not by_age"
# We have only total births, so that estimator cannot run here.
# Instead we shrink one ratio for each `{python} noun.area`: its births $B$ over the births $E$ expected at a standard's rates, towards the surrounding area's ratio $m$, which counts for $k$ expected births (@eq-ratio).
# The TFR is that ratio times the standard's. Its interval leaves out any difference in age pattern.
#
# $$\hat s = \frac{km + B}{k + E}$$ {#eq-ratio}

# %% [markdown] tags=["ja"]
# 本報告が用いたのは総出生数だけであり、この推定量は計算できない。
# そこで、標準の出生率による期待出生数 $E$ に対する出生数 $B$ の比（標準化出生比）を、圏域の比 $m$（重みは期待出生数 $k$ 人分）に近づける（@eq-ratio）。
# 合計特殊出生率は、この比に標準の合計特殊出生率を乗じて求める。区間は、年齢パターンの違いによる誤差を含まない。
#
# $$\hat s = \frac{km + B}{k + E}$$ {#eq-ratio}

# %%
page.remarks("counts")
inhabited = latest.query("women > 0 and tfr_raw > 0").eval("ratio = tfr / tfr_raw")
fifth = inhabited["women"].rank(pct=True)
small, large = inhabited[fifth <= 0.2], inhabited[fifth > 0.8]
page.let(small=(small.ratio - 1).abs().median(), large=(large.ratio - 1).abs().median())
page.figure(
    "ratio",
    plots.scatter,
    inhabited[["area", "women", "ratio"]],
    "Shrinking moves the TFR by {small:.0%} in the smallest fifth of {areas}, and by {large:.1%} in the largest (medians).",
    "縮小推定による変化は、女性人口の少ない方から20%の{area}で{small:.0%}、多い方から20%で{large:.1%}である（中央値）。",
    uses=uses,
    labels={"women": word("woman_years"), "ratio": f"{word('bayes_tfr')} / {word('tfr_raw')}"},
    x="women",
    y="ratio",
    log="xy",
)

# %%
errors = inhabited.eval("bayes = 100 * se / tfr\nraw = 100 * se_raw / tfr_raw")
page.let(**errors.loc[small.index, ["bayes", "raw"]].median())
page.figure(
    "errors",
    plots.scatter,
    errors.melt(["area", "women"], ["bayes", "raw"], "method", "relative_se"),
    "In the smallest fifth of {areas}, shrinking takes the relative standard error from {raw:.0f}% to {bayes:.0f}% (medians).",
    "女性人口の少ない方から20%の{area}では、縮小推定により標準誤差率が{raw:.0f}%から{bayes:.0f}%になる（中央値）。",
    uses=uses,
    labels={"women": word("woman_years")},
    x="women",
    y="relative_se",
    by="method",
    log="xy",
)

# %%
first = latest[latest["group"] == latest["group"].iloc[0]]
if has("shapes") and first["area"].isin(page.study.table("shapes")["code"]).any():
    page.let(name=page.name(first["group"].iloc[0]), raw=first.tfr_raw.std(), bayes=first.tfr.std())
    pair = [
        first.assign(panel=word("raw"), tfr=first["tfr_raw"]),
        first.assign(panel=word("bayes")),
    ]
    page.figure(
        "map",
        plots.choropleth,
        pd.concat(pair).rename(columns={"area": "code"})[["panel", "code", "tfr"]],
        "{name}: shrinking takes the standard deviation among {areas} from {raw:.2f} to {bayes:.2f}.",
        "{name}では、縮小推定により{area}間の標準偏差が{raw:.2f}から{bayes:.2f}になる。",
        uses=["counts", "shapes"],
        value="tfr",
        shapes=page.study.table("shapes"),
    )

# %%
if ours["period"].nunique() > 1:
    chosen = [*small.sort_values("women")["area"][::20][:3], *large.nlargest(3, "women")["area"]]
    examples = ours.set_index("area").loc[chosen].reset_index()
    examples = examples.assign(panel=examples["area"] + " " + examples["name"])
    examples = examples.rename(columns={"tfr": "bayes", "tfr_raw": "raw"})
    page.figure(
        "examples",
        plots.lines,
        examples.melt(["panel", "period"], ["bayes", "raw"], "method", "tfr"),
        "The two estimates over time, in some small {areas} and then the largest.",
        "小規模な{area}と最も大きな{area}における、二つの推定値の推移。",
        uses=uses,
        x="period",
        y="tfr",
        by="method",
        share_y=True,
    )

# %%
special = latest["case"].value_counts()

# %% [markdown] when="'alone_in_prior_area' in special"
# `{python} noun.Areas` that are alone in their surrounding area, `{python} special.alone_in_prior_area` in all, are shrunk towards all places.

# %% [markdown] tags=["ja"]
# 圏域内に他の`{python} noun.area`がない場合（`{python} special.alone_in_prior_area`件）は、全体の値に近づけた。

# %% [markdown] when="len(both)"
# ## Against the published estimates
#
# Over `{python} f"{len(both):,}"` `{python} noun.areas`, our estimate correlates with the published one at `{python} f"{both.tfr.corr(both.published):.3f}"`; the direct estimate does at `{python} f"{both.tfr_raw.corr(both.published):.3f}"`.
# Ours differs by `{python} f"{both.difference.abs().mean():.3f}"` on average, or by `{python} f"{both.difference.mean():+.3f}"` with the signs kept (@fig-published).

# %% [markdown] tags=["ja"]
# ## 公表値との比較
#
# `{python} f"{len(both):,}{noun.areas}"`における公表値との相関係数は、本報告の推定値が`{python} f"{both.tfr.corr(both.published):.3f}"`、直接推定値が`{python} f"{both.tfr_raw.corr(both.published):.3f}"`である。
# 本報告と公表値の差は、絶対値の平均が`{python} f"{both.difference.abs().mean():.3f}"`、符号付きの平均が`{python} f"{both.difference.mean():+.3f}"`である（@fig-published）。

# %%
if len(both):
    page.remarks("published_area_tfr")
    page.let(close=both["difference"].abs().le(0.1).mean())
    page.figure(
        "published",
        plots.scatter,
        both[["area", "published", "tfr"]],
        "Our estimate is within 0.1 of the published one in {close:.0%} of {areas}. On the line the two agree.",
        "{areas}の{close:.0%}で、公表値との差は0.1以内である。直線上では両者が一致する。",
        uses=["counts", "published_area_tfr"],
        labels={"tfr": word("bayes_tfr")},
        x="published",
        y="tfr",
        diagonal=True,
    )

# %%
if simulated := has("true_area_tfr"):
    truth = page.study.table("true_area_tfr").rename(columns={"tfr": "truth"})
    direct = ours.eval("tfr = tfr_raw\nlow95 = tfr - 1.96 * se_raw\nhigh95 = tfr + 1.96 * se_raw")
    known = pd.concat([direct.assign(method="raw"), page.study.result("bayes")]).merge(truth)
    known["method"] = known["method"].replace("paper", "saeki")
    known = known.eval("tfr_mae = abs(tfr - truth)\ncover95 = 100 * (low95 <= truth <= high95)")
    overall = known.groupby("method")[["tfr_mae", "cover95"]].mean()

# %% [markdown] when="simulated"
# ## Against the truth
#
# The simulation knows each true TFR.
# The mean absolute error is `{python} f"{overall.tfr_mae.raw:.3f}"` for the direct estimate, `{python} f"{overall.tfr_mae.get('saeki', float('nan')):.3f}"` for that of @saeki1999 and `{python} f"{overall.tfr_mae.default:.3f}"` for ours (@tbl-truth).
# The simulation is ours too, and real places may differ in ways that it lacks.

# %% [markdown] tags=["ja"]
# ## 真の値との比較
#
# 模擬データでは真の値が分かっている。
# 平均絶対誤差は、直接推定値が`{python} f"{overall.tfr_mae.raw:.3f}"`、@saeki1999の方法が`{python} f"{overall.tfr_mae.get('saeki', float('nan')):.3f}"`、本報告の方法が`{python} f"{overall.tfr_mae.default:.3f}"`である（@tbl-truth）。
# ただし模擬データも本報告が作成したもので、現実の地域差をすべて再現しているわけではない。

# %%
if simulated:
    limits = [0, 5_000, 20_000, 100_000]
    classes = [page.size_class(lower, limits) for lower in limits]
    size = pd.cut(known["women"], [*limits, float("inf")], right=False, labels=classes)
    page.table(
        "truth",
        known.groupby([size.rename("size"), "method"])[["tfr_mae", "cover95"]].mean().reset_index(),
        "Error and coverage by size of place, over all periods.",
        "規模別の誤差と区間の被覆率（全期間）。",
        uses=uses,
        labels={"size": word("woman_years")},
        decimals={"tfr_mae": 3, "cover95": 0},
    )
