"""python3 -m validation: see docs/validation.md."""

import argparse
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

from . import ROOT
from .report import Report
from .runner import Effort, OutOfTime, RunFailed, Runner
from .studies import ON_REQUEST, STUDIES


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python3 -m validation",
        description="Runs the studies, checks their results, and rewrites the tables and pictures of "
        "the manual. Give the same command again to go on after a stop.",
        epilog="Exit status: 0 if every check holds, 1 if not, 75 if stopped by --wall-time.",
    )
    add = parser.add_mutually_exclusive_group().add_argument
    add("--quick", dest="effort", action="store_const", const=Effort.QUICK, help="check cheap runs; no pages")
    add(
        "--full", dest="effort", action="store_const", const=Effort.FULL, help="every row at the paper's size"
    )
    add = parser.add_argument
    add("studies", nargs="*", metavar="STUDY", help=f"by default all but the last two: {', '.join(STUDIES)}")
    add("--billow", default=str(ROOT / "build/openmp/billow"), help="the program (build/openmp/billow)")
    add("--launcher", default="", metavar="COMMAND", help="starts the 2D runs, such as 'mpirun -n 16'")
    add("--output", type=Path, metavar="DIR", help="keeps the runs (output/validation; nowhere if --quick)")
    add("--wall-time", type=float, metavar="SECONDS", help="save and stop after this long")
    parser.set_defaults(effort=Effort.STANDARD)
    arguments = parser.parse_args()
    for name in arguments.studies:
        if name not in STUDIES:
            parser.error(f"there is no study '{name}'; choose from {', '.join(STUDIES)}")
    if shutil.which(arguments.billow) is None:
        parser.error(f"{arguments.billow} is not a program; build Billow, or give --billow")
    return arguments


def run_studies(arguments: argparse.Namespace, folder: Path) -> int:
    launcher = shlex.split(arguments.launcher)
    runner = Runner(arguments.billow, launcher, folder, arguments.effort, arguments.wall_time)
    failed = False
    for name in arguments.studies or [name for name in STUDIES if name not in ON_REQUEST]:
        report = Report()
        try:
            STUDIES[name](runner, report)
            if arguments.effort != Effort.QUICK:
                report.publish(ROOT / "docs")
        except RunFailed as error:
            report.check(False, str(error))
        print(f"{name}: {report.checks - len(report.failures)} of {report.checks} checks hold", flush=True)
        for failure in report.failures:
            print(f"  FAILED: {failure}")
        failed |= bool(report.failures) or report.checks == 0
        if report.is_partial:
            raise OutOfTime
    if runner.reused:
        print(f"{runner.reused} results came from runs already in {folder}. Delete it to test a new build.")
    return int(failed)


def main() -> int:
    arguments = parse_arguments()
    try:
        if arguments.output or arguments.effort != Effort.QUICK:
            return run_studies(arguments, arguments.output or ROOT / "output" / "validation")
        with tempfile.TemporaryDirectory() as folder:
            return run_studies(arguments, Path(folder))
    except (OutOfTime, KeyboardInterrupt):
        print("Stopped early. The same command goes on from here.", file=sys.stderr)
        return 75


sys.exit(main())
