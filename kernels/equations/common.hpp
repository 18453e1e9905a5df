#pragma once

// This header keeps equations working that were written for the first release, as templates on a count of
// axes. It has the names that they used, and the adapter through which Billow sees them. Nothing in Billow
// includes it. A new equation includes kernels/physics/equation.hpp instead; docs/equations.md says how to
// upgrade.

#include <limits>

#include "kernels/physics/contract/in_space.hpp"
#include "kernels/physics/equation.hpp"

namespace billow {

struct EquationDescription {
  using Parameter = Description::Parameter;
  using Variable = Description::Variable;

  std::string name;
  std::vector<Parameter> parameters;
  std::vector<Variable> variables;
  std::vector<std::string> fixed_fields;
  std::vector<Scheme> schemes;  ///< The adapter offers dp, sbp and central, whatever this lists.
  bool has_velocity{false};     ///< A velocity follows the first variable, so there are walls.
  bool entropy_is_energy{false};
};

/// Returns the given variable, and then a velocity.
inline std::vector<Description::Variable> flow_variables(const Description::Variable& first, int axes) {
  std::vector<Description::Variable> variables{first};
  for (int axis = 0; axis < axes; ++axis) {
    const std::string suffix = component_suffix<Space<max_axes>>(axis);
    variables.push_back({"velocity_" + suffix, "momentum_" + suffix, "momentum_" + suffix});
  }
  return variables;
}

inline std::vector<std::string> conserved_names(const EquationDescription& equation) {
  return conserved_names(Description{.name = equation.name, .variables = equation.variables});
}

// These helpers take a state's vector to start at index 1.

template <int First = 1, class Direction, class Real, int N>
BILLOW_INLINE Real along(const Direction& normal, const Vec<Real, N>& values) {
  return dot<First>(normal, values);
}
template <class Direction, class Real, int N>
BILLOW_INLINE void push(Vec<Real, N>& state, const Direction& normal, const Real& amount) {
  add_along<1>(state, normal, amount);
}
template <int Axes, int N>
BILLOW_INLINE Vec<double, N> with_flow(const Vec<double, N>& state, const Normal<double, Axes>& unit,
                                       double component) {
  return with_normal_component<1>(state, unit, component);
}
template <int Axes, class Real, int N>
BILLOW_INLINE Real vector_dot(const Vec<Real, N>& a, const Vec<Real, N>& b) {
  return momentum_dot<Axes>(a, b);
}
template <int Axes, class Real, int N>
BILLOW_INLINE Waves<Real, Axes> waves_in(const Vec<Real, N>& values, Real sound) {
  return flow_waves<Axes>(values, sound);
}

/// A slip wall that only an equation with `has_velocity` offers. That is not known when the equation is
/// compiled.
template <class Released>
struct WallIfVelocity : SlipWall {
  static std::vector<BoundaryDescription> descriptions(const Description& equation) {
    if (!Released::description().has_velocity) return {};
    return SlipWall::descriptions(equation);
  }
};

/// Gives an equation of the first release the members of the present contract.
template <class Released, class SpaceType>
struct ReleasedEquation : Released {
  static_assert(!Released::is_flow, "a flow of the first release must be upgraded: see docs/equations.md");
  static_assert(
      requires { Released::terms; },
      "an equation of the first release that is not its own form must be upgraded: see docs/equations.md");
  static_assert(
      !requires { requires Released::has_forces; },
      "an equation of the first release with forces must be upgraded: see docs/equations.md");
  static_assert(
      !requires { &Released::limited_form; },
      "an equation of the first release with a limited_form must be upgraded: see docs/equations.md");
  static_assert(
      !requires { &Released::split_form; },
      "an equation of the first release for curved meshes must be upgraded: see docs/equations.md");
  static_assert(
      !requires { &Released::mass_flux; },
      "an equation of the first release with a mass_flux must be upgraded: see docs/equations.md");

  using Space = SpaceType;
  using Variables = ReleasedEquation;
  using SplitForm = ReleasedEquation;
  using FluxForms = TypeList<>;
  static constexpr Features features{};
  static constexpr int forces = 0, quantities = Released::terms;
  static constexpr bool may_have_velocity = Released::variables > Space::axes;
  using Vectors = std::conditional_t<may_have_velocity, VectorsAt<1>, VectorsAt<>>;
  using Boundaries = TypeList<WallIfVelocity<Released>, Outflow, GivenState, CopiedState>;

  explicit ReleasedEquation(const EquationSettings& settings)
      : Released(Released::with_form(settings.parameters, Scheme::dp,
                                     [](const Released& form) { return form; })) {}

  static Description description() {
    const EquationDescription released = Released::description();
    return {.name = released.name,
            .parameters = released.parameters,
            .variables = released.variables,
            .fixed_fields = released.fixed_fields,
            .entropy_is_energy = released.entropy_is_energy};
  }

  template <class Real>
  BILLOW_INLINE Vec<Real, 2> magnitudes(const Vec<Real, Released::stored>& values) const {
    return {abs(values[0]), values[Released::variables - 1]};
  }
  [[nodiscard]] Vec<double, Released::variables> sizes(const Vec<double, 2>& largest,
                                                       double least_speed) const {
    return Released::sizes(largest[0], largest[1], least_speed);
  }
};

template <class Space, template <int> class Released>
ReleasedEquation<Released<Space::axes>, Space> in_space();

}  // namespace billow
