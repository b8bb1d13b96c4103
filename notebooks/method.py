# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *The method: what ran in this study, with its formulas, and where it departs from the papers.*
#
# Run all cells. A build fills in each `{python} …` in the text, takes the cells tagged `ja` for the Japanese edition, and leaves out a cell whose `when` is false.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import numpy as np
import pandas as pd

import fertsync
from fertsync import Page, plots

page = Page(study, data, lang)
result, has, settings, noun = page.study.result, page.study.has, page.study.settings, page.nouns
base, main, group, word = settings.base, page.study.variants[0], page.study.groups[0], page.word
constants = result("constants").iloc[0]

# %% [markdown]
# # Method
#
# **Each `{python} noun.group` is projected by its gaps to `{python} noun.base`.**
# The idea is that of @iwasawa2019 for prefectures and of @iwasawa2019foreign for foreign women: they hold the gaps, and the shape of the rates by age.
# Our method lets the shape move with that of `{python} noun.base`, and part of each gap close.
# Unless we say otherwise, the projections are by `{python} word(settings.method).replace("Our", "our")`; each `{python} noun.group`'s page gives both.
#
# ## Three moments
#
# Rates $f$, in age classes of width $w$ and mid-age $m$, have a level $γ$ (the TFR), a mean age $α$ and a standard deviation $β$.
# The last term of @eq-moments is Sheppard's correction, which lets single ages and wider classes give nearly the same $β$.
#
# $$\gamma = \sum w f, \quad \alpha = \frac{\sum w f m}{\gamma}, \quad \beta^2 = \frac{\sum w f\,[(m-\alpha)^2 - w^2/12]}{\gamma}$$ {#eq-moments}
#
# ## The published method
#
# For each birth order, three gaps between a `{python} noun.group` $g$ and `{python} noun.base` $r$ are held at their means over the last `{python} int(constants.gap_years)` years (@eq-gaps).
# Applied to the future of $r$, they give the future moments of $g$.
#
# $$\nabla\gamma = \frac{\gamma_g}{\gamma_r}, \quad \nabla\beta = \frac{\beta_g}{\beta_r}, \quad \Delta\alpha = \alpha_g - \nabla\beta \cdot \alpha_r$$ {#eq-gaps}
#
# The shape is the *standard pattern*: a generalized log-gamma (GLG) curve [@kaneko2003] over age $x$, fitted to the mean rates of the last `{python} int(constants.pattern_years)` years (@eq-glg).
# It has a total $C$, a location $u$, a scale $b$ and a shape $λ$.
# We add the residual pattern $ε$, and for first births a correction at young ages.
# The pattern is then shifted and stretched onto the future moments (@fig-link).
#
# $$f(x) = \frac{C \left|\lambda\right| k^k}{b\,\Gamma(k)} \exp(z/\lambda - k e^{\lambda z}), \quad z = \frac{x-u}{b}, \quad k = \lambda^{-2}$$ {#eq-glg}

# %% [markdown] tags=["ja"]
# # 推計の方法
#
# **各`{python} noun.group`の出生率は、`{python} noun.base`との格差をもとに推計する。**
# この考え方は、都道府県を扱った@iwasawa2019と、外国人女性を扱った@iwasawa2019foreignによる。いずれも格差と年齢パターンを固定する。
# 本報告の方法では、年齢パターンは`{python} noun.base`とともに変化し、格差の一部は縮小する。
# 特に断らない限り推計値は`{python} word(settings.method)`により、各`{python} noun.group`のページには両方の値を示す。
#
# ## 三つのモーメント
#
# 階級幅 $w$、階級値 $m$ の年齢別出生率 $f$ から、水準 $γ$（合計特殊出生率）、平均年齢 $α$、標準偏差 $β$ を求める。
# @eq-momentsの最後の項はシェパードの補正で、これにより各歳別でも年齢階級別でもほぼ同じ $β$ が得られる。
#
# $$\gamma = \sum w f, \quad \alpha = \frac{\sum w f m}{\gamma}, \quad \beta^2 = \frac{\sum w f\,[(m-\alpha)^2 - w^2/12]}{\gamma}$$ {#eq-moments}
#
# ## 岩澤ほか（2019）の方法
#
# 出生順位ごとに、`{python} noun.group` $g$ と`{python} noun.base` $r$ の三つの格差係数を、直近`{python} int(constants.gap_years)`年の平均に固定する（@eq-gaps）。
# これを $r$ の将来値に適用して、$g$ の将来のモーメントを得る。
#
# $$\nabla\gamma = \frac{\gamma_g}{\gamma_r}, \quad \nabla\beta = \frac{\beta_g}{\beta_r}, \quad \Delta\alpha = \alpha_g - \nabla\beta \cdot \alpha_r$$ {#eq-gaps}
#
# 年齢 $x$ 別の形状には、直近`{python} int(constants.pattern_years)`年の平均出生率に一般化対数ガンマ分布モデル[@kaneko2003]を当てはめた「標準パターン」を用いる（@eq-glg）。
# $C$ は総量、$u$ は位置、$b$ は尺度、$λ$ は形状を表す。
# これに誤差の標準パターン $ε$ と、第1子については若年層の補正を加える。
# 最後に標準パターンを平行移動・伸縮させ、将来のモーメントに合わせる（@fig-link）。
#
# $$f(x) = \frac{C \left|\lambda\right| k^k}{b\,\Gamma(k)} \exp(z/\lambda - k e^{\lambda z}), \quad z = \frac{x-u}{b}, \quad k = \lambda^{-2}$$ {#eq-glg}

# %%
rates, future = result("record", base, group), result("rates", base).query("variant == @main")
gaps = fertsync.gaps(rates, base=base)
projected = fertsync.synchronise(fertsync.fit_glg(rates, base=base), future, gaps)

# %%
last = result("schedules", base, group).query("kind == 'last'").assign(panel=word("last"))
ahead = pd.concat([future, projected]).query("year == year.max()").assign(panel=settings.horizon)
page.let(name=page.name(group), ratio=gaps.query("order == 'all'")["level_gap"].iloc[0])
page.figure(
    "link",
    plots.lines,
    pd.concat([last, ahead]).query("order == 'all'")[["panel", "group", "age", "width", "rate"]],
    "By the published method, {name} keeps {ratio:.2f} times the TFR of {base}, and its gaps in mean age and spread.",
    "岩澤ほか（2019）の方法では、{name}は{base}の{ratio:.2f}倍の水準と、平均年齢・標準偏差の格差を保つ。",
    uses=["rates", "future"],
    x="age",
    y="rate",
    by="group",
    share_y=True,
)

# %% [markdown] tags=["remove-cell"]
# Our method's level is one line: the share of a gap that is left after so many years.

# %%
closing = result("weights", group)["closing"].iloc[0]
years = settings.horizon - settings.base_year
left = 1 - closing * (1 - np.exp(-years / constants.closing_years))

# %% [markdown]
# ## Our method
#
# **Level.** The gap $d$ is the log of a `{python} noun.group`'s TFR over that of `{python} noun.base`.
# It starts from its last value, $d_0$, leaning on earlier years only as far as the series is noisy.
# A share $c$ of it then closes over the years $h$, with a time constant $T$ of `{python} f"{constants.closing_years:.0f}"` years (@eq-level).
#
# $$d_h = d_0\,[1 - c\,(1 - e^{-h/T})]$$ {#eq-level}
#
# We learn $c$ from how far the gaps have closed in the past, around a prior of `{python} f"{constants.closing:.2f}"` that counts for `{python} f"{constants.prior_years:.0f}"` years of record.
# For `{python} next(iter(page.study.sets(lang))).lower()` it is `{python} f"{closing:.2f}"`, so `{python} f"{left:.0%}"` of a gap is left in `{python} settings.horizon`.
# The prior and $T$ were fitted on the regions of several countries, Japan's prefectures among them.
#
# **Shape.** The future rates of `{python} noun.base` are multiplied by the `{python} noun.group`'s recent ratio to them at each age, and stretched onto its moments.
# So a second peak is kept. Gaps in pattern, mean age and spread lose `{python} f"{1 - constants.shape_decay:.0%}"` of their size a year.
#
# **Ranges.** Their width follows the method's own past errors, by the years ahead and by each series' noise.
# Under a given variant they take that variant as true. Under “`{python} word("current")`” they also hold the past errors of holding the TFR of `{python} noun.base`.

# %% [markdown] tags=["ja"]
# ## 本報告の方法
#
# **水準**　`{python} noun.group`の合計特殊出生率の`{python} noun.base`に対する比の対数を、格差 $d$ とする。
# 出発点 $d_0$ は直近の値とし、年ごとの変動が大きい場合に限って、それ以前の値も加味する。
# その後 $h$ 年の間に、格差のうち割合 $c$ が縮小する。時定数 $T$ は`{python} f"{constants.closing_years:.0f}"`年である（@eq-level）。
#
# $$d_h = d_0\,[1 - c\,(1 - e^{-h/T})]$$ {#eq-level}
#
# $c$ は、過去に格差がどれだけ縮小したかと、事前の値`{python} f"{constants.closing:.2f}"`（実績`{python} f"{constants.prior_years:.0f}"`年分の重み）から求める。
# `{python} next(iter(page.study.sets(lang)))`では`{python} f"{closing:.2f}"`で、`{python} settings.horizon`年には格差の`{python} f"{left:.0%}"`が残る。
# 事前の値と $T$ は、日本の都道府県を含む数か国の地域別データから定めた。
#
# **年齢パターン**　`{python} noun.base`の将来の年齢別出生率に、年齢ごとの直近の比を乗じ、モーメントが合うように伸縮させる。
# このため、山が二つある形も保たれる。年齢パターン、平均年齢、標準偏差の格差は、年に`{python} f"{1 - constants.shape_decay:.0%}"`ずつ縮小する。
#
# **区間**　幅は、この方法の過去の誤差をもとに、推計期間と各系列の変動の大きさに応じて定める。
# 所与の仮定の下では、仮定どおりに推移することを前提とする。「`{python} word("current")`」では、`{python} noun.base`の率を据え置いたときの過去の誤差も含める。

# %% [markdown] when="len(page.study.held)"
# **“`{python} word("current")`”** keeps the rate of `{python} noun.base` at each age as it was in `{python} settings.base_year`. Past the years that its errors can be measured for, its range grows as a random walk's does.

# %% [markdown] tags=["ja"]
# **「`{python} word("current")`」**　`{python} noun.base`の年齢別出生率を`{python} settings.base_year`年の値に据え置く。過去の誤差を測れる期間より先では、区間をランダムウォークとして広げる。

# %% [markdown] when="has('births')"
# **Births** are rates times women. Where the `{python} noun.groups` make up `{python} noun.base`, theirs are scaled to its total at each age`{python} "" if settings.repairs.control else word("switched_off")`. Their range is the TFR's: it takes the women as given, and so leaves out errors in migration.

# %% [markdown] tags=["ja"]
# **出生数**　出生率に女性人口を乗じて求める。`{python} noun.group`の合計が`{python} noun.base`に当たる場合は、年齢ごとに合計を一致させる`{python} "" if settings.repairs.control else word("switched_off")`。区間は合計特殊出生率の区間によるもので、女性人口（人口移動）の誤差を含まない。

# %% [markdown] when="has('foreign_births')"
# The births of `{python} noun.base` are the sum of those of `{python} word("citizens")` and of foreign nationals, projected apart (@sec-foreign).

# %% [markdown] tags=["ja"]
# `{python} noun.base`の出生数は、`{python} word("citizens")`と外国人を別々に推計して合計した（@sec-foreign）。

# %%
basis = set(result("observed")["basis"])
tfr_only = has("future") and settings.cohort is None and "tfr" in page.study.table("future")

# %% [markdown]
# ## Where this study departs from the published methods
#
# - @iwasawa2019 print no values for $ε$. We estimate it from the rates of `{python} noun.base`.
# - Their formula loses the births that it moves past the youngest or oldest age. We solve for the shift and stretch that meet the moments exactly.
# - They give no ranges, and no test against the past (@sec-accuracy).

# %% [markdown] tags=["ja"]
# ## 先行研究との相違点
#
# - $ε$ の値は公表されていないため、`{python} noun.base`の年齢別出生率から推定した。
# - 原論文の式では、対象年齢の外に移った分の出生が失われる。本報告は、モーメントが正確に一致する移動量と伸縮率を数値的に求めた。
# - 岩澤ほか（2019）の方法に、区間推計と、過去の実績による検証を加えた（@sec-accuracy）。

# %% [markdown] when="rates.width.max() > 1"
# - They had single ages. Our `{python} noun.groups`' past rates are in classes of `{python} f"{rates.width.max():.0f}"` years.

# %% [markdown] tags=["ja"]
# - 先行研究は各歳別の率を用いている。本報告の`{python} noun.group`別の過去の率は`{python} f"{rates.width.max():.0f}"`歳階級別である。

# %% [markdown] when="settings.definition == 'published'"
# - They project the rates of mothers who are `{python} word("citizens")`, and set foreign women against those. We project the TFR as it is published, and set foreign women against `{python} noun.base` as a whole.

# %% [markdown] tags=["ja"]
# - 先行研究は`{python} word("citizens")`の母の出生率を推計し、外国人女性をこれと比べている。本報告は公表値と同じ定義の合計特殊出生率を推計し、外国人女性は`{python} noun.base`の値と比べた。

# %% [markdown] when="'published_tfr' in basis"
# - They had rates by age for every year. Where we have only the published TFR, we take the rates of `{python} noun.base`, times the `{python} noun.group`'s ratio to them at each age in the nearest years that have one, and scale them to that TFR. Such rates are estimates.

# %% [markdown] tags=["ja"]
# - 先行研究は毎年の年齢別出生率を用いている。合計特殊出生率だけを入手した年次は、`{python} noun.base`の年齢別出生率に前後の年次の年齢ごとの比を乗じ、公表値に合わせて推定した。

# %% [markdown] when="'total_births' in basis"
# - Where only total births and women by age are known, the TFR comes by indirect standardisation, and the age pattern is borrowed (@sec-foreign).

# %% [markdown] tags=["ja"]
# - 総出生数と年齢別女性人口だけを入手した場合は、合計特殊出生率を間接標準化で推定し、年齢パターンには基準とする人口のものを用いた（@sec-foreign）。

# %% [markdown] when="'order_totals' in basis"
# - They had births by age and order, in four orders. Ours, `{python} result("order_change").order.nunique()` in all, are estimated from totals (@sec-orders).

# %% [markdown] tags=["ja"]
# - 先行研究は年齢別・出生順位別（4区分）の出生数を用いている。本報告の出生順位別（`{python} result("order_change").order.nunique()`区分）の率は、総数からの推定値である（@sec-orders）。

# %% [markdown] when="not has('order_change')"
# - They project each birth order apart. This study has no birth orders, so all births are projected together.

# %% [markdown] tags=["ja"]
# - 先行研究は出生順位別に推計している。この分析には出生順位別のデータがないため、順位を分けずに推計した。

# %% [markdown] when="tfr_only"
# - The future of `{python} noun.base` is given only as a TFR, with straight lines between the years given. Its pattern by age is held as in `{python} settings.base_year`, so the projection says nothing of future timing.

# %% [markdown] tags=["ja"]
# - `{python} noun.base`の将来値は合計特殊出生率だけが与えられており、年次の間は直線で補った。年齢パターンは`{python} settings.base_year`年のまま固定するため、出生時期の変化は表さない。

# %% [markdown] when="has('cohorts')"
# - They had the official assumptions by age. Under the given variants, we build the rates by age of `{python} noun.base` from birth cohorts, in the manner of @ipss2006 (@sec-cohorts).

# %% [markdown] tags=["ja"]
# - 先行研究は公的推計の年齢別の仮定値を用いている。本報告は@ipss2006にならい、所与の各仮定における`{python} noun.base`の年齢別出生率を出生コーホートから組み立てた（@sec-cohorts）。

# %% [markdown] when="has('group_births') or has('area_births')"
# - They turn rates into births by a factor $τ$ for each age. Ours is a single factor for each `{python} noun.group`: its counted births over its rates times its women, in the last year that has both.

# %% [markdown] tags=["ja"]
# - 先行研究は、出生率の定義の違いを年齢別の係数 $τ$ で換算している。本報告の $τ$ は`{python} noun.group`ごとに一つで、直近の出生数の実績値を、出生率と女性人口の積で除して求めた。

# %% [markdown] when="has('area_years')"
# - For `{python} noun.areas` we shrink the ratios, carry the women on from the latest count, and make the parts add up (@sec-births).

# %% [markdown] tags=["ja"]
# - `{python} noun.area`別の推計では、標準化出生比を縮小推定し、女性人口を直近の人口から延長し、合計を一致させた（@sec-births）。

# %% [markdown] when="has('bayes')"
# - @saeki1999 shrink each age's rate by itself. We shrink a place's overall level (@sec-bayes).

# %% [markdown] tags=["ja"]
# - @saeki1999は年齢ごとに縮小推定するが、本報告は全体の水準を縮小推定する（@sec-bayes）。

# %% [markdown] when="has('area_population')"
# - We test the shortcut of @koike2017 on a population projection of our own, not on the official one (@sec-population).

# %% [markdown] tags=["ja"]
# - @koike2017の簡易推計法は、公的推計ではなく本報告独自の人口推計で検証した（@sec-population）。
