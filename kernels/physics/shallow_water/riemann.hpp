#pragma once

#include "kernels/physics/riemann.hpp"

namespace billow {

/// Water on one hand of a Riemann problem. Its load is the depth.
struct RiemannWater {
  double gravity, speed, load;

  [[nodiscard]] BILLOW_INLINE double celerity(double depth) const { return sqrt(gravity * depth); }
  [[nodiscard]] BILLOW_INLINE double sound() const { return celerity(load); }
  /// Returns the speed of a bore to that depth, against the water that it runs into.
  [[nodiscard]] BILLOW_INLINE double bore_speed(double depth) const {
    return celerity(depth) * sqrt((depth + load) / (2 * load));
  }

  [[nodiscard]] BILLOW_INLINE Vec<double, 2> slowing(double depth) const {
    if (depth <= load) return {2 * (celerity(depth) - celerity(load)), celerity(depth) / depth};
    const double rise = 1 - load / depth;
    const double bore = bore_speed(depth);
    return {rise * bore, bore / depth * (1 - rise * load / (2 * (depth + load)))};
  }

  [[nodiscard]] BILLOW_INLINE RiemannWater at_boundary(double depth) const {
    if (load == 0) return {gravity, 0, 0};
    const RiemannWater behind{gravity, speed - slowing(depth)[0], depth};
    if (depth > load) return speed >= bore_speed(depth) ? *this : behind;
    if (speed >= celerity(load)) return *this;
    const double critical = (speed + 2 * celerity(load)) / 3;
    return critical > celerity(depth) ? RiemannWater{gravity, critical, critical * critical / gravity}
                                      : behind;
  }

  /// Returns the water on a boundary that holds this depth. It enters no faster than its waves.
  [[nodiscard]] BILLOW_INLINE RiemannWater at_depth(double depth) const {
    const RiemannWater held = load > 0 ? at_boundary(depth) : RiemannWater{gravity, -celerity(depth), depth};
    return {gravity, max(held.speed, -celerity(held.load)), held.load};
  }

  /// Returns the water on a boundary where `inflow`, which is not 0, enters per unit width. If that is
  /// negative, at most the critical flow leaves.
  [[nodiscard]] BILLOW_INLINE RiemannWater at_discharge(double inflow) const {
    const double critical = ::cbrt(inflow) * ::cbrt(inflow / gravity);
    const auto excess = [&](double depth) INLINED {
      const auto loss = slowing(depth);
      return Vec<double, 2>{loss[0] - speed - inflow / depth, loss[1] + inflow / (depth * depth)};
    };
    const bool is_subcritical = load > 0 && excess(critical)[0] < 0;
    if (!is_subcritical)
      return inflow > 0 ? RiemannWater{gravity, -inflow / critical, critical} : at_boundary(0);
    const double depth = rising_root(excess, max(load, 2 * critical), critical);
    return inflow < 0 ? at_boundary(depth) : RiemannWater{gravity, -inflow / depth, depth};
  }

  /// Returns the water on a boundary where it leaves at the speed depth^(2/3)/resistance. Where that would be
  /// faster than its waves, the boundary holds nothing back.
  [[nodiscard]] BILLOW_INLINE RiemannWater at_normal_depth(double resistance) const {
    constexpr double least_fraction = 1e-6;
    if (load == 0 || resistance == 0) return at_boundary(0);
    const auto excess = [&](double depth) INLINED {
      const auto loss = slowing(depth);
      const double normal_speed = ::cbrt(depth) * ::cbrt(depth) / resistance;
      return Vec<double, 2>{loss[0] - speed + normal_speed, loss[1] + 2 * normal_speed / (3 * depth)};
    };
    const RiemannWater held = at_boundary(rising_root(excess, load, least_fraction * load));
    return {gravity, max(held.speed, 0.0), held.load};
  }
};

}  // namespace billow
