#pragma once

// Evaluates a case's formulas at this rank's nodes, on the host.

#include <optional>
#include <vector>

#include "kernels/equations/description.hpp"
#include "src/case/formulas.hpp"
#include "src/solver/mesh_tables.hpp"
#include "src/solver/solver.hpp"

namespace billow {

/// One field for each of the `count` values that `function` writes.
std::vector<Field> sample(const Grid& grid, int count, const PointFunction& function);
std::vector<Field> sample(const Grid& grid, int count, Formulas& formulas, double time);

/// One formula of place at the nodes of some blocks, as [block][j][i].
void sample_blocks(const Grid& grid, std::span<const BlockId> blocks, Formulas& formula,
                   std::span<double> values);

/// Of node `index` of a Field.
std::array<double, max_dimension> position(const Grid& grid, Index index);
/// "x = 1" or "x = 1, y = 2".
std::string describe_place(std::array<double, max_dimension> place, int dimension);

/// Why the variable may not have this value, or nothing if it may.
std::optional<std::string> objection(const EquationDescription::Variable& variable, double value,
                                     bool is_limited);

}  // namespace billow
