"""Meshes as Gmsh writes them, and what is said of those that will not do."""

import math
import re
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from run_files import assert_same_results, settings, summary

pytestmark = pytest.mark.skipif(shutil.which("gmsh") is None, reason="needs Gmsh")
EXAMPLE = Path(__file__).resolve().parents[3] / "examples/gmsh"

# A channel with a round hole. `turn` is 1 for an anticlockwise loop, and `east` moves it all.
CHANNEL = """
Point(1) = {east, 0, 0}; Point(2) = {east + 4, 0, 0}; Point(3) = {east + 4, 3, 0}; Point(4) = {east, 3, 0};
Point(5) = {east + 2, 1.5, 0}; Point(6) = {east + 2.5, 1.5, 0}; Point(7) = {east + 1.5, 1.5, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Circle(5) = {6, 5, 7}; Circle(6) = {7, 5, 6};
If (turn > 0) Curve Loop(1) = {1, 2, -3, -4}; Else Curve Loop(1) = {4, 3, -2, -1}; EndIf
Curve Loop(2) = {5, 6};
Plane Surface(1) = {1, 2};
Periodic Curve{2} = {4} Translate{4, 0, 0};
Physical Curve("the banks, n° 1.5") = {1, -3};
Physical Curve("pier") = {5, 6};
Physical Curve("ends") = {2, 4};
Physical Surface("water") = {1};
Mesh.MeshSizeMax = 1.2;
"""
QUADRILATERALS = "Mesh.RecombineAll = 1; Mesh.SubdivisionAlgorithm = 1;\n"
CASE = """
equation.name = "shallow-water"
mesh.file = "channel.msh"
operator.order = 5
initial = { depth = "1 + 0.1*sin(pi*x/2)", velocity_x = 0.3 }
boundary = { "the banks, n° 1.5" = "wall", pier = "wall" }
time = { end = 0.02, cfl = 1 }
output.every = 0.01
"""
AREA = 12 - math.pi / 4


def mesh(folder, *flags, geometry=CHANNEL + QUADRILATERALS, turn=1, east=0):
    """Writes channel.msh and its case, and returns the mesh's path."""
    (folder / "channel.geo").write_text(f"turn = {turn}; east = {east};\n{geometry}\n", encoding="utf-8")
    (folder / "case.toml").write_text(CASE, encoding="utf-8")
    subprocess.run(["gmsh", "-2", "-v", "1", *map(str, flags), "channel.geo"], cwd=folder, check=True)
    return folder / "channel.msh"


def finish(billow, *arguments):
    """The area of the mesh, and the last diagnostics, once the mass is seen to be kept."""
    billow("run", "case.toml", "--output", "out", "--overwrite", *arguments)
    with h5py.File(billow.folder / "out/snapshot_00000.h5") as file:
        area, mass = np.sum(file["weights"]), np.sum(file["weights"][:] * file["depth"])
    end = summary(billow.folder / "out")["diagnostics"]
    assert end["mass"] == pytest.approx(mass, rel=1e-14)
    return area, end


def refusal(billow, *arguments):
    return billow("check", "case.toml", *arguments, status=2).stderr


def test_every_format_gives_the_same_flow(billow, tmp_path):
    results = []
    for flags in (
        ["msh22"],
        ["msh22", "-bin"],
        ["msh41"],
        ["msh41", "-bin"],
        ["msh41", "-save_parametric", "-save_all"],
    ):
        path = mesh(tmp_path, "-order", 3, "-format", *flags)
        results.append(finish(billow)[1])
        if "-bin" not in flags:
            path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
            assert finish(billow)[1] == results[-1]
    assert all(result == pytest.approx(results[0], rel=1e-10, abs=1e-12) for result in results)


@pytest.mark.parametrize("turn", [1, -1])
@pytest.mark.parametrize("incomplete", [0, 1])
def test_each_order_follows_the_circle_more_closely(billow, tmp_path, turn, incomplete):
    geometry = CHANNEL + QUADRILATERALS + f"Mesh.SecondOrderIncomplete = {incomplete};"
    for order, error in ((1, 3e-2), (2, 1e-4), (3, 1e-4), (4, 1e-7), (5, 1e-7)):
        mesh(tmp_path, "-order", order, geometry=geometry, turn=turn)
        assert finish(billow, *settings("time.end=0.002"))[0] == pytest.approx(AREA, abs=error)


def test_refining_keeps_the_shape_and_a_surface_may_be_in_two_groups(billow, tmp_path):
    mesh(
        tmp_path,
        "-order",
        4,
        "-format",
        "msh22",
        geometry=CHANNEL + QUADRILATERALS + 'Physical Surface("all") = {1};',
    )
    area, _ = finish(billow, *settings("mesh.refine=3", "time.end=0.002"))
    assert area == pytest.approx(AREA, abs=1e-7)


def test_coordinates_in_the_millions_lose_no_mass(billow, tmp_path):
    mesh(tmp_path, "-order", 2, east=4_000_000)
    assert finish(billow)[0] == pytest.approx(AREA, abs=1e-4)


def test_a_restart_on_other_ranks_needs_no_mesh_file(billow, tmp_path):
    path = mesh(tmp_path, "-order", 2)
    limited = ["case.toml", *settings("scheme.limiter=shock", "time.cfl=0.5", "initial.depth=x < 1 ? 1 : 0")]
    billow("run", *limited, "--output", "whole", threads=2)
    billow("run", *limited, "--output", "parts", "--wall-time", "0.001s", ranks=2, status=75)
    path.unlink()
    billow("run", *limited, "--output", "parts", "--restart", "latest", ranks=3)
    assert_same_results(tmp_path / "parts", tmp_path / "whole")
    assert "cannot be read" in refusal(billow)

    mesh(tmp_path, "-order", 3)
    result = billow("run", *limited, "--output", "parts", "--restart", "latest", status=2)
    assert "the mesh has other nodes than in the file" in result.stderr


def test_the_example_runs_from_another_folder(billow, tmp_path):
    shutil.copytree(EXAMPLE, tmp_path / "harbour")
    subprocess.run(["gmsh", "-2", "harbour.geo"], cwd=tmp_path / "harbour", check=True, capture_output=True)
    printed = billow("check", "harbour/harbour.toml", "--set", 'boundary."open sea"=outflow').stdout
    assert '"open sea" = { kind = "outflow"' in printed
    for line in (
        "blocks: \\d+",
        "side island: \\d+ faces",
        "worst block: element \\d+, near x",
        "shortest step",
    ):
        assert re.search(f"^# {line}", printed, re.MULTILINE), printed
    billow("run", "harbour/harbour.toml", *settings("time.end=3.75", "mesh.refine=1"))
    assert summary(tmp_path / "output/harbour")["diagnostics"]["max_depth"] == pytest.approx(8.2, abs=0.01)


SQUARES = """
For k In {0:1}
  p = 10*k;
  Point(p + 1) = {k, 0, 0}; Point(p + 2) = {k + 1, 0, 0};
  Point(p + 3) = {k + 1, 1, 0}; Point(p + 4) = {k, 1, 0};
  For c In {1:4}
    Line(p + c) = {p + c, p + Modulo(c, 4) + 1};
  EndFor
  Curve Loop(k + 1) = {p + 1:p + 4}; Plane Surface(k + 1) = {k + 1};
  Transfinite Curve{p + 1:p + 4} = 2 + k; Transfinite Surface{k + 1}; Recombine Surface{k + 1};
EndFor
Physical Curve("pier") = {1, 3, 4, 11, 12, 13}; Physical Surface("water") = {1, 2};
"""
# Periodic curves of which one is the other's mirror image.
WEDGE = """
Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {0, 2, 0}; Point(4) = {0, 1, 0};
Line(2) = {2, 3}; Line(4) = {1, 4};
Point(5) = {1.5, -1, 0}; Point(6) = {-1, 1.5, 0}; Circle(1) = {1, 5, 2}; Circle(3) = {4, 6, 3};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
Periodic Curve{3} = {1} Affine{0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
Physical Curve("pier") = {2, 4}; Physical Surface("water") = {1};
"""
WHOLE = CHANNEL + QUADRILATERALS
FAULTY = {
    "triangles": (CHANNEL, r"in line \d+.*element \d+, at x = .* is a triangle.*Mesh.RecombineAll"),
    "unnamed": (
        WHOLE.replace("= {5, 6};\nPhys", "= {5};\nPhys"),
        r"element \d+ from x = .* without a name.*Physical Curve",
    ),
    "no surface": (WHOLE.replace("Physical Surface", "//"), "no quadrilaterals.*Physical Surface"),
    "hanging": (SQUARES, r"hanging node at x = 1, y = 0.5.*Coherence"),
    "mirrored": (WEDGE + QUADRILATERALS, r"element \d+ from .* no shift or rotation.*Rotate"),
    "renamed": (
        WHOLE.replace('"pier"', '"post"'),
        "no side 'pier'.*its sides are 'ends', 'post', 'the banks",
    ),
}


@pytest.mark.parametrize("fault", FAULTY)
def test_a_faulty_mesh_is_told_where_and_what_to_do(billow, tmp_path, fault):
    geometry, message = FAULTY[fault]
    mesh(tmp_path, geometry=geometry)
    assert re.search(rf"case.toml:3: mesh.file: 'channel.msh': .*{message}", refusal(billow))


def test_a_folded_block_is_named(billow, tmp_path):
    path = mesh(tmp_path, "-order", 2, "-format", "msh22")
    lines = path.read_text(encoding="utf-8").splitlines()
    tag, *_, centre = lines[lines.index("$EndElements") - 1].split()
    lines[lines.index("$Nodes") + 1 + int(centre)] = f"{centre} 9 9 0"
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    assert re.search(f"element {tag} is folded near x = .*HighOrderOptimize", refusal(billow))


@pytest.mark.parametrize(("flags", "place"), [([], "in line"), (["-bin"], "at byte")])
def test_a_cut_off_file_is_said_to_be(billow, tmp_path, flags, place):
    path = mesh(tmp_path, *flags)
    path.write_bytes(path.read_bytes()[:-1000])
    assert re.search(rf"{place} \d+, in \$Elements: the file is cut off; save it again", refusal(billow))


def test_sides_that_the_case_gets_wrong_are_named(billow, tmp_path):
    mesh(tmp_path)
    assert "'pier' has no periodic partner" in refusal(billow, "--set", "boundary.pier=periodic")
    assert "not a Gmsh mesh" in refusal(billow, "--set", "mesh.file=channel.geo")
    (tmp_path / "case.toml").write_text(CASE.replace(', pier = "wall"', ""), encoding="utf-8")
    assert "must give a kind to 'pier'" in refusal(billow)
