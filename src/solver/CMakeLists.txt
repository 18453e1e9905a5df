# billow_equation_sources(OUT SHAPE): generates two sources per equation, so that they compile side by side.
function(billow_equation_sources out shape)
  set(sources "")
  foreach(equation IN LISTS BILLOW_EQUATIONS)
    string(REGEX MATCH "([^/]+)[.]hpp:(.+)" matched ${equation})
    set(type ${CMAKE_MATCH_2})
    foreach(blocks flat curved)
      set(source ${PROJECT_BINARY_DIR}/kernels/${CMAKE_MATCH_1}_${blocks}_${shape}_kernels.cpp)
      configure_file(${PROJECT_SOURCE_DIR}/src/solver/equation_kernels.cpp.in ${source} @ONLY)
      list(PREPEND sources ${source})
    endforeach()
  endforeach()
  set(${out} ${sources} PARENT_SCOPE)
endfunction()

billow_equation_sources(equation_sources native)
set(device_sources ${equation_sources} kokkos_device.cpp kokkos_discretisation.cpp)
set_source_files_properties(${device_sources} PROPERTIES COMPILE_OPTIONS "${BILLOW_KERNEL_OPTIONS}"
                                                         SKIP_UNITY_BUILD_INCLUSION ON)

add_library(billow_solver STATIC ${device_sources}
  audit.cpp
  boundary_values.cpp
  budgets.cpp
  connections.cpp
  crash_site.cpp
  cross_section.cpp
  diagnostics.cpp
  equilibrium_doubts.cpp
  fixed_fields.cpp
  forcing_pace.cpp
  gauges.cpp
  kernel_choice.cpp
  mesh_tables.cpp
  relay.cpp
  sampling.cpp
  solver.cpp
  source_response.cpp
  step_limits.cpp
  time_stepper.cpp)
set_target_properties(billow_solver PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# Private, because every source of a target that sees Kokkos goes through the GPU's compiler.
target_link_libraries(billow_solver PUBLIC billow_case PRIVATE Kokkos::kokkos)
