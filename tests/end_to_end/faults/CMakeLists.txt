# Small cases of the kinds that solvers get wrong. Each case file says what is right.
foreach(topic audit beds changed_cases forcing mesh_files open_sides own_files periodic_joins resolution shores steps
              tracers units warnings)
  billow_add_pytest(faults.${topic} test_${topic}.py)
endforeach()

# A plug-in for GDAL that stands for one which was built on another HDF5 than Billow's.
add_library(billow_other_hdf5 MODULE other_hdf5.cpp)
set_target_properties(billow_other_hdf5 PROPERTIES PREFIX gdal_ LIBRARY_OUTPUT_DIRECTORY gdal_plugins)
foreach(topic raster_meanings series_meanings)
  billow_add_pytest(faults.${topic} test_${topic}.py BILLOW_OTHER_HDF5=$<TARGET_FILE:billow_other_hdf5>)
endforeach()
