"""With viscosity, the Kelvin-Helmholtz instability converges to one dye field."""

from functools import partial

import numpy as np
from billow_plot import Colours, Snapshot, draw_field
from billow_plot.figures import panels
from matplotlib.figure import Figure

from ..report import Report, scientific
from ..runner import Effort, Mesh, Runner

SERIES = {
    "dg 3": (
        [Mesh("dg", 3, blocks) for blocks in (8, 16, 32)],
        3,
    ),  # An odd degree loses an order in diffusion.
    "upwind 6": ([Mesh("upwind", 6, blocks, 33) for blocks in (1, 2, 4)], 4),
}
Errors = dict[str, list[tuple[int, float]]]  # For each operator, its nodes across and its errors.


def _distance(snapshot: Snapshot, reference: Snapshot) -> float:
    """The L2 norm of the difference in the dye, at the snapshot's own nodes."""
    difference = snapshot["dye"] - reference.sample("dye", snapshot.x, snapshot.y)
    return float(np.sqrt(snapshot.integrate(difference**2)))


def _draw(references: list[Snapshot], errors: list[Errors]) -> Figure:
    figure, (*pictures, chart) = panels(3, (3.6, 4.6))
    for jump, (axes, snapshot) in enumerate(zip(pictures, references, strict=True)):
        draw_field(axes, snapshot, "dye", Colours(limits=(0, 1), colormap="RdBu_r"))
        axes.set_title(f"dye, jump {jump}, t = {snapshot.time:g}", fontsize="medium")
        for colour, (name, series) in enumerate(errors[jump].items()):
            chart.loglog(
                *zip(*series, strict=True), f"C{colour}o{'-' * (1 + jump)}", label=f"{name}, jump {jump}"
            )
    chart.set(xlabel="nodes across", ylabel="L2 error of the dye")
    sizes = [nodes for nodes, _ in errors[0]["dg 3"]]
    chart.set_xticks(sizes, map(str, sizes))
    chart.set_xticks([], minor=True)
    chart.legend(fontsize="small")
    return figure


def study(runner: Runner, report: Report) -> None:
    scale = {Effort.QUICK: 2, Effort.STANDARD: 2, Effort.FULL: 4}[runner.effort]
    end = {Effort.QUICK: 0.05, Effort.STANDARD: 1.5, Effort.FULL: 2}[runner.effort]

    def solve(mesh: Mesh, jump: int) -> Snapshot:
        blocks = [scale * mesh.blocks, 2 * scale * mesh.blocks]
        if runner.quick:  # So early, the flow hardly varies along x.
            blocks[0] = -(-blocks[0] // 8)
        settings = {"define.reynolds": 1e4, "define.jump": jump, "time.end": end, "mesh.blocks": blocks}
        return runner.solve("lecoanet", {**mesh.settings, **settings}).at()

    references, errors, rows = [], [], []
    for jump in (1,) if runner.quick else (0, 1):
        references.append(solve(Mesh("dg", 9, 10), jump))
        found: Errors = {}
        for name, (meshes, design) in SERIES.items():
            found[name] = [
                (scale * mesh.line_nodes, _distance(solve(mesh, jump), references[-1])) for mesh in meshes
            ]
            order = np.log2(found[name][-2][1] / found[name][-1][1])
            report.check(order > design - 0.5, f"lecoanet, jump {jump}, {name}: the order is {order:.2f}")
            rows.append([jump, name, *(scientific(error) for _, error in found[name]), f"{order:.1f}"])
        errors.append(found)
    report.table(
        "lecoanet", ["jump", "operator", *(f"{scale * n} nodes across" for n in (32, 64, 128)), "order"], rows
    )
    report.picture("lecoanet", partial(_draw, references, errors))
