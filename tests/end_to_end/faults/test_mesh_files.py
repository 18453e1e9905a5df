"""Gmsh files mean what they say: walls inside, surfaces left out, every format, and the names of sides."""

import csv
import json
import math
import shutil
import struct

import numpy as np
import pytest
from mesh_runs import FINITE_DIFFERENCES, INPUTS, flags, gmsh, refusal, run, write_case, write_squares

WATER = INPUTS / "water.toml"


def area_of(billow, mesh):
    return run(billow, WATER, {"mesh.file": mesh, "time.end": 0.001}).first["weights"].sum()


@pytest.mark.parametrize(
    ("settings", "ranks"),
    [({}, 1), ({}, 2), ({"mesh.refine": 3}, 3), (FINITE_DIFFERENCES, 1), ({"scheme.limiter": "shock"}, 1)],
)
@pytest.mark.parametrize(("case", "depths"), [("thin-wall.toml", (1, 0.5)), ("water.toml", (1.1, 1))])
def test_a_curve_inside_is_a_wall_on_both_faces(billow, case, depths, settings, ranks):
    gauges = {"gauges.west": "[0.999999, 0.4]", "gauges.east": "[1.000001, 0.4]"}
    result = run(billow, INPUTS / case, settings | gauges | {"time.cfl": 0.5}, ranks=ranks)
    assert result.last["depth"] == pytest.approx(result.first["depth"], abs=1e-12)
    assert result.last["velocity_x"] == pytest.approx(0, abs=1e-12)
    with open(billow.folder / "out/gauges.csv", encoding="utf-8") as file:
        *_, row = csv.DictReader(file)
    assert (float(row["west.depth"]), float(row["east.depth"])) == pytest.approx(depths)
    if case == "thin-wall.toml":
        assert result.diagnostics["force_x_dam"] == pytest.approx(9.81 * (1 - 0.5**2) / 2)


def test_a_curve_inside_that_has_no_kind_is_open(billow):
    text = (INPUTS / "thin-wall.toml").read_text(encoding="utf-8").replace('dam = "wall"', "")
    result = run(billow, write_case(billow, text), {"mesh.file": INPUTS / "thin-wall.msh", "time.end": 0.05})
    assert result.diagnostics["max_velocity_x"] > 0.5


def test_a_plate_in_a_viscous_gas_drags_with_both_faces(billow):
    """The flow is its own mirror image, so it is twice that on one side of a plate in the rim."""
    case = write_case(
        billow,
        """
        equation = { name = "euler", viscosity = 0.01 }
        mesh.file = "mesh.msh"
        initial = { density = 1, velocity_x = 0.3, pressure = 1 }
        boundary = { plate = "no-slip", rim = "wall" }
        time = { end = 0.1, dt = 0.005 }
        """,
    )
    results = []
    for rows in (1, 2):
        write_squares(
            billow,
            3,
            rows,
            lambda i, j, rows=rows: (
                "plate" if (i, j) == (1.5, 1) else "rim" * (i in (0, 3) or j in (0, rows))
            ),
        )
        results.append(run(billow, case).diagnostics)
    half, whole = results
    assert half["force_x_plate"] > 0
    assert whole["force_x_plate"] == pytest.approx(2 * half["force_x_plate"], rel=1e-2)
    assert whole["force_y_plate"] == pytest.approx(0, abs=1e-12)


BASIN = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 2, 1};
Point(8) = {1, 0.2, 0}; Point(9) = {1, 0.8, 0}; Line(7) = {8, 9};
Physical Curve("wall") = {1:4, 7}; Physical Surface("water") = {1};
Mesh.MeshSizeMax = 0.5; Mesh.RecombineAll = 1; Mesh.SubdivisionAlgorithm = 1;
"""


def test_a_wall_must_be_embedded(billow):
    mesh = gmsh(billow, BASIN)
    assert "the curve 'wall' runs through element" in refusal(billow, WATER, {"mesh.file": mesh})
    gmsh(billow, BASIN + "Curve{7} In Surface{1};")
    result = run(billow, WATER, {"mesh.file": mesh, "initial.depth": "1 + 0.1*x", "time.end": 0.05})
    assert result.diagnostics["mass"] == pytest.approx(2.2, rel=1e-13)


@pytest.mark.parametrize("options", [[], ["-bin"], ["-format", "msh40"]], ids=str)
@pytest.mark.parametrize("island", ["quadrilaterals", "triangles"])
def test_a_surface_in_no_group_is_left_out(billow, options, island):
    geometry = (INPUTS / "save-all.geo").read_text(encoding="utf-8")
    if island == "triangles":
        geometry += "Mesh.RecombineAll = 0; Mesh.SubdivisionAlgorithm = 0; Recombine Surface{3};\n"
        geometry += "Transfinite Curve{5:9} = 9;"
    assert area_of(billow, gmsh(billow, geometry, "-order", 3, *options)) == pytest.approx(
        2 - math.pi / 16, abs=1e-4
    )


def test_all_surfaces_count_if_none_is_in_a_group(billow):
    geometry = BASIN.replace('Physical Surface("water") = {1};', "Mesh.SaveAll = 1;").replace(", 7}", "}")
    assert area_of(billow, gmsh(billow, geometry)) == pytest.approx(2)


@pytest.mark.parametrize(("name", "area"), [("size-4", 2), ("plus-signs", 1), ("version-2.0", 1)])
def test_other_spellings_are_read(billow, name, area):
    assert area_of(billow, INPUTS / f"{name}.msh") == pytest.approx(area)


@pytest.mark.parametrize(
    "options",
    [
        ["msh1"],
        ["msh40"],
        ["msh40", "-save_parametric"],
        ["msh22", "-save_parametric"],
        ["msh22", "-bin", "-save_parametric"],
        ["msh22", "-part", 3],
    ],
    ids=str,
)
def test_older_formats_give_the_same_flow(billow, options):
    # Format 1 has no names, so the side goes by its number.
    geometry = BASIN.replace('"wall"', "5") + "Curve{7} In Surface{1};"
    case = write_case(billow, WATER.read_text(encoding="utf-8").replace('wall = "wall"', '5 = "wall"'))
    settings = {"initial.depth": "1 + 0.1*x", "time.end": 0.01, "time.dt": 0.001}
    newest, older = (
        run(
            billow, case, settings | {"mesh.file": gmsh(billow, geometry, "-order", 2, "-format", *each)}
        ).diagnostics
        for each in (["msh41"], options)
    )
    assert older == pytest.approx(newest, rel=1e-9, abs=1e-11)


def test_a_binary_file_with_tags_of_four_bytes_is_read(billow):
    """It is a unit square, as a Gmsh of 32 bits writes it."""
    box = (0, 0, 0, 1, 1, 0)
    sections = {
        "MeshFormat": b"4.1 1 4\n" + struct.pack("<i", 1),
        "PhysicalNames": b'1\n1 7 "wall"',
        "Entities": struct.pack("<4I" + "i6dIiI" * 2, 0, 1, 1, 0, 1, *box, 1, 7, 0, 1, *box, 1, 8, 0),
        "Nodes": struct.pack(
            "<4I3iI4I12d", 1, 4, 1, 4, 2, 1, 0, 4, 1, 2, 3, 4, *(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0)
        ),
        "Elements": struct.pack("<4I3iI12I", 2, 5, 1, 5, 1, 1, 1, 4, *(1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 1))
        + struct.pack("<3iI5I", 2, 1, 3, 1, 5, 1, 2, 3, 4),
    }
    mesh = billow.folder / "mesh.msh"
    mesh.write_bytes(
        b"".join(
            b"$%b\n%b\n$End%b\n" % (name.encode(), data, name.encode()) for name, data in sections.items()
        )
    )
    assert area_of(billow, mesh) == pytest.approx(1)


def test_each_side_has_a_column_of_its_own(billow):
    """A uniform stream of 0.5 by 0.25 passes a box of 2 by 1, whose sides are all open."""
    sides = {
        (0, 0.5): "gate,1",
        (2, 0.5): "gate_1",
        (0.5, 0): "gate\t1",
        (1.5, 0): "gate_1_2",
        (0.5, 1): "=1+1",
        (1.5, 1): "a;=1+1",
    }
    write_squares(billow, 2, 1, lambda i, j: sides.get((i, j)))
    lines = [f'boundary.{json.dumps(name)} = "outflow"' for name in sides.values()]
    case = """
        equation.name = "shallow-water"
        mesh.file = "mesh.msh"
        initial = { depth = 1, velocity_x = 0.5, velocity_y = 0.25 }
        time.end = 0.1
        """
    run(billow, write_case(billow, case + "\n".join(lines)))
    with open(billow.folder / "out/diagnostics.csv", encoding="utf-8") as file:
        header, *_, last = csv.reader(file)
    found = [(name, float(value)) for name, value in zip(header, last, strict=True) if "outflow" in name]
    expected = {
        "gate_1": 0.05,
        "gate_1_2": -0.025,
        "gate_1_3": -0.025,
        "gate_1_4": -0.05,
        "=1+1": 0.025,
        "a_=1+1": 0.025,
    }
    assert len(found) == len(sides)
    assert dict(found) == pytest.approx({f"outflow_{name}": value for name, value in expected.items()})


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("restart", ["latest", "out/snapshot_00001.h5"])
def test_the_copy_of_a_mesh_stands_in_only_for_its_original(billow, restart, ranks):
    for name in ("thin-wall.toml", "thin-wall.msh"):
        shutil.copy(INPUTS / name, billow.folder)
    first = run(billow, "thin-wall.toml", {"time.end": 0.01})

    ends = iter([0.02, 0.03, 0.04, 0.05])

    def go_on(settings, status):
        arguments = [
            "--output",
            "out",
            "--overwrite",
            "--restart",
            restart,
            *flags({"time.end": next(ends)} | settings),
        ]
        return billow("run", "thin-wall.toml", *arguments, status=status, ranks=ranks).stderr

    message = go_on({"mesh.file": "thin-wal.msh"}, 2)
    assert "thin-wal.msh', and" in message
    assert "is a copy of 'thin-wall.msh'" in message
    assert "mesh_copy" not in go_on({}, 0)

    (billow.folder / "thin-wall.msh").unlink()
    for settings in ({}, {"mesh.file": "./thin-wall.msh"}):
        assert "thin-wall.msh' is gone, so the run goes on with its copy" in go_on(settings, 0)
    summary = json.loads((billow.folder / "out/summary.json").read_text(encoding="utf-8"))
    assert "mesh_copy.msh" in summary["warnings"][0]
    assert np.isclose(summary["diagnostics"]["mass"], first.diagnostics["mass"], rtol=1e-14)
