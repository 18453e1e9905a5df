add_library(billow_spectra STATIC
  assembly.cpp conditions.cpp dispersion.cpp eigenvalues.cpp sparse.cpp stability.cpp)
target_link_libraries(billow_spectra PUBLIC billow_solver PRIVATE Kokkos::kokkoskernels LAPACK::LAPACK)
set_target_properties(billow_spectra PROPERTIES UNITY_BUILD ON)
set_source_files_properties(sparse.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
