#include "src/solver/mesh_tables.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "src/mesh/mesh.hpp"

namespace billow {
namespace {

template <class Integer>
Integer parts_needed(Integer total, Integer part) {
  return (total + part - 1) / part;
}

/// The size of the fewest equal parts of `total` that are no larger than `limit`.
int even_part(int total, int limit) { return parts_needed(total, parts_needed(total, limit)); }

/// Rounds a row of S so that it sums to exactly 0. Otherwise the mean of g would make the totals drift.
void balance(std::vector<double>& row, int diagonal) {
  double size = 0;
  for (const double entry : row) size += std::abs(entry);
  if (size == 0) return;
  const double quantum = std::ldexp(1.0, std::ilogb(size) - 52);
  double sum = 0;
  for (double& entry : row) sum += entry = std::round(entry / quantum) * quantum;
  row[diagonal] -= sum;
}

/// Appends bands to one array. Equal bands, as all of a stencil's inner rows are, are stored once.
class BandPool {
 public:
  explicit BandPool(std::vector<double>& coefficients) : coefficients_(coefficients) {}

  /// The rows from `first_row` on, one in each of `lanes` lanes.
  Band add(const SbpOperator& sbp, double block_width, int first_row, int lanes) {
    const int end_row = std::min(first_row + lanes, sbp.size());
    int first = sbp.size();
    int end = 0;
    for (int i = first_row; i < end_row; ++i) {
      first = std::min(first, sbp.rows[i].first);
      end = std::max(end, sbp.rows[i].first + static_cast<int>(sbp.rows[i].derivative.size()));
    }
    std::vector<double> entries(std::size_t{2} * lanes * (end - first), 0.0);
    for (int i = first_row; i < end_row; ++i) {
      std::vector<double> damping;
      for (int j = first; j < end; ++j)
        damping.push_back(sbp.dissipation(i, j) / (2 * block_width * sbp.weights[i]));
      balance(damping, i - first);
      for (int j = first; j < end; ++j) {
        const int entry = 2 * (j - first) * lanes + i - first_row;
        entries[entry] = sbp.derivative(i, j) / block_width;
        entries[entry + lanes] = damping[j - first];
      }
    }
    const auto [place, is_new] = starts_.try_emplace(entries, std::ssize(coefficients_));
    if (is_new) coefficients_.insert(coefficients_.end(), entries.begin(), entries.end());
    return {first, end - first, place->second};
  }

 private:
  std::vector<double>& coefficients_;
  std::map<std::vector<double>, Index> starts_;
};

/// DG's derivative as differentiate_line() takes it.
void append_halves(const SbpOperator& sbp, double block_width, std::vector<double>& coefficients) {
  const int last = sbp.size() - 1;
  const auto entry = [&](int i, int j) { return i == j ? 0 : sbp.derivative(i, j) / block_width; };
  for (int i = 0; 2 * i <= last; ++i) {
    for (int j = 0; 2 * j <= last; ++j) {
      coefficients.push_back((entry(i, j) + entry(i, last - j)) / 2);
      coefficients.push_back((entry(i, j) - entry(i, last - j)) / 2);
    }
  }
  coefficients.push_back(1 / (2 * block_width * sbp.weights[0]));
}

/// Cuts `bands` into spans of `length`; windows are counted in units of 2^shift nodes.
std::vector<Span> cut(const std::vector<Band>& bands, int length, int shift) {
  std::vector<Span> spans;
  const auto total = static_cast<int>(bands.size());
  for (int begin = 0; begin < total; begin += length) {
    Span span{begin, std::min(begin + length, total), begin, 0};
    for (int k = span.begin; k < span.end; ++k) {
      span.window_begin = std::min(span.window_begin, bands[k].first >> shift);
      span.window_end = std::max(span.window_end, ((bands[k].first + bands[k].count - 1) >> shift) + 1);
    }
    spans.push_back(span);
  }
  return spans;
}

int widest_window(const std::vector<Span>& spans) {
  int widest = 0;
  for (const auto& span : spans) widest = std::max(widest, span.window_end - span.window_begin);
  return widest;
}

/// The packs that a sweep keeps take under half of a second-level cache, which is larger with AVX-512.
int reach_for(const Layout& layout, const KernelTraits& traits) {
  const Index room = Index{48} * 1024 * traits.width;
  const Index packs = room / std::max<Index>(1, Index{layout.columns} * layout.rows * traits.point_bytes);
  return static_cast<int>(std::min<Index>(packs / 2, layout.rows > 1 ? most_reach : 1));
}

}  // namespace

Layout make_layout(const Mesh& mesh, const KernelTraits& traits) {
  Layout layout{};
  const int column_lanes = traits.is_tiled ? traits.width : 1;
  layout.nodes = mesh.sbp.size();
  layout.rows = mesh.rows_per_block();
  layout.columns = parts_needed(layout.nodes, column_lanes);
  layout.block_lanes = traits.width / column_lanes;
  layout.column_shift = std::countr_zero(static_cast<unsigned>(column_lanes));
  layout.stored = traits.stored;
  layout.blocks = mesh.partition.count(mesh.rank);
  layout.packs = parts_needed<Index>(layout.blocks, layout.block_lanes);
  layout.pack_stride = Index{layout.columns} * layout.rows * traits.stored * traits.width;
  layout.is_wide = traits.walks_in_parts && traits.width > 1 && layout.rows >= 2 * least_strip_rows;

  layout.reach = layout.block_lanes > 1 ? reach_for(layout, traits) : 0;
  if (traits.width > 1) {  // [column][row][variable][lane]: one stream for the prefetcher.
    layout.variable_stride = traits.width;
    layout.row_stride = Index{traits.stored} * traits.width;
    layout.column_stride = layout.rows * layout.row_stride;
  } else {  // [variable][row][column]: neighbouring threads read neighbouring values.
    layout.column_stride = 1;
    layout.row_stride = layout.columns;
    layout.variable_stride = layout.rows * layout.row_stride;
  }
  return layout;
}

Chunks make_chunks(const Layout& layout, int width) {
  const int rows = even_part(layout.rows, width > 1 ? 1024 : 32);
  const int columns =
      width > 1 ? even_part(layout.columns, std::max(1, 1024 / rows)) : (layout.rows > 1 ? 1 : 4);
  return {columns, rows, parts_needed(layout.columns, columns), parts_needed(layout.rows, rows)};
}

int blocks_per_team(const Layout& layout, const KernelTraits& traits, Index scratch) {
  if (traits.width > 1 || traits.is_tiled) return 1;
  const Index wanted = busy_threads / (Index{layout.nodes} * layout.rows);
  return static_cast<int>(std::max<Index>(1, std::min(wanted, team_scratch_bytes / (8 * scratch))));
}

OperatorTables::OperatorTables(const Mesh& mesh, const Layout& layout, const KernelTraits& traits) {
  const SbpOperator& sbp = mesh.sbp;
  const int lanes = 1 << layout.column_shift;
  BandPool pool(coefficients);
  // Bands with lanes come first, where they are aligned.
  for (int column = 0; column < layout.columns; ++column) {
    column_bands.push_back(pool.add(sbp, mesh.block_width(0), column * lanes, lanes));
  }
  for (int j = 0; layout.rows > 1 && j < layout.rows; j += traits.batch) {
    row_bands.push_back(pool.add(sbp, mesh.block_width(1), j, traits.batch));
  }
  for (int axis = 0; axis < mesh.axes; ++axis) {
    halves[axis] = std::ssize(coefficients);
    if (!sbp.mode.empty()) append_halves(sbp, mesh.block_width(axis), coefficients);
    double face = 0;
    for (int i = 0; i < sbp.size(); ++i) {
      face += sbp.weights[i];
      const double gap = i + 1 < sbp.size() ? sbp.nodes[i + 1] - sbp.nodes[i] : HUGE_VAL;
      const double reach = (face - sbp.nodes[i]) / gap;
      const double weight = mesh.weight(axis, i);
      const double mode = sbp.mode.empty() ? 0 : sbp.mode[i];
      rows.push_back({pool.add(sbp, mesh.block_width(axis), i, 1), weight, 1 / (2 * weight), mode,
                      sbp.lambda * mode / (2 * weight), std::clamp(reach, 0.0, 1.0),
                      1 / (gap * mesh.block_width(axis))});
    }
  }
  column_inverse_weights.resize(static_cast<std::size_t>(layout.columns) * lanes, 0.0);
  for (int i = 0; i < sbp.size(); ++i) column_inverse_weights[i] = 2 * rows[i].lift;
}

Tiling::Tiling(const Layout& layout, const OperatorTables& tables, const KernelTraits& traits, int only_axis)
    : axis(only_axis) {
  std::vector<Band> row_bands(layout.rows, Band{0, 1, 0});
  for (int j = 0; layout.rows > 1 && j < layout.rows; ++j) row_bands[j] = tables.row_bands[j / traits.batch];
  const auto cut_into = [&](int columns, int rows) {
    columns = even_part(layout.columns, columns);
    rows = parts_needed(even_part(layout.rows, rows), traits.batch) * traits.batch;
    spans = {cut(tables.column_bands, columns, layout.column_shift), cut(row_bands, rows, 0)};
    if (axis >= 0) {
      for (Span& span : spans[1 - axis]) span = {span.begin, span.end, span.begin, span.end};
    }
    window_size = widest_window(spans[0]) * widest_window(spans[1]);
    longest_side = layout.rows > 1 ? std::max(columns, parts_needed(rows, traits.width)) : 1;
    if (axis >= 0) longest_side = axis == 0 ? rows : columns;
  };
  if (!traits.is_tiled) {
    cut_into(layout.columns, layout.rows);
  } else if (layout.rows == 1) {
    cut_into(128, 1);
  } else if (traits.width > 1) {
    // A window takes less than half of a 1 MiB cache. A block that is one tile needs no pass for Γ.
    const bool fits = Index{layout.columns} * layout.rows * traits.point_bytes <= 450 * 1024;
    fits ? cut_into(layout.columns, layout.rows) : cut_into(56 / traits.width, 30);
  } else {
    // As many lines as give each thread a node, if their window and σ terms fit the scratch memory. Tiles
    // along y are short enough to be about 8 columns wide, so that their loads coalesce.
    constexpr int threads = 256;
    constexpr int widest_halo = 16;
    const int longest = std::min<int>(threads, team_scratch_bytes / traits.point_bytes - widest_halo);
    const int length = axis == 0 ? longest : (layout.nodes <= threads / 7 ? layout.nodes : 28);
    for (int lines = threads / even_part(layout.nodes, length); lines > 0; --lines) {
      axis == 0 ? cut_into(length, lines) : cut_into(lines, length);
      constexpr int room_for_maxima = 256;
      if (window_size * traits.point_bytes + 2 * longest_side * traits.variables * 8 + room_for_maxima <=
          team_scratch_bytes)
        break;
    }
  }
}

std::vector<Tiling> make_tilings(const Layout& layout, const OperatorTables& tables,
                                 const KernelTraits& traits) {
  if (!traits.is_tiled || traits.width > 1 || layout.rows == 1) return {{layout, tables, traits, -1}};
  return {{layout, tables, traits, 0}, {layout, tables, traits, 1}};
}

}  // namespace billow
