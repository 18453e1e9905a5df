"""Real floods against what was measured there, and a day of tides in a real strait."""

import csv
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
from billow_plot import Run, plot_flood
from matplotlib import cbook
from scipy.io import netcdf_file

from ..answers import Array
from ..report import Report
from ..runner import RunFailed, Runner
from .measures import Findings

LINEAR_CREST = 0.186  # In m, of a linear staggered scheme on the same data; see docs/real-floods.md.
TIDE_PERIOD = 44714  # In s, of the M2 tide.


def _error_at_marks(run: Run, folder: Path, prefix: str) -> float:
    """The root mean square error of the highest level, at the marks whose names begin so."""
    with (folder / "marks.csv").open(newline="", encoding="utf-8") as file:
        marks = [row for row in csv.DictReader(file) if row["name"].startswith(prefix)]
    errors = [run.gauges[f"{row['name']}.level"].max() - float(row["highest level (m)"]) for row in marks]
    return float(np.sqrt(np.mean(np.square(errors))))


def floods(runner: Runner, report: Report) -> None:
    """$FLOODS names a folder that has one of each case's name, with its data."""
    if "FLOODS" not in os.environ:
        raise RunFailed("set FLOODS to the folder of the floods' data; see docs/real-floods.md")
    root, found = Path(os.environ["FLOODS"]).absolute(), Findings(report)

    def solve(case: str, settings: dict[str, object] | None = None) -> Run:
        return runner.solve(case, {"data.folder": str(root / case), **(settings or {})})

    def crest(settings: dict[str, object] | None = None) -> float:
        return float(solve("chile", settings).gauges["dart.level"].max())

    found.near("chile", "crest at the buoy, m", crest(), LINEAR_CREST, 0.1 * LINEAR_CREST)
    found.shown("chile", "with upwind 3", crest({"operator.order": 3}), "")
    found.shown("chile", "with nodes on the raster's cells", crest({"mesh.raster": "bed"}), "")
    finer = {"mesh.blocks": [36, 46], "time.end": 13000}
    found.shown("chile", "with nodes half as far apart", crest(finer), "the buoy had 0.235")

    run = solve("merewether")
    found.at_most(
        "merewether", "rms error at the marks, m", _error_at_marks(run, root / "merewether", "p"), 0.16
    )
    found.near(
        "merewether",
        "discharge through the section at the end",
        run.gauges["middle.discharge"][-1],
        19.7,
        0.4,
    )
    report.picture("merewether", partial(plot_flood, run.at()))

    run, folder = solve("malpasset"), root / "malpasset"
    found.at_most("malpasset", "rms error at the police's marks, m", _error_at_marks(run, folder, "P"), 3)
    ringing = solve("malpasset", {"scheme.limiter": "positivity"})
    found.shown("malpasset", "with `positivity`", _error_at_marks(ringing, folder, "P"), "")
    found.shown("malpasset", "rms error at the model's gauges, m", _error_at_marks(run, folder, "S"), "")
    dammed = {"equation.topography": "below_dam || other_valley ? 110 : bed(x, y)", "time.end": 600}
    still = solve("malpasset", dammed).at()["max_speed"].max()
    found.at_most("malpasset", "fastest flow in the reservoir behind a whole dam, m/s", still, 1e-11)
    report.picture("malpasset", partial(plot_flood, run.at()))
    found.publish("floods")


@contextmanager
def _salish_sea() -> Iterator[Path]:
    """A file of matplotlib's sample of the bed around Vancouver Island, at 2 minutes of arc."""
    sample = np.load(str(cbook.get_sample_data("topobathy.npz", asfileobj=False)))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "salish.nc"
        with netcdf_file(path, "w") as file:
            for name, values, unit in (
                ("lat", sample["latitude"], "north"),
                ("lon", sample["longitude"], "east"),
            ):
                file.createDimension(name, len(values))
                coordinate = file.createVariable(name, "d", (name,))
                coordinate[:], coordinate.units = values, f"degrees_{unit}"
            file.createVariable("height", "d", ("lat", "lon"))[:] = sample["topo"]
        yield path


def _noise(times: Array, levels: Array) -> float:
    """The most of a record's second half that is neither the tide, its overtides, nor a slow drift."""
    late = times > times[-1] / 2
    phase = 2 * np.pi * times[late] / TIDE_PERIOD
    terms = [wave(k * phase) for k in range(1, 13) for wave in (np.sin, np.cos)]
    basis = np.stack([*terms, *((phase - phase.mean()) ** power for power in range(3))], axis=1)
    return float(np.abs(levels[late] - basis @ np.linalg.lstsq(basis, levels[late], rcond=None)[0]).max())


def tides(runner: Runner, report: Report) -> None:
    """The case `chile` lends its sphere and its method."""
    places = {"strait": (-123.9, 48.25), "islands": (-123.2, 48.65), "georgia": (-124.0, 49.35)}
    found = Findings(report)
    with _salish_sea() as bed:
        sea: dict[str, object] = {
            "data.bed": str(bed),
            "data.uplift.file": str(bed),
            "initial.level": 0,
            "equation.coriolis": "2 * 7.292e-5 * sin(lat)",
            "mesh.lon": ["-125.9*degree", "-122.1*degree"],
            "mesh.lat": ["48.05*degree", "49.95*degree"],
            "mesh.blocks": [10, 8],
            "operator.order": 3,
            "gauges.dart": ["-125.5*degree", "48.3*degree"],
            "time.end": 86400 / (8 if runner.quick else 1),
        }
        sea |= {f"gauges.{name}": [f"{angle}*degree" for angle in at] for name, at in places.items()}
        sea |= {f"boundary.{axis}_{end}": "wall" for axis in ("lon", "lat") for end in ("min", "max")}
        still = runner.solve("chile", sea).at()["max_speed"].max()
        found.at_most("at rest", "fastest flow in a day, m/s", still, 1e-10)
        if runner.quick:
            return
        # North of the island, the western edge is an arm of the inner sea.
        tide = f"sin(2*pi * t / {TIDE_PERIOD}) * tanh(t / 14400)^2"
        sea["boundary.lon_min"] = [{"where": "lat < 49.5*degree", "kind": "level", "level": tide}, "wall"]
        run, shorter = runner.solve("chile", sea), runner.solve("chile", sea | {"time.cfl": 1})
    for name in places:
        levels = run.gauges[f"{name}.level"]
        found.shown(name, "range of the tide, m", float(np.ptp(levels)), "")
        found.at_most(name, "noise, m", _noise(run.gauges["time"], levels), 0.005)
        change = np.abs(levels - shorter.gauges[f"{name}.level"]).max()
        found.at_most(name, "change with a third of the step, m", change, 0.005)
    found.publish("tides")
