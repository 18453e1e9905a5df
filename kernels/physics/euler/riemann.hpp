#pragma once

#include "kernels/physics/riemann.hpp"

namespace billow {

/// An ideal gas on one hand of a Riemann problem. Its load is the pressure.
struct RiemannGas {
  double gamma, density, speed, load;

  [[nodiscard]] BILLOW_INLINE double sound() const { return sqrt(gamma * load / density); }
  /// Returns the flux of mass through a shock to that pressure.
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

  [[nodiscard]] BILLOW_INLINE RiemannGas at_boundary(double pressure) const {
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

}  // namespace billow
