"""Steps find what comes late or onto dry land, and sinks take only what is there."""

import json

import numpy as np
import pytest
from channel import WAYS, every_way, in_1d, solve, within

BURGERS = {
    "equation.name": "burgers",
    "equation.gravity": None,
    "initial.depth": None,
    "initial.u": 0,
    "boundary.x_min": None,
    "boundary.x_max": None,
}


@every_way
def test_a_flood_enters_a_dry_channel(billow, way):
    assert within(solve(billow, "dry-start", way).volume(), 2, 0.03)


@in_1d
def test_a_flood_that_comes_after_a_dry_month_is_found_and_is_no_crash(billow, way):
    late = {"depth": "abs(t - 3e6) < 2 ? 0.1 : 0", "velocity_x": 5}
    assert within(
        solve(billow, "dry-start", way, {"boundary.x_min": late, "time.end": 3e6 + 7}).volume(), 2, 0.03
    )


@every_way
def test_a_late_wave_is_found(billow, way):
    assert within(solve(billow, "late-wave", way).depth.max() - 1, 0.01, 0.01)


@in_1d
def test_a_late_wave_is_found_in_a_gas_when_it_depends_on_place_too(billow, way):
    gas = {"equation.name": "euler", "equation.gravity": None, "initial.depth": None}
    gas |= {"initial.density": 1.4, "initial.pressure": 1, "define.crest": "0.01 * exp(-(x - t + 600)^2)"}
    side = {"density": "1.4 + crest", "velocity_x": "crest / 1.4", "pressure": "1 + crest"}
    assert within(
        solve(billow, "late-wave", way, gas | {"boundary.x_min": side}).pressure.max() - 1, 0.01, 0.01
    )


@pytest.mark.parametrize("rule", [{}, {"time.cfl": 0.5}, {"time.method": "ssprk54"}], ids=str)
@pytest.mark.parametrize(
    ("source", "gain"),
    [("exp(-(t - 600)^2)", np.sqrt(np.pi)), ("t > 300 && t < 300.5", 0.5), ("4e-11 * t^3", 1e-11 * 605**4)],
)
def test_a_late_source_is_found_by_a_fluid_at_rest(billow, rule, source, gain):
    result = solve(billow, "late-wave", WAYS[0], BURGERS | rule | {"source.u": f"0.01 * ({source})"})
    assert within(result.u, 0.01 * gain, 0.003)


@in_1d
def test_a_short_storm_on_dry_land_is_found(billow, way):
    storm = {"source.mass": "abs(t - 5000) < 15 ? 1e-5 : 0", "time.dt": None, "time.end": 5015}
    result = solve(billow, "rain-on-a-slope", way, storm)
    assert within(result.volume(), 0.3, 1e-3)
    assert within(result.velocity[abs(result.x - 500) < 200], 7.3575, 0.01)


@pytest.mark.parametrize("rule", [{}, {"time.cfl": 400}, {"time.dt": 100}, {"time.dt_per_dx": 1e3}], ids=str)
def test_no_step_is_longer_than_max_dt(billow, rule):
    still = BURGERS | rule | {"time.max_dt": 7, "output.diagnostics_every": 1}
    solve(billow, "late-wave", WAYS[0], still)
    steps = np.genfromtxt(billow.folder / "run/diagnostics.csv", delimiter=",", names=True)["dt"]
    assert steps.max() == 7 and len(steps) == 88


@every_way
def test_a_pond_dries_and_its_banks_stay_dry(billow, way):
    result = solve(billow, "drying-pond", way, {"source.mass": -0.02, "time.end": 5, "mesh.blocks": 16})
    assert within((result.depth + result.topography)[abs(result.x) < 0.55], 0.4, 0.01)
    assert result.depth.min() == 0 and result.depth[abs(result.x) > 0.72].max() < 1e-9


@in_1d
def test_a_stream_dries_up_without_running_away(billow, way):
    stream = {"equation.topography": 0, "initial.depth": 0.01, "initial.velocity_x": 1, "time.end": 11}
    periodic = {"boundary.x_min": None, "boundary.x_max": None, "mesh.blocks": 4}
    assert solve(billow, "drying-pond", way, stream | periodic).depth.max() == 0


@in_1d
@pytest.mark.parametrize("sink", ["energy", "mass"])
def test_a_sink_in_a_gas_takes_only_what_is_there(billow, way, sink):
    gas = {"initial.density": 1, "initial.velocity_x": 0, "initial.pressure": 1, "mesh.blocks": 8}
    strong = {f"source.{sink}": "abs(x - 0.5) < 0.2 ? -1000 : 0", "time.end": 0.02}
    result = solve(billow, "shock-leaves", way, gas | strong | {"time.cfl": 0.5})  # Each stage may take half.
    emptied = (result.pressure if sink == "energy" else result.density)[abs(result.x - 0.5) < 0.05]
    assert 0 < emptied.min() <= emptied.max() < 0.01


def test_a_limiter_rescues_the_headline_case_with_its_own_adaptive_steps(billow):
    settings = ["define.atwood=0.999", "mesh.blocks=12", "scheme.limiter=positivity", "output.every=0"]
    result = billow("run", "kelvin-helmholtz", *(f"--set={text}" for text in settings), "--output", "run")
    summary = json.loads((billow.folder / "run/summary.json").read_text())
    assert summary["steps"] + summary["rejected_steps"] < 1.25 * 4065  # The steps of cfl 0.5.
    assert result.stderr == ""
