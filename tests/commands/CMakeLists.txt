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

# Libraries that plant faults. A test finds billow_disk_faults in $BILLOW_DISK_FAULTS, and so on.
set(kinds disk kernel)
if(BILLOW_MPI)
  list(APPEND kinds mpi)
endif()
set(libraries "")
foreach(kind IN LISTS kinds)
  add_library(billow_${kind}_faults MODULE ${kind}_faults.cpp)
  target_include_directories(billow_${kind}_faults PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(billow_${kind}_faults PRIVATE ${CMAKE_DL_LIBS} $<$<STREQUAL:${kind},mpi>:MPI::MPI_CXX>)
  string(TOUPPER BILLOW_${kind}_FAULTS variable)
  list(APPEND libraries ${variable}=$<TARGET_FILE:billow_${kind}_faults>)
endforeach()

foreach(topic bench command_line failures floods gauges gmsh meshes output overlap rasters readers restart same_bits
              selftest series stopping studies transport)
  billow_add_pytest(commands.${topic} test_${topic}.py ${libraries})
endforeach()
