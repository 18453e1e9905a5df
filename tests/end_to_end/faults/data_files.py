"""Small rasters, and the fields of a run that read them."""

import json

import h5py
import numpy as np
import pytest

# Still water over a square within the rasters below, which cover [0, 40] x [0, 40].
BASIN = """
data.bed = "bed.tif"
equation = { name = "shallow-water", topography = "bed(x, y)" }
mesh = { x = [5, 35], y = [5, 35], blocks = [2, 2] }
scheme.limiter = "positivity"
initial.level = 0
boundary = { x_min = "wall", x_max = "wall", y_min = "wall", y_max = "wall" }
time.end = 0
"""
EVEN = np.arange(0.0, 41, 10)


def write_tiff(path, values, system="EPSG:32633", corner=(0, 40), kind="Float64", alpha=None, unit=""):
    """Its cells are 10 wide. A number for `values` fills 4 x 4 of them."""
    gdal, osr = pytest.importorskip("osgeo.gdal"), pytest.importorskip("osgeo.osr")
    gdal.UseExceptions()
    values = np.full((4, 4), values) if np.isscalar(values) else np.asarray(values)
    layers = [values] if alpha is None else [values, alpha]
    size = values.shape[::-1]
    options = [] if alpha is None else ["ALPHA=YES"]
    raster = gdal.GetDriverByName("GTiff").Create(
        str(path), *size, len(layers), gdal.GetDataTypeByName(kind), options
    )
    raster.SetGeoTransform((corner[0], 10, 0, corner[1], 0, -10))
    if system:
        reference = osr.SpatialReference()
        reference.SetFromUserInput(system)
        raster.SetSpatialRef(reference)
    for number, layer in enumerate(layers, 1):
        band = raster.GetRasterBand(number)
        band.WriteRaster(0, 0, *size, np.asarray(layer, float).tobytes(), buf_type=gdal.GDT_Float64)
    if unit:
        raster.GetRasterBand(1).SetUnitType(unit)


def write_netcdf(path, function, axes=None, about=None, kind="f8", fill=None, form="NETCDF4", **attributes):
    """The variable z has the dimensions of `axes`, in their order; `function` takes them by name.
    `about` has the attributes of each coordinate."""
    axes = axes or {"y": EVEN, "x": EVEN}
    with pytest.importorskip("netCDF4").Dataset(path, "w", format=form) as file:
        for name, values in axes.items():
            file.createDimension(name, len(values))
            coordinate = file.createVariable(name, "f8", name)
            coordinate[:] = values
            coordinate.setncatts((about or {}).get(name, {}))
        variable = file.createVariable("z", kind, tuple(axes), fill_value=fill)
        variable.set_auto_maskandscale(False)
        variable[:] = function(**dict(zip(axes, np.meshgrid(*axes.values(), indexing="ij"), strict=True)))
        variable.setncatts(attributes)


def write_mosaic(path, *sources):
    """A virtual raster as gdalbuildvrt writes it."""
    pytest.importorskip("osgeo.gdal").BuildVRT(str(path), [str(source) for source in sources]).FlushCache()


def results(folder):
    """The fields of the last snapshot, with x and y at every node, and the run's warnings as one text."""
    with h5py.File(max(folder.glob("snapshot_*.h5"))) as file:
        fields = {name: item[()] for name, item in file.items() if isinstance(item, h5py.Dataset)}
    if "weights_y" in fields:
        fields["x"], fields["y"] = np.meshgrid(fields["x"], fields["y"])
    warnings = json.loads((folder / "summary.json").read_text())["warnings"]
    return fields, "\n".join(warning for warning in warnings if "oversubscribed" not in warning)
