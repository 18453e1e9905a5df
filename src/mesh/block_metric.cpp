#include "src/mesh/block_metric.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "src/base/errors.hpp"

namespace billow {
namespace {

/// Applies D along an axis to a vector at the nodes. Taking differences first keeps the digits that matter.
template <class VectorAt>
Vector derivative_at(const SbpOperator& sbp, int axis, int node, const VectorAt& vector_at) {
  const int stride = axis == 0 ? 1 : sbp.size();
  const int index = node / stride % sbp.size();
  const SbpOperator::Row& row = sbp.rows[index];
  Vector sum{};
  int other = node + (row.first - index) * stride;
  for (const double entry : row.derivative) {
    for (int k = 0; k < 3; ++k) sum[k] += entry * (vector_at(other)[k] - vector_at(node)[k]);
    other += stride;
  }
  return sum;
}

}  // namespace

Vector cross_product(const Vector& a, const Vector& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

double length(const Vector& vector) {
  return std::sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
}

BlockMetric::BlockMetric(const Mesh& mesh, BlockId block) {
  // A block counts as folded where the sine of the angle between its axes is no more than this.
  constexpr double smallest_sine = 1e-10;
  // A Jacobian outside these limits is refused, with advice to choose other units.
  constexpr double smallest_volume = 1e-100;
  constexpr double largest_volume = 1e100;

  const Geometry& geometry = *mesh.geometry;
  nodes.reserve(mesh.block_nodes());
  for (const double eta : mesh.sbp.nodes) {
    for (const double xi : mesh.sbp.nodes) {
      const Place place = geometry.place_from_origin(block, {xi, eta});
      nodes.push_back({{place[0], place[1], place[2]}, {}, 0});
    }
  }
  const auto position = [&](int node) -> const Vector& { return nodes[node].position; };
  for (int index = 0; index < std::ssize(nodes); ++index) {
    Node& node = nodes[index];
    Vector up{0, 0, mesh.orientation};
    for (int k = 0; geometry.is_sphere() && k < 3; ++k) up[k] = node.position[k] / geometry.radius;
    const Vector tangent = derivative_at(mesh.sbp, 0, index, position);
    node.normal = {cross_product(derivative_at(mesh.sbp, 1, index, position), up),
                   cross_product(up, tangent)};
    for (int k = 0; k < 3; ++k) node.volume += tangent[k] * node.normal[0][k];

    const bool is_finite = std::isfinite(node.volume);
    const bool is_unfolded = node.volume > smallest_sine * length(node.normal[0]) * length(node.normal[1]);
    if (is_unfolded && node.volume > smallest_volume && node.volume < largest_volume) continue;
    const Place at = mesh.place(block, index);
    throw InputError(
        fmt::format("{}: {} {} near x = {:.6g}, y = {:.6g}; {}", geometry.key, geometry.name_of(block),
                    !is_finite ? "is not finite" : (is_unfolded ? "has an extreme size" : "is folded"), at[0],
                    at[1], is_unfolded ? "choose other units" : geometry.cure));
  }
}

std::vector<Vector> BlockMetric::subcell_normals(const SbpOperator& sbp, int axis) const {
  const int stride = axis == 0 ? 1 : sbp.size();
  const auto normal = [&](int node) -> const Vector& { return nodes[node].normal[axis]; };
  std::vector<Vector> faces(nodes.size());
  for (int node = 0; node < std::ssize(nodes); ++node) {
    const int index = node / stride % sbp.size();
    const Vector change = derivative_at(sbp, axis, node, normal);
    faces[node] = index == 0 ? normal(node) : faces[node - stride];
    for (int k = 0; k < 3; ++k) faces[node][k] += sbp.weights[index] * change[k];
  }
  return faces;
}

double BlockMetric::smallest_gap(int nodes_per_axis) const {
  double gap = HUGE_VAL;
  const auto measure = [&](int from, int to) {
    const Vector& a = nodes[from].position;
    const Vector& b = nodes[to].position;
    gap = std::min(gap, length({a[0] - b[0], a[1] - b[1], a[2] - b[2]}));
  };
  for (int node = 0; node < std::ssize(nodes); ++node) {
    if (node % nodes_per_axis > 0) measure(node - 1, node);
    if (node >= nodes_per_axis) measure(node - nodes_per_axis, node);
  }
  return gap;
}

double BlockMetric::smallest_angle() const {
  double sine = 1;
  for (const Node& node : nodes)
    sine = std::min(sine, node.volume / (length(node.normal[0]) * length(node.normal[1])));
  return std::asin(sine) * 180 / std::numbers::pi;
}

std::vector<double> block_weights(const Mesh& mesh, BlockId block) {
  std::vector<double> weights;
  weights.reserve(mesh.block_nodes());
  if (mesh.axes != 2) {
    const auto& [across, down] = mesh.field_axes;
    for (int node = 0; node < mesh.block_nodes(); ++node)
      weights.push_back(across.weight(node) * down.weight(node / mesh.nodes_per_axis()));
    return weights;
  }
  const BlockMetric metric(mesh, block);
  for (const double down : mesh.sbp.weights) {
    for (const double across : mesh.sbp.weights)
      weights.push_back(metric.nodes[weights.size()].volume * across * down);
  }
  return weights;
}

}  // namespace billow
