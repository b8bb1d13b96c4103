"""Time our build of the example beside one fresh papermill process for each notebook.

    python benchmarks/speed.py

The baseline is given our head start: it computes the study once, and its notebooks share that.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

import nbformat
import pandas as pd
import psutil
import yaml

from fertsync.report import book, build, pages, publish, run
from fertsync.report.workspace import Workspace, code_key
from fertsync.study.handover import PREPARED_FILE, PREPARED_STUDY


def timed(*arguments: object) -> tuple[float, float]:
    """Seconds, and the peak memory of the command with all its children in GB."""
    start, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "fertsync", *map(str, arguments)]
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while True:
        try:
            status = process.wait(0.25)
            break
        except psutil.TimeoutExpired:
            peak = max(peak, _memory(process))
    if status:
        raise RuntimeError(f"{command} failed")
    return time.perf_counter() - start, peak / 1e9


def _memory(process: psutil.Process) -> int:
    try:
        return sum(one.memory_info().rss for one in (process, *process.children(recursive=True)))
    except psutil.Error:
        return 0


def prepare(study: Path, work: Workspace) -> tuple[Path, dict[str, Any]]:
    return build.prepared_study(work, study, None, code_key(), start_kernels=lambda _: None)


def baseline(study: Path, out: Path) -> float:
    start, work, code = time.perf_counter(), Workspace(out), code_key()
    prepared, plan = prepare(study, work)
    config, jobs = book.lay_out(study, plan, prepared.name, code, "en")
    shared = {
        PREPARED_STUDY: str(study),
        PREPARED_FILE: str(prepared / "study.pickle"),
    }
    given, executed = work.scratch / "given.ipynb", work.scratch / "executed.ipynb"
    for job in jobs:
        nbformat.write(run.read_notebook(job.notebook), given)
        group = ["-r", "group", job.group] if job.group else []
        command = [
            sys.executable,
            "-m",
            "papermill",
            str(given),
            str(executed),
            "-r",
            "study",
            str(study),
            *group,
        ]
        subprocess.run(command, env=os.environ | shared, capture_output=True, check=True)
        with work.making(work.entry("pages", job.key)) as folder:
            pages.write(nbformat.read(executed, 4), job, "en", folder, plan["digests"])
    folders = {job.page: work.entry("pages", job.key) for job in jobs}
    publish.publish(work, build.assemble(work, config, folders, prepared, ["html", "pdf"], code))
    return time.perf_counter() - start


def study_of(groups: int, example: Path, folder: Path) -> Path:
    """The prefectures' last 20 years, repeated until there are this many, with no areas."""
    rates = pd.read_csv(example / "rates.csv", dtype={"group": str})
    by_group = dict(iter(rates.groupby("group")))
    recent = [by_group[f"{n:02d}"].query("year > 1995") for n in range(1, 48)]
    copies = [recent[n % 47].assign(group=f"g{n}") for n in range(groups)]
    folder.mkdir()
    pd.concat([by_group["00"], *copies]).to_csv(folder / "rates.csv", index=False)
    settings = yaml.safe_load((example / "study.yml").read_text(encoding="utf-8"))
    (folder / "study.yml").write_text(yaml.safe_dump(settings | {"tables": {"rates": "rates.csv"}}))
    return folder


def add_births(study: Path, group: str, count: int) -> None:
    """A correction in the base year, which moves the group's whole projection."""
    rates = pd.read_csv(study / "rates.csv", dtype={"group": str})
    corrected = (rates["group"] == group) & (rates["year"] == 2015) & (rates["age"] == 30)
    rates.loc[corrected, "births"] += count
    rates.loc[corrected, "rate"] = rates["births"] / rates["women"]
    rates.to_csv(study / "rates.csv", index=False)


def corrected(study: Path, group: str, out: Path) -> float:
    """The median of three rebuilds: with 50 births added, taken away and added again."""
    times = []
    for count in (50, -50, 50):
        add_births(study, group, count)
        times.append(timed("build", study, "--out", out, "--to", "html")[0])
    return median(times)


def main(scratch: Path) -> None:
    def report(what: str, seconds: float, remark: str = "") -> None:
        print(f"{what:<44}{seconds:8.2f} s  {remark}", flush=True)

    study, out = scratch / "study", scratch / "out"
    timed("init", study, "--full")
    cold, memory = timed("build", study, "--out", out)
    report("cold build, HTML and PDF", cold, f"{memory:.2f} GB")
    slow = baseline(study, scratch / "baseline")
    report("baseline", slow, f"ours takes {cold / slow:.2f} of it")
    report("nothing changed", timed("build", study, "--out", out)[0])
    report("--help", timed("--help")[0])
    only = timed("build", study, "--out", out, "--only", "13", "--to", "html")[0]
    report("--only one prefecture, HTML", only, f"{only / cold:.2f} of cold")

    edited = corrected(study, "13", out)
    report("one prefecture's data changed, HTML", edited, f"{edited / cold:.2f} of cold")
    add_births(study, "13", -50)
    prepare(study, Workspace(out))
    rest = timed("build", study, "--out", out, "--to", "html")[0]
    report("the same, with the study already computed", rest, f"{rest / cold:.2f} of cold")

    few, many = (
        timed("build", study_of(n, study, scratch / f"s{n}"), "--out", scratch / f"o{n}")[0]
        for n in (47, 470)
    )
    report("47 groups", few)
    report("470 groups", many, f"{many / few:.1f} times as long")
    edited = corrected(scratch / "s47", "g12", scratch / "o47")
    report("47 groups, one's data changed, HTML", edited, f"{edited / few:.2f} of cold")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name).resolve())
