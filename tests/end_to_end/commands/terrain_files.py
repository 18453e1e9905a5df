"""Rasters and cases for the tests of real terrain."""

import h5py
import numpy as np
import pytest
from run_files import rows, settings

FD = settings("operator.family=upwind", "operator.order=4", "operator.nodes=9")
EAST, NORTH = 512_000, 5_403_000
# A beach with a hillock, whose sea lies to the west, in UTM zone 33.
HARBOUR = f"""
[data]
bed = "bed.tif"
tide = "tide.csv"
[equation]
name = "shallow-water"
topography = "bed(x, y)"
manning = "topography > 0 ? 0.05 : 0.02"
[mesh]
x = [{EAST}, {EAST + 400}]
y = [{NORTH}, {NORTH + 200}]
blocks = [11, 5]
[scheme]
limiter = "positivity"
[initial]
level = 0
[boundary]
x_min = {{ kind = "level", level = "tide(t)" }}
x_max = "wall"
y_min = "wall"
y_max = "wall"
[gauges]
sea = [{EAST + 50}, {NORTH + 80}]
"the beach" = [{EAST + 130}, {NORTH + 30}]
[time]
end = 40
[output]
every = 20
gauges_every = 2.5
extremes = true
"""


def beach(x, y):
    return 0.02 * (x - EAST - 120) + 2 * np.exp(-((x - EAST - 90) ** 2 + (y - NORTH - 140) ** 2) / 600)


def write_raster(path, function, shape, transform, driver="GTiff", epsg=None, options=(), **band):
    """Cells hold the function at their centres. `band` may have scale, offset, no_data and kind."""
    gdal, osr = pytest.importorskip("osgeo.gdal"), pytest.importorskip("osgeo.osr")
    gdal.UseExceptions()
    p, q = np.meshgrid(np.arange(shape[0]) + 0.5, np.arange(shape[1]) + 0.5)
    t = transform
    values = function(t[0] + t[1] * p + t[2] * q, t[3] + t[4] * p + t[5] * q)
    values = (values - band.get("offset", 0)) / band.get("scale", 1)
    raster = gdal.GetDriverByName("MEM").Create(
        "", *shape, 1, gdal.GetDataTypeByName(band.get("kind", "Float64"))
    )
    raster.SetGeoTransform(transform)
    if epsg:
        system = osr.SpatialReference()
        system.ImportFromEPSG(epsg)
        raster.SetSpatialRef(system)
    first = raster.GetRasterBand(1)
    first.SetNoDataValue(band.get("no_data", -9999))
    if "scale" in band:
        first.SetScale(band["scale"])
        first.SetOffset(band["offset"])
    values = np.nan_to_num(values, nan=band.get("no_data", -9999))
    first.WriteRaster(0, 0, *shape, values.tobytes(), buf_type=gdal.GDT_Float64)
    gdal.GetDriverByName(driver).CreateCopy(str(path), raster, options=list(options))


def write_harbour(folder):
    write_raster(folder / "bed.tif", beach, (84, 44), (EAST - 10, 5, 0, NORTH + 210, 0, -5), epsg=32633)
    (folder / "tide.csv").write_text("time,level\n0,0\n10,0.6\n25,0.8\n40,-0.2\n")
    (folder / "harbour.toml").write_text(HARBOUR)


def last_fields(folder):
    """With x and y at every node."""
    with h5py.File(max(folder.glob("snapshot_*.h5"))) as file:
        fields = {name: item[()] for name, item in file.items() if isinstance(item, h5py.Dataset)}
    if "weights_y" in fields:
        fields["x"], fields["y"] = np.meshgrid(fields["x"], fields["y"])
    return fields


def columns(path):
    table = rows(path)
    return {name: np.array([float(row[name]) for row in table]) for name in table[0]}
