#include "src/space/terms/boundary_values.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernels/geometry/block_shape.hpp"
#include "src/base/errors.hpp"
#include "src/case/load.hpp"
#include "src/mesh/block_metric.hpp"
#include "src/space/sampling.hpp"

namespace billow {

std::vector<BoundaryFace> boundary_faces_of(const Mesh& mesh) {
  std::vector<BoundaryFace> faces;
  for (const BlockId block : mesh.partition.blocks_of(mesh.rank)) {
    for (int face = 0; face < 2 * mesh.axes; ++face) {
      if (const int boundary = mesh.geometry->across(block, face).boundary; boundary >= 0)
        faces.push_back({block, face, boundary});
    }
  }
  std::ranges::stable_sort(faces, {}, &BoundaryFace::boundary);
  return faces;
}

BoundaryValues::BoundaryValues(const Case& problem, const Mesh& mesh)
    : equation_(equation_of(problem)),
      parameters_(problem.equation.parameters),
      face_nodes_(mesh.rows_per_block()),
      formulas_(problem.boundary.size()) {
  for (int boundary = 0; boundary < std::ssize(problem.boundary); ++boundary) {
    std::vector<Alternative> alternatives;
    for (const BoundaryPart& part : problem.boundary[boundary]) {
      const auto number = static_cast<int>(parts.size());
      parts.push_back(part.kind);
      StateFormulas values(equation_.planes, "0");
      for (std::size_t k = 0; k < part.state.size(); ++k)
        values[equation_.variables[k].plane] = part.state[k];
      values.push_back(std::to_string(number));
      alternatives.push_back({part.where, values});
      if (part.kind.divide_total != nullptr)
        totals_.push_back({boundary, number, formulas_of(problem, {part.state[0]})});
    }
    if (!alternatives.empty()) formulas_[boundary] = first_that_applies(problem, alternatives);
  }
  list_nodes(mesh);
  check(problem, mesh);
}

void BoundaryValues::list_nodes(const Mesh& mesh) {
  const BlockShape shape{mesh.axes, mesh.sbp.size()};
  for (const auto& [block, face, boundary] : boundary_faces_of(mesh)) {
    const int axis = face / 2;
    const std::vector<Place> points = mesh.sample_points(block);
    const auto metric = mesh.is_curved() ? std::optional(BlockMetric(mesh, block)) : std::nullopt;
    for (int line = 0; line < shape.rows(); ++line) {
      const NodeIndex node = shape.end_of(axis, face % 2, line);
      const int index = node.row * shape.nodes + node.i;
      double weight = metric ? length(metric->nodes[index].normal[axis]) : 1;
      for (int along = 0; along < mesh.axes; ++along) {
        if (along != axis) weight *= mesh.weight(along, shape.place(along, node));
      }
      nodes.push_back({boundary, points[index], weight});
    }
  }
}

BoundaryValues::Given BoundaryValues::given_at(const Node& node, double time) {
  std::vector<double> values(equation_.planes + 1);
  formulas_[node.boundary]->evaluate(node.at, time, values);
  const BoundaryDescription& part = parts[static_cast<std::size_t>(values.back())];
  values.pop_back();
  return {part, values};
}

void BoundaryValues::check(const Case& problem, const Mesh& mesh) {
  for (const Node& node : nodes) {
    const auto [part, values] = given_at(node, 0);
    for (std::size_t k = 0; k < equation_.variables.size() && !part.values.empty(); ++k) {
      Description::Variable variable = equation_.variables[k];
      const double value = values[variable.plane];
      if (k < part.values.size() && part.values[k].key != variable.name)
        variable = {part.values[k].key, "", "", part.values[k].positive};
      const auto reason = why_refused(variable, value, problem.scheme.limiter != Limiter::none);
      if (!reason) continue;
      throw InputError(fmt::format("boundary.{}: {} is {:.6g} at {}; {}",
                                   problem.boundary_names[node.boundary], variable.name, value,
                                   describe_place(shown_place(mesh, node.at), mesh), *reason));
    }
  }
}

std::vector<double> BoundaryValues::divide_totals(std::span<const double> traces, double time,
                                                  const Communicator& ranks) {
  std::vector<double> portions(nodes.size());
  const std::size_t planes = equation_.planes;
  for (Total& total : totals_) {
    BoundarySection section{.nodes = {},
                            .total = 0,
                            .parameters = parameters_,
                            .reduce = [&](std::span<std::int64_t> sums, std::span<double> maxima) {
                              ranks.reduce(sums, maxima);
                            }};
    total.formula.evaluate(0, 0, time, std::span(&section.total, 1));
    std::vector<std::size_t> members;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      if (nodes[k].boundary != total.boundary || &given_at(nodes[k], time).part != &parts[total.part])
        continue;
      const std::size_t line = k % face_nodes_;
      std::vector<double> state(planes);
      for (std::size_t plane = 0; plane < planes; ++plane)
        state[plane] = traces[(k - line) * planes + plane * face_nodes_ + line];
      members.push_back(k);
      section.nodes.push_back({nodes[k].width, std::move(state)});
    }
    const std::vector<double> own = parts[total.part].divide_total(section);
    for (std::size_t k = 0; k < members.size(); ++k) portions[members[k]] = own[k];
  }
  return portions;
}

}  // namespace billow
