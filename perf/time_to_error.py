"""The time that each operator takes to reach an error, on one core."""

import json
import math
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from measure import ROOT, finish, parser_for, print_heading, print_row, start

sys.path.insert(0, str(ROOT / "drivers" / "plot"))

from billow_plot import Run

ORDERS = {"dg": range(1, 17), "upwind": range(2, 10), "drp": range(4, 8)}


@dataclass(frozen=True)
class Problem:
    case: str
    settings: tuple[str, ...]
    field: str
    errors: tuple[float, float]
    coarsest: int  # Nodes along x, or along the edge of a cube's face.
    aspect: int = 1
    reference: tuple[str, ...] = ()  # The run that stands for the solution, if there is no formula.


PROBLEMS = {
    "vortex": Problem("isentropic-vortex", ("time.cfl=2", "time.end=1"), "density", (1e-4, 1e-6), 48),
    "kelvin-helmholtz": Problem(
        "lecoanet",
        ("define.reynolds=1e4", "define.jump=1", "time.end=1.5"),
        "dye",
        (1e-2, 2e-3),
        45,
        aspect=2,
        reference=("operator.family=dg", "operator.order=8", "mesh.blocks=[20,40]"),
    ),
    "williamson-2": Problem("williamson-2", ("time.cfl=2",), "depth", (1e-5, 1e-7), 16),
}


@dataclass(frozen=True)
class Result:
    seconds: float
    error: float


def meshes(problem: Problem, family: str, order: int) -> Iterator[list[str]]:
    """Each has about √2 times the nodes of the last along a line, which triples the time."""
    sizes = []
    for step in range(-2 if family == "dg" else 0, 20):
        nodes = problem.coarsest * 2 ** (step / 2)
        sizes.append(max(1, round(nodes / (order + 1))) if family == "dg" else 4 * round(nodes / 4))
    for size in sorted(set(sizes)):
        blocks = size if family == "dg" else 1
        shape = blocks if problem.aspect == 1 else [blocks, problem.aspect * blocks]
        yield [f"mesh.blocks={shape}", *([] if family == "dg" else [f"operator.nodes={size}"])]


def solve(billow: str, problem: Problem, settings: Sequence[str], folder: Path) -> Run:
    quiet = ("output.every=0", "output.diagnostics_every=1000000")
    command = [billow, "run", problem.case, "--quiet", "--overwrite", "--output", str(folder)]
    finish(start(command, [*problem.settings, *settings, *quiet]))
    return Run(folder)


def error_of(problem: Problem, run: Run, reference: Run | None) -> float:
    """In L2. On the sphere it is relative, as Williamson et al. give it."""
    last = run.at()
    if reference is not None:
        difference = last[problem.field] - reference.at().sample(problem.field, last.x, last.y)
        return math.sqrt(last.integrate(difference**2))
    norm = math.sqrt(last.integrate(last["depth"] ** 2)) if problem.field == "depth" else 1
    return float(run.diagnostics[f"l2_error_{problem.field}"][-1]) / norm


def time_to(error: float, results: Sequence[Result]) -> str:
    """On the line, in logarithms, through the runs on either side. In brackets if through the last two."""
    if results[0].error <= error:
        return f"< {results[0].seconds:.2g}"
    pairs = list(pairwise(results))
    if not pairs or results[-1].error >= results[-2].error:
        return f"> {results[-1].seconds:.2g}"
    coarse, fine = next((pair for pair in pairs if pair[1].error <= error), pairs[-1])
    share = math.log(coarse.error / error) / math.log(coarse.error / fine.error)
    seconds = coarse.seconds * (fine.seconds / coarse.seconds) ** share
    return f"{float(f'{seconds:.2g}'):g}" if fine.error <= error else f"({float(f'{seconds:.1g}'):g})"


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("problem", choices=PROBLEMS)
    parser.add_argument("operators", nargs="*", metavar="FAMILY:ORDER", help="by default all")
    parser.add_argument("--longest", type=float, default=3, help="refine no run that took these seconds (3)")
    parser.add_argument(
        "--reference", type=Path, metavar="DIR", help="keeps the reference run for another time"
    )
    options = parser.parse_args()
    problem = PROBLEMS[options.problem]
    every = [f"{family}:{order}" for family, orders in ORDERS.items() for order in orders]
    if unknown := set(options.operators) - set(every):
        parser.error(f"there is no operator {min(unknown)}; choose from {', '.join(every)}")

    with tempfile.TemporaryDirectory() as folder:
        reference = None
        if problem.reference:
            kept = options.reference or Path(folder, "reference")
            summary = kept / "summary.json"
            is_kept = summary.exists() and json.loads(summary.read_text())["status"] == "completed"
            reference = Run(kept) if is_kept else solve(options.billow, problem, problem.reference, kept)
        print_heading("operator", *(f"seconds to {error:.0e}" for error in problem.errors))
        for family, order in (operator.split(":") for operator in options.operators or every):
            results = []
            for mesh in meshes(problem, family, int(order)):
                settings = [f"operator.family={family}", f"operator.order={order}", *mesh]
                run = solve(options.billow, problem, settings, Path(folder, "run"))
                results.append(Result(run.summary["stepping_seconds"], error_of(problem, run, reference)))
                if results[-1].error <= min(problem.errors) or results[-1].seconds > options.longest:
                    break
            print_row(f"{family} {order}", *(time_to(error, results) for error in problem.errors))


if __name__ == "__main__":
    main()
