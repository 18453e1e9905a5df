#pragma once

#include <map>

#include "kernels/formula/look_up.hpp"
#include "src/data/footprints.hpp"
#include "src/data/raster_file.hpp"

namespace billow {

/// The mean of a raster's cells over a box around the point: one cell wide, which makes it bilinear, unless
/// the mesh is much coarser. In steps, it is the value of the cell that the point is in. Cells are read a
/// tile at a time, as they are needed.
class Raster final : public DataTable {
 public:
  /// On a sphere the arguments are longitude and latitude in radians.
  Raster(std::string description, RasterFile source, const DataChoice& choice, bool is_on_sphere);

  [[nodiscard]] Reading at(double a, double b) const override;
  [[nodiscard]] std::string why_refused(double a, double b) const override;
  [[nodiscard]] Interval range(Interval /*a*/) const override { return {-HUGE_VAL, HUGE_VAL}; }
  [[nodiscard]] std::vector<double> for_device(Interval a, Interval b) const override;
  [[nodiscard]] std::string fingerprint() const override;
  [[nodiscard]] std::string summary() const override;

  [[nodiscard]] Vec<double, 2> cell_of(double a, double b) const { return CellMap{map_.data()}(a, b); }
  [[nodiscard]] std::array<double, 2> coordinates_of(double p, double q) const;
  /// Cells in a turn round the sphere; else 0.
  [[nodiscard]] double period() const { return map_[CellMap::period]; }

  const RasterFile file;
  Footprints footprints;
  bool fills_extent{false};  ///< Whether the mesh covers all of the footprints' extent.

 private:
  static constexpr int tile = 128;
  using Cell = std::array<int, 2>;

  struct Mean {
    double value;
    std::optional<Cell> hole;  ///< A cell without data that cannot be done without.
  };
  /// The shares that the cells from `first` on have in a mean along one axis.
  struct Weights {
    int first{0};
    std::vector<double> shares;
  };
  [[nodiscard]] bool is_uneven(int axis) const { return !file.uneven_centres[axis].empty(); }
  /// Where a place among the cells lies by the raster's transform, which takes them to be even.
  [[nodiscard]] double even_place(int axis, double place) const;
  void weigh(int axis, double centre, int width, Weights& weights) const;
  [[nodiscard]] Mean own_cell(Vec<double, 2> point) const;
  [[nodiscard]] bool is_near(Vec<double, 2> point) const;
  [[nodiscard]] Mean mean(Vec<double, 2> point) const;
  [[nodiscard]] bool is_needed(Cell cell, Vec<double, 2> point) const;
  [[nodiscard]] double value_of(Cell cell) const;
  [[nodiscard]] std::string extent() const;

  std::vector<double> map_;                         ///< A RasterTable without its window and values.
  std::array<std::vector<double>, 2> even_places_;  ///< For each uneven axis, a SeriesTable of even_place().
  bool is_in_steps_;
  std::optional<double> missing_, outside_;
  bool is_closed_{false};                       ///< It goes all round the sphere.
  mutable Interval seen_{HUGE_VAL, -HUGE_VAL};  ///< Of the cells that have been used.
  mutable std::array<Weights, 2> weights_;      ///< Kept from one mean to the next, for their memory.
  mutable std::map<Cell, std::vector<double>> tiles_;
  mutable const std::pair<const Cell, std::vector<double>>* last_tile_{nullptr};
};

}  // namespace billow
