#pragma once

// The kinds of boundary that only water has. Each holds one value, in the depth's place among the given
// values.

#include "kernels/physics/common_boundaries.hpp"
#include "kernels/physics/shallow_water/cross_section.hpp"
#include "kernels/physics/shallow_water/riemann.hpp"

namespace billow {

/// Returns the exterior of a boundary that holds this water. What enters does so at a right angle.
template <class Water>
BILLOW_INLINE Exterior<Water> exterior_with(const Water& equation, const BoundaryPoint<Water>& point,
                                            const RiemannWater& held) {
  // The velocity along the side fades out up to this Froude number, at first with no slope. Otherwise the
  // least ripple of an adaptive step would brake still water, and that would feed the ripple.
  constexpr double turning_froude = 1e-3;
  auto q = point.inner;
  if (held.speed < 0) {
    const double turned = min(-held.speed / (turning_froude * held.sound()), 1.0);
    for (int k = 0; k < components_of<Water>; ++k) q[momentum + k] *= 1 - turned * turned;
  }
  return {equation.with_water(q, held, point.outward), {.has_exact_flux = true}};
}

/// Returns the description of a kind that holds one value. The water that enters has the initial tracers.
inline BoundaryDescription holding_one_value(const Description& equation, const std::string& name,
                                             const std::string& usage) {
  using Default = BoundaryDescription::Default;
  BoundaryDescription result{.name = name, .tracers = Default::initial, .usage = usage};
  result.values.resize(equation.variables.size());
  result.values[mass] = {name, Default::required};
  return result;
}

inline double speed_of(const BoundaryAtEquilibrium& node) {
  double speed = 0;
  for (int axis = 0; axis < node.axes; ++axis) speed = std::hypot(speed, node.primitives[momentum + axis]);
  return speed;
}

/// A river, whose discharge is given per unit width or as a total.
struct Discharge {
  static std::vector<BoundaryDescription> descriptions(const Description& equation) {
    BoundaryDescription per_width =
        holding_one_value(equation, "discharge",
                          "it needs what enters per unit width, { kind = \"discharge\", discharge = 1 }, or "
                          "a `total` for the whole side");
    per_width.gives_amount = true;
    per_width.disturbs = [](const BoundaryAtEquilibrium& node) {
      const double depth = node.primitives[mass];
      return BoundaryAtEquilibrium::differ(std::abs(node.given[mass]), depth * speed_of(node),
                                           depth * node.sizes[momentum]);
    };

    BoundaryDescription total = per_width;
    total.chosen_by = total.values[mass].key = "total";
    total.divide_total = divide_discharge;
    // A total has no value at one node, so it is taken to match an equilibrium that flows.
    total.disturbs = [](const BoundaryAtEquilibrium& node) {
      return speed_of(node) == 0 && node.given[mass] != 0;
    };
    return {per_width, total};
  }

  template <class Water>
  BILLOW_INLINE static Exterior<Water> exterior(const Water& equation, const BoundaryPoint<Water>& point) {
    const double inflow = point.given[mass] * point.portion;
    if (inflow == 0) return {point.inner, {.state = BoundaryRules::State::mirrored}};
    return exterior_with(equation, point,
                         equation.facing(point.inner, point.outward, 1).at_discharge(inflow));
  }
};

/// A sea or a lake, whose surface has a given height.
struct Level {
  static std::vector<BoundaryDescription> descriptions(const Description& equation) {
    BoundaryDescription level = holding_one_value(
        equation, "level", "it needs the height of the surface: { kind = \"level\", level = 1 }");
    level.disturbs = [](const BoundaryAtEquilibrium& node) {
      const double own = node.primitives[mass] + node.fixed_fields[0];
      if (node.primitives[mass] > 0)
        return BoundaryAtEquilibrium::differ(node.given[mass], own, node.sizes[mass]);
      return node.given[mass] > own;
    };
    return {level};
  }

  template <class Water>
  BILLOW_INLINE static Exterior<Water> exterior(const Water& equation, const BoundaryPoint<Water>& point) {
    const double depth = max(0.0, point.given[mass] - point.inner[Water::bed]);
    return exterior_with(equation, point, equation.facing(point.inner, point.outward, 1).at_depth(depth));
  }
};

/// A river's outlet, beyond which it flows on uniformly down a given slope. By Manning's formula its speed
/// there is depth^(2/3) √slope/n.
struct NormalDepth {
  static std::vector<BoundaryDescription> descriptions(const Description& equation) {
    using Default = BoundaryDescription::Default;
    BoundaryDescription outlet = holding_one_value(
        equation, "normal", "it needs the slope of the river beyond: { kind = \"normal\", slope = 0.001 }");
    outlet.values[mass] = {"slope", Default::required, true};
    outlet.tracers = Default::none;
    outlet.needs_friction = true;
    outlet.disturbs = [](const BoundaryAtEquilibrium& node) {
      return node.primitives[mass] > 0 && speed_of(node) == 0;
    };
    return {outlet};
  }

  template <class Water>
  BILLOW_INLINE static Exterior<Water> exterior(const Water& equation, const BoundaryPoint<Water>& point) {
    const double resistance = point.forces[Water::manning] / sqrt(point.given[mass]);
    const RiemannWater held = equation.facing(point.inner, point.outward, 1).at_normal_depth(resistance);
    return {equation.with_water(point.inner, held, point.outward),
            {.tracers = BoundaryRules::Tracers::inner}};
  }
};

}  // namespace billow
