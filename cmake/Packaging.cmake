# Installation: the programs, the library with its CMake package, the manual, and a .deb.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Billow)
set(private_folder ${CMAKE_INSTALL_LIBDIR}/billow)

# The programs.

if(BILLOW_UNPACKED_KOKKOS)
  set(brings_kokkos TRUE)
  # The program names a loader in the build tree, so a script starts it with an installed copy instead.
  set(runtime_folder kokkos/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE})
  install(DIRECTORY ${BILLOW_UNPACKED_KOKKOS}/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/
          DESTINATION ${private_folder}/${runtime_folder} USE_SOURCE_PERMISSIONS
          PATTERN cmake EXCLUDE PATTERN gconv EXCLUDE)
  install(TARGETS billow DESTINATION ${private_folder})
  file(RELATIVE_PATH bin_to_private ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/billow)
  configure_file(${CMAKE_CURRENT_LIST_DIR}/launcher.sh.in package/billow @ONLY)
  install(PROGRAMS ${PROJECT_BINARY_DIR}/package/billow TYPE BIN)
else()
  set(brings_kokkos FALSE)
  set(programs billow)
  if(TARGET billow-operators)
    list(APPEND programs billow-operators)
  endif()
  # On a cluster the dependencies are in folders that the loader does not search.
  set_target_properties(${programs} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${programs})
endif()

# The library. Billow::billow and include/billow are its interface; the layers behind it come along unseen.

set(layers core case kernels solver output)
foreach(layer IN LISTS layers)
  set_target_properties(billow_${layer} PROPERTIES EXPORT_NAME internal_${layer})
endforeach()
list(TRANSFORM layers PREPEND billow_)
set_target_properties(billow_library PROPERTIES EXPORT_NAME billow)
install(TARGETS billow_library ${layers} EXPORT BillowTargets
        ARCHIVE DESTINATION ${private_folder} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/billow TYPE INCLUDE)
install(EXPORT BillowTargets NAMESPACE Billow:: DESTINATION ${package_folder})

configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/BillowConfig.cmake.in package/BillowConfig.cmake
                              INSTALL_DESTINATION ${package_folder} PATH_VARS private_folder)
write_basic_package_version_file(package/BillowConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/BillowConfig.cmake
              ${PROJECT_BINARY_DIR}/package/BillowConfigVersion.cmake ${CMAKE_CURRENT_LIST_DIR}/Kokkos.cmake
        DESTINATION ${package_folder})

# The manual.

set(manual_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/billow)
install(FILES docs/case.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/billow)
install(FILES LICENSE CITATION.cff DESTINATION ${manual_folder})
install(DIRECTORY docs examples DESTINATION ${manual_folder})

# The .deb, whose program must run on the system's own libraries.

if(NOT brings_kokkos)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME billow)
  set(CPACK_PACKAGE_CONTACT "The Billow developers")
  set(CPACK_PACKAGE_DESCRIPTION "Solves the Burgers, shallow water and Euler equations with discontinuous
Galerkin and finite difference operators. Built with BILLOW_ARCH=${BILLOW_ARCH}.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  if(BILLOW_MPI)
    # Open MPI needs its daemon even to start a single rank.
    set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
  endif()
  if(BILLOW_GDAL_LIBRARY MATCHES "\\.so\\.([0-9]+)$")
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libgdal${CMAKE_MATCH_1})
  endif()
  include(CPack)
endif()
