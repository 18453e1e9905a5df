"""Adaptive steps give the same relative errors in any units."""

import pytest
from channel import WAYS, solve, within

GAS = {}
WATER = {
    "equation.name": "shallow-water",
    "equation.gravity": "1 / unit",
    "initial.depth": "unit * (1 + 0.1 * sin(pi*x))",
    "time.end": 0.5,
} | {f"{table}.{name}": None for table in ("initial", "exact") for name in ("density", "pressure")}
WATER["exact.velocity_x"] = None


@pytest.mark.parametrize("way", WAYS[:2] + WAYS[4:5], ids=str)
@pytest.mark.parametrize("limiter", ["none", "positivity"])
@pytest.mark.parametrize("fluid", [GAS, WATER], ids=["gas", "water"])
def test_the_unit_of_mass_changes_nothing(billow, way, limiter, fluid):
    # So tight a tolerance sets the step, where a looser one would leave it to stability and so to rounding.
    steps = {"scheme.limiter": limiter, "time.rtol": 1e-9, "time.atol": 1e-9, "mesh.blocks": 8}
    plain, *others = (
        (solve(billow, "cgs-units", way, fluid | steps | {"define.unit": unit}), unit)
        for unit in (1, 1e-24, 1e30)
    )
    name = "depth" if fluid else "density"
    for result, unit in others:
        assert result.summary["steps"] == plain[0].summary["steps"]
        assert within(getattr(result, name) / unit, getattr(plain[0], name), 1e-10)


def test_the_case_as_it_stands(billow):
    errors = [
        solve(billow, "cgs-units", WAYS[0], {"define.unit": unit}).summary["diagnostics"]["l2_error_density"]
        / unit
        for unit in (1, 1e-24)
    ]
    assert within(errors[1], errors[0], 0.05)


def test_the_unit_of_speed_changes_nothing_for_burgers(billow):
    def wave(unit):
        changes = dict.fromkeys(WATER) | {"initial.velocity_x": None, "equation.name": "burgers"}
        changes |= {"initial.u": "unit * sin(pi*x)", "time.end": "0.2 / unit", "define.unit": unit}
        return solve(billow, "cgs-units", WAYS[0], changes).u / unit

    assert within(wave(1e-24), wave(1), 1e-10)
