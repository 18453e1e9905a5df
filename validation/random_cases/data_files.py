"""Draws the entries of [data], and writes their files."""

import io
import json
from datetime import datetime, timedelta

import numpy as np
from scipy.io import netcdf_file

from .draft import Array, Draft, Table

GAP = -999


def _declare(draft: Draft, name: str, file: str, content: bytes, entry: Table) -> None:
    data = draft["data"]
    if not data and draft.dice.chance(0.5):
        data["folder"] = "inputs"
    draft.files[f"{data.get('folder', '.')}/{file}"] = content
    data[name] = {"file": file} | entry if entry else file


def series(draft: Draft) -> str:
    """A formula of time, from 0 to 1 and at first 0, that reads a series."""
    dice = draft.dice
    values = [0, *(dice.between(0, 1) for _ in range(6))]
    entry: Table = {"column": "value"}
    if dice.chance(0.5):
        entry["between"] = dice.pick("linear", "steps")
    if dice.chance(0.4):
        values[3] = GAP
        entry.update(no_data=GAP, missing=0.5)
    if dice.chance(0.3):
        values.pop()
        values.pop()
        entry["outside"] = values[-1]
    times = [str(60 * row) for row in range(len(values))]
    if dice.chance(0.4):
        start = datetime(2024, 2, 29, 23, 57)
        times = [f"{start + timedelta(seconds=int(seconds)):%Y-%m-%d %H:%M}" for seconds in times]
        draft["time"]["start"] = f"{times[0]} +02:00"
        entry["time_zone"] = "+02:00"
    rows = ["time,other,value", *(f"{time},7,{value}" for time, value in zip(times, values, strict=True))]
    _declare(draft, "record", "record.csv", "\n".join(rows).encode(), entry)
    return "record(293 * s / duration)"


def raster(draft: Draft) -> str:
    """A formula of place, from -1 to 1 and periodic, that reads a raster."""
    dice = draft.dice
    cells = 6
    centres = np.arange(-1, cells + 2) / cells
    heights = np.outer(np.cos(2 * np.pi * centres), np.sin(2 * np.pi * centres + dice.between(0, 6)))
    entry: Table = {}
    if dice.chance(0.4):
        heights[4, 4] = GAP
        entry.update(no_data=GAP, missing=0)
    if dice.chance(0.5):
        corner = centres[0] - 0.5 / cells
        header = f"ncols {centres.size}\nnrows {centres.size}\nxllcorner {corner}\nyllcorner {corner}\n"
        rows = "\n".join(" ".join(f"{value:.6f}" for value in row) for row in heights[::-1])
        _declare(
            draft, "bed", "bed.asc", f"{header}cellsize {1 / cells}\n{rows}\n".encode(), entry | {"band": 1}
        )
    else:
        _declare(draft, "bed", "bed.nc", _netcdf(centres, heights), entry | {"variable": "height"})
    return f"bed(mod(X, 1), {'0.1' if draft.mesh == 'line' else 'Y'})"


def polygons(draft: Draft) -> str:
    """A formula of place, from 0 to 1 and periodic, that reads polygons."""
    ring = [[0.113, 0.029], [0.871, 0.217], [0.419, 0.933], [0.113, 0.029]]
    feature = {
        "type": "Feature",
        "properties": {"share": 0.7},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }
    content = json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()
    _declare(
        draft, "field", "field.geojson", content, draft.dice.pick({}, {"column": "share", "outside": 0.1})
    )
    return f"field(mod(X, 1), {'0.4' if draft.mesh == 'line' else 'Y'})"


def _netcdf(centres: Array, heights: Array) -> bytes:
    memory = io.BytesIO()
    with netcdf_file(memory, "w") as file:
        for axis in "yx":
            file.createDimension(axis, centres.size)
            coordinate = file.createVariable(axis, "d", (axis,))
            coordinate[:], coordinate.axis = centres, axis.upper()
        for name, values in (("height", heights), ("other", 0 * heights)):
            file.createVariable(name, "d", ("y", "x"))[:] = values
        file.flush()
        return memory.getvalue()
