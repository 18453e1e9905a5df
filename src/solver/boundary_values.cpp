#include "src/solver/boundary_values.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/equations/catalogue.hpp"
#include "src/solver/cross_section.hpp"
#include "src/solver/sampling.hpp"
#include "src/support/errors.hpp"

namespace billow {

BoundaryValues::BoundaryValues(const Case& problem, const Grid& grid, const Connections& connections)
    : variables_(problem.initial.size()), face_nodes_(grid.axes[1].block_nodes()) {
  for (int side = 0; side < max_sides; ++side) {
    for (const auto& part : problem.boundary[side]) {
      Part& added =
          parts_[side].emplace_back(Part{part.kind, part.is_total, Formulas(problem, {part.where}), {}});
      if (!part.state.empty()) added.state.emplace(problem, part.state);
      depends_on_time_ = depends_on_time_ || added.where.depends_on_time() ||
                         (added.state && added.state->depends_on_time());
    }
  }
  if (has_totals()) Formulas(problem, {"gravity"}).evaluate(0, 0, 0, {&gravity_, 1});
  for (std::size_t face = 0; face < connections.boundary_blocks.size(); ++face) {
    const int side = connections.edge_faces[face].side;
    const Index block = connections.boundary_blocks[face];
    const std::array<Index, 2> local{block % grid.axes[0].local_blocks, block / grid.axes[0].local_blocks};
    for (int k = 0; k < grid.axes[1].block_nodes(); ++k) {
      Place& place = places_.emplace_back(Place{side});
      for (int index = 0; index < grid.dimension; ++index) {
        const Axis& axis = grid.axes[index];
        const int node = index == side / 2 ? side % 2 * (axis.block_nodes() - 1) : k;
        place.at[index] = axis.sample_point(axis.first_node() + local[index] * axis.block_nodes() + node);
        if (index != side / 2) place.width = axis.weight(node);
        inverse_weights.push_back(1 / axis.weight(node));
      }
    }
  }
  kinds.resize(places_.size());
  given.resize(places_.size() * variables_);
  evaluate();
  check(problem);
}

void BoundaryValues::check(const Case& problem) const {
  const auto& variables = describe_equation(problem.equation.name, problem.mesh.dimension).variables;
  for (std::size_t node = 0; node < places_.size(); ++node) {
    const Place& place = places_[node];
    const BoundaryPart& part = problem.boundary[place.side][place.part - parts_[place.side].data()];
    for (std::size_t k = 0; k < part.state.size(); ++k) {
      const auto variable =
          part.holds_one_value() ? EquationDescription::Variable{part.value_name(), "", ""} : variables[k];
      const double value = given[node * variables_ + k];
      const auto reason = objection(variable, value, problem.scheme.limiter != Limiter::none);
      if (!reason) continue;
      throw InputError(fmt::format("boundary.{}_{}: {} is {:.6g} at {}; {}", "xy"[place.side / 2],
                                   place.side % 2 == 0 ? "min" : "max", variable.name, value,
                                   describe_place(place.at, problem.mesh.dimension), *reason));
    }
  }
}

bool BoundaryValues::move_to(double time) {
  if (!is_stale_ && (!depends_on_time_ || time == time_)) return false;
  time_ = time;
  is_stale_ = false;
  evaluate();
  return true;
}

void BoundaryValues::evaluate() {
  for (std::size_t node = 0; node < places_.size(); ++node) {
    Place& place = places_[node];
    auto& parts = parts_[place.side];
    const auto part = std::find_if(parts.begin(), parts.end() - 1, [&](Part& candidate) {
      double applies = 0;
      candidate.where.evaluate(place.at[0], place.at[1], time_, {&applies, 1});
      return applies != 0;
    });
    place.part = &*part;
    kinds[node] = part->kind;
    const auto values = std::span(given).subspan(node * variables_, variables_);
    if (part->state) part->state->evaluate(place.at[0], place.at[1], time_, values);
    if (part->is_total) values[0] *= place.share;
  }
}

bool BoundaryValues::has_totals() const {
  return std::ranges::any_of(parts_,
                             [](const auto& side) { return std::ranges::any_of(side, &Part::is_total); });
}

void BoundaryValues::share_totals(std::span<const double> edges, double time, const Communicator& ranks) {
  move_to(time);
  for (Place& place : places_) place.share = 0;
  for (auto& side : parts_) {
    for (Part& part : side) {
      if (!part.is_total) continue;
      std::vector<Sounding> section;
      for (std::size_t node = 0; node < places_.size(); ++node) {
        const std::size_t depth = node / face_nodes_ * (variables_ + 1) * face_nodes_ + node % face_nodes_;
        if (places_[node].part == &part)
          section.push_back({places_[node].width, edges[depth], edges[depth + variables_ * face_nodes_]});
      }
      double total = 0;
      part.state->evaluate(0, 0, time, {&total, 1});
      const std::vector<double> shares = discharge_shares(section, total, gravity_, ranks);
      auto share = shares.begin();
      for (Place& place : places_) {
        if (place.part == &part) place.share = *share++;
      }
    }
  }
  is_stale_ = true;
}

}  // namespace billow
