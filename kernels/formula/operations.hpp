#pragma once

// What a formula is made of.

#include "kernels/real.hpp"

// clang-format off
/// The functions of one argument that the C library has under the same name.
#define BILLOW_LIBRARY_FUNCTIONS(X)                                                                       \
  X(acos) X(acosh) X(asin) X(asinh) X(atan) X(atanh) X(cbrt) X(ceil) X(cos) X(cosh) X(erf) X(erfc) X(exp) \
  X(floor) X(log) X(log10) X(log2) X(rint) X(round) X(sin) X(sinh) X(sqrt) X(tan) X(tanh)

namespace billow {

enum class Operation {
  constant, x, y, t,
  negate, add, subtract, multiply, divide, pow,
  less, less_or_equal, equal, unequal, both, either, select,
  abs, sign, min, max, mod, hypot, atan2,
#define BILLOW_ENUMERATE(name) name,
  BILLOW_LIBRARY_FUNCTIONS(BILLOW_ENUMERATE)
#undef BILLOW_ENUMERATE
};

/// Conditions give 1 or 0, and take anything but 0 for true. min and max keep a NaN, which must not pass for
/// data.
BILLOW_INLINE double apply(Operation operation, double a, double b, double c) {
  switch (operation) {
    case Operation::negate:        return -a;
    case Operation::add:           return a + b;
    case Operation::subtract:      return a - b;
    case Operation::multiply:      return a * b;
    case Operation::divide:        return a / b;
    case Operation::pow:           return ::pow(a, b);
    case Operation::less:          return a < b ? 1 : 0;
    case Operation::less_or_equal: return a <= b ? 1 : 0;
    case Operation::equal:         return a == b ? 1 : 0;
    case Operation::unequal:       return a != b ? 1 : 0;
    case Operation::both:          return a != 0 && b != 0 ? 1 : 0;
    case Operation::either:        return a != 0 || b != 0 ? 1 : 0;
    case Operation::select:        return a != 0 ? b : c;
    case Operation::abs:           return abs(a);
    case Operation::sign:          return a > 0 ? 1 : (a < 0 ? -1 : a);
    case Operation::min:           return b < a || b != b ? b : a;
    case Operation::max:           return b > a || b != b ? b : a;
    case Operation::mod:           return a - b * ::floor(a / b);
    case Operation::hypot:         return ::hypot(a, b);
    case Operation::atan2:         return ::atan2(a, b);
#define BILLOW_APPLY(name) case Operation::name: return ::name(a);
    BILLOW_LIBRARY_FUNCTIONS(BILLOW_APPLY)
#undef BILLOW_APPLY
    default:                       return a;
  }
}
// clang-format on

}  // namespace billow
