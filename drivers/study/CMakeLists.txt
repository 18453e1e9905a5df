add_library(billow_study STATIC
  study.cpp
  study_tables.cpp
  table.cpp
  table_file.cpp
  variation.cpp)
set_target_properties(billow_study PROPERTIES UNITY_BUILD ON)
target_compile_options(billow_study PRIVATE ${BILLOW_LIGHT_OPTIMISATION})
target_link_libraries(billow_study PUBLIC billow_library billow_output)
