"""billow-operators as a user meets it."""

import os
import subprocess

import numpy as np
import pytest
from scipy.io import mmread


def operators(*arguments):
    command = [os.environ["BILLOW_OPERATORS"], *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_verify_lists_both_axes():
    result = operators("verify", "kelvin-helmholtz", "--set", "mesh.blocks=[3,2]")
    assert result.returncode == 0
    assert result.stdout.count("holds") == 10


def test_scipy_differentiates_with_the_exported_matrices(tmp_path):
    settings = ["--set", "mesh.blocks=[6,8]", "--set", "operator.order=8"]
    assert operators("export", "kelvin-helmholtz", *settings, "--output", tmp_path / "new").returncode == 0
    unit = np.concatenate([[-1], np.polynomial.Legendre.basis(8).deriv().roots(), [1]]) / 2 + 0.5
    x, y = np.meshgrid(*(np.add.outer(np.arange(count), unit).ravel() * 2 / count - 1 for count in (6, 8)))
    wave = np.pi * (x + 2 * y).ravel()
    norm = mmread(tmp_path / "new/H.mtx")
    assert np.sin(wave) @ norm @ np.sin(wave) == pytest.approx(2)
    for axis, wavenumber in (("x", np.pi), ("y", 2 * np.pi)):
        plus, minus = (mmread(tmp_path / f"new/D_{side}_{axis}.mtx") for side in ("plus", "minus"))
        assert abs(norm @ plus + (norm @ minus).T).max() < 1e-14
        assert (plus + minus) @ np.sin(wave) / 2 == pytest.approx(wavenumber * np.cos(wave), abs=1e-4)


def test_dispersion_prints_a_table():
    header, *rows = operators("dispersion", "sod", "--points", 20).stdout.splitlines()
    assert header == "wavenumber,frequency,damping"
    assert len(rows) == 20
    assert np.loadtxt(rows, delimiter=",")[0] == pytest.approx([np.pi / 20, np.pi / 20, 0], abs=1e-5)


def test_stability_finds_the_imaginary_spectrum_of_a_central_scheme(tmp_path):
    settings = ["scheme.name=central", "initial.u=2", "mesh.blocks=10", "operator.order=1"]
    arguments = [part for setting in settings for part in ("--set", setting)]
    result = operators("stability", "burgers-gaussian", *arguments, "--output", tmp_path / "values.csv")
    real, imaginary = np.loadtxt(tmp_path / "values.csv", delimiter=",", skiprows=1).T
    # Linear DG with the central flux has the eigenvalues ±2i sin(θ/2) speed/width.
    assert float(result.stdout.split()[2]) == pytest.approx(40, rel=1e-5)
    assert abs(imaginary).max() == pytest.approx(40, rel=1e-5)
    assert abs(real).max() < 1e-4


def test_errors_have_the_usual_statuses(tmp_path):
    assert operators("verify").returncode == 2
    assert operators("stability", "sod", "--iterations", 0).returncode == 2
    misspelt = operators("verify", "sod", "--set", "mesh.block=3")
    assert (misspelt.returncode, "blocks" in misspelt.stderr) == (2, True)
    (tmp_path / "file").touch()
    assert operators("export", "sod", "--output", tmp_path / "file").returncode == 4
