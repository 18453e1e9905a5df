"""Fields on an even grid of cells, and as GeoTIFF."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import h5py
import numpy as np

from .axis import Array
from .blocks import Indices, direction
from .results import ResultError, Snapshot

MOST_CELLS = 4000  # Along a side.
NO_DATA = -9999.0
WET_DEPTH = 1e-4  # Unless the case has output.wet_depth.
OF_THE_GROUND = ("topography", "manning", "coriolis")
EXTREMES = ("max_depth", "max_level", "max_speed", "arrival_time")


def has_value(snapshot: Snapshot, name: str) -> Array:
    """1 at the nodes where a map shows a field, and else 0. Water is shown where it is, or has been."""
    shown = np.isfinite(snapshot[name])
    if snapshot.case["equation"]["name"] == "shallow-water" and name not in OF_THE_GROUND:
        output = snapshot.case["output"]
        shown &= snapshot["max_depth" if name in EXTREMES else "depth"] > output.get("wet_depth", WET_DEPTH)
        if name == "arrival_time" and "arrival_rise" not in output:
            shown &= snapshot[name] > 0
    return shown.astype(np.float64)


@dataclass
class Cells:
    """An even grid over a 2D mesh. Rows run from south to north, and a sphere's is in degrees. If the nodes
    are evenly spaced, each is the centre of a cell; otherwise the cells are about as fine as the nodes."""

    snapshot: Snapshot
    least: int = 2  # Cells along the longer side.

    def __post_init__(self) -> None:
        snapshot, mesh = self.snapshot, self.snapshot.case["mesh"]
        if snapshot.is_box and len(snapshot.axes) == 1:
            raise ResultError(f"{snapshot.path} is one-dimensional, and a map needs two")
        self.is_sphere = "sphere" in mesh
        if self.is_sphere:
            ends = np.degrees([mesh.get("lon", [-np.pi, np.pi]), mesh.get("lat", [-np.pi / 2, np.pi / 2])])
        else:
            ends = np.array([[along.min(), along.max()] for along in (snapshot.x, snapshot.y)])
        sides = np.ptp(ends, axis=1)
        self.size = self._gaps()
        self.is_on_nodes = bool(self.size.all() and (sides / self.size).max() + 1 >= self.least)
        if self.is_on_nodes:
            ends = ends + np.outer(self.size, [-0.5, 0.5])
        else:
            nodes = len(snapshot.x) * len(snapshot.y) if snapshot.is_box else 4 * snapshot.x.size
            size = min(np.sqrt(sides.prod() / nodes), sides.max() / self.least)
            self.size = sides / np.maximum(np.rint(sides / max(size, sides.max() / MOST_CELLS)), 2)
        self.extent = (float(ends[0, 0]), float(ends[0, 1]), float(ends[1, 0]), float(ends[1, 1]))
        counts = np.rint(np.ptp(ends, axis=1) / self.size)
        self.centres = [ends[k, 0] + self.size[k] * (np.arange(counts[k]) + 0.5) for k in range(2)]

    def _gaps(self) -> Array:
        """Between evenly spaced nodes along each axis, or else 0."""
        mesh, operator = self.snapshot.case["mesh"], self.snapshot.case["operator"]
        if operator["family"] == "dg" or "map" in mesh or not mesh.keys() & {"x", "lon"}:
            return np.zeros(2)
        ends = np.degrees([mesh["lon"], mesh["lat"]]) if self.is_sphere else [mesh["x"], mesh["y"]]
        return np.array(np.ptp(ends, axis=1) / mesh["blocks"] / (operator["nodes"] - 1))

    @cached_property
    def _cover(self) -> tuple[Indices, Indices, Array]:
        """Each cell whose centre lies in a triangle of nodes, those nodes, and their weights."""
        size = self.snapshot.x.shape[-1]
        corner = np.arange(self.snapshot.x.size).reshape(-1, size, size)[:, :-1, :-1].reshape(-1, 1)
        nodes = (corner + np.array([0, 1, size + 1, 0, size + 1, size])).reshape(-1, 3)
        x, y = (
            ((along.ravel() - self.centres[k][0]) / self.size[k])[nodes]
            for k, along in enumerate((self.snapshot.x, self.snapshot.y))
        )
        first = [np.ceil(along.min(axis=1) - 1e-9).astype(int) for along in (x, y)]
        across, down = (
            np.floor(along.max(axis=1) + 1e-9).astype(int) + 1 - start
            for along, start in zip((x, y), first, strict=True)
        )
        owner = np.repeat(np.arange(len(nodes)), across * down)
        number = np.arange(len(owner)) - (np.cumsum(across * down) - across * down)[owner]
        i, j = first[0][owner] + number % across[owner], first[1][owner] + number // across[owner]
        dx, dy = x[owner] - i[:, None], y[owner] - j[:, None]
        areas = np.roll(dx, -1, 1) * np.roll(dy, 1, 1) - np.roll(dx, 1, 1) * np.roll(dy, -1, 1)
        weights = areas / areas.sum(axis=1, keepdims=True)
        inside = weights.min(axis=1) > -1e-9
        return (j * len(self.centres[0]) + i)[inside], nodes[owner[inside]], weights[inside]

    def _sum_at_nodes(self, values: Array) -> Array:
        """Over the nodes at each cell's centre, of which an interface has several."""
        snapshot = self.snapshot
        if self.is_sphere:
            x, y = np.degrees([snapshot.coordinate("lon"), snapshot.coordinate("lat")])
        else:
            x, y = np.meshgrid(snapshot.x, snapshot.y) if snapshot.is_box else (snapshot.x, snapshot.y)
        i, j = (np.rint((at - self.centres[k][0]) / self.size[k]).astype(int) for k, at in enumerate((x, y)))
        sums = np.zeros((len(self.centres[1]), len(self.centres[0])))
        np.add.at(sums, (j, i), values)
        return sums

    def _blend(self, values: Array) -> Array:
        """NaN or 0 off the mesh."""
        if self.is_on_nodes:
            return self._sum_at_nodes(values)
        if self.snapshot.is_box:
            for axis, along in zip(self.snapshot.axes, self.centres, strict=True):
                values = axis.interpolate(values, along).T
            return values
        if self.is_sphere:
            return self.snapshot.blocks.on_sphere(
                values, direction(*np.meshgrid(*map(np.radians, self.centres)))
            )
        cells, nodes, weights = self._cover
        blended = np.full((len(self.centres[1]), len(self.centres[0])), np.nan)
        blended.flat[cells] = (values.ravel()[nodes] * weights).sum(axis=1)
        return blended

    def __getitem__(self, name: str) -> Array:
        """NaN off the mesh, and where the field has no value. Only nodes that have one are blended, so dry
        land does not lift the level of the water beside it."""
        shown = has_value(self.snapshot, name)
        if self.is_sphere and shown.all() and not self.is_on_nodes:
            return self.snapshot.sample(name, *map(np.radians, self.centres))
        share = self._blend(shown)
        sums = self._blend(np.where(shown > 0, self.snapshot[name], 0))
        return np.divide(sums, share, out=np.full_like(sums, np.nan), where=share > 0.5)


def write_geotiff(snapshot: Snapshot, name: str, path: str | Path) -> None:
    """In the projection of the case's raster, if it has one; a sphere in longitude and latitude."""
    try:
        from osgeo import gdal, osr
    except ImportError as error:
        raise ResultError("a GeoTIFF needs GDAL's Python package (Debian: python3-gdal)") from error
    cells = Cells(snapshot)
    values = cells[name]
    with h5py.File(snapshot.path, "r") as file:
        projection = file.attrs.get("projection", "")
        east, north = (float(file.attrs.get(f"projection_shift_{axis}", 0)) for axis in "xy")
    gdal.UseExceptions()
    try:
        raster = gdal.GetDriverByName("GTiff").Create(
            str(Path(path).absolute()), *values.shape[::-1], 1, gdal.GDT_Float64, ["COMPRESS=DEFLATE"]
        )
        west, top = cells.extent[0] + east, cells.extent[3] + north
        raster.SetGeoTransform([west, cells.size[0], 0, top, 0, -cells.size[1]])
        text = projection if isinstance(projection, str) else projection.decode()
        raster.SetProjection(osr.SRS_WKT_WGS84_LAT_LONG if cells.is_sphere else text)
        band = raster.GetRasterBand(1)
        band.SetDescription(name)
        band.SetNoDataValue(NO_DATA)
        band.WriteRaster(0, 0, *values.shape[::-1], np.nan_to_num(values[::-1], nan=NO_DATA).tobytes())
        raster.FlushCache()
    except RuntimeError as error:
        raise OSError(str(error)) from error
