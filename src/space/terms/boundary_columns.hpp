#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "src/base/text.hpp"
#include "src/case/load.hpp"

namespace billow {

enum class BoundaryClass { wall, open };

/// Returns the boundaries that have columns in the diagnostics: the walls, for the force of a flow on them,
/// or the open ones, for their outflow. A boundary with parts of both kinds has both.
inline std::vector<int> counted_boundaries(const Case& problem, BoundaryClass wanted) {
  const bool walls = wanted == BoundaryClass::wall;
  const EquationInfo equation = equation_of(problem);
  if (!equation.has_flux || (walls && !equation.features.flow)) return {};
  const auto counts = [&](const BoundaryPart& part) { return part.is_wall() == walls; };
  std::vector<int> boundaries;
  for (int boundary = 0; boundary < std::ssize(problem.boundary); ++boundary) {
    if (std::ranges::any_of(problem.boundary[boundary], counts)) boundaries.push_back(boundary);
  }
  return boundaries;
}

/// Returns a boundary's name, with _ for what would break a line of CSV. A spreadsheet that splits at
/// semicolons would take what follows one for a formula if it starts like one, so that semicolon goes too.
inline std::string fit_for_table(std::string name) {
  for (std::size_t k = 0; k < name.size(); ++k) {
    const std::size_t next = name.find_first_not_of(' ', k + 1);
    const bool opens_formula =
        name[k] == ';' && next != std::string::npos && name.find_first_of("=+-@", next) == next;
    if (name[k] == ',' || name[k] == '"' || is_control(name[k]) || opens_formula) name[k] = '_';
  }
  return name;
}

/// Names the column of a quantity at a boundary. It starts with the quantity, so no spreadsheet takes it for
/// a formula. A name that had to be changed, and is then that of another boundary with such columns, gets _2,
/// _3 and so on.
inline std::string column_name(const Case& problem, const std::string& quantity, int boundary) {
  std::vector<std::string> names = problem.boundary_names;
  const auto have_like_columns = [&](int a, int b) {
    for (const BoundaryPart& first : problem.boundary[a]) {
      for (const BoundaryPart& second : problem.boundary[b]) {
        if (first.is_wall() == second.is_wall()) return true;
      }
    }
    return false;
  };
  const auto is_taken = [&](const std::string& name, int own) {
    for (int other = 0; other < std::ssize(names); ++other) {
      if (other != own && names[other] == name && have_like_columns(own, other)) return true;
    }
    return false;
  };
  for (int each = 0; each <= boundary; ++each) {
    const std::string plain = fit_for_table(names[each]);
    std::string name = plain;
    for (int number = 2; is_taken(name, each); ++number) name = plain + "_" + std::to_string(number);
    names[each] = name;
  }
  return quantity + "_" + names[boundary];
}

}  // namespace billow
