"""Sod's problem and the dam break, with no limiter: exact solutions, conservation and entropy."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from billow_plot import Run, draw_field, plot_history
from billow_plot.figures import panels
from matplotlib.figure import Figure

from ..answers import Array, riemann
from ..answers.finite_volume import cell_centres
from ..report import Report, scientific
from ..runner import Mesh, Runner
from .measures import drift, relative_l1


@dataclass(frozen=True)
class Tube:
    case: str
    end: float
    window: tuple[float, float]  # Holds the waves of one of the periodic box's two jumps, and no others.
    exact: Callable[[Array, float], Array]  # The primitive variables, from x and t.
    entropy: Callable[..., Array]  # Per length, from those.
    meshes: tuple[Mesh, Mesh]  # The paper's.
    totals: tuple[str, ...]  # Those that are conserved and not zero.
    allowed_drift: float

    def exact_entropy_change(self) -> float:
        """In the whole box, whose other jump is this one's mirror image."""
        x = cell_centres(*self.window, 200_000)
        change = self.entropy(*self.exact(x, self.end)) - self.entropy(*self.exact(x, 1e-9))
        return float(2 * change.mean() * (self.window[1] - self.window[0]))


TUBES = [
    # Euler advances √ρ, √ρ u and √p, so its totals hold to the error of the time stepping, not to rounding.
    Tube(
        "sod",
        1.5,
        (-3, 3),
        lambda x, t: riemann.euler((1, 0, 1), (0.125, 0, 0.1), x / t),
        lambda density, _, pressure: -density * np.log(pressure / density**1.4),
        (Mesh("dg", 6, 64), Mesh("upwind", 6, 12, 33)),
        ("mass", "energy"),
        2e-12,
    ),
    Tube(
        "dam-break",
        4,
        (5, 25),
        lambda x, t: riemann.shallow_water((0.2, 0), (1.2, 0), (x - 15) / t),
        lambda depth, velocity: depth * (velocity**2 + depth) / 2,
        (Mesh("dg", 6, 128), Mesh("upwind", 6, 24, 33)),
        ("mass",),
        1e-12,
    ),
]


def _draw(runs: list[tuple[Tube, Mesh, Run]]) -> Figure:
    figure, all_axes = panels(len(runs), (4.8, 2.9), columns=2)
    for axes, (tube, mesh, run) in zip(all_axes, runs, strict=True):
        draw_field(axes, run.at(), run.at().fields[0])
        x = np.linspace(*tube.window, 2000)
        axes.plot(x, tube.exact(x, tube.end)[0], "k", linewidth=0.7)
        axes.set(title=f"{tube.case}: {mesh}", xlim=tube.window)
    all_axes[0].legend(["dp", "exact"])
    return figure


def _measure(tube: Tube, run: Run) -> tuple[float, float, float, float]:
    """The L1 error, the drift of the totals, the largest momentum and the change of the entropy."""
    last, entropy = run.at(), run.diagnostics["entropy"]
    inside = (last.x > tube.window[0]) & (last.x < tube.window[1])
    return (
        relative_l1(last, tube.exact(last.x, tube.end)[0], inside),
        max(drift(run, total) for total in tube.totals),
        np.abs(run.diagnostics["momentum_x"]).max(),
        entropy[-1] - entropy[0],
    )


def study(runner: Runner, report: Report) -> None:
    rows, shown = [], []
    for tube in TUBES:
        histories = {}
        common = {"time.end": tube.end, "output.diagnostics_every": 200}
        exact_change = tube.exact_entropy_change()
        for paper_mesh in tube.meshes:
            errors = []
            for coarsening in (4, 2) if runner.quick else (2, 1):
                # An even count of blocks in each half keeps the jumps on interfaces.
                mesh = replace(paper_mesh, blocks=-(-paper_mesh.blocks // (4 * coarsening)) * 4)
                run = runner.solve(tube.case, mesh.settings | common)
                error, worst, momentum, change = _measure(tube, run)
                errors.append(error)
                # At jumps, errors fall at least as fast as the root of the spacing.
                slack = math.sqrt(coarsening)
                what = f"{tube.case}, {mesh}:"
                report.at_most(error, 0.02 * slack, f"{what} the error")
                report.at_most(abs(change / exact_change - 1), 0.15 * slack, f"{what} the entropy's error")
                report.at_most(worst, tube.allowed_drift, f"{what} the drift of the totals")
                # Euler's split form is not built on this entropy, and may raise it for a moment.
                if tube.case == "dam-break":
                    report.check(np.all(np.diff(run.diagnostics["entropy"]) < 0), f"{what} the entropy rises")
                numbers = map(scientific, (error, worst, momentum))
                rows.append([f"`{tube.case}`", mesh, *numbers, f"{change:.4f} ({exact_change:.4f})"])
            report.check(errors[1] < errors[0], f"{tube.case}, {mesh}: refinement does not lower the error")
            shown.append((tube, mesh, run))
            histories[f"dp, {mesh.operator}"] = run
            if not runner.quick:
                central = mesh.settings | common | {"scheme.name": "central"}
                histories[f"central, {mesh.operator}"] = runner.attempt(tube.case, central)
        columns = [*tube.totals, "entropy"]
        report.picture(
            f"{tube.case}-history", partial(plot_history, [*histories.values()], columns, [*histories])
        )
    header = ["case", "mesh", "L1 error", "drift of totals", "largest momentum", "change of entropy"]
    report.table("shock-tubes", header, rows)
    report.picture("shock-tubes", partial(_draw, shown))
