"""Runs on small meshes, and what the tests of meshes read from them."""

import json
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import h5py
import pytest

INPUTS = Path(__file__).with_name("meshes")
FINITE_DIFFERENCES = {"operator.family": "upwind", "operator.order": 4, "operator.nodes": 9}


def flags(settings):
    return [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]


def fields_of(path):
    with h5py.File(path) as file:
        return {name: item[:] for name, item in file.items() if name != "restart"}


def run(billow, case, settings=None, **options):
    """The first and the last snapshot, and the last diagnostics."""
    billow("run", case, *flags(settings or {}), "--output", "out", "--overwrite", **options)
    first, *_, last = sorted((billow.folder / "out").glob("snapshot_*.h5"))
    summary = json.loads((billow.folder / "out/summary.json").read_text(encoding="utf-8"))
    return SimpleNamespace(first=fields_of(first), last=fields_of(last), diagnostics=summary["diagnostics"])


def refusal(billow, case, settings=None):
    return billow("check", case, *flags(settings or {}), status=2).stderr


def write_case(billow, text):
    (billow.folder / "case.toml").write_text(text, encoding="utf-8")
    return "case.toml"


def gmsh(billow, geometry, *options):
    """Meshes the geometry as mesh.msh."""
    if shutil.which("gmsh") is None:
        pytest.skip("needs Gmsh")
    (billow.folder / "mesh.geo").write_text(geometry + "\n", encoding="utf-8")
    command = ["gmsh", "-2", "-v", "1", *map(str, options), "mesh.geo", "-o", "mesh.msh"]
    subprocess.run(command, cwd=billow.folder, check=True)
    return billow.folder / "mesh.msh"


def write_squares(billow, columns, rows, name_of, place=lambda i, j: (i, j), digits=17):
    """Writes mesh.msh, with unit squares that `place` may move, and no $Periodic section. `name_of` gets the
    middle of each edge, and may give it a name."""
    corners = [(i, j) for j in range(rows + 1) for i in range(columns + 1)]
    tags = {corner: tag for tag, corner in enumerate(corners, 1)}
    names, elements = {}, []
    for i, j in corners:
        for end in ((i + 1, j), (i, j + 1)):
            if end in tags and (name := name_of((i + end[0]) / 2, (j + end[1]) / 2)):
                group = names.setdefault(name, len(names) + 1)
                elements.append(f"1 2 {group} {group} {tags[i, j]} {tags[end]}")
        if (i + 1, j + 1) in tags:
            # Each square starts from another corner than the last, so that faces of all kinds meet.
            ring = [tags[i, j], tags[i + 1, j], tags[i + 1, j + 1], tags[i, j + 1]] * 2
            elements.append("3 2 99 99 {} {} {} {}".format(*ring[(i + 3 * j) % 4 :]))
    sections = {
        "PhysicalNames": [f'1 {group} "{name}"' for name, group in names.items()],
        "Nodes": [
            "{} {:.{n}g} {:.{n}g} 0".format(tags[corner], *place(*corner), n=digits) for corner in corners
        ],
        "Elements": [f"{tag} {line}" for tag, line in enumerate(elements, 1)],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for section, entries in sections.items():
        lines += [f"${section}", str(len(entries)), *entries, f"$End{section}"]
    (billow.folder / "mesh.msh").write_text("\n".join(lines) + "\n", encoding="utf-8")
