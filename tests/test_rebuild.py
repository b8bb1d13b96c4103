"""Never stale, and nothing lost."""

import errno
import json
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import psutil
import pytest
from helpers import FIVE, ROOT, command, notebooks_run, panel, published, run, write_study

from fertsync.report import publish
from fertsync.report.book import editable_copy
from fertsync.report.workspace import Workspace

GROUP = (ROOT / "notebooks" / "group.py").read_text(encoding="utf-8")


def build(folder, *more, **options):
    return run("build", folder / "study", "--out", folder / "out", "--to", "html", *more, **options)


def own_notebook(folder, name, text, newline=None):
    (folder / "study" / "notebooks").mkdir(exist_ok=True)
    (folder / "study" / "notebooks" / name).write_text(text, encoding="utf-8", newline=newline)


@pytest.fixture(scope="module")
def first_build(tmp_path_factory):
    home = tmp_path_factory.mktemp("rebuild")
    write_study(home / "work" / "study", settings="groups:\n  01: {set: east}\n  02: {set: west}\n")
    build(home / "work")
    shutil.copytree(home / "work", home / "kept")
    return home


@pytest.fixture
def built(first_build):
    """A freshly built study, always at the same path."""
    shutil.rmtree(first_build / "work")
    return shutil.copytree(first_build / "kept", first_build / "work")


def without_notebooks(out):
    return {
        name: content for name, content in published(out).items() if not name.endswith(".ipynb")
    }


def test_nothing_runs_when_nothing_changed_and_only_runs_its_group(built):
    before = without_notebooks(built / "out")
    assert notebooks_run(build(built)) == []
    assert notebooks_run(build(built, "--only", "2")) == ["group-02"]
    assert "Choose from: 01, 02" in build(built, "--only", "Tokyo", status=2).stderr
    # That notebook had a fresh kernel this time, and a warm one before.
    assert without_notebooks(built / "out") == before


def test_after_a_change_to_the_data_a_rebuild_equals_a_cold_build(built):
    rates = panel(edges=FIVE)
    rates.loc[(rates["group"] == "01") & (rates["year"] == 2015), "rate"] *= 1.05
    rates.to_csv(built / "study" / "rates.csv", index=False)
    before, ran = without_notebooks(built / "out"), notebooks_run(build(built))
    assert "group-01" in ran and not {"group-02", "references"} & set(ran)
    run("build", built / "study", "--out", built / "cold", "--to", "html")
    assert before != without_notebooks(built / "out") == without_notebooks(built / "cold")


def test_another_groups_births_are_renewed_without_the_rest_of_its_notebook(tmp_path):
    rates, sizes = panel(edges=FIVE), {"00": 3e6, "01": 1e6, "02": 2e6}
    study = write_study(tmp_path / "study", rates, "  women: women.csv\n")
    cells = [f"{g},{y},{a},{n}" for g, n in sizes.items() for y in (2015, 2030) for a in FIVE[:-1]]
    (study / "women.csv").write_text("\n".join(["group,year,age,women", *cells]))
    # A copy as `fertsync init` leaves it, but saved on Windows, counts as ours.
    own_notebook(tmp_path, "group.py", editable_copy("group.py"), newline="\r\n")
    build(tmp_path)
    before, unmoved = without_notebooks(tmp_path / "out"), tmp_path / "out/figures/group-02_tfr.svg"
    written = unmoved.stat().st_mtime_ns
    rates.loc[(rates["group"] == "01") & (rates["year"] == 2015), "rate"] *= 1.0001
    write_study(study, rates, "  women: women.csv\n")
    told = build(tmp_path).stderr
    assert "group-02 (last cells only)" in told and "group-01 (about" in told
    run("build", study, "--out", tmp_path / "cold", "--to", "html")
    after = without_notebooks(tmp_path / "out")
    assert after == without_notebooks(tmp_path / "cold")
    assert after["group-02.html"] != before["group-02.html"]
    assert unmoved.stat().st_mtime_ns == written
    kept, cold = (
        [
            cell.get("outputs")
            for cell in json.loads(published(tmp_path / out)["notebooks/group-02.ipynb"])["cells"]
        ]
        for out in ("out", "cold")
    )
    assert kept == cold


def test_an_edit_that_keeps_a_files_size_and_time_is_seen(built):
    future = built / "study" / "future.csv"
    for old, new in (("1.5", "1.7"), ("1.7", "1.9")):
        was = future.stat()
        future.write_bytes(future.read_bytes().replace(old.encode(), new.encode()))
        os.utime(future, ns=(was.st_atime_ns, was.st_mtime_ns))
        build(built)
        assert f"<strong>{new}0</strong>".encode() in published(built / "out")["index.html"]


def test_a_changed_setting_removes_what_it_made_stale_and_nothing_else(built):
    build(built, "--to", "html,pdf")
    (built / "out" / "figures" / "mine.svg").write_text("mine")
    write_study(built / "study", settings="groups: {01: Renamed}\n")
    build(built)
    files = published(built / "out")
    assert b"Renamed" in files["group-01.html"] and files["figures/mine.svg"] == b"mine"
    assert not [name for name in files if "group-02" in name or name == "report.pdf"]


def test_a_change_to_the_packages_code_is_not_served_stale(built):
    for name in ("fertsync", "notebooks", "data"):
        shutil.copytree(ROOT / name, built / "code" / name)
    shutil.copy(ROOT / "_quarto.yml", built / "code")
    assert notebooks_run(build(built, cwd=built / "code")) == []
    model = built / "code" / "fertsync" / "model" / "moving.py"
    model.write_text(
        model.read_text(encoding="utf-8").replace("DECAY = 0.99", "DECAY = 0.9"), encoding="utf-8"
    )
    before = published(built / "out")
    build(built, cwd=built / "code", env=os.environ | {"PYTHONPATH": str(built / "code")})
    for name in ("results/projected.csv", "figures/group-01_gaps.svg"):
        assert published(built / "out")[name] != before[name]


def test_own_notebooks_override_and_add_and_leak_nothing(built):
    leak = (
        "# %%\nprint('left over:', 'leaked' in dir(), "
        "pd.get_option('display.max_rows'))\nleaked = 1\npd.set_option('display.max_rows', 3)\n"
    )
    own_notebook(built, "group.py", GROUP + leak)
    own_notebook(
        built,
        "extra.py",
        "# %% [markdown]\n# # My chapter\n\n# %%\nprint(open('../fact.txt').read())\n",
    )
    write_study(built / "study", panel(edges=FIVE, groups=[f"g{n}" for n in range(4)]))
    for fact in ("first fact", "second fact"):
        (built / "study" / "fact.txt").write_text(fact)
        build(built)
        assert fact.encode() in published(built / "out")["own-extra.html"]
    files = published(built / "out")
    assert b"My chapter" in files["index.html"]
    assert all(b"left over: False 60" in files[f"group-g{n}.html"] for n in range(4))


@pytest.mark.parametrize(
    "failure, reason",
    [("1 / 0", "ZeroDivisionError"), ("__import__('os')._exit(1)", "Python stopped")],
)
def test_a_failing_notebook_is_named_and_kept_and_the_others_finish(built, failure, reason):
    before = published(built / "out")
    own_notebook(built, "group.py", f"{GROUP}\n# %%\nif group == '01':\n    {failure}\n")
    told = build(built, status=2).stderr
    assert "group.py, group '01', cell " in told and reason in told
    assert Path(told.split("the executed copy is ")[1].splitlines()[0]).is_file()
    assert published(built / "out") == before
    assert notebooks_run(build(built, status=2)) == ["group-01"]


@pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_an_interrupted_build_leaves_the_report_and_no_kernel(built, name):
    before, started = published(built / "out"), built / "started"
    own_notebook(
        built,
        "group.py",
        f"# %%\nimport time\nopen({str(started)!r}, 'w').close()\ntime.sleep(600)\n",
    )
    process = subprocess.Popen(
        command("build", built / "study", "--out", built / "out"),
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not started.exists():
        assert process.poll() is None
        time.sleep(0.1)
    kernels = psutil.Process(process.pid).children(recursive=True)
    process.send_signal(getattr(signal, name))
    assert b"Traceback" not in process.communicate(timeout=120)[1]
    assert process.returncode == (-9 if name == "SIGKILL" else 130)
    alive = psutil.wait_procs(kernels, timeout=30)[1]
    assert kernels and all(kernel.status() == psutil.STATUS_ZOMBIE for kernel in alive)
    assert published(built / "out") == before
    shutil.rmtree(built / "study" / "notebooks")
    build(built)
    assert published(built / "out") == before


def test_two_builds_into_one_folder_take_turns(built):
    before = without_notebooks(built / "out")
    shutil.rmtree(built / "out")
    both = [
        subprocess.Popen(command("build", built / "study", "--out", built / "out", "--to", "html"))
        for _ in range(2)
    ]
    assert [process.wait() for process in both] == [0, 0]
    assert without_notebooks(built / "out") == before


class Killed(BaseException):
    pass


@pytest.mark.parametrize(
    "failure", [OSError(errno.ENOSPC, "No space left"), KeyboardInterrupt(), Killed()]
)
@pytest.mark.parametrize("step", range(7))
def test_a_failure_at_any_step_of_publishing_is_undone(tmp_path, monkeypatch, failure, step):
    work = Workspace(tmp_path / "out")
    work.root.mkdir(parents=True)

    def version(label, names):
        for name in names:
            (tmp_path / f"{label}-{name}").write_text(label)
        return {name: tmp_path / f"{label}-{name}" for name in names}

    publish.publish(work, version("old", ["index.html", "kept", "dropped"]))
    before, calls = published(work.out), iter(range(99))

    def failing(real):
        def call(*arguments):
            if next(calls) == step + 2:
                if isinstance(failure, Killed):  # a killed process cleans nothing up
                    patch.setattr(publish, "recover", lambda work: None)
                raise failure
            return real(*arguments)

        return call

    new = version("new", ["index.html", "kept", "added"])
    with monkeypatch.context() as patch, pytest.raises(type(failure)):
        patch.setattr(shutil, "copyfile", failing(shutil.copyfile))
        patch.setattr(Path, "replace", failing(Path.replace))
        publish.publish(work, new)
    if isinstance(failure, Killed):
        publish.recover(work)
    assert published(work.out) == before
    publish.recover(work)
    publish.publish(work, new)
    assert published(work.out) == dict.fromkeys(new, b"new")
