#pragma once

#include <span>
#include <vector>

#include "src/mesh/mesh.hpp"
#include "src/space/field.hpp"

namespace billow {

/// These two move a field between the ranks that compute its blocks, where it lies [block][row][i], and the
/// ranks whose windows show them. They are collective.
Field to_window(const Mesh& mesh, std::span<const BlockId> own, std::span<double> values);
void from_window(const Mesh& mesh, const Field& window, std::span<const BlockId> own,
                 std::span<double> values);

}  // namespace billow
