#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <span>

#include "src/case/data/data_table.hpp"

namespace billow {

/// One band of a raster.
struct RasterFile {
  enum class Coordinates { unknown, degrees, projected };

  int columns{0}, rows{0};
  /// As GDAL has it: x = t₀ + t₁ p + t₂ q and y = t₃ + t₄ p + t₅ q, with the cells' corners at whole p and q.
  std::array<double, 6> transform{};
  Coordinates coordinates{Coordinates::unknown};
  double metres{1};                         ///< In a unit of projected coordinates.
  std::string projection, projection_name;  ///< The first as well-known text.
  std::vector<std::filesystem::path> files;
  /// Reads a window, row by row, with its scale and offset applied and NaN for no data.
  std::function<void(int first_column, int first_row, int width, std::span<double> values)> read;
};

/// Opens a local file, and reads no cell yet. Throws InputError.
RasterFile open_raster(const std::filesystem::path& path, const DataChoice& choice);

/// The release of GDAL that the build found, or "none".
std::string gdal_release();

}  // namespace billow
