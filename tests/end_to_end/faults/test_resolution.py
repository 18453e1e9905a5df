"""A source or a part of a boundary that the nodes do not resolve draws a warning that names its key."""

import csv
import json
import math
import re
import shutil
import subprocess

import pytest

# The nodes are 10 m apart.
BASIN = """
[equation]
name = "shallow-water"
tracers = ["dye"]
[mesh]
x = [0, 440]
y = [0, 440]
blocks = 4
[operator]
family = "upwind"
order = 3
nodes = 12
[scheme]
limiter = "positivity"
[initial]
depth = 1
[boundary]
x_min = "wall"
x_max = "wall"
y_min = "wall"
y_max = "wall"
[time]
end = 100
"""
DG = ["operator.family=dg", "mesh.blocks=11"]
BENT = ["mesh.map=['box.x + 9*sin(pi*box.y/220)', 'box.y + 9*sin(pi*box.x/220)']"]
CARVED = ["mesh.solid=x > 330 && y > 330", "boundary.solid=wall"]
LOST = "hypot(x - 165, y - 165) < 2"
WIDE = "hypot(x - 300, y - 200) < 80"


def settings(assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


@pytest.fixture
def warnings(billow, tmp_path):
    (tmp_path / "basin.toml").write_text(BASIN)

    def of_check(*assignments, case="basin.toml", **options):
        said = billow("check", case, *settings(assignments), **options).stderr
        return re.findall(r"^billow: warning: .*?((?:source|boundary)\.\w+: .*)", said, re.M)

    return of_check


def share_in(warning):
    (share,) = re.findall(r"they take (none|\d+)", warning)
    return 0 if share == "none" else int(share) / 100


@pytest.mark.parametrize(
    ("mesh", "centre", "radius"),
    [([], 165, 6), ([], 160, 6), ([], 220, 6), ([], 165, 10), (DG, 171, 8), (BENT, 160, 4), (CARVED, 160, 4)],
)
def test_the_warning_tells_what_share_of_a_disc_enters(billow, warnings, tmp_path, mesh, centre, radius):
    disc = f"source.mass=hypot(x - {centre}, y - {centre}) < {radius} ? 5/(pi*{radius}^2) : 0"
    case = [*mesh, disc, "time.end=1"]
    (warning,) = warnings(*case)
    assert warning.startswith(f"source.mass: the nodes do not resolve it around x = {centre}, y = {centre},")
    billow("run", "basin.toml", *settings(case), "--output", "run")
    summary = json.loads((tmp_path / "run/summary.json").read_text())
    with (tmp_path / "run/diagnostics.csv").open() as table:
        masses = [float(row["mass"]) for row in csv.DictReader(table)]
    assert share_in(warning) == pytest.approx((masses[-1] - masses[0]) / 5, abs=0.015)
    assert any(kept.endswith(warning) for kept in summary["warnings"])


@pytest.mark.parametrize(
    "source",
    [
        "hypot(x - 163.7, y - 167.1) < 1e-3",
        "exp(-((x - 163.7)^2 + (y - 167.1)^2) / 0.01)",
        "max(0, 1 - hypot(x - 165, y - 165))",
        "abs(x + y - 335) < 0.1",
        f"t > 50 && {LOST} && t < 50.01 ? 1 : 0",
        "t < 50 || hypot(x - 165, y - 165) > 2 ? 0 : q(t)",
        "exp(-(x - 165)^2 - (y - 165)^2 - 100*(t - 41)^2)",
        "hypot(x - 4*t, y - 165) < 2",
        f"state.depth > 2 && {LOST} ? -state.depth : 0",
        f"(state.depth - initial.depth) * ({LOST})",
        f"1 + ({LOST})",
        f"q(t) * (({WIDE}) + ({LOST}))",
        f"({WIDE}) || ({LOST})",
        f"({LOST}) - (hypot(x - 265, y - 165) < 2)",
        "(x > 163) - (x > 164)",
    ],
)
def test_what_falls_between_the_nodes_is_found(warnings, tmp_path, source):
    (tmp_path / "q.csv").write_text("0,0\n60,0\n100,5\n")
    (warning,) = warnings("data.q=q.csv", f"source.dye={source}")
    assert warning.startswith("source.dye: ") and share_in(warning) == 0


def test_a_narrow_bell_on_a_node_counts_too_much(warnings):
    (warning,) = warnings("source.mass=exp(-((x - 160)^2 + (y - 160)^2) / 9)")
    assert share_in(warning) == pytest.approx(100 / (9 * math.pi), rel=0.01)


@pytest.mark.parametrize("mesh", [[], DG, BENT, CARVED], ids=["fd", "dg", "bent", "carved"])
def test_what_is_resolved_draws_no_warning(warnings, mesh):
    resolved = [
        f"source.mass=1e-5 * (x < 220) + 1e-4 * (y > 203) + ({WIDE}) + (t > 200) * ({LOST})",
        "source.momentum_x=exp(-((x - 163)^2 + (y - 167)^2) / 900) - state.velocity_x * max(0, x - 300)^2",
        "source.momentum_y=sin(x / 40 - t) * cos(y / 50) + x * y / 1e5 + exp(-(x - 900)^2 / 99)",
        f"source.dye=box.x > 0 ? 1 - ({LOST}) : 2",
        "boundary.x_min=[{where='y > 110 && y < 333', kind='discharge', discharge=1}, 'wall']",
        "boundary.x_max=[{where='t > 50', kind='discharge', total=1}, 'wall']",
    ]
    assert warnings(*mesh, *resolved) == []


def test_a_source_beside_the_mesh_is_reported(warnings):
    (warning,) = warnings(*CARVED, "source.mass=hypot(x - 400, y - 400) < 30")
    assert warning.startswith("source.mass: no node takes any of it")


@pytest.mark.parametrize(
    ("case", "source", "place"),
    [
        ("sod", "source.energy=abs(x - 0.3137) < 1e-5", "x = 0.31"),
        ("burgers-gaussian", "source.u=exp(-1e12 * (x - 0.3137)^2)", "x = 0.31"),
        ("williamson-2", "source.mass=hypot(lon - 3.13, lat - 0.52) < 1e-3", "lon = 3.13, lat = 0.52"),
    ],
)
def test_other_equations_and_the_sphere(warnings, case, source, place):
    (warning,) = warnings(source, case=case)
    assert warning.startswith(source.split("=")[0]) and place in warning and share_in(warning) == 0


def test_a_cap_over_the_pole_is_resolved(warnings):
    assert warnings("source.mass=(lat > 0.5) + exp(-4*(lon^2 + lat^2))", case="williamson-2") == []


def test_one_cell_of_a_raster_is_found(billow, warnings, tmp_path):
    if re.search(r"GDAL\W+none", billow("info").stdout):
        pytest.skip("needs GDAL")
    rows = [" ".join("1" if (i, j) == (41, 41) else "0" for i in range(110)) for j in range(110)]
    (tmp_path / "well.asc").write_text(
        "ncols 110\nnrows 110\nxllcorner 0\nyllcorner 0\ncellsize 4\n" + "\n".join(rows)
    )
    (warning,) = warnings("data.well=well.asc", "source.mass=well(x, y)")
    assert "x = 166, y = 274" in warning and share_in(warning) == 0


@pytest.mark.parametrize(
    ("parts", "share"),
    [
        ("[{where='abs(y - 165) < 4', kind='discharge', discharge=1}, 'wall']", 0),
        ("[{where='abs(y - 160) < 4', kind='discharge', discharge=1}, 'wall']", 10 / 8),
        ("[{where='t > 50 && abs(y - 165) < 4', kind='level', level=2}, 'wall']", 0),
        ("[{where='abs(y - 165) > 4', kind='wall'}, 'outflow']", 0),
        ("[{where='abs(y - 160) < 1', kind='discharge', total=1}, 'wall']", 10 / 2),
        ("{kind='discharge', discharge='exp(-(y - 160)^2)'}", 10 / math.sqrt(math.pi)),
    ],
)
def test_a_narrow_part_of_a_side(warnings, parts, share):
    (warning,) = warnings(f"boundary.x_max={parts}")
    assert warning.startswith("boundary.x_max: ") and "x = 440" in warning
    assert share_in(warning) == pytest.approx(share, rel=0.02)


@pytest.mark.parametrize("mesh", [[], BENT], ids=["box", "bent"])
def test_a_total_that_no_node_takes_is_refused(billow, warnings, tmp_path, mesh):
    stream = "boundary.x_min=[{where='abs(y - 165) < 1', kind='discharge', total=5}, 'wall']"
    for command in ("check", "run"):
        said = billow(command, "basin.toml", *settings([*mesh, stream]), status=2).stderr
        assert "boundary.x_min: no node lies in part 1 (discharge)" in said
    assert not (tmp_path / "output").exists()


@pytest.mark.skipif(not shutil.which("gmsh"), reason="needs Gmsh")
def test_a_mesh_from_a_file_gives_the_same_warnings_on_any_ranks(warnings, tmp_path):
    (tmp_path / "pond.geo").write_text(
        'SetFactory("OpenCASCADE"); Disk(1) = {5e5, 4e6, 0, 100}; MeshSize{:} = 15; Recombine Surface{1};'
        'Mesh.SubdivisionAlgorithm = 1; Physical Curve("rim") = {1}; Physical Surface("water") = {1};\n'
    )
    subprocess.run(["gmsh", "-2", "-order", "2", "pond.geo"], cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "pond.toml").write_text(
        """
        equation.name = "shallow-water"
        mesh.file = "pond.msh"
        initial.depth = 1
        time.end = 1
        source.mass = "hypot(x - 500020, y - 4000030) < 0.3"
        source.momentum_x = "x > 500003"
        boundary.rim = [{ where = "abs(y - 4e6) < 0.1", kind = "outflow" }, "wall"]
        """
    )
    found = warnings(case="pond.toml")
    assert [warning.split(":")[0] for warning in found] == ["source.mass", "boundary.rim"]
    assert warnings(case="pond.toml", ranks=3) == found


def test_a_box_gives_the_same_warnings_on_any_ranks(warnings):
    case = [
        *DG,
        "source.mass=abs(x - y) < 3",
        "boundary.y_max=[{where='sin(x) > 0.9', kind='outflow'}, 'wall']",
    ]
    found = warnings(*case)
    assert len(found) == 2 and warnings(*case, ranks=3) == found
