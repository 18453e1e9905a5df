# The equations, for the program and its tests: a header, and the class template in it.
set(BILLOW_MORE_EQUATIONS "" CACHE STRING "Equations of your own, each as /path/to/header.hpp:Class")
set(BILLOW_EQUATIONS
  kernels/equations/burgers.hpp:Burgers
  kernels/equations/shallow_water.hpp:ShallowWater
  kernels/equations/euler.hpp:Euler
  ${BILLOW_MORE_EQUATIONS}
  CACHE INTERNAL "")
set(BILLOW_ONLY_EQUATIONS "" CACHE STRING "Build just the equations that match this regular expression")
if(BILLOW_ONLY_EQUATIONS)
  list(FILTER BILLOW_EQUATIONS INCLUDE REGEX "(${BILLOW_ONLY_EQUATIONS})[^/]*$")
endif()
set(BILLOW_EQUATIONS ${BILLOW_EQUATIONS} CACHE INTERNAL "")

set(equation_includes "")
set(equation_types "")
foreach(equation IN LISTS BILLOW_EQUATIONS)
  string(REGEX MATCH "(.+):(.+)" matched ${equation})
  string(APPEND equation_includes "#include \"${CMAKE_MATCH_1}\"\n")
  list(APPEND equation_types ${CMAKE_MATCH_2})
endforeach()
list(JOIN equation_types ", " equation_types)
configure_file(registered_equations.hpp.in registered_equations.hpp @ONLY)
