"""What each of the cases with shocks or dry beds must give."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from billow_plot import Run, Snapshot

from ..answers import Array, finite_volume, riemann, sedov
from ..answers.finite_volume import Gas, Water, cell_centres
from .measures import Profile, drift, relative_l1

Findings = dict[str, tuple[float, float]]  # By name: a relative error, and the most that it may be.
ROUNDING = 1e-12


@dataclass(frozen=True)
class Problem:
    case: str
    test_blocks: tuple[int, ...]  # Of DG degree 3. Finite differences get as many nodes.
    profile: Profile | None = None
    allowed_error: float = 0
    more: Callable[[Run], Findings] = lambda _: {}
    time: float | None = None  # Of the comparison, if that is not the end.
    centre: tuple[float, float] = (0, 0)  # Of a round flow.
    scale: str = "linear"
    test_end: float | None = None  # Where CI stops, if nothing later is checked.

    def place(self, snapshot: Snapshot) -> Array:
        """The profile's argument at each node."""
        if len(snapshot.axes) == 1:
            return snapshot.x
        return np.array(np.hypot(*np.meshgrid(snapshot.x - self.centre[0], snapshot.y - self.centre[1])))

    def findings(self, run: Run) -> Findings:
        if self.profile is None:
            return self.more(run)
        snapshot = run.at(self.time)
        place = self.place(snapshot)
        error = relative_l1(snapshot, self.profile(place.ravel()).reshape(place.shape))
        return {"L1 error": (error, self.allowed_error), **self.more(run)}


def _closed_box(run: Run) -> Findings:
    totals = ("mass", "energy") if "min_pressure" in run.diagnostics else ("mass",)
    return {f"drift of {' and '.join(totals)}": (max(drift(run, total) for total in totals), ROUNDING)}


@cache
def _finite_volume_answer(case: str) -> tuple[Array, Array]:
    if case == "shu-osher":
        x = cell_centres(-5, 5, 3000)
        ahead = np.array([1 + 0.2 * np.sin(5 * x), 0 * x, 1 + 0 * x])
        start = np.where(x < -4, [[27 / 7], [4 * math.sqrt(35) / 9], [31 / 3]], ahead)
        return x, finite_volume.solve(Gas(), x, start, 1.8, walls=False)[0]
    if case == "woodward-colella":
        x = cell_centres(0, 1, 2400)
        start = np.array([1 + 0 * x, 0 * x, np.select([x < 0.1, x < 0.9], [1000, 0.01], 100)])
        return x, finite_volume.solve(Gas(), x, start, 0.038, walls=True)[0]
    r = cell_centres(0, 10, 2000)
    start = np.array([np.where(r < 2.5, 2.5, 0.5), 0 * r])
    return r, finite_volume.solve(Water(9.81), r, start, 1.4, walls=True, radial=True)[0]


def _finite_volumes(case: str) -> Profile:
    return lambda x: np.interp(x, *_finite_volume_answer(case))


def _leblanc(x: Array) -> Array:
    return np.array(riemann.euler((1, 0, 0.1 * 2 / 3), (1e-3, 0, 1e-10 * 2 / 3), (x - 3) / 6, 5 / 3)[0])


def _last_above(x: Array, values: Array, level: float) -> float:
    """Where the values fall through `level` for the last time."""
    index = np.flatnonzero(values > level)[-1]
    return float(np.interp(level, values[[index + 1, index]], x[[index + 1, index]]))


def _leblanc_shock(run: Run) -> Findings:
    """The L1 error hardly sees the thin gas, where the difficulty is."""
    last, fine = run.at(), np.linspace(3, 9, 60001)
    travelled = _last_above(last.x, last["density"], 2e-3) - 3
    return {
        "error of the shock's path": (abs(travelled / (_last_above(fine, _leblanc(fine), 2e-3) - 3) - 1), 0.1)
    }


def _sedov(run: Run) -> Findings:
    last = run.at()
    radius = _last_above(last.x * math.sqrt(2), np.diag(last["density"]), 2)
    return {
        "error of the shock's radius": (abs(radius / sedov.shock_radius(1, 1) - 1), 0.04),
        **_closed_box(run),
    }


def _four_quadrants(run: Run) -> Findings:
    """Upstream of the corner the flow is supersonic, so there the two weaker shocks stay plane."""
    snapshot = run.at(0.2)
    dense, thin, inflow = 33 / 62, 77 / 558, 4 / math.sqrt(11)
    path = thin * inflow / (dense - thin) * snapshot.time  # The speed is the one that conserves mass.
    x, y = np.meshgrid(snapshot.x, snapshot.y)
    exact = np.where(np.maximum(x, y) > 0.8 - path, dense, thin)
    return {"L1 error upstream": (relative_l1(snapshot, exact, np.minimum(x, y) < 0.5), 0.03)}


def _double_mach(run: Run) -> Findings:
    last, tip, sine = run.at(), 1 / 6, math.sqrt(3) / 2
    time, density, pressure = last.time, last["density"], last["pressure"]
    row = np.searchsorted(last.y, 0.75)
    incident = _last_above(last.x, density[row], (1.4 + 8) / 2) - tip - last.y[row] / math.sqrt(3)

    # The stem is a normal shock into gas whose speed of sound is 1, so its path gives the state behind it.
    front = np.nonzero(pressure[0] > 100)[0][-1]
    stem = np.interp(100, pressure[0, [front + 1, front]], last.x[[front + 1, front]])
    mach = (stem - tip) / time
    at_shock = 1 + 7 / 6 * (mach**2 - 1)
    # That gas keeps its p/ρ^γ along the wall, up to the jet.
    adiabat = np.interp(stem - np.array([0.025, 0.04, 0.055]), last.x, pressure[0] / density[0] ** 1.4)
    adiabat_error = np.abs(adiabat * (8.4 * mach**2 / (mach**2 + 5)) ** 1.4 / at_shock - 1).max()
    # The jet brings it to rest, at a pressure that nears Rayleigh's pitot pressure as the jet nears the stem.
    pitot = (1.2 * mach**2) ** 3.5 / at_shock**2.5
    peak = pressure[0][last.x > stem - 0.2].max()
    # Finite differences let the stem's foot bulge, so that it is not quite normal: see docs/shocks.md.
    is_dg = last.case["operator"]["family"] == "dg"
    allowed = 0.05 if is_dg else 0.2
    is_resolved = is_dg and last.x.size > 400

    # A plane shock would add the first term. The wall keeps in the second, which would have flowed out.
    gained = (8 - 1.4) * 10 / sine * time + 8 * 4.125 * 10 / sine * time**2 / 2
    mass = run.diagnostics["mass"]
    return {
        "error of the incident shock's path": (abs(incident / (10 / sine * time) - 1), 0.01),
        "error of p/ρ^γ behind the stem": (adiabat_error, allowed),
        "peak pressure, beyond its range": (
            abs(peak / np.clip(peak, pitot if is_resolved else at_shock, pitot) - 1),
            allowed,
        ),
        "error of the mass gained": (abs((mass[-1] - mass[0]) / gained - 1), 0.02),
    }


def _thacker(radius: Array) -> Array:
    """A lens of water that keeps its shape while its centre circles the bowl's."""
    return np.maximum(0.1 * (1 - radius**2), 0)


def _gas(left: riemann.State, right: riemann.State, time: float) -> Profile:
    return lambda x: np.array(riemann.euler(left, right, x / time)[0])


PROBLEMS = [
    Problem("lax", (128,), _gas((0.445, 0.698, 3.528), (0.5, 0, 0.571), 1.3), 0.03),
    Problem("shu-osher", (128,), _finite_volumes("shu-osher"), 0.03),
    Problem("double-rarefaction", (64,), _gas((1, -2, 0.4), (1, 2, 0.4), 0.15), 0.03),
    Problem("woodward-colella", (240,), _finite_volumes("woodward-colella"), 0.1, _closed_box),
    Problem("leblanc", (144,), _leblanc, 0.01, _leblanc_shock, scale="log"),
    Problem("sedov", (16, 16), lambda r: sedov.density(r, 1, 1), 0.2, _sedov),
    Problem("four-quadrants", (24, 24), more=_four_quadrants, time=0.2, test_end=0.2),
    Problem("double-mach-reflection", (48, 12), more=_double_mach),
    Problem("ritter", (64,), lambda x: np.array(riemann.shallow_water((1, 0), (0, 0), x)[0]), 0.01),
    Problem("thacker", (24, 24), _thacker, 0.1, _closed_box, centre=(0.5, 0)),
    Problem(
        "circular-dam-break", (16, 16), _finite_volumes("circular-dam-break"), 0.04, _closed_box, time=1.4
    ),
]
