#pragma once

#include <array>
#include <filesystem>

#include "src/data/data_table.hpp"
#include "src/data/marks.hpp"

namespace billow {

/// The polygons of one layer of a file.
struct PolygonFile {
  using Ring = std::vector<std::array<double, 2>>;
  struct Polygon {
    std::vector<Ring> rings;  ///< The first is its outline, and any others are holes.
    double value;
  };

  std::vector<Polygon> polygons;
  bool is_in_degrees{false}, is_projected{false};
  std::string projection_name;
  std::vector<std::string> warnings;  ///< These lack the label of the file.
};

/// Reads a local file, or returns nothing if it is in no format of outlines. Throws InputError.
std::optional<PolygonFile> open_polygons(const std::filesystem::path& path, const DataChoice& choice);

/// A function that has each polygon's value inside it, and DataChoice::outside or 0 elsewhere. Where polygons
/// overlap, the last one counts.
class Polygons final : public DataTable {
 public:
  /// On a sphere the arguments are longitude and latitude in radians.
  Polygons(std::string description, const PolygonFile& file, const DataChoice& choice, bool is_on_sphere);

  [[nodiscard]] Reading at(double a, double b) const override;
  [[nodiscard]] std::string why_refused(double /*a*/, double /*b*/) const override { return ""; }
  [[nodiscard]] Interval range(Interval /*a*/) const override { return values_; }
  [[nodiscard]] std::vector<double> for_device(Interval /*a*/, Interval /*b*/) const override {
    return table_;
  }
  [[nodiscard]] std::string fingerprint() const override;
  [[nodiscard]] std::string summary() const override { return summary_; }

  /// Returns whether arguments in these ranges may meet a polygon.
  [[nodiscard]] bool may_meet(Interval a, Interval b) const;

  const bool is_in_degrees;

 private:
  std::array<Interval, 2> extent_{no_values, no_values};
  Interval values_{no_values};
  std::vector<double> table_;  ///< This is a PolygonTable.
  std::string summary_;
};

}  // namespace billow
