#pragma once

// Reads an EquationInfo off an equation's class.

#include <algorithm>
#include <stdexcept>
#include <string>

#include "kernels/physics/contract.hpp"
#include "src/equations/equation_info.hpp"

namespace billow {
namespace describing {

/// Throws std::logic_error unless a description lists as many of something as its class has.
inline void require_count(const EquationInfo& info, const std::string& what, std::size_t listed,
                          int counted) {
  if (static_cast<int>(listed) == counted) return;
  throw std::logic_error("the description of " + info.name + " lists " + std::to_string(listed) + " " + what +
                         ", but its class has " + std::to_string(counted));
}

/// Gives each variable its plane. On a sphere, the third component of a vector has no variable.
inline void assign_planes(EquationInfo& info) {
  std::vector<int> planes;
  for (int plane = 0; plane < info.advanced_planes; ++plane) {
    const bool is_third =
        info.space.is_sphere() && std::ranges::count(info.vectors, plane - info.space.axes) > 0;
    if (!is_third) planes.push_back(plane);
  }
  require_count(info, "variables", info.variables.size(), static_cast<int>(planes.size()));
  for (std::size_t k = 0; k < planes.size(); ++k) info.variables[k].plane = planes[k];
}

template <class... Kinds>
void add_boundaries(EquationInfo& info, TypeList<Kinds...> /*kinds*/) {
  int kind = 0;
  for (const auto& descriptions :
       std::vector<std::vector<BoundaryDescription>>{Kinds::descriptions(info)...}) {
    for (BoundaryDescription boundary : descriptions) {
      if (!boundary.values.empty()) {
        require_count(info, "values for the boundary " + boundary.name, boundary.values.size(),
                      static_cast<int>(info.variables.size()));
      }
      boundary.kind = kind;
      info.boundaries.push_back(boundary);
    }
    ++kind;
  }
}

template <class Equation>
double sound_speed(const std::vector<double>& parameters, const std::vector<double>& planes) {
  const Equation equation(EquationSettings{parameters});
  Vec<double, Equation::stored> q;
  for (int k = 0; k < Equation::stored; ++k) q[k] = planes.at(k);
  return equation.waves(equation.state(q)).sound;
}

}  // namespace describing

/// Returns all that the host knows of an equation. It fails to compile if the class breaks the contract, and
/// throws std::logic_error if the class and its description disagree.
template <class Equation>
EquationInfo info_of() {
  static_assert(keeps_contract<Equation>());
  EquationInfo info{Equation::description()};
  info.space = {axes_of<Equation>, components_of<Equation>};
  info.features = Equation::features;
  info.schemes = FormsOf<Equation>::schemes();
  for (int plane = 0; plane < Equation::variables; ++plane) {
    if (Equation::Vectors::contain(plane, 1)) info.vectors.push_back(plane);
  }
  if constexpr (Equation::features.flow) info.energy = Equation::energy;
  info.has_flux = HasFlux<Equation>;
  info.knows_stiffness = knows_stiffness<Equation>;
  info.advanced_planes = Equation::variables;
  info.planes = Equation::stored;
  info.sound_speed = describing::sound_speed<Equation>;

  describing::assign_planes(info);
  describing::require_count(info, "fixed fields", info.fixed_fields.size(),
                            Equation::stored - Equation::variables);
  describing::require_count(info, "forces", info.forces.size(), Equation::forces);
  describing::add_boundaries(info, typename Equation::Boundaries{});
  return info;
}

}  // namespace billow
