#include <cpl_string.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/case/data/gdal.hpp"
#include "src/case/data/raster_file.hpp"
#include "src/case/text.hpp"
#include "src/support/errors.hpp"

namespace billow {
namespace {

using Dataset = std::shared_ptr<void>;

std::string gdal_complaint() { return BILLOW_GDAL(CPLGetLastErrorMsg)(); }

Dataset open_dataset(const std::string& name) {
  GDALDatasetH handle = BILLOW_GDAL(GDALOpenEx)(
      name.c_str(), GDAL_OF_RASTER | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR, nullptr, nullptr, nullptr);
  if (handle == nullptr) {
    throw InputError(fmt::format(
        "GDAL cannot read it as a raster ({}); a series takes one argument, as in (t)", gdal_complaint()));
  }
  return {handle, BILLOW_GDAL(GDALClose)};
}

/// A file such as NetCDF may hold several rasters.
Dataset choose_variable(Dataset whole, const std::string& wanted) {
  std::vector<std::string> names;
  for (char** entry = BILLOW_GDAL(GDALGetMetadata)(whole.get(), "SUBDATASETS");
       entry != nullptr && *entry != nullptr; ++entry) {
    const std::string text = *entry;
    const std::size_t start = text.find("_NAME=");
    if (start == std::string::npos || start > text.find('=')) continue;
    const std::string last = text.substr(text.rfind(':') + 1);
    names.push_back(last.substr(std::min(last.find_first_not_of('/'), last.size())));
    if (names.back() == wanted || last == wanted) return open_dataset(text.substr(text.find('=') + 1));
  }
  if (BILLOW_GDAL(GDALGetRasterCount)(whole.get()) > 0) {
    const char* only = BILLOW_GDAL(GDALGetMetadataItem)(BILLOW_GDAL(GDALGetRasterBand)(whole.get(), 1),
                                                        "NETCDF_VARNAME", nullptr);
    if (only != nullptr) names.emplace_back(only);
    if (wanted.empty() || (only != nullptr && wanted == only)) return whole;
  }
  if (names.empty())
    throw InputError(wanted.empty() ? "it holds no raster" : "it has no named variables; leave variable out");
  throw InputError(fmt::format(
      "{}; give variable = {}",
      wanted.empty() ? "it holds several rasters" : "it has no variable \"" + excerpt(wanted) + "\"",
      listing(names)));
}

GDALRasterBandH choose_band(const Dataset& dataset, const DataChoice& choice) {
  const int bands = BILLOW_GDAL(GDALGetRasterCount)(dataset.get());
  const auto band = [&](int number) { return BILLOW_GDAL(GDALGetRasterBand)(dataset.get(), number); };
  const bool is_plain =
      bands == 1 || (bands == 2 && BILLOW_GDAL(GDALGetRasterColorInterpretation)(band(2)) == GCI_AlphaBand);
  if (choice.band ? *choice.band > bands : !is_plain)
    throw InputError(
        fmt::format("it has {0} band{1}; give band = a number up to {0}", bands, bands == 1 ? "" : "s"));
  return band(static_cast<int>(choice.band.value_or(1)));
}

void find_place(const Dataset& dataset, RasterFile& file) {
  auto& t = file.transform;
  if (BILLOW_GDAL(GDALGetGeoTransform)(dataset.get(), t.data()) != CE_None ||
      !std::isnormal(t[1] * t[5] - t[2] * t[4]) || !std::isfinite(t[0] + t[3])) {
    throw InputError(
        "it does not say where its cells are, or they are unevenly spaced; place it with gdal_translate "
        "-a_ullr, "
        "or resample it with gdalwarp");
  }
  file.projection = BILLOW_GDAL(GDALGetProjectionRef)(dataset.get());
  OGRSpatialReferenceH system = BILLOW_GDAL(GDALGetSpatialRef)(dataset.get());
  if (system != nullptr) {
    const char* name = BILLOW_GDAL(OSRGetName)(system);
    file.projection_name = name != nullptr ? name : "";
    if (BILLOW_GDAL(OSRIsProjected)(system) != 0) {
      file.coordinates = RasterFile::Coordinates::projected;
      file.metres = BILLOW_GDAL(OSRGetLinearUnits)(system, nullptr);
    }
    if (BILLOW_GDAL(OSRIsGeographic)(system) != 0) file.coordinates = RasterFile::Coordinates::degrees;
    return;
  }
  for (char** entry = BILLOW_GDAL(GDALGetMetadata)(dataset.get(), nullptr);
       entry != nullptr && *entry != nullptr; ++entry) {
    if (std::string_view(*entry).ends_with("#units=degrees_east"))
      file.coordinates = RasterFile::Coordinates::degrees;
  }
}

void read_window(GDALRasterBandH band, int column, int row, int width, std::span<double> values) {
  const int height = static_cast<int>(values.size()) / width;
  const auto read = [&](GDALRasterBandH from, void* to, GDALDataType type) {
    if (BILLOW_GDAL(GDALRasterIO)(from, GF_Read, column, row, width, height, to, width, height, type, 0, 0) !=
        CE_None)
      throw InputError("it is damaged or cut short: " + gdal_complaint());
  };
  std::vector<unsigned char> is_valid(values.size());
  read(band, values.data(), GDT_Float64);
  read(BILLOW_GDAL(GDALGetMaskBand)(band), is_valid.data(), GDT_Byte);
  const double scale = BILLOW_GDAL(GDALGetRasterScale)(band, nullptr);
  const double offset = BILLOW_GDAL(GDALGetRasterOffset)(band, nullptr);
  for (std::size_t k = 0; k < values.size(); ++k)
    values[k] = is_valid[k] != 0 && std::isfinite(values[k]) ? values[k] * scale + offset : std::nan("");
}

}  // namespace

RasterFile open_raster(const std::filesystem::path& path, const DataChoice& choice) {
  require_local(path);
  const Dataset dataset =
      choose_variable(open_dataset(std::filesystem::absolute(path).string()), choice.variable);
  GDALRasterBandH band = choose_band(dataset, choice);
  RasterFile file;
  file.columns = BILLOW_GDAL(GDALGetRasterXSize)(dataset.get());
  file.rows = BILLOW_GDAL(GDALGetRasterYSize)(dataset.get());
  find_place(dataset, file);
  char** names = BILLOW_GDAL(GDALGetFileList)(dataset.get());
  for (char** name = names; name != nullptr && *name != nullptr; ++name) {
    // A viewer leaves its statistics and overviews beside a file that it has only shown.
    const std::string_view text = *name;
    if (!text.ends_with(".aux.xml") && !text.ends_with(".ovr")) file.files.emplace_back(text);
  }
  BILLOW_GDAL(CSLDestroy)(names);
  file.read = [dataset, band](int column, int row, int width, std::span<double> values) {
    read_window(band, column, row, width, values);
  };
  return file;
}

std::string gdal_release() { return GDAL_RELEASE_NAME; }

}  // namespace billow
