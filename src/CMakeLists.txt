# The host library, in layers: each links only those above it here.

add_library(billow_core STATIC
  equations/catalogue.cpp
  mesh/block_geometry.cpp
  mesh/block_mesh.cpp
  mesh/cubed_sphere.cpp
  mesh/gmsh/gaps.cpp
  mesh/gmsh/gmsh_file.cpp
  mesh/gmsh/gmsh_mesh.cpp
  mesh/gmsh/joints.cpp
  mesh/gmsh/periodic.cpp
  mesh/gmsh/quadrilaterals.cpp
  mesh/grid.cpp
  mesh/locate.cpp
  mesh/mapped_box.cpp
  mesh/motion.cpp
  mesh/partition.cpp
  mesh/windows.cpp
  operators/finite_difference_tables.cpp
  operators/sbp_operator.cpp
  parallel/communicator.cpp
  parallel/$<IF:$<BOOL:${BILLOW_MPI}>,with,without>_mpi.cpp)
target_include_directories(billow_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                              $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}>)
set_target_properties(billow_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(billow_core PUBLIC fmt::fmt)
if(BILLOW_MPI)
  target_link_libraries(billow_core PUBLIC MPI::MPI_CXX)
  target_link_options(billow_core INTERFACE ${BILLOW_MPI_LINK_OPTIONS})
  target_compile_definitions(billow_core PUBLIC BILLOW_MPI)
endif()

add_subdirectory(case)
add_subdirectory(solver)
add_subdirectory(output)
add_subdirectory(run)
add_subdirectory(study)
add_subdirectory(bench)
add_subdirectory(selftest)
if(TARGET Kokkos::kokkoskernels AND LAPACK_FOUND)
  add_subdirectory(spectra)
endif()
