#include "src/solver/sampling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/mesh/block_geometry.hpp"

namespace billow {
namespace {

/// Calls visit(place) for the nodes of this rank's window, in the order of a Field.
template <class Visit>
void for_each_sample_point(const Grid& grid, const Visit& visit) {
  const auto& [across, down] = grid.axes;
  if (grid.mesh) {
    for (BlockId block = down.first_block; block < down.first_block + down.local_blocks; ++block)
      std::ranges::for_each(grid.sample_points(block), std::cref(visit));
    return;
  }
  std::vector<double> row(across.local_nodes());
  for (Index i = 0; i < across.local_nodes(); ++i) row[i] = across.sample_point(across.first_node() + i);
  for (Index j = 0; j < down.local_nodes(); ++j) {
    const double y = down.sample_point(down.first_node() + j);
    for (const double x : row) visit(Place{x, y, 0, x, y});
  }
}

template <class Function>
std::vector<Field> sample_places(const Grid& grid, int count, const Function& function) {
  std::vector<Field> fields(count);
  for (auto& field : fields) field.reserve(grid.local_nodes());
  std::vector<double> values(count);
  for_each_sample_point(grid, [&](const Place& place) {
    function(place, values);
    for (int k = 0; k < count; ++k) fields[k].push_back(values[k]);
  });
  return fields;
}

}  // namespace

std::vector<Field> sample(const Grid& grid, int count, const PointFunction& function) {
  return sample_places(grid, count, [&](const Place& place, std::span<double> values) {
    const auto [x, y] = shown_place(grid, place);
    function(x, y, values);
  });
}

std::vector<Field> sample(const Grid& grid, int count, Formulas& formulas, double time) {
  return sample_places(grid, count, [&](const Place& place, std::span<double> values) {
    formulas.evaluate(place, time, values);
  });
}

std::vector<std::string> geometry_names(const Grid& grid) {
  if (!grid.mesh) return {};
  if (grid.components() == on_sphere) return {"x", "y", "z", "lon", "lat", "weights"};
  return {"x", "y", "weights"};
}

Field geometry_field(const Grid& grid, const std::string& name) {
  const std::vector<std::string> names = geometry_names(grid);
  const auto entry = std::ranges::find(names, name) - names.begin();
  const Axis& down = grid.axes[1];
  Field values;
  values.reserve(grid.local_nodes());
  for (BlockId block = down.first_block; block < down.first_block + down.local_blocks; ++block) {
    if (name == "weights") std::ranges::copy(block_weights(grid, block), std::back_inserter(values));
    for (int node = 0; name != "weights" && node < grid.block_nodes(); ++node)
      values.push_back(grid.place(block, node % grid.sbp.size(), node / grid.sbp.size()).at(entry));
  }
  return values;
}

void sample_blocks(const Grid& grid, std::span<const BlockId> blocks, Formulas& formula,
                   std::span<double> values) {
  for (const BlockId block : blocks) {
    for (const Place& place : grid.sample_points(block)) {
      formula.evaluate(place, 0, values);
      values = values.subspan(1);
    }
  }
}

Bounds bounds_of(const Box& box, const BlockMesh* mesh) {
  const auto corner = [](const auto& at) { return Place{at[0], at[1], 0, at[0], at[1]}; };
  return mesh != nullptr ? mesh->bounds : Bounds{corner(box.lower), corner(box.upper)};
}

std::array<double, max_dimension> shown_place(const Grid& grid, const Place& place) {
  const std::size_t first = grid.components() == on_sphere ? 3 : 0;
  return {place[first], place[first + 1]};
}

std::array<double, max_dimension> position(const Grid& grid, Index index) {
  const auto& [across, down] = grid.axes;
  const Index i = across.first_node() + index % across.local_nodes();
  const Index j = down.first_node() + index / across.local_nodes();
  if (!grid.mesh) return {across.coordinate(i), down.coordinate(j)};
  return shown_place(
      grid, grid.place(j / grid.sbp.size(), static_cast<int>(i), static_cast<int>(j % grid.sbp.size())));
}

std::string describe_place(std::array<double, max_dimension> place, int components) {
  if (components == on_sphere) return fmt::format("lon = {:.6g}, lat = {:.6g}", place[0], place[1]);
  const auto shown = [](double value) {
    return fmt::format("{:.{}g}", value, std::abs(value) < 1e4 ? 6 : 9);
  };
  return "x = " + shown(place[0]) + (components > 1 ? ", y = " + shown(place[1]) : "");
}

std::optional<std::string> why_refused(const EquationDescription::Variable& variable, double value,
                                       bool is_limited) {
  if (!std::isfinite(value)) return "it must be finite";
  if (!variable.positive || value > 0) return std::nullopt;
  if (!variable.may_dry) return "it must be positive";
  if (!is_limited) return "it must be positive, or with scheme.limiter = \"positivity\" at least 0";
  if (value < 0) return "it must be at least 0";
  return std::nullopt;
}

}  // namespace billow
