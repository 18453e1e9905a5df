"""Budgets count what sources add and what leaves, and a run that goes wrong says so."""

import re

import numpy as np
import pytest
from pytest import approx
from whole_runs import LIMITER, both_families, solve, with_and_without_limiter

UNIFORM_GAS = {"initial.density": 2, "initial.pressure": 1, "initial.velocity_x": 0, "initial.velocity_y": 0}
UNIFORM_GAS |= {"mesh.blocks": 2, "time.end": 0.5, "equation.tracers": '["dye"]', "initial.dye": 3}


@both_families
@with_and_without_limiter
def test_what_sources_add_is_their_integral(billow, family, limiter):
    sources = {
        "source.mass": "t * (1 + x)",
        "source.momentum_y": 0.1,
        "source.energy": "1 + t^2",
        "source.dye": "y^2",
    }
    last = solve(billow, "kelvin-helmholtz", UNIFORM_GAS | family | limiter | sources).diagnostics
    added = [last[f"added_{name}"] for name in ("mass", "momentum_x", "momentum_y", "energy", "dye")]
    assert added == approx([4 * 0.125, 0, 4 * 0.05, 4 * (0.5 + 0.125 / 3), 0.5 * 4 / 3], abs=1e-12)


@with_and_without_limiter
def test_gravity_is_counted_as_a_source(billow, limiter):
    last = solve(
        billow, "kelvin-helmholtz", UNIFORM_GAS | limiter | {"equation.acceleration_y": -3}
    ).diagnostics
    assert (last["added_momentum_y"], last["added_energy"]) == approx((-8 * 1.5, 8 * 1.5**2 / 2), rel=1e-6)


@with_and_without_limiter
def test_sources_by_the_compass_are_counted_along_the_axes_of_space(billow, limiter):
    """The source is the part of (0, 1, 2) that lies along the unit sphere, whose mean is 2/3 of it."""
    push = {
        "source.momentum_east": "cos(lon)",
        "source.momentum_north": "2 * cos(lat) - sin(lat) * sin(lon)",
        "time.end": 0.01,
    }
    last = solve(billow, "tracers/spinning-water", push | limiter).diagnostics
    added = [last[f"added_momentum_{axis}"] for axis in "xyz"]
    assert added == approx(0.01 * 4 * np.pi * 2 / 3 * np.array([0, 1, 2]), abs=1e-5)


def test_a_sink_counts_only_what_it_found(billow):
    last = solve(billow, "tracers/salt-pan", {"source.mass": -1e-4}).diagnostics
    assert (last["mass"], last["added_mass"]) == approx((0, -0.1), abs=1e-14)


@both_families
@with_and_without_limiter
def test_what_leaves_with_a_stream_is_counted(billow, family, limiter):
    """The gas that enters is 1 heavier than that which leaves, and has 2 more dye."""
    inlet = "{density=3, velocity_x=2, pressure=1, dye=5}"
    stream = {"initial.velocity_x": 2, "boundary.x_min": inlet, "boundary.x_max": "copy", "time.end": 0.3}
    run = solve(
        billow, "kelvin-helmholtz", UNIFORM_GAS | family | limiter | stream | {"mesh.blocks": "[8, 1]"}
    )
    left = [run.diagnostics[f"left_{name}"] for name in ("mass", "momentum_x", "energy", "dye")]
    assert left == approx(-2 * 2 * 0.3 * np.array([1, 2, 2, 3 * 5 - 2 * 3]), rel=0.02)


@with_and_without_limiter
def test_the_heat_of_a_wall_is_counted(billow, limiter):
    walls = {
        "boundary.y_min": "{kind='no-slip', temperature=0.6}",
        "boundary.y_max": "{kind='no-slip', velocity_x=0.2}",
    }
    run = solve(billow, "kelvin-helmholtz", UNIFORM_GAS | limiter | walls | {"equation.viscosity": 0.05})
    gained = run.columns["energy"] - run.columns["energy"][0]
    assert gained[-1] > 0.05 and -run.columns["left_energy"] == approx(gained, abs=1e-4)


def test_a_sound_run_has_an_empty_list_of_warnings(billow):
    assert solve(billow, "kelvin-helmholtz", {"mesh.blocks": 4, "time.end": 1}).warnings == []


@pytest.mark.parametrize("blocks", [8, 64])
def test_the_entropy_that_a_shock_tube_makes_as_it_starts_draws_no_warning(billow, blocks):
    assert (
        solve(billow, "sod", {"mesh.blocks": blocks, "output.diagnostics_every": 1, "time.end": 0.2}).warnings
        == []
    )


def only_warning(run, beginning):
    """It is printed too, and gives a time, a place and something to try."""
    [warning] = [each for each in run.warnings if each.startswith(beginning)]
    assert warning in run.said and re.search(r"t = [\d.]+.*x = -?[\d.]+.*Try .*--set", warning)
    return warning


def test_a_budget_that_does_not_close_draws_a_warning(billow):
    """One step triples the pressure, whose root is what is advanced."""
    heater = {"source.energy": 30, "time.dt": 0.5}
    run = solve(billow, "kelvin-helmholtz", UNIFORM_GAS | heater | {"equation.tracers": '["dye"]'})
    assert abs(run.diagnostics["energy"] - 4 * (2.5 + 15)) > 0.07
    only_warning(run, "the budget of energy does not close")


@pytest.mark.parametrize(
    ("case", "settings", "gained"),
    [
        ("burgers-gaussian", {"initial.u": "1 + 1e-6 * sin(2*pi*x)", "mesh.blocks": 8}, "entropy"),
        ("dam-break", {"initial.depth": "1 + 1e-6 * sin(pi*x/30)", "mesh.blocks": 8}, "energy"),
        (
            "sod",
            {
                "initial.density": 1,
                "initial.pressure": "1 + 1e-6 * sin(pi*x/6)",
                "mesh.blocks": 8,
                "scheme.name": "lax-friedrichs",
            },
            "entropy",
        ),
    ],
)
def test_an_instability_that_has_not_yet_crashed_draws_a_warning(billow, case, settings, gained):
    unstable = {
        "time.cfl": 5.5,
        "time.end": 1e4,
        "output.diagnostics_every": 1,
        "output.every": 0,
        "scheme.strength": 1,
    }
    run = solve(billow, case, settings | unstable | {"operator.order": 3}, status=None)
    assert f"its {gained} has risen" in only_warning(run, "the run is closed and unforced")


def test_a_tracer_far_outside_its_range_draws_a_warning_that_any_ranks_and_a_restart_keep(billow):
    settings = {"time.cfl": 12, "time.end": 84, "output.every": 42}
    whole = solve(billow, "steps/dye-in-a-steady-stream", settings, output="whole")
    assert f"far outside the range of {whole.columns['min_dye'][0]:.6g} to" in only_warning(whole, "dye is ")
    # Three ranks may also draw a warning about the machine.
    assert solve(billow, "steps/dye-in-a-steady-stream", settings, ranks=3).warnings[-2:] == whole.warnings
    again = solve(billow, "steps/dye-in-a-steady-stream", settings, "--restart", "whole/snapshot_00001.h5")
    assert again.warnings == whole.warnings


def test_a_tracer_may_have_what_a_side_or_a_source_gives_it(billow):
    inlet = {
        "boundary.x_min": "{depth=2, velocity_x=0.3, dye='20 * sin(t / 1000)'}",
        "boundary.x_max": "outflow",
    }
    for settings in (inlet, {"source.dye": 0.03}, {"source.mass": -1.8e-3, "initial.velocity_x": 0}):
        run = solve(billow, "steps/dye-in-a-steady-stream", settings)
        assert run.diagnostics["max_dye"] > 5 and run.warnings == []


def test_a_restart_that_drops_the_sources_keeps_the_accounts_and_draws_no_warning(billow):
    heated = UNIFORM_GAS | LIMITER | {"source.energy": -1, "output.every": 0.25}
    solve(billow, "kelvin-helmholtz", heated, output="first")
    del heated["source.energy"]
    run = solve(billow, "kelvin-helmholtz", heated, "--restart", "first/snapshot_00001.h5")
    assert run.diagnostics["added_energy"] == approx(-1) and run.warnings == []
