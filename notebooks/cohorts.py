# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # The base by cohort
#
# How the base's future schedules are built, and how well cohorts were completed in the past.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import pandas as pd

from fertsync import Page, plots

page = Page(study, data, lang)
result, has, settings, word = page.study.result, page.study.has, page.study.settings, page.word
main, year, uses = page.study.variants[0], settings.base_year, ["base_history", "future"]
cohorts = result("cohorts")
page.title("The base by cohort", "基準集団のコーホート")
page.text(
    """The base's future schedules come from birth cohorts of women, in the manner of the IPSS (2006). Type A
    cohorts have finished childbearing. Type B are completed by fitting a GLG to the ages that they have
    lived. Type C lie between the last B and the *reference cohort*, born in {reference}, as far as their own
    record allows. The trend runs on through type D, and the unborn type E repeat the last of them. Period
    rates are read off the cohorts, and joined to {base_year} without a jump.""",
    """基準集団の将来の年齢別出生率は、社人研（2006）にならい女性の出生コーホートから組み立てる。Aコーホートは実績が確定し、
    Bは経過した年齢にGLGを当てはめて補う。Cは実績と整合する範囲で、最後のBと参照コーホート（{reference}年生まれ）の間に置く。
    Dは趨勢を延長し、未出生のEは最終コーホートと同じとする。期間出生率はコーホートから読み取り、{base_year}年の実績に段差なく接続する。""",
    reference=cohorts.query("type == 'C'")["cohort"].max(),
)
if has("assumptions"):
    page.text(
        """The reference cohort's fertility is the share who ever marry, times births per couple, times two
        coefficients (@tbl-assumptions). Each year of later marriage delays births by a year and lowers births
        per couple by {loss:.2f}. These are the study's own assumptions, not official figures.""",
        """参照コーホートの合計出生率は、結婚する割合、期待夫婦完結出生児数、二つの係数の積である（@tbl-assumptions）。初婚が1年遅れる
        ごとに出生も1年遅れ、完結出生児数は{loss:.2f}減る。いずれも本報告の仮定であり、公的な数値ではない。""",
        loss=settings.cohort.births_lost_per_year,
    )
    page.table(
        "assumptions",
        result("assumptions").dropna(axis=1),
        "What is assumed of the reference cohort.",
        "参照コーホートの仮定。",
        uses=[],
        decimals={"marriage_age": 1, "marital_coefficient": 3, "divorce_coefficient": 3},
    )
else:
    page.note(
        """Only the period TFR is the source's. The schedules by age, the mean ages and the cohorts in this
        report are **our reconstruction**: the smoothest cohort path that gives that TFR.""",
        """公表値は期間合計出生率のみである。本報告の年齢別出生率、平均出生年齢、コーホートの値は、その合計出生率を再現する
        最もなめらかなコーホートの推移として **独自に復元したもの** である。""",
    )
    page.remarks("future")

# %%
rates = result("cohort_rates").query("variant == @main")
rates = rates[rates["cohort"].isin([year - 40, year - 32, year - 24])]
page.figure(
    "remainder",
    plots.lines,
    rates.assign(
        panel=[page.either(f"Born {born}", f"{born}年生まれ") for born in rates["cohort"]],
        series=rates["observed"].map({True: word("observed"), False: word("projected")}),
        style=rates["observed"].map({True: "points", False: "projected"}),
    )[["panel", "series", "style", "age", "rate"]],
    "Three cohorts and their completed remainders. The younger the cohort, the more is assumption.",
    "三つのコーホートの実績と補った部分。若いコーホートほど仮定に依存する。",
    uses=uses,
    x="age",
    y="rate",
    share_y=True,
)
own = cohorts[(cohorts["variant"] == main) & (cohorts["cohort"] >= year - 70)]
page.figure(
    "types",
    plots.lines,
    pd.concat(
        [
            own.query("so_far > 0").assign(
                series=word("so_far"), style="base", completed_fertility=own["so_far"]
            ),
            own.assign(
                series=[page.either(f"Type {kind}", f"{kind}コーホート") for kind in own["type"]],
                style="",
            ),
        ]
    )[["series", "style", "cohort", "completed_fertility"]],
    "Births per woman by type of cohort, under the variant “{variant}”. Above the grey line lie births still to come after {base_year}.",
    "コーホートの種類別にみた合計出生率（{variant}仮定）。灰色の線より上は{base_year}年より後の出生である。",
    uses=uses,
    labels={
        "completed_fertility": page.either(
            "Births per woman", "コーホート合計出生率（女性1人あたり）"
        )
    },
    x="cohort",
    y="completed_fertility",
    height=2.0,
)

# %%
periods = result("periods").query("year >= @year - 45")
past, ahead = periods.query("variant == @main and year <= @year"), periods.query("year >= @year")
shifted = own.assign(year=own["cohort"] + own["mean_age"], tfr=own["completed_fertility"])
page.text(
    """The period TFR goes from {now:.2f} to {end:.2f}, and the mean age from {age_now:.1f} to {age_end:.1f}
    years. While births are being postponed, the period TFR lies below the cohorts' (@fig-periods).""",
    """期間合計出生率は{now:.2f}から{end:.2f}へ、平均出生年齢は{age_now:.1f}歳から{age_end:.1f}歳へ推移する。
    晩産化が進む間、期間の値はコーホートの値を下回る（@fig-periods）。""",
    now=past["tfr"].iloc[-1],
    age_now=past["mean_age"].iloc[-1],
    end=ahead.query("variant == @main")["tfr"].iloc[-1],
    age_end=ahead.query("variant == @main")["mean_age"].iloc[-1],
)
page.figure(
    "periods",
    plots.lines,
    pd.concat(
        [
            past.assign(series=word("observed"), style="observed"),
            ahead.assign(
                series=ahead["variant"]
                .eq(main)
                .map({True: word(main), False: page.either("Other variants", "他の仮定")}),
                style=ahead["variant"].eq(main).map({True: "projected", False: "variant"}),
                line=ahead["variant"],
            ),
            shifted.assign(series=page.either("Cohorts", "コーホート"), style="other"),
        ]
    ).fillna({"line": ""})[["series", "style", "line", "year", "tfr", "mean_age"]],
    "Periods against cohorts. Each cohort is placed in the year in which it reaches its mean age at birth.",
    "期間指標とコーホート指標。コーホートは平均出生年齢に達する年次に置いた。",
    uses=uses,
    labels={"tfr": word("tfr_axis")},
    x="year",
    y=["tfr", "mean_age"],
)

# %%
if has("cohort_check"):
    check = result("cohort_check")
    page.heading("Completing cohorts in the past", "過去のコーホートによる検証")
    page.text(
        """Most published ways of completing cohorts lose to simply freezing the last rates (Bohk-Ewald, Li and
        Myrskylä 2018). We cut the series in past years and completed it with no assumptions but its own
        trend (@tbl-check). Our mean absolute error was {ours:.3f} births per woman, against {frozen:.3f} for
        frozen rates; ours was the smaller in {wins} of {cases} cases.""",
        """コーホート出生率を補う方法の多くは、直近の率の据え置きに及ばない（Bohk-Ewald, Li and Myrskylä 2018）。系列を過去の年次で
        打ち切り、趨勢のみで補った（@tbl-check）。平均絶対誤差は本報告が{ours:.3f}、率固定が{frozen:.3f}で、{cases}例中{wins}例で本報告の誤差が小さい。""",
        ours=check["our_error"].abs().mean(),
        frozen=check["frozen_error"].abs().mean(),
        wins=(check["our_error"].abs() < check["frozen_error"].abs()).sum(),
        cases=len(check),
    )
    page.table(
        "check",
        check,
        "Completed fertility and its errors, in births per woman. A negative error is too low.",
        "コーホート合計出生率と誤差。負の誤差は過小推計を表す。",
        uses=["base_history"],
        decimals=3,
    )

if has("past_projections"):
    assumed = page.study.table("past_projections").query("variant == 'medium'")
    actual = pd.concat([past, result("since", settings.base)])[["year", "tfr"]]
    started = assumed.groupby("projection")["year"].transform("min")
    missed = assumed[assumed["year"] == started + 10].merge(
        actual, on="year", suffixes=("", "_seen")
    )
    page.heading("Assumptions against what happened", "過去の仮定と実績")
    if len(missed):
        page.text(
            """The base's own future is the largest uncertainty in this report. A decade after their launch, earlier
            medium assumptions missed the TFR by {low:+.2f} to {high:+.2f} (@fig-assumed).""",
            "本報告の最大の不確実性は基準集団の将来値にある。過去の中位仮定は、10年後の合計出生率を{low:+.2f}～{high:+.2f}外した（@fig-assumed）。",
            low=(missed["tfr"] - missed["tfr_seen"]).min(),
            high=(missed["tfr"] - missed["tfr_seen"]).max(),
        )
    assumed = assumed[assumed["year"] <= assumed.groupby("projection")["year"].max().min()]
    page.figure(
        "assumed",
        plots.lines,
        pd.concat(
            [
                assumed.assign(series=assumed["projection"], style="variant"),
                actual.assign(series=word("observed"), style="observed"),
            ]
        )[["series", "style", "year", "tfr"]],
        "Each projection's medium TFR (dotted, named by its year), against the TFR that came (solid).",
        "各回の推計（公表年で示す）の中位仮定と、その後の実績。",
        uses=["past_projections", "base_history", "official_tfr"],
        labels={"tfr": word("tfr_axis")},
        x="year",
        y="tfr",
        direct=True,
    )
