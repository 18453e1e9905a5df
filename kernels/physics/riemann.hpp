#pragma once

// The exact solution of a Riemann problem, on the boundary where it is posed. See E. F. Toro, Riemann Solvers
// and Numerical Methods for Fluid Dynamics, chapter 4.
//
// A Fluid is the state on one hand of the boundary, and the wave that runs from the boundary into it. It has
//   load               the quantity that is the same on both hands of the contact, such as the pressure
//   speed              its velocity towards the boundary
//   sound()            the speed of its waves
//   slowing(load)      the speed that it loses in a wave to that load, and the derivative of this
//   at_boundary(load)  what the boundary sees of that wave: this state, the one behind it, or a fan's sonic
//   one

#include "kernels/core/vec.hpp"

namespace billow {

/// Returns the root of an increasing, concave function that gives its value and its slope. From the left
/// Newton's method cannot overshoot; from the right it is held back. It stops at `least` if there is no root
/// above that.
template <class Function>
BILLOW_INLINE double rising_root(const Function& function, double guess, double least) {
  constexpr int most_rounds = 100;
  constexpr double greatest_shrinking = 16;
  constexpr double tolerance = 1e-9;  // The round that meets it has squared the error.
  for (int round = 0; round < most_rounds; ++round) {
    const Vec<double, 2> at = function(guess);
    const double last = guess;
    guess = max(max(guess - at[0] / at[1], guess / greatest_shrinking), least);
    if (abs(guess - last) <= tolerance * guess) break;
  }
  return guess;
}

/// Fluid enters a boundary only if it is faster than this fraction of its waves. What enters brings its own
/// matter, so at a boundary at rest the sign of a rounding error would otherwise decide.
constexpr double least_inflow = 1e-10;

template <class Fluid>
struct RiemannSolution {
  Fluid fluid;    ///< Its speed is counted outwards.
  bool is_inner;  ///< It is the inner state's matter, and so has that state's velocity along the boundary.
};

/// `inner` counts its speed outwards, and `far` inwards. If they part so fast that nothing is left between
/// them, the load there is `least`.
template <class Fluid>
BILLOW_INLINE RiemannSolution<Fluid> solve_riemann_problem(const Fluid& inner, const Fluid& far,
                                                           double least) {
  double load = 0;
  if (inner.load > 0 && far.load > 0) {
    const auto gap = [&](double guess) INLINED {
      const auto a = inner.slowing(guess);
      const auto b = far.slowing(guess);
      return Vec<double, 2>{(a[0] + b[0]) - (inner.speed + far.speed), a[1] + b[1]};
    };
    load = rising_root(gap, (inner.load + far.load) / 2, least);
  }
  const Fluid leaving = inner.at_boundary(load);
  if (leaving.speed > 0) return {leaving, true};
  Fluid entering = far.at_boundary(load);
  entering.speed = -entering.speed;
  if (entering.speed < -least_inflow * entering.sound()) return {entering, false};
  Fluid between = leaving;
  between.speed = 0;
  return {between, true};
}

}  // namespace billow
