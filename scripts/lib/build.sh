# shellcheck shell=bash
# Configuring, building and testing a preset. Sourcing this moves to the root of the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit
# shellcheck source=debian.sh
source scripts/lib/debian.sh

# Debian's Python packages belong to this interpreter, which need not be the first on PATH.
if command -v apt-get >/dev/null; then : "${BILLOW_PYTHON:=/usr/bin/python3}"; fi
export BILLOW_PYTHON=${BILLOW_PYTHON:-python3}

# With paths relative to the checkout, ccache lets the presets share the objects that do not depend on Kokkos.
export CCACHE_BASEDIR=${CCACHE_BASEDIR:-$PWD}

# nproc would report OMP_NUM_THREADS.
cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$cores}
export CTEST_PARALLEL_LEVEL=${CTEST_PARALLEL_LEVEL:-$cores}

# What the `system` preset needs on Debian 12, billow-operators included.
install_system_kokkos() { install_packages libtrilinos-kokkos-dev libtrilinos-kokkos-kernels-dev liblapack-dev; }

# configure PRESET [CMAKE_OPTION...]
configure() (
  # As environment variables these apply to a new build folder only, and never clash with an existing one.
  if command -v ninja >/dev/null; then export CMAKE_GENERATOR=Ninja; fi
  if command -v ccache >/dev/null; then export CMAKE_CXX_COMPILER_LAUNCHER=ccache; fi
  cmake --log-level=WARNING --preset "$@"
)

# configure_and_build PRESET TARGET [CMAKE_OPTION...]
configure_and_build() {
  say "Building in build/$1"
  configure "$1" "${@:3}" && cmake --build --preset "$1" --target "$2"
}

# build_best TARGET [CMAKE_OPTION...]: builds with `openmp` if its Kokkos is there and works, or else with
# `system`: Debian unstable moves on, and must not take Billow with it. Sets $preset to the one it took.
build_best() {
  preset=openmp
  if [[ -e build/deps/kokkos/.complete ]] && configure_and_build "$preset" "$@"; then return; fi
  say "The build with Debian unstable's OpenMP Kokkos cannot be had here. Carrying on with the 'system' preset;" \
    "with Debian 12's Kokkos that runs on one thread."
  preset=system
  install_system_kokkos
  configure_and_build "$preset" "$@"
}

# build_and_test PRESET [CTEST_OPTION...]
build_and_test() {
  cmake --build --preset "$1" && ctest --preset "$@"
}

# run_pytest BILLOW PYTEST_ARGUMENT...: for the tests that CTest does not start.
run_pytest() {
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_pml=ob1 \
    OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_hwloc_base_binding_policy=none \
    BILLOW=$PWD/$1 BILLOW_MPIEXEC=mpiexec "$BILLOW_PYTHON" -B -m pytest -q -p no:cacheprovider "${@:2}"
}
