# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # Summary
#
# What was found, and how far to trust it, on one page.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
from fertsync import Page, plots

page = Page(study, data, lang)
result, has, settings = page.study.result, page.study.has, page.study.settings
main, sets = page.study.variants[0], page.study.sets(lang)
observed = result("observed").query("order == 'all'").groupby("group")["tfr"].last()
projected = result("projected").query("order == 'all'")
final = projected[projected["year"] == settings.horizon]
end = final[final["variant"] == main].set_index("group")
variants = final[(final["group"] == settings.base) & (final["variant"] != main)]

page.title("Summary", "要旨")
page.text(
    """This report projects each group's fertility from {base_year} to {horizon}, in step with a base ({base})
    whose future is given. It sets a method of our own, the *default*, beside that of Iwasawa and others (2019),
    called *the paper's* (@sec-method). The projections on this page are by the method “{method}”.""",
    """本報告は、将来値が与えられた基準集団（{base}）に同調させて、各集団の出生率を{base_year}年から{horizon}年まで推計する。
    岩澤ほか（2019）による「論文の方法」と、本報告独自の「標準法」を併記する（@sec-method）。この要旨の推計値は「{method}」による。""",
    method=page.word(settings.method),
)
if not has("future"):
    basis = (
        " This follows from the study's own assumptions (@sec-cohorts).",
        "これは本報告独自の仮定による（@sec-cohorts）。",
    )
elif settings.cohort:
    basis = (
        " Only the TFR is given; the rates by age are our reconstruction (@sec-cohorts).",
        "与えられたのは合計出生率のみで、年齢別出生率は本報告が再構成した（@sec-cohorts）。",
    )
else:
    basis = "", ""
page.text(
    """**The base.** Its total fertility rate (TFR) goes from {now:.2f} to **{end:.2f}** births per woman under
    the variant “{variant}”. {others}"""
    + basis[0],
    "**基準集団**　合計出生率は{now:.2f}から、{variant}仮定で **{end:.2f}** となる。{others}"
    + basis[1],
    now=observed[settings.base],
    end=end.loc[settings.base, "tfr"],
    others=page.either("The other variants give: {}.", "他の仮定では{}である。").format(
        page.either(", ", "、").join(
            f"{page.word(row.variant)} {row.tfr:.2f}" for row in variants.itertuples()
        )
    )
    * bool(len(variants)),
)
for title, groups in sets.items():
    see = page.either(" (@fig-ranking)", "（@fig-ranking）") * (title == next(iter(sets)))
    tfr = end.loc[groups, "tfr"]
    page.let(
        set=title,
        low=tfr.min(),
        high=tfr.max(),
        lowest=page.name(tfr.idxmin()),
        highest=page.name(tfr.idxmax()),
    )
    if len(groups) == 1:
        page.text(
            "**{highest}.** The TFR in {horizon} is {high:.2f}" + see + ".",
            "**{highest}**　{horizon}年の合計出生率は{high:.2f}である" + see + "。",
        )
    else:
        page.text(
            "**{set}.** In {horizon} the TFR runs from {low:.2f} for {lowest} to {high:.2f} for {highest}"
            + see
            + ".",
            "**{set}**　{horizon}年の合計出生率は{low:.2f}（{lowest}）から{high:.2f}（{highest}）の間となる"
            + see
            + "。",
        )

# %%
if has("errors"):
    errors = result("errors")
    mean_error = errors["tfr_error"].abs().groupby(errors["method"]).mean()
    schedule_error = errors.groupby("method")["schedule_l1"].mean()
    best, cover = mean_error.idxmin(), errors["cover80"].mean()
    beaten, narrow = best not in ("default", "paper"), bool(cover < 0.72)
    page.text(
        """**How far to trust it.** We projected from past years, up to {tested} years ahead, given the base's true
        path (@sec-accuracy). On average the default missed a group's TFR by {ours:.3f} and the paper's method by {paper:.3f}"""
        + "; the simpler rule “{best}” did better than both, at {least:.3f}" * beaten
        + """. Added up over the ages, the errors were {our_shape:.3f} for the default and {paper_shape:.3f} for the
        paper's method. The 80% bands held {cover:.0%} of the outcomes"""
        + ", so they are too narrow here" * narrow
        + ". Nothing further ahead is tested, and no band covers an error in the base's own future.",
        """**信頼できる範囲**　過去の年次から、基準集団の実績を与えて最長{tested}年先まで推計した（@sec-accuracy）。合計出生率の
        平均絶対誤差は標準法で{ours:.3f}、論文の方法で{paper:.3f}であった。"""
        + "より簡単な「{best}」は{least:.3f}で、どちらよりも小さい。" * beaten
        + "年齢別の誤差の合計は標準法で{our_shape:.3f}、論文の方法で{paper_shape:.3f}であった。80%区間には実績の{cover:.0%}が入った。"
        + "このデータでは区間は狭すぎる。" * narrow
        + "それより先は未検証で、区間は基準集団自体の誤差を含まない。",
        tested=errors["horizon"].max(),
        ours=mean_error["default"],
        paper=mean_error["paper"],
        best=page.word(best),
        least=mean_error[best],
        our_shape=schedule_error["default"],
        paper_shape=schedule_error["paper"],
        cover=cover,
    )
else:
    page.text(
        "**How far to trust it.** The record is too short to test the method on it (@sec-accuracy).",
        "**信頼できる範囲**　実績が短いため、このデータでは方法を検証できない（@sec-accuracy）。",
    )
since = result("since").merge(projected, on=["group", "year"], suffixes=("_seen", ""))
latest = since[since["group"] == settings.base].query("year == year.max()").set_index("variant")
if len(latest):
    page.text(
        """**Since the base year.** The base's TFR was {seen:.2f} in {year} (@sec-data), against {expected:.2f} under “{variant}”;
        the nearest variant is “{nearest}”. Each group's page shows the later years beside its projection.""",
        """**基準年以降の実績**　{year}年の基準集団の合計出生率は{seen:.2f}（@sec-data）で、{variant}仮定は{expected:.2f}、最も近いのは
        {nearest}仮定であった。各集団の章に、その後の実績を推計値とあわせて示す。""",
        year=latest.loc[main, "year"],
        seen=latest.loc[main, "tfr_seen"],
        expected=latest.loc[main, "tfr"],
        nearest=page.word((latest["tfr"] - latest["tfr_seen"]).abs().idxmin()),
    )
if has("hindcast"):
    births = result("hindcast").query("measure == 'births'")
    median = births["error"].abs().groupby(births["method"]).median()
    page.text(
        """**Municipalities.** Tested over five years, the median error in a place's births was {ours:.1%} by our
        method, {paper:.1%} by the paper's and {official:.1%} as implied by the regional projection
        (@sec-hindcast). Each place has a row on its group's page.""",
        """**市区町村**　5年間の出生数の誤差率の中央値は、本報告が{ours:.1%}、論文の方法が{paper:.1%}、
        地域別推計から求めた値が{official:.1%}であった（@sec-hindcast）。各市区町村の値は所属する集団の章にある。""",
        **median,
    )

# %%
title, groups = next(iter(sets.items()))
shown = end.loc[groups[:60], ["tfr", "low80", "high80"]].rename(columns={"tfr": "projected"})
page.let(set=title, count=len(shown), total=len(groups))
page.figure(
    "ranking",
    plots.ranking,
    shown.assign(observed=observed, name=shown.index.map(page.name)).reset_index(),
    "{set}: the TFR as last observed and in {horizon} under the variant “{variant}”."
    + " The first {count} of {total} are shown." * (len(groups) > 60),
    "{set}：直近の合計出生率と、{variant}仮定による{horizon}年の値。"
    + "{total}のうち最初の{count}を示す。" * (len(groups) > 60),
    uses=["rates", "future"],
    labels={"tfr": page.word("tfr_axis")},
    x="tfr",
)
