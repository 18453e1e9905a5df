# This lists the equations of the program and its tests. Each entry is a header, and the class template in it.
set(BILLOW_MORE_EQUATIONS "" CACHE STRING "Equations of your own, each as /path/to/header.hpp:Class")
set(BILLOW_EQUATIONS
  kernels/physics/burgers/burgers.hpp:Burgers
  kernels/physics/shallow_water/shallow_water.hpp:ShallowWater
  kernels/physics/euler/euler.hpp:Euler
  ${BILLOW_MORE_EQUATIONS}
  CACHE INTERNAL "")
set(BILLOW_ONLY_EQUATIONS "" CACHE STRING "Build just the equations that match this regular expression")
if(BILLOW_ONLY_EQUATIONS)
  list(FILTER BILLOW_EQUATIONS INCLUDE REGEX "(${BILLOW_ONLY_EQUATIONS})[^/]*$")
endif()
set(BILLOW_EQUATIONS ${BILLOW_EQUATIONS} CACHE INTERNAL "")

# Each equation gets a header kernels/registered/<Class>.hpp, and registered_equations.hpp includes them all.
set(equation_includes "")
set(equation_types "")
foreach(equation IN LISTS BILLOW_EQUATIONS)
  if(NOT equation MATCHES "^(.+):([A-Za-z_][A-Za-z_0-9]*)$")
    message(FATAL_ERROR "BILLOW_MORE_EQUATIONS: expected /path/to/header.hpp:Class, but found '${equation}'")
  endif()
  set(equation_header ${CMAKE_MATCH_1})
  set(equation_class ${CMAKE_MATCH_2})
  configure_file(registered_equation.hpp.in registered/${equation_class}.hpp @ONLY)
  string(APPEND equation_includes "#include \"kernels/registered/${equation_class}.hpp\"\n")
  list(APPEND equation_types registered::${equation_class})
endforeach()
list(JOIN equation_types ", " equation_types)
configure_file(registered_equations.hpp.in registered_equations.hpp @ONLY)
