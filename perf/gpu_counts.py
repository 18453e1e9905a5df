"""The work of the default GPU kernels, counted by the CUDA emulator, beside the least possible."""

import csv
import json
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path

from measure import ROOT, bench, finish, parser_for, print_heading, print_row, start

CASES = {
    "Euler": ("kelvin-helmholtz", 4, 4),
    "water": ("merging-vortices", 3, 4),
}  # Values advanced and stored.
OPERATORS = {
    "DG 3": ("operator.family=dg", "operator.order=3", "mesh.blocks=24"),
    "upwind 6": ("operator.family=upwind", "operator.order=6", "operator.nodes=33", "mesh.blocks=3"),
}
ONE_STEP = ("time.method=ssprk43", "time.cfl=0.5", "time.end=1e-6")
STAGES, BASES = 4, 1  # Of that step: one stage also reads the state that the step began with.


def counted(cuda: str, case: str, settings: Sequence[str], folder: Path) -> dict[str, float]:
    """The sums over a stage's kernels, per node and right-hand side."""
    table = folder / "counts.tsv"
    command = [
        "env",
        f"CUDA_EMULATOR_COUNTS={table}",
        str(ROOT / "tools/cuda-emulator/run"),
        cuda,
        "run",
        case,
    ]
    finish(start([*command, "--quiet", "--output", str(folder / "run")], settings))
    nodes = json.loads((folder / "run/summary.json").read_text())["nodes"]
    rows = csv.DictReader(table.read_text().splitlines(), delimiter="\t")
    kernels = [
        row for row in rows if re.search(r"billow::(GpuDgStage|GpuLineStage|GpuLineMaxima)<", row["kernel"])
    ]
    columns = (
        "instructions",
        "fp64_operations",
        "global_read_bytes",
        "fetched_bytes",
        "global_written_bytes",
    )
    return {name: sum(int(row[name]) for row in kernels) / (STAGES * nodes) for name in columns}


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument(
        "--cuda", default=str(ROOT / "build/cuda/billow"), help="the CUDA build (build/cuda/billow)"
    )
    options = parser.parse_args()
    print_heading(
        "stage", "instructions", "FP64 operations (least)", "bytes moved (least)", "bytes asked for"
    )
    for equation, (case, advanced, stored) in CASES.items():
        for operator, mesh in OPERATORS.items():
            settings = (*mesh, *ONE_STEP)
            with tempfile.TemporaryDirectory() as folder:
                counts = counted(options.cuda, case, settings, Path(folder))
            operations = bench([options.billow, "bench", case, "--seconds", "0.01"], settings)["operations"]
            least_bytes = 8 * (stored + advanced * (1 + BASES / STAGES))
            print_row(
                f"{equation}, {operator}",
                f"{counts['instructions']:.0f}",
                f"{counts['fp64_operations']:.0f} ({operations:.0f})",
                f"{counts['fetched_bytes'] + counts['global_written_bytes']:.0f} ({least_bytes:.0f})",
                f"{counts['global_read_bytes'] + counts['global_written_bytes']:.0f}",
            )


if __name__ == "__main__":
    main()
