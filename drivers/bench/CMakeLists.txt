add_library(billow_bench STATIC
  bench.cpp
  machine.cpp
  measurement.cpp
  operation_count.cpp)
set_source_files_properties(machine.cpp PROPERTIES COMPILE_OPTIONS "${BILLOW_KERNEL_OPTIONS};-O2"
                                                   SKIP_UNITY_BUILD_INCLUSION ON)
# Only the probes of machine.cpp need to be fast.
target_compile_options(billow_bench PRIVATE ${BILLOW_LIGHT_OPTIMISATION})
set_target_properties(billow_bench PROPERTIES UNITY_BUILD ON)
target_link_libraries(billow_bench PUBLIC billow_study PRIVATE Kokkos::kokkos nlohmann_json::nlohmann_json)
