#pragma once

// GDAL's view of a NetCDF variable as a raster takes its last dimension for x, and tests only a few of its
// coordinates for even spacing. So Billow reads the coordinates too, through GDAL's interface for arrays.

#include <filesystem>

#include "src/data/gdal/library.hpp"
#include "src/data/raster_file.hpp"

namespace billow {

struct NetcdfGrid {
  /// This is the unit of the x that RasterFile::transform gives, as the file spells it. It is empty if x has
  /// none.
  std::string unit;
  /// If GDAL's view is wrong, this holds the same bands with x along their rows, in the order of the
  /// coordinates.
  Dataset true_view;
  /// The valid range has floating-point limits, which packed integers then meet once unpacked.
  bool has_real_limits{false};
};

/// Where GDAL's view of `band` is wrong, this corrects the size and the place of `file`. Throws InputError.
NetcdfGrid read_netcdf_grid(const std::filesystem::path& path, const std::string& variable,
                            GDALRasterBandH band, RasterFile& file);

}  // namespace billow
