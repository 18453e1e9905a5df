#pragma once

// Evaluates a case's formulas at this rank's nodes, on the host.

#include <optional>
#include <vector>

#include "kernels/equations/description.hpp"
#include "src/formula/formulas.hpp"
#include "src/solver/mesh_tables.hpp"
#include "src/solver/solver.hpp"

namespace billow {

/// One field for each of the `count` values that `function` writes. On a sphere it gets lon and lat.
std::vector<Field> sample(const Grid& grid, int count, const PointFunction& function);
std::vector<Field> sample(const Grid& grid, int count, Formulas& formulas, double time);

/// The arrays that say where the nodes of a BlockMesh are: x, y and weights, and on a sphere z, lon and lat.
std::vector<std::string> geometry_names(const Grid& grid);
Field geometry_field(const Grid& grid, const std::string& name);

/// One formula of place at the nodes of some blocks, as [block][j][i].
void sample_blocks(const Grid& grid, std::span<const BlockId> blocks, Formulas& formula,
                   std::span<double> values);

/// The least and greatest place of a mesh, or of a plain box if `mesh` is null.
Bounds bounds_of(const Box& box, const BlockMesh* mesh);

/// x and y, or on a sphere lon and lat.
std::array<double, max_dimension> shown_place(const Grid& grid, const Place& place);
/// The same of node `index` of a Field.
std::array<double, max_dimension> position(const Grid& grid, Index index);
/// "x = 1", "x = 1, y = 2" or "lon = 1, lat = 0.5", for vectors of so many components.
std::string describe_place(std::array<double, max_dimension> place, int components);

/// Why the variable may not have this value, or nothing if it may.
std::optional<std::string> why_refused(const EquationDescription::Variable& variable, double value,
                                       bool is_limited);

}  // namespace billow
