#pragma once

// GDAL is loaded when a case first needs it. It brings a hundred libraries, among them an HDF5 of its own,
// and linking them would slow the start of every rank of every run.

#include <cpl_conv.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <filesystem>

namespace billow {

/// Loads GDAL if need be, with its ways to the network closed. Throws InputError.
void* gdal_symbol(const char* name);

/// Throws InputError unless the file, and all that it refers to as a virtual raster, is on this machine.
void require_local(const std::filesystem::path& path, int depth = 0);

}  // namespace billow

/// A function of GDAL's C interface.
#define BILLOW_GDAL(name) reinterpret_cast<decltype(&(name))>(gdal_symbol(#name))
