#include <fmt/format.h>
#include <ogr_api.h>

#include <algorithm>
#include <cmath>

#include "src/base/errors.hpp"
#include "src/base/text.hpp"
#include "src/data/gdal/library.hpp"
#include "src/data/gdal/sources.hpp"
#include "src/data/polygons.hpp"

namespace billow {
namespace {

/// Only these drivers are tried. Others reach servers, or open whatever their files name.
constexpr std::array<const char*, 10> local_formats{"GeoJSON",    "GeoJSONSeq",  "ESRI Shapefile", "GPKG",
                                                    "FlatGeobuf", "OpenFileGDB", "MapInfo File",   "KML",
                                                    "DXF",        nullptr};

OGRLayerH choose_layer(const Dataset& dataset, const std::string& wanted) {
  std::vector<std::string> names;
  const int count = BILLOW_GDAL(GDALDatasetGetLayerCount)(dataset.get());
  for (int k = 0; k < count; ++k) {
    OGRLayerH layer = BILLOW_GDAL(GDALDatasetGetLayer)(dataset.get(), k);
    names.emplace_back(BILLOW_GDAL(OGR_L_GetName)(layer));
    if (wanted.empty() ? count == 1 : names.back() == wanted) return layer;
  }
  if (names.empty()) throw InputError("it holds no polygons");
  throw InputError(
      fmt::format("{}; give variable = {}",
                  wanted.empty() ? "it holds several layers" : "it has no layer \"" + excerpt(wanted) + "\"",
                  listing(names)));
}

/// Returns the index of the field that has the polygons' values.
int choose_field(OGRLayerH layer, const std::string& wanted) {
  OGRFeatureDefnH fields = BILLOW_GDAL(OGR_L_GetLayerDefn)(layer);
  std::vector<std::string> names;
  for (int k = 0; k < BILLOW_GDAL(OGR_FD_GetFieldCount)(fields); ++k) {
    names.emplace_back(BILLOW_GDAL(OGR_Fld_GetNameRef)(BILLOW_GDAL(OGR_FD_GetFieldDefn)(fields, k)));
    if (names.back() == wanted) return k;
  }
  throw InputError(fmt::format("it has no column \"{}\"; it has {}", excerpt(wanted),
                               names.empty() ? "none" : listing(names, "and")));
}

/// A column of text may well hold numbers.
double value_of(OGRFeatureH feature, int field, const DataChoice& choice) {
  const auto which = [&] { return fmt::format("feature {}", BILLOW_GDAL(OGR_F_GetFID)(feature)); };
  const std::string text = text_or_empty(BILLOW_GDAL(OGR_F_GetFieldAsString)(feature, field));
  const double value = BILLOW_GDAL(OGR_F_GetFieldAsDouble)(feature, field);
  if (text.empty() || std::isnan(value) || value == choice.no_data) {
    if (choice.missing) return *choice.missing;
    throw InputError(fmt::format("{} has no {}; give missing = a value", which(), choice.column));
  }
  char* end = nullptr;
  BILLOW_GDAL(CPLStrtod)(text.c_str(), &end);
  if (*end != '\0' || !std::isfinite(value))
    throw InputError(
        fmt::format("{} has the {} \"{}\", which is not a number", which(), choice.column, excerpt(text)));
  return value;
}

// This recurses no deeper than GDAL lets collections nest. It returns how many parts were no polygons.
int add_polygons(OGRGeometryH geometry, double value, PolygonFile& file) {
  if (geometry == nullptr || BILLOW_GDAL(OGR_G_IsEmpty)(geometry) != 0) return 0;
  const auto type = BILLOW_GDAL(OGR_GT_Flatten)(BILLOW_GDAL(OGR_G_GetGeometryType)(geometry));
  const auto part = [&](int k) { return BILLOW_GDAL(OGR_G_GetGeometryRef)(geometry, k); };
  const auto ring_of = [](OGRGeometryH line) {
    PolygonFile::Ring ring(BILLOW_GDAL(OGR_G_GetPointCount)(line));
    constexpr int stride = sizeof(ring[0]);
    if (!ring.empty())
      BILLOW_GDAL(OGR_G_GetPoints)(line, ring[0].data(), stride, &ring[0][1], stride, nullptr, 0);
    if (!std::ranges::all_of(ring, [](const auto& point) { return std::isfinite(point[0] + point[1]); }))
      throw InputError("a polygon has a corner that is not a number");
    return ring;
  };
  if (type == wkbPoint) return 1;
  if (type == wkbLineString) {  // Drawings have closed lines for outlines.
    const PolygonFile::Ring ring = ring_of(geometry);
    if (ring.size() < 4 || ring.front() != ring.back()) return 1;
    file.polygons.push_back({{ring}, value});
    return 0;
  }
  const int parts = BILLOW_GDAL(OGR_G_GetGeometryCount)(geometry);
  int others = 0;
  if (type == wkbPolygon) {
    PolygonFile::Polygon& polygon = file.polygons.emplace_back(PolygonFile::Polygon{{}, value});
    for (int k = 0; k < parts; ++k) polygon.rings.push_back(ring_of(part(k)));
  } else {
    for (int k = 0; k < parts; ++k) others += add_polygons(part(k), value, file);
  }
  return others;
}

/// GeoJSON that names no system is taken by GDAL to be in degrees, whatever its numbers are.
void read_system(OGRLayerH layer, PolygonFile& file) {
  OGRSpatialReferenceH system = BILLOW_GDAL(OGR_L_GetSpatialRef)(layer);
  if (system == nullptr) return;
  const auto [x, y] = file.polygons.front().rings.front().front();
  constexpr double largest_longitude = 361, largest_latitude = 91;
  file.is_projected = BILLOW_GDAL(OSRIsProjected)(system) != 0;
  file.is_in_degrees = BILLOW_GDAL(OSRIsGeographic)(system) != 0 && std::abs(x) < largest_longitude &&
                       std::abs(y) < largest_latitude;
  if (file.is_projected) file.projection_name = text_or_empty(BILLOW_GDAL(OSRGetName)(system));
}

}  // namespace

std::optional<PolygonFile> open_polygons(const std::filesystem::path& path, const DataChoice& choice) {
  const std::string name = std::filesystem::absolute(local_sources(path).front().path).string();
  GDALDatasetH handle = BILLOW_GDAL(GDALOpenEx)(name.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY,
                                                local_formats.data(), nullptr, nullptr);
  if (handle == nullptr) return std::nullopt;
  const Dataset dataset(handle, BILLOW_GDAL(GDALClose));
  OGRLayerH layer = choose_layer(dataset, choice.variable);
  const int field = choice.column.empty() ? -1 : choose_field(layer, choice.column);

  PolygonFile file;
  int others = 0;
  while (OGRFeatureH next = BILLOW_GDAL(OGR_L_GetNextFeature)(layer)) {
    const std::shared_ptr<void> feature(next, BILLOW_GDAL(OGR_F_Destroy));
    OGRGeometryH geometry = BILLOW_GDAL(OGR_F_GetGeometryRef)(next);
    if (geometry == nullptr) continue;
    const std::shared_ptr<void> straight(BILLOW_GDAL(OGR_G_GetLinearGeometry)(geometry, 0, nullptr),
                                         BILLOW_GDAL(OGR_G_DestroyGeometry));
    others += add_polygons(straight.get(), field < 0 ? 1 : value_of(next, field, choice), file);
  }
  std::erase_if(file.polygons, [](const auto& polygon) { return polygon.rings.front().empty(); });
  if (file.polygons.empty())
    throw InputError("it holds no polygons; lines and points need a width, which a GIS's buffer gives them");
  if (others > 0)
    file.warnings.push_back(fmt::format("{} of its shapes are lines or points, and are passed over", others));
  read_system(layer, file);
  return file;
}

}  // namespace billow
