#pragma once

#include <string_view>
#include <vector>

#include "kernels/equations/description.hpp"

namespace billow {

/// Every equation that kernels/CMakeLists.txt registers.
const std::vector<EquationDescription>& equation_catalogue(int dimension);

/// Throws std::out_of_range for a name that is not in the catalogue.
const EquationDescription& describe_equation(std::string_view name, int dimension);

/// With each of these as one more variable.
EquationDescription with_tracers(EquationDescription equation, const std::vector<std::string>& names);

}  // namespace billow
