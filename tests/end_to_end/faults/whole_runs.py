"""Runs a case of this folder or a built-in one, and reads all that it wrote."""

import csv
import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from mesh_runs import fields_of, flags

HERE = Path(__file__).parent
DG = {}
UPWIND = {"operator.family": "upwind", "operator.order": 4, "operator.nodes": 11}
LIMITER = {"scheme.limiter": "positivity"}
# Each way to choose a step that Billow is free to shorten.
STEP_RULES = {
    "default": {},
    "ssprk54": {"time.method": "ssprk54"},
    "cfl": {"time.cfl": 2},
    "limited": LIMITER,
    "limited-adaptive": LIMITER | {"time.rtol": 1e-6},
}
every_rule = pytest.mark.parametrize("rule", STEP_RULES.values(), ids=STEP_RULES)
both_families = pytest.mark.parametrize("family", [DG, UPWIND], ids=["dg", "upwind"])
with_and_without_limiter = pytest.mark.parametrize("limiter", [{}, LIMITER], ids=["plain", "limited"])


def solve(billow, name, settings=None, *more, output="out", **options):
    """`name` has a / if it is a file of this folder. The result has the summary's keys, the last `fields`,
    the `columns` of the diagnostics, and what was `said`."""
    case = HERE / f"{name}.toml" if "/" in name else name
    said = billow(
        "run", case, *flags(settings or {}), "--output", output, "--overwrite", *more, **options
    ).stderr
    folder = billow.folder / output
    with open(folder / "diagnostics.csv", newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return SimpleNamespace(
        **json.loads((folder / "summary.json").read_text(encoding="utf-8")),
        fields=fields_of(max(folder.glob("snapshot_*.h5"))),
        columns={column: np.array([float(row[column]) for row in rows]) for column in rows[0]},
        said=said,
    )
