"""Curved meshes and the sphere."""

import numpy as np
import pytest
from billow_plot import Colours, ResultError, Run, plot_field, plot_mesh
from billow_plot.command import main


def depth(lon, lat):
    return 9 + np.cos(lat) * np.sin(lon) + 2 * np.sin(lat)


def sphere(solve, *settings):
    formula = "initial.depth=9 + cos(lat)*sin(lon) + 2*sin(lat)"
    return solve("williamson-6", formula, "mesh.blocks=3", "time.end=0", *settings)


@pytest.mark.parametrize(("family", "tolerance"), [("dg", 1e-6), ("upwind", 1e-3)])
def test_a_sphere_is_sampled_anywhere(solve, family, tolerance):
    snapshot = Run(sphere(solve, f"operator.family={family}", "operator.order=6", "operator.nodes=17")).at()
    lon, lat = np.linspace(-np.pi, np.pi, 41), np.linspace(-np.pi / 2, np.pi / 2, 21)
    assert snapshot.sample("depth", lon, lat) == pytest.approx(depth(*np.meshgrid(lon, lat)), abs=tolerance)
    assert snapshot.integrate(snapshot["depth"]) == pytest.approx(9 * 4 * np.pi * 6.37122e6**2, rel=1e-6)


@pytest.mark.parametrize("blocks", [4, 5], ids=["a node on the pole", "none"])
def test_a_wind_across_the_poles_is_sampled_and_drawn_as_a_vector(solve, blocks):
    wind = ["initial.velocity_east=cos(lon)*sin(lat)", "initial.velocity_north=-sin(lon)"]
    snapshot = Run(sphere(solve, *wind, f"mesh.blocks={blocks}", "operator.order=5")).at()
    lon, lat = np.linspace(-np.pi, np.pi, 25), np.radians([-90, -88.5, -85, 0, 40, 85, 88.5, 89.99, 90])
    lons, lats = np.meshgrid(lon, lat)
    assert snapshot.sample("velocity_east", lon, lat) == pytest.approx(np.cos(lons) * np.sin(lats), abs=1e-5)
    assert snapshot.sample("velocity_north", lon, lat) == pytest.approx(-np.sin(lons), abs=1e-5)

    chart = plot_field([snapshot], "velocity_north").axes[0].images[0].get_array()
    columns = (np.arange(chart.shape[1]) + 0.5) / chart.shape[1] * 2 * np.pi - np.pi
    assert np.abs(chart + np.sin(columns)).max() < 1e-5


def test_the_map_and_the_globe_show_each_place_where_it_is(solve):
    snapshot = Run(sphere(solve, "mesh.solid=lat < -1.5", "boundary.solid=wall")).at()
    chart = plot_field([snapshot]).axes[0].images[0].get_array()
    assert chart[chart.shape[0] // 2, chart.shape[1] * 3 // 4] == pytest.approx(depth(np.pi / 2, 0), abs=0.01)
    assert chart.mask[0].all() and not chart.mask[-1].any()
    globe = plot_field([snapshot], colours=Colours(globe=(90, 30))).axes[0].images[0].get_array()
    middle = len(globe) // 2
    assert globe[middle, middle] == pytest.approx(depth(np.pi / 2, np.pi / 6), abs=0.01)
    assert globe[middle * 3 // 2, middle] == pytest.approx(depth(np.pi / 2, np.pi / 3), abs=0.01)


def test_a_curved_mesh_is_covered_and_its_sides_are_named(solve):
    snapshot = Run(solve("subsonic-cylinder", "time.end=0")).at()
    triangles = [path.vertices for path in plot_field([snapshot]).axes[0].collections[0].get_paths()]
    a, b, c = np.moveaxis(np.array(triangles)[:, :3], 1, 0)
    area = np.abs((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]).sum() / 2
    assert area == pytest.approx(np.pi * (30**2 - 1), rel=1e-3)
    _, wall, far = plot_mesh(snapshot).axes[0].collections
    assert (wall.get_label(), far.get_label()) == ("x_min: wall", "x_max: outflow")
    assert np.linalg.norm(wall.get_segments(), axis=-1) == pytest.approx(1, abs=1e-6)
    with pytest.raises(ResultError, match="only a plain box or a sphere"):
        snapshot.sample("density", [0], [0])


def test_the_commands(solve, plane, line, tmp_path):
    def status(folder, *flags):
        return main([str(folder), *flags, "-o", str(tmp_path / "picture.png")])

    globe = sphere(solve)
    assert status(globe, "--field", "relative_vorticity", "--diverging", "--globe", "0", "60") == 0
    assert [status(folder, "--mesh") for folder in (globe, plane, line)] == [0, 0, 2]
    assert status(plane, "--globe", "0", "0") == status(globe, "--spectrum") == 2
