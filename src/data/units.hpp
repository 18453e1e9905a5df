#pragma once

// These functions read units as rasters spell them.

#include <optional>
#include <string_view>

namespace billow {

constexpr double metres_in_a_foot = 0.3048;

/// Returns the metres in a unit of length, such as "ft", "US survey foot" or "meters above sea level".
std::optional<double> metres_in(std::string_view unit);

bool is_degree_unit(std::string_view unit);

/// Says whether two units of length are the same. The two kinds of foot, which differ by 2e-6, count as the
/// same.
bool is_same_length(double a, double b);

}  // namespace billow
