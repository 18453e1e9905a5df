"""What the benchmarks share: starting Billow, and printing tables."""

import argparse
import json
import os
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]


def parser_for(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    default = ROOT / "build/openmp/billow"
    parser.add_argument("--billow", default=str(default), help="the program (build/openmp/billow)")
    return parser


def start(command: Sequence[str], settings: Iterable[str], threads: int = 1) -> subprocess.Popen[bytes]:
    """Starts a Billow command with these KEY=VALUE settings, without waiting for it."""
    flags = [word for setting in settings for word in ("--set", setting)]
    environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
    return subprocess.Popen([*command, *flags], env=environment, stdout=subprocess.DEVNULL)


def finish(process: subprocess.Popen[bytes]) -> None:
    if process.wait() != 0:
        raise SystemExit(f"{process.args!r} ended with status {process.returncode}")


def bench(command: Sequence[str], settings: Iterable[str]) -> dict[str, Any]:
    """Runs a `billow bench` command to its end, and returns its first result."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "bench.json")
        finish(start([*command, "--json", str(file)], settings))
        return dict(json.loads(file.read_text())["results"][0])


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*cells: str) -> None:
    print_row(*cells)
    print("|" + "---|" * len(cells))
