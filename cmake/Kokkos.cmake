# Provides Kokkos::kokkos, and Kokkos::kokkoskernels where there is one.
# Debian's two Kokkos packages ship CMake files that name files they lack, so their targets are made here.

set(BILLOW_UNPACKED_KOKKOS "" CACHE PATH "A folder that holds Debian unstable's Kokkos and C library, unpacked")
set(BILLOW_REQUIRE_BACKEND "" CACHE STRING "Refuse a Kokkos that lacks this back end: CUDA, HIP or OPENMP")

if(BILLOW_REQUIRE_BACKEND MATCHES "CUDA|HIP")
  string(CONCAT kokkos_advice "Kokkos 4.0 or newer, built for ${BILLOW_REQUIRE_BACKEND} and your GPU (load its module "
                "or set Kokkos_ROOT; docs/clusters.md says how to build one)")
else()
  set(kokkos_advice "Kokkos 3.4 or newer (set Kokkos_ROOT; Debian: run scripts/setup)")
endif()

function(billow_import target library headers)
  add_library(${target} INTERFACE IMPORTED GLOBAL)
  target_include_directories(${target} INTERFACE ${headers})
  target_link_libraries(${target} INTERFACE ${library} ${ARGN})
endfunction()

if(TARGET Kokkos::kokkos)
  # The enclosing project brought its own.
elseif(BILLOW_UNPACKED_KOKKOS)
  set(libraries ${BILLOW_UNPACKED_KOKKOS}/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE})
  file(GLOB loader ${libraries}/ld-linux*)
  if(loader AND EXISTS ${libraries}/libkokkoscore.so)
    find_package(OpenMP REQUIRED COMPONENTS CXX)
    billow_import(Kokkos::kokkos ${libraries}/libkokkoscore.so ${BILLOW_UNPACKED_KOKKOS}/usr/include/kokkos
                  ${CMAKE_DL_LIBS} ${OpenMP_CXX_FLAGS})
    # By its flag: OpenMP::OpenMP_CXX names the system's libgomp, and CMake warns that the unpacked one hides it.
    target_compile_options(Kokkos::kokkos INTERFACE ${OpenMP_CXX_FLAGS})
    # This Kokkos needs the newer C library beside it, and so its loader too.
    target_link_options(Kokkos::kokkos INTERFACE
      "LINKER:--dynamic-linker=${loader},--disable-new-dtags,-rpath,${libraries},--allow-shlib-undefined")
    set(Kokkos_DEVICES OPENMP)
  endif()
else()
  find_package(Kokkos CONFIG QUIET NO_CMAKE_SYSTEM_PATH NO_SYSTEM_ENVIRONMENT_PATH)
  find_library(BILLOW_TRILINOS_KOKKOS trilinos_kokkoscore)
  find_path(BILLOW_TRILINOS_HEADERS trilinos/Kokkos_Core.hpp)
  if(NOT Kokkos_FOUND AND BILLOW_TRILINOS_KOKKOS AND BILLOW_TRILINOS_HEADERS)
    billow_import(Kokkos::kokkos ${BILLOW_TRILINOS_KOKKOS} ${BILLOW_TRILINOS_HEADERS}/trilinos ${CMAKE_DL_LIBS})
    set(Kokkos_DEVICES SERIAL)
    find_library(BILLOW_TRILINOS_KERNELS trilinos_kokkoskernels)
    if(BILLOW_TRILINOS_KERNELS)
      billow_import(Kokkos::kokkoskernels ${BILLOW_TRILINOS_KERNELS} ${BILLOW_TRILINOS_HEADERS}/trilinos
                    Kokkos::kokkos)
    endif()
  else()
    find_package(Kokkos CONFIG QUIET)
    if(Kokkos_FOUND)
      find_package(KokkosKernels CONFIG QUIET)
    endif()
  endif()
endif()

if(TARGET Kokkos::kokkos AND BILLOW_REQUIRE_BACKEND AND NOT BILLOW_REQUIRE_BACKEND IN_LIST Kokkos_DEVICES)
  message(FATAL_ERROR "The Kokkos that was found has the back ends ${Kokkos_DEVICES}, not "
                      "${BILLOW_REQUIRE_BACKEND}. Billow needs ${kokkos_advice}.")
endif()
