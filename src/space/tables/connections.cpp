#include "src/space/tables/connections.hpp"

#include <algorithm>
#include <bit>
#include <tuple>

#include "src/space/tables/block_order.hpp"

namespace billow {
namespace {

/// A face of this rank that reads the halo.
struct HaloFace {
  enum Kind { on_boundary, remote, reoriented };
  /// This has its kind, its boundary or the other rank, and a block and face that both ranks of a pair agree
  /// on.
  std::tuple<Kind, int, BlockId, int> order;
  Index local;
  int face;
  Neighbour neighbour;
};

/// Returns the one load that serves the most lanes of a face, and stays inside every field.
BundleLink join_lanes(std::span<const Link> lanes, const Layout& layout, int face) {
  const auto count = static_cast<int>(lanes.size());
  const Index face_length = layout.along_face(layout.shape(), face / 2, layout.rows - 1) + count;
  BundleLink best{0, 0, (1U << lanes.size()) - 1};
  for (int served = 0; served < count && best.irregular_lanes != 0; ++served) {
    if (lanes[served] < 0) continue;
    const auto own_lane = static_cast<int>(lanes[served] % count);
    BundleLink link{lanes[served] - own_lane, own_lane - served, 0};
    if (link.position + link.shift < 0 || link.position + link.shift + face_length > layout.positions())
      continue;
    for (int lane = 0; lane < count; ++lane) {
      const int other = lane + link.shift;
      if (other < 0 || other >= count || lanes[lane] != link.position + other)
        link.irregular_lanes |= 1U << lane;
    }
    if (std::popcount(link.irregular_lanes) < std::popcount(best.irregular_lanes)) best = link;
  }
  return best;
}

}  // namespace

Connections::Connections(const Geometry& geometry, std::span<const BlockId> own,
                         const std::function<int(BlockId)>& owner, const Layout& layout) {
  const int faces = layout.faces();
  const int rank = owner(own.front());
  const BlockIndices index_of(own);
  const auto position_of = [&](BlockId block, int face) {
    return layout.origin(index_of(block)) + layout.face_start(face);
  };
  links.resize(layout.bundles * faces * layout.block_lanes);
  const auto link = [&](Index local, int face) -> Link& {
    return links[(local % layout.bundles * faces + face) * layout.block_lanes + local / layout.bundles];
  };

  std::vector<HaloFace> halo;
  for (Index local = 0; local < layout.blocks; ++local) {
    for (int face = 0; face < faces; ++face) {
      const Neighbour next = geometry.across(own[local], face);
      if (next.boundary >= 0) {
        halo.push_back({{HaloFace::on_boundary, next.boundary, own[local], face}, local, face, next});
      } else if (const int other = owner(next.block); other != rank) {
        const bool leads = rank < other;
        halo.push_back({{HaloFace::remote, other, leads ? own[local] : next.block, leads ? face : next.face},
                        local,
                        face,
                        next});
      } else if (next.face != (face ^ 1) || next.is_reversed || !next.rotation.is_none()) {
        halo.push_back({{HaloFace::reoriented, 0, own[local], face}, local, face, next});
      } else {
        link(local, face) = position_of(next.block, next.face);
      }
    }
  }

  std::ranges::sort(halo, {}, &HaloFace::order);
  for (Index slot = 0; slot < std::ssize(halo); ++slot) {
    const auto& [order, local, face, next] = halo[slot];
    const HaloFace::Kind kind = std::get<0>(order);
    link(local, face) = ~(slot * layout.rows);
    const bool is_flipped = face % 2 == next.face % 2;
    if (next.rotation.is_oblique()) oblique_faces.push_back(slot);
    if (kind == HaloFace::reoriented) {
      reoriented_faces.push_back({position_of(next.block, next.face), next.face, next.is_reversed, is_flipped,
                                  next.rotation.cosine, next.rotation.sine});
      continue;
    }
    const Rotation outward = next.rotation.inverse();
    outer_faces.push_back(
        {position_of(own[local], face), face, next.is_reversed, is_flipped, outward.cosine, outward.sine});
    if (kind == HaloFace::on_boundary) {
      ++boundary_faces;
    } else if (!messages.empty() && messages.back().rank == std::get<1>(order)) {
      ++messages.back().faces;
    } else {
      messages.push_back({std::get<1>(order), slot, 1});
    }
  }

  for (Index spare = layout.blocks; spare < layout.bundles * layout.block_lanes; ++spare) {
    for (int face = 0; face < faces; ++face) link(spare, face) = link(layout.blocks - 1, face);
  }
  for (Index k = 0; layout.block_lanes > 1 && k < layout.bundles * faces; ++k) {
    const auto lanes = std::span(links).subspan(k * layout.block_lanes, layout.block_lanes);
    bundle_links.push_back(join_lanes(lanes, layout, static_cast<int>(k % faces)));
  }
}

}  // namespace billow
