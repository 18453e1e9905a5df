#include "src/data/gdal/reference_system.hpp"

#include <cmath>
#include <numbers>

#include "src/base/text.hpp"
#include "src/data/units.hpp"

namespace billow {
namespace {

/// Takes over a copy of a reference system and drops its vertical part. The first axis of the result points
/// east, whatever its definition says.
std::shared_ptr<void> horizontal_part(OGRSpatialReferenceH copy) {
  if (copy == nullptr) return nullptr;
  BILLOW_GDAL(OSRDemoteTo2D)(copy, nullptr);
  BILLOW_GDAL(OSRSetAxisMappingStrategy)(copy, OAMS_TRADITIONAL_GIS_ORDER);
  return {copy, BILLOW_GDAL(OSRRelease)};
}

/// Returns a function that converts points, and gives nothing for a point that cannot be converted.
auto conversion_between(const std::shared_ptr<void>& from, const std::shared_ptr<void>& to) {
  const std::shared_ptr<void> conversion(BILLOW_GDAL(OCTNewCoordinateTransformation)(from.get(), to.get()),
                                         BILLOW_GDAL(OCTDestroyCoordinateTransformation));
  return [conversion](double a, double b) -> std::optional<std::array<double, 2>> {
    if (!conversion || BILLOW_GDAL(OCTTransform)(conversion.get(), 1, &a, &b, nullptr) == 0)
      return std::nullopt;
    return std::isfinite(a + b) ? std::optional(std::array{a, b}) : std::nullopt;
  };
}

/// Only the projection is undone. A change of datum could make PROJ fetch grids from the network.
void read_projection(OGRSpatialReferenceH system, RasterFile& file) {
  const std::shared_ptr<void> plane = horizontal_part(BILLOW_GDAL(OSRClone)(system));
  const std::shared_ptr<void> globe =
      plane ? horizontal_part(BILLOW_GDAL(OSRCloneGeogCS)(plane.get())) : nullptr;
  if (!globe) return;
  constexpr double degree = std::numbers::pi / 180;
  const double unit = file.metres / BILLOW_GDAL(OSRGetLinearUnits)(plane.get(), nullptr);
  const double radians = BILLOW_GDAL(OSRGetAngularUnits)(globe.get(), nullptr);
  const double meridian = BILLOW_GDAL(OSRGetPrimeMeridian)(globe.get(), nullptr) * degree;
  const double radius = BILLOW_GDAL(OSRGetSemiMajor)(globe.get(), nullptr);
  const double squared_axis_ratio = std::pow(BILLOW_GDAL(OSRGetSemiMinor)(globe.get(), nullptr) / radius, 2);
  file.on_earth = [=, unproject = conversion_between(plane, globe)](
                      double x, double y) -> std::optional<std::array<double, 3>> {
    const auto angles = unproject(x * unit, y * unit);
    if (!angles) return std::nullopt;
    const double lon = (*angles)[0] * radians + meridian;
    const double lat = (*angles)[1] * radians;
    const double normal = radius / std::sqrt(1 - (1 - squared_axis_ratio) * std::pow(std::sin(lat), 2));
    return std::array{normal * std::cos(lat) * std::cos(lon), normal * std::cos(lat) * std::sin(lon),
                      normal * squared_axis_ratio * std::sin(lat)};
  };

  double west = 0, south = 0, east = 0, north = 0;
  if (BILLOW_GDAL(OSRGetAreaOfUse)(plane.get(), &west, &south, &east, &north, nullptr) == 0) return;
  const double lon = std::remainder((west + east + (east < west ? 360 : 0)) / 2, 360) * degree;
  constexpr double highest_latitude = 80;  // The far point lies no nearer to a pole than this, in degrees.
  const double lat = std::clamp(-south > north ? south : north, -highest_latitude, highest_latitude) * degree;
  if (const auto far = conversion_between(globe, plane)((lon - meridian) / radians, lat / radians))
    file.far_point = {(*far)[0] / unit, (*far)[1] / unit};
}

/// A raster that was converted from NetCDF keeps the attributes of its coordinates as metadata.
std::string unit_in_metadata(GDALDatasetH dataset) {
  for (char** entry = BILLOW_GDAL(GDALGetMetadata)(dataset, nullptr); entry != nullptr && *entry != nullptr;
       ++entry) {
    const std::string text = choice_spelling(*entry);
    for (const char* east :
         {"=degrees-east", "=degree-east", "=degrees-e", "=degree-e", "=degreese", "=degreee"}) {
      if (text.ends_with(std::string("#units") + east)) return "degrees";
    }
  }
  return metadata_item(dataset, "x#units");
}

}  // namespace

void read_reference_system(GDALDatasetH dataset, const std::string& unit, RasterFile& file) {
  using enum RasterFile::Coordinates;
  file.projection = BILLOW_GDAL(GDALGetProjectionRef)(dataset);
  OGRSpatialReferenceH system = BILLOW_GDAL(GDALGetSpatialRef)(dataset);
  const std::string stated = unit.empty() && system == nullptr ? unit_in_metadata(dataset) : unit;
  const std::optional<double> metres = metres_in(stated);
  if (metres) std::tie(file.coordinates, file.metres) = std::pair{lengths, *metres};
  if (is_degree_unit(stated)) file.coordinates = degrees;
  if (system == nullptr) return;

  file.projection_name = text_or_empty(BILLOW_GDAL(OSRGetName)(system));
  const bool is_projected = BILLOW_GDAL(OSRIsProjected)(system) != 0;
  if (BILLOW_GDAL(OSRIsGeographic)(system) != 0) {
    file.coordinates = degrees;
  } else if (is_projected || BILLOW_GDAL(OSRIsLocal)(system) != 0) {
    file.coordinates = lengths;
    file.metres = metres.value_or(BILLOW_GDAL(OSRGetLinearUnits)(system, nullptr));
    if (is_projected) read_projection(system, file);
  }
}

Heights read_heights(GDALDatasetH dataset, GDALRasterBandH band) {
  Heights heights;
  heights.unit = text_or_empty(BILLOW_GDAL(GDALGetRasterUnitType)(band));
  if (heights.unit.empty()) heights.unit = metadata_item(band, "units");
  heights.metres = metres_in(heights.unit);
  const std::string sense = choice_spelling(metadata_item(band, "positive"));
  const std::string standard_name = metadata_item(band, "standard_name");
  const bool is_named_depth = standard_name == "depth" || standard_name.starts_with("sea_floor_depth");
  heights.count_down = sense == "down" || (is_named_depth && sense != "up");

  OGRSpatialReferenceH system = BILLOW_GDAL(GDALGetSpatialRef)(dataset);
  if (system == nullptr || BILLOW_GDAL(OSRIsVertical)(system) == 0) return heights;
  char* name = nullptr;
  const double metres = BILLOW_GDAL(OSRGetTargetLinearUnits)(system, "VERT_CS", &name);
  if (heights.metres && !is_same_length(*heights.metres, metres)) {
    heights.is_plain = false;
    if (metres != 1) std::tie(heights.unit, heights.metres) = std::pair{text_or_empty(name), metres};
  } else if (!heights.metres) {
    std::tie(heights.unit, heights.metres) = std::pair{text_or_empty(name), metres};
  }
  OGRAxisOrientation orientation = OAO_Up;
  BILLOW_GDAL(OSRGetAxis)(system, "VERT_CS", 0, &orientation);
  const bool senses_conflict = orientation == OAO_Down ? sense == "up" : heights.count_down;
  if (senses_conflict) heights.is_plain = false;
  heights.count_down = heights.count_down || orientation == OAO_Down;
  return heights;
}

}  // namespace billow
