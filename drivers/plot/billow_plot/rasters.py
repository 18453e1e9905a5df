"""Fields on an even grid of cells, and as GeoTIFF."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import h5py
import numpy as np

from .axis import Array
from .blocks import Indices
from .results import ResultError, Snapshot

MOST_CELLS = 4000  # Along a side.
NO_DATA = -9999.0


@dataclass
class Cells:
    """An even grid over a 2D mesh, about as fine as its nodes. Rows run from south to north. A sphere's is in
    degrees."""

    snapshot: Snapshot
    least: int = 2  # Cells along the longer side.

    def __post_init__(self) -> None:
        snapshot = self.snapshot
        if snapshot.is_box and len(snapshot.axes) == 1:
            raise ResultError(f"{snapshot.path} is one-dimensional, and a map needs two")
        self.is_sphere = "sphere" in snapshot.case["mesh"]
        x, y = (np.array([-180, 180]), np.array([-90, 90])) if self.is_sphere else (snapshot.x, snapshot.y)
        self.extent = (float(x.min()), float(x.max()), float(y.min()), float(y.max()))
        sides = np.array([np.ptp(x), np.ptp(y)])
        nodes = len(x) * len(y) if snapshot.is_box else 4 * snapshot.x.size
        size = min(np.sqrt(sides.prod() / nodes), sides.max() / self.least)
        counts = np.maximum(np.rint(sides / max(size, sides.max() / MOST_CELLS)), 2).astype(int)
        self.size = sides / counts
        self.centres = [self.extent[2 * k] + self.size[k] * (np.arange(counts[k]) + 0.5) for k in range(2)]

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

    def __getitem__(self, name: str) -> Array:
        """NaN off the mesh, and where the field has no value."""
        if self.snapshot.is_box:
            return self.snapshot.sample(name, *self.centres)
        if self.is_sphere:
            return self.snapshot.sample(name, *map(np.radians, self.centres))
        cells, nodes, weights = self._cover
        values = np.full((len(self.centres[1]), len(self.centres[0])), np.nan)
        values.flat[cells] = (self.snapshot[name].ravel()[nodes] * weights).sum(axis=1)
        return values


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
