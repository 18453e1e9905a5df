"""Rasters in formulas: their formats, their averaging, what is refused, and restarts."""

import os
import socket
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from run_files import assert_same_results, names, settings
from terrain_files import EAST, FD, NORTH, last_fields, write_harbour, write_raster

ROOT = Path(__file__).resolve().parents[3]
NORTH_UP = (EAST - 10, 5, 0, NORTH + 210, 0, -5)
STILL = ["harbour.toml", "--output", "run", *settings("time.end=0")]


def plane(x, y):
    return 0.01 * (x - EAST) - 0.02 * (y - NORTH)


@pytest.fixture(autouse=True)
def harbour(billow, tmp_path):
    if "GDAL:none" in billow("info").stdout.replace(" ", ""):
        pytest.skip("this build has no GDAL")
    write_harbour(tmp_path)


@pytest.mark.parametrize(
    ("name", "how"),
    [
        ("a.tif", {}),
        ("south-up.tif", {"transform": (EAST - 10, 5, 0, NORTH - 10, 0, 5)}),
        ("turned.tif", {"transform": (EAST - 200, 4, 3, NORTH + 100, 3, -4), "shape": (130, 110)}),
        ("packed.tif", {"kind": "Int16", "scale": 0.0025, "offset": -1.5}),
        ("a.asc", {"driver": "AAIGrid"}),
        ("classic.nc", {"driver": "netCDF", "kind": "Int16", "scale": 0.0025, "offset": 2, "epsg": 32633}),
        ("hdf5.nc", {"driver": "netCDF", "options": ["FORMAT=NC4", "COMPRESS=DEFLATE"], "epsg": 32633}),
        ("a.img", {"driver": "HFA"}),
        ("a.vrt", {}),
        ("fine.tif", {"transform": (EAST - 10, 0.5, 0, NORTH + 210, 0, -0.5), "shape": (840, 440)}),
    ],
)
def test_a_plane_is_exact_in_any_format_beside_parallel_snapshots(billow, tmp_path, name, how):
    source = tmp_path / name.replace(".vrt", ".tif")
    write_raster(source, plane, **({"shape": (84, 44), "transform": NORTH_UP} | how))
    if name.endswith(".vrt"):
        pytest.importorskip("osgeo.gdal").BuildVRT(str(tmp_path / name), [str(source)])
    billow("run", *STILL, "--set", f"data.bed={name}", ranks=2 if name == "hdf5.nc" else 1)
    fields = last_fields(tmp_path / "run")
    # Nodes sample a few hundred roundings of 5,403,000 inside their blocks.
    assert fields["topography"] == pytest.approx(plane(fields["x"], fields["y"]), abs=2e-8)
    assert fields["depth"] == pytest.approx(np.maximum(0, -fields["topography"]), abs=1e-15)


def test_a_variable_of_several_is_chosen_by_name(billow, tmp_path):
    with pytest.importorskip("netCDF4").Dataset(tmp_path / "two.nc", "w") as file:
        axes = {"y": NORTH + np.arange(-10.0, 211, 10), "x": EAST + np.arange(-10.0, 411, 10)}
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file.createVariable("error", "f8", ("y", "x"))[:] = 1
        file.createVariable("z", "f8", ("y", "x"))[:] = plane(*np.meshgrid(axes["x"], axes["y"]))
    assert "give variable = error or z" in billow("run", *STILL, "--set", "data.bed=two.nc", status=2).stderr
    billow("run", *STILL, "--set", "data.bed={file='two.nc', variable='z'}")
    fields = last_fields(tmp_path / "run")
    assert fields["topography"] == pytest.approx(plane(fields["x"], fields["y"]), abs=2e-8)


def test_a_fine_raster_is_averaged(billow, tmp_path):
    noise = np.random.default_rng(1).normal(size=(440, 840))
    write_raster(
        tmp_path / "bed.tif", lambda x, y: noise, (840, 440), (EAST - 10, 0.5, 0, NORTH + 210, 0, -0.5)
    )
    billow("run", *STILL)
    # Nodes are up to 32 by 35 cells apart, and so many samples have a mean of this spread.
    assert last_fields(tmp_path / "run")["topography"].std() == pytest.approx((32 * 35) ** -0.5, rel=0.25)


def test_only_the_window_is_read(billow, tmp_path):
    gdal = pytest.importorskip("osgeo.gdal")
    options = ["TILED=YES", "SPARSE_OK=YES", "BLOCKXSIZE=1024", "BLOCKYSIZE=1024"]
    vast = gdal.GetDriverByName("GTiff").Create(
        str(tmp_path / "bed.tif"), 10**6, 10**6, 1, gdal.GDT_Float32, options
    )
    vast.SetGeoTransform((0, 5, 0, 6e6, 0, -5))
    del vast
    billow("run", *STILL)  # It has 8 TB of values.
    assert not last_fields(tmp_path / "run")["topography"].any()


def test_holes_and_edges(billow, tmp_path):
    def holed(x, y):
        return np.where(
            (x < EAST) | (np.hypot(x - EAST - 202.5, y - NORTH - 102.5) < 11), np.nan, plane(x, y)
        )

    write_raster(tmp_path / "bed.tif", holed, (84, 44), NORTH_UP)
    message = billow("run", *STILL, status=2, ranks=2).stderr
    assert "harbour.toml:3: data.bed: 'bed.tif': it has no data at (512" in message and "missing =" in message
    billow("run", *STILL, "--set", "data.bed={file='bed.tif', missing=100}")
    assert (
        last_fields(tmp_path / "run")["topography"][10, 22] > 10
    )  # The hole is averaged with the land around.

    billow("check", "harbour.toml", "--set", f"mesh.x=[{EAST}, {EAST + 150}]")  # It ends where the data do.
    billow("check", "harbour.toml", "--set", f"mesh.x=[{EAST + 250}, {EAST + 414}]", *settings("gauges={}"))
    beyond = ["harbour.toml", *settings(f"mesh.x=[{EAST + 250}, {EAST + 416}]", "gauges={}")]
    assert "beyond its edge: it covers x = [511990, 512410]" in billow("check", *beyond, status=2).stderr
    billow("check", *beyond, "--set", "data.bed={file='bed.tif', outside=3}")
    billow("check", *beyond, "--set", f"equation.topography=x < {EAST + 400} ? bed(x, y) : 3")


def test_degrees_serve_a_sphere_and_not_a_plane(billow, tmp_path):
    def hills(lon, lat):
        return 1000 * np.cos(np.radians(lat)) ** 2 * np.sin(np.radians(lon))

    write_raster(tmp_path / "earth.tif", hills, (360, 180), (0, 1, 0, 90, 0, -1), epsg=4326)
    assert (
        "degrees, and a flat mesh needs metres"
        in billow("run", *STILL, "--set", "data.bed=earth.tif", status=2).stderr
    )
    sphere = ["williamson-5", *settings("equation.topography=bed(lon, lat)", "time.end=0", "mesh.blocks=16")]
    billow("run", *sphere, "--set", "data.bed=earth.tif", "--output", "run")
    fields = last_fields(tmp_path / "run")
    assert fields["topography"] == pytest.approx(hills(*np.degrees([fields["lon"], fields["lat"]])), abs=2)
    assert "longitude and latitude" in billow("check", *sphere, "--set", "data.bed=bed.tif", status=2).stderr


def test_only_local_files_are_opened(billow, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"http://127.0.0.1:{server.getsockname()[1]}/bed.tif"
        (tmp_path / "far.vrt").write_text(
            '<VRTDataset rasterXSize="9" rasterYSize="9">'
            '<VRTRasterBand dataType="Byte" band="1"><SimpleSource>'
            f"<SourceFilename>/vsicurl/{address}</SourceFilename>"
            "</SimpleSource></VRTRasterBand></VRTDataset>"
        )
        for name in (address, f"/vsicurl/{address}", "far.vrt"):
            result = billow("run", *STILL, "--set", f"data.bed={name}", status=2)
            assert "only files on this machine" in result.stderr
        (tmp_path / "service.xml").write_text(f"<WCS_GDAL><ServiceURL>{address}</ServiceURL></WCS_GDAL>")
        assert (
            "GDAL cannot read it" in billow("run", *STILL, "--set", "data.bed=service.xml", status=2).stderr
        )
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_a_damaged_raster_is_named(billow, tmp_path):
    (tmp_path / "bed.tif").write_bytes((tmp_path / "bed.tif").read_bytes()[:9000])
    assert "data.bed: 'bed.tif': it is damaged" in billow("run", *STILL, status=2).stderr


def test_a_raster_moves_over_the_nodes_on_the_device(billow, tmp_path):
    write_raster(tmp_path / "storm.tif", lambda x, y: 1 + x + 2 * y, (50, 50), (-2, 0.1, 0, 3, 0, -0.1))
    case = [
        "burgers-gaussian",
        *settings("data.storm=storm.tif", "initial.u=0", "mesh.y=[0,1]", "mesh.blocks=[5,3]"),
    ]
    case += settings("time.end=0.5", "time.dt=0.05", "source.u=storm(x - t, y) - x - 2*y")
    billow("run", *case, "--output", "one")
    assert last_fields(tmp_path / "one")["u"] == pytest.approx(0.5 - 0.5**2 / 2, abs=1e-12)
    billow("run", *case, "--output", "three", ranks=3)
    assert_same_results(tmp_path / "three", tmp_path / "one")


@pytest.mark.parametrize(
    "how", [[], FD, settings("mesh.map=['box.x + 3*sin((box.y - 5403000)/20)', 'box.y']")]
)
def test_ranks_threads_and_a_restart_change_no_bit(billow, tmp_path, how):
    billow("run", "harbour.toml", *how, "--output", "whole")
    billow("run", "harbour.toml", *how, "--output", "parts", "--wall-time", "0.001s", threads=2, status=75)
    billow("run", "harbour.toml", *how, "--output", "parts", "--restart", "latest", ranks=3)
    assert_same_results(tmp_path / "parts", tmp_path / "whole")
    with h5py.File(tmp_path / "whole/snapshot_00002.h5") as file:
        assert b"UTM zone 33N" in np.bytes_(file.attrs["projection"])


def test_a_restart_notices_changed_data(billow, tmp_path):
    billow("run", "harbour.toml", "--output", "run", "--set", "time.end=1")
    again = ["harbour.toml", "--output", "run", "--restart", "latest", "--set", "time.end=2"]
    tide = (tmp_path / "tide.csv").read_text()
    (tmp_path / "tide.csv").write_text(tide.replace("0.8", "0.9"))
    assert "data.tide: 'tide.csv' has changed" in billow("run", *again, status=2, ranks=2).stderr
    (tmp_path / "tide.csv").write_text(tide.replace("\n", "\r\n") + "50,0\n")  # It has only grown.
    write_raster(tmp_path / "other.tif", plane, (84, 44), NORTH_UP)
    assert (
        "topography has other values" in billow("run", *again, "--set", "data.bed=other.tif", status=2).stderr
    )
    billow("run", *again)
    (tmp_path / "other.tif").replace(tmp_path / "bed.tif")
    assert "data.bed: 'bed.tif' has changed" in billow("run", *again, status=2).stderr


def test_the_manual_leads_to_a_flood_map(billow, tmp_path):
    page = (ROOT / "docs/terrain.md").read_text()
    tide, case, commands = (page.split(f"```{kind}\n")[1].split("```")[0] for kind in ("csv", "toml", "sh"))
    (tmp_path / "tide.csv").write_text(tide)
    (tmp_path / "coast.toml").write_text(case)
    for program, *arguments in map(str.split, commands.splitlines()):
        if program == "billow":
            billow(*arguments)
        else:
            environment = os.environ | {"PYTHONPATH": str(ROOT / "drivers/plot")}
            subprocess.run(
                [sys.executable, "-Bm", "billow_plot", *arguments], cwd=tmp_path, env=environment, check=True
            )
    assert {"flood.png", "gauges.png", "max_depth.tif"} <= set(names(tmp_path / "output/coast"))
    fields = last_fields(tmp_path / "output/coast")
    assert fields["max_level"][fields["max_depth"] > 0.1] == pytest.approx(1.6, abs=0.15)


@pytest.mark.parametrize("epsg", [2227, 3857], ids=["feet", "web"])
def test_coordinates_that_are_not_metres_are_refused(billow, tmp_path, epsg):
    write_raster(tmp_path / "bed.tif", plane, (90, 50), NORTH_UP, epsg=epsg)
    assert "not metres on the ground" in billow("run", *STILL, status=2).stderr
    billow("run", *STILL, "--set", "equation.gravity=32.2")


def test_check_shows_the_range_of_the_cells_in_use(billow, tmp_path):
    def pit(x, y):
        return np.where(
            np.hypot(x - EAST - 100, y - NORTH - 100) < 20, -32768, np.where(x > EAST + 420, 9, -2)
        )

    write_raster(tmp_path / "bed.tif", pit, (90, 50), NORTH_UP)
    assert "those used hold -32768 to -2" in billow("check", "harbour.toml").stdout
