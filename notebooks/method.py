# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # Method
#
# The formulas. The constants in the prose are read from the code that uses them.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import pandas as pd

from fertsync import Page, plots
from fertsync.model import level, moving, sync

page = Page(study, data, lang)
result, settings, word = page.study.result, page.study.settings, page.word
page.title("Method", "方法")
page.text(
    """The *base* is the population whose future is given. A *group* follows it. We give two ways of
    following: the published one (Iwasawa and others 2019), and our default. This report's projections use
    the method “{method}”, and each group's page shows the other beside it.""",
    """将来値が与えられた集団を基準集団とし、各集団をこれに同調させる。同調の方法には、論文の方法（岩澤ほか 2019）と
    本報告の標準法がある。本報告の推計は「{method}」により、各集団の章にもう一方を併記する。""",
    method=word(settings.method),
)
if settings.cohort is None and "tfr" in page.study.table("future"):
    page.note(
        """The base's future is given only as a TFR, and years between those given lie on straight lines. Its
        pattern by age is held as in {base_year}, so the projection says nothing of its future timing.""",
        "基準集団の将来値は合計出生率のみで、与えられた年次の間は直線で補う。年齢パターンは{base_year}年のまま固定するため、出生時期の変化は表さない。",
    )

# %%
page.heading("Three moments", "三つのモーメント")
page.text(
    """A schedule of rates $f$, in age classes of width $w$ and mid-age $m$, has a level $γ$ (the TFR), a
    mean age $α$ and a standard deviation $β$. The last term of @eq-moments, Sheppard's correction, lets
    single ages and wider classes give nearly the same $β$.""",
    """階級幅 $w$、階級値 $m$ の年齢別出生率 $f$ から、水準 $γ$（合計出生率）、平均 $α$、標準偏差 $β$ を求める。
    @eq-moments の最後の項（シェパードの補正）により、各歳でも年齢階級でもほぼ同じ $β$ が得られる。""",
)
page.equation(
    "moments",
    r"\gamma = \sum w f, \quad \alpha = \frac{\sum w f m}{\gamma}, \quad \beta^2 = \frac{\sum w f\,[(m-\alpha)^2 - w^2/12]}{\gamma}",
)

page.heading("The paper's method", "論文の方法")
page.text(
    """For each birth order, the three gaps of @eq-gaps between group $g$ and base $b$ are fixed at their
    means over the last {gap_years} years. Applied to the base's future, they give the group's future moments.""",
    """出生順位ごとに、集団 $g$ と基準集団 $b$ の三つの格差係数（@eq-gaps）を直近{gap_years}年の平均に固定し、
    基準集団の将来値に適用して集団の将来のモーメントを得る。""",
    gap_years=sync.GAP_YEARS,
)
page.equation(
    "gaps",
    r"\nabla\gamma = \frac{\gamma_g}{\gamma_b}, \quad \nabla\beta = \frac{\beta_g}{\beta_b}, \quad \Delta\alpha = \alpha_g - \nabla\beta \cdot \alpha_b",
)
page.text(
    """The shape is the group's *standard pattern*: the generalized log-gamma (GLG) curve of @eq-glg
    (Kaneko 2003), with total $C$, location $u$, scale $b$ and shape $λ$, fitted to its mean rates at each
    age $x$ over the last {pattern_years} years. We add the residual pattern
    $ε$, what the curve misses in the base, and for first births a correction at young ages.""",
    """形状は集団の標準パターン、すなわち直近{pattern_years}年の平均出生率に当てはめた一般化対数ガンマ（GLG）分布モデル
    （@eq-glg、Kaneko 2003）による。$x$ は年齢、$C$ は総量、$u$ は位置、$b$ は尺度、$λ$ は形状を表す。基準集団での残差から求めた誤差の標準パターン $ε$ と、第1子の若年補正を加える。""",
    pattern_years=sync.PATTERN_YEARS,
)
page.equation(
    "glg",
    r"f(x) = \frac{C \left|\lambda\right| k^k}{b\,\Gamma(k)} \exp(z/\lambda - k e^{\lambda z}), \quad z = \frac{x-u}{b}, \quad k = \lambda^{-2}",
)
page.text(
    """The pattern is then shifted and stretched until its rates have exactly the target moments.
    @fig-link shows the link for one group.""",
    "標準パターンを平行移動・伸縮させ、目標のモーメントに正確に一致させる。@fig-link に一例を示す。",
)
group = page.study.groups[0]
schedules = (
    result("schedules", settings.base, group).query("order == 'all'").groupby(["group", "kind"])
)
looks = {
    (settings.base, "last"): (word("observed"), "base"),
    (group, "last"): (word("observed"), "observed"),
    (settings.base, "projected"): (str(settings.horizon), "base_projected"),
    (group, "paper"): (str(settings.horizon), "projected"),
}
link = pd.concat(
    schedules.get_group(key).assign(panel=when, series=page.name(key[0]), style=style)
    for key, (when, style) in looks.items()
)
page.let(name=page.name(group))
page.figure(
    "link",
    plots.lines,
    link.assign(
        age=link["age"] + link["width"] / 2,
        style=link["style"].replace({"projected": "bold_projected"}),
    )[["panel", "series", "style", "age", "rate"]],
    "The paper's method: as the base changes between the last observed year and {horizon}, the group ({name}) keeps its gaps in level, mean age and spread.",
    "論文の方法では、基準集団が直近から{horizon}年へ変化しても、集団（{name}）は水準・平均・標準偏差の格差を保つ。",
    uses=["rates", "future"],
    x="age",
    y="rate",
    share_y=True,
)

# %%
page.heading("The default method", "標準法")
page.text(
    """**Shape.** The base's own future schedule is multiplied by the group's recent ratio to it at each age,
    and stretched onto target moments. So the shape moves as the base's does, and any second peak is kept.
    Gaps in pattern, mean age and spread lose {fade:.0%} of their size a year. Birth orders share each
    age's rate by their own recent ratios to the base.

    **Start.** Each gap starts from a mean of recent years whose memory grows with the group's sampling
    noise: a large group starts from its last year, a small one from several.

    **Level.** The log of the TFR ratio, $d$, moves from its start $d_0$ over $h$ years as in @eq-level.""",
    """**形状**　基準集団の将来の年齢別出生率に、年齢ごとの直近の比を乗じ、目標のモーメントに合わせて伸縮させる。形状は
    基準集団とともに変化し、二峰性も保たれる。パターン・平均・標準偏差の格差は年に{fade:.0%}ずつ縮小する。
    出生順位別には、基準集団に対する直近の比で各年齢の率を配分する。

    **出発点**　格差は直近の加重平均から出発する。標本変動の大きい小集団ほど長い期間を平均する。

    **水準**　合計出生率の比の対数 $d$ は、出発点 $d_0$ から $h$ 年後に @eq-level のように動く。""",
    fade=1 - moving.SHAPE_DECAY,
)
page.equation(
    "level",
    r"d_h = d_0 + c_1 r_h (\tilde d - d_0) - s_h [c_2 d_0 + c_3 e + c_4 (d_0 - \bar d)] + c_5\, \theta\, \Delta\log\gamma_b",
)
page.text(
    """The five terms are pulls: towards the *recent* mean $\\tilde d$, within a few years ($r_h$); then, over
    about {years:.0f} years ($s_h$), *closing* towards no gap, closing the part $e$ of a *wide* gap beyond
    {wide:.2f}, and back towards the group's *usual* gap $\\bar d$; and a *swing* with the base, at the slope $θ$
    that the group has shown. The weights $c$ are learnt from all of a set's past projections together, and
    lean on prior values where the past is short (@tbl-weights).

    **Bands.** Their width follows the size of the method's own past errors, by horizon and by each group's
    noise. They are conditional on the base's variant.""",
    """五つの項は順に、直近平均 $\\tilde d$ への数年での回帰（$r_h$）、約{years:.0f}年をかけた（$s_h$）格差の縮小、
    {wide:.2f}を超える大きな格差 $e$ の縮小、その集団の長期平均 $\\bar d$ への回帰、基準集団の変化との連動
    （過去の傾き $θ$）を表す。重み $c$ は同じ区分の全集団の過去の推計から学習し、実績が短いときは事前の値に近づく（@tbl-weights）。

    **区間**　幅は、推計期間と各集団の変動の大きさに応じた過去の誤差による。基準集団の仮定を条件とする。""",
    years=level.ADJUSTMENT_YEARS,
    wide=level.WIDE_GAP,
)
weights = result("weights").set_index("group")
learnt = {title: weights.loc[groups[0]] for title, groups in page.study.sets(lang).items()}
page.table(
    "weights",
    pd.DataFrame(
        {page.either("Prior", "事前の値"): pd.Series(level.PRIOR, level.TERMS), **learnt}
    ).T.reset_index(names="set"),
    "The weights of the level's five terms: the prior, and those learnt from this study.",
    "水準の五つの項の重み。事前の値と、このデータから学習した値。",
)
