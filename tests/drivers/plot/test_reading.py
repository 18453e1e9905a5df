"""Runs as a user's own script sees them."""

import shutil

import h5py
import numpy as np
import pytest
from billow_plot import ResultError, Run, Snapshot, energy_spectrum


def test_a_run_lists_its_snapshots_and_tables(plane):
    run = Run(plane)
    assert [snapshot.time for snapshot in run.snapshots] == [0, 0.01, 0.02]
    assert (run.at().time, run.at(0.012).time) == (0.02, 0.01)
    assert run.summary["status"] == "completed"
    assert run.diagnostics["mass"][0] == pytest.approx(4 * 2 * 4)
    assert run.at().fields[0] == "density"


def test_dg_is_sampled_from_its_polynomials(plane):
    first = Run(plane).at(0)
    x, y = np.linspace(-1, 1, 37), np.linspace(0, 4, 23)
    assert first.sample("pressure", x, y) == pytest.approx(5 + x**6 + (y[:, None] / 4) ** 5, abs=1e-10)
    assert first.integrate(first["pressure"]) == pytest.approx(8 * (5 + 1 / 7 + 1 / 6))


@pytest.mark.parametrize("setting", ["operator.family=upwind", "scheme.limiter=shock"])
def test_other_fields_are_straight_from_node_to_node(solve, setting):
    settings = [
        "initial.density=1 + x^2",
        "mesh.blocks=3",
        "time.method=ssprk43",
        "time.cfl=0.5",
        "time.end=1e-6",
    ]
    first = Run(solve("sod", setting, *settings)).at(0)
    x = np.linspace(-6, 6, 101)
    assert first.sample("density", x) == pytest.approx(np.interp(x, first.x, 1 + first.x**2), abs=1e-9)


def test_each_twin_keeps_its_side_of_a_jump(line):
    assert Run(line).at(0).sample("density", [-1e-9, 1e-9]) == pytest.approx([1, 0.125])


def test_derived_fields(solve):
    settings = ["equation.coriolis=3", "initial.velocity_x=3", "initial.velocity_y=4", "time.end=1e-6"]
    first = Run(solve("lake-at-rest", "mesh.blocks=5", *settings)).at(0)
    assert first["surface"] == pytest.approx(0.5)
    assert first["speed"] == pytest.approx(5)
    assert first["potential_vorticity"] == pytest.approx(3 / first["depth"])


def test_the_spectrum_puts_each_wave_in_its_shell(plane):
    wavenumbers, energy = energy_spectrum(Run(plane).at(0))
    assert wavenumbers[:4] == pytest.approx(np.pi * np.arange(4))
    expected = np.zeros_like(energy)
    expected[[1, 3]] = 4 * 0.1**2 / 4, 4 * 0.3**2 / 4  # The mean of ρ u²/2.
    assert np.pi * energy == pytest.approx(expected, abs=1e-5)


def test_a_half_written_row_is_left_out(line, tmp_path):
    (tmp_path / "diagnostics.csv").write_text((line / "diagnostics.csv").read_text() + "99,0.3")
    assert Run(tmp_path).diagnostics["time"][-1] == 0.2


def test_damaged_and_newer_files_are_refused(line, tmp_path):
    whole, copy = line / "snapshot_00000.h5", tmp_path / "copy.h5"
    copy.write_bytes(whole.read_bytes()[:2000])
    with pytest.raises(ResultError, match="not a whole Billow snapshot"):
        Snapshot(copy)
    shutil.copy(whole, copy)
    with h5py.File(copy, "r+") as file:
        file.attrs["format_version"] = 3
    with pytest.raises(ResultError, match="format 3"):
        Snapshot(copy)
