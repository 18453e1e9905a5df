"""Places a draft in units and in space, and writes it as a case."""

import json
import math
from dataclasses import dataclass, replace
from pathlib import Path

from .draft import Dice, Draft, Table


@dataclass(frozen=True)
class Frame:
    length: float
    speed: float
    density: float  # Or depth.
    signs: tuple[int, int] = (1, 1)
    origin: tuple[float, float] = (0, 0)  # In units of the length.
    # A periodic mesh starts this many blocks further along x, so its seam lies elsewhere in the flow.
    first_block: int = 0

    @staticmethod
    def drawn(seed: int) -> "Frame":
        dice = Dice(f"frame {seed}")
        return Frame(dice.magnitude(1e-3, 1e6), dice.magnitude(1e-2, 1e3), dice.magnitude(1e-3, 1e3))

    def mirrored(self, draft: Draft) -> "Frame":
        # Burgers' equation flows along a diagonal, so only a reflection in a point keeps it.
        signs = (1, -1) if draft.mesh == "sphere" else (-1, -1 if draft.equation == "burgers" else 1)
        return replace(self, signs=signs)

    def shifted(self, draft: Draft) -> "Frame":
        may_roll = draft.is_periodic[0] and draft.mesh != "file" and draft.blocks[0] > 1
        return replace(self, origin=(3.3, -7.1), first_block=int(may_roll))

    def rescaled(self) -> "Frame":
        return replace(self, length=self.length * 1e3, speed=self.speed / 70, density=self.density * 300)

    def place(self, axis: int, share: float) -> float:
        return self.length * (self.origin[axis] + self.signs[axis] * share)

    def unit_of(self, variable: str) -> float:
        """What a variable of this frame's output is divided by, to give the draft's pure number."""
        if variable in ("density", "depth"):
            return self.density
        if variable == "pressure":
            return self.density * self.speed**2
        signs = {"u": self.signs[0], "velocity_x": self.signs[0], "velocity_north": 1}
        signs |= {"velocity_y": self.signs[1], "velocity_east": self.signs[1]}
        return self.speed * signs[variable] if variable in signs else 1


def tables_of(draft: Draft, frame: Frame) -> dict[str, Table]:
    tables = {name: dict(table) for name, table in draft.tables.items() if table}
    define = {"L": frame.length, "U": frame.speed, "R": frame.density, "s": "t * U / L"}
    define |= {"sx": frame.signs[0], "sy": frame.signs[1], "x0": frame.place(0, 0), "y0": frame.place(1, 0)}
    define["X"] = "sx * (x - x0) / L"
    if draft.mesh != "line":
        define["Y"] = "sy * (y - y0) / L"
    if draft.mesh == "sphere":
        define["Z"] = "z / L"
    tables["define"] = define | tables["define"]
    for axis, name in enumerate(draft.directions if draft.mesh in ("line", "box", "map") else []):
        start = frame.first_block / draft.blocks[0] if axis == 0 else 0
        tables["mesh"][name] = sorted(frame.place(axis, start + end) for end in (0, 1))
    if "boundary" in tables:
        tables["boundary"] = {_side_name(side, frame): kind for side, kind in tables["boundary"].items()}
    return tables


def _side_name(side: str, frame: Frame) -> str:
    axis, _, end = side.partition("_")
    if {"x": frame.signs[0], "y": frame.signs[1], "lon": frame.signs[1]}.get(axis, 1) > 0:
        return side
    return f"{axis}_{'max' if end == 'min' else 'min'}"


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)


def write_case(draft: Draft, frame: Frame, folder: Path) -> Path:
    """Writes case.toml, and the files that it reads."""
    lines = []
    for name, table in sorted(tables_of(draft, frame).items()):
        lines += [f"\n[{name}]"] * bool(name) + [f"{key} = {_toml(value)}" for key, value in table.items()]
    files = draft.files | {"case.toml": "\n".join([*lines, ""]).encode()}
    if draft.mesh == "file":
        files["mesh.msh"] = _gmsh_text(draft, frame).encode()
    if "raster" in draft["mesh"]:
        files[f"{draft['data'].get('folder', '.')}/ground.asc"] = _level_raster(draft, frame).encode()
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder / "case.toml"


def _level_raster(draft: Draft, frame: Frame) -> str:
    """A raster of zeros with a cell around each node."""
    mesh = tables_of(draft, frame)["mesh"]
    columns, rows = (blocks * (draft.block_nodes - 1) + 1 for blocks in draft.blocks)
    header = {"ncols": columns, "nrows": rows, "xllcenter": mesh["x"][0], "yllcenter": mesh["y"][0]}
    header |= {"dx": frame.length / (columns - 1), "dy": frame.length / (rows - 1)}
    return "".join(f"{key} {value!r}\n" for key, value in header.items()) + ("0 " * columns + "\n") * rows


def _gmsh_text(draft: Draft, frame: Frame) -> str:
    """A square of uneven quadrilaterals, whose axes point every way."""
    columns, rows = (blocks // draft["mesh"]["refine"] for blocks in draft.blocks)
    tags = {(i, j): 1 + i + j * (columns + 1) for j in range(rows + 1) for i in range(columns + 1)}
    nodes, elements = [], []
    sides = [_side_name(side, frame) for side in ("x_min", "x_max", "y_min", "y_max")]
    for (i, j), tag in tags.items():
        jolt = 0.1 * math.sin(7 * tag + draft.seed) if 0 < i < columns and 0 < j < rows else 0
        nodes.append(
            f"{tag} {frame.place(0, (i + jolt) / columns)!r} {frame.place(1, (j - jolt) / rows)!r} 0"
        )
        if i in (0, columns) and j < rows:
            elements.append(f"1 2 {1 + (i > 0)} {1 + (i > 0)} {tag} {tags[i, j + 1]}")
        if j in (0, rows) and i < columns:
            elements.append(f"1 2 {3 + (j > 0)} {3 + (j > 0)} {tag} {tags[i + 1, j]}")
        if i < columns and j < rows:
            ring = [tag, tags[i + 1, j], tags[i + 1, j + 1], tags[i, j + 1]] * 2
            first = (tag + draft.seed) % 4
            elements.append("3 2 9 9 " + " ".join(map(str, ring[first : first + 4])))
    sections = {
        "PhysicalNames": [f'1 {group} "{name}"' for group, name in enumerate(sides, 1)],
        "Nodes": nodes,
        "Elements": [f"{tag} {line}" for tag, line in enumerate(elements, 1)],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for section, entries in sections.items():
        lines += [f"${section}", str(len(entries)), *entries, f"$End{section}"]
    return "\n".join([*lines, ""])
