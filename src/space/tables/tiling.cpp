#include "src/space/tables/tiling.hpp"

#include <algorithm>

#include "src/space/device/device.hpp"

namespace billow {
namespace {

/// A tile's length along each axis, in columns along x and in places along the others.
using Extent = std::array<int, max_axes>;

/// Cuts an axis into spans of `length`. `bands` has what each of its columns or places reads. The windows are
/// counted in units of 2^shift nodes.
std::vector<TileSpan> cut(const std::vector<Band>& bands, int length, int shift) {
  std::vector<TileSpan> spans;
  const auto total = static_cast<int>(bands.size());
  for (int begin = 0; begin < total; begin += length) {
    TileSpan span{{begin, std::min(begin + length, total)}, {begin, 0}};
    for (int k = span.own.begin; k < span.own.end; ++k) {
      span.window.begin = std::min(span.window.begin, bands[k].first >> shift);
      span.window.end = std::max(span.window.end, ((bands[k].first + bands[k].count - 1) >> shift) + 1);
    }
    spans.push_back(span);
  }
  return spans;
}

class Tiler {
 public:
  Tiler(const Layout& layout, const OperatorTables& tables, const KernelTraits& traits)
      : layout_(layout), traits_(traits) {
    bands_.fill({Band{0, 1, 0}});
    bands_[0] = tables.column_bands;
    for (int axis = 1; axis < layout.axes; ++axis) {
      bands_[axis].clear();
      for (int place = 0; place < layout.nodes; ++place)
        bands_[axis].push_back(axis == 1 ? tables.batch_bands[place / traits.batch]
                                         : tables.stencils[axis * layout.nodes + place].band);
    }
  }

  /// Returns the tiling into the fewest equal tiles that are no larger than `extent`.
  [[nodiscard]] Tiling cut_into(Extent extent, int only_axis = Tiles::every_axis) const {
    Tiling tiling{};
    Tiles& sizes = tiling.sizes;
    sizes.axis = only_axis;
    sizes.window_size = sizes.largest_tile = 1;
    for (int axis = 0; axis < max_axes; ++axis) {
      extent[axis] = even_part(static_cast<int>(bands_[axis].size()), extent[axis]);
      if (axis == 1) extent[axis] = parts_needed(extent[axis], traits_.batch) * traits_.batch;
      tiling.spans[axis] = cut(bands_[axis], extent[axis], axis == 0 ? layout_.column_shift : 0);
      int widest = 0;
      for (TileSpan& span : tiling.spans[axis]) {
        if (only_axis != Tiles::every_axis && axis != only_axis) span.window = span.own;
        widest = std::max(widest, span.window.size());
      }
      sizes.window_size *= widest;
      sizes.largest_tile *= tiling.spans[axis].front().own.size();
    }
    const auto [x, y, z] = extent;
    const Extent faces{parts_needed(y, traits_.width) * z, x * z, x * y};
    sizes.largest_face = only_axis == Tiles::every_axis
                             ? *std::max_element(faces.begin(), faces.begin() + layout_.axes)
                             : faces[only_axis];
    return tiling;
  }

  [[nodiscard]] Tiling whole() const { return cut_into({layout_.columns, layout_.nodes, layout_.nodes}); }

  /// A window takes less than half of a cache of 1 MiB. A block that is one tile needs no pass for Γ.
  [[nodiscard]] Tiling for_cpu() const {
    constexpr Index room = Index{450} * 1024;
    if (Index{layout_.columns} * layout_.rows * traits_.point_bytes <= room) return whole();
    return cut_into(layout_.axes == 2 ? Extent{56 / traits_.width, 30, 1} : Extent{16 / traits_.width, 8, 8});
  }

  /// A tile has as many lines as give each thread a node, if their window and their interfaces' rates fit a
  /// team's scratch memory. Tiles along y and z are short enough to be about 8 columns wide, so that their
  /// loads coalesce.
  [[nodiscard]] Tiling for_gpu(int axis) const {
    constexpr int widest_margins = 16;
    constexpr int short_length = 28;
    constexpr int least_columns = 7;
    constexpr int bytes_for_maxima = 256;
    const int longest =
        std::min<int>(largest_team, team_scratch_bytes / traits_.point_bytes - widest_margins);
    const int across_columns = layout_.nodes <= largest_team / least_columns ? layout_.nodes : short_length;
    Extent extent{1, 1, 1};
    extent[axis] = axis == 0 ? longest : across_columns;
    int& lines = extent[axis == 0 ? 1 : 0];
    for (lines = largest_team / even_part(layout_.nodes, extent[axis]);; --lines) {
      Tiling tiling = cut_into(extent, axis);
      const int face_bytes = tiling.sizes.largest_face * traits_.variables * int{sizeof(double)};
      const int bytes = tiling.sizes.window_size * traits_.point_bytes + 2 * face_bytes + bytes_for_maxima;
      if (bytes <= team_scratch_bytes || lines == 1) return tiling;
    }
  }

 private:
  const Layout& layout_;
  const KernelTraits& traits_;
  std::array<std::vector<Band>, max_axes> bands_;
};

}  // namespace

std::vector<Tiling> make_tilings(const Layout& layout, const OperatorTables& tables,
                                 const KernelTraits& traits) {
  constexpr int columns_of_a_line = 128;
  const Tiler tiler(layout, tables, traits);
  if (!traits.is_tiled) return {tiler.whole()};
  if (layout.axes == 1) return {tiler.cut_into({columns_of_a_line, 1, 1})};
  if (traits.width > 1) return {tiler.for_cpu()};
  std::vector<Tiling> tilings;
  tilings.reserve(layout.axes);
  for (int axis = 0; axis < layout.axes; ++axis) tilings.push_back(tiler.for_gpu(axis));
  return tilings;
}

}  // namespace billow
