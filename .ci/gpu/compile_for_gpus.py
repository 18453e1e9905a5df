"""Configures the cuda and hip presets, compiles what they give the GPU's compiler, and checks the code."""

import argparse
import json
import shlex
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import kokkos_package
import machine_code
import resources
import toolchains

ROOT = Path(__file__).resolve().parents[2]
DEPENDENCIES = ROOT / "build/deps"
TARGETS = {"CUDA": ["sm_80", "sm_90"], "HIP": ["gfx90a"]}
# A compiler of the same family as the one that a real build configures with.
HOST_COMPILERS = {"CUDA": "g++", "HIP": "clang++"}


@dataclass(frozen=True)
class Unit:
    """The sources that share their flags. As one, they compile Kokkos and their common kernels once."""

    backend: str
    flags: list[str]
    sources: list[Path]
    path: Path


def configure(backend: str, work: Path) -> Path:
    kokkos_package.make(work / "kokkos", backend, DEPENDENCIES / "kokkos/usr/include/kokkos")
    options = [f"-DKokkos_DIR={work}/kokkos", f"-DCMAKE_CXX_COMPILER={HOST_COMPILERS[backend]}"]
    command = ["cmake", "--log-level=WARNING", "--preset", backend.lower(), "-B", str(work), *options]
    subprocess.run(command, cwd=ROOT, stdout=subprocess.DEVNULL, check=True)
    return work / "compile_commands.json"


def find_units(backend: str, commands: Path) -> list[Unit]:
    """A unit for each set of flags, which is tried even if it has no source to compile.

    Sources of targets without Kokkos are host code, and no Kokkos Kernels fits these headers.
    """
    groups: dict[tuple[str, ...], list[Path]] = {}
    for entry in json.loads(commands.read_text()):
        words, source = shlex.split(entry["command"]), Path(entry["file"])
        flags = tuple(words[1 : words.index("-o")])
        sources = groups.setdefault(flags, [])
        if f"-D{kokkos_package.MARK}" in flags and "spectra" not in source.parts[-5:]:
            sources.append(source)
    return [
        Unit(backend, list(flags), sources, commands.with_name(f"unit_{index}.cpp"))
        for index, (flags, sources) in enumerate(groups.items())
    ]


def compile_unit(unit: Unit) -> list[resources.Kernel] | None:
    """The unit's kernels, or None after printing the compiler's errors."""
    unit.path.write_text("".join(f'#include "{source}"\n' for source in unit.sources))
    cuda = unit.backend == "CUDA"
    rocm = DEPENDENCIES / "rocm"
    commands = toolchains.cuda_commands(unit.flags) if cuda else toolchains.hip_commands(unit.flags, rocm)
    start = time.monotonic()
    report = ""
    # One pass is enough to try flags, and HIP's for the host is the quicker.
    for command in commands if unit.sources else commands[-1:]:
        output = [] if "-fsyntax-only" in command else ["-o", str(unit.path.with_suffix(".out"))]
        keep = ["--keep", f"--keep-dir={unit.path.parent}"] if cuda else []
        line = [*command, str(unit.path), *output, *keep]
        result = subprocess.run(line, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        if result.returncode:
            print(f"{unit.backend}: this fails: {shlex.join(line)}\n{result.stdout}", flush=True)
            return None
        report += result.stdout
    if unit.sources:
        names = " ".join(source.name for source in unit.sources)
        print(f"{unit.backend}: {time.monotonic() - start:.0f} s for {names}", flush=True)
    return resources.read_ptxas(report) if cuda else resources.read_clang(report)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="a folder to work in, which is emptied first")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--backend", choices=TARGETS, help="only this one")
    options = parser.parse_args()

    shutil.rmtree(options.work, ignore_errors=True)
    backends = [options.backend] if options.backend else list(TARGETS)
    units = [
        unit
        for backend in backends
        for unit in find_units(backend, configure(backend, options.work.resolve() / backend))
    ]
    with ThreadPoolExecutor(options.jobs) as pool:
        results = list(pool.map(compile_unit, sorted(units, key=lambda unit: -len(unit.sources))))

    kernels = [kernel for result in results for kernel in result or []]
    print(resources.table(kernels))
    faults = resources.faults(kernels, [target for backend in backends for target in TARGETS[backend]])
    for target in TARGETS["CUDA"] if "CUDA" in backends else []:
        sass = "".join(map(machine_code.disassemble, options.work.glob(f"CUDA/unit_*.{target}.cubin")))
        faults += [f"{target}: {fault}" for fault in machine_code.faults(sass)]
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults or None in results else 0


if __name__ == "__main__":
    sys.exit(main())
