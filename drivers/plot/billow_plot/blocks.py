"""Meshes other than a plain box, whose arrays are [block][j][i]."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .axis import Array, Axis

Indices = NDArray[np.int_]
# The panels of the cubed sphere: the directions of their two axes and of their centre, ±1 to ±3 for x to z.
_DIRECTIONS = np.array([[2, 3, 1], [-1, 3, 2], [-2, 3, -1], [1, 3, -2], [2, -1, 3], [2, 1, -3]])
PANELS = np.sign(_DIRECTIONS)[..., None] * np.eye(3)[np.abs(_DIRECTIONS) - 1]


def direction(lon: Array | float, lat: Array | float) -> Array:
    """Unit vectors, with the components last."""
    parts = np.broadcast_arrays(np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))
    return np.stack(parts, axis=-1)


def compass(lon: Array, lat: Array) -> tuple[Array, Array]:
    """The unit vectors to the east and to the north, with the components last."""
    return direction(lon + np.pi / 2, 0.0), direction(lon, lat + np.pi / 2)


def unit_nodes(count: int, is_dg: bool) -> Array:
    if not is_dg:
        return np.linspace(0, 1, count)
    inner = np.polynomial.Legendre.basis(count - 1).deriv().roots()
    return np.concatenate([[0], (np.sort(inner.real) + 1) / 2, [1]], dtype=np.float64)


@dataclass(frozen=True)
class Blocks:
    points: Array  # [block][j][i][component]
    weights: Array
    unit: Axis  # Of one block, from 0 to 1.
    counts: tuple[int, ...]  # Blocks along the axes of a sphere's box or panel; none in the plane.
    box: Array | None = None  # The ranges of longitude and latitude, if the mesh is a box on a sphere.

    @property
    def is_sphere(self) -> bool:
        return len(self.counts) > 0

    def basis(self, shares: Array) -> Array:
        """What each node of a line counts for at these shares of the block, as [share][node]."""
        return self.unit.interpolate(np.eye(len(self.unit.nodes)), shares).T

    def resample(self, values: Array, count: int) -> Array:
        """At count² evenly spaced places of each block."""
        basis = self.basis(np.linspace(0, 1, count))
        return basis @ values @ basis.T

    def _locate(self, directions: Array) -> tuple[Indices, Array]:
        """The block of the whole sphere that each direction points at, and the shares of its axes there."""
        if self.box is None:
            panel = np.argmax(directions @ PANELS[:, 2].T, axis=-1)
            local = np.einsum("pij,pj->pi", PANELS[panel], directions)
            shares = np.arctan(local[:, :2] / local[:, 2:]) * 2 / np.pi + 0.5
        else:
            x, y, z = directions.T
            angles = np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1)
            from_middle = (angles - self.box.mean(axis=1) + np.pi) % (2 * np.pi) - np.pi
            shares = from_middle / np.ptp(self.box, axis=1) + 0.5
            panel = (np.abs(shares - 0.5) > 0.5 + 1e-9).any(axis=1)  # A second panel stands for all the rest.
        place = shares * self.counts
        index = np.clip(place.astype(int), 0, np.subtract(self.counts, 1))
        return (panel * self.counts[1] + index[:, 1]) * self.counts[0] + index[:, 0], place - index

    @cached_property
    def _numbers(self) -> Indices:
        """Of each block of the whole sphere in this mesh; −1 where it is solid."""
        numbers = np.full(len(PANELS) * self.counts[0] * self.counts[1], -1)
        size = len(self.unit.nodes)
        middles = self.points[:, (size - 1) // 2 : size // 2 + 1, (size - 1) // 2 : size // 2 + 1].mean(
            axis=(1, 2)
        )
        numbers[self._locate(middles)[0]] = np.arange(len(self.points))
        return numbers

    def on_sphere(self, values: Array, directions: Array) -> Array:
        """`values` where the directions point; NaN off the mesh."""
        whole, shares = self._locate(directions.reshape(-1, 3))
        block = self._numbers[whole]
        found = np.zeros(len(block))
        # A polynomial needs every node of its block, and a straight line only the nearest two.
        size = len(self.unit.nodes)
        width = size if self.unit.polynomial else 2
        first = np.clip(np.searchsorted(self.unit.nodes, shares) - 1, 0, size - width)
        across, down = (self.unit.lagrange(shares[:, k], first[:, k], width) for k in range(2))
        for j, i in np.ndindex(width, width):
            found += down[j] * across[i] * values[block, first[:, 1] + j, first[:, 0] + i]
        return np.where(block < 0, np.nan, found).reshape(directions.shape[:-1])
