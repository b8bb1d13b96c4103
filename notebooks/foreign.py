# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # Foreign women
#
# What is special to them. Their projections are on the group pages, made by the `group` notebook.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import pandas as pd

from fertsync import Page, plots

page = Page(study, data, lang)
result, has, settings, word = page.study.result, page.study.has, page.study.settings, page.word
base, total, year = settings.base, settings.foreign_total, settings.base_year
page.title("Foreign women", "外国人女性")

# %%
if has("definitions"):
    counts, defined = result("nationality_births"), result("definitions").set_index("year")
    last = defined.index.max()
    page.text(
        """Foreign women were {share:.1%} of women aged 15–49 in {base_year}, and are {end:.1%} by {last}
        (@fig-women, @fig-ages). They follow the base as any group does (Iwasawa, Yoda, Beppu and Kaneko). Their
        exposure is their number on 1 July: that on 1 October, moved as the base's women move between the two dates.""",
        """15～49歳女性に占める外国人の割合は{base_year}年に{share:.1%}、{last}年には{end:.1%}となる（@fig-women、@fig-ages）。
        出生率は他の集団と同じく基準集団に同調させる（岩澤・余田・別府・金子）。分母は7月1日人口で、10月1日人口に基準集団の両時点の比を乗じて求める。""",
        share=defined.loc[year, "foreign_share"],
        end=defined.loc[last, "foreign_share"],
        last=last,
    )
    parts = (
        counts[~counts["group"].isin([base, total])]
        if counts["group"].nunique() > 2
        else counts[counts["group"] == total]
    )
    shares = defined.reset_index().assign(
        series=page.name(total), foreign_share=lambda rows: 100 * rows["foreign_share"]
    )
    page.figure(
        "women",
        plots.lines,
        pd.concat(
            [
                shares,
                parts.assign(
                    series=parts["group"].map(page.name),
                    women_thousands=parts["women"] / 1000,
                    births_thousands=parts["births"] / 1000,
                ),
            ]
        )[["series", "year", "women_thousands", "births_thousands", "foreign_share"]],
        "Foreign women aged 15–49 and their births, by nationality, and their share of all women. Projected after {base_year}.",
        "国籍別の15～49歳外国人女性人口と出生数、および外国人女性の割合。{base_year}年より後は推計値。",
        uses=["nationality"],
        future=year,
        x="year",
        y=["women_thousands", "births_thousands", "foreign_share"],
    )
    ages = page.study.table("nationality").query(
        "group in [@base, @total] and year in [@year, @last]"
    )
    page.figure(
        "ages",
        plots.lines,
        ages.assign(
            panel=ages["group"].map(page.name),
            series=ages["year"].astype(str),
            style=ages["year"].map({last: "projected", year: "observed"}),
            women_thousands=ages["women"] / 1000,
        )[["panel", "series", "style", "age", "women_thousands"]],
        "The age structure of women differs between the two, and changes. Note the separate scales.",
        "両者の年齢構造は異なり、将来も変化する。縦軸の目盛りの違いに注意。",
        uses=["nationality"],
        x="age",
        y="women_thousands",
    )
    by_mother = counts[counts["year"].isin([year, (year + last) // 2, last])].pivot(
        index="group", columns="year", values="births"
    )
    page.table(
        "births",
        by_mother.reindex(counts["group"].unique()).rename(columns=str).reset_index(),
        "Births by the mother's nationality; projected after {base_year}.",
        "母の国籍別の出生数。{base_year}年より後は推計値。",
        uses=["nationality"],
        decimals=0,
    )

# %%
if has("definitions") and total in page.study.groups:
    page.heading("Patterns and gaps", "年齢パターンと格差")
    schedules = result("schedules").assign(age=lambda rows: rows["age"] + rows["width"] / 2)
    twin = [page.name(group) for group in schedules.query("kind == 'two_peaks'")["group"].unique()]
    page.text(
        """One GLG cannot follow first births that peak twice. A second component is added only where it fits far
        better and gives a true second peak; here that holds for: {twin}. The default method needs none, since it
        keeps each age's ratio to the base (@fig-future).""",
        """一つのGLGでは二峰性の第1子出生を再現できない。当てはまりが大きく改善し、実際に二つ目の山をもつ場合に限り第2成分を加える。
        該当するのは{twin}である。標準法は年齢ごとの比を保つため第2成分を要しない（@fig-future）。""",
        twin=twin or page.either("none", "なし"),
    )
    views = {
        "patterns": (
            {
                (base, "mean"): (page.name(base), "base"),
                (total, "mean"): (page.name(total), "points"),
                (total, "one_peak"): (word("one_peak"), "fitted"),
                (total, "two_peaks"): (word("two_peaks"), "other"),
            },
            "Recent mean rates side by side, with the fits to foreign women's. Compare the two fits at the youngest ages.",
            "直近の平均出生率の比較と、外国人女性への当てはめ。若年での二つの当てはめの違いに注目。",
        ),
        "future": (
            {
                (base, "projected"): (page.name(base), "base_projected"),
                (total, "paper"): (word("paper"), "other"),
                (total, "paper_two_peaks"): (word("paper_two_peaks"), "variant"),
                (total, "default"): (word("default"), "projected"),
            },
            "Foreign women's rates in {horizon} by three methods, beside the base's.",
            "三つの方法による{horizon}年の外国人女性の年齢別出生率と、基準集団の値。",
        ),
    }
    fitted = schedules[schedules["order"].isin(result("fits")["order"])]
    for key, (looks, english, japanese) in views.items():
        rows = pd.concat(
            fitted[(fitted["group"] == group) & (fitted["kind"] == kind)].assign(
                series=label, style=style
            )
            for (group, kind), (label, style) in looks.items()
        )
        rows["panel"] = [word(f"order_{order}") for order in rows["order"]]
        page.figure(
            key,
            plots.lines,
            rows[["panel", "series", "style", "age", "rate"]],
            english,
            japanese,
            x="age",
            y="rate",
        )
    gaps = result("gaps", total).query("kind in ['observed', 'paper']")
    page.figure(
        "gaps",
        plots.lines,
        gaps.assign(series=[word(f"order_{order}") for order in gaps["order"]], line=gaps["kind"])[
            ["series", "line", "year", "level_gap", "mean_gap", "sd_gap"]
        ],
        "Foreign women's gaps by birth order, and the values at which the paper's method fixes them after {base_year}. Δα is the shift left after rescaling by ∇β, not the difference in mean age (@sec-method).",
        "外国人女性の出生順位別の格差係数と、論文の方法が{base_year}年以降に固定する値。Δαは∇βで伸縮した後の差で、平均出生年齢の単純な差ではない（@sec-method）。",
        future=year,
        x="year",
        y=["level_gap", "mean_gap", "sd_gap"],
    )

# %%
if has("definitions"):
    page.heading("Three definitions of the nation's TFR", "合計出生率の三つの定義")
    mixed = result("foreign_share")
    slope = (mixed.iloc[-1] - mixed.iloc[0]) / mixed["foreign_share"].iloc[-1] / 100
    page.text(
        """- **A**: births to the base's mothers, over their person-years. This is what is projected.
        - **B**: children of the base's nationality, over all women on 1 October.
        - **C**: all births, over all women on 1 October.

        Each percentage point of foreign women moves B by {b:+.4f} and C by {c:+.4f}, and leaves A alone
        (@fig-share). The papers convert A to B and C with ratios $τ$ fixed in the base year, which cannot see a
        changing share; @tbl-definitions gives both ways. A year from October takes a quarter of one calendar
        year and the rest from the next.""",
        """- **A**：基準集団の母の出生数を、その生存延べ年数で除す。推計の対象はこの定義である。
        - **B**：基準集団の国籍をもつ子の数を、10月1日の総女性人口で除す。
        - **C**：総出生数を、10月1日の総女性人口で除す。

        外国人女性の割合が1ポイント上がると、Bは{b:+.4f}、Cは{c:+.4f}動き、Aは変わらない（@fig-share）。論文は基準年の変換係数 $τ$ を
        固定してAをB・Cに換算するため、割合の変化を反映しない。@tbl-definitions に両方を示す。10月からの1年は、その年の4分の1と翌年の残りからなる。""",
        b=slope["tfr_b"],
        c=slope["tfr_c"],
    )
    mixed = mixed.melt("foreign_share", var_name="series", value_name="tfr")
    page.figure(
        "share",
        plots.lines,
        mixed.assign(series=mixed["series"].map(word), foreign_share=100 * mixed["foreign_share"]),
        "The nation's TFR under each definition, if only the share of foreign women changed from {base_year}.",
        "{base_year}年から外国人女性の割合だけが変わった場合の、定義別の合計出生率。",
        uses=["nationality"],
        labels={"tfr": word("tfr_axis")},
        x="foreign_share",
        y="tfr",
        direct=True,
        height=1.7,
    )
    table = defined[(defined.index >= year) & ((defined.index - year) % 10 == 0)].reset_index()
    page.table(
        "definitions",
        table.assign(foreign_share=100 * table["foreign_share"]),
        "The nation's TFR under each definition, variant “{variant}”.",
        "定義別の合計出生率（{variant}仮定）。",
        uses=["nationality"],
        decimals={"foreign_share": 1} | dict.fromkeys(table.filter(like="tfr"), 3),
    )

# %%
if has("foreign_fertility"):
    found = result("foreign_fertility")
    nation = found[found["group"] == base]
    page.text(
        """The register counts {women:,.0f} foreign women aged 15–49 at the end of {year}, {share:.1%} of all women of
        those ages (@fig-register). Their births by age are not known, so we compare total births with those
        expected at the base's rates: indirect standardisation. The ratio is {ratio:.2f}, a TFR of {tfr:.2f}
        (@tbl-register).""",
        """{year}年末の15～49歳の外国人女性は{women:,.0f}人で、同年齢の女性の{share:.1%}を占める（@fig-register）。母の年齢別の出生数は
        得られないため、総出生数を基準集団の率による期待値と比べる（間接標準化）。その比は{ratio:.2f}、合計出生率に直すと{tfr:.2f}である（@tbl-register）。""",
        **{key: nation[key].iloc[-1] for key in ("women", "year", "ratio", "tfr")},
        share=nation["foreign_share"].iloc[-1],
    )
    page.note(
        """This counts children of foreign nationality only. A foreign mother's child with a citizen father is a
        citizen and is missed, so the figure is a **lower limit** of foreign women's fertility, not their TFR.""",
        "数えているのは外国籍の子のみである。父が日本人の子は日本国籍となり含まれないため、この値は外国人女性の出生力の **下限** であり、合計出生率そのものではない。",
    )
    page.remarks("foreign_residents")
    ages = page.study.table("foreign_residents").query("group == @base")
    page.figure(
        "register",
        plots.lines,
        ages.assign(
            series=ages["year"].astype(str),
            age=ages["age"] + ages["width"] / 2,
            women_thousands=ages["women"] / 1000,
            foreign_share=100 * ages["women"] / ages["all_women"],
        )[["series", "age", "women_thousands", "foreign_share"]],
        "Registered foreign women by age class, in number and as a share of all women of that age.",
        "年齢階級別の外国人女性の登録者数と、同年齢の女性に占める割合。",
        uses=["foreign_residents"],
        x="age",
        y=["women_thousands", "foreign_share"],
    )
    largest = found[(found["year"] == found["year"].max()) & (found["group"] != base)].nlargest(
        8, "women"
    )
    table = pd.concat([nation, largest])
    page.table(
        "register",
        table.assign(foreign_share=100 * table["foreign_share"]),
        "Births of foreign nationals per foreign woman, standardised: the nation, and the groups with most foreign women.",
        "外国人女性あたりの外国籍児の出生（間接標準化）。全国と、外国人女性の多い地域。",
        uses=["foreign_residents", "base_history"],
        labels={
            "women": page.either("Foreign women 15–49", "15～49歳の外国人女性"),
            "ratio": page.either("Ratio to expected", "期待値との比"),
            "tfr": page.either("TFR, lower limit", "合計出生率の下限"),
        },
        decimals={"women": 0, "births": 0, "foreign_share": 1},
    )
