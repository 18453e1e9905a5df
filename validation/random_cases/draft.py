"""A random case while it is being drawn.

Its formulas are written in pure numbers. The mesh spans 0 to 1 in X and Y, waves have a speed of about 1, and
s is the time. The units L, U and R, of length, speed and density or depth, and the signs sx and sy, are
definitions that a Frame gives. So the same text serves mirrored, shifted and rescaled.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Table = dict[str, Any]
Array = NDArray[np.float64]
Item = TypeVar("Item")

# The tracer `salt` is `dye` plus this.
SALT_OFFSET = 35


class Dice(random.Random):
    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def between(self, low: float, high: float) -> float:
        """A number of four digits, which keeps a case readable."""
        return float(f"{self.uniform(low, high):.4g}")

    def magnitude(self, low: float, high: float) -> float:
        """A number that is evenly spread in its logarithm."""
        return float(f"{low * (high / low) ** self.random():.4g}")

    def pick(self, *items: Item) -> Item:
        return self.choice(items)

    def some(self, items: Sequence[Item], probability: float) -> list[Item]:
        return [item for item in items if self.chance(probability)]


@dataclass
class Draft:
    seed: int
    dice: Dice
    equation: str
    mesh: str  # line, box, map, file or sphere
    flow: str  # waves, stream, rest, jump or shore
    is_long: bool
    tables: dict[str, Table] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)
    blocks: tuple[int, int] = (1, 1)
    is_periodic: tuple[bool, bool] = (True, True)
    block_nodes: int = 2
    # The least quadrature weight and the least gap between nodes, in a block of width 1.
    least_weight: float = 1
    least_gap: float = 1
    # The fastest diffusivity, and the fastest rate of the sources.
    diffusivity: float = 0
    source_rate: float = 0
    # Whether salt should stay dye + SALT_OFFSET. Evaporation to dryness concentrates the offset too.
    keeps_offset: bool = True

    def __getitem__(self, section: str) -> Table:
        return self.tables.setdefault(section, {})

    @property
    def is_water(self) -> bool:
        return self.equation == "shallow-water"

    @property
    def is_gas(self) -> bool:
        return self.equation == "euler"

    @property
    def is_limited(self) -> bool:
        return bool(self["scheme"].get("limiter", "none") != "none")

    @property
    def is_split(self) -> bool:
        return self["scheme"].get("name", "dp") in ("dp", "sbp", "central")

    @property
    def is_steady(self) -> bool:
        return self.flow in ("stream", "rest")

    @property
    def has_tracers(self) -> bool:
        return "tracers" in self["equation"]

    @property
    def directions(self) -> list[str]:
        """The suffixes of a vector's components."""
        return {"line": ["x"], "sphere": ["east", "north"]}.get(self.mesh, ["x", "y"])

    @property
    def spacing(self) -> float:
        """The least quadrature weight in the mesh, roughly."""
        return self.least_weight / max(self.blocks) * (0.7 if self.mesh in ("map", "file") else 1)

    @property
    def wave_step(self) -> float:
        """A step of no more than about cfl 1, for the waves and for diffusion."""
        speed = 3 if self.flow in ("jump", "shore", "stream") else 2
        axes = len(self.directions)
        return 1 / (axes * (speed / self.spacing + self.diffusivity / self.spacing**2))

    def point(self, x: float, y: float) -> list[str]:
        """A place that lies so far through the mesh. On a sphere it is near the equator."""
        if self.mesh == "sphere":
            return [f"sy * {x}", f"{y} / 2"]
        return [f"x0 + sx * L * {x}", f"y0 + sy * L * {y}"][: len(self.directions)]

    def wave(self, amplitude: float = 1) -> str:
        """A smooth formula of place that is periodic, and at most this large."""
        size, phase = self.dice.between(amplitude / 2, amplitude), self.dice.between(0, 6)
        if self.mesh == "sphere":
            return f"{size} * sin({self.dice.between(-2, 2)} * X + Y - Z + {phase})"
        across = "" if self.mesh == "line" else self.dice.pick("", " + Y", " - Y")
        return f"{size} * sin(2*pi * (X{across}) + {phase})"


def along(direction: str, formula: str) -> str:
    """A component of a vector, which changes its sign in a mirror."""
    sign = {"x": "sx", "y": "sy", "east": "sy", "north": "1"}[direction]
    return f"{sign} * ({formula})"
