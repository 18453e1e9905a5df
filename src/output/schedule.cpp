#include "src/output/schedule.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "src/base/plain_text.hpp"

namespace billow {
namespace {

/// Times that differ by less than this fraction are one output time.
constexpr double time_tolerance = 1e-12;

/// Rounds a product to the decimal that was meant: 3 × 0.1 is meant as 0.3, not 0.30000000000000004. So a run
/// that ended at 0.3 and is extended takes the same steps as one that passed it.
double as_meant(double product) {
  const double decimal = parse_number<double>(fmt::format("{:.12g}", product)).value_or(product);
  const double rounding_error = 2 * std::numeric_limits<double>::epsilon() * product;
  return std::abs(decimal - product) <= rounding_error ? decimal : product;
}

}  // namespace

double next_output_time(double time, double every, double end) {
  if (every <= 0) return end;
  const double intervals_passed = std::floor(time * (1 + time_tolerance) / every);
  const double next = as_meant((intervals_passed + 1) * every);
  return next < end * (1 - time_tolerance) ? next : end;
}

bool is_output_time(double time, double every, double end) {
  return time >= end || std::abs(std::remainder(time, every)) <= 2 * time_tolerance * time;
}

}  // namespace billow
