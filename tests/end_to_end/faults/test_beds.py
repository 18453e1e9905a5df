"""Thin water on slopes, and water that falls over cliffs."""

import numpy as np
import pytest
from channel import every_way, in_1d, solve, within

FALLS = 8 / 27 * np.sqrt(9.81) * 2


@every_way
@pytest.mark.parametrize("step", [0.05, None], ids=["dt", "cfl"])
def test_rain_slides_at_its_exact_speed(billow, way, step):
    result = solve(billow, "rain-on-a-slope", way, {"time.dt": step})
    middle = abs(result.x - 500) < 200
    assert within(result.velocity[middle], 7.3575, 0.005)
    assert within(result.depth[middle], 3e-4, 0.005)


@in_1d
@pytest.mark.parametrize("depth", [1e-3, 0.01, 0.1, 1])
def test_a_layer_of_any_depth_slides_at_its_exact_speed(billow, way, depth):
    layer = {"initial.depth": depth, "source.mass": None, "time.dt": None, "time.end": 20}
    result = solve(billow, "rain-on-a-slope", way, layer)
    assert within(result.velocity[abs(result.x - 500) < 200], 9.81 * 0.05 * 20, 0.01)


def fallen(billow, way, place, blocks, below=0.1):
    cliff = {"equation.topography": f"x < {place} ? 5 : 0", "initial.depth": f"x < {place} ? 1 : {below}"}
    result = solve(billow, "cliff", way, cliff | {"mesh.blocks": blocks, "mesh.x": [-8, 8]})
    on_top = result.topography > 1
    return result.weights[on_top].sum() - result.volume(on_top)


@in_1d
@pytest.mark.parametrize("place", [0.15, 0.33, 0], ids=["inside", "near-an-end", "on-an-interface"])
def test_what_falls_over_a_cliff_converges(billow, way, place):
    assert within(fallen(billow, way, place, 40), FALLS, 0.05)
    assert within(fallen(billow, way, place, 160), FALLS, 0.012)


@every_way
def test_water_falls_onto_dry_land_too(billow, way):
    assert within(fallen(billow, way, 0.15, 40, below=0), FALLS, 0.04)
