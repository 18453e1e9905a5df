"""A CMake package of Kokkos for CUDA or HIP that is enough to configure and compile with, though not to link.

Debian's Kokkos is built for OpenMP but ships every back end's headers. Only its configuration is replaced.
"""

import re
import shutil
from pathlib import Path

MACROS = {
    "CUDA": ["KOKKOS_ARCH_AMPERE", "KOKKOS_ARCH_AMPERE80"],
    "HIP": ["KOKKOS_ARCH_AMD_GFX90A", 'KOKKOS_ARCH_AMD_GPU "gfx90a"'],
}
# What a real package hands to the targets that link it.
OPTIONS = {
    "CUDA": "-extended-lambda -Wext-lambda-captures-this -arch=sm_80",
    "HIP": "-fno-gpu-rdc -xhip --offload-arch=gfx90a",
}
COMPILERS = {"CUDA": ("NVIDIA", "13.0"), "HIP": ("HIPCC", "7.0")}
MARK = "KOKKOS_DEPENDENCE"


def configure_headers(copy: Path, backend: str) -> None:
    """Turns the headers of an OpenMP Kokkos into those of a Serial and `backend` one."""

    def replace(name: str, pattern: str, lines: list[str]) -> None:
        text, count = re.subn(pattern, "\n".join(lines), (copy / name).read_text(), count=1, flags=re.M)
        if not count:
            raise RuntimeError(f"Kokkos's {name} has changed: it has no '{pattern}'")
        (copy / name).write_text(text)

    spaces = ["SERIAL", backend]
    macros = [f"KOKKOS_ENABLE_{space}" for space in spaces] + MACROS[backend]
    replace("KokkosCore_config.h", "^#define KOKKOS_ENABLE_OPENMP$", [f"#define {m}" for m in macros])
    for folder, kind in (("fwd", "Fwd"), ("decl", "Declare")):
        includes = [f"#include <{folder}/Kokkos_{kind}_{space}.hpp>" for space in spaces]
        replace(f"KokkosCore_Config_{kind}Backend.hpp", "^#include .*OPENMP.*$", includes)
    setup = next(path for path in (copy / "setup").iterdir() if path.stem.upper().endswith(f"_{backend}"))
    replace("KokkosCore_Config_SetupBackend.hpp", "^#endif", [f"#include <setup/{setup.name}>", "#endif"])
    atomics = f"DESUL_ATOMICS_ENABLE_{backend}"
    replace("desul/atomics/Config.hpp", rf"^/\* #undef {atomics} \*/", [f"#define {atomics}"])


def write_description(prefix: Path, backend: str) -> None:
    """The CMake files. Kokkos Kernels is there by name alone, so that billow-operators has its flags."""
    compiler, version = COMPILERS[backend]
    prefix.mkdir(parents=True, exist_ok=True)
    (prefix / "KokkosConfig.cmake").write_text(f"""
set(Kokkos_DEVICES SERIAL {backend})
set(Kokkos_CXX_COMPILER_ID {compiler})
set(Kokkos_CXX_COMPILER_VERSION {version})
if(NOT TARGET Kokkos::kokkos)
  add_library(Kokkos::kokkos INTERFACE IMPORTED)
  target_include_directories(Kokkos::kokkos INTERFACE "${{CMAKE_CURRENT_LIST_DIR}}/include")
  target_compile_definitions(Kokkos::kokkos INTERFACE {MARK})
  target_compile_options(Kokkos::kokkos INTERFACE {OPTIONS[backend]})
  add_library(Kokkos::kokkoskernels INTERFACE IMPORTED)
  target_link_libraries(Kokkos::kokkoskernels INTERFACE Kokkos::kokkos)
endif()
""")
    (prefix / "include").mkdir(exist_ok=True)


def make(prefix: Path, backend: str, headers: Path) -> None:
    shutil.copytree(headers, prefix / "include")
    configure_headers(prefix / "include", backend)
    write_description(prefix, backend)
