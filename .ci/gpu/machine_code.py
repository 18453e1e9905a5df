"""Reads every kernel's SASS for the faults that make it slow and that no result shows."""

import re
import subprocess
from pathlib import Path

from resources import NOT_BILLOWS, default_stage, functor_name

# Kokkos's own lock on a team's global scratch, which Billow never asks for, swaps 32 bits of global memory.
SWAP = re.compile(r"\bATOMS\.CAS|\bATOMG?\.E\.CAS[.\w]*\.64\b")


def disassemble(cubin: Path) -> str:
    return subprocess.run(
        ["nvdisasm", "--print-code", cubin], capture_output=True, text=True, check=True
    ).stdout


def kernels_in(sass: str) -> dict[str, str]:
    """The code of each of Billow's kernels, by its symbol."""
    _, *parts = re.split(r"^//-+ \.text\.(\w+).*$", sass, flags=re.M)
    found = dict(zip(parts[::2], parts[1::2], strict=True))
    return {
        symbol: code for symbol, code in found.items() if not functor_name(symbol).startswith(NOT_BILLOWS)
    }


def faults(sass: str) -> list[str]:
    kernels = kernels_in(sass)
    found = set() if kernels else {"the machine code has none of Billow's kernels"}
    for symbol, code in kernels.items():
        name = functor_name(symbol)
        if SWAP.search(code):
            found.add(f"{name} has a compare-and-swap loop")
        if re.search("launch_(constant|global)_memory", symbol):
            found.add(f"{name} is not passed as an argument, so the host waits for each launch")
        if default_stage(name) and ("LDS.64" not in code or re.search(r"\bST\.E\.64\b", code)):
            found.add(f"{name} reaches its scratch memory by generic addresses")
    return sorted(found)
