"""What `quarto render` and `quarto preview` run in this folder, before and (--after) rendering.

The report is the example's, or that of the study and language in FERTSYNC_STUDY and FERTSYNC_LANG.
"""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PAGES = ROOT / "_pages"
SOURCE = PAGES / "source"


def write_if_changed(path: Path, content: bytes) -> None:
    """`quarto preview` renders again whenever a file is written."""
    if not path.is_file() or path.read_bytes() != content:
        path.write_bytes(content)


def before() -> None:
    import yaml

    from fertsync import InputError
    from fertsync.report.book import quarto_config
    from fertsync.report.build import build

    study, lang = os.environ.get("FERTSYNC_STUDY", "example"), os.environ.get("FERTSYNC_LANG", "en")
    earlier = [path.name for path in SOURCE.glob("*.qmd")]
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # there is a kernel on every core
    try:
        build(study, PAGES, to=(), lang=lang)
    except InputError as error:
        sys.exit(f"fertsync: {error}")
    # Quarto gives a page's HTML the place of its source, and pages link to each other as siblings.
    for page in SOURCE.glob("*.qmd"):
        if page.name != "index.qmd":
            write_if_changed(ROOT / page.name, page.read_bytes())
    for name in earlier:
        if not (SOURCE / name).exists():
            (ROOT / name).unlink(missing_ok=True)
    config = yaml.safe_load((SOURCE / "_quarto.yml").read_text(encoding="utf-8"))
    front = (SOURCE / "index.qmd").read_text(encoding="utf-8")
    added = {key: config[key] for key in config.keys() - quarto_config().keys() | {"book"}} | {
        "front-title": front.partition("\n")[0].removeprefix("# ").rpartition(" {")[0],
        "source-folder": "_pages/source/",
        "format": {"typst": {"font-paths": ["_pages/assets/fonts"]}},
    }
    write_if_changed(PAGES / "chapters.yml", yaml.safe_dump(added).encode())


def after() -> None:
    from fertsync.report.quarto import for_a_folder

    book = ROOT / os.environ.get("QUARTO_PROJECT_OUTPUT_DIR", "_book")
    for name in ("assets", "figures", "notebooks", "results"):
        shutil.copytree(PAGES / name, book / name, dirs_exist_ok=True)
    for page in book.glob("*.html"):
        for_a_folder(page)
    if (book / "report.pdf").exists():
        with (book / "assets" / "index.js").open("a") as index:
            index.write("REPORT.pdf = true;\n")


if __name__ == "__main__":
    if all(map(find_spec, ("papermill", "pypandoc", "matplotlib_fontja"))):
        after() if "--after" in sys.argv else before()
    elif Path(sys.prefix) != ROOT / ".venv" and (
        python := shutil.which(
            "python", path=ROOT / ".venv" / ("Scripts" if os.name == "nt" else "bin")
        )
    ):
        sys.exit(subprocess.call([python, __file__, *sys.argv[1:]]))
    else:
        sys.exit(
            "fertsync is not installed in the Python that Quarto uses. Run `make .venv/installed`, "
            "or `conda env create -f environment.yml` and `conda activate fertsync`."
        )
