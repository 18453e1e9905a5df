#include "src/solver/connections.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <tuple>

#include "src/solver/block_order.hpp"

namespace billow {
namespace {

/// A face of this rank that reads ghosts.
struct GhostFace {
  enum Kind { on_side, remote, turned };
  /// Its kind, its side or the other rank, and a block and face that both ranks of a pair agree on.
  std::tuple<Kind, int, BlockId, int> order;
  Index local;
  int face;
  Neighbour neighbour;
};

/// The load that serves the most lanes and stays inside the state.
PackLink join(std::span<const Link> lanes, const Layout& layout, int side) {
  const Index reach = layout.along_face(side / 2, layout.rows - 1) + layout.row_stride;
  PackLink best{0, (1U << lanes.size()) - 1};
  for (Index served = 0; served < std::ssize(lanes) && best.strays != 0; ++served) {
    PackLink link{lanes[served] - served, 0};
    if (link.target < 0 || link.target + reach > layout.size()) continue;
    for (Index lane = 0; lane < std::ssize(lanes); ++lane)
      link.strays |= lanes[lane] == link.target + lane ? 0 : 1U << lane;
    if (std::popcount(link.strays) < std::popcount(best.strays)) best = link;
  }
  return best;
}

/// The packs whose lanes are each other's neighbours, lane for lane.
struct PackGraph {
  const Layout& layout;
  const std::vector<PackLink>& links;
  int sides;

  /// Negative if there is no such pack.
  [[nodiscard]] Index across(Index pack, int side) const {
    if (side >= sides) return -1;
    const PackLink& link = links[pack * sides + side];
    const Index origin = link.target - layout.face(side ^ 1);
    return link.strays == 0 && origin % layout.pack_stride == 0 ? origin / layout.pack_stride : -1;
  }

  /// In strips along y, so narrow that the pack above is within reach.
  void put_in_strips(std::span<Index> order) const {
    std::vector<bool> is_taken(layout.packs);
    const auto is_free = [&](Index pack) { return pack >= 0 && !is_taken[pack]; };
    auto next = order.begin();
    for (Index foot = 0; foot < layout.packs; ++foot) {
      for (Index first = foot; is_free(first); first = across(first, 3)) {
        Index pack = first;
        for (int count = 0; count < layout.reach && is_free(pack); ++count, pack = across(pack, 1)) {
          is_taken[pack] = true;
          *next++ = pack;
        }
      }
    }
  }

  [[nodiscard]] std::vector<int> turns_later(std::span<const Index> order) const {
    std::vector<Index> turn_of(layout.packs);
    for (Index turn = 0; turn < layout.packs; ++turn) turn_of[order[turn]] = turn;
    std::vector<int> result;
    for (Index pack = 0; pack < layout.packs; ++pack) {
      for (int side = 0; side < sides; ++side) {
        const Index other = across(pack, side);
        const Index later = other < 0 ? 0 : turn_of[other] - turn_of[pack];
        result.push_back(std::abs(later) <= layout.reach ? static_cast<int>(later) : 0);
      }
    }
    return result;
  }
};

}  // namespace

Connections::Connections(const Geometry& geometry, std::span<const BlockId> own,
                         const std::function<int(BlockId)>& owner, const Layout& layout) {
  const int faces = geometry.faces_per_block();
  const int rank = owner(own.front());
  const BlockPlaces place_of(own);
  const auto start_of = [&](BlockId block, int face) {
    return layout.origin(place_of(block)) + layout.face(face);
  };
  links.resize(layout.packs * faces * layout.block_lanes);
  const auto link = [&](Index local, int face) -> Link& {
    return links[(local % layout.packs * faces + face) * layout.block_lanes + local / layout.packs];
  };

  std::vector<GhostFace> ghosts;
  for (Index local = 0; local < layout.blocks; ++local) {
    for (int face = 0; face < faces; ++face) {
      const Neighbour next = geometry.across(own[local], face);
      if (next.boundary >= 0) {
        ghosts.push_back({{GhostFace::on_side, next.boundary, own[local], face}, local, face, next});
      } else if (const int other = owner(next.block); other != rank) {
        const bool leads = rank < other;
        ghosts.push_back(
            {{GhostFace::remote, other, leads ? own[local] : next.block, leads ? face : next.face},
             local,
             face,
             next});
      } else if (next.face != (face ^ 1) || next.is_reversed || !next.rotation.is_none()) {
        ghosts.push_back({{GhostFace::turned, 0, own[local], face}, local, face, next});
      } else {
        link(local, face) = start_of(next.block, next.face);
      }
    }
  }

  std::ranges::sort(ghosts, {}, &GhostFace::order);
  for (Index slot = 0; slot < std::ssize(ghosts); ++slot) {
    const auto& [order, local, face, next] = ghosts[slot];
    const GhostFace::Kind kind = std::get<0>(order);
    link(local, face) = ~(slot * layout.stored * layout.rows);
    const bool is_flipped = face % 2 == next.face % 2;
    if (next.rotation.is_oblique()) oblique_ghosts.push_back(slot);
    if (kind == GhostFace::turned) {
      turned_faces.push_back({start_of(next.block, next.face), next.face, next.is_reversed, is_flipped,
                              next.rotation.cosine, next.rotation.sine});
      continue;
    }
    const Rotation outward = next.rotation.inverse();
    edge_faces.push_back(
        {start_of(own[local], face), face, next.is_reversed, is_flipped, outward.cosine, outward.sine});
    if (kind == GhostFace::on_side) {
      side_faces.push_back({own[local], face, next.boundary});
    } else if (!messages.empty() && messages.back().rank == std::get<1>(order)) {
      ++messages.back().faces;
    } else {
      messages.push_back({std::get<1>(order), slot, 1});
    }
  }

  for (Index spare = layout.blocks; spare < layout.packs * layout.block_lanes; ++spare) {
    for (int face = 0; face < faces; ++face) link(spare, face) = link(layout.blocks - 1, face);
  }
  for (Index k = 0; layout.block_lanes > 1 && k < layout.packs * faces; ++k) {
    pack_links.push_back(join(std::span(links).subspan(k * layout.block_lanes, layout.block_lanes), layout,
                              static_cast<int>(k % faces)));
  }
}

WorkList::WorkList(const Layout& layout, const Connections& connections, const Tiling& tiling, int sides) {
  const Index first_remote = std::ssize(connections.side_faces) * layout.stored * layout.rows;
  const auto needs_no_other_rank = [&](Index item) {
    const Index pack = item / tiling.per_block();
    const Index down = std::ssize(tiling.spans[1]);
    const std::array<Index, 2> place{item % tiling.per_block() / down, item % down};
    for (int side = 0; side < sides; ++side) {
      if (place[side / 2] != side % 2 * (std::ssize(tiling.spans[side / 2]) - 1)) continue;
      for (int lane = 0; lane < layout.block_lanes; ++lane) {
        if (~connections.links[(pack * sides + side) * layout.block_lanes + lane] >= first_remote)
          return false;
      }
    }
    return true;
  };
  const bool sweeps = layout.reach > 0;
  const PackGraph packs{layout, connections.pack_links, sides};
  items.resize(layout.packs * tiling.per_block());
  sweeps ? packs.put_in_strips(items) : std::iota(items.begin(), items.end(), 0);
  interior = std::stable_partition(items.begin(), items.end(), needs_no_other_rank) - items.begin();
  if (sweeps) turns_later = packs.turns_later(items);
}

}  // namespace billow
