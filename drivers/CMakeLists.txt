add_subdirectory(study)
add_subdirectory(bench)
add_subdirectory(selftest)

add_executable(billow
  bench.cpp
  cases.cpp
  check.cpp
  converge.cpp
  flags.cpp
  info.cpp
  main.cpp
  run.cpp
  selftest.cpp
  sweep.cpp)
# CLI11 is slow to compile and has nothing to gain from optimisation, so it is compiled once, lightly.
set_target_properties(billow PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(billow PRIVATE ${BILLOW_LIGHT_OPTIMISATION})
target_link_libraries(billow PRIVATE billow_bench billow_selftest CLI11::CLI11)
add_subdirectory(slurm)
if(TARGET Kokkos::kokkoskernels AND LAPACK_FOUND)
  add_subdirectory(operators)
endif()
