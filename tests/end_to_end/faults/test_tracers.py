"""Diffusion at open sides, at shores and in a rotation, and tracers in water that dries."""

import json

import numpy as np
import pytest
from pytest import approx
from scipy.special import erfc
from whole_runs import LIMITER, both_families, solve, with_and_without_limiter

OPEN_SIDES = ["{kind='level', level=1}", "outflow", "copy", "{kind='discharge', discharge=0}"]


@both_families
@with_and_without_limiter
@pytest.mark.parametrize("side", OPEN_SIDES)
def test_nothing_diffuses_through_an_open_side_at_rest(billow, family, limiter, side):
    settings = {"boundary.x_max": side, "initial.dye": "1 + cos(pi*x)", "time.end": 2, "mesh.blocks": 4}
    run = solve(billow, "tracers/diffusion-at-an-open-side", family | limiter | settings)
    assert run.fields["dye"] == approx(
        1 + np.cos(np.pi * run.fields["x"]) * np.exp(-0.1 * np.pi**2), abs=2e-3
    )
    # An adaptive step lets still water stir by its tolerance.
    assert run.columns["total_dye"] == approx(run.columns["total_dye"][0], rel=1e-6)


def test_a_dye_beside_a_held_level_keeps_its_amount_and_its_bound(billow):
    run = solve(billow, "tracers/diffusion-at-an-open-side")
    assert run.columns["max_dye"].max() <= 1
    assert run.columns["total_dye"] == approx(np.sqrt(np.pi / 50) * (1 - erfc(0.3 * 50**0.5) / 2), rel=1e-4)


def test_the_rounding_of_a_lake_at_rest_draws_no_dye_through_its_open_side(billow):
    lake = {"equation.topography": "0.3 * sin(5*x)", "initial.level": 1, "time.end": 3}
    run = solve(
        billow,
        "tracers/diffusion-at-an-open-side",
        lake | {"boundary.x_max": "{kind='level', level=1, dye=9}"},
    )
    assert run.columns["total_dye"] == approx(run.columns["total_dye"][0], rel=1e-4)


@both_families
@with_and_without_limiter
def test_a_given_state_holds_its_dye(billow, family, limiter):
    settings = {"boundary.x_max": "{depth=1, dye=1}", "initial.dye": 0, "time.end": 0.5}
    run = solve(billow, "tracers/diffusion-at-an-open-side", family | limiter | settings)
    assert run.fields["dye"] == approx(erfc((1 - run.fields["x"]) / np.sqrt(4 * 0.05 * 0.5)), abs=0.02)


@with_and_without_limiter
def test_a_river_brings_just_its_load(billow, limiter):
    river = {"boundary.x_min": "{kind='discharge', discharge=0.1, dye=2}", "initial.velocity_x": 0.1}
    run = solve(
        billow, "tracers/diffusion-at-an-open-side", limiter | river | {"initial.dye": 0, "time.end": 0.3}
    )
    assert run.diagnostics["total_dye"] == approx(0.1 * 2 * 0.3, rel=1e-4)


@both_families
@pytest.mark.parametrize("side", OPEN_SIDES[:2])
def test_viscosity_makes_no_motion_at_an_open_side(billow, family, side):
    shear = {
        "mesh.y": "[0, 1]",
        "mesh.blocks": "[4, 1]",
        "initial.velocity_y": "0.1 * cos(pi*x)",
        "time.end": 2,
    }
    shear |= {"equation.kinematic_viscosity": 0.05, "boundary.x_max": side}
    run = solve(billow, "tracers/diffusion-at-an-open-side", family | shear)
    kinetic = run.columns["kinetic_energy"]
    assert np.all(np.diff(kinetic) < 0)
    if "level" in side:  # A far field has a velocity of its own along the side.
        assert kinetic[-1] / kinetic[0] == approx(np.exp(-2 * 0.05 * np.pi**2 * 2), rel=0.02)
        summary = json.loads(next(billow.folder.rglob("summary.json")).read_text())
        assert summary["rejected_steps"] < summary["steps"] / 2


@both_families
def test_diffusion_is_linear_at_a_shore(billow, family):
    run = solve(billow, "tracers/diffusion-at-a-shore", family | {"mesh.blocks": 16 if family else 32})
    wet = run.fields["depth"] > 1e-6
    assert run.fields["salt"][wet] - 35 == approx(run.fields["dye"][wet], abs=1e-9)
    assert run.fields["dye"][wet] == approx(diffused_in_a_bowl(run.fields["x"][wet], 0.05 * 2), abs=0.004)


def diffused_in_a_bowl(x, spread):
    """φ = x after diffusing in water of depth 1 - x², by Galerkin's method with odd polynomials."""
    points, weights = np.polynomial.legendre.leggauss(30)
    basis = [np.polynomial.Legendre.basis(degree) for degree in range(1, 14, 2)]
    values, slopes = (np.array([each.deriv(order)(points) for each in basis]) for order in (0, 1))
    depth = weights * (1 - points**2)
    rates, modes = np.linalg.eig(np.linalg.solve(values * depth @ values.T, slopes * depth @ slopes.T))
    amounts = modes @ (np.exp(-spread * rates) * np.linalg.inv(modes)[:, 0])
    return sum(amount * each(x) for amount, each in zip(amounts, basis, strict=True))


@both_families
def test_a_shore_does_not_brake_a_viscous_current_along_it(billow, family):
    current = {"mesh.y": "[0, 1]", "mesh.blocks": "[6, 1]", "initial.velocity_y": 0.1, "time.end": 0.1}
    run = solve(
        billow, "tracers/diffusion-at-a-shore", family | current | {"equation.kinematic_viscosity": 0.05}
    )
    assert run.fields["velocity_y"][run.fields["depth"] > 1e-6] == approx(0.1, abs=1e-6)


@both_families
def test_salt_stays_when_its_water_dries(billow, family):
    run = solve(billow, "tracers/salt-pan", family | {"output.diagnostics_every": 1})
    assert run.columns["mass"].min() == 0
    assert run.columns["total_salt"] == approx(3.5, rel=1e-12)
    assert run.fields["salt"] == approx(35, rel=1e-3)
    assert run.warnings == []


def test_a_crust_of_salt_outlasts_a_restart(billow):
    whole = solve(billow, "tracers/salt-pan", {"output.every": 125}, output="whole")
    again = solve(billow, "tracers/salt-pan", {"output.every": 125}, "--restart", "whole/snapshot_00001.h5")
    assert again.columns["mass"][0] == 0 and again.diagnostics == whole.diagnostics


def test_salt_stays_on_the_banks_of_a_lake_that_shrinks(billow):
    run = solve(billow, "tracers/diffusion-at-a-shore", {"source.mass": -0.3, "mesh.blocks": 12})
    assert run.columns["mass"][-1] < 0.4 * run.columns["mass"][0]
    assert run.columns["total_salt"] == approx(run.columns["total_salt"][0], rel=1e-12)


@both_families
def test_water_that_soaks_away_with_its_dye_leaves_no_crust(billow, family):
    soak = {"equation.tracers": '["dye"]', "initial.dye": 1, "mesh.blocks": 20, "output.diagnostics_every": 1}
    run = solve(billow, "ritter", family | soak | {"source.mass": -0.1, "source.dye": "-0.1 * state.dye"})
    assert run.columns["total_dye"] == approx(run.columns["mass"], rel=1e-6)
    assert run.columns["max_dye"].max() == approx(1, abs=1e-5)


@both_families
@with_and_without_limiter
def test_viscosity_leaves_a_rigid_rotation_of_the_sphere_alone(billow, family, limiter):
    settings = {"mesh.blocks": 1 if family else 3, "time.end": 1}
    kinetic = solve(billow, "tracers/spinning-water", family | limiter | settings).columns["kinetic_energy"]
    # A stress of ν h ∇u would take 8% in this time.
    assert kinetic[-1] == approx(kinetic[0], rel=1e-3)


def test_viscosity_leaves_a_rigid_rotation_in_a_ring_alone(billow):
    ring = {"equation.kinematic_viscosity": 0.05, "mesh.y": '[0, "2*pi"]', "mesh.blocks": "[2, 12]"}
    for limiter in ({}, LIMITER):
        kinetic = solve(billow, "meshes/periodic-sector", ring | limiter).columns["kinetic_energy"]
        assert kinetic[-1] == approx(kinetic[0], rel=1e-4)


def test_water_that_soaks_away_while_it_exchanges_heat_keeps_the_temperature_of_the_air(billow):
    soak = {
        "equation.tracers": '["heat"]',
        "initial.heat": 20,
        "mesh.blocks": 20,
        "output.diagnostics_every": 1,
    }
    sources = {"source.mass": -0.1, "source.heat": "-0.1 * state.heat + 0.3 * (20 - state.heat)"}
    run = solve(billow, "ritter", soak | sources)
    assert (run.columns["min_heat"].min(), run.columns["max_heat"].max()) == approx((20, 20), rel=1e-5)


def test_the_rounding_of_a_lake_at_rest_does_not_brake_a_current_along_its_open_side(billow):
    lake = {"equation.topography": "0.3 * sin(5*x)", "initial.level": 1, "time.end": 1, "time.cfl": 1}
    current = {"mesh.y": "[0, 1]", "mesh.blocks": "[8, 1]", "initial.velocity_y": 0.1}
    run = solve(billow, "tracers/diffusion-at-an-open-side", lake | current)
    assert run.fields["velocity_y"] == approx(0.1, abs=1e-9)


def test_rain_on_dry_land_has_no_dye(billow):
    rain = {"initial.depth": 0, "source.mass": "1e-4 * (x < 6)", "time.end": 20}
    run = solve(billow, "tracers/salt-pan", rain)
    assert run.diagnostics["mass"] > 0.01 and np.all(run.fields["salt"] == 0)


def test_rain_on_dry_land_brings_its_heat_though_the_air_exchanges_some(billow):
    rain = {"initial.depth": 0, "source.mass": 1e-4, "source.salt": "1e-4 * 10 + 3e-4 * (30 - state.salt)"}
    run = solve(billow, "tracers/salt-pan", rain | {"time.end": 20, "output.diagnostics_every": 1})
    assert run.columns["min_salt"][1:] == approx((10 + 3 * 30) / 4, rel=1e-6)
