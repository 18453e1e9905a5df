"""One direction of a multi-block mesh, and interpolation along it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Axis:
    """Nodes and quadrature weights, with both nodes of every interface."""

    nodes: Array
    weights: Array
    blocks: int
    polynomial: bool  # Whether a block is one polynomial, or straight lines from node to node.

    @property
    def lower(self) -> float:
        return float(self.nodes[0])

    @property
    def upper(self) -> float:
        return float(self.nodes[-1])

    @property
    def length(self) -> float:
        return self.upper - self.lower

    @property
    def block_nodes(self) -> int:
        return len(self.nodes) // self.blocks

    def cell_centres(self, count: int) -> Array:
        return self.lower + self.length * (np.arange(count) + 0.5) / count

    @property
    def _unit(self) -> Array:
        return (self.nodes[: self.block_nodes] - self.lower) / self.length * self.blocks

    def lagrange(self, shares: Array, first: NDArray[np.int_], width: int) -> Array:
        """At shares of a block, the polynomials of its `width` nodes from `first` on, as [node][share]."""
        unit = self._unit
        result = np.ones((width, len(shares)))
        for i, j in np.ndindex(width, width):
            if j != i:
                result[i] *= (shares - unit[first + j]) / (unit[first + i] - unit[first + j])
        return result

    def interpolate(self, values: Array, points: Array) -> Array:
        """Evaluates `values`, whose last index runs along this axis, at `points` inside the box."""
        size = self.block_nodes
        position = (points - self.lower) / self.length * self.blocks
        block = np.clip(np.floor(position).astype(int), 0, self.blocks - 1)
        local = position - block

        width = size if self.polynomial else 2
        first = np.clip(np.searchsorted(self._unit, local) - 1, 0, size - width)
        result = np.zeros((*values.shape[:-1], len(points)))
        for i, lagrange in enumerate(self.lagrange(local, first, width)):
            result += lagrange * values[..., block * size + first + i]
        return result
