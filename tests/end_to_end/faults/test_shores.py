"""Still water that must stay still, and flows past banks, levees and hills."""

import csv

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq
from whole_runs import solve

OPERATORS = {
    "upwind-3": {},
    "upwind-6": {"operator.order": 6, "operator.nodes": 16},
    "dg-3": {"operator.family": "dg", "operator.nodes": 33},
}
every_operator = pytest.mark.parametrize("operator", OPERATORS.values(), ids=OPERATORS)


def on_blocks(operator, count):
    """As many nodes as `count` blocks of 12 have, or a few more."""
    return operator | {"mesh.blocks": 3 * count if "operator.family" in operator else count}


def gauge(billow, column):
    with open(billow.folder / "out/gauges.csv", newline="", encoding="utf-8") as file:
        return np.array([float(row[column]) for row in csv.DictReader(file)])


@every_operator
@pytest.mark.parametrize("lake", ["rippled-lake", "deep-lake"])
def test_a_ripple_on_a_lake_dies_away(billow, lake, operator):
    often = {"output.diagnostics_every": 1, "output.extremes": True}
    result = solve(billow, f"shores/{lake}", on_blocks(operator, 2) | often)
    energy = result.columns["energy"]
    assert np.diff(energy).max() <= 1e-15 * abs(energy[0]) and result.rejected_steps == 0
    # A wave of amplitude a moves water of depth h at a √(g/h), which is 1.4 cm/s in the shallows here.
    deep = result.fields["depth"] > 4.9
    assert result.fields["max_speed"][deep].max() < 0.03
    assert np.hypot(result.fields["velocity_x"], result.fields["velocity_y"])[deep].max() < 0.01


@every_operator
@pytest.mark.parametrize("crest", [{}, {"define.c": 550}, {"define.width": 20, "define.c": 505}])
def test_a_thin_levee_passes_no_more_than_the_critical_flow(billow, operator, crest):
    if "operator.family" in operator:
        crest = crest | {"define.width": 24}  # DG's nodes are up to 16 m apart.
    nodes = {"operator.nodes": 12} if "operator.order" in operator else {}
    columns = solve(billow, "shores/thin-levee", on_blocks(operator, 9) | nodes | crest).columns
    flow = np.diff(columns["outflow_x_max"][-5::4]) / np.diff(columns["time"][-5::4])
    # The manual owns to this excess, of a high order where the crest is the end of a block.
    most = 1.05 if nodes and crest.get("define.c") == 550 else 1
    assert 0.65 < flow / (1.705 * (gauge(billow, "pool.level")[-1] - 2) ** 1.5) <= most


@every_operator
def test_a_limiter_costs_a_tsunami_nothing_over_hills(billow, operator):
    crests = []
    for limiter in ("none", "positivity"):
        solve(
            billow, "shores/ocean-hills", on_blocks(operator, 12) | {"scheme.limiter": limiter, "time.cfl": 2}
        )
        crests.append(gauge(billow, "far.level").max())
    assert 0.99 * crests[0] < crests[1] < 1


@pytest.mark.parametrize(
    "mesh", [{}, {"mesh.blocks": 12}, {"mesh.blocks": 16}, {"operator.family": "upwind", "mesh.blocks": 3}]
)
def test_a_river_enters_a_dry_valley_at_its_critical_depth(billow, mesh):
    def flow(depth):
        bank = np.sqrt(depth / 0.002)
        return quad(lambda y: np.sqrt(9.81) * max(0, depth - 0.002 * y**2) ** 1.5, -bank, bank)[0]

    result = solve(billow, "shores/dry-valley", mesh)
    assert result.fields["depth"].max() == pytest.approx(brentq(lambda h: flow(h) - 100, 0.1, 5), rel=0.05)
    assert result.columns["mass"][-1] == pytest.approx(100 * 5, rel=1e-13)
    at_inlet = result.fields["depth"][:, 0]
    assert np.diff(at_inlet[: len(at_inlet) // 2]).min() > -0.02


@pytest.mark.parametrize("side", ["total=1e-6", "discharge=1e-6", "discharge=-1e-6"])
def test_a_trickle_on_a_bank_is_much_the_same_as_a_wall(billow, side):
    wall = solve(billow, "shores/trickle", {"boundary.y_max": "wall"})
    result = solve(billow, "shores/trickle", {"boundary.y_max": f"{{kind='discharge', {side}}}"})
    assert np.abs(result.fields["depth"] - wall.fields["depth"]).mean() < 1e-3 * wall.fields["depth"].mean()
    entered = -result.columns["outflow_y_max"][-1] / 0.3
    if "=-" in side:
        assert -2e-6 <= entered < 0  # Only the wet part of the side has any to give.
    else:
        assert entered == pytest.approx(1e-6 if "total" in side else 2e-6, rel=1e-9)


def test_a_step_that_may_be_unstable_draws_a_warning(billow):
    assert "may be unstable" in solve(billow, "shores/deep-lake", {"time.cfl": 4, "time.end": 1}).said
    assert "may be unstable" not in solve(billow, "shores/deep-lake", {"time.cfl": 3.4, "time.end": 1}).said


@every_operator
@pytest.mark.parametrize("manning", [0.03, 0.04])
def test_steady_rain_on_a_steep_hillside_makes_no_waves(billow, operator, manning):
    # The Froude number is up to 1.48 or 1.14, and roll waves begin at 1.5.
    result = solve(billow, "shores/hillside", on_blocks(operator, 8) | {"equation.manning": manning})
    x = result.fields["x"]
    middle = (x > 40) & (x < 180)
    normal_depth = (x[middle] * 50 / 3.6e6 * manning / np.sqrt(0.1)) ** 0.6
    assert result.fields["depth"][middle] == pytest.approx(normal_depth, rel=0.003)
