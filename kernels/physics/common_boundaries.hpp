#pragma once

// The kinds of boundary that any equation may list in its `Boundaries`.

#include "kernels/physics/boundary.hpp"

namespace billow {

/// A wall that the fluid slips along. The equation must have a vector.
struct SlipWall {
  static std::vector<BoundaryDescription> descriptions(const Description& /*equation*/) {
    return {{.name = "wall", .is_wall = true}};
  }

  template <class Equation>
  BILLOW_INLINE static Exterior<Equation> exterior(const Equation& /*equation*/,
                                                   const BoundaryPoint<Equation>& point) {
    return {point.inner, {.state = BoundaryRules::State::mirrored}};
  }
};

/// An open boundary before a far field, which is the initial state by default. The equation must have
/// outflow(inner, far, outward), which gives the state on the boundary in the Riemann problem between the
/// two.
struct Outflow {
  static std::vector<BoundaryDescription> descriptions(const Description& equation) {
    using Default = BoundaryDescription::Default;
    std::vector<BoundaryDescription::Value> values = values_of_a_state(equation);
    for (auto& value : values) value.by_default = Default::initial;
    return {{.name = "outflow", .values = values, .tracers = Default::initial, .values_are_hints = true}};
  }

  template <class Equation>
  BILLOW_INLINE static Exterior<Equation> exterior(const Equation& equation,
                                                   const BoundaryPoint<Equation>& point) {
    return {equation.outflow(point.inner, point.given, point.outward)};
  }
};

/// A boundary beyond which the whole state is given. A table without a `kind` has this one.
struct GivenState {
  static std::vector<BoundaryDescription> descriptions(const Description& equation) {
    return {
        {.name = "state",
         .values = values_of_a_state(equation),
         .tracers = BoundaryDescription::Default::zero,
         .usage = "a given state is a table of formulas, like [initial]",
         .disturbs = [](const BoundaryAtEquilibrium& node) { return node.differs(0, node.given.size()); }}};
  }

  template <class Equation>
  BILLOW_INLINE static Exterior<Equation> exterior(const Equation& /*equation*/,
                                                   const BoundaryPoint<Equation>& point) {
    return {point.given,
            {.diffusion = BoundaryRules::Diffusion::held, .tracers = BoundaryRules::Tracers::given}};
  }
};

/// A wall that the fluid sticks to, and which may move along itself. The equation must take a viscosity.
struct NoSlipWall {
  static std::vector<BoundaryDescription> descriptions(const Description& equation) {
    std::vector<BoundaryDescription::Value> values;
    for (const auto& variable : equation.variables)
      values.push_back({is_velocity(variable) ? variable.name : ""});
    return {
        {.name = "no-slip",
         .values = values,
         .is_wall = true,
         .is_no_slip = true,
         .disturbs = [](const BoundaryAtEquilibrium& node) { return node.differs(momentum, node.axes); }}};
  }

  template <class Equation>
  BILLOW_INLINE static Exterior<Equation> exterior(const Equation& /*equation*/,
                                                   const BoundaryPoint<Equation>& point) {
    static_assert(Equation::features.viscosity, "NoSlipWall needs an equation with features.viscosity");
    return {point.inner,
            {.state = BoundaryRules::State::mirrored, .diffusion = BoundaryRules::Diffusion::no_slip}};
  }
};

/// An open boundary beyond which the state is the same as inside.
struct CopiedState {
  static std::vector<BoundaryDescription> descriptions(const Description& /*equation*/) {
    return {{.name = "copy"}};
  }

  template <class Equation>
  BILLOW_INLINE static Exterior<Equation> exterior(const Equation& /*equation*/,
                                                   const BoundaryPoint<Equation>& point) {
    return {point.inner, {.state = BoundaryRules::State::copied}};
  }
};

}  // namespace billow
