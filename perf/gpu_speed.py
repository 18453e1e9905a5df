"""Times the kinds of case that users run, on meshes that fill a GPU."""

from dataclasses import dataclass

from measure import bench, parser_for, print_heading, print_row

FIXED = ("time.method=ssprk43", "time.cfl=0.5")
UPWIND = ("operator.family=upwind", "operator.order=6", "operator.nodes=33")
SHORT_UPWIND = ("operator.family=upwind", "operator.order=3", "operator.nodes=12")
LIMITED = (*FIXED, "scheme.limiter=shock")
ROUGH = ("initial.density=1+0.8*sin(97700*x*y+31100*x)", "initial.pressure=1+0.9*sin(73300*x*y+51700*y)")
WARPED = "mesh.map=['box.x + 0.1*sin(pi*box.y)', 'box.y + 0.1*sin(pi*box.x)']"
FLOOD = (
    *FIXED,
    "equation.manning=0.03",
    "equation.topography=0.1*sin(5*x)*cos(5*y) - 1",
    "initial.level=0.3*exp(-4*(x^2 + y^2))",
    "initial.velocity_x=0.3",
    "initial.velocity_y=0.1*cos(5*x)",
)


@dataclass(frozen=True)
class Trial:
    settings: tuple[str, ...]
    case: str = "kelvin-helmholtz"
    block: int = 4  # The nodes along a block's side.
    squares: int = 1  # The mesh is so many squares of `mesh.blocks`² blocks.


TRIALS = {
    "Euler, DG 3": Trial(FIXED),
    "Euler, DG 3, adaptive steps": Trial(()),
    "Euler, DG 7": Trial((*FIXED, "operator.order=7"), block=8),
    "Euler, upwind 6 on 33²": Trial((*FIXED, *UPWIND), block=33),
    "Euler, curved DG 3": Trial((*FIXED, WARPED)),
    "limited Euler, calm": Trial(LIMITED),
    "limited Euler, rough": Trial((*LIMITED, *ROUGH)),
    "limited Euler, upwind 6 on 33²": Trial((*LIMITED, *UPWIND), block=33),
    "Navier-Stokes with a dye, DG 7": Trial((), case="lecoanet", block=8),
    "water, DG 3": Trial(FIXED, case="merging-vortices"),
    "water on the sphere, DG 3": Trial((), case="williamson-5", squares=6),
    "limited water over a bed, with friction": Trial(FLOOD, case="thacker"),
    "limited water, upwind 3 on 12²": Trial((*FLOOD, *SHORT_UPWIND), case="thacker", block=12),
    "limited water, upwind 6 on 33²": Trial((*FLOOD, *UPWIND), case="thacker", block=33),
}


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--nodes", type=float, default=2**22, help="of each mesh, roughly (4,194,304)")
    parser.add_argument("--seconds", default="0.5", help="each case is stepped for so long (0.5)")
    parser.add_argument("--only", default="", metavar="TEXT", help="takes the cases whose names have this")
    options = parser.parse_args()
    command = [options.billow, "bench", "--seconds", options.seconds]
    print_heading("case", "nodes", "ns", "roofline", "launches")
    for name, trial in TRIALS.items():
        if options.only not in name:
            continue
        blocks = max(1, round((options.nodes / trial.squares) ** 0.5 / trial.block))
        result = bench([*command, trial.case], (*trial.settings, f"mesh.blocks={blocks}"))
        share = "" if result["roofline_share"] is None else f"{result['roofline_share']:.0%}"
        print_row(name, f"{result['nodes']:,}", f"{result['ns']:#.3g}", share, result["launches"])


if __name__ == "__main__":
    main()
