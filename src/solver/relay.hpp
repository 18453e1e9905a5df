#pragma once

#include <span>
#include <vector>

#include "src/solver/solver.hpp"

namespace billow {

/// Moves a field between the ranks that compute its blocks, where it lies [block][row][i], and the ranks
/// whose windows show them. Collective.
Field to_window(const Mesh& mesh, std::span<const BlockId> own, std::span<double> values);
void from_window(const Mesh& mesh, const Field& window, std::span<const BlockId> own,
                 std::span<double> values);

}  // namespace billow
