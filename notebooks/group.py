# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *The page of any one prefecture or subgroup: its results, then the published method step by step.*
#
# Run all cells. A build fills in each `{python} …` in the text, takes the cells tagged `ja` for the Japanese edition, and leaves out a cell whose `when` is false.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"
group = ""  # its code, as text; empty for the study's first group

# %%
import pandas as pd

import fertsync
from fertsync import Page, plots

page = Page(study, data, lang)
result, has, settings, noun = page.study.result, page.study.has, page.study.settings, page.nouns
group, base, main = page.study.group(group), settings.base, page.study.variants[0]
name, horizon = page.name(group), settings.horizon
peers = next(codes for codes in page.study.sets().values() if group in codes)

# %%
course = result("tfr_years", group, base).query("year >= @settings.base_year - 35")
past, ahead = (course.query("group == @group and variant == @v") for v in ("observed", main))
now, end = past.iloc[-1], ahead.iloc[-1]
everyone = result("tfr_years").query("variant == 'observed' and year == @now.year")
nation = everyone.set_index("group").loc[base]
others = everyone.query("group in @peers")["tfr"]

# %%
births = result("birth_years", group) if has("birth_years") else course[:0]
born, to_come = (births.query("variant == @v") for v in ("observed", main))
has_births = len(born) > 0 and len(to_come) > 0
if has_births:
    latest, last = born.iloc[-1], to_come.iloc[-1]
    earlier = born.query("year >= @latest.year - 10").iloc[0]

# %% [markdown]
# # `{python} name`

# %% [markdown] when="has_births"
# **Births: `{python} f"{latest.births:,.0f}"` in `{python} latest.year`, and about `{python} page.about(last.births)` in `{python} last.year`** `{python} page.under()`.
# That would be `{python} page.change(last.births, latest.births)`, with `{python} page.change(last.women, latest.women)` women of childbearing age.
# In `{python} earlier.year` there were `{python} f"{earlier.births:,.0f}"` births.

# %% [markdown] tags=["ja"]
# **出生数は`{python} latest.year`年の`{python} f"{latest.births:,.0f}"`人から、`{python} last.year`年には約`{python} page.about(last.births)`人となる**（`{python} page.under()`）。
# `{python} latest.year`年と比べ、出生数は`{python} page.change(last.births, latest.births)`。出産期の女性人口は`{python} page.change(last.women, latest.women)`。
# `{python} earlier.year`年の出生数は`{python} f"{earlier.births:,.0f}"`人であった。

# %%
borrowed, banded = now.basis == "total_births", pd.notna(end.low80)
was = page.either("is estimated at", "の推定値は") if borrowed else page.either("was", "は")

# %% [markdown]
# - The total fertility rate (TFR) `{python} was` **`{python} f"{now.tfr:.2f}"`** in `{python} now.year`, against `{python} f"{nation.tfr:.2f}"` for `{python} noun.base`. The projection for `{python} horizon` is `{python} f"{end.tfr:.2f}"` (@fig-tfr, @tbl-projection).

# %% [markdown] tags=["ja"]
# - `{python} now.year`年の合計特殊出生率`{python} was`**`{python} f"{now.tfr:.2f}"`**（`{python} noun.base`は`{python} f"{nation.tfr:.2f}"`）で、`{python} horizon`年の推計値は`{python} f"{end.tfr:.2f}"`である（@fig-tfr、@tbl-projection）。

# %% [markdown] when="len(others) > 2"
# - Of the `{python} len(others)` `{python} noun.groups`, its TFR was `{python} page.rank(now.tfr, others)`.

# %% [markdown] tags=["ja"]
# - `{python} now.year`年の値は、`{python} f"{len(others)}{noun.groups}"`の中で`{python} page.rank(now.tfr, others)`である。

# %% [markdown] when="not borrowed and pd.notna(now.mean_age)"
# - The mean age at birth `{python} "was" if now.basis == "by_age" else "is estimated at"` `{python} f"{now.mean_age:.1f}"`, against `{python} f"{nation.mean_age:.1f}"`.

# %% [markdown] tags=["ja"]
# - 平均出生年齢`{python} "" if now.basis == "by_age" else "の推定値"`は`{python} f"{now.mean_age:.1f}"`歳（`{python} noun.base`は`{python} f"{nation.mean_age:.1f}"`歳）である。

# %%
orders = result("order_change", group) if has("order_change") else []
if len(orders):
    apart = orders.loc[orders["gap"].abs().idxmax()]
    changed = orders.loc[orders["change"].abs().idxmax()]

# %% [markdown] when="len(orders)"
# - `{python} page.word("order_" + apart.order)` set it furthest apart from `{python} noun.base`, by `{python} f"{apart.gap:+.2f}"` per woman.
#   `{python} page.word("order_" + changed.order)` have changed most since `{python} changed.since`, by `{python} f"{changed.change:+.2f}"` out of `{python} f"{orders.change.sum():+.2f}"` (@sec-orders).

# %% [markdown] tags=["ja"]
# - 出生順位別にみると、`{python} noun.base`との差が最も大きいのは`{python} page.word("order_" + apart.order)`（`{python} f"{apart.gap:+.2f}"`）である。
#   `{python} changed.since`年からの変化`{python} f"{orders.change.sum():+.2f}"`のうち、`{python} f"{changed.change:+.2f}"`は`{python} page.word("order_" + changed.order)`による（@sec-orders）。

# %%
notes = [page.word(f"note_{note}") for note in result("notes", group)["note"].unique()]
if group == settings.foreign_total and has("foreign_fertility"):
    notes += [page.word("note_foreign_children")] * (now.basis == "total_births")
if notes:
    page.note("{notes}", notes=("" if lang == "ja" else " ").join(notes))

# %%
page.let(name=name, tfr=now.tfr, end=end.tfr)
page.figure(
    "tfr",
    plots.fan,
    pd.concat([births, course, result("since", group).assign(variant="not_used")]),
    "{name}: the TFR goes from {tfr:.2f} to {end:.2f} {under}." + " {ranges}" * banded,
    "{name}の合計特殊出生率は、{under}、{tfr:.2f}から{end:.2f}となる。" + "{ranges}" * banded,
    uses=["official_tfr", "rates", "future", "group_births"],
    y=["births", "tfr"] if has_births else "tfr",
    group=group,
    height=2.5,
)

# %%
ranges = ["year", "births", "low80", "high80"]
table = to_come.filter(ranges).set_index("year").add_prefix("births_")
table = table.join(ahead.set_index("year")[["tfr", "low80", "high80"]], how="right")
variants = course.query("group == @group and variant not in ['observed', @main]")
table = table.join(variants.set_index(["year", "variant"])["tfr"].unstack(sort=False))
table = table.rename(columns={"births_births": "births"}).dropna(axis=1, how="all")
page.table(
    "projection",
    table.loc[page.years()].reset_index(),
    "{name}: the projection {under}."
    + " Last, the TFR under other variants." * (len(variants) > 0),
    "{name}の推計結果（{under}）。" + "右側は他の仮定による合計特殊出生率。" * (len(variants) > 0),
    uses=["future"],
    decimals=dict.fromkeys(table.filter(like="births"), 0),
)

# %% [markdown]
# ## The published method, step by step
#
# @iwasawa2019 measure three gaps to `{python} noun.base`, in the TFR, the mean age at birth and its spread, and hold them at their recent means (@sec-method).

# %% [markdown] tags=["ja"]
# ## 岩澤ほか（2019）の方法による推計
#
# @iwasawa2019の方法は、合計特殊出生率、平均出生年齢、その標準偏差について`{python} noun.base`との格差を求め、直近の平均に固定する（@sec-method）。

# %% tags=["remove-output"]
window = 5  # the years over which the gaps are averaged; try 10
rates = result("record", base, group)
gaps = fertsync.gaps(rates, base=base, years=window)
gaps

# %% [markdown] tags=["remove-cell"]
# Fit a smooth curve, the generalized log-gamma (GLG), to the mean rates of the last ten years.

# %% tags=["remove-output"]
pattern = fertsync.fit_glg(rates, base=base, years=10)
pattern.groupby("order")[["c", "u", "b", "lambda"]].first()

# %% [markdown] tags=["remove-cell"]
# Move that curve onto the base's future, keeping the gaps; then take the moments of the result.

# %% tags=["remove-output"]
future = result("rates", base).query("variant == @main")
projected = fertsync.synchronise(pattern, future, gaps)
moments = fertsync.summarise(projected).query("order == 'all'")
moments.tail()

# %%
held, paper = gaps.query("order == 'all'").iloc[0], moments.iloc[-1]
ours = result("by_method", group).query("method == 'default' and order == 'all'").iloc[-1]

# %% [markdown]
# Over the last `{python} window` years the TFR here was `{python} f"{held.level_gap:.3f}"` times that of `{python} noun.base` (@fig-gaps).
# Moving a curve fitted to the recent rates (@fig-fit) onto such gaps gives a TFR of **`{python} f"{paper.tfr:.2f}"`** in `{python} horizon`, and a mean age of `{python} f"{paper.mean_age:.1f}"` (@fig-schedules).
# Our method, which starts from the latest gap and lets part of it close, gives `{python} f"{ours.tfr:.2f}"` and `{python} f"{ours.mean_age:.1f}"`.

# %% [markdown] tags=["ja"]
# 直近`{python} window`年の合計特殊出生率は、平均して`{python} noun.base`の`{python} f"{held.level_gap:.3f}"`倍であった（@fig-gaps）。
# 直近の出生率に当てはめた曲線（@fig-fit）をこの格差に合わせて動かすと、`{python} horizon`年の合計特殊出生率は **`{python} f"{paper.tfr:.2f}"`**、平均出生年齢は`{python} f"{paper.mean_age:.1f}"`歳となる（@fig-schedules）。
# 直近の格差から出発してその一部を縮小させる本報告の方法では、それぞれ`{python} f"{ours.tfr:.2f}"`、`{python} f"{ours.mean_age:.1f}"`歳である。

# %%
yearly = result("gaps", group).query("order == 'all' and kind in ['observed', 'default']")
yearly = yearly[yearly["year"] >= past["year"].min()]
fixed = gaps.query("order == 'all'").merge(moments["year"], how="cross").assign(kind="paper")
page.let(ratio=held.level_gap)
page.figure(
    "gaps",
    plots.fan,
    pd.concat([yearly, fixed]).rename(columns={"kind": "variant"}),
    "{name}: the published method holds the TFR at {ratio:.2f} times that of {base}. Δα is the shift left after stretching by ∇β, not the difference in mean age.",
    "{name}の格差係数。岩澤ほか（2019）の方法は、水準を{base}の{ratio:.2f}倍に固定する。Δαは∇βで伸縮した後に残る差で、平均年齢の差そのものではない。",
    y=["level_gap", "mean_gap", "sd_gap"],
    height=1.4,
)

# %%
fitted = result("fits", group)["order"]
recent = result("schedules", group).query("kind in ['mean', 'two_peaks'] and order in @fitted")
page.figure(
    "fit",
    plots.fit,
    pd.concat([recent, pattern.query("order in @fitted").assign(kind="one_peak")])[recent.columns],
    "{name}: the standard pattern, a generalized log-gamma curve through the mean rates of recent years.",
    "{name}の標準パターン。直近の平均出生率に一般化対数ガンマ分布を当てはめた。",
    height=1.6,
)

# %%
own = result("schedules", group).query("order == 'all'")
moved = projected.query("order == 'all' and year == @horizon").assign(kind="paper")
drawn = [own.query("kind == 'default'"), moved, own.query("kind == 'last'").assign(style="rings")]
page.let(age_end=paper.mean_age)
page.figure(
    "schedules",
    plots.lines,
    pd.concat(drawn)[["kind", "style", "age", "width", "rate"]].fillna({"style": ""}),
    "{name}: the published method gives a mean age of {age_end:.1f} in {horizon}. The rates of that year by both methods, beside the latest.",
    "{name}の{horizon}年の年齢別出生率と直近の値。岩澤ほか（2019）の方法による平均出生年齢は{age_end:.1f}歳である。",
    uses=["rates", "future"],
    x="age",
    y="rate",
    by="kind",
    height=1.5,
)

# %%
areas = result("area_years", group) if has("area_years") else []
if len(areas):
    years = [settings.base_year, *page.years()]
    shown = areas.query("variant in ['observed', @main] and year in @years")
    table = shown.pivot(index="area", columns="year", values="births").rename(columns=str)
    names = page.in_language(page.study.table("areas")).set_index("area")[["name"]]
    page.table(
        "areas",
        names.join(table, how="right").reset_index(),
        "{name}: births a year in each {area}, observed in {base_year} and then projected {under}. A name leads to its own page.",
        "{name}の{area}別の年間出生数。{base_year}年は実績値、以降は推計値（{under}）。名称から各{area}のページを開ける。",
        uses=["area_births", "area_projection"],
        labels={year: page.word("births_in").format(year) for year in table},
        decimals=0,
        searchable=True,
        in_print=[],
    )
