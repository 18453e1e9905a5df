"""python3 -m validation.random_cases: see docs/validation.md."""

import argparse
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .. import ROOT
from .coverage import all_keys, keys_of
from .draft import Draft
from .draw import draw_case
from .properties import failures_of
from .results import Program

# A key counts as never drawn if so many seeds lack it.
SEEDS_FOR_COVERAGE = 3000


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python3 -m validation.random_cases",
        description="Draws cases from the whole key table, and holds each to what needs no exact answer. "
        "The files of a case that fails are kept.",
        epilog="Exit status: 0 if every case holds and every key is drawn, else 1.",
    )
    add = parser.add_argument
    add("seeds", nargs="*", type=int, metavar="SEED", help="run just these cases, and keep their files")
    add(
        "--cases",
        type=int,
        default=20000,
        help="how many seeds to run (20000); more follow until every key is drawn",
    )
    add("--first", type=int, default=0, metavar="SEED", help="the first seed (0)")
    add("--jobs", type=int, default=os.cpu_count(), help="cases at a time (one for each core)")
    add("--billow", default=str(ROOT / "build/openmp/billow"), help="the program (build/openmp/billow)")
    add("--mpiexec", default="mpiexec", help="starts several ranks; '' for a build without MPI (mpiexec)")
    add(
        "--output",
        type=Path,
        default=ROOT / "output/random-cases",
        metavar="DIR",
        help="(output/random-cases)",
    )
    arguments = parser.parse_args()
    for program in filter(None, (arguments.billow, arguments.mpiexec)):
        if shutil.which(program) is None:
            parser.error(f"{program} is not a program")
    return arguments


def drafts_that_cover(first: int, count: int) -> tuple[list[Draft], set[str]]:
    """So many drafts, and then each later one that has a new key. Also the keys that none has."""
    drafts, missing = [], all_keys()
    for seed in range(first, first + count + SEEDS_FOR_COVERAGE):
        if seed >= first + count and not missing:
            break
        draft = draw_case(seed)
        new_keys = missing & keys_of(draft)
        if seed < first + count or new_keys:
            drafts.append(draft)
        missing -= new_keys
    return drafts, missing


def main() -> int:
    arguments = parse_arguments()
    program = Program(arguments.billow, arguments.mpiexec)
    drafts, missing = [draw_case(seed) for seed in arguments.seeds], set[str]()
    if not drafts:
        drafts, missing = drafts_that_cover(arguments.first, arguments.cases)
    for key in sorted(missing):
        print(f"FAILED: no case draws {key}")

    def holds(draft: Draft) -> bool:
        folder = arguments.output.resolve() / f"case-{draft.seed}"
        shutil.rmtree(folder, ignore_errors=True)
        failures = list(failures_of(program, draft, folder))
        for failure in failures:
            print(
                f"FAILED: {draft.seed} ({draft.equation}, {draft.mesh}, {draft.flow}): {failure}", flush=True
            )
        if not failures and not arguments.seeds:
            shutil.rmtree(folder)
        return not failures

    with ThreadPoolExecutor(arguments.jobs) as pool:
        held = sum(pool.map(holds, drafts))
    print(f"{held} of {len(drafts)} cases hold")
    if held < len(drafts):
        print(f"The others are in {arguments.output}")
    return int(held < len(drafts) or bool(missing))


sys.exit(main())
