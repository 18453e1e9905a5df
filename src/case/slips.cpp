// Values that are legal, but far more often a slip than meant.

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

#include "src/case/data/map_checks.hpp"
#include "src/case/load.hpp"
#include "src/case/reader.hpp"

namespace billow {

std::vector<std::string> likely_slips(const Case& problem) {
  std::vector<std::string> remarks;
  if (metres_in_case_unit(problem) != 1) return remarks;
  if (problem.is_sphere() && problem.shape.radius > 6300 && problem.shape.radius < 6400) {
    remarks.push_back(fmt::format(
        "mesh.sphere seems to be in kilometres, but gravity is in metres; write {}e3", problem.shape.radius));
  }

  const std::vector<EquationInfo::Force> forces = equation_of(problem).forces;
  const auto friction = std::ranges::find(forces, true, &EquationInfo::Force::is_friction);
  if (friction == forces.end()) return remarks;
  const std::string& formula = problem.equation.forces[friction - forces.begin()];
  char* rest = nullptr;
  if (const double value = std::strtod(formula.c_str(), &rest);
      *rest == '\0' && value >= 10 && value <= 120) {
    remarks.push_back(
        fmt::format("equation.{} is {}, which looks like Strickler's coefficient; n is its inverse, {:.2g}",
                    friction->name, value, 1 / value));
  }
  for (const auto& [name, choice] : problem.data) {
    const bool is_whole_formula = formula.starts_with(name + "(") && formula.find(')') + 1 == formula.size();
    if (is_whole_formula && choice.arguments == 2 && !choice.column.empty() && !choice.outside) {
      remarks.push_back(fmt::format(
          "data.{0} gives the friction, and there is none outside its polygons; give data.{0}.outside",
          name));
    }
  }
  return remarks;
}

}  // namespace billow
