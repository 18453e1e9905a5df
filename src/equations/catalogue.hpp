#pragma once

#include <string_view>
#include <vector>

#include "src/equations/equation_info.hpp"

namespace billow {

/// Returns each equation that kernels/CMakeLists.txt registers, and that can be made for this space. The
/// space is a line, a plane or a sphere.
const std::vector<EquationInfo>& equation_catalogue(SpaceChoice space);

/// Returns the catalogue's entry of this name. Throws std::out_of_range if there is none.
const EquationInfo& describe_equation(std::string_view name, SpaceChoice space);

/// Returns the equation with each of these tracers as one more variable.
EquationInfo with_tracers(EquationInfo equation, const std::vector<std::string>& names);

}  // namespace billow
