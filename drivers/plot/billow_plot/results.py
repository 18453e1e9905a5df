"""The files that a run leaves, as arrays."""

import csv
import json
import re
import tomllib
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from .axis import Array, Axis
from .blocks import Blocks, compass, direction, unit_nodes

FORMAT_VERSION = 2  # The newest.
COORDINATES = ("x", "y", "weights_x", "weights_y", "z", "lon", "lat", "weights")
COMPASS_VELOCITIES = ("velocity_east", "velocity_north")


class ResultError(Exception):
    """A file is missing, damaged, or lacks what was asked for. The message is for the user."""


def _speed(*velocity: Array) -> Array:
    return np.sqrt(sum(component**2 for component in velocity), dtype=np.float64)


def _potential_vorticity(vorticity: Array, depth: Array) -> Array:
    return np.divide(vorticity, depth, out=np.full_like(depth, np.nan), where=depth > 0)


# Name, the stored fields that it needs, and its formula. The first row that a snapshot can serve applies.
DERIVED: list[tuple[str, tuple[str, ...], Callable[..., Array]]] = [
    ("speed", ("velocity_x", "velocity_y"), _speed),
    ("speed", ("velocity_x",), _speed),
    ("speed", ("velocity_east", "velocity_north"), _speed),
    ("surface", ("depth", "topography"), np.add),
    ("level", ("depth", "topography"), np.add),
    ("temperature", ("pressure", "density"), np.divide),
    ("relative_vorticity", ("vorticity", "coriolis"), np.subtract),
    ("potential_vorticity", ("vorticity", "depth"), _potential_vorticity),
]


class Snapshot:
    """One snapshot file. `snapshot["density"]` reads a field, as [y][x] or [block][j][i]."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)
        try:
            with h5py.File(self.path, "r") as file:
                if not 1 <= file.attrs["format_version"] <= FORMAT_VERSION:
                    raise ResultError(
                        f"{path} has format {file.attrs['format_version']}, and this billow-plot reads "
                        f"formats 1 to {FORMAT_VERSION}"
                    )
                self.time = float(file.attrs["time"])
                self.step = int(file.attrs["step"])
                text = file.attrs["case"]
                self.case: dict[str, Any] = tomllib.loads(text if isinstance(text, str) else text.decode())
                self.is_box = "weights" not in file  # A plain box has `axes`, and any other mesh `blocks`.
                self.axes = self._read_axes(file) if self.is_box else []
                self._stored = [
                    name for name in file if isinstance(file[name], h5py.Dataset) and name not in COORDINATES
                ]
        except (OSError, KeyError, ValueError) as error:
            raise ResultError(f"{path} is not a whole Billow snapshot: {error}") from error

    @property
    def _is_polynomial(self) -> bool:
        """A limiter bounds the nodes alone: their polynomial would draw ringing that is not there."""
        return bool(self.case["operator"]["family"] == "dg" and self.case["scheme"]["limiter"] == "none")

    @cached_property
    def blocks(self) -> Blocks:
        if self.is_box:
            raise ResultError(f"{self.path} is a plain box, and has axes in place of blocks")
        mesh = self.case["mesh"]
        points = np.stack([self._read(name) for name in ("xyz" if "sphere" in mesh else "xy")], axis=-1)
        nodes = unit_nodes(points.shape[1], self.case["operator"]["family"] == "dg")
        unit = Axis(nodes, np.gradient(nodes), 1, self._is_polynomial)
        counts = tuple(mesh["blocks"]) if "sphere" in mesh else ()
        box = np.array([mesh["lon"], mesh["lat"]]) if "lon" in mesh else None
        return Blocks(points, self._read("weights"), unit, counts, box)

    def _read(self, name: str) -> Array:
        try:
            with h5py.File(self.path, "r") as file:
                values: Array = file[name][:]
        except OSError as error:
            raise ResultError(f"{name} in {self.path} is damaged: {error}") from error
        return values

    def _read_axes(self, file: h5py.File) -> list[Axis]:
        names = [name for name in "xy" if name in self.case["mesh"]]
        blocks = np.broadcast_to(self.case["mesh"]["blocks"], len(names))
        return [
            Axis(file[name][:], file[f"weights_{name}"][:], int(count), self._is_polynomial)
            for name, count in zip(names, blocks, strict=True)
        ]

    @property
    def x(self) -> Array:
        return self.axes[0].nodes if self.is_box else self._read("x")

    @property
    def y(self) -> Array:
        if not self.is_box:
            return self._read("y")
        if len(self.axes) < 2:
            raise ResultError(f"{self.path} is one-dimensional and has no y")
        return self.axes[1].nodes

    def coordinate(self, name: str) -> Array:
        """One of the arrays that place the nodes, such as a sphere's "lon"."""
        return self._read(name)

    @property
    def fields(self) -> list[str]:
        """The stored fields, with density, depth or u first, and then those derived from them."""
        stored = sorted(self._stored, key=lambda name: name not in ("density", "depth", "u"))
        derived = [name for name, needs, _ in DERIVED if set(needs) <= set(stored)]
        return list(dict.fromkeys(stored + derived))

    def __getitem__(self, name: str) -> Array:
        if name in self._stored:
            values = self._read(name)
            return (
                values.reshape([len(axis.nodes) for axis in reversed(self.axes)]) if self.is_box else values
            )
        for derived, needs, formula in DERIVED:
            if derived == name and set(needs) <= set(self._stored):
                return formula(*(self[need] for need in needs))
        raise ResultError(f"{self.path} has no field '{name}'; it has {', '.join(self.fields)}")

    def integrate(self, values: Array) -> float:
        """The integral over the mesh of values at the nodes, by the operator's own quadrature."""
        if not self.is_box:
            return float((self.blocks.weights * values).sum())
        for axis in self.axes:
            values = values @ axis.weights
        return float(values)

    def sample(self, name: str, *points: Array) -> Array:
        """A field at the given x, or on the product grid of the given x and y, or lon and lat."""
        if not self.is_box:
            if not self.blocks.is_sphere:
                raise ResultError(f"only a plain box or a sphere can be sampled, and {self.path} is neither")
            return self.on_sphere(name, *np.meshgrid(*points))
        values = self[name]
        for axis, along in zip(self.axes, points, strict=True):
            values = axis.interpolate(values, np.asarray(along, dtype=np.float64)).T
        return values

    def on_sphere(self, name: str, lon: Array, lat: Array) -> Array:
        """A field of a sphere at each pair of lon and lat. East and north swing round a pole, so a velocity
        is interpolated in its Cartesian components."""
        directions = direction(lon, lat)
        if name not in COMPASS_VELOCITIES or not set(COMPASS_VELOCITIES) <= set(self._stored):
            return self.blocks.on_sphere(self[name], directions)
        east, north = compass(self._read("lon"), self._read("lat"))
        eastward, northward = (self[each] for each in COMPASS_VELOCITIES)
        along = compass(lon, lat)[COMPASS_VELOCITIES.index(name)]
        values: Array = np.zeros(directions.shape[:-1])
        for k in range(3):
            component = np.add(eastward * east[..., k], northward * north[..., k])
            values += along[..., k] * self.blocks.on_sphere(component, directions)
        return values


def _as_given(cell: str) -> str:
    """A cell without the apostrophes that keep a spreadsheet from taking it for a formula."""
    return re.sub(r"(^|[;\t])'(?=\s*[-=+@])", r"\1", cell) if "'" in cell else cell


def read_table(path: Path) -> dict[str, list[str]]:
    """The columns of a CSV file. A last row that a running job has only half written is left out."""
    try:
        with path.open(newline="", encoding="utf-8-sig") as file:
            header, *rows = csv.reader(file)
    except (OSError, ValueError, csv.Error) as error:
        raise ResultError(f"{path} cannot be read as a table: {error}") from error
    if rows and len(rows[-1]) < len(header):
        rows.pop()
    if not rows or any(len(row) != len(header) for row in rows):
        raise ResultError(f"{path} has no rows, or rows of unequal length")
    return {_as_given(name): [_as_given(row[k]) for row in rows] for k, name in enumerate(header)}


def numbers(table: dict[str, list[str]], column: str) -> Array:
    """A column as numbers, with NaN for an empty cell."""
    try:
        return np.array([float(cell or "nan") for cell in table[column]])
    except ValueError as error:
        raise ResultError(f"the column '{column}' does not hold numbers: {error}") from error


class Run:
    """An output directory, of a run that has ended or is still going."""

    def __init__(self, directory: str | Path) -> None:
        self.directory = Path(directory)
        if not self.directory.is_dir():
            raise ResultError(f"{directory} is not a directory")
        # By length first, so that the order holds past snapshot 99999.
        self._paths = sorted(self.directory.glob("snapshot_*.h5"), key=lambda p: (len(p.name), p.name))

    @cached_property
    def snapshots(self) -> list[Snapshot]:
        return [Snapshot(path) for path in self._paths] or [self.at()]

    def at(self, time: float | None = None) -> Snapshot:
        """The snapshot nearest to `time`, or the last."""
        if not self._paths:
            raise ResultError(f"{self.directory} holds no snapshot_*.h5")
        if time is None:
            return Snapshot(self._paths[-1])
        return min(self.snapshots, key=lambda snapshot: abs(snapshot.time - time))

    @cached_property
    def diagnostics(self) -> dict[str, Array]:
        """The columns of diagnostics.csv."""
        table = read_table(self.directory / "diagnostics.csv")
        return {name: numbers(table, name) for name in table}

    @cached_property
    def gauges(self) -> dict[str, Array]:
        """The columns of gauges.csv."""
        path = self.directory / "gauges.csv"
        if not path.exists():
            raise ResultError(f"{self.directory} has no gauges.csv; add [gauges] to the case")
        table = read_table(path)
        return {name: numbers(table, name) for name in table}

    @cached_property
    def summary(self) -> dict[str, Any]:
        path = self.directory / "summary.json"
        try:
            return dict(json.loads(path.read_text(encoding="utf-8")))
        except (OSError, ValueError) as error:
            raise ResultError(f"{path} cannot be read: {error}") from error
