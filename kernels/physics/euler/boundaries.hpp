#pragma once

// The kinds of boundary that only a gas has.

#include "kernels/physics/common_boundaries.hpp"

namespace billow {

/// A no-slip wall that is insulated, or is held at a temperature p/ρ. That takes the density's place among
/// the given values.
struct ThermalWall {
  static constexpr int temperature = mass;

  static std::vector<BoundaryDescription> descriptions(const Description& equation) {
    const BoundaryDescription insulated = NoSlipWall::descriptions(equation).front();
    BoundaryDescription heated = insulated;
    heated.chosen_by = "temperature";
    heated.values[temperature] = {.key = "temperature", .positive = true};
    heated.disturbs = [](const BoundaryAtEquilibrium& node) {
      const double own = node.primitives[momentum + node.axes] / node.primitives[mass];
      return node.differs(momentum, node.axes) ||
             BoundaryAtEquilibrium::differ(node.given[temperature], own, own);
    };
    return {insulated, heated};
  }

  template <class Gas>
  BILLOW_INLINE static Exterior<Gas> exterior(const Gas& gas, const BoundaryPoint<Gas>& point) {
    Exterior<Gas> result = NoSlipWall::exterior(gas, point);
    result.rules.conducts_heat = point.given[temperature] > 0;
    return result;
  }
};

/// An inflow with the flux of mass and the temperature of a given state, at the inner pressure. A fixed
/// velocity would amplify each wave of sound that it reflects.
struct GasInflow {
  static std::vector<BoundaryDescription> descriptions(const Description& equation) {
    BoundaryDescription inflow = GivenState::descriptions(equation).front();
    inflow.name = "inflow";
    inflow.values.back().by_default = BoundaryDescription::Default::initial;  // This is the pressure.
    return {inflow};
  }

  template <class Gas>
  BILLOW_INLINE static Exterior<Gas> exterior(const Gas& /*gas*/, const BoundaryPoint<Gas>& point) {
    constexpr int pressure = Gas::energy;
    auto q = point.given;
    const double compression = point.inner[pressure] / q[pressure];
    for (int k = 0; k < components_of<Gas>; ++k) q[momentum + k] /= compression;
    q[mass] *= compression;
    q[pressure] = point.inner[pressure];
    return {q,
            {.diffusion = BoundaryRules::Diffusion::held_where_entering,
             .tracers = BoundaryRules::Tracers::where_entering}};
  }
};

}  // namespace billow
