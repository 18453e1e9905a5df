"""Strong waves leave without an echo, and rivers come and go at their discharge and level."""

import h5py
import numpy as np
import pytest
from channel import WAYS, every_way, in_1d, solve, within

GRAVITY = 9.81
WATER = {"equation.name": "shallow-water", "initial.density": None, "initial.pressure": None}


@every_way
def test_a_mach_3_shock_leaves(billow, way):
    # By then the wave that the initial jump sheds has left too.
    result = solve(billow, "shock-leaves", way, {"time.end": 0.9, "mesh.blocks": 24})
    assert within(result.pressure, 31 / 3, 0.002)


@in_1d
def test_a_shock_with_subsonic_flow_behind_it_leaves(billow, way):
    mach_2 = {
        "initial.density": "x < 0.5 ? 8/3 : 1",
        "initial.velocity_x": "x < 0.5 ? 1.25 * sqrt(1.4) : 0",
        "initial.pressure": "x < 0.5 ? 4.5 : 1",
    }
    result = solve(billow, "shock-leaves", way, mach_2 | {"time.end": 0.3})
    assert within(result.pressure[result.x > 0.6].mean(), 4.5, 0.005)


@every_way
def test_a_bore_leaves(billow, way):
    speed = 3 * np.sqrt(GRAVITY * 5 / 8)  # Behind a bore from depth 1 to 4.
    bore = {"initial.depth": "x < 0.5 ? 4 : 1", "initial.velocity_x": f"x < 0.5 ? {speed} : 0"}
    result = solve(billow, "shock-leaves", way, WATER | bore | {"mesh.blocks": 24, "time.end": 1})
    assert within(result.depth, 4, 0.005)


@in_1d
def test_fans_leave(billow, way):
    gas = {"initial.density": 1, "initial.pressure": 1, "initial.velocity_x": "x < 0.5 ? -2 : 2"}
    result = solve(billow, "shock-leaves", way, gas | {"time.end": 2})
    assert within(result.pressure, (1 - 0.2 * 2 / np.sqrt(1.4)) ** 7, 0.02)
    water = {"initial.depth": 1, "initial.velocity_x": "x < 0.5 ? -3 : 3", "time.end": 1}
    result = solve(billow, "shock-leaves", way, WATER | water)
    assert within(result.depth, (1 - 1.5 / np.sqrt(GRAVITY)) ** 2, 0.02)


@in_1d
def test_a_far_field_flows_in(billow, way):
    still = {"initial.density": 1, "initial.velocity_x": 0, "initial.pressure": 1, "time.end": 0.6}
    far = {"kind": "outflow", "density": "27/7", "velocity_x": "20/9 * sqrt(1.4)", "pressure": "31/3"}
    result = solve(billow, "shock-leaves", way, still | {"boundary.x_min": far})
    assert within(result.pressure[result.x < 0.3], 31 / 3, 0.01)
    # Ritter's dam break, with the dam on the side.
    dry = WATER | {"initial.depth": 0, "initial.velocity_x": 0, "time.end": 0.15}
    result = solve(billow, "shock-leaves", way, dry | {"boundary.x_min": {"kind": "outflow", "depth": 1}})
    assert within(result.volume(), 8 / 27 * np.sqrt(GRAVITY) * 0.15, 0.03)


@pytest.mark.parametrize("way", WAYS[:2] + WAYS[4:5], ids=str)
def test_a_river_finds_its_depth_and_its_jump(billow, way):
    result = solve(billow, "river", way, {"mesh.blocks": 24 if way.is_2d else 50})
    away_from_the_jump = (result.x < 7) | (result.x > 17)
    assert within((result.depth * result.velocity)[away_from_the_jump], 0.18, 0.02)
    assert within(result.depth[result.x < 7], 0.4137, 0.01)
    assert within(result.depth[result.x > 17], 0.33, 0.01)


@in_1d
def test_a_subcritical_river_needs_no_limiter(billow, way):
    deep = {"initial.depth": "2 - topography", "initial.velocity_x": "4.42 / (2 - topography)"}
    sides = {
        "boundary.x_min": {"kind": "discharge", "discharge": 4.42},
        "boundary.x_max": {"kind": "level", "level": 2},
    }
    result = solve(billow, "river", way, deep | sides | {"scheme.limiter": "none", "time.end": 100})
    assert within(result.depth * result.velocity, 4.42, 0.01)
    assert within(result.velocity**2 / (2 * GRAVITY) + result.depth + result.topography, 2.2489, 0.005)


@every_way
@pytest.mark.parametrize("case", ["dry-start", "rain-on-a-slope"])
def test_all_of_a_discharge_enters_dry_land(billow, way, case):
    side = {"kind": "discharge", "discharge": "abs(t - 3) < 2 ? 0.5 : 0"}
    changes = {"boundary.x_min": side, "source.mass": None, "time.dt": None, "time.end": 10}
    assert within(solve(billow, case, way, changes).volume(), 2, 1e-3)


@in_1d
def test_a_pump_takes_its_discharge_or_the_critical_flow(billow, way):
    for wanted, taken in ((0.3, 0.3), (5, 8 / 27 * np.sqrt(GRAVITY))):
        pump = {"initial.depth": 1, "boundary.x_min": {"kind": "discharge", "discharge": -wanted}}
        assert within(200 - solve(billow, "dry-start", way, pump).volume(), 10 * taken, 0.03)


@in_1d
def test_a_level_is_heard_unless_the_flow_leaves_too_fast_for_its_bore(billow, way):
    def depth_at_the_side(level):
        stream = {"depth": 0.1, "velocity_x": 3}  # A jump to 0.381 would stand still.
        changes = {f"initial.{key}": value for key, value in stream.items()}
        changes |= {"boundary.x_min": stream, "boundary.x_max": {"kind": "level", "level": level}}
        return solve(billow, "dry-start", way, changes | {"time.end": 30}).depth[-1]

    assert within(depth_at_the_side(0.01), 0.1, 1e-12)
    assert within(depth_at_the_side(0.35), 0.1, 1e-12)
    assert within(depth_at_the_side(0.8), 0.8, 0.02)


@in_1d
def test_a_level_floods_dry_land_at_the_critical_speed(billow, way):
    result = solve(billow, "dry-start", way, {"boundary.x_min": {"kind": "level", "level": 1}})
    assert within(result.volume(), 10 * np.sqrt(GRAVITY), 0.03)


VALLEY = """
equation = {name = "shallow-water", topography = "abs(y - 0.3) * 2"}
mesh = {x = [0, 2], y = [-1, 1], blocks = [5, 7]}
scheme.limiter = "positivity"
initial.depth = "max(0, start - topography)"
define.start = 0
time.end = 0.5
output.diagnostics_every = 1
[boundary]
x_min = {kind = "discharge", total = "0.1 * t"}
x_max = "wall"
y_min = "wall"
y_max = "wall"
"""


@pytest.mark.parametrize("start", [0, 1])
def test_a_total_enters_by_the_valley_floor_with_the_same_bits_across_ranks_and_restarts(billow, start):
    (billow.folder / "valley.toml").write_text(VALLEY)
    run = ["run", "valley.toml", "--set", f"define.start={start}"]
    billow(*run, "--output", "one")
    mass = np.genfromtxt(billow.folder / "one/diagnostics.csv", delimiter=",", names=True)["mass"]
    assert within(mass[-1] - mass[0], 0.05 * 0.5**2, 1e-3)
    with h5py.File(billow.folder / "one/snapshot_00001.h5") as file:
        depth, flow = file["depth"][:, 0], file["depth"][:, 0] * file["velocity_x"][:, 0]
        assert depth[file["topography"][:, 0] > start + 0.4].max() < 1e-9
        if start:
            shares = depth ** (5 / 3) / (file["weights_y"][:] @ depth ** (5 / 3))
            assert within(flow, 0.05 * shares, 0.1)

    billow(*run, "--output", "parts", "--wall-time", "0.001s", status=75)
    billow(*run, "--output", "parts", "--restart", "latest", ranks=3)
    tables = [(billow.folder / name / "diagnostics.csv").read_text() for name in ("one", "parts")]
    assert tables[0] == tables[1]
