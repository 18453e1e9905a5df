#pragma once

#include <vector>

#include "kernels/storage/operator_views.hpp"
#include "src/space/tables/arrangement.hpp"

namespace billow {

/// The host's copy of the arrays of OperatorViews.
struct OperatorTables {
  OperatorTables(const Mesh& mesh, const Layout& layout, const KernelTraits& traits);

  std::vector<Stencil> stencils;
  std::vector<Band> column_bands, batch_bands;
  std::vector<double> coefficients, column_inverse_weights;
  std::vector<double> dense;  ///< These are the values of DenseOperators. Only DG has them.
  Vec<Index, max_axes> halves{}, all_rows{};
};

}  // namespace billow
