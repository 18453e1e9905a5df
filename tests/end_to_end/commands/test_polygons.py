"""Polygons in [data], against matplotlib's test of what lies inside a path."""

import json

import numpy as np
import pytest
from matplotlib.path import Path
from run_files import settings
from terrain_files import columns, last_fields

gdal = pytest.importorskip("osgeo.gdal")

TOWN = """
data.houses = "houses.geojson"
equation = { name = "shallow-water", topography = "houses(x, y)" }
mesh = { x = [0, 100], y = [0, 80], blocks = [16, 12] }
initial.depth = 1
time.end = 0
"""


def star(random, centre, radius):
    angles = np.sort(random.uniform(0, 2 * np.pi, 9))
    ring = centre + random.uniform(0.4, 1, (9, 1)) * radius * np.stack(
        [np.cos(angles), np.sin(angles)], axis=1
    )
    return [*ring.tolist(), ring[0].tolist()]


def write(folder, geometries, heights=None, name="houses.geojson"):
    features = [
        {"type": "Feature", "properties": {"height": height}, "geometry": geometry}
        for geometry, height in zip(geometries, heights or [1] * len(geometries), strict=True)
    ]
    (folder / name).write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    (folder / "town.toml").write_text(TOWN)


def polygon(*rings):
    return {"type": "Polygon", "coordinates": rings}


def square(x, y, size):
    return [[x, y], [x + size, y], [x + size, y + size], [x, y + size], [x, y]]


def inside(ring, fields):
    points = np.stack([fields["x"].ravel(), fields["y"].ravel()], axis=1)
    return Path(ring).contains_points(points).reshape(fields["x"].shape)


@pytest.mark.parametrize("name", ["houses.geojson", "houses.shp", "houses.gpkg"])
def test_each_node_has_the_value_of_the_last_polygon_that_holds_it(billow, tmp_path, name):
    random = np.random.default_rng(3)
    rings = [star(random, random.uniform(0, 90, 2), random.uniform(3, 25)) for _ in range(30)]
    write(tmp_path, [polygon(ring) for ring in rings], list(range(1, 31)), "source.geojson")
    gdal.VectorTranslate(str(tmp_path / name), str(tmp_path / "source.geojson"))
    billow(
        "run",
        "town.toml",
        "--output",
        "out",
        *settings(f"data.houses={{file='{name}', column='height', outside=-2}}"),
    )
    fields = last_fields(tmp_path / "out")
    expected = np.full_like(fields["x"], -2)
    for height, ring in enumerate(rings, 1):
        expected[inside(ring, fields)] = height
    assert fields["topography"].tolist() == expected.tolist()


def test_a_courtyard_is_outside_and_a_line_is_passed_over(billow, tmp_path):
    outer, yard, shed = square(10.1, 10.1, 40), square(20.1, 20.1, 15), square(70.1, 5.1, 9)
    parts = {"type": "MultiPolygon", "coordinates": [[outer, yard], [shed]]}
    write(tmp_path, [parts, {"type": "LineString", "coordinates": [[0, 0], [90, 70]]}])
    assert "1 of its shapes are lines or points" in billow("run", "town.toml", "--output", "out").stderr
    fields = last_fields(tmp_path / "out")
    expected = inside(outer, fields) & ~inside(yard, fields) | inside(shed, fields)
    assert fields["topography"].tolist() == expected.astype(float).tolist()


def test_polygons_that_move_are_looked_up_on_the_device(billow, tmp_path):
    write(tmp_path, [polygon(square(10.1, 10.1, 30))])
    moving = settings("equation.topography=0", "source.mass=1e-3 * houses(x - 1e-9 * t, y)", "time.end=0.01")
    billow("run", "town.toml", "--output", "out", *moving)
    fields = last_fields(tmp_path / "out")
    area = (np.outer(fields["weights_y"], fields["weights_x"]) * inside(square(10.1, 10.1, 30), fields)).sum()
    assert columns(tmp_path / "out/diagnostics.csv")["added_mass"][-1] == pytest.approx(
        1e-5 * area, rel=1e-12
    )


def test_polygons_on_a_sphere_are_in_degrees_and_may_cross_the_date_line(billow, tmp_path):
    write(tmp_path, [polygon(square(160.3, 10.3, 50))])
    island = settings(
        f"data.land={tmp_path}/houses.geojson", "equation.topography=land(lon, lat)", "time.end=0"
    )
    billow("run", "williamson-2", "--output", "out", *island)
    fields = last_fields(tmp_path / "out")
    degrees = {"x": np.degrees(fields["lon"]) % 360, "y": np.degrees(fields["lat"])}
    assert fields["topography"].tolist() == inside(square(160.3, 10.3, 50), degrees).astype(float).tolist()


def test_polygons_in_other_coordinates_draw_a_warning(billow, tmp_path):
    write(tmp_path, [polygon(square(151.7, -32.9, 0.01))])
    assert "lie beside the mesh, and seem to be in degrees" in billow("check", "town.toml").stderr


@pytest.mark.parametrize(
    ("height", "column", "message"),
    [
        (2, "hieght", 'no column "hieght"; it has height'),
        (None, "height", "give missing"),
        ("tall", "height", "not a number"),
    ],
)
def test_a_column_that_gives_no_number_is_refused(billow, tmp_path, height, column, message):
    write(tmp_path, [polygon(square(1, 1, 9))], [height])
    entry = settings(f"data.houses={{file='houses.geojson', column='{column}'}}")
    assert message in billow("check", "town.toml", *entry, status=2).stderr


def test_slips_in_the_friction_draw_warnings(billow, tmp_path):
    write(tmp_path, [polygon(square(20, 20, 30))], [0.05])
    cover = ["data.houses={file='houses.geojson', column='height'}", "equation.manning=houses(x, y)"]
    assert "none outside its polygons" in billow("check", "town.toml", *settings(*cover)).stderr
    assert not billow("check", "town.toml", *settings(*cover, "data.houses.outside=0.03")).stderr
    assert "its inverse, 0.025" in billow("check", "town.toml", *settings("equation.manning=40")).stderr
