"""Small cases, and the reading and comparing of output folders."""

import csv
import hashlib
import json
from pathlib import Path
from xml.etree import ElementTree

import h5py


def settings(*assignments):
    return [word for assignment in assignments for word in ("--set", assignment)]


# Adaptive steps, uneven shares on 2, 3, 4 and 6 ranks, and snapshots at 0, 0.1, 0.2 and 0.3.
SHEAR = [
    "kelvin-helmholtz",
    *settings("mesh.blocks=[7,5]", "time.end=0.3", "output.every=0.1", "output.diagnostics_every=4"),
]
# Crashes early on: a dam break of 1:1000 without a limiter.
DRY_DAM = ["dam-break", *settings("mesh.blocks=16", "initial.depth=abs(x) > 15 ? 1 : 0.001", "time.end=3")]


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def summary(folder):
    return json.loads((folder / "summary.json").read_text(encoding="utf-8"))


def names(folder, pattern="*"):
    return sorted(path.name for path in folder.glob(pattern))


def attribute(path, name):
    with h5py.File(path) as file:
        return file.attrs[name]


def series_times(folder):
    return [float(time.get("Value")) for time in ElementTree.parse(folder / "solution.xdmf").iter("Time")]


def digests(folder, pattern="**/*"):
    files = (path for path in Path(folder).glob(pattern) if path.is_file())
    return {str(path.relative_to(folder)): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def assert_same_results(folder, expected):
    """Byte for byte, but for timings and restart files, and with nothing else left behind."""
    assert (folder / "diagnostics.csv").read_text() == (expected / "diagnostics.csv").read_text()
    found, wanted = (
        {
            name: digest
            for name, digest in digests(path).items()
            if not name.startswith(("restart_", "summary"))
        }
        for path in (folder, expected)
    )
    assert found == wanted
    for key in ("status", "time", "steps", "rejected_steps", "rhs_evaluations", "diagnostics"):
        assert summary(folder)[key] == summary(expected)[key]


def messages(result):
    """Billow's own errors, among what the MPI launcher adds."""
    lines = result.stderr.splitlines()
    return [line for line in lines if line.startswith("billow: ") and not line.startswith("billow: warning")]


def flip_a_bit(path, array):
    with h5py.File(path) as file:
        offset = file[array].id.get_offset() + file[array].id.get_storage_size() - 8
    content = bytearray(path.read_bytes())
    content[offset] ^= 1
    path.write_bytes(content)
