add_library(billow_solver_test_support OBJECT
  budgets.cpp
  curved_meshes.cpp
  support.cpp
  tests_main.cpp
  waves.cpp)
target_link_libraries(billow_solver_test_support PUBLIC billow_solver GTest::gtest)

add_executable(billow_solver_tests
  arithmetic_test.cpp
  calm_block_test.cpp
  connections_test.cpp
  crash_test.cpp
  curved_test.cpp
  diagnostics_test.cpp
  gmsh_test.cpp
  limited_stage_test.cpp
  limiter_test.cpp
  mesh_test.cpp
  open_boundary_test.cpp
  operator_test.cpp
  property_test.cpp
  reference_test.cpp
  source_test.cpp
  time_step_test.cpp
  transport_test.cpp
  units_test.cpp
  wall_test.cpp)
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
foreach(suite Long/Properties LongCurved LongLimiters LongOpenBoundaries LongReference)
  string(REGEX REPLACE "^Long/?" "" topic ${suite})
  string(REGEX REPLACE "([a-z])([A-Z])" "\\1_\\2" topic ${topic})
  string(TOLOWER solver.${topic} name)
  add_test(NAME ${name} COMMAND billow_solver_tests --gtest_filter=${suite}.*)
  set_tests_properties(${name} PROPERTIES LABELS end-to-end ENVIRONMENT OMP_NUM_THREADS=1)
endforeach()

# The shape that GPUs run needs teams of several threads. It has a program of its own, because the linker
# would otherwise let its copies of the shared kernels stand in for the library's.
if("OPENMP" IN_LIST Kokkos_DEVICES AND NOT "CUDA" IN_LIST Kokkos_DEVICES AND NOT "HIP" IN_LIST Kokkos_DEVICES)
  billow_equation_sources(team_sources team)
  add_executable(billow_team_shape_tests team_shape_test.cpp ${team_sources})
  set_target_properties(billow_team_shape_tests PROPERTIES UNITY_BUILD ON)
  set_source_files_properties(team_shape_test.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_compile_options(billow_team_shape_tests PRIVATE ${BILLOW_LIGHT_OPTIMISATION})
  target_link_libraries(billow_team_shape_tests PRIVATE billow_solver_test_support Kokkos::kokkos)
  add_test(NAME solver.team_shape COMMAND billow_team_shape_tests)
  set_tests_properties(solver.team_shape PROPERTIES PROCESSORS 2
                                                    ENVIRONMENT "OMP_NUM_THREADS=2;OMP_WAIT_POLICY=passive")
endif()
