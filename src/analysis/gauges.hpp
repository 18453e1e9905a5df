#pragma once

#include <span>
#include <vector>

#include "src/analysis/diagnostic.hpp"
#include "src/analysis/sections.hpp"
#include "src/equations/equation_info.hpp"
#include "src/space/discretisation.hpp"

namespace billow {

/// Interpolates the variables at the case's gauges, and reads its sections. Its functions are collective.
class Gauges {
 public:
  /// Throws InputError for a gauge that is off the mesh.
  Gauges(const Case& problem, Discretisation& space);

  /// Returns the columns of gauges.csv after the time.
  std::vector<Diagnostic> read(Register state, double time, Register spare);

 private:
  /// Some nodes around one of this rank's gauges, and their weights.
  struct Stencil {
    std::size_t gauge, first_node;
    std::vector<double> accurate, bilinear;
    double bed;  ///< This is the case's own value at the gauge, or not a number.
  };
  /// Returns the value of every plane at a gauge, and after them the level of a free surface.
  [[nodiscard]] std::vector<double> interpolate(const Stencil& stencil, std::span<const double> nodes) const;

  const Case& problem_;
  EquationInfo equation_;
  Discretisation& space_;
  int bed_;  ///< This is the plane of the bed under a free surface, or −1 if there is none.
  std::vector<Stencil> stencils_;
  std::optional<Sections> sections_;
};

}  // namespace billow
