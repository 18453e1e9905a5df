add_executable(operators_test operators_test.cpp)
target_link_libraries(operators_test PRIVATE billow_spectra GTest::gtest)
target_compile_options(operators_test PRIVATE ${BILLOW_LIGHT_OPTIMISATION})
add_test(NAME operators.library COMMAND operators_test)

billow_add_pytest(operators.command test_command.py BILLOW_OPERATORS=$<TARGET_FILE:billow-operators>)
# Only some builds have this tool, so it must not be left out along with the end-to-end tests of billow.
set_tests_properties(operators.command PROPERTIES LABELS "")
