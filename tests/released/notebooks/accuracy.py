# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # How well does it work?
#
# The rolling-origin backtest on this study's own panel.

# %% tags=["parameters"]
study = ".."  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import pandas as pd

from fertsync import Page, plots

page = Page(study, data, lang)
result, word = page.study.result, page.word
page.title("How well does it work?", "推計はどれだけ当たるか")
page.text(
    """We stand in each past year that has enough years behind it, project from what was known then, and
    compare with what happened. Every method is given the base's true future, so this tests how groups
    follow the base, not the base itself. The *TFR error* is the mean absolute error of the TFR. The
    *schedule error* adds up the absolute errors at each age, in births per woman.

    Three simple rivals stand beside the paper's method and our default. *Frozen* keeps the last rates.
    *Scaled* keeps their shape, and lets the TFR's ratio to the base fade slowly. *Age ratio* keeps the
    recent ratio to the base at each age.""",
    """十分な実績のある過去の各年次に立ち、その時点の情報だけで推計して、その後の実績と比べる。どの方法にも基準集団の
    実績を与えるので、検証するのは基準集団への同調の仕方である。「合計出生率の誤差」は平均絶対誤差、
    「年齢別出生率の誤差」は年齢ごとの絶対誤差の合計（女性1人あたり出生数）である。

    論文の方法と標準法に、三つの簡単な方法を加えて比べる。「率固定」は直近の率を据え置く。「水準調整」は直近の形を保ち、
    基準集団に対する水準の比をゆるやかに縮める。「年齢別比」は基準集団に対する年齢ごとの比を保つ。""",
)
scores = {
    "n": ("tfr_mae", "size"),
    "tfr_mae": ("tfr_mae", "mean"),
    "schedule_l1": ("schedule_l1", "mean"),
}
coverage = {"cover80": ("cover80", "mean"), "cover95": ("cover95", "mean")}
decimals = {"tfr_mae": 3, "schedule_l1": 3, "bias": 3, "cover80": 0, "cover95": 0}

# %%
for number, (title, groups) in enumerate(page.study.sets(lang).items(), 1):
    page.let(set=title)
    page.heading("{set}")
    errors = result("errors", *groups) if page.study.has("errors") else []
    if not len(errors):
        page.note(
            """The record is too short for a backtest. The projections and their bands lean on what other
            panels have taught, and are untested on this one.""",
            "実績が短いため検証できない。推計と区間は他のパネルから得た事前の値に依存し、このデータでは未検証である。",
        )
        continue
    errors = errors.assign(
        tfr_mae=errors["tfr_error"].abs(),
        cover80=100 * errors["cover80"],
        cover95=100 * errors["cover95"],
    )
    overall = errors.groupby("method").agg(**scores, **coverage)
    page.text(
        f"""Over {{n:,}} trials, the lowest TFR error was that of “{{best}}” and the lowest schedule error that of
        “{{best_shape}}” (@fig-errors-{number}). The default's errors were {{ours:.3f}} and {{our_shape:.3f}}; the
        paper's were {{paper:.3f}} and {{paper_shape:.3f}}. The 80% band held {{cover80:.0f}}% of the outcomes and
        the 95% band {{cover95:.0f}}%. Trials from neighbouring years are not independent, so small differences
        may be chance.""",
        f"""{{n:,}}件の検証で、合計出生率の誤差が最小だったのは「{{best}}」、年齢別出生率の誤差が最小だったのは
        「{{best_shape}}」である（@fig-errors-{number}）。誤差は標準法がそれぞれ{{ours:.3f}}と{{our_shape:.3f}}、論文の方法が
        {{paper:.3f}}と{{paper_shape:.3f}}であった。80%区間には実績の{{cover80:.0f}}%、95%区間には{{cover95:.0f}}%が入った。
        隣り合う年次の検証は独立でないため、小さな差は偶然でありうる。""",
        n=overall.loc["default", "n"],
        best=word(overall["tfr_mae"].idxmin()),
        best_shape=word(overall["schedule_l1"].idxmin()),
        ours=overall.loc["default", "tfr_mae"],
        our_shape=overall.loc["default", "schedule_l1"],
        paper=overall.loc["paper", "tfr_mae"],
        paper_shape=overall.loc["paper", "schedule_l1"],
        **overall.loc["default", ["cover80", "cover95"]],
    )
    if overall.loc["default", "cover80"] < 72:
        page.note(
            "The bands were too narrow on this panel: read them as a lower limit of the uncertainty.",
            "このデータでは区間が狭すぎた。不確実性の下限として読むべきである。",
        )
    methods = errors["method"].astype(
        pd.CategoricalDtype(["default", "paper", "age_ratio", "scaled", "frozen"])
    )
    table = (
        errors.groupby(["horizon", methods])
        .agg(**scores, **coverage)
        .reset_index()
        .astype({"method": str})
    )
    page.figure(
        f"errors-{number}",
        plots.lines,
        table.assign(series=table["method"].map(word))[
            ["series", "horizon", "tfr_mae", "schedule_l1"]
        ],
        "{set}: each method's errors, in births per woman, by the number of years ahead. Lower is better.",
        "{set}：推計期間別にみた各方法の誤差（女性1人あたり出生数）。低いほどよい。",
        labels={
            key: word(key) + page.either(" (births per woman)", "（女性1人あたり）")
            for key in ("tfr_mae", "schedule_l1")
        },
        x="horizon",
        y=["tfr_mae", "schedule_l1"],
    )
    page.table(
        f"errors-{number}",
        table,
        "{set}: errors and the default's coverage by horizon.",
        "{set}：推計期間別の誤差と標準法の区間の的中率。",
        decimals=decimals,
    )

    pair = errors[errors["method"].isin(["default", "paper"])]
    sizes = pair.groupby("group")["births"].mean().dropna()
    if sizes.nunique() >= 3:
        third = pd.qcut(sizes.rank(method="first"), 3, labels=False)
        limits = sizes.groupby(third).agg(
            lambda births: "–".join(f"{n:,.0f}" for n in sorted({births.min(), births.max()}))
        )
        by_size = (
            pair.assign(group_size=pair["group"].map(third))
            .groupby(["group_size", "method"], as_index=False)
            .agg(**scores, **coverage)
        )
        page.table(
            f"sizes-{number}",
            by_size.assign(group_size=by_size["group_size"].map(limits)),
            "{set}: errors for the smallest, middle and largest third of the groups, all horizons together.",
            "{set}：集団を規模で三分したときの誤差（全推計期間）。",
            decimals=decimals,
        )
    worst = (
        errors.query("method == 'default'")
        .groupby("group", as_index=False)
        .agg(**scores, bias=("tfr_error", "mean"), **coverage)
    )
    page.table(
        f"worst-{number}",
        worst.nlargest(5, "tfr_mae"),
        "{set}: the groups that the default gets most wrong. A positive signed error means it projected too high.",
        "{set}：標準法の誤差が大きい集団。平均誤差が正なら過大推計である。",
        decimals=decimals,
    )
