"""Runs a draft in a frame, and reads its results as pure numbers."""

import csv
import json
import os
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from scipy.spatial import KDTree

from .draft import Array, Draft
from .frame import Frame, write_case
from .physics import variables_of


class Failure(Exception):
    """A case lacks a property."""


@dataclass(frozen=True)
class Program:
    billow: str
    mpiexec: str | None

    def run(self, case: Path, output: Path, flags: Sequence[str] = (), ranks: int = 1) -> None:
        launcher = [self.mpiexec, "-n", str(ranks)] if self.mpiexec and ranks > 1 else []
        command = [*launcher, self.billow, "run", str(case), "--quiet", "--output", str(output), *flags]
        environment = os.environ | {
            "OMP_NUM_THREADS": "1",
            # Launchers that share a session folder can remove it under each other.
            "OMPI_MCA_orte_top_session_dir": f"{output}-mpi",
            # Three ranks must also start on two cores.
            "OMPI_MCA_rmaps_base_oversubscribe": "1",
        }
        try:
            result = subprocess.run(
                command,
                env=environment,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                timeout=300,
            )
        except subprocess.TimeoutExpired as error:
            raise Failure(f"{output.name} did not end") from error
        if result.returncode != 0:
            raise Failure(f"{output.name} ended with status {result.returncode}: {result.stderr.strip()}")


class Result:
    """A finished run. Its fields are flat arrays over the nodes of its last snapshot."""

    def __init__(self, draft: Draft, frame: Frame, folder: Path) -> None:
        self.folder = folder
        self.summary: dict[str, Any] = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        with (folder / "diagnostics.csv").open(encoding="utf-8", newline="") as table:
            rows = list(csv.DictReader(table))
        self.columns = {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}
        self.last_snapshot = max(folder.glob("snapshot_*.h5"))
        with h5py.File(self.last_snapshot) as file:
            self.fields = {name: file[name][:].ravel() / frame.unit_of(name) for name in variables_of(draft)}
            self.places, centres = _places(draft, frame, file)
        self.blocks = np.unique(centres, axis=0, return_inverse=True)[1].ravel()

    @staticmethod
    def of(
        program: Program, draft: Draft, frame: Frame, folder: Path, settings: Sequence[str] = ()
    ) -> "Result":
        case = write_case(draft, frame, folder.with_name(f"{folder.name}-case"))
        program.run(case, folder, [word for setting in settings for word in ("--set", setting)])
        return Result(draft, frame, folder)

    def block_means(self) -> dict[str, Array]:
        counts = np.bincount(self.blocks)
        return {name: np.bincount(self.blocks, values) / counts for name, values in self.fields.items()}

    def fields_at(self, places: Array) -> dict[str, Array]:
        """The fields in the order of another result's nodes."""
        distances, order = KDTree(self.places).query(places)
        if distances.max() > 1e-7:
            raise Failure(f"{self.folder.name} has other nodes")
        return {name: values[order] for name, values in self.fields.items()}


def _places(draft: Draft, frame: Frame, file: h5py.File) -> tuple[Array, Array]:
    """X, Y and Z of each node, moved a little into its block so that no two are alike; and of its block."""
    names = [name for name in "xyz" if name in file]
    coordinates, middles = [], []
    for axis, name in enumerate(names):
        values = file[name][:] / frame.length
        if axis < 2:
            values = (values - frame.origin[axis]) * frame.signs[axis]
        blocks = values.reshape(-1, draft.block_nodes if values.ndim == 1 else draft.block_nodes**2)
        centres = blocks.mean(axis=1, keepdims=True)
        laps = np.floor(centres) if draft.mesh != "sphere" else 0
        coordinates.append((0.99 * blocks + 0.01 * centres - laps).ravel())
        middles.append(np.broadcast_to(centres, blocks.shape).ravel())
    if file["x"].ndim == 1:
        coordinates, middles = (
            [grid.ravel() for grid in np.meshgrid(*axes)] for axes in (coordinates, middles)
        )
    return np.column_stack(coordinates), np.column_stack(middles)
