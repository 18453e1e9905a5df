"""The step heeds the tracers and the sources, however it is chosen."""

import numpy as np
import pytest
from pytest import approx
from whole_runs import LIMITER, both_families, every_rule, solve

UNLIMITED = {"scheme.limiter": "none"}
WALLS = {"boundary.x_min": "wall", "boundary.x_max": "wall"}


@both_families
@every_rule
def test_a_steady_stream_only_shifts_a_dye(billow, family, rule):
    run = solve(billow, "steps/dye-in-a-steady-stream", family | rule)
    assert run.fields["dye"] == approx(np.sin(2 * np.pi * (run.fields["x"] - 300) / 1000), abs=0.015)
    assert run.warnings == []


@every_rule
def test_a_steady_wind_only_shifts_a_dye(billow, rule):
    wind = {"initial.density": 1, "initial.pressure": 1, "initial.velocity_x": 0.5, "initial.velocity_y": 0}
    dye = {"equation.tracers": '["dye"]', "initial.dye": "sin(pi*x)", "mesh.blocks": "[10,1]", "time.end": 3}
    run = solve(billow, "kelvin-helmholtz", wind | dye | rule)
    assert np.abs(run.fields["dye"] - np.sin(np.pi * (run.fields["x"] - 1.5))).max() < 0.015


def test_a_tracer_that_grows_from_nothing_does_not_stop_an_adaptive_step(billow):
    run = solve(billow, "steps/fast-decay", {"initial.germs": 0, "source.germs": "5 * (t / 7200)^4 / 7200"})
    assert run.fields["germs"] == approx(1, rel=1e-5)


@both_families
@every_rule
def test_a_fast_decay_is_followed(billow, family, rule):
    run = solve(billow, "steps/fast-decay", family | rule | {"output.diagnostics_every": 1})
    # A cfl step loses at most 0.05% for each factor e.
    assert run.fields["germs"] == approx(np.exp(-36), rel=36 * 0.0005, abs=0)
    assert run.columns["min_germs"].min() > 0 and run.warnings == []


@both_families
@every_rule
@pytest.mark.parametrize(
    ("cooling", "tolerance"),
    [("max(0, T - 0.5)", 1e-6), ("T - 0.5", 1e-6), ("T^2 - 0.25", 1e-6), ("T > 0.5", 3e-3)],
)
def test_a_stiff_cooling_ends_at_its_balance(billow, family, rule, cooling, tolerance):
    source = {"source.energy": f"-1.5 * state.density * ({cooling}) / tcool", "time.end": 0.02}
    run = solve(billow, "steps/stiff-cooling", UNLIMITED | family | rule | source)
    assert run.fields["pressure"] == approx(0.5, abs=tolerance)
    assert run.warnings == []


@every_rule
def test_a_cooling_that_sets_in_during_a_step_is_found(billow, rule):
    source = {"source.energy": "1.5 * (10 - max(0, T - 1.2) / tcool)"}
    run = solve(billow, "steps/stiff-cooling", UNLIMITED | rule | source)
    assert run.fields["pressure"] == approx(1.2 + 10 * 3e-4, rel=1e-5)


@every_rule
def test_two_tracers_that_turn_into_each_other_quickly_are_followed(billow, rule):
    pair = {"equation.tracers": '["germs", "spores"]', "time.end": 600}
    pair |= {"source.germs": "-state.spores * 1e3 / 200", "source.spores": "state.germs / 1e3 / 200"}
    run = solve(billow, "steps/fast-decay", rule | pair)
    assert run.fields["germs"] == approx(np.cos(3), abs=0.01)
    assert run.fields["spores"] == approx(np.sin(3) / 1e3, abs=1e-5)


@every_rule
def test_a_fast_rotation_is_followed(billow, rule):
    spin = {"mesh.y": "[0, 100000]", "mesh.blocks": 1, "equation.coriolis": 1e-3, "source.germs": 0}
    run = solve(billow, "steps/fast-decay", rule | spin)
    assert run.fields["velocity_x"] == approx(0.1 * np.cos(7.2), abs=0.002)
    assert run.fields["velocity_y"] == approx(-0.1 * np.sin(7.2), abs=0.002)


@both_families
def test_drag_and_exchange_that_are_stiff_in_films_neither_stop_the_run_nor_overshoot(billow, family):
    sources = {"source.momentum_x": "-0.003 * state.velocity_x * abs(state.velocity_x)"}
    sources |= {"equation.tracers": '["oxygen"]', "source.oxygen": "0.01 * (1 - state.oxygen)"}
    free = solve(billow, "ritter", family | {"mesh.blocks": 20})
    run = solve(billow, "ritter", family | {"mesh.blocks": 20, "output.diagnostics_every": 1} | sources)
    assert run.steps < 3 * free.steps and run.warnings == []
    assert run.columns["min_oxygen"].min() > -1e-9 and run.columns["max_oxygen"].max() < 1 + 1e-9
    assert (
        0.5 * free.diagnostics["kinetic_energy"]
        < run.diagnostics["kinetic_energy"]
        < free.diagnostics["kinetic_energy"]
    )


@both_families
@every_rule
def test_a_dye_on_a_shelf_beside_deep_water_stays(billow, family, rule):
    run = solve(billow, "steps/shelf", family | rule)
    assert run.fields["dye"] == approx(1 + 0.1 * np.sin(run.fields["x"] / 2000), abs=1e-3)


@every_rule
def test_a_dye_in_light_gas_beside_heavy_gas_stays(billow, rule):
    gas = {
        "initial.density": "x < 0 ? 100 : 1",
        "initial.pressure": 1,
        "initial.velocity_x": 0,
        "initial.velocity_y": 0,
    }
    dye = {
        "equation.tracers": '["dye"]',
        "initial.dye": "sin(pi*y)",
        "mesh.blocks": "[2, 8]",
        "time.end": 0.1,
    }
    run = solve(billow, "kelvin-helmholtz", gas | dye | rule, status=None)
    assert (
        run.status == "completed"
        and np.abs(run.fields["dye"].T - np.sin(np.pi * run.fields["y"])).max() < 0.02
    )


def test_viscosity_on_a_shelf_beside_deep_water_is_stable_under_cfl(billow):
    seiche = {
        "equation.kinematic_viscosity": 1e4,
        "initial.level": "0.01 * cos(pi * x / 10000)",
        "time.cfl": 1,
    }
    energy = solve(billow, "steps/shelf", seiche).columns["energy"]
    assert np.all(np.diff(energy) < 0)


@pytest.mark.parametrize("rule", [{}, {"time.cfl": 2}, {"time.rtol": 1e-6}], ids=str)
@pytest.mark.parametrize("rate", ["0.2 * state.depth * (x > 5000)", "0.5", "0.5 * (x > 5000)"])
def test_what_one_tracer_loses_in_thin_water_the_other_gains(billow, rule, rate):
    reaction = {
        "initial.dye": 1,
        "source.dye": f"-{rate} * state.dye",
        "source.product": f"{rate} * state.dye",
    }
    run = solve(
        billow, "steps/shelf", LIMITER | rule | reaction | {"equation.topography": "x < 5000 ? -50 : -0.02"}
    )
    assert run.fields["dye"] + run.fields["product"] == approx(1, abs=1e-12)
    assert run.fields["product"][run.fields["x"] > 5000] == approx(1, abs=1e-6)


@pytest.mark.parametrize(
    ("case", "settings", "cause"),
    [
        ("steps/fast-decay", {"time.dt": 600}, "too long for [source]"),
        ("steps/fast-decay", {"time.dt_per_dx": 0.2} | LIMITER, "too long for [source]"),
        ("steps/stiff-cooling", {"time.dt": 1e-3}, "too long for [source]"),
        ("steps/dye-in-a-steady-stream", {"time.dt": 25, "time.end": 50}, "too long for the tracers"),
        ("steps/dye-in-a-steady-stream", {"time.cfl": 12, "time.end": 50}, "too long for the tracers"),
        ("steps/fast-decay", {"time.dt": 50}, None),
        ("steps/dye-in-a-steady-stream", {"time.dt": 3}, None),
    ],
)
def test_a_chosen_step_that_is_too_long_draws_one_warning(billow, case, settings, cause):
    run = solve(billow, case, settings)
    of_the_step = [warning for warning in run.warnings if warning.startswith("time.")]
    assert [cause in warning and warning in run.said for warning in of_the_step] == ([True] if cause else [])


def test_a_source_too_stiff_to_follow_is_named_in_the_crash(billow):
    run = solve(billow, "steps/stiff-cooling", {"define.tcool": 1e-12}, status=3)
    assert "[source]" in run.said


@pytest.mark.parametrize(
    ("case", "settings"),
    [
        ("steps/restart-with-spare-lanes", {}),
        ("steps/restart-with-spare-lanes", {"operator.nodes": 19, "mesh.blocks": 3}),
        ("steps/stiff-cooling", {"output.every": 0.001, "time.end": 0.004, "initial.pressure": "1 + x/2"}),
        (
            "steps/fast-decay",
            {"output.every": 1800, "operator.family": "upwind", "initial.germs": "x"} | WALLS,
        ),
    ],
)
def test_a_restart_takes_the_same_steps(billow, tmp_path, case, settings):
    whole = solve(billow, case, settings, output="whole")
    again = solve(billow, case, settings, "--restart", "whole/snapshot_00001.h5", output="again")
    assert (again.steps, again.diagnostics) == (whole.steps, whole.diagnostics)
    assert (tmp_path / "again/snapshot_00004.h5").read_bytes() == (
        tmp_path / "whole/snapshot_00004.h5"
    ).read_bytes()


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({}, "[source]"),
        ({"source.energy": "0.01 * (2 - state.pressure)"}, "[source]"),
        (
            {"source.energy": 0, "boundary.x_min": "{density=1, pressure='1 + 0.01 * (t < 0.5)'}"},
            "boundary.x_min",
        ),
        ({"source.energy": 0, "boundary.x_min": "{density=1, pressure='1 + 0.01 * t'}"}, None),
        ({"source.energy": "equilibrium.pressure - state.pressure"}, None),
    ],
)
def test_what_an_equilibrium_cancels_draws_a_warning(billow, settings, named):
    run = solve(billow, "steps/heater-and-equilibrium", settings)
    assert [warning.split(" will not disturb")[0] for warning in run.warnings] == ([named] if named else [])


def test_a_heater_that_starts_later_than_the_equilibrium_adds_its_heat(billow):
    run = solve(billow, "steps/heater-and-equilibrium", {"source.energy": "0.01 * (t > 0 && t < 0.5)"})
    # The gas does a little work against gravity as it swells.
    assert run.columns["energy"][-1] - run.columns["energy"][0] == approx(0.005, rel=0.05)
    assert run.warnings == []
