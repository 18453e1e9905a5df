"""Still water over a bump must stay still."""

import numpy as np

from ..report import Report, scientific
from ..runner import Effort, Mesh, Runner

SCHEMES = ("lax-friedrichs", "central", "dp")
# The paper's largest errors at t = 1, in the order of the schemes.
PAPER = {
    Mesh("dg", 6, 16): (7.93e-13, 7.32e-13, 1.51e-12),
    Mesh("dg", 6, 32): (1.50e-12, 1.47e-12, 2.30e-12),
    Mesh("dg", 6, 64): (2.97e-12, 2.95e-12, 3.70e-12),
    Mesh("upwind", 6, 4, 17): (2.50e-13, 2.53e-13, 2.50e-13),
    Mesh("upwind", 6, 4, 33): (4.95e-13, 4.97e-13, 4.95e-13),
    Mesh("upwind", 6, 4, 65): (9.92e-13, 9.94e-13, 9.92e-13),
}


def _effort(mesh: Mesh, scheme: str) -> Effort:
    if mesh.line_nodes <= (112 if scheme == "dp" else 68):
        return Effort.QUICK
    return Effort.STANDARD if mesh.line_nodes <= (260 if scheme == "dp" else 132) else Effort.FULL


def study(runner: Runner, report: Report) -> None:
    rows = []
    for mesh, bounds in PAPER.items():
        for scheme, bound in zip(SCHEMES, bounds, strict=True):
            if _effort(mesh, scheme) > runner.effort:
                continue
            last = runner.solve("lake-at-rest", mesh.settings | {"scheme.name": scheme}).at()
            error = max(np.abs(last["surface"] - 0.5).max(), last["speed"].max())
            report.at_most(error, bound, f"{scheme}, {mesh}: the error")
            rows.append([mesh.operator, mesh.size, scheme, scientific(error), scientific(bound, 3)])
    report.data("lake-at-rest", ["operator", "mesh", "scheme", "error", "paper"], rows)
