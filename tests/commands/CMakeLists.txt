add_executable(billow_run_tests
  library_test.cpp
  machine_test.cpp
  snapshot_test.cpp
  tests_main.cpp)
set_target_properties(billow_run_tests PROPERTIES UNITY_BUILD ON)
target_compile_options(billow_run_tests PRIVATE ${BILLOW_LIGHT_OPTIMISATION})
target_link_libraries(billow_run_tests PRIVATE billow_library billow_output GTest::gtest)
add_test(NAME run.units COMMAND billow_run_tests)
set_property(TEST run.units PROPERTY ENVIRONMENT ${BILLOW_MPI_TEST_ENVIRONMENT}
                                     "LSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/hdf5_leaks.supp'")
if(BILLOW_MPI)
  add_test(NAME run.library_on_three_ranks
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 3 $<TARGET_FILE:billow_run_tests>
                   --gtest_filter=Library.*)
  set_tests_properties(run.library_on_three_ranks PROPERTIES ENVIRONMENT "${BILLOW_MPI_TEST_ENVIRONMENT}"
                                                             TIMEOUT 300)
endif()

add_library(billow_disk_faults MODULE disk_faults.cpp)
target_link_libraries(billow_disk_faults PRIVATE ${CMAKE_DL_LIBS})

foreach(topic bench command_line failures output readers restart same_bits stopping studies)
  billow_add_pytest(commands.${topic} test_${topic}.py BILLOW_DISK_FAULTS=$<TARGET_FILE:billow_disk_faults>)
endforeach()
