#pragma once

#include "kernels/equations/description.hpp"
#include "src/solver/discretisation.hpp"

namespace billow {

/// Interpolates the variables at the case's gauges. Collective.
class Gauges {
 public:
  /// Throws InputError for a gauge that is off the mesh.
  Gauges(const Case& problem, Discretisation& space);

  /// The columns of gauges.csv after the time.
  std::vector<Diagnostic> read(Register state);

 private:
  /// Some nodes around one of this rank's gauges, and their weights.
  struct Stencil {
    std::size_t gauge, first_node;
    std::vector<double> accurate, bilinear;
  };
  /// Every plane, and after them the level of water.
  [[nodiscard]] std::vector<double> interpolate(const Stencil& stencil, std::span<const double> nodes) const;

  const Case& problem_;
  EquationDescription equation_;
  Discretisation& space_;
  int bed_;  ///< Its plane, or −1.
  std::vector<Stencil> stencils_;
};

}  // namespace billow
