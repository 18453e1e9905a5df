#pragma once

#include <span>

#include "kernels/equations/description.hpp"
#include "src/case/case_formulas.hpp"
#include "src/solver/mesh_tables.hpp"

namespace billow {

/// Which planes of fixed values a case needs, and where they lie. A plain box with uniform forces has none.
class FixedFields {
 public:
  FixedFields(const Case& problem, const Mesh& mesh, const Layout& layout);

  FixedPlanes planes{};
  Index size{0};  ///< In doubles.
  bool has_forces{false}, has_friction{false};
  Vec<double, max_forces> uniform_forces{};
  /// The largest rate at which a force turns the flow on this rank, once fill() has looked.
  double frequency{0};

  /// Writes the planes of these blocks, and returns the smallest gap between their nodes.
  /// Throws InputError for a folded block, or a force that is not finite.
  double fill(std::span<const BlockId> own, std::span<double> values);

 private:
  /// Each node's value of every plane.
  using BlockValues = std::vector<std::array<double, FixedPlanes::count>>;
  double find_metric(BlockId block, BlockValues& nodes) const;
  void find_forces(BlockId block, BlockValues& nodes);

  const Mesh& mesh_;
  Layout layout_;
  std::vector<EquationDescription::Force> described_;
  std::optional<Formulas> forces_;  ///< If any of them varies.
};

}  // namespace billow
