"""Orders of convergence on the two smooth exact solutions."""

import math
from itertools import groupby

from billow_plot.figures import panels
from matplotlib.figure import Figure

from ..report import Report, scientific
from ..runner import Effort, Mesh, Runner
from .reference import reference_rows

# The column's name, the case, the end time and the variable. The independent solver ran both cases to t = 2.
PROBLEMS = [
    ("Burgers", "burgers-manufactured", 2, "u"),
    ("vortex", "isentropic-vortex", 2, "density"),
    ("vortex, t = 16", "isentropic-vortex", 16, "density"),
]
Curves = dict[str, list[tuple[int, float]]]  # By operator: distinct nodes along a line, and the error.


def _effort(case: str, end: int, mesh: Mesh, level: int) -> Effort:
    is_sample = mesh.operator in ("dg 3", "upwind 4", "drp 6")  # One of each family.
    if end == 16:
        return Effort.STANDARD if is_sample and level < 2 else Effort.FULL
    return Effort.QUICK if is_sample and level < (2 if "burgers" in case else 1) else Effort.STANDARD


def _expected_order(mesh: Mesh) -> int:
    """What the truncation error guarantees: the degree for DG, one more than the closure's for FD."""
    return mesh.order if mesh.family == "dg" else mesh.order // 2 + 1


def _draw(curves_by_title: dict[str, Curves]) -> Figure:
    figure, all_axes = panels(2, (4.6, 3.6))
    for axes, (title, curves) in zip(all_axes, curves_by_title.items(), strict=False):
        for operator, points in curves.items():
            axes.loglog(*zip(*points, strict=True), "o-" if "dg" in operator else "s--", label=operator)
        axes.set(title=title, xlabel="distinct nodes along a line", ylabel="L2 error")
        axes.set_xticks([32, 64, 128, 256], ["32", "64", "128", "256"])
        axes.set_xticks([], minor=True)
        axes.grid(alpha=0.3)
    all_axes[0].legend(fontsize="small")
    return figure


def study(runner: Runner, report: Report) -> None:
    curves_by_title: dict[str, Curves] = {}
    rows = []
    orders: dict[str, dict[str, str]] = {}
    for name, case, end, variable in PROBLEMS:
        curves = curves_by_title.setdefault(f"{case}, t = {end}", {})
        entries = [(mesh, row) for mesh, row in reference_rows("errors.csv") if row["case"] == case]
        for operator, series in groupby(entries, lambda entry: entry[0].operator):
            errors = []
            for level, (mesh, row) in enumerate(series):
                if _effort(case, end, mesh, level) > runner.effort:
                    continue
                run = runner.solve(case, mesh.settings | {"time.end": end})
                errors.append(run.diagnostics[f"l2_error_{variable}"][-1])
                curves.setdefault(operator, []).append((mesh.line_nodes - mesh.blocks, errors[-1]))
                independent = row["l2_error"] if float(row["end"]) == end else ""
                rows.append([case, end, operator, mesh.size, scientific(errors[-1], 6), independent])
                if independent:
                    departure = abs(errors[-1] / float(independent) - 1)
                    report.at_most(
                        departure, 1e-3, f"{case}, {mesh}: the departure from the independent error"
                    )
            if end != 2:
                continue
            cells = orders.setdefault(operator, {"theory": str(_expected_order(mesh))})
            if len(errors) > 1:
                order = math.log2(errors[-2] / errors[-1])
                cells[name] = f"{order:.2f}"
                # The theory is of the limit: the independent errors give 3.97 for one order of 4.
                report.at_most(
                    _expected_order(mesh) - order, 0.1, f"{case}, {operator}: the order's shortfall"
                )
    report.data("convergence", ["case", "time", "operator", "mesh", "l2_error", "independent"], rows)
    table = [
        [name, *(cells.get(name) for cells in orders.values())] for name in ("Burgers", "vortex", "theory")
    ]
    report.table("convergence", ["order", *orders], table)
    report.picture("convergence", lambda: _draw(curves_by_title))
