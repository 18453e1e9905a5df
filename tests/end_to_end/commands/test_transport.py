"""Viscosity, tracers and gravity from the command line: the same bits, the output, and what is refused."""

import h5py
import numpy as np
import pytest
from run_files import assert_same_results, rows, settings

FD = settings("operator.family=upwind", "operator.order=4", "operator.nodes=9")
LIMITER = settings("scheme.limiter=shock", "time.cfl=0.5")
DYE = settings(
    "equation.tracers=['dye', 'ink']", "equation.tracer_diffusivity=[0, 1e-3]", "initial.ink=x > 0.3"
)
SHEAR = ["lecoanet", *settings("mesh.blocks=[3,4]", "operator.order=3", "time.end=0.04", "output.every=0.02")]
WAKE = ["schaefer-turek", *DYE, *settings("operator.order=2", "time.end=0.002", "output.every=0.001")]
OCEAN = settings("mesh.blocks=2", "time.end=7200", "output.every=3600", "equation.kinematic_viscosity=1e6")
CASES = {
    "shear": SHEAR,
    "shear-fd-limiter": SHEAR + FD + LIMITER,
    "wake": WAKE,
    "wake-limiter": WAKE + LIMITER,
    "sphere-fd": ["williamson-5", *OCEAN, *DYE, *FD],
    "sphere-limiter": ["williamson-5", *OCEAN, *DYE, *LIMITER],
    "bubble": ["warm-bubble", *settings("mesh.blocks=4", "time.end=1", "output.every=0.5")],
}


@pytest.mark.parametrize("name", CASES)
def test_ranks_threads_and_a_restart_change_no_bit(billow, tmp_path, name):
    billow("run", *CASES[name], "--output", "whole")
    billow("run", *CASES[name], "--output", "parts", "--wall-time", "0.001s", threads=2, status=75)
    billow("run", *CASES[name], "--output", "parts", "--restart", "latest", ranks=3)
    assert_same_results(tmp_path / "parts", tmp_path / "whole")


def test_a_tracer_and_the_sides_are_in_the_output(billow, tmp_path):
    billow("run", *WAKE, "--output", "run")
    last = {name: float(cell) for name, cell in rows(tmp_path / "run/diagnostics.csv")[-1].items()}
    with h5py.File(tmp_path / "run/snapshot_00002.h5") as file:
        assert np.sum(file["weights"][:] * file["density"] * file["ink"]) == pytest.approx(last["total_ink"])
        assert (np.min(file["ink"]), np.max(file["ink"])) == (last["min_ink"], last["max_ink"])
    assert last["outflow_x_max"] == pytest.approx(0.41 * 0.002, rel=0.01)
    assert last["outflow_x_min"] == pytest.approx(-0.41 * 0.002, rel=0.01)
    assert last["force_x_solid"] > 0 and last["force_y_y_min"] < 0


def test_a_restart_with_other_tracers_is_refused(billow):
    billow("run", *WAKE, "--output", "run")
    again = ["--set", "equation.tracers=['ink', 'dye']", "--output", "run", "--restart", "latest"]
    assert "equation.tracers is [dye, ink] in the file" in billow("run", *WAKE, *again, status=2).stderr


@pytest.mark.parametrize(
    ("case", "change", "message"),
    [
        ("cavity", "equation.viscosity=-1", "equation.viscosity=-1: expected a finite number of at least 0"),
        ("cavity", "equation.viscosity=0", "boundary.x_min: a no-slip wall needs equation.viscosity"),
        ("cavity", "equation.kinematic_viscosity=1", "give either this or equation.viscosity"),
        ("cavity", "equation.tracers=['density']", "tracers=['density']: 'density' has its meaning already"),
        ("cavity", "equation.tracers=['a', 'a']", "'a' comes twice"),
        ("cavity", "equation.tracers=['a b']", "expected names of letters"),
        ("cavity", "equation.tracer_diffusivity=1", "needs equation.tracers"),
        ("cavity", "scheme.name=lax-friedrichs", "lax-friedrichs does not go with a viscosity"),
        ("cavity", "boundary.y_max={kind='no-slip', temperature='x - 0.5'}", "temperature is -0.5 at"),
        ("cavity", "equation.acceleration_y=t", "depends on t"),
        ("cavity", "equilibrium.density=1", "equilibrium.pressure: missing"),
        ("lecoanet", "equation.tracer_diffusivity=[1, 2]", "for 1 tracers"),
        ("warm-bubble", "equilibrium.density=-1", "equilibrium.density is -1"),
        ("thacker", "equation.viscosity=1", "does not apply to shallow-water"),
        ("thacker", "boundary.x_min={kind='inflow', depth=1}", "is for euler, not for shallow-water"),
        ("burgers-gaussian", "equation.tracers=['dye']", "does not apply to burgers"),
    ],
)
def test_what_cannot_be_is_refused_by_name(billow, case, change, message):
    assert message in billow("check", case, "--set", change, status=2).stderr


def test_an_inflow_keeps_its_flux_of_mass_and_weakens_the_sound_that_it_reflects(billow, tmp_path):
    """With ρu and p/ρ held, u′ = −u p′/p, so an echo is (1 − γM)/(1 + γM) of its wave."""
    (tmp_path / "duct.toml").write_text("""
        equation.name = "euler"
        mesh = { x = [0, 2], blocks = 40 }
        define.wave = "1e-4 * exp(-((x - 0.7) / 0.1)^2)"
        initial = { density = "1 + wave", velocity_x = "0.3 - wave", pressure = "1 / gamma + wave" }
        boundary = { x_min = { kind = "inflow", density = 1, velocity_x = 0.3 }, x_max = "outflow" }
        time.end = 2
    """)
    billow("run", "duct.toml", "--output", "run")
    with h5py.File(tmp_path / "run/snapshot_00001.h5") as file:
        assert np.max(file["pressure"]) - 1 / 1.4 == pytest.approx(1e-4 * 0.58 / 1.42, rel=0.01)
    assert float(rows(tmp_path / "run/diagnostics.csv")[-1]["outflow_x_min"]) == pytest.approx(-0.6, rel=1e-6)


@pytest.mark.parametrize(
    ("change", "warned"),
    [
        ("source.energy=0.1", "[source] will not disturb"),
        ("boundary.y_max={kind='no-slip', velocity_x=1}", "boundary.y_max will not disturb"),
        ("boundary.y_max={kind='no-slip', velocity_x='min(1, t)'}", None),
        ("boundary.y_max=no-slip", None),
        ("source.momentum_x=-state.velocity_x", None),
    ],
)
def test_what_an_equilibrium_would_cancel_is_named(billow, change, warned):
    said = billow("check", "warm-bubble", *settings("equation.viscosity=1", change)).stderr
    assert warned in said if warned else said == ""
