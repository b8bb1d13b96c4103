# %% tags=["parameters"]
study, data, lang, group = "example", "", "en", ""

# %%
from fertsync import Page, plots

page = Page(study, data, lang)
name = page.name(group)
course = page.study.result("projected", group)[["year", "tfr"]].assign(series=name)

# %% [markdown]
# # `{python} name`

# %%
page.figure("tfr", plots.lines, course, "Its TFR.", x="year", y="tfr", height=1)
