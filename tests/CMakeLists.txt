# The folders here mirror those of the source. A program of GoogleTest tests takes its files from several of them,
# because each further translation unit would compile GoogleTest's headers again.

include(${PROJECT_SOURCE_DIR}/cmake/Pytest.cmake)

# Tests that need no more than a case.

add_executable(billow_case_tests
  src/case/builtin_test.cpp
  src/case/choices_test.cpp
  src/case/faults_test.cpp
  src/case/mutation_test.cpp
  src/case/reference_test.cpp
  src/case/spelling_test.cpp
  src/formula/formulas_test.cpp
  src/formula/ranges_test.cpp)
set_target_properties(billow_case_tests PROPERTIES UNITY_BUILD ON)
target_compile_options(billow_case_tests PRIVATE -O0)  # Quicker to compile.
target_compile_definitions(billow_case_tests PRIVATE BILLOW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(billow_case_tests PRIVATE billow_case nlohmann_json::nlohmann_json GTest::gtest_main)
add_test(NAME case.units COMMAND billow_case_tests)

billow_add_pytest(case.schema src/case/test_schema.py)
billow_add_pytest(physics.contract kernels/physics/contract_test.py)

# Tests that need the solver.

add_library(billow_solver_test_support OBJECT
  support/budgets.cpp
  support/curved_meshes.cpp
  support/solver.cpp
  support/solver_main.cpp
  support/waves.cpp)
target_link_libraries(billow_solver_test_support PUBLIC billow_solver GTest::gtest)

add_executable(billow_solver_tests
  kernels/core/arithmetic_test.cpp
  kernels/formula/source_test.cpp
  kernels/geometry/curved_test.cpp
  kernels/limiter/calm_block_test.cpp
  kernels/limiter/limited_stage_test.cpp
  kernels/limiter/limiter_test.cpp
  kernels/method/property_test.cpp
  kernels/physics/units_test.cpp
  kernels/shores/shores_test.cpp
  kernels/terms/open_boundary_test.cpp
  kernels/terms/transport_test.cpp
  kernels/terms/wall_test.cpp
  src/analysis/diagnostics_test.cpp
  src/mesh/gmsh_test.cpp
  src/mesh/mesh_test.cpp
  src/operators/operator_test.cpp
  src/solver/crash_test.cpp
  src/solver/reference_test.cpp
  src/space/connections_test.cpp
  src/space/layout_test.cpp
  src/time/limited_step_test.cpp
  src/time/time_step_test.cpp)
target_compile_definitions(billow_solver_tests PRIVATE BILLOW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(billow_solver_tests PRIVATE billow_solver_test_support billow_reference)
set_target_properties(billow_solver_test_support billow_solver_tests PROPERTIES UNITY_BUILD ON
                                                                                UNITY_BUILD_BATCH_SIZE 0)
# As little optimisation as each can run with, since it costs more time to compile than it saves.
target_compile_options(billow_solver_test_support PRIVATE ${BILLOW_LIGHT_OPTIMISATION})
target_compile_options(billow_solver_tests PRIVATE -O0)

# Suites whose names begin with Long are too slow for the sanitizers.
add_test(NAME solver.units COMMAND billow_solver_tests --gtest_filter=-Long*)
set_tests_properties(solver.units PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)
foreach(suite Long/Properties LongCurved LongLimiters LongOpenBoundaries LongReference LongShores)
  string(REGEX REPLACE "^Long/?" "" topic ${suite})
  string(REGEX REPLACE "([a-z])([A-Z])" "\\1_\\2" topic ${topic})
  string(TOLOWER solver.${topic} name)
  add_test(NAME ${name} COMMAND billow_solver_tests --gtest_filter=${suite}.*)
  set_tests_properties(${name} PROPERTIES LABELS end-to-end ENVIRONMENT OMP_NUM_THREADS=1)
endforeach()

# The shape that GPUs run needs teams of several threads. It has a program of its own, because the linker
# would otherwise let its copies of the shared kernels stand in for the library's.
if("OPENMP" IN_LIST Kokkos_DEVICES AND NOT "CUDA" IN_LIST Kokkos_DEVICES AND NOT "HIP" IN_LIST Kokkos_DEVICES)
  billow_kernel_sources(team_sources team)
  add_executable(billow_team_shape_tests kernels/traversal/team_shape_test.cpp ${team_sources})
  set_target_properties(billow_team_shape_tests PROPERTIES UNITY_BUILD ON)
  set_source_files_properties(kernels/traversal/team_shape_test.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_compile_options(billow_team_shape_tests PRIVATE ${BILLOW_LIGHT_OPTIMISATION})
  target_link_libraries(billow_team_shape_tests PRIVATE billow_solver_test_support Kokkos::kokkos)
  add_test(NAME solver.team_shape COMMAND billow_team_shape_tests)
  set_tests_properties(solver.team_shape PROPERTIES PROCESSORS 2
                                                    ENVIRONMENT "OMP_NUM_THREADS=2;OMP_WAIT_POLICY=passive")
endif()

# This one compiles Euler's kernels for three axes, in both shapes.
if(NOT "CUDA" IN_LIST Kokkos_DEVICES AND NOT "HIP" IN_LIST Kokkos_DEVICES)
  add_executable(billow_three_axes_tests kernels/traversal/three_axes_test.cpp)
  target_compile_options(billow_three_axes_tests PRIVATE ${BILLOW_KERNEL_OPTIONS} -O0)
  target_link_libraries(billow_three_axes_tests PRIVATE billow_solver_test_support Kokkos::kokkos)
  add_test(NAME solver.three_axes COMMAND billow_three_axes_tests)
  set_tests_properties(solver.three_axes PROPERTIES ENVIRONMENT OMP_NUM_THREADS=1)
endif()

# Tests that need the whole library.

add_executable(billow_run_tests
  src/output/snapshot_test.cpp
  src/run/library_test.cpp
  src/run/machine_test.cpp
  support/run_main.cpp)
set_target_properties(billow_run_tests PROPERTIES UNITY_BUILD ON)
target_compile_options(billow_run_tests PRIVATE ${BILLOW_LIGHT_OPTIMISATION})
target_link_libraries(billow_run_tests PRIVATE billow_library billow_output GTest::gtest)
add_test(NAME run.units COMMAND billow_run_tests)
set_property(TEST run.units PROPERTY ENVIRONMENT ${BILLOW_MPI_TEST_ENVIRONMENT}
                                     "LSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/support/hdf5_leaks.supp'")
if(BILLOW_MPI)
  add_test(NAME run.library_on_three_ranks
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 3 $<TARGET_FILE:billow_run_tests>
                   --gtest_filter=Library.*)
  set_tests_properties(run.library_on_three_ranks PROPERTIES ENVIRONMENT "${BILLOW_MPI_TEST_ENVIRONMENT}"
                                                             TIMEOUT 300)
endif()

# Tests that drive the programs.

if(TARGET billow_spectra)
  add_subdirectory(drivers/operators)
endif()
add_subdirectory(drivers/plot)
add_subdirectory(drivers/slurm)
foreach(folder cluster commands faults manual validation)
  add_subdirectory(end_to_end/${folder})
endforeach()
