"""Run in this folder, with a scratch folder as its argument. It passes under release 0.1."""

import subprocess
import sys
from pathlib import Path

import pandas as pd

import fertsync
from fertsync import plots

scratch = Path(sys.argv[1])
rates = fertsync.read_table(source="rates.csv", kind="rates")
assert {"group", "year", "age", "width", "rate"} <= set(rates) and isinstance(rates.attrs["notes"], list)
seen = fertsync.summarise(rates=rates)
assert {"group", "year", "tfr", "mean_age", "sd"} <= set(seen), list(seen)

for method in ("default", "paper_two_peaks", "paper"):
    ahead = fertsync.project(rates=rates, future="future.csv", base="Total", base_year=2024, method=method)
    assert set(ahead["variant"]) == {"medium", "high", "low"} and set(ahead["group"]) == {"North", "Capital"}
end = fertsync.summarise(ahead).query("variant == 'medium' and year == 2050 and group == 'North'")
assert abs(end[["tfr", "mean_age", "sd"]].to_numpy() - [1.5381, 31.11437, 5.12414]).max() < 1e-4

errors = fertsync.backtest(rates=rates, base="Total", horizons=[1, 2])
assert {"method", "horizon", "n", "tfr_mae", "schedule_l1", "cover80", "cover95"} <= set(errors)
counts = rates.query("year == 2024 and group != 'Total'")[["group", "age", "births", "women"]]
counts = counts.rename(columns={"group": "area"}).assign(prior_area="Total")
small = fertsync.bayes(counts=counts, method="paper")
assert {"area", "tfr_raw", "se", "low95", "high95", "se_raw", "births", "women", "case"} <= set(small)
assert abs(small["tfr"] - [1.11957, 1.39434]).max() < 1e-4

study = fertsync.open_study(study=".", data=None)
assert (study.settings.base, study.groups, study.variants[0]) == ("Total", ["North", "Capital"], "medium")
assert (study.group(), study.name("North", "ja"), len(study.sets("en"))) == ("North", "北部", 1)
assert study.has("projected") and not study.has("bayes") and len(study.table("rates")) == len(rates)
assert set(study.result("observed", "North")["group"]) == {"North"}
plots.lines(seen.assign(series=seen["group"]), x="year", y="tfr").savefig(scratch / "tfr.png")
assert all(map(callable, (plots.scatter, plots.bars, plots.ranking, plots.choropleth)))

try:
    fertsync.project(rates, "future.csv", base="Totl", base_year=2024)
except fertsync.InputError as error:
    assert "Total" in error.problems[0]
else:
    raise AssertionError("a wrong base was taken")

flags = "project rates.csv --base Total --future future.csv --base-year 2024 --method paper --out"
subprocess.run([sys.executable, "-m", "fertsync", *flags.split(), scratch / "a.csv"], check=True, capture_output=True)
assert list(pd.read_csv(scratch / "a.csv")) == list(ahead)
