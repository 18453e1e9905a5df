#pragma once

#include <array>
#include <span>
#include <vector>

#include "src/analysis/diagnostic.hpp"
#include "src/space/discretisation.hpp"

namespace billow {

/// Finds the mass that flows through each of the case's sections, to its right. That is the integral of the
/// momentum across it, where it lies on the mesh. Beside a wall or a bank, though, a node's momentum is not
/// what moves the water. So with shores, the integral is that of the scheme's own fluxes, drawn straight
/// across each subcell. The functions are collective.
class Sections {
 public:
  /// Appends the nodes that it needs to `probed`. Throws InputError for a section that is wholly off the
  /// mesh.
  Sections(const Case& problem, Discretisation& space, std::vector<NodeId>& probed);

  /// Returns the columns of gauges.csv, for a state whose primitive variables at the probed nodes are
  /// `nodes`.
  [[nodiscard]] std::vector<Diagnostic> read(std::span<const double> nodes, Register state, double time,
                                             Register spare) const;

 private:
  /// The components of a node's momentum, or the fluxes through its faces, count for so much in a section.
  struct Share {
    std::size_t section, node;
    std::array<double, 4> weight;
  };

  const Case& problem_;
  Discretisation& space_;
  int planes_;
  std::vector<Share> shares_;
};

}  // namespace billow
