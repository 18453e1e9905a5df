#pragma once

// GDAL is loaded when a case first needs it. It brings a hundred libraries, among them an HDF5 of its own,
// and linking them would slow the start of every rank of every run.

#include <cpl_conv.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <memory>
#include <string>

namespace billow {

/// Loads GDAL if need be, with its ways to the network closed. Throws InputError.
void* gdal_symbol(const char* name);

using Dataset = std::shared_ptr<void>;

/// Takes a name as GDAL does, and a list of open options. Throws InputError.
Dataset open_dataset(const std::string& name, const char* const* options = nullptr);

/// GDAL gives null for a text that is absent.
inline std::string text_or_empty(const char* text) { return text != nullptr ? text : ""; }

/// Returns an item of a dataset's or a band's metadata, or the empty string.
std::string metadata_item(GDALMajorObjectH holder, const std::string& name, const char* domain = nullptr);

/// Throws InputError if GDAL's HDF5 would call into Billow's, which crashes. Call it before any NetCDF or
/// HDF5 file is opened.
void require_compatible_hdf5();

}  // namespace billow

/// Gives a function of GDAL's C interface.
#define BILLOW_GDAL(name) reinterpret_cast<decltype(&(name))>(gdal_symbol(#name))
