"""Gauges over measurements, flood maps, and GeoTIFFs."""

import numpy as np
import pytest
from billow_plot import Run, plot_flood, plot_gauges, read_measured
from billow_plot.command import main

gdal = pytest.importorskip("osgeo.gdal")


@pytest.fixture(scope="module")
def bowl(solve, tmp_path_factory):
    """Thacker's bowl, with a raster that puts its centre at (500000, 6000000) in UTM zone 33."""
    path = tmp_path_factory.mktemp("data") / "zero.tif"
    raster = gdal.GetDriverByName("GTiff").Create(str(path), 6, 6, 1, gdal.GDT_Float32)
    raster.SetGeoTransform((499997, 1, 0, 6000003, 0, -1))
    raster.SetProjection("EPSG:32633")
    del raster
    settings = [
        f"data.bed={path}",
        "equation.topography=0.1*(x^2 + y^2) + bed(x + 5e5, y + 6e6)",
        "mesh.blocks=12",
    ]
    settings += [
        "gauges.a=[0, 0]",
        "gauges.b=[0, 1]",
        "output.extremes=true",
        "time.end=1",
        "time.start=2024-05-01",
    ]
    return lambda *more: solve("thacker", *settings, *more)


@pytest.mark.parametrize(
    "text",
    [
        "time\tb (cm)\n0\t2.5\n0.5\t-1\n",
        "\ufeffA tank\r\nt;b\r\ns;cm\r\n0;2,5\r\n\r\n0,5;-1\r\n",
        "# time (s)   b [mm]\n0   25\n0.5  -10\n",
        "date,b\n2024-05-01 00:00:00,0.025\n2024-05-01T00:00:00.5Z,-0.01\n",
    ],
)
def test_measurements_as_people_save_them(tmp_path, text):
    (tmp_path / "m.csv").write_bytes(text.encode())
    ((name, series),) = read_measured(tmp_path / "m.csv", "2024-05-01").items()
    assert name == "b" and np.allclose(series, [[0, 0.5], [0.025, -0.01]])


def test_measurements_with_the_day_first_and_a_column_for_the_clock(tmp_path):
    (tmp_path / "m.csv").write_text("Datum;Zeit;b\n1.05.2024;0:00;0,5\n01.05.2024;5:00;1\n")
    assert np.allclose(read_measured(tmp_path / "m.csv", "2024-05-01")["b"], [[0, 18000], [0.5, 1]])


def test_measurements_go_under_their_gauge(bowl, tmp_path):
    (tmp_path / "m.csv").write_text("time,b (cm)\n0,2.5\n0.5,-1\n")
    run = Run(bowl())
    first, second = plot_gauges([run], measured=tmp_path / "m.csv").axes
    assert len(first.lines) == 1 and list(first.lines[0].get_ydata()) == list(run.gauges["a.level"])
    assert list(second.lines[1].get_ydata()) == [0.025, -0.01]
    assert main([str(run.directory), "--gauges", "b", "--measured", str(tmp_path / "m.csv")]) == 0
    assert main([str(run.directory), "--gauges", "c"]) == 2


def test_a_flood_map_colours_only_the_land_that_got_wet(bowl):
    run = Run(bowl())
    flood = plot_flood(run.at(), start=run.at(0)).axes[0].images[-1].get_array()
    shown = {
        place: not flood.mask[int((place[1] + 2) * 225), int((place[0] + 2) * 225)]
        for place in [(0.5, 0), (0, 1.2), (-1.5, -1.5)]
    }
    assert shown == {(0.5, 0): False, (0, 1.2): True, (-1.5, -1.5): False}
    assert main([str(run.directory), "--flood", "--field", "arrival_time"]) == 0


@pytest.mark.parametrize("mesh", [[], ["mesh.map=['box.x + 0.2*sin(box.y)', 'box.y']"]], ids=["box", "bent"])
def test_a_geotiff_lies_where_the_raster_does(bowl, tmp_path, mesh):
    folder = bowl(*mesh, "initial.depth=3 + x + y/4")
    assert main([str(folder), "--geotiff", "--time", "0", "-o", str(tmp_path / "depth.tif")]) == 0
    raster = gdal.Open(str(tmp_path / "depth.tif"))
    assert raster.GetSpatialRef().GetAuthorityCode(None) == "32633"
    t, values = raster.GetGeoTransform(), np.frombuffer(raster.ReadRaster()).reshape(raster.RasterYSize, -1)
    j, i = np.indices(values.shape) + 0.5
    is_on_mesh = values != raster.GetRasterBand(1).GetNoDataValue()
    exact = 3 + (t[0] - 5e5 + t[1] * i) + (t[3] - 6e6 + t[5] * j) / 4
    assert values[is_on_mesh] == pytest.approx(exact[is_on_mesh], abs=1e-8)
    assert is_on_mesh.sum() * -t[1] * t[5] == pytest.approx(16, rel=0.01)


def geotiff_of(folder, name, tmp_path):
    """The values with NaN for no data, and the x and y of the cells' centres."""
    assert main([str(folder), "--geotiff", "--field", name, "-o", str(tmp_path / "map.tif")]) == 0
    raster = gdal.Open(str(tmp_path / "map.tif"))
    t, values = raster.GetGeoTransform(), np.frombuffer(raster.ReadRaster()).reshape(raster.RasterYSize, -1)
    j, i = np.indices(values.shape) + 0.5
    is_gap = values == raster.GetRasterBand(1).GetNoDataValue()
    return np.where(is_gap, np.nan, values), t[0] + t[1] * i, t[3] + t[5] * j


@pytest.mark.parametrize("family", ["dg", "upwind"])
@pytest.mark.parametrize("name", ["depth", "level", "max_depth", "max_level", "max_speed"])
def test_a_geotiff_has_water_only_where_there_was_some(bowl, tmp_path, name, family):
    still = ["initial.level=0.1", "initial.velocity_x=0", "initial.velocity_y=0", f"operator.family={family}"]
    values, x, y = geotiff_of(
        bowl(*still, "mesh.blocks=" + ("12" if family == "dg" else "2")), name, tmp_path
    )
    radius = np.hypot(x - 5e5, y - 6e6)
    assert np.isfinite(values[radius < 0.9]).all() and np.isnan(values[radius > 1.1]).all()
    if "level" in name:
        assert values[np.isfinite(values)] == pytest.approx(0.1, abs=1e-12)


def test_a_map_has_arrival_times_at_sea_only_if_a_rise_is_given(bowl, tmp_path):
    for settings, is_shown in [([], False), (["output.arrival_rise=0.02"], True)]:
        values, x, y = geotiff_of(bowl(*settings), "arrival_time", tmp_path)
        at_sea = values[np.hypot(x - 5e5 - 0.8, y - 6e6 + 0.2) < 0.15]
        assert (at_sea > 0).all() if is_shown else np.isnan(at_sea).all()


@pytest.mark.parametrize("hole", [False, True], ids=["whole", "with-a-hole"])
def test_a_geotiff_of_a_rasters_own_mesh_is_that_raster(solve, tmp_path, hole):
    heights = np.random.default_rng(1).uniform(-2, -1, (23, 34))
    heights[:12, :12] = np.nan if hole else -1
    raster = gdal.GetDriverByName("GTiff").Create(str(tmp_path / "bed.tif"), 34, 23, 1, gdal.GDT_Float64)
    raster.SetGeoTransform((1000, 3, 0, 900, 0, -2))
    raster.WriteRaster(0, 0, 34, 23, heights.tobytes())
    del raster
    (tmp_path / "lake.toml").write_text(
        'data.bed = { file = "bed.tif", missing = -9 }\nmesh.raster = "bed"\n'
        "initial.level = 0\ntime.end = 0\n"
        'equation = { name = "shallow-water", topography = "bed(x, y)" }\n'
    )
    values, x, y = geotiff_of(solve(str(tmp_path / "lake.toml")), "topography", tmp_path)
    assert (x[0, 0], x[0, 1], y[0, 0], y[1, 0]) == pytest.approx((1001.5, 1004.5, 899, 897))
    assert values[np.isfinite(heights)] == pytest.approx(heights[np.isfinite(heights)], abs=1e-9)
    assert np.isnan(values[:11, :11]).all() == hole


@pytest.mark.parametrize("family", ["dg", "upwind"])
def test_a_box_on_a_sphere_is_mapped_in_degrees(solve, tmp_path, family):
    box = [
        "mesh.lon=['170*degree', '200*degree']",
        "mesh.lat=[-0.2, 0.3]",
        "mesh.blocks=[3, 2]",
        "time.end=0",
    ]
    sides = [f"boundary.{axis}_{end}=wall" for axis in ("lon", "lat") for end in ("min", "max")]
    places = ["sections.a=[[3, 0], [3, 0.1]]", "gauges.b=[3, 0]"]
    folder = solve(
        "williamson-2", *box, *sides, *places, "initial.depth=5 + lon + 2 * lat", f"operator.family={family}"
    )
    values, lon, lat = geotiff_of(folder, "depth", tmp_path)
    assert values == pytest.approx(5 + np.radians(lon + 2 * lat), abs=1e-9)
    assert lon.mean() == pytest.approx(185) and np.ptp(lon) == pytest.approx(30, abs=3)
    assert [axes.get_ylabel() for axes in plot_gauges([Run(folder)]).axes] == ["level", "discharge"]
    for kind in ([], ["--flood"], ["--mesh"]):
        assert main([str(folder), *kind]) == 0
