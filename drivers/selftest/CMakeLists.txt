file(GLOB reference_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/reference/*.toml
                                         ${PROJECT_SOURCE_DIR}/tests/reference/*values.csv)
billow_embed(reference_source reference_texts drivers/selftest/reference.hpp ${reference_files}
             ${PROJECT_SOURCE_DIR}/tests/reference/errors.csv)
add_library(billow_reference STATIC reference.cpp ${reference_source})
target_link_libraries(billow_reference PUBLIC billow_case)

add_library(billow_selftest STATIC
  boundary_checks.cpp
  budget_checks.cpp
  check.cpp
  curved_checks.cpp
  limiter_checks.cpp
  parallel_checks.cpp
  scheme_checks.cpp
  selftest.cpp
  terrain_checks.cpp
  transport_checks.cpp)
set_target_properties(billow_selftest PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(billow_selftest PRIVATE billow_library billow_output billow_reference nlohmann_json::nlohmann_json)

foreach(target billow_reference billow_selftest)
  target_compile_options(${target} PRIVATE ${BILLOW_LIGHT_OPTIMISATION})
endforeach()
