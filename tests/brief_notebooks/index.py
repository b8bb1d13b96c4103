# %% tags=["parameters"]
study, data, lang = "example", "", "en"

# %%
from fertsync import Page

page = Page(study, data, lang)
page.title("Summary", "要約")
page.text("The future ends at {tfr:.2f}.", tfr=page.study.table("future")["tfr"].iloc[-1])
