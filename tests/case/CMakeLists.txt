add_executable(billow_case_tests
  builtin_test.cpp
  choices_test.cpp
  faults_test.cpp
  formulas_test.cpp
  mutation_test.cpp
  ranges_test.cpp
  reference_test.cpp
  spelling_test.cpp)
set_target_properties(billow_case_tests PROPERTIES UNITY_BUILD ON)
target_compile_options(billow_case_tests PRIVATE -O0)  # Quicker to compile.
target_compile_definitions(billow_case_tests PRIVATE BILLOW_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(billow_case_tests PRIVATE billow_case nlohmann_json::nlohmann_json GTest::gtest_main)
add_test(NAME case.units COMMAND billow_case_tests)

billow_add_pytest(case.schema test_schema.py)
