#include "src/output/schedule.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "src/base/plain_text.hpp"

namespace billow {
namespace {

/// Times that differ by less than this share are one output time.
constexpr double same_time = 1e-12;

/// 3 × 0.1 is meant as 0.3, not 0.30000000000000004. So a run that ended at 0.3 and is extended takes the
/// same steps as one that passed it.
double as_meant(double product) {
  const double decimal = parse_number<double>(fmt::format("{:.12g}", product)).value_or(product);
  return std::abs(decimal - product) <= 2 * std::numeric_limits<double>::epsilon() * product ? decimal
                                                                                             : product;
}

}  // namespace

double next_output_time(double time, double every, double end) {
  if (every <= 0) return end;
  const double next = as_meant((std::floor(time * (1 + same_time) / every) + 1) * every);
  return next < end * (1 - same_time) ? next : end;
}

bool is_output_time(double time, double every, double end) {
  return time >= end || std::abs(std::remainder(time, every)) <= 2 * same_time * time;
}

}  // namespace billow
