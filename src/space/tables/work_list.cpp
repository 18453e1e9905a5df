#include "src/space/tables/work_list.hpp"

#include <algorithm>
#include <numeric>

namespace billow {
namespace {

/// Says which bundles are each other's neighbours, lane for lane.
struct BundleGraph {
  static constexpr int next_along_x = 1, next_along_y = 3;

  const Layout& layout;
  const std::vector<BundleLink>& links;

  /// Returns the bundle across a face, or −1 if the lanes' neighbours are not the lanes of one.
  [[nodiscard]] Index across(Index bundle, int face) const {
    if (face >= layout.faces()) return -1;
    const BundleLink& link = links[bundle * layout.faces() + face];
    return link.irregular_lanes == 0 ? link.position / layout.bundle_stride : -1;
  }

  /// Orders the bundles in strips along y, which are so narrow that the next one along y is within the
  /// look-ahead.
  void put_in_strips(std::span<Index> order) const {
    std::vector<bool> is_taken(layout.bundles);
    const auto is_free = [&](Index bundle) { return bundle >= 0 && !is_taken[bundle]; };
    auto next = order.begin();
    for (Index foot = 0; foot < layout.bundles; ++foot) {
      for (Index first = foot; is_free(first); first = across(first, next_along_y)) {
        Index bundle = first;
        for (int count = 0; count < layout.look_ahead && is_free(bundle); ++count) {
          is_taken[bundle] = true;
          *next++ = bundle;
          bundle = across(bundle, next_along_x);
        }
      }
    }
  }

  [[nodiscard]] std::vector<int> steps_to_neighbour(std::span<const Index> order) const {
    std::vector<Index> turn_of(layout.bundles);
    for (Index turn = 0; turn < layout.bundles; ++turn) turn_of[order[turn]] = turn;
    std::vector<int> steps;
    for (Index bundle = 0; bundle < layout.bundles; ++bundle) {
      for (int face = 0; face < layout.faces(); ++face) {
        const Index other = across(bundle, face);
        const Index later = other < 0 ? 0 : turn_of[other] - turn_of[bundle];
        steps.push_back(std::abs(later) <= layout.look_ahead ? static_cast<int>(later) : 0);
      }
    }
    return steps;
  }
};

bool needs_other_ranks(const Layout& layout, const Connections& connections, const Tiling& tiling,
                       Index item) {
  const Index first_remote = connections.boundary_faces * layout.rows;
  const Index bundle = item / tiling.per_block();
  for (int axis = max_axes - 1; axis >= 0; --axis) {
    const Index tiles = std::ssize(tiling.spans[axis]);
    for (int end = 0; end < 2 && axis < layout.axes; ++end) {
      if (item % tiles != end * (tiles - 1)) continue;
      const Link* lanes = &connections.links[(bundle * layout.faces() + 2 * axis + end) * layout.block_lanes];
      if (std::any_of(lanes, lanes + layout.block_lanes, [&](Link link) { return ~link >= first_remote; }))
        return true;
    }
    item /= tiles;
  }
  return false;
}

}  // namespace

WorkList::WorkList(const Layout& layout, const Connections& connections, const Tiling& tiling)
    : items(layout.bundles * tiling.per_block()) {
  const BundleGraph bundles{layout, connections.bundle_links};
  if (layout.look_ahead > 0) {
    bundles.put_in_strips(items);
  } else {
    std::iota(items.begin(), items.end(), 0);
  }
  const auto is_interior = [&](Index item) { return !needs_other_ranks(layout, connections, tiling, item); };
  interior = std::stable_partition(items.begin(), items.end(), is_interior) - items.begin();
  if (layout.look_ahead > 0) steps_to_neighbour = bundles.steps_to_neighbour(items);
}

}  // namespace billow
