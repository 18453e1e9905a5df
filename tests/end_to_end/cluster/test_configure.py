"""Configuring says what is missing or does not fit, and takes what clusters have."""

import os
import runpy
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    return tmp_path_factory.mktemp("build")  # shared, so that the compilers are examined once


def refusal(build, *options):
    kokkos = [f"-DBILLOW_UNPACKED_KOKKOS={os.environ['KOKKOS']}", "-DBILLOW_UNPACKED_KOKKOS_RUNS=ON"]
    forget = ["-UCMAKE_DISABLE_FIND_PACKAGE_*", "-UHDF5_*", "-UBILLOW_MPI", "-UBILLOW_REQUIRE_BACKEND"]
    command = [os.environ["CMAKE"], "-S", ROOT, "-B", build, *forget, *kokkos, *options]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode != 0
    return " ".join(result.stderr.split())


def test_all_missing_dependencies_are_named_at_once(build):
    packages = {"MPI": "libopenmpi-dev", "HDF5": "libhdf5-openmpi-dev", "CLI11": "libcli11-dev"}
    message = refusal(build, *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in packages))
    assert all(package in message for package in packages.values())
    assert "libfmt-dev" not in message


@pytest.mark.skipif(not shutil.which("h5pcc.openmpi"), reason="needs Debian's parallel HDF5")
def test_a_parallel_hdf5_without_mpi_is_explained(build):
    options = ["-DBILLOW_MPI=OFF", f"-DHDF5_C_COMPILER_EXECUTABLE={shutil.which('h5pcc.openmpi')}"]
    assert "is parallel and needs MPI" in refusal(build, *options)


@pytest.mark.skipif(not Path("/usr/include/hdf5/serial").exists(), reason="needs Debian's serial HDF5")
def test_mpi_with_a_serial_hdf5_is_explained(build):
    message = refusal(build, "-DHDF5_C_COMPILER_EXECUTABLE=/usr/bin/h5cc")
    assert "is serial" in message and "-DBILLOW_MPI=OFF" in message


def test_a_kokkos_without_the_back_end_is_refused(build):
    assert "not SYCL" in refusal(build, "-DBILLOW_REQUIRE_BACKEND=SYCL")


def configure_for_gpu(folder, backend, *options, **environment):
    """With a Kokkos that is one by its CMake files alone."""
    if not (folder / "kokkos").exists():
        runpy.run_path(ROOT / ".ci/gpu/kokkos_package.py")["write_description"](folder / "kokkos", backend)
    command = [os.environ["CMAKE"], "--preset", backend.lower(), "-B", folder, "-G", "Ninja"]
    command += [f"-DKokkos_DIR={folder}/kokkos", "-DBILLOW_TESTS=OFF", *options]
    return subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True)


def test_hip_keeps_the_sites_compiler_and_links_crays_library_for_gpu_memory(tmp_path):
    library = tmp_path / "mpich/gtl/lib/libmpi_gtl_hsa.so"
    library.parent.mkdir(parents=True)
    library.touch()
    (tmp_path / "CC").symlink_to(shutil.which("g++"))
    site = {"CXX": str(tmp_path / "CC"), "CRAY_MPICH_ROOTDIR": str(tmp_path / "mpich")}
    result = configure_for_gpu(tmp_path, "HIP", **site)
    assert result.returncode == 0, result.stderr
    link = subprocess.check_output(["ninja", "-C", tmp_path, "-t", "commands", "-s", "billow"], text=True)
    assert site["CXX"] in link and f"--no-as-needed,{library}" in link


def test_a_cuda_without_cxx20_is_refused(tmp_path):
    runpy.run_path(ROOT / ".ci/gpu/kokkos_package.py")["write_description"](tmp_path / "kokkos", "CUDA")
    package = tmp_path / "kokkos/KokkosConfig.cmake"
    package.write_text(package.read_text().replace("13.0", "11.8"))
    assert "needs CUDA 12.0" in " ".join(configure_for_gpu(tmp_path, "CUDA").stderr.split())


def test_the_package_of_a_parallel_hdf5_2_is_taken(tmp_path):
    (tmp_path / "hdf5-config.cmake").write_text("""
        set(HDF5_VERSION 2.0.0)
        set(HDF5_PROVIDES_PARALLEL ON)
        foreach(name hdf5 hdf5_hl)
          add_library(${name}-shared SHARED IMPORTED)
          set_target_properties(${name}-shared PROPERTIES IMPORTED_LOCATION /lib${name}.so)
          add_library(hdf5::${name} ALIAS ${name}-shared)
        endforeach()
    """)
    options = [f"-DHDF5_DIR={tmp_path}", "-DCMAKE_FIND_PACKAGE_PREFER_CONFIG=ON"]
    result = configure_for_gpu(tmp_path, "CUDA", *options)
    assert result.returncode == 0, result.stderr
