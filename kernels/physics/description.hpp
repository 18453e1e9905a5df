#pragma once

// What an equation says about itself.

#include <string>
#include <vector>

#include "kernels/physics/choices.hpp"

namespace billow {

/// What an equation can do beyond a plain run in a box. Each feature that it claims obliges it to have more
/// members, which contract.hpp checks. A case that asks for a feature that is not claimed is refused.
struct Features {
  bool flow{false};           ///< The state begins with a mass and its momentum. See flow.hpp.
  bool viscosity{false};      ///< It takes a viscosity, and no-slip walls. It must be a flow.
  bool tracers{false};        ///< It carries passive tracers. It must be a flow.
  bool friction{false};       ///< One of its forces is a friction, which may be stiff. It must be a flow.
  bool limiter{false};        ///< It has a LimitedForm.
  bool curved_meshes{false};  ///< It has a Curved form.
  bool sphere{false};         ///< It can be made for SphereSpace. It must run on curved meshes.
};

/// An equation may have so many forces, and so many vectors in its state.
constexpr int max_forces = 4, max_vectors = 4;

template <class... Types>
struct TypeList {};

/// What an equation and its forms are constructed from.
struct EquationSettings {
  std::vector<double> parameters;  ///< These come in the order of Description::parameters.
  bool fixed_fields_vary{false};   ///< Some fixed field, such as a bed, differs from place to place.
};

/// What the host needs to know of an equation to read its cases, name its output and audit its runs.
struct Description {
  /// A number in [equation].
  struct Parameter {
    std::string name;
    double default_value;
    double above;  ///< The value must be greater than this.
    std::string meaning;
  };

  /// A primitive variable, and the conserved quantity that has the same place in the state. A vector has one
  /// Variable for each axis.
  struct Variable {
    std::string name;         ///< This names it in [initial], [exact], [boundary] and snapshots.
    std::string source;       ///< This names the conserved quantity in [source].
    std::string total;        ///< This names that quantity's integral in diagnostics.csv.
    bool positive{false};     ///< The variable must be above 0.
    bool may_dry{false};      ///< With a limiter it may be 0 too. Only a flow's first variable can.
    int plane{0};             ///< The catalogue sets this to the variable's index in a state.
    bool is_per_mass{false};  ///< The conserved quantity is the variable times a flow's mass.
    /// This is a formula of the parameters for ∂(variable)/∂(conserved quantity), unless that is 1 or the
    /// variable is per mass. With it the step follows a source that reads the variable.
    std::string per_conserved{};
  };

  /// A formula of place in [equation], 0 by default, whose value add_forces() and friction() are given.
  struct Force {
    std::string name, meaning;
    bool is_always_written{false};  ///< A resolved case lists it even where it is 0.
    bool is_friction{false};        ///< It may not be negative, and only friction() acts on it.
    bool is_frequency{false};       ///< It turns the flow at this rate, which the step must follow.
  };

  std::string name;  ///< This is the value of equation.name.
  std::vector<Parameter> parameters{};
  std::vector<Variable> variables{};
  /// Each of these is a formula of place in [equation], 0 by default, which the state holds after its
  /// variables.
  std::vector<std::string> fixed_fields{};
  std::vector<Force> forces{};

  /// The entropy is the total energy, so the diagnostics also show it under that name.
  bool entropy_is_energy{false};
  /// A flow whose entropy is not its energy gives the entropy that a unit of heat brings to so much mass with
  /// so much internal energy. The audit measures a gain of entropy against it.
  double (*entropy_per_heat)(const std::vector<double>& parameters, double mass, double heat){nullptr};
  /// The scheme conserves the momentum only on a flat mesh, with uniform fixed fields and no forces. The
  /// budgets then leave the forces uncounted.
  bool has_momentum_remainder{false};
  /// The flow takes equation.viscosity as well as equation.kinematic_viscosity.
  bool has_dynamic_viscosity{false};
  /// The flow has a free surface: its first variable is `depth`, and its fixed field is `topography`. Cases
  /// may then give a level in place of the depth, gauges report the level, and runs can record a flood's
  /// extremes.
  bool has_surface{false};
};

/// Returns the names of an equation's conserved quantities.
inline std::vector<std::string> conserved_names(const Description& description) {
  std::vector<std::string> names;
  for (const auto& variable : description.variables) names.push_back(variable.source);
  return names;
}

/// Returns the suffix that names a vector's component along an axis: "x", "y" and "z", or "east" and "north".
template <class Space>
std::string component_suffix(int axis) {
  if (Space::is_sphere) return axis == 0 ? "east" : "north";
  return {"xyz"[axis]};
}

}  // namespace billow
