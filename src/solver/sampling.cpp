#include "src/solver/sampling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/equations/catalogue.hpp"
#include "src/support/errors.hpp"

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

BoundaryValues::BoundaryValues(const Case& problem, const Grid& grid, const Connections& connections)
    : variables_(problem.initial.size()) {
  for (int side = 0; side < max_sides; ++side) {
    for (const auto& part : problem.boundary[side]) {
      Part& added = parts_[side].emplace_back(Part{part.kind, Formulas(problem, {part.where}), std::nullopt});
      if (!part.state.empty()) added.state.emplace(problem, part.state);
      depends_on_time_ = depends_on_time_ || added.where.depends_on_time() ||
                         (added.state && added.state->depends_on_time());
    }
  }
  for (std::size_t face = 0; face < connections.boundary_blocks.size(); ++face) {
    const int side = connections.edge_faces[face].side;
    const Index block = connections.boundary_blocks[face];
    const std::array<Index, 2> local{block % grid.axes[0].local_blocks, block / grid.axes[0].local_blocks};
    for (int k = 0; k < grid.axes[1].block_nodes(); ++k) {
      Place& place = places_.emplace_back(Place{side, {}});
      for (int index = 0; index < grid.dimension; ++index) {
        const Axis& axis = grid.axes[index];
        const int node = index == side / 2 ? side % 2 * (axis.block_nodes() - 1) : k;
        place.at[index] = axis.sample_point(axis.first_node() + local[index] * axis.block_nodes() + node);
      }
    }
  }
  kinds.resize(places_.size());
  given.resize(places_.size() * variables_);
  evaluate();

  const auto& variables = describe_equation(problem.equation.name, grid.dimension).variables;
  for (std::size_t entry = 0; entry < given.size(); ++entry) {
    const Place& place = places_[entry / variables_];
    const auto& variable = variables[entry % variables_];
    const auto reason = objection(variable, given[entry], problem.scheme.limiter != Limiter::none);
    if (reason && kinds[entry / variables_] != BoundaryKind::wall) {
      throw InputError(fmt::format("boundary.{}_{}: {} is {:.6g} at {}; {}", "xy"[place.side / 2],
                                   place.side % 2 == 0 ? "min" : "max", variable.name, given[entry],
                                   describe_place(place.at, grid.dimension), *reason));
    }
  }
}

bool BoundaryValues::move_to(double time) {
  if (!depends_on_time_ || time == time_) return false;
  time_ = time;
  evaluate();
  return true;
}

void BoundaryValues::evaluate() {
  for (std::size_t node = 0; node < places_.size(); ++node) {
    const double x = places_[node].at[0];
    const double y = places_[node].at[1];
    auto& parts = parts_[places_[node].side];
    const auto part = std::find_if(parts.begin(), parts.end() - 1, [&](Part& candidate) {
      double applies = 0;
      candidate.where.evaluate(x, y, time_, {&applies, 1});
      return applies != 0;
    });
    kinds[node] = part->kind;
    if (part->state)
      part->state->evaluate(x, y, time_, std::span(given).subspan(node * variables_, variables_));
  }
}

}  // namespace billow
