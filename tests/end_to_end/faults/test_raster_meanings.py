"""A raster means what its file says: its axes, its gaps, its units and its place on the Earth."""

import os
from pathlib import Path

import h5py
import numpy as np
import pytest
from data_files import BASIN, EVEN, results, write_mosaic, write_netcdf, write_tiff

STRETCHED = 40 * np.linspace(0, 1, 21) ** 2
FINE = 40 * np.linspace(0, 1, 301) ** 1.5
# Its first, middle and last gaps are equal, and those are all that GDAL compares.
SLY = np.array([0, 1, 10, 12, 14, 16, 18, 19, 20, 21, 22, 24, 26, 28, 30, 39, 40.0])
CF = {"x": {"units": "m", "axis": "X"}, "y": {"units": "m", "axis": "Y"}}
DEGREES = {"lon": {"units": "degrees_east"}, "lat": {"units": "degrees_north"}}
HOLE = np.pad([[1.0]], ((1, 2), (2, 1)))  # The cell at (25, 25).


@pytest.fixture
def run(billow, tmp_path):
    """Gives the fields and the warnings of a run, or the message of its refusal."""
    if "GDAL:none" in billow("info").stdout.replace(" ", ""):
        pytest.skip("this build has no GDAL")

    def call(*changes, case=BASIN, status=0, **options):
        (tmp_path / "case.toml").write_text(case)
        flags = [word for change in changes for word in ("--set", change)]
        done = billow("run", "case.toml", "--output", "run", "--overwrite", *flags, status=status, **options)
        return done.stderr if status else results(tmp_path / "run")

    return call


def plane(x, y, time=0):
    return -x - 3 * y - 100 * time


@pytest.mark.parametrize(
    ("axes", "units"),
    [
        ({"x": EVEN, "y": EVEN}, None),
        ({"x": EVEN, "y": EVEN[::-1]}, CF),
        ({"x": EVEN[::-1], "y": np.arange(0.0, 41, 5)}, CF),
        ({"y": EVEN, "x": EVEN[::-1]}, CF),
        ({"time": [-1, 0], "x": EVEN, "y": EVEN}, CF),
        ({"time": [-1, 0], "x": EVEN, "y": EVEN}, None),
        ({"y": STRETCHED, "x": EVEN}, CF),
        ({"y": EVEN, "x": SLY}, CF),
        ({"x": STRETCHED[::-1], "y": SLY}, None),
        ({"y": FINE, "x": FINE}, CF),
    ],
)
def test_a_plane_is_exact_whatever_the_order_and_spacing_of_the_axes(run, tmp_path, axes, units):
    write_netcdf(tmp_path / "bed.nc", plane, axes, units)
    fields, warnings = run("data.bed={file='bed.nc', band=2}" if "time" in axes else "data.bed=bed.nc")
    assert fields["topography"] == pytest.approx(plane(fields["x"], fields["y"]), abs=1e-9)
    assert not warnings


def test_coordinates_out_of_order_are_refused(run, tmp_path):
    write_netcdf(tmp_path / "bed.nc", plane, {"y": EVEN, "x": [0, 20, 10, 30, 40]})
    assert "coordinate x neither rises nor falls" in run("data.bed=bed.nc", status=2)


def test_uneven_latitudes_and_wrapped_longitudes_serve_a_sphere(run, tmp_path):
    lat = np.degrees(np.arctan(np.sinh(np.linspace(-5, 5, 41))))
    axes = {"lat": lat, "lon": np.arange(180.0, 540, 10) % 360}
    write_netcdf(tmp_path / "bed.nc", lambda lat, lon: -lat + np.cos(np.radians(lon)), axes, DEGREES)
    case = """
    data.bed = "bed.nc"
    equation = { name = "shallow-water", topography = "bed(lon, lat)" }
    mesh = { sphere = 6.4e6, blocks = 15 }
    initial.depth = 1000
    time.end = 0
    """
    fields, warnings = run(case=case)
    expected = -np.clip(np.degrees(fields["lat"]), lat[0], lat[-1]) + np.cos(fields["lon"])
    # Linear interpolation of the cosine errs by h² / 8 = 0.004, and its means near the poles by more.
    away = np.abs(fields["lat"]) < 1.2
    assert fields["topography"][away] == pytest.approx(expected[away], abs=0.004)
    assert not warnings


# u is the integral of its source, in a box so wide for its values that they do not move.
DRIFT = """
equation.name = "burgers"
mesh = { x = [10, 30], y = [10, 30], blocks = [3, 1] }
scheme.name = "central"
initial.u = 0
boundary = { x_min = "periodic", y_min = "periodic" }
time = { end = 1, dt = 1 }
"""


def test_uneven_cells_move_over_the_nodes_on_the_device(run, tmp_path):
    write_netcdf(tmp_path / "a.nc", plane, {"x": STRETCHED, "y": SLY})
    fields, _ = run("data.a=a.nc", "source.u=a(x - 4*t, y + t) + x + 3*y", case=DRIFT)
    assert fields["u"] == pytest.approx((4 - 3) / 2, abs=1e-12)


@pytest.mark.parametrize("kind", ["Byte", "Int16", "Float32"])
def test_a_transparent_cell_has_no_data(run, tmp_path, kind):
    write_tiff(tmp_path / "bed.tif", 7 - 7 * HOLE, kind=kind, alpha=255 - 255 * HOLE)
    assert "no data at (25, 25)" in run(status=2)
    assert (run("data.bed={file='bed.tif', missing=7}")[0]["topography"] == 7).all()


def test_a_gap_in_a_mosaic_has_no_data_and_ground_at_0_has(run, tmp_path):
    write_tiff(tmp_path / "west.tif", np.zeros((4, 2)))
    write_tiff(tmp_path / "north-east.tif", np.zeros((2, 2)), corner=(20, 40))
    write_mosaic(tmp_path / "bed.vrt", tmp_path / "west.tif", tmp_path / "north-east.tif")
    before = (tmp_path / "bed.vrt").read_bytes()
    assert "no data at (25, " in run("data.bed=bed.vrt", status=2)
    fields, warnings = run("data.bed={file='bed.vrt', missing=-3, between='steps'}")
    gap = (fields["x"] > 20.1) & (fields["y"] < 19.9)
    assert (fields["topography"][gap] == -3).all() and not warnings
    assert not fields["topography"][(fields["x"] < 19.9) | (fields["y"] > 20.1)].any()
    assert (tmp_path / "bed.vrt").read_bytes() == before


def holed(value, rest=-10):
    return lambda x, y: np.where((x == 20) & (y == 20), value, rest)


@pytest.mark.parametrize(
    ("function", "how"),
    [
        (holed(-999), {"fill": -9999, "missing_value": -999.0}),
        (holed(-888), {"missing_value": [-999.0, -888.0]}),
        (holed(-777.7), {"kind": "f4", "fill": -9999, "missing_value": np.float32(-777.7)}),
        (holed(-999), {"valid_min": -10.0}),
        (holed(999), {"valid_max": 100.0}),
        (holed(999), {"valid_range": [-100.0, 100.0], "axes": {"x": EVEN, "y": EVEN}}),
        (holed(-5), {"fill": -5, "axes": {"x": EVEN, "y": EVEN}}),
        (holed(-3000, -1000), {"kind": "i2", "scale_factor": 0.01, "valid_min": np.int16(-2000)}),
        (holed(-3000, -1000), {"kind": "i2", "scale_factor": 0.01, "valid_min": -20.0}),
        (holed(-100), {"kind": "i1", "fill": -100}),
    ],
)
def test_netcdf_says_which_cells_have_no_data(run, tmp_path, function, how):
    write_netcdf(tmp_path / "bed.nc", function, **how)
    assert "no data at (20, 20)" in run("data.bed=bed.nc", status=2)
    fields, warnings = run("data.bed={file='bed.nc', missing=-10}")
    assert (fields["topography"] == -10).all() and not warnings


def test_a_mosaic_of_a_variable_means_what_its_source_does(run, billow, tmp_path):
    def mosaic(function, **how):
        write_netcdf(tmp_path / "bed.nc", function, about=CF, **how)
        (tmp_path / "bed.vrt").write_text(
            '<VRTDataset rasterXSize="5" rasterYSize="5"><GeoTransform>-5, 10, 0, 45, 0, -10</GeoTransform>'
            '<VRTRasterBand dataType="Float64" band="1"><SimpleSource>'
            '<SourceFilename relativeToVRT="1">NETCDF:"bed.nc":z</SourceFilename>'
            "</SimpleSource></VRTRasterBand></VRTDataset>"
        )
        return "data.bed=bed.vrt"

    fields, warnings = run(mosaic(plane))
    assert fields["topography"] == pytest.approx(plane(fields["x"], fields["y"])) and not warnings
    again = ["case.toml", "--output", "run", "--restart", "latest", "--set", mosaic(holed(-1))]
    assert "bed.vrt' has changed" in billow("run", *again, status=2).stderr
    assert "no data at (20, 20)" in run(mosaic(holed(-999), valid_min=-100.0), status=2)
    assert "uneven or have x first" in run(mosaic(plane, axes={"x": EVEN, "y": EVEN}), status=2)
    assert "multiply the call by -1" in run(mosaic(plane, positive="down"))[1]


@pytest.mark.parametrize("mark", [-99, -999, -9999, -32767, -99.9999, 99, 9999, 1000000, 1e20])
def test_a_common_mark_draws_a_warning_until_it_is_declared(run, tmp_path, mark):
    write_tiff(tmp_path / "bed.tif", np.where(HOLE, mark, -10), kind="Float32")
    warnings = run()[1]
    assert f"data.bed: 'bed.tif': the cell at (25, 25) is read as {mark}" in warnings
    assert "no data at (25, 25)" in run(f"data.bed={{file='bed.tif', no_data={mark}}}", status=2)
    fields, none = run(f"data.bed={{file='bed.tif', no_data={mark}, missing=-10}}")
    assert (fields["topography"] == -10).all() and not none
    if mark == -99:
        assert run(ranks=3)[1] == warnings


def test_a_true_depth_of_99_and_a_mark_beyond_the_mesh_draw_no_warning(run, tmp_path):
    write_tiff(tmp_path / "bed.tif", np.pad(-91 - np.arange(16).reshape(4, 4), (0, 1), constant_values=-9999))
    assert not run()[1]


def test_a_mark_is_judged_by_the_cells_beside_it(run, tmp_path):
    cells = np.where(HOLE, -99, -10.0)
    cells[3, 0] = -98
    write_tiff(tmp_path / "bed.tif", cells)
    assert "the cell at (25, 25) is read as -99," in run()[1]


@pytest.mark.parametrize(
    ("value", "rest", "unit"),
    [(99, 80, ""), (999, 950, ""), (9999, 9990, ""), (1e6, 1e5, ""), (9, -2, ""), (99, 5, "%")],
)
def test_a_cell_among_like_values_is_no_mark(run, tmp_path, value, rest, unit):
    write_tiff(tmp_path / "bed.tif", np.where(HOLE, value, rest), unit=unit)
    assert not run("equation.topography=1e-6 * bed(x, y) - 5")[1]


def test_a_wall_in_the_gaps_is_no_mark(run, tmp_path):
    write_tiff(tmp_path / "bed.tif", np.where(HOLE, np.nan, -10))
    assert not run("data.bed={file='bed.tif', missing=999}")[1]


def test_a_mark_is_found_among_packed_numbers(run, tmp_path):
    write_netcdf(tmp_path / "bed.nc", holed(32767, -1000), kind="i2", scale_factor=0.01)
    assert "is read as 32767," in run("data.bed=bed.nc")[1]


VERTICAL = {
    "unit": (lambda path: write_tiff(path, -10 / 0.3048, unit="ft"), 0.3048),
    "centimetres": (lambda path: write_tiff(path, -1000, unit="centimeters"), 0.01),
    "system": (lambda path: write_tiff(path, -10 * 3937 / 1200, "EPSG:26910+6360"), 1200 / 3937),
    "depth system": (lambda path: write_tiff(path, 10, "EPSG:32633+5715"), -1),
    "positive": (lambda path: write_netcdf(path, holed(10, 10), positive="down"), -1),
    "name": (lambda path: write_netcdf(path, holed(10, 10), standard_name="sea_floor_depth_below_geoid"), -1),
    "both": (
        lambda path: write_netcdf(path, lambda x, y: 10 / 1.8288, positive="down", units="fathoms"),
        -1.8288,
    ),
}


@pytest.mark.parametrize("form", VERTICAL)
def test_heights_are_converted_once(run, tmp_path, form):
    write, factor = VERTICAL[form]
    write(tmp_path / "bed.grd")
    fields, warnings = run("data.bed=bed.grd")
    assert fields["topography"] == pytest.approx(-10, rel=1e-12)
    assert fields["depth"] == pytest.approx(10, rel=1e-12)
    assert "so equation.topography is taken as" in warnings
    own = "-bed(x, y)" if factor == -1 else f"bed(x, y) * {factor}"
    fields, warnings = run("data.bed=bed.grd", f"equation.topography={own}")
    assert fields["topography"] == pytest.approx(-10, rel=1e-12) and not warnings


@pytest.mark.parametrize(
    ("changes", "bed", "is_doubted"),
    [
        (["equation.topography=1 * bed(x, y)"], -30, False),
        (["define.z=bed(x, y)", "equation.topography=(z + 20) * 0.3048"], -3.048, False),
        (["equation.topography=bed(x, y) + 2"], -28, True),
        (["equation.topography=x < 99 ? max(bed(x, y), -50) : 0"], -30, True),
        (["initial.depth=-bed(x, y)"], -30, True),
        (["equation.topography=0", "initial.depth=-bed(x, y)"], 0, True),
        (["equation.gravity=32.2"], -30, False),
    ],
)
def test_a_formula_that_does_more_than_call_the_raster_keeps_its_result(
    run, tmp_path, changes, bed, is_doubted
):
    write_tiff(tmp_path / "bed.tif", -30, system=None, unit="ft")
    fields, warnings = run(*changes)
    assert fields["topography"] == pytest.approx(bed, rel=1e-12)
    assert "multiply the call by 0.3048" in warnings if is_doubted else not warnings


def test_converted_heights_are_not_converted_again(run, billow, tmp_path):
    write_tiff(tmp_path / "bed.tif", -30, unit="ft")
    run("time.end=0.1")
    billow("run", "case.toml", "--output", "run", "--restart", "latest", "--set", "time.end=0.2", ranks=2)
    assert results(tmp_path / "run")[0]["topography"] == pytest.approx(-9.144)
    fields, warnings = run(case=billow("check", "case.toml").stdout)
    assert fields["topography"] == pytest.approx(-9.144) and not warnings


def test_heights_that_are_in_doubt_are_left_as_they_are(run, tmp_path):
    write_tiff(tmp_path / "bed.tif", -30, unit="cubit")
    assert 'in "cubit", which is no length' in run()[1]
    write_tiff(tmp_path / "bed.tif", -30, "EPSG:26910+6360", unit="m")
    fields, warnings = run()
    assert (fields["topography"] == -30).all() and "by one account" in warnings


def northwards(metres):
    return f"equation.topography=bed(x, y + {metres})"


@pytest.mark.parametrize("system", ["EPSG:3395", "EPSG:3857+5773", "EPSG:4087", "+proj=merc +datum=WGS84"])
def test_a_projection_that_stretches_the_mesh_is_refused(run, tmp_path, system):
    write_tiff(tmp_path / "bed.tif", -10, system, corner=(0, 6e6 + 40))
    assert "are not metres on the ground" in run(northwards(6e6), status=2)


def test_a_projection_is_judged_by_its_scale_under_the_mesh(run, tmp_path):
    write_tiff(tmp_path / "bed.tif", -10, "+proj=tmerc +k=1.02 +datum=WGS84")
    assert "wrong by up to 2%" in run()[1]
    write_tiff(tmp_path / "bed.tif", -10, "EPSG:3395")
    assert "for maps of the world" in run()[1]
    # This Mercator is true at 50° north, which on a sphere lies at y = R cos 50° ln tan 70°.
    north = round(6371e3 * np.cos(np.radians(50)) * np.log(np.tan(np.radians(70))))
    write_tiff(tmp_path / "bed.tif", -10, "+proj=merc +lat_ts=50 +R=6371000", corner=(0, north + 40))
    assert not run(northwards(north))[1]


def test_coordinates_in_other_units_are_refused_unless_the_case_converts_them(run, tmp_path):
    write_tiff(tmp_path / "bed.tif", -10, 'LOCAL_CS["site",UNIT["foot",0.3048]]')
    assert "call it with (x / 0.3048, y / 0.3048)" in run(status=2)
    kilometres = {"x": {"units": "km"}, "y": {"units": "km"}}
    write_netcdf(tmp_path / "bed.nc", plane, about=kilometres)
    assert "units of 1000 m" in run("data.bed=bed.nc", status=2)
    fields, warnings = run("data.bed=bed.nc", "equation.topography=bed(x / 1000, y / 1000)")
    assert fields["topography"] == pytest.approx(plane(fields["x"], fields["y"]) / 1000) and not warnings


@pytest.mark.parametrize("unit", ["degree_east", "degrees_E", "degreeE", "degrees", None])
def test_degrees_are_known_by_any_spelling(run, tmp_path, unit):
    units = {"lon": {"units": unit}} if unit else None
    write_netcdf(tmp_path / "bed.nc", lambda lat, lon: -10, {"lat": EVEN, "lon": EVEN}, units)
    assert "its coordinates are degrees" in run("data.bed=bed.nc", status=2)


def test_two_rasters_must_mean_the_same_place(run, tmp_path):
    def with_roughness(system, **options):
        write_tiff(tmp_path / "rough.tif", 0.03, system, corner=(0, 6e6 + 40))
        return run(northwards(6e6), "data.rough=rough.tif", "equation.manning=rough(x, y + 6e6)", **options)

    write_tiff(tmp_path / "bed.tif", -10, corner=(0, 6e6 + 40))
    message = with_roughness("EPSG:32632", status=2)
    assert "data.rough" in message and "UTM zone 32N" in message and "UTM zone 33N" in message
    assert "m apart" in with_roughness("EPSG:23033")[1]  # The same zone on the datum of 1950.
    assert not with_roughness("EPSG:25833")[1]  # ETRS89 has another name, and the same places.


def test_what_gdal_warns_of_is_passed_on(run, tmp_path):
    write_netcdf(tmp_path / "bed.nc", plane, valid_range=[100.0, -200.0])
    assert "bed.nc': GDAL warns: " in run("data.bed=bed.nc")[1]


def classes(x, y):
    return np.where((x // 10 + y // 10) % 2 == 0, 11, 41)


CLASSES = classes(*np.meshgrid(EVEN[:-1] + 5, EVEN[:0:-1] - 5))


def test_classes_in_steps_are_never_blended(run, tmp_path):
    write_tiff(tmp_path / "land.tif", CLASSES)
    write_tiff(tmp_path / "bed.tif", -10)
    friction = [
        "mesh.blocks=[1,1]",
        "equation.manning=land(x, y) == 11 ? 0.02 : land(x, y) == 41 ? 0.12 : 0.5",
    ]
    assert 'if they are classes, give between = "steps"' in run("data.land=land.tif", *friction)[1]
    fields, warnings = run("data.land={file='land.tif', between='steps'}", *friction)
    assert (fields["manning"] == np.where(classes(fields["x"], fields["y"]) == 11, 0.02, 0.12)).all()
    assert not warnings


def test_fine_classes_are_not_averaged_on_the_host_or_the_device(run, tmp_path):
    cells = np.random.default_rng(1).choice([11, 41, 82], (400, 400))
    write_tiff(tmp_path / "land.tif", cells, corner=(0, 4000))
    land = ["data.land={file='land.tif', between='steps'}", "mesh.x=[10.01, 30.02]", "mesh.y=[10.01, 30.02]"]
    fields, _ = run(*land, "initial.u=land(100*x, 100*y)", "time.end=0", case=DRIFT)
    expected = cells[399 - (10 * fields["y"]).astype(int), (10 * fields["x"]).astype(int)]
    assert (fields["u"] == expected).all()
    # An argument that depends on the state, which stays tiny, is looked up on the device.
    source = "source.u=1e-20 * land(100*x + state.u, 100*y)"
    for ranks in (1, 2):
        assert run(*land, source, case=DRIFT, ranks=ranks)[0]["u"] * 1e20 == pytest.approx(expected)


def test_a_real_place_is_not_periodic_in_silence(run, tmp_path):
    open_basin = "\n".join(line for line in BASIN.splitlines() if not line.startswith("boundary"))
    write_tiff(tmp_path / "bed.tif", -10)
    assert "leaves out x_min, x_max, y_min and y_max, so they are periodic" in run(case=open_basin)[1]
    walls = ["boundary.x_min=wall", "boundary.x_max=wall"]
    assert "leaves out y_min and y_max" in run(*walls, case=open_basin, ranks=2)[1]
    assert not run(*walls, "boundary.y_min=periodic", "boundary.y_max=periodic", case=open_basin)[1]
    write_tiff(tmp_path / "bed.tif", -10, system=None)
    assert not run(case=open_basin)[1]


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_a_gdal_on_another_hdf5_gets_a_message(run, tmp_path, monkeypatch, form):
    if "BILLOW_OTHER_HDF5" not in os.environ:
        pytest.skip("needs the plug-in that CTest names")
    write_netcdf(tmp_path / "bed.nc", plane, form=form)
    write_tiff(tmp_path / "bed.tif", -10)
    plugin = Path(os.environ["BILLOW_OTHER_HDF5"])
    monkeypatch.setenv("GDAL_DRIVER_PATH", str(plugin.parent))
    message = run("data.bed=bed.nc", status=2)
    assert "data.bed: " in message and plugin.name in message and "another HDF5" in message
    assert (run()[0]["topography"] == -10).all()


def test_fingerprints_are_those_that_earlier_restart_files_hold(run, tmp_path):
    write_netcdf(tmp_path / "bed.nc", plane, {"y": EVEN, "x": SLY}, form="NETCDF3_CLASSIC")
    (tmp_path / "n.asc").write_text("ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 40\n0.02 0.03\n")
    (tmp_path / "rain.csv").write_text("2024-01-13T05:00+01:00,0\n2024-01-13T05:10+01:00,1e-6\n")
    files = ["data.bed=bed.nc", "data.n=n.asc", "data.rain=rain.csv"]
    run(*files, "equation.manning=n(x, y)", "source.mass=rain(t)")
    with h5py.File(tmp_path / "run/snapshot_00000.h5") as file:
        # The first release wrote these.
        assert np.bytes_(file["restart"].attrs["data"]).decode().splitlines() == [
            "bed b96f1e5a75efe84c",
            "n cfee67960226ce28",
            "rain 2-91b723f52270fa54",
        ]
