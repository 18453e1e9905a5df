"""Real terrain: the Monai valley against its wave tank."""

import os
from functools import partial
from pathlib import Path

import numpy as np
from billow_plot import plot_flood, plot_gauges, read_measured

from ..report import Report
from ..runner import RunFailed, Runner
from .measures import Findings

GULLY = (5.16, 1.88)
PEERS_ERROR = 3.004  # In mm, of ANUGA 4.2.0; see docs/real-floods.md.


def monai(runner: Runner, report: Report) -> None:
    """The laboratory's files are in the folder that $MONAI names."""
    if "MONAI" not in os.environ:
        raise RunFailed("set MONAI to the folder of the tank's data; see docs/real-floods.md")
    folder = Path(os.environ["MONAI"]).absolute()
    found, data = Findings(report), {"data.folder": str(folder)}
    run = runner.solve("monai", {**data, "output.diagnostics_every": 20})
    errors = []
    for name, (times, measured) in read_measured(folder / "gauges.txt").items():
        times, measured = times[times <= 22.5], measured[times <= 22.5]
        level = np.interp(times, run.gauges["time"], run.gauges[f"{name}.level"])
        errors.append(np.abs(level - measured).mean())
        found.near(
            "monai", f"crest at {name}, cm", 100 * level.max(), 100 * measured.max(), 15 * measured.max()
        )
        found.near("monai", "its time, s", times[level.argmax()], times[measured.argmax()], 0.3)
    found.at_most(
        "monai", "mean absolute error at the gauges, mm", 1000 * float(np.mean(errors)), PEERS_ERROR
    )
    last = run.at()
    reached = (np.hypot(last.x - GULLY[0], last.y - GULLY[1]) < 0.15) & (last["max_depth"] > 1e-4)
    found.near("monai", "run-up in the gully, cm", 100 * last["topography"][reached].max(), 9, 1)
    mass = run.diagnostics["mass"] + run.diagnostics["outflow_x_min"]
    found.at_most("monai", "relative change of the mass, with what has left", np.ptp(mass) / mass[0], 1e-14)
    still = runner.solve("monai", {**data, "boundary.x_min": "wall", "time.end": 5}).at()
    found.at_most("monai", "fastest flow in still water, m/s", still["max_speed"].max(), 1e-12)
    found.publish("monai")
    report.picture("monai-gauges", partial(plot_gauges, [run], measured=folder / "gauges.txt"))
    report.picture("monai-flood", partial(plot_flood, last, start=run.at(0)))
