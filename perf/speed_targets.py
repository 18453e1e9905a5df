"""Measures Billow's speed and memory targets as ratios. Needs two idle cores for about six minutes."""

import json
import math
import os
import shlex
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from measure import finish, parser_for, print_heading, print_row, start

FIXED = ("time.method=ssprk54", "time.cfl=0.5")
LIMITABLE = ("time.method=ssprk43", "time.cfl=0.5")
UPWIND = ("operator.family=upwind", "operator.order=6")
FORCING = ("source.momentum_x=0.1*sin(pi*y)*cos(3*t)", "source.energy=0.01*exp(-(x-t)^2-y^2)")
DRAG = "source.momentum_x=-0.1*state.density*state.velocity_x"
DYE = ("equation.tracers=['dye']", "initial.dye=sin(pi*x)")
VISCOSITY = "equation.viscosity=1e-4"
MODES = 14
SMALL_BLOCKS = (*UPWIND, "mesh.blocks=8", "operator.nodes=33")
LARGE_BLOCKS = (*UPWIND, "mesh.blocks=2", "operator.nodes=513")


def dg(blocks: int, order: int = 3) -> tuple[str, ...]:
    return ("operator.family=dg", f"operator.order={order}", f"mesh.blocks={blocks}")


@dataclass(frozen=True)
class Trial:
    settings: tuple[str, ...]
    case: str = "kelvin-helmholtz"
    threads: int = 1
    ranks: int = 1
    copies: int = 1  # Independent runs side by side.
    with_diagnostics: bool = False


BASE = Trial((*dg(40), *FIXED))
PAIR = Trial((*dg(126), *FIXED), copies=2)
WARPED = "mesh.map=['box.x + 0.1*sin(pi*box.y)', 'box.y + 0.1*sin(pi*box.x)']"


def shore(bed: str) -> Trial:
    """A wave on a rough slope in [-2, 2]², where still water ends at the bed's 0."""
    water = ("equation.manning=0.02", f"equation.topography=0.1*({bed})", "initial.level=1e-3*sin(3*x + 2*y)")
    return Trial((*dg(80), *water, "initial.velocity_x=0", "initial.velocity_y=0"), case="thacker")


def stirred(amplitude: str, *data: str) -> Trial:
    """A force that sums modes, in which `amplitude` has a {k} for the number of each of their amplitudes."""
    forces = (
        "+".join(
            f"{amplitude.format(k=MODES * axis + mode + 1)}*sin(pi*({mode % 4 + 1}*x + {mode // 4}*y))"
            for mode in range(MODES)
        )
        for axis in range(2)
    )
    sources = (f"source.momentum_{axis}=0.01*({force})" for axis, force in zip("xy", forces, strict=True))
    return Trial((*BASE.settings, *data, *sources))


COLUMNS = range(1, 2 * MODES + 1)
SERIES = [f"data.a{k}={{file='FOLDER/amplitudes.csv', column='a{k}'}}" for k in COLUMNS]


def write_amplitudes(folder: Path) -> None:
    rows = [[step / 10, *(math.cos(k * step / 10) for k in COLUMNS)] for step in range(201)]
    lines = [",".join(["t", *(f"a{k}" for k in COLUMNS)]), *(",".join(map(str, row)) for row in rows)]
    (folder / "amplitudes.csv").write_text("\n".join(lines))


# What is measured, what it is compared with, and the greatest ratio of their costs that is wanted.
TARGETS = [
    ("DG degree 6", Trial((*dg(40, 6), *FIXED)), BASE, None),
    ("upwind 6, 8² blocks of 33²", Trial((*SMALL_BLOCKS, *FIXED)), BASE, 1.5),
    ("upwind 6, 2² blocks of 513²", Trial((*LARGE_BLOCKS, *FIXED)), BASE, 1.5),
    ("shallow water", Trial(BASE.settings, case="merging-vortices"), BASE, 1),
    ("adaptive steps and diagnostics", Trial(dg(40), with_diagnostics=True), BASE, 1.15),
    ("sources of place and time", Trial((*BASE.settings, *FORCING)), BASE, 2),
    ("a source of the state", Trial((*BASE.settings, DRAG)), BASE, 1.5),
    (
        "14 modes with amplitudes from a series, against `cos(k*t)`",
        stirred("a{k}(t)", *SERIES),
        stirred("cos({k}*t)"),
        1.2,
    ),
    ("a curved mesh", Trial((*BASE.settings, WARPED)), BASE, 1.5),
    ("viscosity", Trial((*BASE.settings, VISCOSITY)), BASE, 1.6),
    ("a tracer", Trial((*BASE.settings, *DYE)), BASE, 1.35),
    ("viscosity and a tracer", Trial((*BASE.settings, VISCOSITY, *DYE)), BASE, 2),
    (
        "viscosity and a tracer, upwind 6 on 33², against neither",
        Trial((*SMALL_BLOCKS, *FIXED, VISCOSITY, *DYE)),
        Trial((*SMALL_BLOCKS, *FIXED)),
        None,
    ),
    (
        "viscosity and a tracer, with `positivity`, against neither",
        Trial((*dg(40), *LIMITABLE, "scheme.limiter=positivity", VISCOSITY, *DYE)),
        Trial((*dg(40), *LIMITABLE, "scheme.limiter=positivity")),
        None,
    ),
    ("nine tenths dry, shore along y, against all wet", shore("x + 1.6"), shore("x - 3"), 1 / 3),
    ("nine tenths dry, shore along x, against all wet", shore("y + 1.6"), shore("y - 3"), 1 / 3),
    ("10 times the nodes", Trial(PAIR.settings), BASE, 1.25),
    ("100 times the nodes", Trial((*dg(400), *FIXED)), BASE, 1.25),
    ("two threads, against two runs side by side", Trial(PAIR.settings, threads=2), PAIR, 1 / 0.9),
    ("two ranks, against two runs side by side", Trial(PAIR.settings, ranks=2), PAIR, 1 / 0.9),
    *(
        (
            f"`{limiter}`, {name}, against no limiter",
            Trial((*mesh, *LIMITABLE, f"scheme.limiter={limiter}")),
            Trial((*mesh, *LIMITABLE)),
            1.4,
        )
        for name, mesh in (("DG degree 3", dg(40)), ("upwind 6 on 33²", SMALL_BLOCKS))
        for limiter in ("positivity", "shock")
    ),
    (
        "`shock` on the double Mach reflection, against no limiter",
        Trial((), case="double-mach-reflection"),
        Trial((*dg(60), *LIMITABLE)),
        2,
    ),
    *(
        (
            f"`shock`, upwind 6, {name} blocks of 513², against 8² of 33²",
            Trial((*LARGE_BLOCKS, f"mesh.blocks={blocks}", *LIMITABLE, "scheme.limiter=shock")),
            Trial((*SMALL_BLOCKS, *LIMITABLE, "scheme.limiter=shock")),
            1.3,
        )
        for name, blocks in (("2²", [2, 2]), ("4 × 2", [4, 2]))
    ),
]


def nanoseconds(trial: Trial, billow: str, mpirun: str, folder: Path) -> float:
    """Per node and right-hand side, of all its processes together, in their fastest steps."""
    launcher = [*shlex.split(mpirun), "-n", str(trial.ranks)] if trial.ranks > 1 else []
    # Runs side by side start their timed steps at slightly different moments, which longer runs hide.
    seconds = 2 if trial.copies * trial.threads * trial.ranks > 1 else 0.3
    files = [folder / f"bench-{copy}.json" for copy in range(trial.copies)]
    command = [*launcher, billow, "bench", trial.case, "--seconds", str(seconds), "--json"]
    settings = [setting.replace("FOLDER", str(folder)) for setting in trial.settings]
    for process in [start([*command, str(file)], settings, trial.threads) for file in files]:
        finish(process)
    results = [json.loads(file.read_text())["results"][0] for file in files]
    return 1 / float(sum(1 / (r["best_ns"] + trial.with_diagnostics * r["diagnostics_ns"]) for r in results))


def stepping_seconds(billow: str, folder: Path, *settings: str) -> float:
    """Returns the seconds that all of `kelvin-helmholtz` spends stepping, with the steps that it chooses."""
    finish(
        start(
            [billow, "run", BASE.case, "--quiet", "--overwrite", "--output", str(folder / "whole")], settings
        )
    )
    return float(json.loads((folder / "whole/summary.json").read_text())["stepping_seconds"])


def print_whole_runs(billow: str, folder: Path) -> None:
    pairs = [
        [stepping_seconds(billow, folder, f"scheme.limiter={name}") for name in ("positivity", "none")]
        for _ in range(2)
    ]
    limited, plain = (min(times) for times in zip(*pairs, strict=True))
    print(f"\nThe whole run with `positivity`: {limited / plain:.2f} times that with none (target 1.3)")


def print_large_run(billow: str, step_nanoseconds: float, folder: Path) -> None:
    """Set-up with one snapshot, and the peak memory of a short run with its output."""
    blocks, nodes = 500, 2000**2
    command = [billow, "run", BASE.case, "--quiet", "--overwrite", "--output", str(folder / "large")]
    began = time.perf_counter()
    finish(start(command, (*dg(blocks), *FIXED, "time.end=0")))
    steps = (time.perf_counter() - began) / (5e-9 * nodes * step_nanoseconds)
    print(f"\nSet-up and one snapshot of {nodes:,} nodes: the time of {steps:.1f} steps (target 50)")
    _, status, usage = os.wait4(start(command, (*dg(blocks), *FIXED, "time.end=1e-4")).pid, 0)
    if status != 0:
        raise SystemExit("The large run failed")
    print(
        f"Peak memory: {1024 * usage.ru_maxrss / nodes:.0f} bytes per node in all (target 256, plus 100 MB)"
    )


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--rounds", type=int, default=7, help="each figure is the best of this many (7)")
    parser.add_argument("--mpirun", default="mpirun", metavar="COMMAND", help="starts ranks (mpirun)")
    options = parser.parse_args()
    trials = dict.fromkeys(trial for target in TARGETS for trial in target[1:3])
    with tempfile.TemporaryDirectory() as folder:
        write_amplitudes(Path(folder))
        rounds = [
            {trial: nanoseconds(trial, options.billow, options.mpirun, Path(folder)) for trial in trials}
            for _ in range(max(1, options.rounds))
        ]
        best = {trial: min(times[trial] for times in rounds) for trial in trials}
        print_heading("what", "ns", "against, ns", "ratio", "target")
        for name, trial, other, limit in TARGETS:
            ratio = best[trial] / best[other]
            verdict = "" if limit is None else f"{limit:.3g}" + (" **missed**" if ratio > limit else "")
            print_row(name, f"{best[trial]:.1f}", f"{best[other]:.1f}", f"{ratio:.2f}", verdict)
        print_whole_runs(options.billow, Path(folder))
        print_large_run(options.billow, best[Trial((*dg(400), *FIXED))], Path(folder))


if __name__ == "__main__":
    main()
