"""What each kernel needs of a GPU, read from the compilers' reports."""

import itertools
import re
import subprocess
from collections.abc import Iterable
from dataclasses import dataclass

TARGETS = ("sm_80", "sm_90", "gfx90a")
# The kernels of Euler and shallow water with the default scheme and no limiter, in any dimension.
DEFAULT_KERNELS = re.compile(r"\b(EulerSplit|ShallowWater|ShallowWaterSplit)<")
# DG's stage that takes in viscosity and tracers is faster with a few spills than with fewer threads.
WITH_TERMS = re.compile(r"GpuDgStage<.*, \d+, true>")
SPILL_WITH_TERMS = 64
# These must be among the default kernels in 2D: the stages of DG and of finite differences.
STAGES = ("GpuDgStage", "GpuLineStage")
FORMS = ("EulerSplit", "ShallowWaterSplit")
# The stages keep many sums in registers, which timings favour over more threads. They may take 128.
LEAST_OCCUPANCY = 0.25
# Beside its spills, no kernel may keep more bytes on each thread's stack, as a copy of its arguments would.
LARGEST_STACK = 512
NOT_BILLOWS = ("Kokkos::", "void Kokkos::", "desul::")
# A form in 2D has this as its first argument. On a sphere it has Space<2, 3>.
PLANE = "Space<2, 2>"


@dataclass(frozen=True)
class Kernel:
    name: str
    target: str
    registers: int  # per thread
    spilled: int  # bytes per thread that the compiler moved from registers to memory
    stack: int  # bytes per thread in memory: spills, and arrays indexed at run time
    shared: int  # bytes per team, without the scratch that is asked for at launch


def number(pattern: str, text: str) -> int:
    """A missing figure is an error: read as 0, a change of format would pass for a kernel with no spills."""
    found = re.search(pattern, text)
    if not found:
        raise ValueError(f"the compiler's report has no '{pattern}':\n{text}")
    return int(found[1])


def functor_name(symbol: str) -> str:
    """Billow's functor, out of the name of the Kokkos function that launches it."""
    name = subprocess.run(
        ["c++filt", "--no-recurse-limit"], input=symbol, capture_output=True, text=True, check=True
    ).stdout.replace("(anonymous namespace)::", "")
    if "ViewValueFunctor" in name:
        return "Kokkos::ViewValueFunctor"  # It clears an array, perhaps of one of Billow's types.
    name = name[max(name.find("billow::"), 0) :]
    depth = 0
    for end, character in enumerate(name):
        depth += (character in "<({") - (character in ">)}")
        if depth < 0 or (depth == 0 and character == ","):
            name = name[:end]
            break
    return name.replace("billow::", "").replace(" >", ">").strip()


def read_ptxas(report: str) -> list[Kernel]:
    """From `nvcc -Xptxas -v`. Functions that were not inlined follow their kernel, and count towards it."""
    kernels = []
    for entry in report.split("Compiling entry function '")[1:]:
        symbol, _, target, *_ = entry.split("'")
        number(r"(\d+) bytes spill stores", entry)
        kernels.append(
            Kernel(
                functor_name(symbol),
                target,
                registers=number(r"Used (\d+) registers", entry),
                spilled=sum(map(int, re.findall(r"(\d+) bytes spill stores", entry))),
                stack=number(r"(\d+) bytes stack frame", entry),
                shared=number(r"(\d+) bytes smem", entry) if "bytes smem" in entry else 0,
            )
        )
    return kernels


def read_clang(report: str) -> list[Kernel]:
    """From `clang -Rpass-analysis=kernel-resource-usage`, for gfx90a."""
    kernels = []
    for entry in report.split("Function Name: ")[1:]:
        if "LDS Size" not in entry:
            continue  # a function that kernels call
        stack = number(r"ScratchSize \[bytes/lane\]: (\d+)", entry)
        # Scalar registers spill into vector ones, and those into accumulation registers before memory.
        spilled = min(4 * number(r"VGPRs Spill: (\d+)", entry), stack)
        registers = number(r" VGPRs: (\d+)", entry) + number(r" AGPRs: (\d+)", entry)
        shared = number(r"LDS Size \[bytes/block\]: (\d+)", entry)
        kernels.append(Kernel(functor_name(entry.split()[0]), "gfx90a", registers, spilled, stack, shared))
    return kernels


def table(kernels: Iterable[Kernel]) -> str:
    """A row per functor. Kokkos compiles each for several ways of launching; the worst is shown."""
    rows: dict[str, list[Kernel]] = {}
    for kernel in kernels:
        if not kernel.name.startswith(NOT_BILLOWS):
            rows.setdefault(kernel.name, []).append(kernel)
    lines = [
        "Registers per thread; spills and stack in bytes per thread; static shared memory in bytes per team",
        " | ".join(f"{target:^22}" for target in TARGETS) + " |",
        "regs spill stack share | " * len(TARGETS) + "kernel",
    ]
    for name, variants in sorted(rows.items()):
        cells = []
        for target in TARGETS:
            figures = [(k.registers, k.spilled, k.stack, k.shared) for k in variants if k.target == target]
            worst = [max(column) for column in zip(*figures, strict=True)] or ["-"] * 4
            cells.append("{:>4} {:>5} {:>5} {:>5}".format(*worst))
        lines.append(" | ".join([*cells, name[:110]]))
    return "\n".join(lines)


def default_stage(name: str) -> bool:
    """In 2D on a box, with its scratch in the team's own memory."""
    return bool(re.match(rf"TeamLoop<({'|'.join(STAGES)})<({'|'.join(FORMS)})<{PLANE}.*true>$", name))


def occupancy(registers: int) -> float:
    """As far as registers decide it on sm_80, whose four schedulers each have 16,384 and take 16 warps."""
    return min(16, 16384 // (32 * 8 * -(-registers // 8))) / 16


def faults(kernels: list[Kernel], targets: Iterable[str] = TARGETS) -> list[str]:
    """Large stacks, and default kernels that spill, take too many registers, or are absent, as if renamed."""
    found = {
        f"{kernel.target}: {kernel.name} spills {kernel.spilled} bytes"
        for kernel in kernels
        if kernel.spilled > (SPILL_WITH_TERMS if WITH_TERMS.search(kernel.name) else 0)
        and DEFAULT_KERNELS.search(kernel.name)
    }
    found |= {
        f"sm_80: {kernel.name} has {kernel.registers} registers, for an occupancy under {LEAST_OCCUPANCY:.0%}"
        for kernel in kernels
        if kernel.target == "sm_80"
        and default_stage(kernel.name)
        and not WITH_TERMS.search(kernel.name)
        and occupancy(kernel.registers) < LEAST_OCCUPANCY
    }
    found |= {
        f"{kernel.target}: {kernel.name} has {kernel.stack} bytes of stack"
        for kernel in kernels
        if kernel.stack - kernel.spilled > LARGEST_STACK and not kernel.name.startswith(NOT_BILLOWS)
    }
    for target, stage, form in itertools.product(targets, STAGES, FORMS):
        stages = [
            k for k in kernels if k.target == target and re.search(rf"\b{stage}<{form}<{PLANE}", k.name)
        ]
        if not stages:
            found.add(f"{target}: there is no {stage} kernel for {form} in 2D")
        # A struct that never reached the registers costs as much as a spill, but is not reported as one.
        found |= {
            f"{target}: {k.name} has {k.stack} bytes of stack"
            for k in stages
            if k.stack and not k.spilled and not WITH_TERMS.search(k.name)
        }
    return sorted(found)
