# billow_embed(OUT FUNCTION HEADER FILE...): writes a source that defines billow::FUNCTION(), which HEADER declares.
# It returns each file's name, without the extension, and its text. So the program needs no data files.
function(billow_embed out function header)
  set(source ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  set(entries "")
  foreach(file IN LISTS ARGN)
    cmake_path(GET file STEM name)
    file(READ ${file} text)
    string(APPEND entries "      {\"${name}\", R\"file(${text})file\"},\n")
  endforeach()
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embedded.cpp.in ${source} @ONLY)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  # Apart, so that a change to a file compiles in a moment.
  set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  set(${out} ${source} PARENT_SCOPE)
endfunction()
