"""Runs cases, each once: what has ended is kept, and what was stopped goes on."""

import hashlib
import json
import math
import shlex
import subprocess
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

from billow_plot import Run

Settings = Mapping[str, object]


class Effort(IntEnum):
    QUICK = 0  # For CI.
    STANDARD = 1  # What the manual shows.
    FULL = 2  # Every row at the paper's size.


class OutOfTime(Exception):
    pass


class RunFailed(Exception):
    """A run gave no result. A crash is a result, unless the study needs the solution."""


@dataclass(frozen=True)
class Mesh:
    family: str
    order: int
    blocks: int
    nodes: int = 0  # Per block and direction, for finite differences.

    @property
    def line_nodes(self) -> int:
        return self.blocks * (self.order + 1 if self.family == "dg" else self.nodes)

    @property
    def settings(self) -> dict[str, object]:
        common = {"operator.family": self.family, "operator.order": self.order, "mesh.blocks": self.blocks}
        return common if self.family == "dg" else common | {"operator.nodes": self.nodes}

    @property
    def operator(self) -> str:
        return f"{self.family} {self.order}"

    @property
    def size(self) -> str:
        return f"{self.blocks} block{'s' * (self.blocks > 1)}" + (
            "" if self.family == "dg" else f" of {self.nodes}"
        )

    def __str__(self) -> str:
        return f"{self.operator}, {self.size}"


def _literal(value: object) -> str:
    """As TOML writes it."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_literal(item)}" for key, item in value.items()) + "}"
    return "[" + ", ".join(map(_literal, value)) + "]" if isinstance(value, list) else json.dumps(value)


def completed(run: Run) -> bool:
    return bool(run.summary["status"] == "completed")


class Runner:
    def __init__(
        self, billow: str, launcher: Sequence[str], folder: Path, effort: Effort, wall_time: float | None
    ) -> None:
        self.effort = effort
        self._billow, self._launcher, self._folder = billow, launcher, folder
        self._deadline = None if wall_time is None else time.monotonic() + wall_time
        self._case_texts: dict[str, str] = {}
        self.reused = 0  # Runs found finished in the folder, perhaps by another build.

    @property
    def quick(self) -> bool:
        return self.effort == Effort.QUICK

    def attempt(self, case: str, settings: Settings) -> Run:
        """The run of a built-in case with these keys set, to its end or its crash."""
        settings = {"output.every": 0, "output.diagnostics_every": 10**6, **settings}
        overrides = [f"{key}={_literal(value)}" for key, value in sorted(settings.items())]
        if case not in self._case_texts:
            self._case_texts[case] = self._call([self._billow, "cases", case], {0}).stdout
        # A run is known by what it solves, so that a changed comment or title does not repeat it.
        content = [line.partition("#")[0].strip() for line in self._case_texts[case].splitlines()]
        content = [line for line in content if line and not line.startswith("title")]
        digest = hashlib.sha256("\n".join(content + overrides).encode()).hexdigest()[:12]
        folder = self._folder / f"{case}-{digest}"
        if (folder / "summary.json").exists() and Run(folder).summary["status"] != "interrupted":
            self.reused += 1
            return Run(folder)

        # A 1D run is too small to gain from more ranks, and may have fewer blocks than there are ranks.
        launcher = self._launcher if any(line.startswith(("y =", "sphere =")) for line in content) else []
        command = [*launcher, self._billow, "run", case, "--quiet", "--restart", "latest"]
        command += ["--output", str(folder), *(part for item in overrides for part in ("--set", item))]
        if self._deadline is not None:
            if (seconds := self._deadline - time.monotonic()) <= 0:
                raise OutOfTime
            command += ["--wall-time", f"{math.ceil(seconds)}s"]
        if not self.quick:
            print(" ", case, *(item for item in overrides if not item.startswith("output.")), flush=True)
        if self._call(command, {0, 3, 75}).returncode == 75:
            raise OutOfTime
        return Run(folder)

    def solve(self, case: str, settings: Settings) -> Run:
        """As `attempt`, for a run that must reach its end."""
        run = self.attempt(case, settings)
        if not completed(run):
            raise RunFailed(f"{case} with {dict(settings)} crashed at t = {run.summary['time']}")
        return run

    @staticmethod
    def _call(command: list[str], statuses: set[int]) -> subprocess.CompletedProcess[str]:
        result = subprocess.run(command, capture_output=True, text=True, check=False)
        if result.returncode not in statuses:
            raise RunFailed(f"{shlex.join(command)} ended with status {result.returncode}:\n{result.stderr}")
        return result
