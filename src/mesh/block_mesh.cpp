#include "src/mesh/block_mesh.hpp"

#include <algorithm>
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

}  // namespace

Partition BlockMesh::share(int ranks) const {
  const auto count = static_cast<int>(blocks());
  Partition even({1, count}, ranks);
  if (ranks == 1) return even;
  const double size = std::max(bounds[1][0] - bounds[0][0], bounds[1][1] - bounds[0][1]);
  const Place first = place(0, 0.5, 0.5);
  std::vector<Centre> cloud;
  cloud.reserve(count);
  for (int block = 0; block < count; ++block) {
    const Place centre = place(block, 0.5, 0.5);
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
