#pragma once

#include <vector>

#include "kernels/physics/boundary.hpp"

namespace billow {

/// A Space, as a value.
struct SpaceChoice {
  int axes, components;

  [[nodiscard]] bool is_sphere() const { return components > axes; }
  bool operator==(const SpaceChoice&) const = default;
};

/// All that the host knows of an equation in one Space: its description, and what the catalogue reads off its
/// class. A case's tracers are added as more variables.
struct EquationInfo : Description {
  SpaceChoice space{};
  Features features{};
  std::vector<Scheme> schemes{};
  std::vector<BoundaryDescription> boundaries{};
  std::vector<int> vectors{};   ///< Each vector of the state starts in one of these planes.
  int energy{no_energy};        ///< This is the plane of a flow's energy.
  bool has_flux{false};         ///< It has flux(), so the budgets can count what passes its boundaries.
  bool knows_stiffness{false};  ///< It has dissipation_stiffness().
  /// So many planes are advanced by the scheme. On a sphere that is one more than the case has formulas for.
  int advanced_planes{0};
  int planes{0};  ///< A state has so many: the advanced planes, the fixed fields, and then the tracers.
  int tracers{0};
  /// This returns the speed of sound in a state of primitive variables and fixed fields, each in its plane.
  double (*sound_speed)(const std::vector<double>& parameters, const std::vector<double>& planes){nullptr};

  /// Returns the place of the first tracer among `variables`.
  [[nodiscard]] std::size_t first_tracer() const { return variables.size() - tracers; }
  [[nodiscard]] int first_tracer_plane() const { return planes - tracers; }
  /// Returns whether a plane holds a component of a vector.
  [[nodiscard]] bool is_in_vector(int plane) const {
    for (const int first : vectors) {
      if (plane >= first && plane < first + space.components) return true;
    }
    return false;
  }
};

}  // namespace billow
