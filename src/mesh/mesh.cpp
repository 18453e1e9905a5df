#include "src/mesh/mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <limits>

#include "src/base/errors.hpp"
#include "src/mesh/box_geometry.hpp"

namespace billow {
namespace {

std::atomic<std::int64_t> meshes_built{0};

Axis axis_of(const BlockRow& row, const SbpOperator& sbp) { return {row, sbp.nodes, sbp.weights}; }

/// Stacks all blocks in one column. The weights of its two axes multiply to those of a block's nodes, apart
/// from the metric of a curved block.
std::array<Axis, 2> column_of_blocks(const Geometry& geometry, const SbpOperator& sbp) {
  constexpr int most_blocks = std::numeric_limits<int>::max();
  if (geometry.blocks() > most_blocks)
    throw InputError(fmt::format("this kind of mesh may have at most {} blocks", most_blocks));
  const auto blocks = static_cast<int>(geometry.blocks());
  const auto widths = geometry.block_widths.value_or(std::array{1.0, 1.0, 1.0});
  Axis rows = axis_of({0, widths[1] * blocks, blocks}, sbp);
  if (geometry.axes() == 3) {
    rows.upper *= widths[2];
    rows.unit_nodes.clear();
    rows.unit_weights.clear();
    for (const double layer_weight : sbp.weights) {
      rows.unit_nodes.insert(rows.unit_nodes.end(), sbp.nodes.begin(), sbp.nodes.end());
      for (const double row_weight : sbp.weights) rows.unit_weights.push_back(row_weight * layer_weight);
    }
  }
  return {axis_of({0, widths[0], 1}, sbp), rows};
}

std::array<Axis, 2> axes_of_fields(const Geometry& geometry, const SbpOperator& sbp) {
  const std::optional<Box> box = geometry.box_of_fields();
  if (!box) return column_of_blocks(geometry, sbp);
  return {axis_of(box->along(0), sbp), box->dimension == 2 ? axis_of(box->along(1), sbp) : Axis{}};
}

bool is_left_handed(const Geometry& geometry) {
  if (geometry.is_sphere()) return false;
  // These points are the first block's centre, and a short step from it along each axis.
  const Place a = geometry.place_from_origin(0, {0.5, 0.5});
  const Place b = geometry.place_from_origin(0, {0.51, 0.5});
  const Place c = geometry.place_from_origin(0, {0.5, 0.51});
  return (b[0] - a[0]) * (c[1] - a[1]) < (b[1] - a[1]) * (c[0] - a[0]);
}

}  // namespace

Mesh::Mesh(std::shared_ptr<const Geometry> blocks, const OperatorChoice& choice, int this_rank,
           int rank_count)
    : geometry(std::move(blocks)),
      axes(geometry->axes()),
      sbp(make_operator(choice)),
      rank(this_rank),
      ranks(rank_count),
      field_axes(axes_of_fields(*geometry, sbp)),
      windows({field_axes[0].blocks, field_axes[1].blocks}, ranks),
      partition(geometry->partition(ranks)),
      orientation(is_left_handed(*geometry) ? -1 : 1) {
  take_window();
  ++meshes_built;
}

Mesh::Mesh(const Box& box, const OperatorChoice& choice, int this_rank, int rank_count)
    : Mesh(std::make_shared<BoxGeometry>(box, BoxGeometry::Periodicity{true, true, true}), choice, this_rank,
           rank_count) {}

Mesh Mesh::for_rank(int other_rank) const {
  Mesh other = *this;
  other.rank = other_rank;
  other.take_window();
  return other;
}

std::int64_t Mesh::count_built() { return meshes_built; }

void Mesh::take_window() {
  const Windows::Window window = windows.window(rank);
  for (std::size_t axis = 0; axis < field_axes.size(); ++axis) {
    field_axes[axis].first_block = window.first[axis];
    field_axes[axis].local_blocks = window.count[axis];
  }
}

std::vector<BlockId> Mesh::window_blocks() const {
  const auto& [across, down] = field_axes;
  std::vector<BlockId> blocks;
  blocks.reserve(BlockId{across.local_blocks} * down.local_blocks);
  for (BlockId row = down.first_block; row < down.first_block + down.local_blocks; ++row) {
    for (BlockId column = across.first_block; column < across.first_block + across.local_blocks; ++column)
      blocks.push_back(row * across.blocks + column);
  }
  return blocks;
}

double Mesh::block_width(int axis) const {
  if (axis >= axes) return 1;
  // Where the blocks' axes are those of the fields, both must give the same width to the last bit.
  if (axes <= std::ssize(field_axes)) return field_axes[axis].block_width();
  return is_curved() ? 1 : (*geometry->block_widths)[axis];
}

double Mesh::smallest_gap() const {
  double width = block_width(0);
  for (int axis = 1; axis < axes; ++axis) width = std::min(width, block_width(axis));
  return width * sbp.nodes[1];
}

}  // namespace billow
