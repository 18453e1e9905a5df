#pragma once

// What a formula is made of.

#include "kernels/core/elementary.hpp"

// clang-format off
/// The functions of one argument that the C library has under the same name.
#define BILLOW_LIBRARY_FUNCTIONS(X)                                                                       \
  X(acos) X(acosh) X(asin) X(asinh) X(atan) X(atanh) X(cbrt) X(ceil) X(cos) X(cosh) X(erf) X(erfc) X(exp) \
  X(floor) X(log) X(log10) X(log2) X(rint) X(round) X(sin) X(sinh) X(sqrt) X(tan) X(tanh)

namespace billow {

enum class Operation {
  constant, place, t, state,
  negate, add, subtract, multiply, divide, pow,
  less, less_or_equal, equal, unequal, both, either, select,
  abs, sign, min, max, mod, hypot, atan2,
  series, raster,
#define BILLOW_ENUMERATE(name) name,
  BILLOW_LIBRARY_FUNCTIONS(BILLOW_ENUMERATE)
#undef BILLOW_ENUMERATE
};

/// Calls body(f), where f(a, b, c) does the operation on Reals. Conditions give 1 or 0, and take anything but 0
/// for true. min and max keep a NaN, which must not pass for data.
template <class Real, class Body>
BILLOW_INLINE void with_operation(Operation operation, const Body& body) {
  const Real one = splat<Real>(1);
  const Real zero{};
#define BILLOW_CASE(name, value) \
  case Operation::name: return body([&]([[maybe_unused]] Real a, [[maybe_unused]] Real b, [[maybe_unused]] Real c) INLINED { return value; });
#define BILLOW_BY_LANES(value) from_lanes<Real>([&](int k) INLINED { return value; })
#define BILLOW_LIBRARY_CASE(name) BILLOW_CASE(name, BILLOW_BY_LANES(::name(lane(a, k))))
  if constexpr (width<Real> != 1) {
    switch (operation) {
      BILLOW_CASE(sqrt, sqrt(a)) BILLOW_CASE(exp, exp(a)) BILLOW_CASE(sin, sin(a)) BILLOW_CASE(cos, cos(a))
      default: break;
    }
  }
  switch (operation) {
    BILLOW_CASE(negate, -a)
    BILLOW_CASE(add, a + b)
    BILLOW_CASE(subtract, a - b)
    BILLOW_CASE(multiply, a * b)
    BILLOW_CASE(divide, a / b)
    BILLOW_CASE(less, a < b ? one : zero)
    BILLOW_CASE(less_or_equal, a <= b ? one : zero)
    BILLOW_CASE(equal, a == b ? one : zero)
    BILLOW_CASE(unequal, a != b ? one : zero)
    BILLOW_CASE(both, a != 0 && b != 0 ? one : zero)
    BILLOW_CASE(either, a != 0 || b != 0 ? one : zero)
    BILLOW_CASE(select, a != 0 ? b : c)
    BILLOW_CASE(abs, abs(a))
    BILLOW_CASE(sign, a > 0 ? one : (a < 0 ? -one : a))
    BILLOW_CASE(min, b < a || b != b ? b : a)
    BILLOW_CASE(max, b > a || b != b ? b : a)
    BILLOW_CASE(mod, a - b * BILLOW_BY_LANES(::floor(lane(a, k) / lane(b, k))))
    BILLOW_CASE(pow, BILLOW_BY_LANES(::pow(lane(a, k), lane(b, k))))
    BILLOW_CASE(hypot, BILLOW_BY_LANES(::hypot(lane(a, k), lane(b, k))))
    BILLOW_CASE(atan2, BILLOW_BY_LANES(::atan2(lane(a, k), lane(b, k))))
    BILLOW_LIBRARY_FUNCTIONS(BILLOW_LIBRARY_CASE)
    default: break;
  }
#undef BILLOW_LIBRARY_CASE
#undef BILLOW_BY_LANES
#undef BILLOW_CASE
}
// clang-format on

/// One step of a compiled formula. Its `kind` says where the register `result` gets its value, or that the
/// register goes to an output.
struct Instruction {
  enum class Kind { operate, look_up, constant, of_time, of_place, of_state, store };
  Kind kind;
  Operation operation;
  int result;
  /// An operation takes these registers. For other kinds, the first says which value of time, of place, of
  /// the state or of the output is meant.
  Vec<int, 3> arguments;
  double constant;  ///< A look-up has here where its table starts.

  [[nodiscard]] bool has_arguments() const { return kind == Kind::operate || kind == Kind::look_up; }
};

/// The values that depend on time alone. They travel as a kernel's arguments, so that no stage needs a copy.
/// A GPU takes 4 kB of those.
using TimeValues = Vec<double, 256>;

}  // namespace billow
