file(GLOB builtin_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cases/*.toml)
billow_embed(builtin_source builtin_texts src/case/builtin_texts.hpp ${builtin_files})

add_library(billow_case STATIC
  boundary.cpp
  case_mesh.cpp
  document.cpp
  encoding.cpp
  formula_graph.cpp
  formula_range.cpp
  formula_syntax.cpp
  formulas.cpp
  keys.cpp
  load.cpp
  reader.cpp
  reconcile.cpp
  tape.cpp
  text.cpp
  toml_input.cpp
  toml_output.cpp
  tracer_names.cpp
  ${builtin_source})
target_link_libraries(billow_case PUBLIC billow_core PRIVATE Iconv::Iconv tomlplusplus::tomlplusplus)
set_target_properties(billow_case PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
