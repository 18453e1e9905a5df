#pragma once

// The exact solution of a Riemann problem, on the side of the box where it is posed. See E. F. Toro, Riemann
// Solvers and Numerical Methods for Fluid Dynamics, chapter 4.
//
// A Fluid is the state on one hand of the side, and the wave that runs from the side into it. It has
//   load            the pressure, or the depth
//   speed           towards the side
//   sound()         the speed of its waves
//   slowing(load)   the speed that it loses in a wave to that load, and the derivative of this
//   at_side(load)   what the side sees of that wave: this state, the one behind it, or the sonic one of a fan

#include "kernels/simd/real.hpp"

namespace billow {

/// The root of an increasing, concave function that gives its value and slope. From the left Newton's method
/// cannot overshoot; from the right it is held back. It stops at `least` if there is no root above.
template <class Function>
BILLOW_INLINE double rising_root(const Function& function, double guess, double least) {
  for (int round = 0; round < 100; ++round) {
    const Vec<double, 2> at = function(guess);
    const double last = guess;
    guess = max(max(guess - at[0] / at[1], guess / 16), least);
    if (abs(guess - last) <= 1e-9 * guess) break;
  }
  return guess;
}

/// Fluid enters a side only if it is faster than this share of its waves. What enters brings its own matter,
/// so at a side at rest the sign of a rounding error would otherwise decide.
constexpr double least_inflow = 1e-10;

template <class Fluid>
struct SideState {
  Fluid fluid;    ///< With its speed counted outwards.
  bool is_inner;  ///< Whose matter it is, and so whose velocity along the side it has.
};

/// `inner` counts its speed outwards, and `far` inwards. If they part so fast that nothing is left between
/// them, the load there is `least`.
template <class Fluid>
BILLOW_INLINE SideState<Fluid> solve_at_side(const Fluid& inner, const Fluid& far, double least) {
  double load = 0;
  if (inner.load > 0 && far.load > 0) {
    const auto gap = [&](double guess) INLINED {
      const auto a = inner.slowing(guess);
      const auto b = far.slowing(guess);
      return Vec<double, 2>{(a[0] + b[0]) - (inner.speed + far.speed), a[1] + b[1]};
    };
    load = rising_root(gap, (inner.load + far.load) / 2, least);
  }
  const Fluid leaving = inner.at_side(load);
  if (leaving.speed > 0) return {leaving, true};
  Fluid entering = far.at_side(load);
  entering.speed = -entering.speed;
  if (entering.speed < -least_inflow * entering.sound()) return {entering, false};
  Fluid between = leaving;
  between.speed = 0;
  return {between, true};
}

struct Gas {
  double gamma, density, speed, load;

  [[nodiscard]] BILLOW_INLINE double sound() const { return sqrt(gamma * load / density); }
  /// Through a shock to that pressure.
  [[nodiscard]] BILLOW_INLINE double mass_flux(double pressure) const {
    return sqrt(density / 2) * sqrt((gamma + 1) * pressure + (gamma - 1) * load);
  }

  [[nodiscard]] BILLOW_INLINE Vec<double, 2> slowing(double pressure) const {
    if (pressure >= load) {
      const double flux = mass_flux(pressure);
      const double loss = (pressure - load) / flux;
      return {loss, (1 - (gamma + 1) / 4 * density * loss / flux) / flux};
    }
    const double cooled = sound() * ::pow(pressure / load, (gamma - 1) / (2 * gamma));
    return {2 / (gamma - 1) * (cooled - sound()), cooled / (gamma * pressure)};
  }

  [[nodiscard]] BILLOW_INLINE Gas at_side(double pressure) const {
    const double behind = speed - slowing(pressure)[0];
    if (pressure >= load) {
      const double flux = mass_flux(pressure);
      if (density * speed >= flux) return *this;
      const double shock_speed = speed - flux / density;
      return {gamma, flux / (behind - shock_speed), behind, pressure};
    }
    if (speed >= sound()) return *this;
    const double sonic = (2 * sound() + (gamma - 1) * speed) / (gamma + 1);
    const double ratio =
        behind > sonic && sonic > 0 ? ::pow(sonic / sound(), 2 * gamma / (gamma - 1)) : pressure / load;
    return {gamma, density * ::pow(ratio, 1 / gamma), sonic > 0 ? min(behind, sonic) : behind, load * ratio};
  }
};

struct Water {
  double gravity, speed, load;

  [[nodiscard]] BILLOW_INLINE double celerity(double depth) const { return sqrt(gravity * depth); }
  [[nodiscard]] BILLOW_INLINE double sound() const { return celerity(load); }
  /// Of a bore to that depth, against the water that it runs into.
  [[nodiscard]] BILLOW_INLINE double bore_speed(double depth) const {
    return celerity(depth) * sqrt((depth + load) / (2 * load));
  }

  [[nodiscard]] BILLOW_INLINE Vec<double, 2> slowing(double depth) const {
    if (depth <= load) return {2 * (celerity(depth) - celerity(load)), celerity(depth) / depth};
    const double share = 1 - load / depth;
    const double bore = bore_speed(depth);
    return {share * bore, bore / depth * (1 - share * load / (2 * (depth + load)))};
  }

  [[nodiscard]] BILLOW_INLINE Water at_side(double depth) const {
    if (load == 0) return {gravity, 0, 0};
    const Water behind{gravity, speed - slowing(depth)[0], depth};
    if (depth > load) return speed >= bore_speed(depth) ? *this : behind;
    if (speed >= celerity(load)) return *this;
    const double critical = (speed + 2 * celerity(load)) / 3;
    return critical > celerity(depth) ? Water{gravity, critical, critical * critical / gravity} : behind;
  }

  /// The same where the side holds the depth. Water enters no faster than its waves.
  [[nodiscard]] BILLOW_INLINE Water at_depth(double depth) const {
    const Water held = load > 0 ? at_side(depth) : Water{gravity, -celerity(depth), depth};
    return {gravity, max(held.speed, -celerity(held.load)), held.load};
  }

  /// The same where `inflow`, which is not 0, enters per unit width. If that is negative, at most the
  /// critical flow leaves.
  [[nodiscard]] BILLOW_INLINE Water at_discharge(double inflow) const {
    const double critical = ::cbrt(inflow) * ::cbrt(inflow / gravity);
    const auto excess = [&](double depth) INLINED {
      const auto loss = slowing(depth);
      return Vec<double, 2>{loss[0] - speed - inflow / depth, loss[1] + inflow / (depth * depth)};
    };
    const bool is_subcritical = load > 0 && excess(critical)[0] < 0;
    if (!is_subcritical) return inflow > 0 ? Water{gravity, -inflow / critical, critical} : at_side(0);
    const double depth = rising_root(excess, max(load, 2 * critical), critical);
    return inflow < 0 ? at_side(depth) : Water{gravity, -inflow / depth, depth};
  }
};

}  // namespace billow
