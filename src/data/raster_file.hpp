#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <span>

#include "src/data/data_table.hpp"

namespace billow {

/// What a raster says of its values, in case they are heights.
struct Heights {
  std::string unit;              ///< As the file spells it; empty if it gives none.
  std::optional<double> metres;  ///< In that unit, if it is a length that Billow knows.
  bool count_down{false};        ///< The values are depths.
  bool is_plain{true};           ///< If not, the file contradicts itself, or only its sources say this.
};

/// One band of a raster.
struct RasterFile {
  enum class Coordinates { unknown, degrees, lengths };

  int columns{0}, rows{0};
  /// As GDAL has it: x = t₀ + t₁ p + t₂ q and y = t₃ + t₄ p + t₅ q, with the cells' corners at whole p and q.
  std::array<double, 6> transform{};
  /// The p of each column's centre and the q of each row's, where they are unevenly spaced; else empty.
  std::array<std::vector<double>, 2> uneven_centres;
  /// The transform that GDAL gives, even where the coordinates show it to be wrong. Fingerprints hold it.
  std::array<double, 6> gdal_transform{};

  Coordinates coordinates{Coordinates::unknown};
  double metres{1};                         ///< In a unit of coordinates that are lengths.
  std::string projection, projection_name;  ///< The first as well-known text.
  /// Where a projection puts the point (x, y): metres from the Earth's centre. It is empty without a
  /// projection, and gives nothing for a point that is off the map.
  std::function<std::optional<std::array<double, 3>>(double x, double y)> on_earth;
  /// The x and y of a point at the highest latitude that the projection is made for, if that is known.
  std::optional<std::array<double, 2>> far_point;

  Heights heights;
  double scale{1}, offset{0};  ///< A value is the stored number times the first, plus the second.
  std::vector<std::filesystem::path> files;
  std::vector<std::string> warnings;  ///< Reasons for warnings.
  /// Reads a window, row by row, with its scale and offset applied and NaN for no data.
  std::function<void(int first_column, int first_row, int width, std::span<double> values)> read;
};

/// Opens a local file, and reads no cell yet. Throws InputError.
RasterFile open_raster(const std::filesystem::path& path, const DataChoice& choice);

/// What GDAL has warned of since the last call, without repeats.
std::vector<std::string> take_gdal_warnings();

/// The release of GDAL that the build found, or "none".
std::string gdal_release();

}  // namespace billow
