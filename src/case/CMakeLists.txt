file(GLOB builtin_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/cases/*.toml)
billow_embed(builtin_source builtin_texts src/case/builtin_texts.hpp ${builtin_files})

add_library(billow_case STATIC
  boundary.cpp
  case_mesh.cpp
  data/cells.cpp
  data/load_data.cpp
  data/map_checks.cpp
  data/marks.cpp
  data/raster.cpp
  data/raster_survey.cpp
  data/read_data.cpp
  data/series.cpp
  data/series_file.cpp
  data/series_gaps.cpp
  data/series_zones.cpp
  data/stated_zones.cpp
  data/time_zones.cpp
  data/units.cpp
  data/value_checks.cpp
  document.cpp
  encoding.cpp
  formula_graph.cpp
  formula_range.cpp
  formula_syntax.cpp
  formulas.cpp
  gauges.cpp
  keys.cpp
  load.cpp
  reader.cpp
  reconcile.cpp
  shared_file.cpp
  tape.cpp
  text.cpp
  toml_input.cpp
  toml_output.cpp
  tracer_names.cpp
  ${builtin_source})
target_link_libraries(billow_case PUBLIC billow_core PRIVATE Iconv::Iconv tomlplusplus::tomlplusplus)
set_target_properties(billow_case PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(billow_case PRIVATE ${BILLOW_SETUP_OPTIMISATION})
if(BILLOW_GDAL_LIBRARY)
  target_sources(billow_case PRIVATE
    data/gdal/band_reader.cpp
    data/gdal/hdf5_clash.cpp
    data/gdal/library.cpp
    data/gdal/netcdf_grid.cpp
    data/gdal/open_raster.cpp
    data/gdal/reference_system.cpp
    data/gdal/sources.cpp)
  target_include_directories(billow_case SYSTEM PRIVATE ${GDAL_INCLUDE_DIRS})
  target_compile_definitions(billow_case PRIVATE BILLOW_GDAL_LIBRARY="${BILLOW_GDAL_LIBRARY}")
  target_link_libraries(billow_case PRIVATE ${CMAKE_DL_LIBS})
else()
  target_sources(billow_case PRIVATE data/without_gdal.cpp)
endif()
