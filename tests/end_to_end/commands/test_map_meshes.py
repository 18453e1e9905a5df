"""Meshes that are taken from a raster, and boxes in longitude and latitude."""

import numpy as np
import pytest
from run_files import settings
from terrain_files import EAST, FD, NORTH, columns, last_fields, write_raster

VALLEY = """
data.bed = "bed.tif"
equation = { name = "shallow-water", topography = "bed(x, y)" }
mesh.raster = "bed"
scheme.limiter = "positivity"
initial.level = "x < 512100 ? 0.6 : 0.4"
boundary = { x_min = "wall", x_max = "wall", y_min = "wall", y_max = "wall" }
time.end = 10
output.every = 5
"""
# Williamson's steady zonal flow, between two walls.
BAND = """
define = { spin = 7.292e-5, u0 = 40, a = 6.37122e6 }
equation = { name = "shallow-water", coriolis = "2 * spin * sin(lat)" }
mesh = { sphere = "a", lon = [0, "2*pi"], lat = ["-20*degree", "60*degree"], blocks = [8, 2] }
initial.depth = "3000 - (a * spin * u0 + u0^2 / 2) * sin(lat)^2 / gravity"
initial.velocity_east = "u0 * cos(lat)"
exact = { depth = "initial.depth", velocity_east = "initial.velocity_east", velocity_north = 0 }
boundary = { lat_min = "wall", lat_max = "wall" }
gauges.a = ["-100*degree", 0.5]
time = { end = 40000, cfl = 1 }
"""


def cell_noise(x, y):
    """It differs from cell to cell, so a blend of two cells would show."""
    return np.sin(7.1 * (x - EAST) + 3.3 * (y - NORTH) ** 2)


def write_valley(folder, function=cell_noise, shape=(45, 34)):
    write_raster(folder / "bed.tif", function, shape, (EAST, 5, 0, NORTH + 4 * shape[1], 0, -4), epsg=32633)
    (folder / "valley.toml").write_text(VALLEY)


def run(billow, case, *more, **options):
    said = billow("run", case, "--output", "out", "--overwrite", *more, **options).stderr
    return last_fields(billow.folder / "out"), said


def test_each_node_has_the_value_of_its_cell(billow, tmp_path):
    write_valley(tmp_path)
    fields, said = run(billow, "valley.toml")
    assert np.unique(fields["x"].round(6)).tolist() == (EAST + 2.5 + 5 * np.arange(45)).tolist()
    assert np.unique(fields["y"].round(6)).tolist() == (NORTH + 2 + 4 * np.arange(34)).tolist()
    assert fields["topography"] == pytest.approx(
        cell_noise(fields["x"].round(6), fields["y"].round(6)), abs=1e-6
    )
    assert "leave out" not in said


@pytest.mark.parametrize(
    ("change", "ends", "warns"),
    [
        ("title=all", (2.5, 222.5), True),
        ("data.bed={file='bed.tif', outside=9}", (2.5, 277.5), False),
        (f"mesh.x=[{EAST + 31}, {EAST + 90}]", (27.5, 137.5), False),
        (f"mesh.x=[{EAST + 200}, {EAST + 900}]", (182.5, 237.5), False),
    ],
)
def test_whole_blocks_cover_what_is_asked_for_or_say_what_they_leave_out(
    billow, tmp_path, change, ends, warns
):
    write_valley(tmp_path, shape=(48, 34))
    fields, said = run(billow, "valley.toml", *settings(change, "time.end=0"))
    assert [fields["x"].min() - EAST, fields["x"].max() - EAST] == pytest.approx(ends, abs=1e-6)
    assert ("the last rows of cells, 3 in the east" in said) == warns


def test_blocks_without_data_are_left_out_on_any_ranks_and_across_a_restart(billow, tmp_path):
    write_valley(
        tmp_path, lambda x, y: np.where((x > EAST + 105) & (y > NORTH + 84), np.nan, cell_noise(x, y))
    )
    gaps = settings("data.bed={file='bed.tif', missing=5}")
    fields, _ = run(billow, "valley.toml", *gaps)
    assert len(fields["depth"]) == 4 * 3 - 2
    assert np.ptp(columns(tmp_path / "out/diagnostics.csv")["mass"]) < 1e-9
    billow("run", "valley.toml", *gaps, "--output", "two", "--restart", "out/snapshot_00001.h5", ranks=2)
    assert (tmp_path / "two/snapshot_00002.h5").read_bytes() == (
        tmp_path / "out/snapshot_00002.h5"
    ).read_bytes()


def test_a_raster_in_degrees_gives_a_box_on_a_sphere(billow, tmp_path):
    write_raster(
        tmp_path / "bed.tif", lambda x, y: -50 - x + 2 * y, (23, 12), (170, 1, 0, 10, 0, -1), epsg=4326
    )
    case = VALLEY.replace("bed(x, y)", "bed(lon, lat)").replace("x_m", "lon_m").replace("y_m", "lat_m")
    (tmp_path / "sea.toml").write_text(case)
    assert "unknown name 'l" in billow("check", "sea.toml", status=2).stderr
    fields, _ = run(billow, "sea.toml", *settings("mesh.sphere=6371e3", "initial.level=0"))
    lon, lat = np.degrees(fields["lon"]), np.degrees(fields["lat"])
    assert [lon.min(), lon.max(), lat.min(), lat.max()] == pytest.approx([170.5, 192.5, -1.5, 9.5])
    assert fields["topography"] == pytest.approx(-50 - lon + 2 * lat)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("mesh.raster=ground", '[data] has no entry "ground"'),
        ("equation.topography=0", "no formula calls it as a raster"),
        ("operator.family=dg", "needs evenly spaced nodes"),
        ("mesh.blocks=9", "which sets the blocks"),
        ("mesh.x=[0, 9]", "it lies off the raster"),
        ("operator.nodes=40", "give a smaller operator.nodes"),
        ("mesh.map=['box.x', 'box.y']", "does not go with mesh.raster"),
    ],
)
def test_a_mesh_that_the_raster_cannot_give_is_refused(billow, tmp_path, change, message):
    write_valley(tmp_path)
    assert message in billow("check", "valley.toml", *settings(change), status=2).stderr


@pytest.mark.parametrize("limiter", ["none", "positivity"])
@pytest.mark.parametrize(("family", "order"), [([], 3.3), (FD, 2.7)], ids=["dg", "upwind"])
def test_a_zonal_flow_in_a_band_converges(billow, tmp_path, family, order, limiter):
    (tmp_path / "band.toml").write_text(BAND)
    errors = []
    for blocks in ("[8, 2]", "[16, 4]"):
        fields, _ = run(
            billow, "band.toml", *family, *settings(f"mesh.blocks={blocks}", f"scheme.limiter={limiter}")
        )
        errors.append(columns(tmp_path / "out/diagnostics.csv")["l2_error_depth"][-1])
    assert np.log2(errors[0] / errors[1]) > order
    area = 2 * np.pi * 6.37122e6**2 * (np.sin(np.pi / 3) + np.sin(np.pi / 9))
    assert fields["weights"].sum() == pytest.approx(area, rel=1e-4)
    assert columns(tmp_path / "out/gauges.csv")["a.velocity_east"][-1] == pytest.approx(
        40 * np.cos(0.5), rel=1e-3
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("mesh.lon=[100, 140]", "in radians"),
        ("mesh.lat=[0, 'pi/2']", "must reach neither pole"),
        ("mesh.lon=[0, 1]", "only a box that goes all round the sphere can be periodic"),
        ("boundary.x_min=wall", "does not apply on a sphere"),
    ],
)
def test_a_box_that_a_sphere_cannot_have_is_refused(billow, tmp_path, change, message):
    (tmp_path / "band.toml").write_text(BAND)
    assert message in billow("check", "band.toml", *settings(change), status=2).stderr


def test_a_radius_in_kilometres_draws_a_warning(billow, tmp_path):
    (tmp_path / "band.toml").write_text(BAND)
    assert "write 6371e3" in billow("check", "band.toml", *settings("mesh.sphere=6371")).stderr
