# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# # One group, in step with its base
#
# The page of any prefecture or subgroup: its data, the fit, the gaps, the projection.
# Set `group` below and run all cells. Prose is given in English, then Japanese; the second is optional.

# %% tags=["parameters"]
study = ".."  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"
group = ""  # its code, as text; empty for the study's first group

# %% tags=["setup"]
import pandas as pd

from fertsync import Page, plots

page = Page(study, data, lang)
result, settings, word = page.study.result, page.study.settings, page.word
group, base, main = page.study.group(group), settings.base, page.study.variants[0]
bands = ["low80", "high80", "low95", "high95"]
page.let(name=page.name(group))

# %%
observed = result("observed", group).query("order == 'all'")
variants = result("projected", group).query("order == 'all'")
projected = variants[variants["variant"] == main]
base_observed = result("observed", base).query("order == 'all'")
base_projected = result("projected", base).query("order == 'all' and variant == @main")
method = projected["method"].iloc[0]
rival = "paper" if method == "default" else "default"
beside = result("by_method", group).query("order == 'all' and method == @rival")
schedules = result("schedules", group, base).assign(
    age=lambda rows: rows["age"] + rows["width"] / 2
)
own = schedules[schedules["group"] == group]

now, end = observed.iloc[-1], projected.iloc[-1]
page.let(method=word(method), rival=word(rival))
page.title("{name}")
page.text(
    """The TFR was {now:.2f} in {last_year}, against {base_now:.2f} for the base ({base}). Under the
    variant “{variant}” it is projected at **{end:.2f}** in {horizon}, against {base_end:.2f}.""",
    """{last_year}年の合計出生率は{now:.2f}（{base}は{base_now:.2f}）であった。{variant}仮定では
    {horizon}年に **{end:.2f}** （{base}は{base_end:.2f}）と推計される。""",
    now=now["tfr"],
    last_year=now["year"],
    base_now=base_observed.set_index("year")["tfr"].get(now["year"], base_observed["tfr"].iloc[-1]),
    end=end["tfr"],
    base_end=base_projected["tfr"].iloc[-1],
)
official = result("official", group) if page.study.has("official") else observed[:0]
for published in official.loc[official["year"] == now["year"], "tfr"]:
    if f"{published:.2f}" != f"{now['tfr']:.2f}":
        page.text(
            "The group's TFR for {last_year} is computed from the rates by age; the published one is {published:.2f} (@sec-data).",
            "{name}の{last_year}年の値は年齢別出生率から計算したもので、公表値は{published:.2f}である（@sec-data）。",
            published=published,
        )
for note, orders in result("notes", group).groupby("note")["order"]:
    which = ", ".join(word(f"order_{order}") for order in orders if order != "all")
    page.note("{note}", note=(f"{which}: " if which else "") + word(f"note_{note}"))

# %%
page.heading("The data and their fit", "実績値とモデルの当てはめ")
curves = own[own["kind"].isin(["mean", "one_peak", "two_peaks"])].merge(
    own.loc[own["kind"] == "mean", ["order", "age", "rate"]],
    on=["order", "age"],
    suffixes=("", "_seen"),
)
curves = curves.assign(
    series=curves["kind"]
    .replace({"mean": "observed"})
    .mask((curves["kind"] == "one_peak") & (curves["order"] != "all"), "order_" + curves["order"])
    .map(word),
    style=curves["kind"].map({"mean": "points", "one_peak": "", "two_peaks": "base"}),
    line=curves["order"],
    residual=1000 * (curves["rate_seen"] - curves["rate"]).where(curves["kind"] != "mean"),
)
page.text(
    """Rates by age begin in {first_year} and end in {last_year}, with {years} of those years observed. The paper's standard
    pattern is the curve fitted to their recent mean (@fig-fit); its largest miss is {miss:.1f}
    births per thousand women a year.""",
    """年齢別出生率は{first_year}～{last_year}年のうち{years}年分が得られる。論文の方法の標準パターンは
    直近の平均に当てはめた曲線で（@fig-fit）、残差は最大で女性千人あたり{miss:.1f}である。""",
    years=len(observed),
    first_year=observed["year"].min(),
    miss=curves.query("kind == 'one_peak'")["residual"].abs().max(),
)
if curves["kind"].eq("two_peaks").any():
    page.text(
        "The data support a second peak, so the two-component fit is shown too.",
        "データが二つ目の山を支持するため、2成分の当てはめも示す。",
    )
page.figure(
    "fit",
    plots.lines,
    curves[["series", "style", "line", "age", "rate", "residual"]],
    "{name}: recent mean rates (dots) and the fitted GLG (lines). The residuals, observed less fitted, show where it misses.",
    "{name}：直近の平均出生率（点）と当てはめたGLG（線）。残差（実績値－モデル値）は曲線が外れる年齢を示す。",
    x="age",
    y=["rate", "residual"],
    height=1.7,
)

# %%
page.heading("The gaps to the base", "基準集団との格差")
gaps = result("gaps", group).query("order == 'all' and kind in ['observed', 'projected', @rival]")
level = gaps.groupby("kind")["level_gap"].last()
page.text(
    """The TFR was last {ratio_now:.3f} times the base's. By {horizon} the ratio is {ratio_end:.3f} in
    the projection, and {ratio_rival:.3f} under the method “{rival}” (@fig-gaps).""",
    """合計出生率の基準集団に対する比は直近で{ratio_now:.3f}である。{horizon}年には本推計で{ratio_end:.3f}、
    {rival}で{ratio_rival:.3f}となる（@fig-gaps）。""",
    ratio_now=level["observed"],
    ratio_end=level["projected"],
    ratio_rival=level[rival],
)
page.figure(
    "gaps",
    plots.lines,
    gaps.assign(
        series=gaps["kind"].replace("projected", method).map(word),
        style=gaps["kind"].replace(rival, "other"),
    )[["series", "style", "year", "level_gap", "mean_gap", "sd_gap"]],
    "{name}: the three gaps for all births, past and projected. No gap means ratios of 1 and Δα of 0. Δα is the shift left after rescaling by ∇β (@sec-method), not the difference between the mean ages (@fig-timing).",
    "{name}：全子の三つの格差係数の実績と将来値。格差がなければ比は1、Δαは0となる。Δαは∇βで伸縮した後の差で（@sec-method）、平均出生年齢（@fig-timing）の単純な差ではない。",
    uses=["rates", "future"],
    x="year",
    y=["level_gap", "mean_gap", "sd_gap"],
    height=1.3,
)

# %%
page.heading("The projection", "推計結果")
tested = result("tested", group)["horizon"].iloc[0]
if pd.notna(end["low80"]):
    page.text(
        """The 80% band in {horizon} is {low:.2f} to {high:.2f} (@fig-tfr). Bands hold only if the base
        follows its variant; the uncertainty of the base itself is the distance between variants.""",
        """{horizon}年の80%区間は{low:.2f}～{high:.2f}である（@fig-tfr）。区間は基準集団が仮定どおりに推移する
        ことを条件とし、基準集団自体の不確実性は仮定間の差で表される。""",
        low=end["low80"],
        high=end["high80"],
    )
    if not tested:
        page.note(
            "The record is too short for a backtest, so the bands are untested here (@sec-accuracy).",
            "実績が短く検証ができないため、区間はこのデータでは未検証である（@sec-accuracy）。",
        )
    elif settings.base_year + tested < settings.horizon:
        page.text(
            "The backtest reaches {tested} years ahead; after {until} the bands are an untested extrapolation.",
            "検証は{tested}年先までであり、{until}年より後の区間は未検証の外挿である。",
            tested=tested,
            until=settings.base_year + tested,
        )
base_paths = [
    base_observed.assign(series=page.name(base), style="base"),
    base_projected.assign(series=page.name(base), style="base_projected"),
]
own_paths = [
    observed.assign(series=word("observed"), style="observed"),
    beside.filter(regex="^(?!low|high)").assign(series=word(rival), style="other"),
    projected.assign(series=word(method), style="projected"),
]
others = variants[variants["variant"] != main].filter(regex="^(?!low|high)")
extras = [others.assign(series=others["variant"].map(word), style="variant")]
between = official[official["year"].between(observed["year"].min(), settings.base_year)]
since = pd.concat([between[~between["year"].isin(observed["year"])], result("since", group)])
extras.append(since.assign(series=word("not_used"), style="rings"))
page.figure(
    "tfr",
    plots.lines,
    pd.concat([*base_paths, *own_paths, *extras])[["series", "style", "year", "tfr", *bands]],
    "{name}: the TFR, observed (solid) and projected (broken lines), beside the base's.",
    "{name}：合計出生率の実績（実線）と推計（破線・点線）。基準集団をあわせて示す。",
    uses=["rates", "future", "official_tfr"],
    labels={"tfr": word("tfr_axis")},
    x="year",
    y="tfr",
    direct=True,
)

# %%
if pd.notna(now["mean_age"] + end["mean_age"]):
    page.text(
        "The mean age at birth was {age_now:.1f} years in {last_year}, and is projected at {age_end:.1f} in {horizon} (@fig-timing, @fig-schedules).",
        "平均出生年齢は{last_year}年に{age_now:.1f}歳で、{horizon}年には{age_end:.1f}歳と推計される（@fig-timing、@fig-schedules）。",
        age_now=now["mean_age"],
        age_end=end["mean_age"],
    )
page.figure(
    "timing",
    plots.lines,
    pd.concat([*base_paths, *own_paths])[["series", "style", "year", "mean_age", "sd"]],
    "{name}: the mean and spread of the age at birth move in step with the base's.",
    "{name}：出生年齢の平均と標準偏差は基準集団に同調して推移する。",
    uses=["rates", "future"],
    x="year",
    y=["mean_age", "sd"],
    height=1.3,
)
looks = {
    (base, "projected"): (f"{page.name(base)} {settings.horizon}", "base_projected"),
    (group, "last"): (f"{word('observed')} {now['year']}", "points"),
    (group, rival): (f"{word(rival)} {settings.horizon}", "other"),
    (group, "projected"): (f"{word(method)} {settings.horizon}", "projected"),
}
by_age = schedules[schedules["order"] == "all"].groupby(["group", "kind"])
page.figure(
    "schedules",
    plots.lines,
    pd.concat(
        by_age.get_group(key).assign(series=label, style=style)
        for key, (label, style) in looks.items()
    )[["series", "style", "age", "rate"]],
    "{name}: rates by age as last observed and in {horizon}. The area under a curve is its TFR.",
    "{name}：直近と{horizon}年の年齢別出生率。曲線の下の面積が合計出生率にあたる。",
    uses=["rates", "future"],
    x="age",
    y="rate",
    height=1.6,
)

# %%
table = projected[["year", "tfr", "low80", "high80"]].set_index("year")
table = table.join(others.pivot(index="year", columns="variant", values="tfr").add_prefix("tfr_"))
table[f"tfr_{rival}"] = beside.set_index("year")["tfr"]
table[["mean_age", "sd"]] = projected.set_index("year")[["mean_age", "sd"]]
fifth = (table.index % 5 == 0) | table.index.isin(table.index[[0, -1]])
page.table(
    "projection",
    table[fifth].dropna(axis=1, how="all").reset_index(),
    "{name}: the projected TFR under the variant “{variant}”, then under the other variants and the other method.",
    "{name}：{variant}仮定の合計出生率と、他の仮定・他の方法による値。",
    uses=["rates", "future"],
    labels={f"tfr_{rival}": word(rival)}
    | {f"tfr_{key}": word(key) + page.either(" variant", "仮定") for key in page.study.variants},
    decimals={"mean_age": 1},
)

# %% tags=["standalone"]
# From here on, use only what the setup cell defines: after a change to another group's data,
# a build skips the cells between.
births = result("births", group) if page.study.has("births") else []
if len(births):
    births = births.query("variant == @main and (year % 5 == 0 or year == year.min())")
    page.table(
        "births",
        births[["year", "births", *bands]].dropna(axis=1, how="all"),
        "{name}: births a year under the variant “{variant}”. The bands take the number of women as given."
        + " Births are scaled so that the groups add up to the base at every age."
        * bool(births["controlled"].all()),
        "{name}：{variant}仮定の年間出生数。区間は女性人口を所与とする。"
        + "各年齢で集団の合計が基準集団に一致するよう補正した。" * bool(births["controlled"].all()),
        uses=["rates", "future", "women", "area_projection", "area_births"],
        decimals=0,
    )

# %%
areas = result("area_table", group) if page.study.has("area_table") else []
if len(areas):
    page.heading("Municipalities", "市区町村")
    latest = areas.pop("period").dropna().max() if "period" in areas else ""
    page.let(
        period=page.either(f"for {latest}", f"（{latest}年）")
        if latest and pd.notna(latest)
        else ""
    )
    areas = page.in_language(areas).drop(columns="group")
    if areas["remark"].eq("").all():
        del areas["remark"]
    periods = {
        column: column.removeprefix("births_").rsplit("_", 2)
        for column in areas.filter(regex="^births_")
    }
    ordered = sorted(periods, key=lambda column: page.study.variants.index(periods[column][0]))
    areas = areas[[*areas.filter(regex="^(?!births_|remark)"), *ordered, *areas.filter(["remark"])]]
    page.table(
        "areas",
        areas,
        "{name}: each place's Bayes TFR {period} with its 95% interval, and its births in five-year periods. The web page and the CSV have every variant.",
        "{name}：ベイズ推定による合計特殊出生率{period}と95%区間、および5年間の出生数。すべての仮定の値はウェブ版とCSVにある。",
        uses=["counts", "area_births", "area_projection"],
        labels={
            column: f"{word(variant)} {start}–{stop[2:]}"
            for column, (variant, start, stop) in periods.items()
        },
        decimals=dict.fromkeys(periods, 0),
        searchable=True,
        in_print=[
            column
            for column in areas
            if column != "remark" and periods.get(column, [main])[0] == main
        ],
    )

# %%
page.text("Our office's remark on {name}.")
