"""Runs a 1D case of this folder along any axis and in either sense, with any operator and limiter."""

import json
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
import pytest


@dataclass(frozen=True)
class Way:
    sense: str  # Where the case's own x points.
    is_2d: bool
    family: str
    limiter: str

    def __str__(self):
        return f"{self.sense}-{1 + self.is_2d}D-{self.family}-{self.limiter}"


WAYS = [
    Way("+x", False, "dg", "shock"),
    Way("-x", False, "upwind", "positivity"),
    Way("-x", False, "dg", "positivity"),
    Way("+x", False, "drp", "shock"),
    Way("+y", True, "dg", "shock"),
    Way("-y", True, "upwind", "shock"),
]
every_way = pytest.mark.parametrize("way", WAYS, ids=str)
in_1d = pytest.mark.parametrize("way", WAYS[:4], ids=str)


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + "}"
    return "[" + ", ".join(map(toml, value)) + "]" if isinstance(value, list) else json.dumps(value)


def turned(value, way, key=""):
    """The tables of a case, with its x laid along `way.sense`."""
    sign, axis = way.sense
    if isinstance(value, dict):
        ends = {"x_min": "_min", "x_max": "_max"} if sign == "+" else {"x_min": "_max", "x_max": "_min"}
        names = {side: axis + end for side, end in ends.items()}
        names |= {f"{vector}_x": f"{vector}_{axis}" for vector in ("velocity", "momentum")}
        return {names.get(name, name): turned(item, way, name) for name, item in value.items()}
    text = re.sub(r"\bx\b", f"({way.sense})", str(value))
    return f"{sign}({text})" if key.endswith("_x") else text if isinstance(value, str) else value


class Result:
    """The last snapshot along the case's own x. In 2D it is one line, and all lines must be alike."""

    def __init__(self, folder, way):
        sign, axis = way.sense
        order = slice(None, None, int(sign + "1"))
        self.summary = json.loads((folder / "summary.json").read_text())
        with h5py.File(max(folder.glob("snapshot_*.h5"))) as file:
            self.x, self.weights = int(sign + "1") * file[axis][:][order], file["weights_" + axis][:][order]
            for name in {"u", "depth", "density", "pressure", "topography"} & file.keys():
                setattr(self, name, file[name][:].reshape(len(self.x), -1).mean(axis=1)[order])
            if "velocity_x" in file:
                velocity = file["velocity_" + axis][:].reshape(len(self.x), -1).mean(axis=1)
                self.velocity = int(sign + "1") * velocity[order]

    def volume(self, where=True):
        return (self.weights * self.depth * where).sum()


def solve(billow, name, way, changes=(), **options):
    """`changes` has dotted keys, of which those with the value None are taken out."""
    case = tomllib.loads((Path(__file__).parent / f"{name}.toml").read_text())
    del case["title"]
    if "scheme" in case:
        case["scheme"]["limiter"] = way.limiter
    for key, value in dict(changes).items():
        section, _, entry = key.partition(".")
        case.setdefault(section, {})[entry] = value
    case = {
        name: {key: item for key, item in table.items() if item is not None} for name, table in case.items()
    }

    mesh = case.pop("mesh")
    case = turned({name: table for name, table in case.items() if table}, way)
    extent, blocks = sorted(int(way.sense[0] + "1") * end for end in mesh["x"]), mesh["blocks"]
    if way.family != "dg":
        blocks = round(blocks / 4)
        case["operator"] = {"family": way.family, "order": 4 if way.is_2d else 6, "nodes": 16}
    case["mesh"] = {"x": extent, "blocks": blocks}
    if way.is_2d:
        if "velocity_y" in case.get("exact", {}):
            case["exact"]["velocity_x"] = 0
        case["mesh"] = {"x": [0, extent[1] - extent[0]], "y": extent, "blocks": [1, blocks]}
    (billow.folder / "case.toml").write_text(
        "".join(f"{key} = {toml(table)}\n" for key, table in case.items())
    )
    billow("run", "case.toml", "--output", "run", "--overwrite", "--quiet", **options)
    return Result(billow.folder / "run", way)


def within(found, expected, share):
    """Whether every value is within this share of the expected one."""
    return np.size(found) > 0 and np.abs(found - expected).max() <= share * np.abs(expected).max()
