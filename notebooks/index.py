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
    """This report projects each group's fertility from {base_year} to {horizon}, in step with a base
    ({base}) whose future is given. The base's total fertility rate (TFR) goes from {now:.2f} to
    **{end:.2f}** births per woman under the variant “{variant}”. {others}""",
    """本報告は、将来値が与えられた基準集団（{base}）に同調させて、各集団の出生率を{base_year}年から
    {horizon}年まで推計する。基準集団の合計出生率は{now:.2f}から、{variant}仮定で **{end:.2f}** となる。{others}""",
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
            "**{highest}.** The TFR in {horizon} is {high:.2f}.",
            "**{highest}**　{horizon}年の合計出生率は{high:.2f}である。",
        )
    else:
        page.text(
            "**{set}.** In {horizon} the TFR runs from {low:.2f} ({lowest}) to {high:.2f} ({highest}).",
            "**{set}**　{horizon}年の合計出生率は{low:.2f}（{lowest}）から{high:.2f}（{highest}）の間となる。",
        )

# %%
if has("errors"):
    errors = result("errors")
    mean_error = errors["tfr_error"].abs().groupby(errors["method"]).mean()
    schedule_error = errors.groupby("method")["schedule_l1"].mean()
    page.text(
        """**How far to trust it.** Projected from past years, up to {tested} years ahead and given the
        base's true path, our default method missed a group's TFR by {ours:.3f} on average and the
        published method by {paper:.3f}; our error by age was {shape:.2f} times its. The 80% bands held
        {cover:.0%} of the outcomes (@sec-accuracy). Nothing further ahead is tested, and no band covers
        an error in the base's own future.""",
        """**信頼できる範囲**　過去の年次から基準集団の実績を与えて最長{tested}年先まで推計すると、合計出生率の
        平均絶対誤差は標準法で{ours:.3f}、論文の方法で{paper:.3f}、年齢別の誤差は論文の方法の{shape:.2f}倍であった。
        80%区間には実績の{cover:.0%}が入った（@sec-accuracy）。それより先は未検証で、区間は基準集団自体の誤差を含まない。""",
        tested=errors["horizon"].max(),
        ours=mean_error["default"],
        paper=mean_error["paper"],
        shape=schedule_error["default"] / max(schedule_error["paper"], 1e-12),
        cover=errors["cover80"].mean(),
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
        """**Municipalities.** Over five years, our births missed the median place by {ours:.1%}, the
        paper's by {paper:.1%} and those implied by the regional projection by {official:.1%}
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
