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
        bands_[axis].push_back(
            axis == 1 ? tables.batch_bands[parts_needed(layout.nodes, traits.batch) + place / traits.batch]
                      : tables.stencils[axis * layout.nodes + place].band);
    }
  }

  /// Returns the tiling into the fewest equal tiles that are no larger than `extent`.
  [[nodiscard]] Tiling cut_into(Extent extent) const {
    Tiling tiling{};
    Tiles& sizes = tiling.sizes;
    sizes.window_size = 1;
    for (int axis = 0; axis < max_axes; ++axis) {
      extent[axis] = even_part(static_cast<int>(bands_[axis].size()), extent[axis]);
      if (axis == 1) extent[axis] = parts_needed(extent[axis], traits_.batch) * traits_.batch;
      tiling.spans[axis] = cut(bands_[axis], extent[axis], axis == 0 ? layout_.column_shift : 0);
      int widest = 0;
      for (const TileSpan& span : tiling.spans[axis]) widest = std::max(widest, span.window.size());
      sizes.window_size *= widest;
    }
    const auto [x, y, z] = extent;
    const Extent faces{parts_needed(y, traits_.width) * z, x * z, x * y};
    sizes.largest_face = *std::max_element(faces.begin(), faces.begin() + layout_.axes);
    return tiling;
  }

  [[nodiscard]] Tiling whole() const { return cut_into({layout_.columns, layout_.nodes, layout_.nodes}); }

  /// A window takes less than half of a cache of 1 MiB. A block that is one tile needs no pass for Γ.
  [[nodiscard]] Tiling for_cpu() const {
    constexpr Index room = Index{450} * 1024;
    if (Index{layout_.columns} * layout_.rows * traits_.point_bytes <= room) return whole();
    return cut_into(layout_.axes == 2 ? Extent{56 / traits_.width, 30, 1} : Extent{16 / traits_.width, 8, 8});
  }

 private:
  const Layout& layout_;
  const KernelTraits& traits_;
  std::array<std::vector<Band>, max_axes> bands_;
};

/// Cuts the lines along one axis. Spans along y and z are so short that a team takes 8 of them side by side,
/// and its loads coalesce.
Tiling cut_for_gpu(const Layout& layout, const OperatorTables& tables, const KernelTraits& traits, int axis) {
  constexpr int longest_along_x = 144;
  constexpr int longest_across = 36;
  // The window's margins and the segment's own values take at most so many places.
  constexpr int margins = 32;
  const int batches = parts_needed(layout.nodes, traits.batch);
  std::vector<Band> bands;
  bands.reserve(layout.nodes);
  Stretch coefficients{static_cast<int>(tables.coefficients.size()), 0};
  for (int place = 0; place < layout.nodes; ++place) {
    const Band& band = bands.emplace_back(tables.batch_bands[axis * batches + place / traits.batch]);
    const auto start = static_cast<int>(band.start);
    coefficients = {std::min(coefficients.begin, start),
                    std::max(coefficients.end, start + 2 * traits.batch * band.count)};
  }
  const Index room = team_scratch_bytes - coefficients.size() * Index{sizeof(double)};
  const int longest = std::min(axis == 0 ? longest_along_x : longest_across,
                               static_cast<int>(room / traits.line_bytes) - margins);
  const int length = even_part(batches, longest / traits.batch) * traits.batch;

  Tiling tiling{};
  for (int other = 0; other < max_axes; ++other) {
    const Stretch all{0, other < layout.axes ? layout.nodes : 1};
    tiling.spans[other] = other == axis ? cut(bands, length, 0) : std::vector{TileSpan{all, all}};
  }
  tiling.sizes.axis = axis;
  tiling.sizes.longest_span = length;
  tiling.sizes.coefficients = coefficients;
  for (const TileSpan& span : tiling.spans[axis])
    tiling.sizes.window_size = std::max(tiling.sizes.window_size, span.window.size());
  return tiling;
}

}  // namespace

std::vector<Tiling> make_tilings(const Layout& layout, const OperatorTables& tables,
                                 const KernelTraits& traits) {
  constexpr int columns_of_a_line = 128;
  const Tiler tiler(layout, tables, traits);
  if (!traits.is_tiled) return {tiler.whole()};
  if (traits.width > 1)
    return {layout.axes == 1 ? tiler.cut_into({columns_of_a_line, 1, 1}) : tiler.for_cpu()};
  std::vector<Tiling> tilings;
  tilings.reserve(layout.axes);
  for (int axis = 0; axis < layout.axes; ++axis) tilings.push_back(cut_for_gpu(layout, tables, traits, axis));
  return tilings;
}

}  // namespace billow
