# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # Empirical-Bayes TFR
#
# Saeki, Hirako and Nakata's estimator, our default, and the direct estimate.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import pandas as pd

from fertsync import Page, plots

page = Page(study, data, lang)
has, word, uses = page.study.has, page.word, ["counts"]
bayes = page.study.result("bayes")
counts = page.study.table("counts")
places = (
    page.in_language(page.study.table("areas"))
    if has("areas")
    else pd.DataFrame({"area": bayes["area"].unique()}).assign(
        name=lambda rows: rows["area"], group=""
    )
)
bayes = bayes.merge(places[["area", "name", "group"]], how="left").fillna({"name": "", "group": ""})
ours = bayes[bayes["method"] == "default"]
latest = ours[ours["period"] == ours["period"].max()]
page.let(period=latest["period"].iloc[0] or "–", count=len(latest))

page.title("Municipal TFR by empirical Bayes", "市区町村の合計特殊出生率のベイズ推定")
page.text(
    """In a small place a few births swing the TFR. Saeki, Hirako and Nakata steady it with the surrounding area:
    at each age, births $B$ and woman-years $N$ are added to a prior of mean $Q$ and strength $S$, taken from the
    variance $V$ between that area's places, to give the rate $\\hat q$ (@eq-saeki). Our default instead shrinks a place's overall level first,
    and its age pattern apart from that, since a place that is high at one age tends to be high at all.""",
    """小地域の合計特殊出生率は少数の出生で大きく変動する。佐伯・平子・中田は、圏域内の地域間の分散 $V$ から求めた平均 $Q$、強さ $S$ の
    事前分布に、年齢ごとの出生数 $B$ と延べ女性人口 $N$ を加えて、安定した率 $\\hat q$ を得た（@eq-saeki）。標準法は、ある年齢で高い地域は他の年齢でも
    高いことを踏まえ、まず全体の水準を、次に年齢パターンを縮約する。""",
)
page.equation("saeki", r"\hat q = \frac{QS + B}{S + N}, \quad S = \frac{Q(1-Q)}{V} - 1")
if "births" not in counts:
    page.note(
        """Only total births are known here, so the paper's estimator cannot run. The default shrinks the ratio of
        births to those expected at a standard's rates; its interval leaves out any difference in age pattern.""",
        "総出生数しか得られないため、論文の推定量は計算できない。標準法は標準の率による期待値との比を縮約する。区間は年齢パターンの違いを含まない。",
    )
page.remarks("counts")

# %%
inhabited = latest[(latest["women"] > 0) & (latest["tfr_raw"] > 0)]
page.text(
    """For the {count:,} places in the period {period}, the direct TFRs run from {raw_low:.2f} to {raw_high:.2f} and
    the Bayes TFRs from {low:.2f} to {high:.2f}. Small places move; large ones hardly do (@fig-ratio).""",
    """{period}年の{count:,}地域で、粗推定値は{raw_low:.2f}～{raw_high:.2f}、ベイズ推定値は{low:.2f}～{high:.2f}である。
    小地域の値は動くが、大きな地域はほとんど変わらない（@fig-ratio）。""",
    raw_low=latest["tfr_raw"].min(),
    raw_high=latest["tfr_raw"].max(),
    low=latest["tfr"].min(),
    high=latest["tfr"].max(),
)
size_label = page.either("Woman-years at ages 15–49", "15～49歳の延べ女性人口")
page.figure(
    "ratio",
    plots.scatter,
    inhabited.assign(ratio=inhabited["tfr"] / inhabited["tfr_raw"])[["area", "women", "ratio"]],
    "The Bayes TFR over the direct TFR, against the size of the place. The funnel closes as places grow.",
    "地域の規模と、ベイズ推定値の粗推定値に対する比。規模が大きいほど1に近づく。",
    uses=uses,
    labels={
        "women": size_label,
        "ratio": page.either("Bayes TFR / direct TFR", "ベイズ推定値／粗推定値"),
    },
    x="women",
    y="ratio",
    log="xy",
)
if ours["period"].nunique() > 1:
    ranked = inhabited.sort_values("women")["area"]
    chosen = pd.concat([ranked.iloc[len(ranked) // 50 :][:3], ranked.tail(3)]).unique()
    examples = pd.concat(ours[ours["area"] == area] for area in chosen)
    page.table(
        "examples",
        examples.pivot(index=["area", "name"], columns="period", values=["tfr_raw", "tfr"])
        .pipe(
            lambda wide: wide.set_axis(
                [
                    f"{word('raw' if kind == 'tfr_raw' else 'bayes')} {period}"
                    for kind, period in wide
                ],
                axis=1,
            )
        )
        .loc[chosen]
        .reset_index(),
        "Some small places, then some large ones: the direct TFR jumps between periods only where births are few.",
        "小さな地域と大きな地域の例。粗推定値が期間ごとに大きく動くのは出生の少ない地域である。",
        uses=uses,
    )
    examples["panel"] = examples["area"] + " " + examples["name"]
    page.figure(
        "examples",
        plots.lines,
        pd.concat(
            [
                examples.assign(series=word("raw"), style="other", tfr=examples["tfr_raw"]),
                examples.assign(series=word("bayes"), style="fitted"),
            ]
        )[["panel", "series", "style", "period", "tfr"]],
        "The same places over time (@tbl-examples). In the large ones, below, the two estimates coincide.",
        "例に挙げた地域（@tbl-examples）の推移。下段の大きな地域では二つの推定値が重なる。",
        uses=uses,
        labels={"tfr": word("tfr_axis")},
        x="period",
        y="tfr",
        share_y=True,
    )
errors = pd.concat(
    [
        inhabited.assign(
            series=word("bayes"), relative_se=100 * inhabited["se"] / inhabited["tfr"]
        ),
        inhabited.assign(
            series=word("raw"), relative_se=100 * inhabited["se_raw"] / inhabited["tfr_raw"]
        ),
    ]
)
page.figure(
    "errors",
    plots.scatter,
    errors[["series", "area", "women", "relative_se"]],
    "The relative standard error against size. The prior puts a ceiling on it in small places.",
    "地域の規模と標準誤差率。小地域では事前分布が誤差に上限を与える。",
    uses=uses,
    labels={"women": size_label},
    x="women",
    y="relative_se",
    log="xy",
)

# %%
first = latest[latest["group"] == latest["group"].iloc[0]]
if has("shapes") and first["area"].isin(page.study.table("shapes")["code"]).any():
    page.let(name=page.name(first["group"].iloc[0]))
    page.figure(
        "map",
        plots.choropleth,
        pd.concat(
            [
                first.assign(panel=word("raw"), tfr=first["tfr_raw"]),
                first.assign(panel=word("bayes")),
            ]
        ).rename(columns={"area": "code"})[["panel", "code", "tfr"]],
        "{name}, {period}: shrinking removes the speckle of chance and leaves the regional pattern.",
        "{name}（{period}年）：縮約により偶然のむらが消え、地域差が残る。",
        uses=["counts", "shapes"],
        labels={"tfr": word("tfr_axis")},
        value="tfr",
        shapes=page.study.table("shapes"),
    )
page.table(
    "cases",
    latest["case"].value_counts().reset_index(),
    "Special cases. A place with no women gets its prior; one with no births or no neighbours is shrunk like any other, the latter towards all places.",
    "特殊な場合。女性のいない地域は事前分布の値をとる。出生のない地域も他と同様に縮約し、圏域内に他の地域がなければ全体に向けて縮約する。",
    uses=uses,
)

# %%
if has("true_area_tfr"):
    page.heading("Against the truth", "真の値との比較")
    known = bayes.merge(page.study.table("true_area_tfr").rename(columns={"tfr": "truth"}))
    direct = known[known["method"] == "default"].assign(
        method="raw",
        tfr=known["tfr_raw"],
        low95=known["tfr_raw"] - 1.96 * known["se_raw"],
        high95=known["tfr_raw"] + 1.96 * known["se_raw"],
    )
    known = pd.concat([direct, known], ignore_index=True)
    known = known.assign(
        tfr_mae=(known["tfr"] - known["truth"]).abs(),
        cover95=100 * known["truth"].between(known["low95"], known["high95"]),
        size=pd.cut(known["women"], [0, 5_000, 20_000, 100_000, float("inf")], right=False)
        .map(lambda band: band.left)
        .astype(int),
    )
    scores = {
        "n": ("tfr_mae", "size"),
        "tfr_mae": ("tfr_mae", "mean"),
        "cover95": ("cover95", "mean"),
    }
    overall, by_size = (
        known.groupby("method").agg(**scores),
        known.groupby(["size", "method"], as_index=False).agg(**scores),
    )
    page.text(
        """The simulation knows each place's true TFR. The mean absolute error is {raw:.3f} for the direct estimate,
        {paper:.3f} for the paper's and {default:.3f} for the default, whose 95% intervals hold {cover:.0f}% of the
        truths (@tbl-truth). The simulation is ours, and real places may differ in ways that it lacks.""",
        """模擬データでは真の値が分かる。平均絶対誤差は粗推定値が{raw:.3f}、論文の方法が{paper:.3f}、標準法が{default:.3f}で、標準法の95%区間は
        真の値の{cover:.0f}%を含む（@tbl-truth）。ただし現実の地域には、この模擬にない違いがありうる。""",
        **overall["tfr_mae"].reindex(["raw", "paper", "default"]),
        cover=overall.loc["default", "cover95"],
    )
    by_size["size"] = [page.size_class(size, by_size["size"].unique()) for size in by_size["size"]]
    page.table(
        "truth",
        pd.concat([by_size, overall.reset_index().assign(size=word("all_sizes"))]),
        "Error and coverage by size of place, over all periods.",
        "規模別の誤差と区間の的中率（全期間）。",
        uses=uses,
        labels={"size": size_label},
        decimals={"tfr_mae": 3, "cover95": 0},
    )

if has("published_area_tfr"):
    page.heading("Against the published estimates", "公表値との比較")
    both = ours.merge(
        page.study.table("published_area_tfr").rename(columns={"tfr": "published"}).dropna()
    )
    page.text(
        """Over {n:,} places, our Bayes TFR correlates with the published one at {r:.2f}, and the direct TFR at
        {raw:.2f}. Ours differs by {bias:+.2f} on average, with a median absolute difference of {typical:.2f} (@fig-published).""",
        """{n:,}地域で、公表値との相関係数は本報告のベイズ推定値が{r:.2f}、粗推定値が{raw:.2f}である。差は平均{bias:+.2f}、
        絶対値の中央値は{typical:.2f}である（@fig-published）。""",
        n=len(both),
        r=both["tfr"].corr(both["published"]),
        raw=both["tfr_raw"].corr(both["published"]),
        bias=(both["tfr"] - both["published"]).mean(),
        typical=(both["tfr"] - both["published"]).abs().median(),
    )
    page.remarks("published_area_tfr")
    page.figure(
        "published",
        plots.scatter,
        both[["area", "published", "tfr"]],
        "Our Bayes TFR against the published one. Points below the line are lower in ours.",
        "本報告のベイズ推定値と公表値。直線より下は本報告の値が低い。",
        uses=["counts", "published_area_tfr"],
        labels={"tfr": word("bayes_tfr")},
        x="published",
        y="tfr",
        diagonal=True,
    )
