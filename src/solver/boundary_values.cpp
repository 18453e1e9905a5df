#include "src/solver/boundary_values.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/base/errors.hpp"
#include "src/case/case_formulas.hpp"
#include "src/case/keys.hpp"
#include "src/case/load.hpp"
#include "src/mesh/block_metric.hpp"
#include "src/solver/cross_section.hpp"
#include "src/solver/sampling.hpp"

namespace billow {

BoundaryValues::BoundaryValues(const Case& problem, const Mesh& mesh, const Connections& connections)
    : planes_(equation_of(problem).planes),
      bed_(1 + problem.components()),
      face_nodes_(mesh.rows_per_block()),
      formulas_(problem.boundary.size()) {
  const auto variables = equation_of(problem).variables;
  for (int side = 0; side < std::ssize(problem.boundary); ++side) {
    std::vector<Alternative> parts;
    for (const BoundaryPart& part : problem.boundary[side]) {
      const int number = static_cast<int>(parts.size()) + 1;
      StateFormulas values{std::to_string(static_cast<int>(part.kind)),
                           std::to_string(part.is_total ? number : (part.has_temperature ? -1 : 0))};
      values.resize(values_per_node(), "0");
      for (std::size_t k = 0; k < part.state.size(); ++k) values[2 + variables[k].plane] = part.state[k];
      parts.push_back({part.where, values});
      if (part.is_total) totals_.push_back({side, number, formulas_of(problem, {part.state[0]})});
    }
    if (!parts.empty()) formulas_[side] = first_that_applies(problem, parts);
  }
  if (has_totals()) gravity_ = constant_of(problem, "gravity");

  for (const auto& [block, face, side] : connections.side_faces) {
    const int normal = face / 2;
    const std::vector<Place> points = mesh.sample_points(block);
    const auto metric = mesh.is_curved() ? std::optional(BlockMetric(mesh, block)) : std::nullopt;
    for (int k = 0; k < mesh.rows_per_block(); ++k) {
      const int end = face % 2 * (mesh.sbp.size() - 1);
      const int node = normal == 0 ? k * mesh.sbp.size() + end : end * mesh.sbp.size() + k;
      const double stretch = metric ? length(metric->nodes[node].normal[normal]) : 1;
      nodes.push_back({side, points[node], stretch * mesh.weight(1 - normal, k)});
    }
  }
  check(problem, mesh);
}

std::vector<double> BoundaryValues::values_at(const Node& node, double time) {
  std::vector<double> values(values_per_node());
  formulas_[node.side]->evaluate(node.at, time, values);
  return values;
}

void BoundaryValues::check(const Case& problem, const Mesh& mesh) {
  const EquationDescription equation = equation_of(problem);
  for (const Node& node : nodes) {
    const std::vector<double> values = values_at(node, 0);
    const BoundaryPart part{.kind = static_cast<BoundaryKind>(values[0]),
                            .state = {},
                            .is_total = values[1] > 0,
                            .has_temperature = values[1] < 0};
    const std::vector<std::string> keys = keys_of_part(part, equation, mesh.axes);
    for (std::size_t k = 0; k < keys.size(); ++k) {
      auto variable = equation.variables[k];
      const double value = values[2 + variable.plane];
      if (keys[k] != variable.name) variable = {keys[k], "", "", keys[k] == "temperature"};
      const auto reason = why_refused(variable, value, problem.scheme.limiter != Limiter::none);
      if (!reason) continue;
      throw InputError(fmt::format("boundary.{}: {} is {:.6g} at {}; {}", problem.boundary_names[node.side],
                                   variable.name, value, describe_place(shown_place(mesh, node.at), mesh),
                                   *reason));
    }
  }
}

std::vector<double> BoundaryValues::share_totals(std::span<const double> edges, int stored, double time,
                                                 const Communicator& ranks) {
  std::vector<double> shares(nodes.size());
  std::vector<double> values(values_per_node());
  for (Total& total : totals_) {
    std::vector<std::size_t> members;
    std::vector<Sounding> section;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      if (nodes[k].side != total.side) continue;
      formulas_[total.side]->evaluate(nodes[k].at, time, values);
      if (values[1] != total.part) continue;
      const std::size_t depth = k / face_nodes_ * stored * face_nodes_ + k % face_nodes_;
      members.push_back(k);
      section.push_back({nodes[k].width, edges[depth], edges[depth + bed_ * face_nodes_]});
    }
    total.discharge.evaluate(0, 0, time, values);
    const std::vector<double> own = discharge_shares(section, values[0], gravity_, ranks);
    for (std::size_t k = 0; k < members.size(); ++k) shares[members[k]] = own[k];
  }
  return shares;
}

}  // namespace billow
