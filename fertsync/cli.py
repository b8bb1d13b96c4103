"""The command line. It imports only what the command needs, so that it starts at once."""

import argparse
import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from . import __version__
from .errors import InputError

if TYPE_CHECKING:
    import pandas as pd

USERS_MISTAKE, INTERRUPTED = 2, 130


def _formats(text: str) -> list[str]:
    formats = [word.strip().lower() for word in text.split(",")]
    if not set(formats) <= {"html", "pdf"}:
        raise argparse.ArgumentTypeError("write html, pdf or html,pdf")
    return formats


def _horizons(text: str) -> list[int]:
    try:
        return [int(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError("write whole years, such as 5,15") from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fertsync",
        description="Project the fertility of subgroups in step with a base population.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"fertsync {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str, table: str = "") -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if table:
            sub.add_argument("table", type=Path, metavar=table, help="CSV, TSV, gzip or Excel")
            sub.add_argument(
                "--out", type=Path, required=True, metavar="CSV", help="the table to write"
            )
        return sub

    build = command("build", "build a study's report")
    build.add_argument(
        "study",
        nargs="?",
        default="example",
        metavar="STUDY",
        help="example (the default), japan, or a folder",
    )
    build.add_argument("--data", type=Path, metavar="DIR", help="where the study's downloads lie")
    build.add_argument(
        "--only", metavar="GROUP", help="run this group's notebook again, changed or not"
    )
    build.add_argument(
        "--to",
        type=_formats,
        default=["html", "pdf"],
        metavar="html,pdf",
        help="formats (default: both)",
    )
    build.add_argument("--lang", choices=["en", "ja"], default="en", help="the report's language")
    build.add_argument(
        "--out", type=Path, default=Path("_report"), metavar="DIR", help="default: _report"
    )

    build.add_argument(
        "--renderer",
        choices=["quarto", "embedded"],
        help="default: Quarto where it is installed; embedded is quicker",
    )

    init = command("init", "start a study of your own")
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument(
        "--full", action="store_true", help="write every table of the example instead"
    )

    fetch = command("fetch", "download a study's sources")
    fetch.add_argument("study", metavar="STUDY")
    fetch.add_argument(
        "--data", type=Path, metavar="DIR", help="where to keep them (default: your cache)"
    )

    importing = command("import", "turn a publisher's own file into a tidy table", "FILE")
    importing.add_argument(
        "--population", type=Path, metavar="FILE", help="set this file's women beside the births"
    )
    importing.add_argument(
        "--choose",
        action="append",
        default=[],
        metavar="LABEL",
        help="of several kinds in a file, keep this one, such as 総人口 or 日本人人口",
    )

    project = command("project", "project each group in step with the base", "RATES")
    backtest = command("backtest", "score five methods on a panel's own past", "RATES")
    for sub in (project, backtest):
        sub.add_argument(
            "--base", required=True, metavar="G", help="the group that the others follow"
        )
        sub.add_argument(
            "--unit",
            metavar="U",
            help="of RATES, where it is in doubt: per-woman, per-1000, sums or sums-per-1000",
        )
        sub.add_argument(
            "--tfr",
            type=Path,
            metavar="FILE",
            help="published TFRs (group, year, tfr), for years that have no rates by age",
        )
    project.add_argument(
        "--future",
        type=Path,
        metavar="FILE",
        help="the base's schedules or TFR (default: its last rates are held, the variant current)",
    )
    project.add_argument(
        "--base-year", type=int, required=True, metavar="Y", help="the last observed year to use"
    )
    project.add_argument(
        "--horizon",
        type=int,
        metavar="Y",
        help="project every year up to this one (default: the future's years, or else 25 years)",
    )
    project.add_argument(
        "--standard",
        metavar="G",
        help="whose age pattern a group known only by total births takes (default: the base's)",
    )
    project.add_argument(
        "--bands",
        action="store_true",
        help="write each year's TFR with its 80%% and 95%% bands, instead of rates by age",
    )
    project.add_argument(
        "--method", default="default", metavar="M", help="default, paper or paper_two_peaks"
    )
    backtest.add_argument(
        "--horizons", type=_horizons, default=[5, 15], metavar="5,15", help="years ahead"
    )

    bayes = command("bayes", "estimate small areas' TFR by empirical Bayes", "COUNTS")
    bayes.add_argument("--method", default="default", metavar="M", help="default or paper")
    return parser


def _table(given: argparse.Namespace) -> "pd.DataFrame":
    from . import api

    if given.command == "import":
        return api.import_table(given.table, given.population, given.choose)
    if given.command == "project":
        return api.project(
            given.table,
            given.future,
            base=given.base,
            base_year=given.base_year,
            method=given.method,
            unit=given.unit,
            tfr=given.tfr,
            horizon=given.horizon,
            standard=given.standard,
            bands=given.bands,
        )
    if given.command == "backtest":
        return api.backtest(
            given.table, base=given.base, horizons=given.horizons, unit=given.unit, tfr=given.tfr
        )
    return api.bayes(given.table, method=given.method)


def _run(given: argparse.Namespace) -> None:
    if given.command == "build":
        from .report.build import build

        if given.renderer:
            os.environ["FERTSYNC_RENDERER"] = given.renderer
        for path in build(given.study, given.out, given.data, given.only, given.to, given.lang):
            print(f"Up to date: {path}")
    elif given.command == "init":
        from .report.starter import init

        init(given.folder, given.full)
        print(f'Wrote {given.folder}. Build it with: fertsync build "{given.folder}"')
    elif given.command == "fetch":
        from .report.fetch import fetch

        fetch(given.study, given.data)
    else:
        from .io.write import SHEET_ROWS, write_result

        inputs = [getattr(given, name, None) for name in ("table", "future", "population", "tfr")]
        if given.out.resolve() in [path.resolve() for path in inputs if path]:
            raise InputError(f"{given.out}: is one of the inputs. Give --out another name.")
        table = _table(given)
        write_result(table, given.out)
        print(*table.attrs["notes"], f"Wrote {len(table):,} rows to {given.out}.", sep="\n")
        if len(table) >= SHEET_ROWS:
            print(
                "That is more than a sheet in Excel holds. An .xlsx file continues on further "
                "sheets; a CSV file opens there only in part."
            )


def _tune_process() -> None:
    for library in ("OMP", "OPENBLAS", "MKL"):
        # Our arrays are small, and a build already has a worker on every core.
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    # A table is read as a list for each row, which would set off collection after collection.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # nor is there any point in collecting on the way out
    # Where JupyterLab brought it, jsonschema spends a second loading this for a check we never use.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                errors="backslashreplace"
            )  # a Windows console may lack a name's letters
    _tune_process()
    given = _parser().parse_args(arguments)
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _run(given)
    except InputError as error:
        print(*(f"fertsync: {problem}" for problem in error.problems), sep="\n", file=sys.stderr)
        return USERS_MISTAKE
    except OSError as error:
        place = error.filename or getattr(given, "out", "")
        remedy = (
            "Check that the disk has room and that you may write there. Nothing finished "
            "was changed."
        )
        print(f"fertsync: {place}: {error.strerror or error}. {remedy}", file=sys.stderr)
        return USERS_MISTAKE
    except KeyboardInterrupt:
        print(
            "fertsync: stopped. Nothing finished was changed; run it again to go on.",
            file=sys.stderr,
        )
        return INTERRUPTED
    finally:
        signal.signal(signal.SIGTERM, earlier)
    return 0
