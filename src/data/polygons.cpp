#include "src/data/polygons.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/formula/look_up.hpp"
#include "src/base/errors.hpp"
#include "src/base/plain_text.hpp"

namespace billow {
namespace {

/// Appends the lists of a PolygonTable to its header.
void sort_into_bins(const PolygonFile& file, std::vector<double>& table) {
  const auto count = static_cast<std::size_t>(table[PolygonTable::bins]);
  const auto bin_of = [&](int axis, double coordinate) {
    return static_cast<std::size_t>(PolygonTable{table.data()}.bin_along(axis, coordinate));
  };
  std::vector<double> edges;
  std::vector<std::vector<double>> entries(count * count);
  for (const PolygonFile::Polygon& polygon : file.polygons) {
    std::array<Interval, 2> extent{no_values, no_values};
    for (const PolygonFile::Ring& ring : polygon.rings) {
      for (const auto& point : ring) widen(extent[0], point[0]), widen(extent[1], point[1]);
    }
    const std::size_t first_row = bin_of(1, extent[1].low);
    std::vector<std::vector<double>> in_rows(bin_of(1, extent[1].high) + 1 - first_row);
    for (const PolygonFile::Ring& ring : polygon.rings) {
      for (std::size_t k = 0; k < ring.size(); ++k) {
        // Two polygons that share an edge must find the same side of it, so each edge points upwards.
        const auto [low, high] = std::minmax(ring[k], ring[(k + 1) % ring.size()],
                                             [](const auto& a, const auto& b) { return a[1] < b[1]; });
        for (std::size_t row = bin_of(1, low[1]); low[1] < high[1] && row <= bin_of(1, high[1]); ++row)
          in_rows[row - first_row].insert(in_rows[row - first_row].end(), {low[0], low[1], high[0], high[1]});
      }
    }
    for (std::size_t row = 0; row < in_rows.size(); ++row) {
      const auto start = static_cast<double>(edges.size());
      edges.insert(edges.end(), in_rows[row].begin(), in_rows[row].end());
      for (std::size_t column = bin_of(0, extent[0].low); column <= bin_of(0, extent[0].high); ++column) {
        std::vector<double>& bin = entries[(first_row + row) * count + column];
        bin.insert(bin.end(), {polygon.value, start, static_cast<double>(edges.size())});
      }
    }
  }
  auto next = static_cast<double>(table.size() + entries.size() + 1);
  for (const std::vector<double>& bin : entries)
    table.push_back(std::exchange(next, next + static_cast<double>(bin.size())));
  table.push_back(next);
  table[PolygonTable::first_edge] = next;
  for (const std::vector<double>& bin : entries) table.insert(table.end(), bin.begin(), bin.end());
  table.insert(table.end(), edges.begin(), edges.end());
}

}  // namespace

Polygons::Polygons(std::string description, const PolygonFile& file, const DataChoice& choice,
                   bool is_on_sphere)
    : DataTable(std::move(description)), is_in_degrees(file.is_in_degrees), table_(PolygonTable::header) {
  if (is_on_sphere && file.is_projected)
    throw InputError(
        "a sphere needs polygons in longitude and latitude; make them with ogr2ogr -t_srs EPSG:4326");
  double points = 0;
  for (const PolygonFile::Polygon& polygon : file.polygons) {
    widen(values_, polygon.value);
    for (const PolygonFile::Ring& ring : polygon.rings) {
      points += static_cast<double>(ring.size());
      for (const auto& point : ring) widen(extent_[0], point[0]), widen(extent_[1], point[1]);
    }
  }
  if (!(extent_[0].width() > 0 && extent_[1].width() > 0)) throw InputError("its polygons have no area");
  summary_ = fmt::format(
      "{} polygons over x = [{:.10g}, {:.10g}], y = [{:.10g}, {:.10g}]{}{}", file.polygons.size(),
      extent_[0].low, extent_[0].high, extent_[1].low, extent_[1].high,
      file.projection_name.empty() ? "" : " in " + file.projection_name,
      choice.column.empty() ? "" : fmt::format("; they hold {:.6g} to {:.6g}", values_.low, values_.high));
  widen(values_, choice.outside.value_or(0));

  constexpr double most_bins = 512;
  const double bins = std::min(std::ceil(std::sqrt(points)), most_bins);
  table_[PolygonTable::unit] = is_on_sphere ? 180 / std::numbers::pi : 1;
  table_[PolygonTable::period] = is_on_sphere ? 360 : 0;
  table_[PolygonTable::outside] = choice.outside.value_or(0);
  table_[PolygonTable::bins] = bins;
  for (int axis = 0; axis < 2; ++axis) {
    table_[PolygonTable::corner + axis] = extent_[axis].low;
    table_[PolygonTable::bins_per_length + axis] = bins / extent_[axis].width();
  }
  sort_into_bins(file, table_);
}

DataTable::Reading Polygons::at(double a, double b) const {
  return {PolygonTable{table_.data()}(a, b), true};
}

bool Polygons::may_meet(Interval a, Interval b) const {
  const double unit = table_[PolygonTable::unit];
  const auto overlap = [&](Interval range, int axis) {
    return unit * range.low <= extent_[axis].high && unit * range.high >= extent_[axis].low;
  };
  return (table_[PolygonTable::period] > 0 || overlap(a, 0)) && overlap(b, 1);
}

std::string Polygons::fingerprint() const {
  return fmt::format("{:016x}",
                     digest({reinterpret_cast<const char*>(table_.data()), table_.size() * sizeof(double)}));
}

}  // namespace billow
