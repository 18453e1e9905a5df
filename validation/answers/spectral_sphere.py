"""Shallow water on the Earth by spherical harmonics, as the published reference solutions were made.

It advances the vorticity, the divergence and the depth (Hack and Jakob, NCAR TN-343, 1992), and shares
nothing with Billow but the equations.
"""

import numpy as np
from numpy.typing import NDArray

from . import Array

Modes = NDArray[np.complex128]  # [m][n]
RADIUS, OMEGA, GRAVITY = 6.37122e6, 7.292e-5, 9.80616


class Harmonics:
    """Up to degree `top`, on the Gaussian grid that leaves products free of aliases. Grids are [lon][lat]."""

    def __init__(self, top: int) -> None:
        self.sine, weights = np.polynomial.legendre.leggauss(3 * top // 2 + 1)
        self.lon, self.lat = np.linspace(0, 2 * np.pi, 2 * len(weights), endpoint=False), np.arcsin(self.sine)
        self.cosine = np.cos(self.lat)
        self.weights = weights
        m, n = np.ogrid[: top + 1, : top + 2]
        step = np.sqrt(np.maximum(n**2 - m**2, 0) / (4 * n**2 - 1.0))[..., None]
        legendre = np.zeros((top + 1, top + 3, len(weights)))  # Degree −1 is the last, and 0.
        for k in range(top + 1):
            legendre[k, k] = np.sqrt(1 + 0.5 / k) * self.cosine * legendre[k - 1, k - 1] if k else 0.5**0.5
            for j in range(k + 1, top + 2):
                legendre[k, j] = (
                    self.sine * legendre[k, j - 1] - step[k, j - 1] * legendre[k, j - 2]
                ) / step[k, j]
        degree = np.arange(top + 1)
        self._values = legendre[:, degree]
        # cos(lat) d/dlat
        self._slopes = (degree + 1)[:, None] * step[:, degree] * legendre[:, degree - 1]
        self._slopes -= degree[:, None] * step[:, degree + 1] * legendre[:, degree + 1]
        self._east = 1j * m
        self.laplacian = -degree * (degree + 1) / RADIUS**2

    def grid(self, modes: Modes, slope: bool = False) -> Array:
        parts = np.stack([modes.real, modes.imag], axis=1) @ (self._slopes if slope else self._values)
        return np.fft.irfft(parts[:, 0] + 1j * parts[:, 1], len(self.lon), axis=0, norm="forward")

    def modes(self, grid: Array, slope: bool = False) -> Modes:
        waves = np.fft.rfft(grid * self.weights, axis=0, norm="forward")[: len(self._values)]
        parts = (self._slopes if slope else self._values) @ np.stack([waves.real, waves.imag], axis=2)
        return np.asarray(parts[..., 0] + 1j * parts[..., 1], dtype=np.complex128)

    def divergence(self, east: Array, north: Array) -> Modes:
        east, north = east / (RADIUS * self.cosine), north / (RADIUS * self.cosine)
        return np.asarray(self._east * self.modes(east) - self.modes(north, slope=True), dtype=np.complex128)

    def velocity(self, vorticity: Modes, divergence: Modes) -> tuple[Array, Array]:
        inverse = np.concatenate([[0], 1 / self.laplacian[1:]]) / RADIUS
        stream, potential = vorticity * inverse, divergence * inverse
        east = self.grid(self._east * potential) - self.grid(stream, slope=True)
        north = self.grid(self._east * stream) + self.grid(potential, slope=True)
        return east / self.cosine, north / self.cosine


def surface_at(sphere: Harmonics, start: list[Array], bed: Array, time: float, step: float) -> Array:
    """From the surface and the velocities east and north, by the classical Runge-Kutta method."""
    floor = sphere.modes(bed)

    def rate(state: Modes) -> Modes:
        east, north = sphere.velocity(state[0], state[1])
        spin, depth = sphere.grid(state[0]) + 2 * OMEGA * sphere.sine, sphere.grid(state[2])
        head = sphere.modes((east**2 + north**2) / 2) + GRAVITY * (state[2] + floor)
        stretching = sphere.divergence(spin * north, -spin * east) - sphere.laplacian * head
        fluxes = [sphere.divergence(carried * east, carried * north) for carried in (spin, depth)]
        return np.array([-fluxes[0], stretching, -fluxes[1]])

    surface, east, north = start
    state = np.array(
        [sphere.divergence(north, -east), sphere.divergence(east, north), sphere.modes(surface) - floor]
    )
    # The shortest waves decay in half a day.
    damping = np.exp(-step / 43200 * (sphere.laplacian / sphere.laplacian[-1]) ** 4)
    for _ in range(round(time / step)):
        first = rate(state)
        second = rate(state + step / 2 * first)
        third = rate(state + step / 2 * second)
        state = state + step / 6 * (first + 2 * (second + third) + rate(state + step * third))
        state[:2] *= damping
    return sphere.grid(state[2] + floor)
