#pragma once

// Data as the device holds them: each table is a stretch of doubles that starts with its own shape.

#include "kernels/core/elementary.hpp"

namespace billow {

/// A series has the count of its rows, 1 if each value holds until the next row, the value beyond the rows
/// (NaN for that of the nearest row), the arguments, and the values.
struct SeriesTable {
  enum Entry { rows, in_steps, outside, header };
  const double* table;

  [[nodiscard]] BILLOW_INLINE double operator()(double argument) const {
    const int count = static_cast<int>(table[rows]);
    const double* x = table + header;
    const double* y = x + count;
    if (argument != argument) return argument;
    if ((argument < x[0] || argument > x[count - 1]) && table[outside] == table[outside])
      return table[outside];
    if (argument <= x[0]) return y[0];
    if (argument >= x[count - 1]) return y[count - 1];
    int low = 0;
    for (int high = count - 1; high - low > 1;) {
      const int middle = low + (high - low) / 2;
      (x[middle] <= argument ? low : high) = middle;
    }
    if (table[in_steps] != 0) return y[low];
    return y[low] + (y[low + 1] - y[low]) * ((argument - x[low]) / (x[low + 1] - x[low]));
  }
};

/// This maps a raster's coordinates to its cells, whose corners are at whole numbers. If its columns are
/// unevenly spaced, `uneven_p` says where after the map's start a SeriesTable lies that corrects p; else it
/// is 0.
struct CellMap {
  enum Entry {
    unit,
    corner_x,
    corner_y,
    p_by_x,
    p_by_y,
    q_by_x,
    q_by_y,
    period,
    first_p,
    uneven_p,
    uneven_q,
    size
  };
  const double* map;

  [[nodiscard]] BILLOW_INLINE Vec<double, 2> operator()(double x, double y) const {
    // The corner goes first, so that coordinates in the millions keep their digits.
    const double across = x * map[unit] - map[corner_x];
    const double up = y * map[unit] - map[corner_y];
    double p = map[p_by_x] * across + map[p_by_y] * up;
    if (map[period] > 0) p -= map[period] * ::floor((p - map[first_p]) / map[period]);
    Vec<double, 2> cell{{p, map[q_by_x] * across + map[q_by_y] * up}};
    for (int axis = 0; axis < 2; ++axis) {
      const long start = static_cast<long>(map[uneven_p + axis]);
      if (start != 0) cell[axis] = SeriesTable{map + start}(cell[axis]);
    }
    return cell;
  }
};

/// A raster has a CellMap, and a window of the lattice of every stride-th cell's centre. Beyond it the edge's
/// values hold. The values start at `first_value`. If `in_steps` is 1, each holds over its whole cell.
struct RasterTable {
  enum Entry {
    stride = CellMap::size,
    first_column,
    first_row,
    columns,
    rows,
    in_steps,
    first_value,
    header
  };
  const double* table;

  [[nodiscard]] BILLOW_INLINE double operator()(double x, double y) const {
    const Vec<double, 2> cell = CellMap{table}(x, y);
    if (cell[0] != cell[0] || cell[1] != cell[1]) return cell[0] + cell[1];
    const bool is_in_steps = table[in_steps] != 0;
    Vec<long, 2> low{};
    Vec<double, 2> fraction{};
    for (int axis = 0; axis < 2; ++axis) {
      const double first = table[first_column + axis];
      const double last = first + table[columns + axis] - 1;
      const double place = is_in_steps ? ::floor(cell[axis]) : (cell[axis] - 0.5) / table[stride];
      const double along = ::fmin(::fmax(place, first), last);
      const double whole = is_in_steps ? along : ::fmin(::floor(along), last - 1);
      low[axis] = static_cast<long>(whole - first);
      fraction[axis] = along - whole;
    }
    const long width = static_cast<long>(table[columns]);
    const double* below = table + static_cast<long>(table[first_value]) + low[1] * width + low[0];
    if (is_in_steps) return below[0];
    const double* above = below + width;
    const double near = below[0] + fraction[0] * (below[1] - below[0]);
    return near + fraction[1] * (above[0] + fraction[0] * (above[1] - above[0]) - near);
  }
};

/// Polygons lie in a grid of bins × bins. After the header comes where each bin's entries start, and where
/// the last one's end. An entry is a polygon that reaches the bin: its value, and the start and the end of
/// its edges in that row of bins. Those count from `first_edge`, and are each x and y of a lower and an upper
/// end.
struct PolygonTable {
  /// `tag` is 0, which the first entry of a RasterTable never is.
  enum Entry {
    tag,
    unit,
    period,
    outside,
    bins,
    corner,
    bins_per_length = corner + 2,
    first_edge = corner + 4,
    header
  };
  const double* table;

  [[nodiscard]] BILLOW_INLINE long bin_along(int axis, double coordinate) const {
    const double bin = (coordinate - table[corner + axis]) * table[bins_per_length + axis];
    return static_cast<long>(::fmin(::fmax(bin, 0.0), table[bins] - 1));
  }

  /// A point is inside if a ray from it to the east crosses an odd number of edges.
  [[nodiscard]] BILLOW_INLINE double operator()(double x, double y) const {
    if (x != x || y != y) return x + y;
    x *= table[unit];
    y *= table[unit];
    if (table[period] > 0) x -= table[period] * ::floor((x - table[corner]) / table[period]);
    const double* bin = table + header + bin_along(1, y) * static_cast<long>(table[bins]) + bin_along(0, x);
    const double* edges = table + static_cast<long>(table[first_edge]);
    double value = table[outside];
    for (const double* entry = table + static_cast<long>(bin[0]); entry < table + static_cast<long>(bin[1]);
         entry += 3) {
      bool is_inside = false;
      for (const double* edge = edges + static_cast<long>(entry[1]);
           edge < edges + static_cast<long>(entry[2]); edge += 4) {
        if (edge[1] <= y && y < edge[3] &&
            (x - edge[0]) * (edge[3] - edge[1]) < (y - edge[1]) * (edge[2] - edge[0]))
          is_inside = !is_inside;
      }
      if (is_inside) value = entry[0];
    }
    return value;
  }
};

/// Looks up a table of two arguments, of either kind.
BILLOW_INLINE double look_up_on_map(const double* table, double x, double y) {
  return table[PolygonTable::tag] == 0 ? PolygonTable{table}(x, y) : RasterTable{table}(x, y);
}

}  // namespace billow
