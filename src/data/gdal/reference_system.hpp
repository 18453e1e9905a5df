#pragma once

#include "src/data/gdal/library.hpp"
#include "src/data/raster_file.hpp"

namespace billow {

/// Fills in what the coordinates of `file` are. `unit` is that of NetCDF's x, or empty.
void read_reference_system(GDALDatasetH dataset, const std::string& unit, RasterFile& file);

/// Returns what the band's unit, its attributes of the CF conventions and a vertical reference system say.
Heights read_heights(GDALDatasetH dataset, GDALRasterBandH band);

}  // namespace billow
