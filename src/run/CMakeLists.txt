add_library(billow_library STATIC
  billow.cpp
  case_changes.cpp
  console.cpp
  crash_report.cpp
  duration.cpp
  memory.cpp
  mesh_copy.cpp
  mesh_report.cpp
  placement.cpp
  progress_report.cpp
  resolution/feature.cpp
  resolution/patches.cpp
  resolution/quadrature.cpp
  resolution/resolution.cpp
  restart.cpp
  restart_rules.cpp
  shared_case.cpp
  simulation.cpp
  stop_signals.cpp
  watcher.cpp)
add_library(Billow::billow ALIAS billow_library)
set_target_properties(billow_library PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(billow_library PRIVATE ${BILLOW_SETUP_OPTIMISATION})
target_compile_definitions(billow_library PRIVATE BILLOW_VERSION="${PROJECT_VERSION}")
target_compile_features(billow_library PUBLIC cxx_std_20)
target_include_directories(billow_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(billow_library PRIVATE billow_output)
