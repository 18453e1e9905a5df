"""Mapped boxes, solid blocks and the sphere: their files, their restarts, and what is refused."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from run_files import assert_same_results, settings, summary

FD = settings("operator.family=upwind", "operator.order=4", "operator.nodes=9")
BRIEF = settings("time.end=0.02", "output.every=0.01")
HOURS = settings("time.end=7200", "output.every=3600")
SPHERE = ["williamson-5", *settings("mesh.blocks=2"), *HOURS]
WARPED = ["warped-kelvin-helmholtz", *settings("mesh.blocks=[7,5]"), *BRIEF]
STEP = ["forward-step", *settings("mesh.blocks=[15,5]"), *BRIEF]
ISLAND = settings("mesh.solid=lat > 1", "boundary.solid=wall", "scheme.limiter=shock", "time.cfl=0.5")
CASES = {
    "sphere": SPHERE,
    "sphere-fd": SPHERE + FD,
    "sphere-island": SPHERE + ISLAND + settings("mesh.blocks=3"),
    "warped": WARPED,
    "step": STEP,
    "cylinder-fd": ["supersonic-cylinder", *settings("mesh.blocks=[2,3]"), *BRIEF, *FD],
}


@pytest.mark.parametrize("name", CASES)
def test_ranks_threads_and_a_restart_change_no_bit(billow, tmp_path, name):
    billow("run", *CASES[name], "--output", "whole")
    billow("run", *CASES[name], "--output", "parts", "--wall-time", "0.001s", threads=2, status=75)
    billow("run", *CASES[name], "--output", "parts", "--restart", "latest", ranks=5)
    assert_same_results(tmp_path / "parts", tmp_path / "whole")


@pytest.mark.parametrize(
    ("case", "blocks", "area"), [(SPHERE, 24, 4 * np.pi * 6.37122e6**2), (WARPED, 35, 4), (STEP, 63, 2.52)]
)
def test_a_snapshot_has_arrays_by_block_with_weights(billow, tmp_path, case, blocks, area):
    billow("run", *case, "--output", "run")
    with h5py.File(tmp_path / "run/snapshot_00002.h5") as file:
        arrays = {name: item[:] for name, item in file.items() if name != "restart"}
        assert file.attrs["format_version"] == 2
    assert {array.shape for array in arrays.values()} == {(blocks, 4, 4)}
    assert arrays["weights"].sum() == pytest.approx(area, rel=1e-3)
    mass = (arrays["weights"] * arrays["depth" if case is SPHERE else "density"]).sum()
    assert mass == pytest.approx(summary(tmp_path / "run")["diagnostics"]["mass"], rel=1e-14)
    if case is SPHERE:
        assert np.allclose(arrays["z"], 6.37122e6 * np.sin(arrays["lat"]))
        assert np.allclose(arrays["y"], 6.37122e6 * np.cos(arrays["lat"]) * np.sin(arrays["lon"]))


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize(("case", "area"), [(SPHERE, 4 * np.pi * 6.37122e6**2), (STEP, 2.52)])
def test_vtk_reads_the_cells_and_values(billow, tmp_path, case, area, version):
    module = pytest.importorskip(f"vtkmodules.vtkIOXdmf{version}")
    from vtkmodules.util.numpy_support import vtk_to_numpy

    billow("run", *case, "--output", "run")
    reader = module.vtkXdmfReader() if version == 2 else module.vtkXdmf3Reader()
    reader.SetFileName(str(tmp_path / "run/solution.xdmf"))
    reader.UpdateTimeStep(1e9)
    grid = reader.GetOutputDataObject(0)
    points = vtk_to_numpy(grid.GetPoints().GetData())
    with h5py.File(tmp_path / "run/snapshot_00002.h5") as file:
        assert np.array_equal(points[:, 1], np.ravel(file["y"]))
        assert np.array_equal(
            vtk_to_numpy(grid.GetPointData().GetArray("vorticity")), np.ravel(file["vorticity"])
        )
    a, b, c, d = points[vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4).T]
    assert np.linalg.norm(np.cross(c - a, d - b), axis=1).sum() / 2 == pytest.approx(area, rel=0.03)


@pytest.mark.parametrize("version", [2, 3])
def test_the_pieces_of_a_parallel_read_share_out_a_large_mesh(billow, tmp_path, version):
    module = pytest.importorskip(f"vtkmodules.vtkIOXdmf{version}")
    from vtkmodules.util.numpy_support import vtk_to_numpy

    large = settings("mesh.blocks=[101,94]", "time.end=2e-5", "time.dt=1e-5", "output.every=1e-5")
    billow("run", *WARPED, *large, "--output", "run")
    with h5py.File(tmp_path / "run/snapshot_00002.h5") as file, h5py.File(tmp_path / "run/mesh.h5") as mesh:
        nodes = np.column_stack([mesh["points"], np.ravel(file["velocity_y"]), np.ravel(file["vorticity"])])
        expected = nodes[mesh["cells"][:]]

    def cells_read(piece, pieces):
        """The place and two fields at the corners of each cell, for each grid of a piece."""
        reader = module.vtkXdmfReader() if version == 2 else module.vtkXdmf3Reader()
        reader.SetFileName(str(tmp_path / "run/solution.xdmf"))
        for time in (0, 1):
            reader.UpdateTimeStep(time, piece, pieces, 0)
        parts = reader.GetOutputDataObject(0)
        for number in range(parts.GetNumberOfBlocks()):
            if (grid := parts.GetBlock(number)) is None:
                continue
            fields = [grid.GetPointData().GetArray(name) for name in ("velocity_y", "vorticity")]
            values = np.column_stack([vtk_to_numpy(array) for array in (grid.GetPoints().GetData(), *fields)])
            yield number, values[vtk_to_numpy(grid.GetCells().GetConnectivityArray()).reshape(-1, 4)]

    for pieces in (1, 2, 3):
        shares = [list(cells_read(piece, pieces)) for piece in range(pieces)]
        assert all(shares)
        parts = sorted((part for share in shares for part in share), key=lambda part: part[0])
        assert np.array_equal(np.concatenate([cells for _, cells in parts]), expected)


def test_a_file_of_format_2_restarts(billow, tmp_path):
    shutil.copytree(Path(__file__).with_name("format-2"), tmp_path / "old")
    billow("run", "old/case.toml", "--output", "whole")
    billow("run", "old/case.toml", "--output", "new", "--restart", "old/snapshot_00001.h5")
    assert summary(tmp_path / "new")["start_step"] > 0
    found, expected = (summary(tmp_path / name)["diagnostics"] for name in ("new", "whole"))
    assert found == pytest.approx(expected, rel=1e-11, abs=1e-11)


@pytest.mark.parametrize(
    ("case", "change", "message"),
    [
        (WARPED, "define.warp=0.2", "the mesh has other nodes than in the file"),
        (STEP, "mesh.solid=x > 1 && y < 0.2", "the mesh has other nodes than in the file"),
        (SPHERE, "equation.coriolis=1e-4", "equation.coriolis has other values"),
        (SPHERE, "define.radius=6e6", "mesh.sphere is 6371220 in the file"),
    ],
)
def test_a_restart_on_another_mesh_is_refused(billow, case, change, message):
    billow("run", *case, "--output", "run")
    assert (
        message
        in billow("run", *case, "--set", change, "--output", "run", "--restart", "latest", status=2).stderr
    )


@pytest.mark.parametrize(
    ("case", "change", "message"),
    [
        (
            WARPED,
            "mesh.map=['box.x', 'box.y + sin(pi*box.y)']",
            "mesh.map: block [0, 0] is folded near x = -1",
        ),
        (WARPED, "mesh.map=['box.x', 'box.y * (3 + box.x)']", "periodic sides x_min and x_max do not fit"),
        (WARPED, "mesh.map=['sqrt(box.x)', 'box.y']", "is not finite"),
        (WARPED, "mesh.map=['x', 'y']", "depends on the x or y that it is to give"),
        (WARPED, "mesh.map=['box.x + t', 'box.y']", "depends on t"),
        (WARPED, "scheme.name=lax-friedrichs", "lax-friedrichs does not apply to curved meshes"),
        (WARPED, "mesh.refine=2", "mesh.refine=2: needs mesh.file"),
        (WARPED, "mesh.solid=x > 0", "boundary.solid: mesh.solid opens this side"),
        (WARPED, "boundary.solid=wall", "needs mesh.solid"),
        (WARPED, "initial.density=lat", "unknown name 'lat'"),
        (WARPED, "mesh.sphere=1", "euler does not run on a sphere"),
        (STEP, "mesh.solid=1", "mesh.solid leaves no block"),
        (SPHERE, "mesh.x=[0,1]", "mesh.x=[0,1]: does not apply on a sphere"),
        (SPHERE, "mesh.blocks=[2,3]", "a sphere takes one number"),
        (SPHERE, "initial.velocity_x=1", "does not apply on a sphere"),
        (SPHERE, "equation.coriolis=log(z)", "equation.coriolis is"),
        (["sod"], "mesh.map=['box.x', 0]", "needs a 2D box"),
    ],
)
def test_what_cannot_be_is_refused_by_name(billow, case, change, message):
    assert message in billow("check", *case, "--set", change, status=2).stderr


def test_a_definition_hides_a_newer_built_in_name(billow, tmp_path):
    hidden = settings("define.z=7", "initial.depth=z + sin(lat)", "time.end=0")
    billow("run", *SPHERE, *hidden, "--output", "run")
    end = summary(tmp_path / "run")["diagnostics"]
    assert (end["min_depth"], end["max_depth"]) == pytest.approx((6, 8))
