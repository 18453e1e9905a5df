#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "src/base/text.hpp"
#include "src/case/load.hpp"

namespace billow {

/// The sides that have columns in the diagnostics: walls for their force, open ones for their outflow.
inline std::vector<int> counted_sides(const Case& problem, bool walls) {
  std::vector<int> sides;
  for (int side = 0; equation_of(problem).counts_outflow && side < std::ssize(problem.boundary); ++side) {
    const auto counts = [&](const BoundaryPart& part) { return part.is_wall() == walls; };
    if (std::ranges::any_of(problem.boundary[side], counts)) sides.push_back(side);
  }
  return sides;
}

/// A side's name, with _ for what would break a line of CSV. A spreadsheet that splits at semicolons would
/// take what follows one for a formula if it starts like one, so that semicolon goes too.
inline std::string fit_for_table(std::string name) {
  for (std::size_t k = 0; k < name.size(); ++k) {
    const std::size_t next = name.find_first_not_of(' ', k + 1);
    const bool opens_formula =
        name[k] == ';' && next != std::string::npos && name.find_first_of("=+-@", next) == next;
    if (name[k] == ',' || name[k] == '"' || is_control(name[k]) || opens_formula) name[k] = '_';
  }
  return name;
}

/// The column of a quantity at a side. It starts with the quantity, so no spreadsheet takes it for a formula.
/// A name that had to be changed, and is then that of another side with such columns, gets _2, _3 and so on.
inline std::string column_name(const Case& problem, const std::string& quantity, int side) {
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
  for (int each = 0; each <= side; ++each) {
    const std::string plain = fit_for_table(names[each]);
    std::string name = plain;
    for (int number = 2; is_taken(name, each); ++number) name = plain + "_" + std::to_string(number);
    names[each] = name;
  }
  return quantity + "_" + names[side];
}

}  // namespace billow
