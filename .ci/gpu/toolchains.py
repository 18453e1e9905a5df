"""Command lines that compile a source for a GPU, with no GPU, with the flags that CMake gave it."""

from pathlib import Path

# What Kokkos's nvcc_wrapper hands to nvcc itself. The rest is for the host's compiler.
FOR_NVCC = ("-O", "-D", "-U", "-I", "-isystem", "-std=", "-g", "-extended-lambda", "-Wext-", "--expt-")


def cuda_commands(flags: list[str]) -> list[list[str]]:
    """One pass to PTX serves both architectures, at half the cost; ptxas is what assigns registers.

    Nothing is linked, so the host's half is checked but not turned into machine code.
    """
    levels = [flag for flag in flags if flag.startswith("-O")]
    kept = [flag for flag in flags if not flag.startswith(("-O", "-arch="))] + levels[-1:]
    own = [flag if flag.startswith(FOR_NVCC) or flag[0] != "-" else f"-Xcompiler={flag}" for flag in kept]
    checks = """-x cu -c -gencode arch=compute_80,code=[sm_80,sm_90] -Werror all-warnings -Xptxas -v
        -Xcompiler=-fsyntax-only"""
    return [["nvcc", *checks.split(), *own]]


def hip_commands(flags: list[str], rocm: Path) -> list[list[str]]:
    """Runs the unpacked clang through the loader of its own C library.

    A program that clang started would get the system's loader, so the device and the host pass are separate
    commands, which each stay in one process.
    """
    libraries = next(rocm.glob("usr/lib/*-linux-gnu/ld-linux*")).parent
    llvm = max(rocm.glob("usr/lib/llvm-*/bin/clang++")).parents[1]
    clang = [
        str(next(libraries.glob("ld-linux*"))),
        *("--library-path", f"{libraries}:{llvm}/lib"),
        f"{llvm}/bin/clang++",
        "-no-canonical-prefixes",
        f"--sysroot={rocm}",
        f"--rocm-path={rocm}/usr",
        f"--rocm-device-lib-path={next(llvm.glob('lib/clang/*/amdgcn/bitcode'))}",
        *("-idirafter", "/usr/include"),
        *("-xhip", "--offload-arch=gfx90a", "-Werror"),  # As hipcc does for every source.
        *flags,
    ]
    device = ["--cuda-device-only", "-S", "-Rpass-analysis=kernel-resource-usage", "-fno-caret-diagnostics"]
    return [[*clang, *device], [*clang, "--cuda-host-only", "-fsyntax-only"]]
