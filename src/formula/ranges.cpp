// This file bounds formulas by interval arithmetic.

#include "src/formula/ranges.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace billow {
namespace {

constexpr double pi = std::numbers::pi;
constexpr Interval everything{-HUGE_VAL, HUGE_VAL};

Interval hull(std::initializer_list<double> values) {
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) return everything;
  return {std::min(values), std::max(values)};
}

/// Returns the range of an operation that is monotonic in each argument.
Interval from_corners(Operation operation, Interval a, Interval b) {
  const auto at = [&](double first, double second) { return apply(operation, first, second, 0); };
  return hull({at(a.low, b.low), at(a.low, b.high), at(a.high, b.low), at(a.high, b.high)});
}

Interval magnitude(Interval a) { return {std::max({0.0, a.low, -a.high}), std::max(-a.low, a.high)}; }

Interval within(Interval a, double low, double high) {
  return {std::clamp(a.low, low, high), std::clamp(a.high, low, high)};
}

/// Says whether a holds a number of the form first + k · period.
bool meets(Interval a, double first, double period) {
  return std::ceil((a.low - first) / period) <= std::floor((a.high - first) / period);
}

/// Returns the range of a condition, whose value is 1 if it holds and 0 if it fails.
Interval truth(bool may_hold, bool may_fail) { return {may_fail ? 0.0 : 1.0, may_hold ? 1.0 : 0.0}; }
bool may_be_true(Interval a) { return a.low != 0 || a.high != 0; }

Interval range_of_power(Interval base, Interval exponent) {
  const bool is_whole = exponent.width() == 0 && exponent.low == std::rint(exponent.low);
  if (!is_whole) return from_corners(Operation::pow, within(base, 0, HUGE_VAL), exponent);
  if (std::fmod(exponent.low, 2) == 0) return from_corners(Operation::pow, magnitude(base), exponent);
  return exponent.low < 0 && base.contains(0) ? everything : from_corners(Operation::pow, base, exponent);
}

Interval range_of(const Subexpression& subexpression, Interval a, Interval b, Interval c) {
  using enum Operation;
  const Operation operation = subexpression.operation;
  const auto monotonic = [&](Interval first) { return from_corners(operation, first, b); };
  switch (operation) {
    case multiply:
      return subexpression.arguments[0] == subexpression.arguments[1] ? range_of_power(a, {2, 2})
                                                                      : monotonic(a);
    case divide:
      return b.contains(0) ? everything : monotonic(a);
    case pow:
      return range_of_power(a, b);
    case equal:
    case unequal: {
      const bool may_meet = a.low <= b.high && b.low <= a.high;
      const bool may_differ = a.low != b.high || b.low != a.high;
      return operation == equal ? truth(may_meet, may_differ) : truth(may_differ, may_meet);
    }
    case both:
      return truth(may_be_true(a) && may_be_true(b), a.contains(0) || b.contains(0));
    case either:
      return truth(may_be_true(a) || may_be_true(b), a.contains(0) && b.contains(0));
    case select:
      if (!may_be_true(a)) return c;
      if (!a.contains(0)) return b;
      return hull({b.low, b.high, c.low, c.high});
    case abs:
    case cosh:
      return monotonic(magnitude(a));
    case hypot:
      return from_corners(hypot, magnitude(a), magnitude(b));
    case mod: {
      const bool is_in_one_period = b.width() == 0 && std::floor(a.low / b.low) == std::floor(a.high / b.low);
      return is_in_one_period ? monotonic(a) : hull({0, b.low, b.high});
    }
    case atan2:
      return a.contains(0) && b.low <= 0 ? Interval{-pi, pi} : monotonic(a);
    case sin:
    case cos: {
      const double crest = operation == sin ? pi / 2 : 0;
      return {meets(a, crest + pi, 2 * pi) ? -1 : monotonic(a).low,
              meets(a, crest, 2 * pi) ? 1 : monotonic(a).high};
    }
    case series:
    case raster:
      return subexpression.table->range(a);
    case tan:
      return meets(a, pi / 2, pi) ? everything : monotonic(a);
    case acos:
    case asin:
    case atanh:
      return monotonic(within(a, -1, 1));
    case acosh:
      return monotonic(within(a, 1, HUGE_VAL));
    case sqrt:
    case log:
    case log2:
    case log10:
      return monotonic(within(a, 0, HUGE_VAL));
    default:
      return monotonic(a);
  }
}

}  // namespace

std::vector<Interval> subexpression_ranges(const std::vector<Subexpression>& subexpressions,
                                           const Bounds& region, Interval t) {
  std::vector<Interval> ranges;
  ranges.reserve(subexpressions.size());
  for (const Subexpression& subexpression : subexpressions) {
    const auto [a, b, c] = subexpression.arguments;
    if (subexpression.is_constant()) {
      ranges.push_back(hull({subexpression.value}));
    } else if (subexpression.operation == Operation::place) {
      const auto entry = static_cast<std::size_t>(subexpression.value);
      ranges.push_back({region[0][entry], region[1][entry]});
    } else if (subexpression.is_input()) {
      ranges.push_back(subexpression.uses_state ? everything : t);
    } else {
      ranges.push_back(range_of(subexpression, ranges[a], ranges[b], ranges[c]));
    }
  }
  return ranges;
}

}  // namespace billow
