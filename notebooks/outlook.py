# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["remove-cell"]
# *The base: where it stands, each variant's future, and how earlier assumptions fared.*
#
# Run all cells. A build fills in each `{python} …` in the text, takes the cells tagged `ja` for the Japanese edition, and leaves out a cell whose `when` is false.

# %% tags=["parameters"]
study = "example"  # a study's name or folder
data = ""  # where its downloads lie, if it has any
lang = "en"

# %%
import pandas as pd

import fertsync
from fertsync import Page, plots

page = Page(study, data, lang)
result, has, settings, noun = page.study.result, page.study.has, page.study.settings, page.nouns
base, main, about = settings.base, page.study.variants[0], page.about
held, given = page.study.held, [v for v in page.study.variants if v not in page.study.held]

# %% [markdown] tags=["remove-cell"]
# Each variant is a table of rates by age and year. Its TFR and mean age are that table's moments.

# %% tags=["remove-output"]
future = result("rates", base).query("order == 'all'")
moments = fertsync.summarise(future).set_index(["variant", "year"])
end = moments.loc[main, settings.horizon]
moments.xs(settings.horizon, level="year")

# %%
course = result("tfr_years", base)
past = course.query("variant == 'observed'")
now = past.iloc[-1]
standing = page.word("standing").format(page.rank(now.tfr, past["tfr"]), past["year"].min())
standing *= len(past) >= 3

# %% [markdown]
# # The outlook for `{python} noun.base`
#
# **The total fertility rate (TFR) was `{python} f"{now.tfr:.2f}"` in `{python} f"{now.year}{standing}"`.**
# This report leads with the variant “`{python} page.word(main)`”, which has a TFR of `{python} f"{end.tfr:.2f}"` in `{python} settings.horizon` (@fig-tfr).
# Every `{python} noun.group` is projected in step with that path, and rises or falls with it.

# %% [markdown] tags=["ja"]
# # `{python} noun.base`の見通し
#
# **`{python} now.year`年の合計特殊出生率は`{python} f"{now.tfr:.2f}{standing}"`である。**
# 本報告が基本とする「`{python} page.word(main)`」の仮定では、`{python} settings.horizon`年の値は`{python} f"{end.tfr:.2f}"`である（@fig-tfr）。
# `{python} noun.group`別の推計はすべてこの推移に同調させるため、結果は仮定に応じて上下する。
# なお、本報告では、公表された値を「実績値」、本報告が求めた過去の値を「推定値」、将来の値を「推計値」と呼ぶ。

# %% [markdown] when="len(held)"
# “`{python} page.word(held[0])`” is our own projection, not an official one. @sec-accuracy gives its past errors beside those of its rivals.

# %% [markdown] tags=["ja"]
# 「`{python} page.word(held[0])`」は、合計特殊出生率を直近の水準に据え置く本報告独自の仮定で、公的な推計ではない。これを採った理由と過去の誤差は@sec-accuracyに示す。

# %%
falling = past["tfr"].diff().lt(0)[::-1].cummin().sum()

# %% [markdown] when="len(held) and falling >= 3"
# The TFR has now fallen for `{python} falling` years in a row. For as long as it goes on falling, holding it will be too high.

# %% [markdown] tags=["ja"]
# 合計特殊出生率は`{python} falling`年連続で低下している。低下が続く間は、据え置きによる推計は過大となる。

# %%
page.remarks("future")
final = moments.xs(settings.horizon, level="year")["tfr"]
page.let(low=final.min(), high=final.max())
several = len(final) > 1
page.figure(
    "tfr",
    plots.fan,
    pd.concat([course, result("since", base).assign(variant="not_used")]).query(
        "year >= @now.year - 45"
    ),
    "The TFR of {base} in {horizon} is "
    + ("between {low:.2f} and {high:.2f}, by variant." if several else "{low:.2f} {under}.")
    + " The range is that of “{variant}”." * (main in held),
    "{base}の{horizon}年の合計特殊出生率は"
    + ("、仮定により{low:.2f}～{high:.2f}となる。" if several else "{low:.2f}となる。")
    + "帯は「{variant}」の80%区間。" * (main in held),
    uses=["official_tfr", "base_history", "future"],
    y="tfr",
    height=1.9,
)

# %%
births = result("birth_years", base) if has("birth_years") else course[:0]
born, to_come = (births.query("variant == @v") for v in ("observed", main))
has_births = len(born) > 0 and len(to_come) > 0
if has_births:
    latest, last = born.iloc[-1], to_come.iloc[-1]
    ends = births.query("year == @last.year")["births"]

# %% [markdown] when="has_births"
# ## Births
#
# Births are rates times women, and there are `{python} page.change(last.women, latest.women)` women of childbearing age in `{python} last.year` than in `{python} latest.year`.
# So births go from `{python} f"{latest.births:,.0f}"` to about `{python} about(last.births)` `{python} page.under()` (@fig-births, @tbl-births).

# %% [markdown] tags=["ja"]
# ## 出生数
#
# 出生数は、出生率と女性人口の積である。`{python} last.year`年の15～49歳女性人口は、`{python} latest.year`年より`{python} page.change(last.women, latest.women)`。
# このため、`{python} page.under()`、出生数は`{python} f"{latest.births:,.0f}"`人から約`{python} about(last.births)`人となる（@fig-births、@tbl-births）。

# %%
if has_births:
    page.remarks("women")
    page.let(
        last=last.year,
        least=about(ends.min()),
        most=about(ends.max()),
        ours=page.word("variants_ours"),
    )
    page.let(change=page.change(last.births, latest.births), year=latest.year)
    page.figure(
        "births",
        plots.fan,
        births,
        "In {last} there would be "
        + (
            "from {least} to {most} births, by variant. {ours}"
            if several
            else "about {least} births."
        )
        + " The range is that of “{variant}”." * (main in held),
        "{last}年の出生数は"
        + ("、仮定により{least}～{most}人となる。{ours}" if several else "約{least}人となる。")
        + "帯は「{variant}」の80%区間。" * (main in held),
        uses=["group_births", "women", "future"],
        y="births",
        height=1.9,
    )

# %%
if has_births:
    years = [*born["year"].tail(5), *page.years()]
    table = births.query("year in @years").set_index(["year", "variant"])
    ranges = table.xs(main, level="variant")[["low80", "high80"]]
    table = table["births"].unstack(sort=False)
    table = table[["observed", main]].join(ranges).join(table.drop(columns=["observed", main]))
    page.table(
        "births",
        table.dropna(axis=1, how="all").reset_index(),
        "There would be {change} births in {last} than in {year} {under}. Projections are rounded."
        + " The range is that of “{variant}”." * (main in held),
        "{under}、{last}年の出生数は{year}年より{change}。単位は人で、推計値は丸めてある。"
        + "区間は「{variant}」のもの。" * (main in held),
        uses=["group_births", "women", "future"],
        decimals=dict.fromkeys(table, min(3 - len(f"{latest.births:.0f}"), 0)) | {"observed": 0},
    )

# %%
seen = pd.concat([past, result("since", base)]).set_index("year")["tfr"]
compared = []
if given and has("future") and "tfr" in (assumed := page.study.table("future")):
    assumed = assumed.query("order == 'all'").pivot_table("tfr", "year", "variant").filter(given)
    compared = pd.concat([seen.rename("observed"), assumed], axis=1).dropna()
if len(compared) > 1:
    facts = compared.iloc[-1]
    nearest = (facts[1:] - facts.observed).abs().idxmin()

# %% [markdown] when="len(compared) > 1"
# ## How far the facts have moved from the variants
#
# For `{python} facts.name` the variant “`{python} page.word(facts.index[1])`” assumed a TFR of `{python} f"{facts.iloc[1]:.2f}"`; it was `{python} f"{facts.observed:.2f}"`.
# The nearest variant is “`{python} page.word(nearest)`”, at `{python} f"{facts[nearest]:.2f}"` (@tbl-facts).
# We show what happened up to `{python} settings.base_year`, and the variants as given after it, so they may start with a step.

# %% [markdown] tags=["ja"]
# ## 仮定と実績の乖離
#
# `{python} facts.name`年の合計特殊出生率は、`{python} page.word(facts.index[1])`仮定の`{python} f"{facts.iloc[1]:.2f}"`に対し、実績値は`{python} f"{facts.observed:.2f}"`であった。
# 実績に最も近いのは`{python} page.word(nearest)`仮定の`{python} f"{facts[nearest]:.2f}"`である（@tbl-facts）。
# 本報告は`{python} settings.base_year`年までを実績値とし、その後は仮定値をそのまま用いるため、推計の初年に段差が生じることがある。

# %%
if len(compared) > 1:
    page.let(
        miss=facts.observed / facts.iloc[1] - 1, first=page.word(facts.index[1]), year=facts.name
    )
    page.table(
        "facts",
        compared.reset_index(),
        "The TFR of {year} differs by {miss:+.0%} from “{first}”.",
        "{year}年の合計特殊出生率の実績値の、{first}仮定に対する乖離率は{miss:+.0%}である。",
        uses=["official_tfr", "future"],
    )

# %%
official = []
if has_births and has("national_births") and pd.notna(latest.get("citizen_births")):
    official = page.study.table("national_births").query("year == @latest.year").tail(1)

# %% [markdown] when="len(official)"
# The official projection had `{python} about(official.births.iloc[0])` births of `{python} page.word("citizens")` for `{python} latest.year`; there were `{python} page.change(latest.citizen_births, official.births.iloc[0])`.

# %% [markdown] tags=["ja"]
# 公的推計による`{python} latest.year`年の`{python} page.word("citizens")`の出生数は`{python} about(official.births.iloc[0])`人で、実績値はこれより`{python} page.change(latest.citizen_births, official.births.iloc[0])`。

# %%
missed = []
if has("past_projections"):
    earlier = page.study.table("past_projections").query("variant == 'medium'")
    decade = earlier.groupby("projection")["year"].transform("min") + 10
    missed = (earlier["tfr"] - earlier["year"].map(seen))[earlier["year"] == decade].dropna()

# %% [markdown] when="len(missed)"
# ## Earlier assumptions
#
# Ten years after their start, earlier medium assumptions were off by `{python} f"{missed.min():+.2f}"` to `{python} f"{missed.max():+.2f}"`, and too high in `{python} (missed > 0).sum()` of `{python} len(missed)` cases (@fig-assumed).

# %% [markdown] tags=["ja"]
# ## 過去の仮定値と実績値の比較
#
# 過去の中位仮定について、推計開始から10年後の仮定値と実績値の差は`{python} f"{missed.min():+.2f}"`～`{python} f"{missed.max():+.2f}"`で、`{python} len(missed)`回のうち`{python} (missed > 0).sum()`回は過大であった（@fig-assumed）。

# %%
if len(missed):
    earlier = earlier[earlier["year"] <= earlier.groupby("projection")["year"].max().min()]
    came = seen.loc[earlier["year"].min() - 5 :].reset_index()
    page.let(worst=missed.abs().max())
    page.figure(
        "assumed",
        plots.lines,
        pd.concat(
            [
                earlier.assign(series=earlier["projection"], style="variant"),
                came.assign(series=page.word("observed"), style="observed"),
            ]
        )[["series", "style", "year", "tfr"]],
        "Medium assumptions, named by their year, have missed by up to {worst:.2f} within ten years.",
        "過去の中位仮定（公表年で示す）は、10年後に最大{worst:.2f}乖離した。",
        uses=["past_projections", "official_tfr"],
        x="year",
        y="tfr",
        direct=True,
        height=1.9,
    )
