# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # Municipal births
#
# Indirect standardisation on the groups' projected rates, against births recovered from children.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import numpy as np
import pandas as pd

from fertsync import Page, plots

page = Page(study, data, lang)
result, has, settings, word = page.study.result, page.study.has, page.study.settings, page.word
areas, compared = page.in_language(page.study.table("areas")), result("births_compared")
uses = ["area_births", "area_projection", "future"]
state = {
    name: "" if used else page.either("; switched off in this study", "（この分析では適用しない）")
    for name, used in settings.repairs
}
page.title("Municipal births", "市区町村の出生数")
page.text(
    """Each of {count:,} places has one ratio: its recent births over those that its women would have had at its
    group's rates. Its future births are that ratio, times the group's projected rates, times its projected
    women (Iwasawa and others 2019). The paper admits three defects, and we repair each:

    - Places add up to their group, and groups to the base at every age{control}.
    - A small place's ratio is shrunk towards its neighbours' by a Poisson–gamma model{shrink}.
    - Periods run from October to September, as the population's do, with women at mid-year{align}.

    Look a place up on its group's page, or take them all as [CSV](results/areas.csv) or as an
    [Excel workbook](results/areas.xlsx).""",
    """{count:,}の地域ごとに、直近の出生数と、所属する集団の率による期待値との比を求める。将来の出生数は、この比に集団の将来の率と
    将来の女性人口を乗じたものである（岩澤ほか 2019）。論文が挙げる三つの課題には次のように対処した。

    - 市区町村の合計を集団に、集団の合計を年齢ごとに基準集団に一致させる{control}。
    - 小地域の比をポアソン・ガンマモデルで近隣の値に縮約する{shrink}。
    - 期間を人口と同じ10月～9月にそろえ、年央の女性人口を用いる{align}。

    各市区町村の値は所属する集団の章にある。全体は [CSV](results/areas.csv) と [Excel](results/areas.xlsx) でも得られる。""",
    count=compared["area"].nunique(),
    **state,
)
page.remarks("area_births", "area_projection")

# %%
page.heading("The nation's total", "全国の合計")
totals = compared.groupby("start")[["ours", "paper", "recovered"]].sum().rename(columns=word)
if has("national_periods"):
    national = result("national_periods").pivot(
        index="start", columns="projection", values="births"
    )
    totals = totals.join(
        national.rename(
            columns=lambda name: page.either(f"National projection {name}", f"全国推計（{name}）")
        )
    )
apart = 100 * (totals[word("paper")] / totals[word("ours")] - 1)
page.text(
    """Births can also be recovered from the regional projection's children aged 0–4, by undoing survival and
    migration. Over all periods they differ from ours by {recovered:+.1%}. Without the repairs, the total would
    differ from ours by {low:+.1f}% to {high:+.1f}% (@fig-totals, @tbl-totals).""",
    """出生数は、地域別推計の0～4歳人口から死亡と移動を遡及しても求められる。全期間の合計で本報告との差は{recovered:+.1%}である。
    三つの対処をしない場合、合計は本報告と{low:+.1f}%～{high:+.1f}%異なる（@fig-totals、@tbl-totals）。""",
    recovered=compared["recovered"].sum() / compared["ours"].sum() - 1,
    low=apart.min(),
    high=apart.max(),
)
page.remarks("national_births")
totals = (
    (totals / 1000)
    .set_axis([f"{start}–{(start + 5) % 100:02d}" for start in totals.index])
    .reset_index(names="period")
)
uses_all = [*uses, "national_births"]
page.figure(
    "totals",
    plots.bars,
    totals.melt("period", var_name="series", value_name="births_thousands").dropna(),
    "The nation's births in five-year periods, by each route.",
    "求め方別にみた全国の5年間の出生数。",
    uses=uses_all,
    x="period",
    y="births_thousands",
)
page.table(
    "totals",
    totals,
    "The nation's births in five-year periods, in thousands.",
    "全国の5年間の出生数（千人）。",
    uses=uses_all,
    decimals=0,
)

# %%
page.heading("Place by place", "市区町村別の比較")
shown = compared[compared["start"].isin(compared["start"].agg(["min", "max"]))].merge(
    areas[["area", "name"]]
)
shown = shown[(shown["ours"] > 0) & (shown["recovered"] > 0)]
shown["panel"] = [f"{start}–{start + 5}" for start in shown["start"]]
ratio = np.log(shown["ours"] / shown["recovered"])
page.text(
    """The two routes differ by {typical:.1%} in the median place. The largest differences in number are in big
    cities (@fig-linear), and in proportion in small places (@fig-log).""",
    "二つの求め方の差は中央値で{typical:.1%}である。実数の差は大都市で（@fig-linear）、比率の差は小地域で大きい（@fig-log）。",
    typical=np.expm1(ratio.abs().median()),
)
for key, distance, scale in (
    ("linear", shown["ours"] - shown["recovered"], 1000),
    ("log", ratio, 1),
):
    outlying = distance.abs().groupby(shown["panel"]).rank(ascending=False, method="first") <= 5
    unit = word("births_thousands" if scale > 1 else "births")
    page.figure(
        key,
        plots.scatter,
        shown.assign(
            label=shown["name"].where(outlying, ""),
            ours=shown["ours"] / scale,
            recovered=shown["recovered"] / scale,
        )[["panel", "area", "label", "recovered", "ours"]],
        f"Our births against those recovered from children, on {'logarithmic' if key == 'log' else 'linear'} scales. On the line they agree; the places furthest from it are named.",
        f"本報告の出生数と0～4歳人口から遡及した出生数（{'対数' if key == 'log' else '実数'}目盛り）。直線上で両者は一致する。乖離の大きい地域の名を示した。",
        uses=uses,
        labels={column: f"{word(column)}: {unit}" for column in ("ours", "recovered")},
        x="recovered",
        y="ours",
        log="xy" if key == "log" else "",
        diagonal=True,
    )

# %%
special = areas[areas["remark"] != ""]
# A remark that many parts of one place share is listed once.
shared = special["part_of"].ne("") & special.groupby("remark")["area"].transform("size").gt(10)
runs = (
    special[shared]
    .groupby("remark", as_index=False)
    .agg(
        area=("area", lambda codes: f"{codes.min()}…"),
        name=("name", lambda names: page.either(f"{len(names)} places", f"{len(names)}市町村")),
    )
)
special = pd.concat([special[~shared], runs]).sort_values("area")
if has("areas_left_out"):
    special = pd.concat([special, page.in_language(page.study.table("areas_left_out"))])
if len(special):
    page.heading("Places handled specially", "個別に扱った地域")
    page.table(
        "special",
        special[["area", "name", "remark"]],
        "Mergers, wards, missing projections and empty places. Each is counted once, or listed here with the reason why not.",
        "合併、行政区、推計のない地域、無人の地域。いずれも一度だけ数えるか、対象外の理由を示した。",
        uses=[],
        searchable=True,
    )
