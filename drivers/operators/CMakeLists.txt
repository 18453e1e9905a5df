add_subdirectory(spectra)

add_executable(billow-operators main.cpp reports.cpp)
target_link_libraries(billow-operators PRIVATE billow_spectra CLI11::CLI11)
set_target_properties(billow-operators PROPERTIES UNITY_BUILD ON)
target_compile_options(billow-operators PRIVATE ${BILLOW_LIGHT_OPTIMISATION})  # All of its work is in the libraries.
