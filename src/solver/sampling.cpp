#include "src/solver/sampling.hpp"

#include <fmt/format.h>

#include <cmath>

namespace billow {

std::vector<Field> sample(const Grid& grid, int count, const PointFunction& function) {
  const auto& [across, down] = grid.axes;
  std::vector<double> x(across.local_nodes());
  for (Index i = 0; i < across.local_nodes(); ++i) x[i] = across.sample_point(across.first_node() + i);
  std::vector<Field> fields(count);
  for (auto& field : fields) field.reserve(grid.local_nodes());
  std::vector<double> values(count);
  for (Index j = 0; j < down.local_nodes(); ++j) {
    const double y = down.sample_point(down.first_node() + j);
    for (const double node_x : x) {
      function(node_x, y, values);
      for (int k = 0; k < count; ++k) fields[k].push_back(values[k]);
    }
  }
  return fields;
}

std::vector<Field> sample(const Grid& grid, int count, Formulas& formulas, double time) {
  return sample(grid, count,
                [&](double x, double y, std::span<double> values) { formulas.evaluate(x, y, time, values); });
}

void sample_blocks(const Grid& grid, std::span<const BlockId> blocks, Formulas& formula,
                   std::span<double> values) {
  for (const BlockId block : blocks) {
    for (int j = 0; j < grid.axes[1].block_nodes(); ++j) {
      for (int i = 0; i < grid.axes[0].block_nodes(); ++i, values = values.subspan(1)) {
        const auto at = grid.sample_point(block, i, j);
        formula.evaluate(at[0], at[1], 0, values);
      }
    }
  }
}

std::array<double, max_dimension> position(const Grid& grid, Index index) {
  const auto& [across, down] = grid.axes;
  return {across.coordinate(across.first_node() + index % across.local_nodes()),
          down.coordinate(down.first_node() + index / across.local_nodes())};
}

std::string describe_place(std::array<double, max_dimension> place, int dimension) {
  return fmt::format("x = {:.6g}", place[0]) + (dimension > 1 ? fmt::format(", y = {:.6g}", place[1]) : "");
}

std::optional<std::string> objection(const EquationDescription::Variable& variable, double value,
                                     bool is_limited) {
  if (!std::isfinite(value)) return "it must be finite";
  if (!variable.positive || value > 0) return std::nullopt;
  if (!variable.may_dry) return "it must be positive";
  if (!is_limited) return "it must be positive, or with scheme.limiter = \"positivity\" at least 0";
  if (value < 0) return "it must be at least 0";
  return std::nullopt;
}

}  // namespace billow
