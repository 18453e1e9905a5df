"""Viscous flow and gravity, against exact solutions and published figures."""

from functools import partial

import numpy as np
from billow_plot import Colours, plot_field

from ..answers.stability import rayleigh_taylor_rate
from ..report import Report
from ..runner import Mesh, Runner
from .measures import Findings


def exact_solutions(runner: Runner, report: Report) -> None:
    """Orders over a fourfold refinement. docs/viscosity.md says why some are one below the design order."""
    rows = []
    for case, sizes in (("becker", (64, 256)), ("couette", (8, 32))):
        for family, order, design in (("dg", 3, 4), ("dg", 4, 5), ("upwind", 4, 3), ("upwind", 6, 4)):
            errors = []
            for size in sizes:
                mesh = Mesh(family, order, size if family == "dg" else size // 4, 17)
                blocks = mesh.blocks if case == "becker" else [1, mesh.blocks]
                last = runner.solve(
                    case, {**mesh.settings, "mesh.blocks": blocks, "time.end": 0.1}
                ).diagnostics
                errors.append([last[f"l2_error_{name}"][-1] for name in ("velocity_x", "density")])
            observed = np.log2(np.divide(errors[0], errors[1])) / 2
            is_odd = family == "dg" and order % 2 == 1
            least = (design - is_odd, design - (is_odd or case == "couette"))
            for name, found, expected in zip(("velocity", "density"), observed, least, strict=True):
                report.check(
                    found > expected - 0.5, f"{case}, {family} {order}: {name} has order {found:.2f}"
                )
            rows.append([f"`{case}`", f"{family} {order}", design, *(f"{value:.1f}" for value in observed)])
    report.table("viscous-orders", ["case", "operator", "design order", "velocity", "density"], rows)


def _cavity(runner: Runner, found: Findings) -> None:
    flow = runner.solve("cavity", {"mesh.blocks": 8, "time.end": 10} if runner.quick else {}).at()
    least = flow.sample("velocity_x", np.array([0.5]), np.linspace(0, 1, 1001)).min()
    found.near("cavity", "least u on the centre line", least, -0.2140, 0.02 * 0.2140)


def _cylinder(runner: Runner, report: Report, found: Findings) -> None:
    case = "schaefer-turek"
    steady = runner.solve(case, {"define.reynolds": 20, "time.end": 8}).diagnostics
    found.near(case, "drag at Re 20", steady["force_x_solid"][-1] / (0.2**2 * 0.1 / 2), 5.58, 0.02 * 5.58)
    run = runner.solve(case, {"output.diagnostics_every": 20})
    late = run.diagnostics["time"] > 4.5
    time, drag, lift = (run.diagnostics[name][late] for name in ("time", "force_x_solid", "force_y_solid"))
    rises = np.nonzero((lift[:-1] < 0) & (lift[1:] >= 0))[0]
    period = np.diff([np.interp(0, lift[k : k + 2], time[k : k + 2]) for k in rises]).mean()
    found.near(case, "Strouhal number at Re 100", 0.1 / period, 0.30, 0.005)
    found.shown(case, "greatest drag at Re 100", drag.max() / 0.05, "3.22 to 3.24")
    found.shown(case, "greatest lift at Re 100", lift.max() / 0.05, "0.99 to 1.01")
    report.picture(case, partial(plot_field, [run.at()], "vorticity", Colours("diverging", (-40, 40))))


def _rayleigh_taylor(runner: Runner, found: Findings) -> None:
    case = "rayleigh-taylor"
    gentle = {"define.amplitude": 1e-6, "define.load": 100, "define.thickness": 0.1, "mesh.y": [-1, 1]}
    rows = runner.solve(
        case, {**gentle, "mesh.blocks": [4, 24], "time.end": 5, "output.every": 1}
    ).diagnostics
    heights = np.linspace(-1, 1, 400)
    expected = rayleigh_taylor_rate(heights, 1.5 + 0.5 * np.tanh(heights / 0.1), 2 * np.pi)
    rate = np.log(rows["kinetic_energy"][-1] / rows["kinetic_energy"][-2]) / 2
    found.near(case, "linear growth rate", rate, expected, 0.01 * expected)


def _bubble(runner: Runner, found: Findings) -> None:
    case = "warm-bubble"
    still = runner.solve(case, {"define.warmth": 0, "define.lapse": 0.004, "mesh.blocks": 5, "time.end": 100})
    found.at_most(case, "fastest wind without a bubble, m/s", still.at()["speed"].max(), 1e-10)
    if runner.quick:
        return
    last = runner.solve(case, {}).at()
    found.near(case, "fastest updraught at 700 s, m/s", last["velocity_y"].max(), 2.54, 0.25)


def benchmarks(runner: Runner, report: Report) -> None:
    found = Findings(report)
    _cavity(runner, found)
    if not runner.quick:
        _cylinder(runner, report, found)
    _rayleigh_taylor(runner, found)
    _bubble(runner, found)
    found.publish("viscous-benchmarks")
