billow_add_pytest(validation.answers . PYTHONPATH=${PROJECT_SOURCE_DIR})

# Together these are `python3 -m validation --quick`.
function(billow_add_studies name)
  add_test(NAME validation.${name}
           COMMAND ${BILLOW_PYTHON} -B -m validation --quick --billow $<TARGET_FILE:billow> ${ARGN}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(validation.${name} PROPERTIES LABELS end-to-end ENVIRONMENT "${BILLOW_MPI_TEST_ENVIRONMENT}")
endfunction()
billow_add_studies(paper convergence crash-times limits-of-dp shock-tubes lake-at-rest kelvin-helmholtz atwood
                   merging-vortices barotropic-shear)
billow_add_studies(limiters limiters)
billow_add_studies(shock-cases shock-cases)
billow_add_studies(meshes williamson galewsky obstacles)
billow_add_studies(viscous lecoanet viscous-orders viscous-benchmarks)

add_test(NAME validation.random-cases
         COMMAND ${BILLOW_PYTHON} -B -m validation.random_cases --cases 60 --jobs 2 --billow $<TARGET_FILE:billow>
                 --mpiexec=$<$<BOOL:${BILLOW_MPI}>:${MPIEXEC_EXECUTABLE}> --output ${CMAKE_CURRENT_BINARY_DIR}/random-cases
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(validation.random-cases PROPERTIES LABELS end-to-end ENVIRONMENT "${BILLOW_MPI_TEST_ENVIRONMENT}")
