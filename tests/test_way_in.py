"""The guide, the wheel, plain papermill, and the promises to programs and stored studies."""

import ast
import inspect
import os
import re
import shlex
import subprocess
import sys
import zipfile

import jupytext
import papermill
import pytest
from helpers import ROOT, run

import fertsync


def test_the_guides_commands_run_from_a_wheel(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path / "site")}}
    guide = (ROOT / "docs" / "add-a-subgroup.md").read_text(encoding="utf-8")
    commands = re.findall(r"(?m)^fertsync (.+)$", guide)
    assert len(commands) >= 4
    for line in commands:
        run(*shlex.split(line), **options)
    assert (tmp_path / "_report" / "group-north.html").is_file() and (
        tmp_path / "_report" / "report.pdf"
    ).is_file()
    script = "\n".join(re.findall(r"(?s)```python\n(.*?)```", guide))
    checks = "\nfrom fertsync.io.folders import STUDIES\nassert 'bundled' in STUDIES.parts"
    subprocess.run([sys.executable, "-c", script + checks], check=True, **options)


@pytest.mark.parametrize("parameters, title", [({}, "Hokkaido"), ({"group": 2}, "Aomori")])
def test_the_group_notebook_runs_under_plain_papermill(parameters, title, monkeypatch):
    monkeypatch.setenv("PATH", os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"])
    executed = papermill.execute_notebook(
        jupytext.read(ROOT / "notebooks" / "group.py"), None, parameters, progress_bar=False
    )
    shown = [
        output.data
        for cell in executed.cells
        for output in cell.get("outputs", [])
        if "data" in output
    ]
    assert shown[0]["text/markdown"] == f"# {title}"
    assert sum("image/svg+xml" in data for data in shown) == 5


def test_the_public_functions_keep_their_arguments():
    released = {
        "read_table": "source kind",
        "import_table": "file population",
        "summarise": "rates",
        "project": "rates future base base_year method",
        "backtest": "rates base horizons",
        "bayes": "counts method",
        "open_study": "study data",
        "Page": "study data lang",
    }
    assert set(fertsync.__all__) == {*released, "plots", "InputError"}
    for name, arguments in released.items():
        assert " ".join(inspect.signature(getattr(fertsync, name)).parameters).startswith(arguments)


def test_a_study_stored_in_format_1_opens_whole():
    study = fertsync.open_study(ROOT / "tests" / "format_1")
    assert study.sets("ja") == {"地域": ["01", "NO"]}
    assert (study.name("01", "ja"), study.name("00"), study.variants) == (
        "北部",
        "Whole",
        ["mid", "high"],
    )
    tfr = study.result("projected").query("year == 2030").set_index(["variant", "group"])["tfr"]
    assert tfr["mid", "01"] == pytest.approx(1.4) and tfr["high", "NO"] == pytest.approx(1.7 * 1.2)


def test_imports_run_one_way():
    layers = [
        "errors",
        "model",
        "io",
        "plots",
        "analysis",
        "study",
        "api",
        "page",
        "report",
        "cli",
    ]
    for layer in layers:
        for path in [
            *(ROOT / "fertsync").glob(f"{layer}.py"),
            *(ROOT / "fertsync" / layer).rglob("*.py"),
        ]:
            depth = len(path.relative_to(ROOT / "fertsync").parts)
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.ImportFrom) and node.level == depth:
                    used = (node.module or node.names[0].name).split(".")[0]
                    assert used in ("__version__", "Page") or layers.index(used) < layers.index(
                        layer
                    ), path
                    assert layer != "model", path
