"""The answers that Billow is judged by must themselves obey the equations."""

import numpy as np
import pytest

from validation.answers import finite_volume, riemann, sedov
from validation.answers.finite_volume import Gas, Water, cell_centres

GAS_PROBLEMS = [
    ((1, 0, 1), (0.125, 0, 0.1)),
    ((0.445, 0.698, 3.528), (0.5, 0, 0.571)),
    ((1, -2, 0.4), (1, 2, 0.4)),
    ((1, 0, 0.01), (1, 0, 1000)),
    ((1, 0, 0.1), (1e-3, 0, 1e-10)),
    ((1, 10, 0.01), (2, -10, 0.01)),
]
WATER_PROBLEMS = [((1, 0), (0.01, 0)), ((0.2, 1), (1.2, 0)), ((1, 0), (0, 0)), ((1, 1), (1, -2))]


def assert_conserves(fluid, solution, left, right, pressure):
    """At t = 1 the box holds what it started with, and what the undisturbed ends let in."""
    ends = np.array([left, right], dtype=float).T
    reach = 5 * np.max(np.abs(ends[1]) + fluid.wave_speed(ends))
    conserved = fluid.conserved(ends)
    flux = (
        ends[1] * conserved + np.array([0 * ends[0], pressure(ends), ends[1] * pressure(ends)])[: len(ends)]
    )
    gained = fluid.conserved(solution(left, right, cell_centres(-reach, reach, 400_000))).mean(axis=1)
    gained = (gained - conserved.mean(axis=1)) * 2 * reach
    scale = fluid.conserved(np.abs(ends) + 0.1).max(axis=1) * reach + np.abs(flux).max(axis=1)
    assert np.all(np.abs(gained - (flux[:, 0] - flux[:, 1])) < 1e-4 * scale)


@pytest.mark.parametrize(("left", "right"), GAS_PROBLEMS)
def test_gas_riemann_solutions_conserve(left, right):
    assert_conserves(Gas(), riemann.euler, left, right, lambda state: state[2])


@pytest.mark.parametrize(("left", "right"), WATER_PROBLEMS)
def test_water_riemann_solutions_conserve(left, right):
    assert_conserves(Water(1), riemann.shallow_water, left, right, lambda state: state[0] ** 2 / 2)


def test_ritter_has_four_ninths_of_the_depth_at_the_dam():
    assert riemann.shallow_water((9, 0), (0, 0), np.zeros(1), 4)[:, 0] == pytest.approx([4, 4])


@pytest.mark.parametrize(
    ("fluid", "exact", "left", "right"),
    [(Gas(), riemann.euler, *GAS_PROBLEMS[1]), (Water(1), riemann.shallow_water, *WATER_PROBLEMS[1])],
)
def test_finite_volumes_and_exact_solutions_agree(fluid, exact, left, right):
    x = cell_centres(-4, 4, 800)
    start = np.where(x < 0, np.array(left)[:, None], np.array(right)[:, None])
    assert np.abs(finite_volume.solve(fluid, x, start, 1, walls=False) - exact(left, right, x)).mean() < 3e-3


def test_a_round_pond_rings_at_its_bessel_frequency():
    first_zero_of_j1 = 3.8317059702
    r = cell_centres(0, 1, 200)
    mode = np.cos(first_zero_of_j1 * np.outer(r, np.sin(cell_centres(0, np.pi, 50)))).mean(axis=1)  # J₀.
    start = np.array([1 + 1e-6 * mode, 0 * r])
    depth, _ = finite_volume.solve(Water(1), r, start, 1, walls=True, radial=True)
    assert (depth - 1) / 1e-6 == pytest.approx(mode * np.cos(first_zero_of_j1), abs=2e-3)


@pytest.mark.parametrize("gamma", [1.4, 5 / 3])
def test_sedov_keeps_mass_and_energy(gamma):
    radius, density, velocity, pressure = sedov.profile(gamma)
    assert sedov.over_disc(radius, density) == pytest.approx(np.pi, rel=1e-4)
    # The energy inside each growing circle is constant: what it sweeps up, flow and pressure carry out.
    energy = density * velocity**2 / 2 + pressure / (gamma - 1)
    assert radius * energy == pytest.approx(velocity * (energy + pressure), abs=1e-6)
