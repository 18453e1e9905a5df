"""What a slow network adds to a stage on two ranks. Messages are held back by a library of the tests."""

import shlex
from pathlib import Path

from measure import bench, parser_for, print_heading, print_row


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--blocks", type=int, default=128, help="along each side (128)")
    parser.add_argument("--rounds", type=int, default=3, help="each figure is the best of this many (3)")
    parser.add_argument("--mpirun", default="mpirun", metavar="COMMAND", help="starts ranks (mpirun)")
    options = parser.parse_args()
    library = Path(options.billow).parent / "tests/end_to_end/commands/libbillow_mpi_faults.so"
    if not library.exists():
        parser.error(f"there is no {library}; scripts/test builds it")

    def stage_seconds(delay: float) -> float:
        launcher = [*shlex.split(options.mpirun), "-n", "2", "env", f"LD_PRELOAD={library}"]
        command = [*launcher, f"FAULT_DELAY={delay}", options.billow, "bench", "--seconds", "0.5"]
        result = bench(command, (f"mesh.blocks={options.blocks}", "time.method=ssprk54", "time.cfl=0.5"))
        return float(1e-9 * result["best_ns"] * result["nodes"])

    rounds = range(max(1, options.rounds))
    plain = min(stage_seconds(0) for _ in rounds)
    print(f"Without a delay a stage takes {1e3 * plain:.2f} ms. In units of that:\n")
    print_heading("delay of each message", "stage", "stage if nothing were hidden")
    for delay in (0.25, 0.5, 0.75, 1, 2):
        print_row(delay, f"{min(stage_seconds(delay * plain) for _ in rounds) / plain:.2f}", 1 + delay)


if __name__ == "__main__":
    main()
