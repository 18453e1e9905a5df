#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "src/case/load.hpp"
#include "src/case/text.hpp"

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

/// A side's name, with _ for what would break a line of CSV.
inline std::string column_name(const Case& problem, const std::string& quantity, int side) {
  std::string name = problem.side_names[side];
  std::ranges::replace_if(
      name, [](char letter) { return letter == ',' || letter == '"' || is_control(letter); }, '_');
  return quantity + "_" + name;
}

}  // namespace billow
