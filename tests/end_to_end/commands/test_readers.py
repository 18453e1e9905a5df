"""The output opens in other people's readers."""

import h5py
import numpy as np
import pytest
from run_files import SHEAR, settings

LINE = ["sod", *settings("mesh.blocks=6", "time.end=0.3", "output.every=0.1", "time.cfl=0.3")]
both_dimensions = pytest.mark.parametrize("case", [LINE, SHEAR], ids=["1D", "2D"])


@both_dimensions
@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_xarray_finds_the_dimensions(billow, tmp_path, case, engine):
    xarray = pytest.importorskip("xarray")
    pytest.importorskip({"netcdf4": "netCDF4"}.get(engine, engine))
    billow("run", *case, "--output", "run")
    path = tmp_path / "run" / "snapshot_00002.h5"
    with xarray.open_dataset(path, engine=engine) as data, h5py.File(path) as file:
        assert data.density.dims == (("y", "x") if case is SHEAR else ("x",))
        assert data.weights_x.dims == ("x",)
        assert data.attrs["time"] == 0.2
        assert "[equation]" in data.attrs["case"]
        assert np.array_equal(data.density, file["density"])
        assert np.array_equal(data.x, file["x"])


both_readers = pytest.mark.parametrize("version", [2, 3], ids=["vtkXdmfReader", "vtkXdmf3Reader"])


def vtk_reader(version, folder):
    module = pytest.importorskip(f"vtkmodules.vtkIOXdmf{version}")
    reader = module.vtkXdmfReader() if version == 2 else module.vtkXdmf3Reader()
    reader.SetFileName(str(folder / "solution.xdmf"))
    return reader


def nodes_read(reader):
    """A row for each node: its place, density, velocity and pressure."""
    grid = reader.GetOutputDataObject(0)
    arrays = [grid.GetPointData().GetArray(name) for name in ("density", "velocity_x", "pressure")]
    return [
        (*grid.GetPoint(k), *(array.GetValue(k) for array in arrays)) for k in range(grid.GetNumberOfPoints())
    ]


def nodes_saved(path, stride=1):
    with h5py.File(path) as file:
        x, y = np.meshgrid(file["x"], file.get("y", [0]))
        fields = [file[name][:].reshape(x.shape) for name in ("density", "velocity_x", "pressure")]
    return list(zip(*(array[::stride, ::stride].ravel() for array in (x, y, 0 * x, *fields)), strict=True))


@both_dimensions
@both_readers
def test_vtk_reads_the_times_places_and_values(billow, tmp_path, case, version):
    reader = vtk_reader(version, tmp_path / "run")
    from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

    billow("run", *case, "--output", "run")
    reader.UpdateInformation()
    times = reader.GetOutputInformation(0).Get(Pipeline.TIME_STEPS())
    assert times == (0, 0.1, 0.2, 0.3)
    for index, time in enumerate(times):
        reader.UpdateTimeStep(time)
        assert nodes_read(reader) == nodes_saved(tmp_path / "run" / f"snapshot_{index:05}.h5")


@both_dimensions
@both_readers
def test_the_pieces_of_a_parallel_read_make_up_the_snapshot(billow, tmp_path, case, version):
    billow("run", *case, "--output", "run")
    found = set()
    for piece in range(4):
        reader = vtk_reader(version, tmp_path / "run")
        reader.UpdateTimeStep(0.2, piece, 4, 0)
        found |= set(nodes_read(reader))
    assert found == set(nodes_saved(tmp_path / "run" / "snapshot_00002.h5"))


@both_dimensions
def test_a_stride_picks_every_third_node(billow, tmp_path, case):
    reader = vtk_reader(2, tmp_path / "run")  # The other has no stride.
    billow("run", *case, "--output", "run")
    reader.SetStride(3, 3, 3)
    reader.UpdateTimeStep(0.2)
    assert nodes_read(reader) == nodes_saved(tmp_path / "run" / "snapshot_00002.h5", stride=3)
