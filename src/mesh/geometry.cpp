#include "src/mesh/geometry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

namespace billow {
namespace {

struct Centre {
  std::array<float, 3> at;
  int block;
};

/// Gives the blocks to the ranks from `first` to `end`, cutting across the longest extent of the cloud.
void bisect(std::span<Centre> cloud, int first, int end, const Partition& even, std::vector<int>& owners) {
  if (end - first == 1) {
    for (const Centre& centre : cloud) owners[centre.block] = first;
    return;
  }
  std::array<float, 3> extents{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] =
        std::ranges::minmax(cloud, {}, [&](const Centre& each) { return each.at[axis]; });
    extents[axis] = high.at[axis] - low.at[axis];
  }
  const auto axis = std::ranges::max_element(extents) - extents.begin();
  const int middle = (first + end) / 2;
  const BlockId count = even.start(middle) - even.start(first);
  std::ranges::nth_element(cloud, cloud.begin() + count, {}, [&](const Centre& each) {
    return std::pair{each.at[axis], each.block};
  });
  bisect(cloud.first(count), first, middle, even, owners);
  bisect(cloud.subspan(count), middle, end, even, owners);
}

/// Returns `sample_inset` as a fraction of a block.
double inset_in(const Geometry& geometry, BlockId block) {
  const Place centre = geometry.place_from_origin(block, {0.5, 0.5});
  double size = HUGE_VAL;
  for (const UnitPoint& middle_of_face : {UnitPoint{0, 0.5}, UnitPoint{0.5, 0}}) {
    const Place face = geometry.place_from_origin(block, middle_of_face);
    size = std::min(size, 2 * std::hypot(face[0] - centre[0], face[1] - centre[1], face[2] - centre[2]));
  }
  const auto& [low, high] = geometry.bounds;
  return sample_inset * std::max({-low[0], -low[1], high[0], high[1]}) / size;
}

}  // namespace

Place Geometry::place(BlockId block, const UnitPoint& within) const {
  Place point = place_from_origin(block, within);
  for (std::size_t axis = 0; axis < origin.size(); ++axis) point[axis] += origin[axis];
  return point;
}

Place Geometry::place_of_node(BlockId block, std::span<const double> nodes, int node) const {
  return place(block, {nodes[node % nodes.size()], nodes[node / nodes.size()]});
}

std::vector<Place> Geometry::sample_points(BlockId block, std::span<const double> nodes) const {
  // The inset is at most a quarter of the way to the next node.
  const double inset = std::min(inset_in(*this, block), nodes[1] / 4);
  const auto inside = [&](double fraction) { return std::clamp(fraction, inset, 1 - inset); };
  std::vector<Place> points;
  points.reserve(nodes.size() * nodes.size());
  for (const double eta : nodes) {
    for (const double xi : nodes) points.push_back(place(block, {inside(xi), inside(eta)}));
  }
  return points;
}

std::string Geometry::count_in_words() const {
  return fmt::format("{}{}", blocks(), is_curved() ? " curved" : "");
}

Partition Geometry::partition(int ranks) const {
  const auto count = static_cast<int>(blocks());
  Partition even({1, count}, ranks);
  if (ranks == 1) return even;
  const double size = std::max(bounds[1][0] - bounds[0][0], bounds[1][1] - bounds[0][1]);
  const Place first = place_from_origin(0, {0.5, 0.5});
  std::vector<Centre> cloud;
  cloud.reserve(count);
  for (int block = 0; block < count; ++block) {
    const Place centre = place_from_origin(block, {0.5, 0.5});
    Centre& entry = cloud.emplace_back(Centre{{}, block});
    for (int axis = 0; axis < 3; ++axis) {
      const double scaled = (centre[axis] - first[axis]) / size;
      entry.at[axis] = scaled == scaled ? static_cast<float>(scaled) : 0;  // A NaN is reported later.
    }
  }
  std::vector<int> owners(count);
  bisect(cloud, 0, ranks, even, owners);
  return {ranks, std::move(owners)};
}

}  // namespace billow
