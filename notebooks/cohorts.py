# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *How the base's future rates by age are built from birth cohorts, and how well cohorts were completed in the past.*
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
result, has, settings, noun = page.study.result, page.study.has, page.study.settings, page.nouns
variant = next((v for v in page.study.variants if v not in page.study.held), page.study.variants[0])
year, word, uses = settings.base_year, page.word, ["base_history", "future"]
cohorts = result("cohorts").query("variant == @variant and cohort >= @year - 70")

# %% [markdown] tags=["remove-cell"]
# A cohort's completed fertility is the sum of its rates over all ages: those observed, and those still to come.

# %% tags=["remove-output"]
rates = result("cohort_rates").query("variant == @variant")
completed = rates.groupby("cohort")["rate"].sum()
finished, reference = (cohorts.query("type == @kind")["cohort"].max() for kind in "AC")
completed.loc[finished:reference:5]

# %%
others = result("cohorts").query("cohort == @reference")
by_variant = [f"{word(row.variant)} {row.completed_fertility:.2f}" for row in others.itertuples()]

# %% [markdown]
# # `{python} noun.base` by birth cohort
#
# **Women born in `{python} finished` had `{python} f"{completed[finished]:.2f}"` children each.**
# By our reconstruction, those born in `{python} reference` would have: `{python} by_variant`.
# This chapter shows the cohorts `{python} page.under(variant)` (@fig-types, @fig-periods).
#
# The future rates by age come from cohorts, in the manner of @ipss2006.
# Type A have finished childbearing.
# Type B are completed by fitting a generalized log-gamma curve to the ages that they have lived.
# Type C lie between the last B and the *reference cohort*, born in `{python} reference`, as far as their own record allows (@fig-remainder).
# The trend runs on through type D, and the unborn type E repeat the last of them.
# Each year's rates are read off the cohorts.

# %% [markdown] tags=["ja"]
# # `{python} noun.base`のコーホート出生率
#
# **`{python} finished`年生まれの女性の平均出生児数は`{python} f"{completed[finished]:.2f}"`人であった。**
# 各仮定から本報告が求めると、`{python} reference`年生まれでは`{python} by_variant`となる。
# 本章の図は、`{python} page.under(variant)`のものである（@fig-types、@fig-periods）。
#
# 将来の年齢別出生率は、@ipss2006にならい、女性の出生コーホートから組み立てる。
# コーホートは、実績のある年齢の範囲に応じてA～Eの五つに分ける。
# Aコーホートは実績が確定している。
# Bコーホートは、実績のある年齢の出生率に一般化対数ガンマ分布モデルを当てはめて残りを補う。
# Cコーホートは、実績と整合する範囲で、最後のBコーホートと参照コーホート（`{python} reference`年生まれ）の間に置く（@fig-remainder）。
# Dコーホートは趨勢を延長し、未出生のEコーホートはその最後と同じとする。
# 各年の年齢別出生率は、これらを年次別に組み替えて得る。

# %% [markdown] when="has('assumptions')"
# The reference cohort's fertility is the share who ever marry, times births per couple, times two coefficients (@tbl-assumptions).
# Each year of later marriage delays births by a year, and lowers births per couple by `{python} f"{settings.cohort.births_lost_per_year:.2f}"`.
# These are the study's own assumptions, not official figures.

# %% [markdown] tags=["ja"]
# 参照コーホートの合計特殊出生率は、結婚する割合、期待夫婦完結出生児数、二つの係数の積である（@tbl-assumptions）。
# 初婚が1年遅れるごとに出生も1年遅れ、完結出生児数は`{python} f"{settings.cohort.births_lost_per_year:.2f}"`減るものとした。
# いずれも本報告の仮定であり、公的な数値ではない。

# %% [markdown] when="not has('assumptions')"
# ::: {.note}
# Only the TFR of each year is given. The rates by age, the mean ages and the cohorts are **our reconstruction**: the smoothest path of cohorts that gives that TFR.
# :::

# %% [markdown] tags=["ja"]
# ::: {.note}
# 与えられているのは各年の合計特殊出生率だけである。年齢別出生率、平均出生年齢、コーホートの値は、これを再現する最も滑らかな推移として**本報告が復元したもの**である。
# :::

# %%
if has("assumptions"):
    page.table(
        "assumptions",
        result("assumptions").dropna(axis=1),
        "What is assumed of the reference cohort.",
        "参照コーホートの仮定。",
        uses=[],
        decimals={"marriage_age": 1, "marital_coefficient": 3, "divorce_coefficient": 3},
    )

# %%
so_far = cohorts.query("so_far > 0").eval("completed_fertility = so_far")
by_type = cohorts.assign(series=cohorts["type"].map(word("cohort_type").format), style="")
page.let(
    under=page.under(variant),
    end=cohorts["completed_fertility"].iloc[-1],
    last=cohorts["cohort"].iloc[-1],
)
page.figure(
    "types",
    plots.lines,
    pd.concat([so_far.assign(series=word("so_far"), style="base"), by_type])[
        ["series", "style", "cohort", "completed_fertility"]
    ],
    "We find {end:.2f} children for women born in {last} {under}. Above the grey line lie the births still to come after {base_year}.",
    "{under}、本報告が求めた{last}年生まれのコーホート合計特殊出生率は{end:.2f}である。灰色の線より上は{base_year}年より後の出生。",
    uses=uses,
    x="cohort",
    y="completed_fertility",
    height=2.0,
)

# %%
three = rates.query("cohort in [@year - 40, @year - 32, @year - 24]")
kind = three["observed"].map({True: "observed", False: "projected"})
youngest = three.query("cohort == cohort.max()")
page.let(
    born=youngest["cohort"].max(),
    seen=youngest["rate"][youngest["observed"]].sum() / youngest["rate"].sum(),
)
page.figure(
    "remainder",
    plots.lines,
    three.assign(
        kind=kind,
        style=kind.replace("observed", "points"),
        panel=three["cohort"].map(word("born_in").format),
    ),
    "Of the births of women born in {born}, only {seen:.0%} are observed; the rest is assumption.",
    "{born}年生まれの出生のうち実績は{seen:.0%}で、残りは仮定による。",
    uses=uses,
    x="age",
    y="rate",
    by="kind",
    share_y=True,
)

# %%
periods = result("periods").query("variant == @variant and year >= @year - 45")
shifted = cohorts.eval("year = cohort + mean_age\ntfr = completed_fertility")
parts = [
    periods.query("year <= @year").assign(series=word("observed"), style="observed"),
    periods.query("year > @year").assign(series=word(variant), style="projected"),
    shifted.assign(series=word("cohorts"), style="other"),
]
page.let(now=parts[0]["mean_age"].iloc[-1], end=periods["mean_age"].iloc[-1])
page.figure(
    "periods",
    plots.lines,
    pd.concat(parts)[["series", "style", "year", "tfr", "mean_age"]],
    "The mean age at birth goes from {now:.1f} to {end:.1f}. While births are being postponed, a year's TFR lies below the cohorts'. Each cohort is placed in the year in which it reaches its mean age.",
    "平均出生年齢は{now:.1f}歳から{end:.1f}歳となる。晩産化が進む間、期間合計特殊出生率はコーホートの値を下回る。各コーホートは平均出生年齢に達する年次に置いた。",
    uses=uses,
    x="year",
    y=["tfr", "mean_age"],
)

# %%
if checked := has("cohort_check"):
    check = result("cohort_check")
    ours, frozen = check["our_error"].abs(), check["frozen_error"].abs()

# %% [markdown] when="checked"
# ## Completing cohorts in the past
#
# Most published ways of completing cohorts lose to simply holding the last rates [@bohkewald2018].
# We cut the series in past years, and completed it with no assumption but its own trend.
# Our mean absolute error was `{python} f"{ours.mean():.3f}"` births per woman, against `{python} f"{frozen.mean():.3f}"` with the rates held (@tbl-check).

# %% [markdown] tags=["ja"]
# ## 過去のコーホートによる検証
#
# コーホート出生率を補完する方法の多くは、直近の率の据え置きに及ばないとされる[@bohkewald2018]。
# そこで、系列を過去の年次で打ち切り、趨勢だけを使って補完した。
# 平均絶対誤差は、本報告の方法が`{python} f"{ours.mean():.3f}"`、据え置きが`{python} f"{frozen.mean():.3f}"`であった（@tbl-check）。

# %%
if checked:
    page.let(wins=(ours < frozen).sum(), cases=len(check))
    page.table(
        "check",
        check,
        "Our error was the smaller in {wins} of {cases} cases. In births per woman; a negative error is too low.",
        "{cases}例中{wins}例で、本報告の方法の誤差が小さい。負の誤差は過小推計を表す。",
        uses=["base_history"],
        decimals=3,
    )
