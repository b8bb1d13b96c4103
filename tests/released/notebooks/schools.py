# %% tags=["parameters"]
study, data, lang = "..", "", "en"

# %% tags=["setup"]
from _office import PLACES

from fertsync import Page, plots

page = Page(study, data, lang)
page.title("Schools", "学校")
page.heading(page.either("Places", "定員"))
page.equation("places", r"P = 40\,\gamma")

# %% tags=["standalone"]
end = page.study.result("projected", "North").query("order == 'all' and variant == 'medium'")
end = end.assign(series=page.name("North"), places=PLACES * end["tfr"])
page.text("By @eq-places, {n:.0f} in {horizon} (@fig-places, @tbl-last, @sec-method).", n=PLACES)
page.note("A rough guide.")
page.figure("places", plots.lines, end, "Places.", x="year", y="places", labels={"places": "P"})
page.table("last", end[["group", "year", "places"]].tail(2), "The last years.", decimals=1)
page.remarks("rates")
