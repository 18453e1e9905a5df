#pragma once

#include <string>
#include <vector>

#include "kernels/choices.hpp"

namespace billow {

/// What the host needs to know of an equation, in one dimension count, to read cases and name output.
struct EquationDescription {
  struct Parameter {
    std::string name;
    double default_value;
    double above;  ///< The value must be greater than this.
    std::string meaning;
  };
  struct Variable {
    std::string name;      ///< In [initial], [exact], boundary states and snapshots.
    std::string source;    ///< The conserved quantity in the same place of the state, as [source] names it.
    std::string total;     ///< That quantity's integral, as diagnostics.csv names it.
    bool positive{false};  ///< Must be > 0.
    bool may_dry{false};   ///< With a limiter, 0 is allowed too.
    int plane{0};          ///< Its place among the values of a node. The catalogue sets it.
  };

  std::string name;
  std::vector<Parameter> parameters;
  std::vector<Variable> variables;
  std::vector<std::string> fixed_fields;  ///< Formulas of place in [equation], 0 by default: topography.
  std::vector<Scheme> schemes;
  /// Formulas of place in [equation], 0 by default, that the form's add_forces takes.
  struct Force {
    std::string name, meaning;
    bool is_always_written{false};  ///< Into a resolved case, even where it is 0.
    bool is_friction{false};        ///< It is not negative, and AddFriction takes it instead.
    bool is_frequency{false};       ///< It turns the flow at this rate, which the step must follow.
  };
  std::vector<Force> forces{};
  bool has_velocity{false};  ///< Variables 1 to d are one, so there are walls.
  bool entropy_is_energy{false};
  bool has_surface{false};  ///< A side may hold its level or its discharge.

  // The catalogue reads these off the equation's class.
  bool is_flow{
      false};  ///< Variable 0 is carried by that velocity, so there is a kinetic energy and a vorticity.
  bool has_limiter{false}, has_curved_form{false};
  bool may_diffuse{false};  ///< It takes a viscosity and tracers.
  bool has_temperature{false}, counts_outflow{false};
  int planes{0};  ///< The values of a node, with those of the tracers that a case adds to `variables`.
  int tracers{0};

  [[nodiscard]] std::size_t first_tracer() const { return variables.size() - tracers; }
};

}  // namespace billow
