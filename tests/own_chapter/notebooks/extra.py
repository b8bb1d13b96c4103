# %% tags=["parameters"]
study, data, lang = "..", "", "en"

# %%
import numpy as np
import pandas as pd

from fertsync import Page, plots

page = Page(study, data, lang)
level, odd = np.float64(-0.25), "<b>*not bold*</b> $x$ @fig-none {{< meta title >}}"

# %% [markdown]
# # Level `{python} level`
#
# First `{python} level`, as text `{python} f"{level:.1f}"`, counted `{python} np.int64(7)`,
# named `{python} odd`.
#
# ## Heading of `{python} 2 + 3` {#sec-inner}
# A list at once:
# - one[^a]
# - two
#
# [^a]: A footnote.
#
# ```{python}
# `{python} never_evaluated` @fig-none
# ```

# %% [markdown] tags=["ja"]
# # 水準 `{python} level`
#
# 値は
# `{python} level`
# で、**「太字」**と**強調。**が
# 続く（@sec-bayes）。@iwasawa2019の方法 [@koike2017; @kaneko2003]。
# `{python} {"ja": "日本語だけ"}[lang]`
#
# ## 見出し {#sec-inner}

# %%
level = 3.5

# %% [markdown]
# Later `{python} level`, in a formula $\rho = `{python} level`$. Ask @name, mail a@example.org,
# or open C:\data\rates.csv. See @fig-line, @fig-map, @tbl-web, @tbl-towns, @tbl-typed, @eq-sum,
# @sec-inner, @sec-index and @sec-group-01. Gone (@sec-bayes). Unlike @sec-cohorts.
# As @iwasawa2019 and @mine2020 say [see @kaneko2003, p. 5; @yamada2021].
# $$
# S = a_1 + a_2 + a_3 + a_4 + a_5 + a_6 + a_7 + a_8 + a_9 + a_{10} + a_{11} + a_{12} + a_{13}
# $$ {#eq-sum}
# where each term is small. A [link to nowhere](#nowhere) does no harm.
#
# ---
# Remark: not YAML
# ---
#
# ::: {.callout-warning}
# ## Mind the gap
# Inside the callout.
# :::
#
# ::: {.callout-note}
# An untitled one.
# :::
#
# ![A *drawn* map](<地図 1.png>){#fig-map}
#
# <img src="地図 1.png" width="30">
#
# | Key | Value |
# |---|--:|
# | a<br>b | 1 |
#
# : Typed by hand {#tbl-typed}
#
# > A quotation, ~~struck~~, with `code`.
#
# ::: {.note}
# Never closed.

# %% [markdown] when="level > 3"
# The level is high.

# %% [markdown] when="level < 3"
# The level is low: `{python} not_evaluated`.

# %% tags=["remove-output"]
f"kept {'off'} the page"

# %%
line = pd.DataFrame({"series": "a", "year": [1, 2], "tfr": [1, 2]})
page.figure("line", plots.lines, line, "A line, after @mine2020.", x="year", y="tfr", height=1)
page.table("web", pd.DataFrame({"note": ["only online"]}), "For the web.", in_print=[])
towns = pd.DataFrame({"area": [f"{n:05d}" for n in range(1001, 1151)], "births": 12.0})
towns.insert(1, "name", "Town <" + towns["area"] + ">")
page.table("towns", towns, "Every town.", searchable=True)
page.html(
    '<p id="live">waiting</p>',
    {
        "live-data.js": 'const SAID = "動いた";',
        "live.js": b'document.getElementById("live").textContent = SAID;',
        "live.css": "#live { font-weight: 700; }",
    },
)
