# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # The groups compared
#
# Trends by birth order, timing, gaps, standard patterns and a map, for each set of groups.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import pandas as pd

from fertsync import Page, plots

page = Page(study, data, lang)
result, settings, word = page.study.result, page.study.settings, page.word
base, main = settings.base, page.study.variants[0]
observed = result("observed")
projected = result("projected").query("variant == @main")
schedules = result("schedules").assign(age=lambda rows: rows["age"] + rows["width"] / 2)
page.title("The groups compared", "集団間の比較")
page.text(
    "The black line is the base, and each other line a group. Shaded years are projected, under the variant “{variant}”.",
    "黒い線は基準集団、他の線は各集団である。網掛けの年次は{variant}仮定による推計値である。",
)
if observed["year"].drop_duplicates().sort_values().diff().max() > 1:
    page.text(
        "Years that have no rates by age are left blank (@sec-data).",
        "年齢別出生率のない年次は空白とした（@sec-data）。",
    )


def against_base(rows, groups, marked, columns, broken=False):
    """The base in black, among a few named groups, or a faint bundle with its two extremes marked."""
    rows = rows[rows["group"].isin([base, *groups])].sort_values("order", kind="stable")
    is_base = rows["group"] == base
    named = ~is_base & rows["group"].isin(groups if len(groups) <= 6 else marked)
    drawn = rows.assign(
        panel=[word(f"order_{order}") for order in rows["order"]],
        series=is_base.map({True: page.name(base), False: word("each_group")}),
        style=is_base.map(
            {
                True: "bold_projected" if broken else "observed",
                False: "context_projected" if broken else "context",
            }
        ),
        line=rows["group"],
    )[["panel", "series", "style", "line", *columns]]
    drawn.loc[named, "series"] = [page.name(group) for group in rows.loc[named, "group"]]
    if len(groups) <= 6:
        drawn.loc[named, "style"] = ""
    else:
        for group, look in zip(marked, ("marked", "opposite"), strict=False):
            drawn.loc[rows["group"] == group, "style"] = look + "_projected" * broken
    return drawn.assign(line=drawn["line"] + " projected" * broken)


# %%
for number, (title, groups) in enumerate(page.study.sets(lang).items(), 1):
    now = observed[observed["group"].isin(groups)].query("order == 'all'").groupby("group").last()
    end = projected[projected["group"].isin(groups)].query("order == 'all'").groupby("group").last()
    by_level, by_age = now["tfr"].sort_values().index, now["mean_age"].dropna().sort_values().index
    extremes, timings = [*by_level[:1], *by_level[-1:]], [*by_age[-1:], *by_age[:1]]
    page.let(set=title)
    page.heading("{set}")
    if len(groups) > 1:
        page.text(
            f"""The TFRs were last {{now_low:.2f}} to {{now_high:.2f}}, and reach {{end_low:.2f}} to {{end_high:.2f}}
            by {{horizon}} (@fig-trends-{number}). The mean age at birth was lowest for {{earliest}}, at
            {{early:.1f}}, and highest for {{latest}}, at {{late:.1f}} (@fig-timing-{number}).""",
            f"""合計出生率は直近の{{now_low:.2f}}～{{now_high:.2f}}から、{{horizon}}年には{{end_low:.2f}}～{{end_high:.2f}}となる
            （@fig-trends-{number}）。平均出生年齢が最も低いのは{{earliest}}の{{early:.1f}}歳、最も高いのは{{latest}}の
            {{late:.1f}}歳である（@fig-timing-{number}）。""",
            now_low=now["tfr"].min(),
            now_high=now["tfr"].max(),
            end_low=end["tfr"].min(),
            end_high=end["tfr"].max(),
            earliest=page.name(now["mean_age"].fillna(99).idxmin()),
            early=now["mean_age"].min(),
            latest=page.name(now["mean_age"].fillna(0).idxmax()),
            late=now["mean_age"].max(),
        )
    trends, timing = (
        pd.concat(
            [
                against_base(observed, groups, marked, columns),
                against_base(projected, groups, marked, columns, broken=True),
            ]
        )
        for marked, columns in ((extremes, ["year", "tfr"]), (timings, ["year", "mean_age", "sd"]))
    )
    direct = trends["panel"].nunique() == 1
    page.figure(
        f"trends-{number}",
        plots.lines,
        trends.replace({"series": {word("each_group"): ""}}) if direct else trends,
        "{set}: the TFR, observed and (shaded) projected. The groups rise and fall with the base.",
        "{set}：合計出生率の実績と推計（網掛け）。各集団は基準集団とともに上下する。",
        uses=["rates", "future"],
        labels={"tfr": word("tfr_axis")},
        future=settings.base_year,
        x="year",
        y="tfr",
        direct=direct,
    )
    page.figure(
        f"timing-{number}",
        plots.lines,
        timing[timing["panel"] == word("order_all")].drop(columns="panel"),
        "{set}: the mean and spread of the age at birth, observed and (shaded) projected.",
        "{set}：出生年齢の平均と標準偏差の実績と推計（網掛け）。",
        uses=["rates", "future"],
        future=settings.base_year,
        x="year",
        y=["mean_age", "sd"],
    )
    gaps, names = result("gaps").query("order == 'all'"), ["level_gap", "mean_gap", "sd_gap"]
    page.figure(
        f"gaps-{number}",
        plots.lines,
        pd.concat(
            against_base(
                gaps[gaps["kind"] == kind], groups, extremes, ["year", *names], kind == "projected"
            )
            for kind in ("observed", "projected")
        ).drop(columns="panel"),
        "{set}: the gaps to the base (@sec-method). Δα is taken after rescaling by ∇β, so it is not the plain difference in mean age. The paper's method would hold each line level after {base_year}.",
        "{set}：基準集団との格差係数（@sec-method）。Δαは∇βで伸縮した後の差で、平均出生年齢の単純な差ではない。論文の方法では{base_year}年以降の各線が水平になる。",
        uses=["rates", "future"],
        future=settings.base_year,
        x="year",
        y=names,
    )
    standard = schedules[
        (schedules["kind"] == "standard")
        | ((schedules["kind"] == "mean") & (schedules["group"] == base))
    ]
    views = {
        "last": (
            schedules[schedules["kind"] == "last"],
            "rates by age as last observed",
            "直近の年齢別出生率",
        ),
        "standard": (
            standard[standard["order"].isin(result("fits")["order"])],
            "the standard patterns, beside the base's recent mean",
            "標準パターンと基準集団の直近の平均",
        ),
        "projected": (
            schedules[schedules["kind"] == "projected"],
            "rates by age projected for {horizon}",
            "{horizon}年の年齢別出生率の推計値",
        ),
    }
    for key, (rows, english, japanese) in views.items():
        rates = rows[rows["group"].isin([base, *groups])].groupby(["age", "order"])["rate"]
        page.let(widest=int((rates.max() - rates.min()).idxmax()[0]))
        page.figure(
            f"{key}-{number}",
            plots.lines,
            against_base(rows, groups, timings, ["age", "rate"], key == "projected"),
            f"{{set}}: {english}. The lines are furthest apart around age {{widest}}.",
            f"{{set}}：{japanese}。差が最も大きいのは{{widest}}歳前後である。",
            x="age",
            y="rate",
            height=1.25 if rows["order"].nunique() > 1 else 1.7,
        )
    if page.study.has("shapes") and set(groups) <= set(page.study.table("shapes")["code"]):
        page.figure(
            f"map-{number}",
            plots.choropleth,
            pd.DataFrame({"code": now.index, "name": now.index.map(page.name), "tfr": now["tfr"]}),
            "{set}: the TFR as last observed; darker is higher.",
            "{set}：直近の合計出生率。色が濃いほど高い。",
            uses=["rates", "shapes"],
            labels={"tfr": word("tfr_axis")},
            value="tfr",
            shapes=page.study.table("shapes"),
        )
    page.table(
        f"groups-{number}",
        now[["tfr", "mean_age"]]
        .join(end[["tfr", "low80", "high80", "mean_age"]], rsuffix="_end")
        .reset_index(),
        "{set}: the TFR and mean age as last observed and in {horizon}.",
        "{set}：直近と{horizon}年の合計出生率と平均出生年齢。",
        uses=["rates", "future"],
        labels={
            f"{key}_end": page.either(
                f"{word(key)} in {settings.horizon}", f"{settings.horizon}年の{word(key)}"
            )
            for key in ("tfr", "mean_age")
        },
        decimals={"mean_age": 1, "mean_age_end": 1},
        searchable=len(groups) > 12,
    )
