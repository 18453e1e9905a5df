"""Tries a Billow that was built with examples/isothermal. Every expected value is a closed form."""

import csv
import itertools
import json
import math
from pathlib import Path

import h5py
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[3]
EXAMPLE = ROOT / "examples/isothermal"

DG = ("operator.family=dg", "operator.order=3")
UPWIND = ("operator.family=upwind", "operator.order=6", "operator.nodes=13")
WARP = "0.4 * sin(pi*box.x/7) * sin(pi*box.y/7)"
CURVED = f'mesh.map=["box.x + {WARP}", "box.y - {WARP}"]'
TUBE_SOUND = 2  # This is the sound speed in shock-tube.toml.

on_flat_and_curved_meshes = pytest.mark.parametrize("mesh", [(), (CURVED,)], ids=["flat", "curved"])
on_both_tubes = pytest.mark.parametrize("operator", [DG, (*UPWIND, "mesh.blocks=30")], ids=["dg", "upwind"])


def finish(billow, case, *settings, output="out", start=("--overwrite",), ranks=1):
    flags = [f"--set={text}" for text in settings]
    billow("run", EXAMPLE / f"{case}.toml", "--output", output, *start, *flags, ranks=ranks)
    summary = json.loads((billow.folder / output / "summary.json").read_text())
    assert summary["warnings"] == []
    return summary["diagnostics"]


def history(billow, column):
    with open(billow.folder / "out/diagnostics.csv") as file:
        return [float(row[column]) for row in csv.DictReader(file)]


def last_snapshot(billow, *names, output="out"):
    with h5py.File(max((billow.folder / output).glob("snapshot_*.h5"))) as file:
        return [file[name][:] for name in names]


def order(coarse, fine, variable):
    return math.log2(coarse[f"l2_error_{variable}"] / fine[f"l2_error_{variable}"])


@on_flat_and_curved_meshes
@pytest.mark.parametrize(
    ("operator", "blocks", "expected"),
    [(("operator.order=4",), 16, 4), (UPWIND, 6, 3.5)],
    ids=["dg", "upwind"],
)
def test_a_vortex_converges(billow, operator, blocks, expected, mesh):
    # DG of degree p is at least of order p. Finite differences gain half an order on their closures' third.
    runs = [finish(billow, "vortex", *operator, *mesh, f"mesh.blocks={n}") for n in (blocks, 2 * blocks)]
    for variable in ("density", "velocity_x", "velocity_y"):
        assert order(*runs, variable) > expected - 0.25


@on_flat_and_curved_meshes
@pytest.mark.parametrize(
    "setting", ["scheme.name=central", "equation.viscosity=0.05", "scheme.limiter=shock"]
)
def test_a_periodic_box_keeps_its_totals(billow, setting, mesh):
    lopsided = ("initial.density=1 + exp(-(x - 1)^2 - y^2)", "equation.tracers=['dye']", "initial.dye=rho")
    finish(billow, "vortex", setting, *mesh, *lopsided, "exact.dye=0", "mesh.blocks=8")
    for total in ("mass", "momentum_x", "momentum_y", "total_dye"):
        first, *_, last = history(billow, total)
        assert last == pytest.approx(first, rel=1e-13)


def test_a_shock_between_slip_walls_keeps_the_mass_and_removes_entropy(billow):
    walls = ("boundary.x_min=wall", "boundary.x_max=wall")
    end = finish(billow, "shock-tube", *walls, "define.mach=2", "time.end=0.6")
    assert end["mass"] == pytest.approx(0.5 * 4 * math.exp(1.5) + 1, rel=1e-13)
    assert all(later < earlier for earlier, later in itertools.pairwise(history(billow, "entropy")))


@pytest.mark.parametrize(
    ("operator", "blocks"), [(("operator.order=4",), 4), (UPWIND, 2)], ids=["dg", "upwind"]
)
def test_flow_between_no_slip_walls_converges(billow, operator, blocks):
    runs = [finish(billow, "channel", *operator, f"mesh.blocks=[1,{n}]") for n in (blocks, 2 * blocks)]
    assert order(*runs, "velocity_x") > 3.5
    assert order(*runs, "dye") > 3.5
    # The force on the lower wall is μ ∂u/∂y.
    stress = 0.1 * (0.5 + math.pi * math.exp(-0.05 * math.pi**2 * 0.5))
    assert runs[1]["force_x_y_min"] == pytest.approx(stress, rel=1e-3)


def test_viscosity_damps_sound_at_four_thirds_of_the_rate_of_shear(billow):
    amplitude, sound, wavenumber, kinematic, time = 1e-6, 2, 2 * math.pi, 0.05, 0.5
    wave = (f"initial.velocity_y={amplitude} * sin(2*pi*y)", "initial.velocity_x=0", "define.wall_speed=0")
    finish(billow, "channel", *wave, "mesh.blocks=[1,8]")
    y, velocity = last_snapshot(billow, "y", "velocity_y")
    decay = 4 / 3 * kinematic * wavenumber**2 / 2
    frequency = math.sqrt((sound * wavenumber) ** 2 - decay**2)
    phase = frequency * time
    swing = math.exp(-decay * time) * (math.cos(phase) - decay / frequency * math.sin(phase))
    assert velocity[:, 0] / amplitude == pytest.approx(swing * np.sin(wavenumber * y), abs=1e-3)


@on_flat_and_curved_meshes
@pytest.mark.parametrize("limiter", ["none", "shock"])
def test_a_uniform_tracer_stays_uniform(billow, limiter, mesh):
    dye = ("equation.tracers=['dye']", "initial.dye=0.7", "exact.dye=0.7")
    end = finish(billow, "vortex", *dye, *mesh, f"scheme.limiter={limiter}", "mesh.blocks=8")
    assert end["max_error_dye"] < 1e-13


@on_both_tubes
@pytest.mark.parametrize("limiter", ["positivity", "shock"])
def test_a_tracer_stays_within_its_bounds(billow, operator, limiter):
    finish(billow, "shock-tube", *operator, f"scheme.limiter={limiter}", "output.diagnostics_every=1")
    assert min(history(billow, "min_dye")) > -1e-12
    assert max(history(billow, "max_dye")) < 1 + 1e-12


@on_both_tubes
def test_a_strong_shock_tube_has_the_exact_solution(billow, operator):
    mach, time = 4, 0.1
    finish(billow, "shock-tube", *operator)
    x, weights, density = last_snapshot(billow, "x", "weights_x", "density")
    ray, middle_speed = x / (TUBE_SOUND * time), mach - 1 / mach
    exact = np.where(ray < mach, mach**2 * np.exp(middle_speed - np.clip(ray + 1, 0, middle_speed)), 1)
    assert weights @ abs(np.log(density / exact)) < 0.05
    assert ray[density > mach].max() == pytest.approx(mach, rel=0.02)


@pytest.mark.parametrize(
    "operator", [(*DG, "mesh.blocks=24"), (*UPWIND, "mesh.blocks=8")], ids=["dg", "upwind"]
)
def test_a_given_stream_at_mach_ten_reflects_from_a_wall(billow, operator):
    # A shock of Mach number M multiplies the density by M², and changes the velocity by c (M − 1/M).
    mach, time = 10, 6
    speed = TUBE_SOUND * (mach - 1 / mach)
    stream = ("initial.density=1", f"initial.velocity_x={speed}", "boundary.x_max=wall")
    inlet = f"boundary.x_min={{density = 1, velocity_x = {speed}}}"
    finish(billow, "shock-tube", *operator, *stream, inlet, f"time.end={time}")
    x, weights, density = last_snapshot(billow, "x", "weights_x", "density")
    front = 1 - TUBE_SOUND / mach * time
    assert x[density > mach**2 / 2].min() == pytest.approx(front, abs=0.03)
    # So slow a shock sheds waves as it passes from node to node, so only the mean obeys the jump condition.
    # By this time the gas behind it holds about two of the longest.
    behind = x > front + 0.1
    assert np.average(density[behind], weights=weights[behind]) == pytest.approx(mach**2, rel=0.02)


@on_both_tubes
@pytest.mark.parametrize("limiter", ["positivity", "shock"])
def test_parting_streams_leave_a_near_vacuum(billow, operator, limiter):
    mach, time = 12, 0.025
    streams = ("initial.density=1", f"initial.velocity_x=sign(x - 0.25) * {mach * TUBE_SOUND}")
    end = finish(billow, "shock-tube", *operator, *streams, f"scheme.limiter={limiter}", f"time.end={time}")
    x, weights, density = last_snapshot(billow, "x", "weights_x", "density")
    exact = np.exp(np.clip(abs(x - 0.25) / (TUBE_SOUND * time) - 1, 0, mach) - mach)
    assert 0 < end["min_density"] < 1e-3
    assert weights @ abs(density - exact) < 0.02


def test_a_shock_leaves_by_an_outflow(billow):
    # At Mach 1.5 the gas behind the shock is subsonic, so a reflection could run back.
    finish(billow, "shock-tube", "define.mach=1.5", "time.end=0.6")
    x, density = last_snapshot(billow, "x", "density")
    assert density[x > 0.2] == pytest.approx(1.5**2, rel=0.01)


@pytest.mark.parametrize("side", ["x_min", "x_max"])
def test_an_outflow_into_a_thin_gas_is_sonic(billow, side):
    # A rarefaction from rest reaches the speed of sound at 1/e of the density.
    opening = f"boundary.{side}={{kind = 'outflow', density = 1e-3}}"
    end = finish(billow, "shock-tube", "initial.density=1", opening, "time.end=0.5")
    assert end[f"outflow_{side}"] == pytest.approx(TUBE_SOUND / math.e * 0.5, rel=0.01)


@pytest.mark.parametrize("case", ["shock-tube", "channel"])
def test_two_ranks_give_the_same_bits(billow, case):
    assert finish(billow, case, ranks=2) == finish(billow, case)


@pytest.mark.parametrize(("case", "every"), [("shock-tube", 0.05), ("channel", 0.25)])
def test_a_restart_gives_the_same_bits(billow, case, every):
    whole = finish(billow, case, f"output.every={every}")
    start = ("--restart", "out/snapshot_00001.h5")
    assert finish(billow, case, f"output.every={every}", output="again", start=start) == whole
    names = ("density", "velocity_x", "dye")
    assert np.array_equal(last_snapshot(billow, *names, output="again"), last_snapshot(billow, *names))
