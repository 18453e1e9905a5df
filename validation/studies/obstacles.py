"""Gas round a step and a cylinder, and on a warped mesh."""

from functools import partial

import numpy as np
from billow_plot import Colours, Snapshot, plot_field

from ..answers import Array
from ..report import Report
from ..runner import Runner, completed
from .measures import Findings

GAMMA = 1.4


def pitot_pressure(mach: float) -> float:
    """Rayleigh's formula, over the pressure of the free stream."""
    behind = (2 * GAMMA * mach**2 - GAMMA + 1) / (GAMMA + 1)
    return float(behind * ((GAMMA + 1) * mach**2 / (2 * behind)) ** (GAMMA / (GAMMA - 1)))


def _along(snapshot: Snapshot, height: float, name: str) -> tuple[Array, Array]:
    """x and a field at the nodes with this y."""
    chosen = np.abs(snapshot.y - height) < 1e-9
    order = np.argsort(snapshot.x[chosen], kind="stable")
    return snapshot.x[chosen][order], snapshot[name][chosen][order]


def _shock(snapshot: Snapshot, height: float, mach: float) -> float:
    """Where the pressure first passes half of its rise in a normal shock."""
    x, pressure = _along(snapshot, height, "pressure")
    half = 1 + GAMMA * (mach**2 - 1) / (GAMMA + 1)
    after = int(np.argmax(pressure > half))
    return float(np.interp(half, pressure[after - 1 : after + 1], x[after - 1 : after + 1]))


def _supersonic(runner: Runner, report: Report, found: Findings) -> None:
    case = "forward-step"
    step = runner.solve(case, {"mesh.blocks": [15, 5]} if runner.quick else {}).at()
    slack = 3 if runner.quick else 1
    found.near(case, "foot of the bow shock", _shock(step, 0, 3), 0.31, 0.015 * slack)
    if not runner.quick:  # On the quick meshes only a few nodes lie behind the shock.
        x, pressure = _along(step, 0, "pressure")
        found.near(case, "pressure in the corner", pressure[x > 0.5].mean(), pitot_pressure(3), 0.4)
    found.shown(case, "Mach stem on the upper wall", _shock(step, 1, 3), "0.6, with their fix at the corner")
    report.picture(case, partial(plot_field, [step], "density", Colours(colormap="magma")))

    case = "supersonic-cylinder"
    bow = runner.solve(case, {"mesh.blocks": [6, 10]} if runner.quick else {}).at()
    billig = 0.386 * np.exp(4.67 / 6**2)
    found.near(case, "stand-off distance", -1 - _shock(bow, 0, 6), billig, 0.03 * billig * slack)
    if not runner.quick:
        nose = _along(bow, 0, "pressure")[1][-2:].mean()
        found.near(case, "pressure at the nose", nose, pitot_pressure(6), 0.02 * pitot_pressure(6))


def _subsonic(runner: Runner, found: Findings) -> None:
    case = "subsonic-cylinder"
    flow = runner.solve(case, {}).at()
    # The series of Janzen and Rayleigh, as Van Dyke and Guttmann (1983) extended it.
    fastest = float(np.polyval([96.26, 25.59, 7.5146, 2.5783, 7 / 6, 2], 0.3**2))
    found.near(case, "fastest flow, over the stream's", flow["speed"].max() / 0.3, fastest, 0.01)
    entropy = GAMMA * flow["pressure"] / flow["density"] ** GAMMA - 1
    found.at_most(case, "largest change of p/ρ^γ in the wake", np.abs(entropy[flow.x > 1.5]).max(), 1e-4)


def study(runner: Runner, report: Report) -> None:
    found = Findings(report)
    _supersonic(runner, report, found)
    _subsonic(runner, found)
    case, mesh = "warped-kelvin-helmholtz", {"mesh.blocks": 16} if runner.quick else {}
    found.near(case, "time that `dp` reaches", runner.attempt(case, mesh).summary["time"], 15, 0)
    central = runner.attempt(case, {**mesh, "scheme.name": "central"})
    report.check(not completed(central), f"{case}: central survives, so the case is too mild")
    found.shown(
        case, "time that `central` reaches", central.summary["time"], "a crash, as in the paper's box"
    )
    found.publish("obstacles")
