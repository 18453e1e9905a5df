"""Shallow water on the sphere, against published figures and a spectral solver."""

from functools import partial

import numpy as np
from billow_plot import Colours, Run, plot_field

from ..answers.spectral_sphere import Harmonics, surface_at
from ..report import Report
from ..runner import Mesh, Runner
from .measures import Findings, drift

DAY = 86400
# The relative L2 error of the depth after one day, from the independent solver of tests/reference.
STEADY_ERRORS = {
    Mesh("dg", 3, 2): 1.54e-3,
    Mesh("dg", 3, 4): 1.13e-4,
    Mesh("dg", 3, 8): 6.14e-6,
    Mesh("upwind", 6, 1, 13): 2.81e-4,
    Mesh("upwind", 6, 1, 25): 1.19e-5,
}


def _distance_from_spectral(run: Run) -> float:
    """The relative L2 distance of the last surface from that of harmonics up to degree 42."""
    sphere, first, last = Harmonics(42), run.at(0), run.at()
    names = ("surface", "velocity_east", "velocity_north", "topography")
    *start, bed = (first.sample(name, sphere.lon, sphere.lat).T for name in names)
    expected = surface_at(sphere, start, bed, last.time, 900)
    error = last.sample("surface", sphere.lon, sphere.lat).T - expected
    return float(np.sqrt(np.sum(error**2 * sphere.weights) / np.sum(expected**2 * sphere.weights)))


def williamson(runner: Runner, report: Report) -> None:
    found = Findings(report)
    for mesh, expected in STEADY_ERRORS.items():
        run = runner.solve("williamson-2", {**mesh.settings, "time.end": DAY, "time.cfl": 1})
        size = np.sqrt(run.at(0).integrate(run.at(0)["depth"] ** 2))
        error = run.diagnostics["l2_error_depth"][-1] / size
        found.near("williamson-2", f"error at day 1, {mesh}", error, expected, 0.01 * expected)

    # The lowest and highest contours in Jakob-Chien, Hack and Williamson (1995), and their spacing.
    for case, low, high, spacing, bound in (
        ("williamson-5", 5050, 5950, 50, 3e-4),
        ("williamson-6", 8200, 10500, 100, 3e-3),
    ):
        run = runner.solve(case, {"time.end": DAY / 2} if runner.quick else {})
        report.at_most(drift(run, "mass"), 1e-13, f"{case}: the drift of the mass")
        found.at_most(case, "distance from the spectral solution", _distance_from_spectral(run), bound)
        if not runner.quick:
            surface = run.at()["surface"]
            found.near(case, "lowest surface, m", surface.min(), low - spacing / 2, spacing / 2)
            found.near(case, "highest surface, m", surface.max(), high + spacing / 2, spacing / 2)
    found.publish("williamson")


def galewsky(runner: Runner, report: Report) -> None:
    """Against the table in Galewsky, Scott and Polvani (2004), which is for four hours."""
    found = Findings(report)
    coarse = {"mesh.blocks": 10} if runner.quick else {}
    early = runner.solve("galewsky", {**coarse, "time.end": DAY / 6}).at()
    depth = early.sample("depth", np.linspace(-np.pi, np.pi, 721), np.linspace(-np.pi / 2, np.pi / 2, 361))
    area = early.integrate(np.ones_like(early["depth"]))
    found.near("galewsky", "greatest depth at 4 hours, m", depth.max(), 10182, 1)
    found.near("galewsky", "least depth at 4 hours, m", depth.min(), 9052, 1)
    found.near("galewsky", "mean depth, m", early.integrate(early["depth"]) / area, 10000 + 1 / 3, 0.01)
    found.publish("galewsky")
    if runner.quick:
        return
    run = runner.solve("galewsky", {"output.every": "day"})
    report.at_most(drift(run, "mass"), 1e-13, "galewsky: the drift of the mass")
    colours = Colours("diverging", globe=(-30, 65))
    report.picture("galewsky", partial(plot_field, [run.at()], "relative_vorticity", colours))
