"""Where things lie: our notebooks and studies, in the wheel or a checkout, and a user's tables."""

import glob
from importlib.util import find_spec
from pathlib import Path

from ..errors import InputError, suggestion
from ..messages import _

PACKAGE = Path(__file__).resolve().parents[1]
BUNDLED = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
NOTEBOOKS = BUNDLED / "notebooks"
STUDIES = BUNDLED / "data"
TEMPLATES = PACKAGE / "report" / "templates"
TABLE_SUFFIXES = (".csv", ".tsv", ".gz", ".xlsx", ".xlsm", ".xls", ".ods")


def find_study(study: str | Path) -> Path:
    """The folder of a study given as a folder, as its study.yml, or by name."""
    path = Path(study)
    own = path.parent if path.name == "study.yml" else path
    for folder in (own, STUDIES / path) if str(study).isalnum() else (own,):
        if (folder / "study.yml").is_file():
            return folder.resolve()
    names = sorted(found.parent.name for found in STUDIES.glob("*/study.yml"))
    raise InputError(
        _(
            "{study}: is neither a folder with a study.yml nor one of our studies. "
            "{remedy} To start your own, run `fertsync init`.",
            study=study,
            remedy=suggestion(str(study), names),
        )
    )


def names_several(path: Path) -> bool:
    """Whether it is a folder, or a pattern such as residents/*.csv."""
    return path.is_dir() or (not path.exists() and any(mark in str(path) for mark in "*?"))


def tables_in(path: Path) -> list[Path]:
    """The tables of a folder, or the files that match a pattern."""
    if path.is_dir():
        files = [file for file in path.iterdir() if file.suffix.lower() in TABLE_SUFFIXES]
    else:
        files = [Path(name) for name in glob.glob(str(path).replace("[", "[[]"))]
    # Excel keeps a ~$ file beside each workbook that is open.
    return sorted(
        file for file in files if file.is_file() and not file.name.startswith(("~$", "."))
    )


def files_of(source: str | Path) -> list[Path]:
    """The files that a name stands for."""
    path = Path(source)
    if not names_several(path):
        return [path]
    if tables := tables_in(path):
        return tables
    raise InputError(_("{path}: no table was found. Check the name and the folder.", path=path))


def installed(package: str) -> Path:
    """The folder of a package that carries files for us, found without importing it."""
    carrier = find_spec(package)
    assert carrier and carrier.origin, f"{package} is not installed"
    return Path(carrier.origin).parent


def japanese_font() -> Path:
    """IPAexGothic. Importing the package that carries it would change matplotlib's settings."""
    return installed("matplotlib_fontja") / "fonts" / "ipaexg.ttf"
