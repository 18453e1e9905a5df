#include "src/data/gdal/netcdf_grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/base/errors.hpp"
#include "src/base/text.hpp"
#include "src/data/units.hpp"

namespace billow {
namespace {

/// Wraps one of GDAL's handles with the function that releases it.
template <class Object>
std::unique_ptr<Object, void (*)(Object*)> owned(Object* handle, void (*release)(Object*)) {
  return {handle, release};
}

auto attribute_of(GDALMDArrayH array, const char* name) {
  return owned(BILLOW_GDAL(GDALMDArrayGetAttribute)(array, name), BILLOW_GDAL(GDALAttributeRelease));
}

std::string attribute_text(GDALMDArrayH array, const char* name) {
  const auto attribute = attribute_of(array, name);
  return attribute ? text_or_empty(BILLOW_GDAL(GDALAttributeReadAsString)(attribute.get())) : "";
}

/// Returns the numeric type of a handle, and releases the handle.
GDALDataType numeric_type(GDALExtendedDataTypeH handle) {
  const auto type = owned(handle, BILLOW_GDAL(GDALExtendedDataTypeRelease));
  return BILLOW_GDAL(GDALExtendedDataTypeGetNumericDataType)(type.get());
}

bool has_real_limits(GDALMDArrayH array) {
  return std::ranges::any_of(std::array{"valid_min", "valid_max", "valid_range"}, [&](const char* name) {
    const auto attribute = attribute_of(array, name);
    return attribute && BILLOW_GDAL(GDALDataTypeIsFloating)(
                            numeric_type(BILLOW_GDAL(GDALAttributeGetDataType)(attribute.get()))) != 0;
  });
}

struct NetcdfAxis {
  std::size_t dimension{0};  ///< This is the axis's index among the dimensions of the variable.
  std::string name, unit;
  char direction{0};            ///< This is 'x' or 'y', if the file says.
  std::vector<double> centres;  ///< This is empty if the axis has no coordinates.
  double rounding{0};           ///< Storing the centres in their type may have moved them this far.
  bool was_unwrapped{false};    ///< Longitudes such as 355, 0, 5 have been made 355, 360, 365.

  [[nodiscard]] double spacing() const {
    return (centres.back() - centres.front()) / static_cast<double>(centres.size() - 1);
  }
  /// Returns where the centres lie among even cells between the first and the last, or nothing if they are
  /// even too.
  [[nodiscard]] std::vector<double> uneven_centres() const {
    // Coordinates that were rounded to a few decimals still count as even.
    constexpr double evenness = 0.01;  // A centre may be off by this fraction of a cell.
    const double tolerance = evenness + rounding / std::abs(spacing());
    std::vector<double> positions;
    bool is_even = true;
    for (const double centre : centres) {
      const double position = (centre - centres.front()) / spacing();
      is_even = is_even && std::abs(position - static_cast<double>(positions.size())) <= tolerance;
      positions.push_back(position + 0.5);
    }
    return is_even ? std::vector<double>{} : positions;
  }
};

/// Returns the direction that a dimension's name or a standard name of the CF conventions stands for.
char direction_named(const std::string& word) {
  const std::string name = choice_spelling(word);
  const auto is_among = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::count(names, name) > 0;
  };
  if (is_among({"x", "lon", "long", "longitude", "east", "easting", "projection-x-coordinate"})) return 'x';
  return is_among({"y", "lat", "latitude", "north", "northing", "projection-y-coordinate"}) ? 'y' : 0;
}

void read_centres(GDALMDArrayH coordinates, std::size_t count, NetcdfAxis& axis) {
  const auto unpacked =
      owned(BILLOW_GDAL(GDALMDArrayGetUnscaled)(coordinates), BILLOW_GDAL(GDALMDArrayRelease));
  const auto type =
      owned(BILLOW_GDAL(GDALExtendedDataTypeCreate)(GDT_Float64), BILLOW_GDAL(GDALExtendedDataTypeRelease));
  const GUInt64 start = 0;
  axis.centres.resize(count);
  if (!unpacked || BILLOW_GDAL(GDALMDArrayRead)(unpacked.get(), &start, &count, nullptr, nullptr, type.get(),
                                                axis.centres.data(), nullptr, 0) == 0)
    throw InputError(fmt::format("its coordinate {} cannot be read", axis.name));
  if (numeric_type(BILLOW_GDAL(GDALMDArrayGetDataType)(coordinates)) == GDT_Float32)
    axis.rounding = 0x1p-23 * std::max(std::abs(axis.centres.front()), std::abs(axis.centres.back()));
  for (std::size_t k = 1; k < count && axis.direction == 'x' && is_degree_unit(axis.unit); ++k) {
    if (axis.centres[k] > axis.centres[k - 1] - 180) continue;
    axis.centres[k] += 360;
    axis.was_unwrapped = true;
  }
  for (std::size_t k = 1; k < count; ++k) {
    if ((axis.centres[k] - axis.centres[k - 1]) * axis.spacing() > 0) continue;
    throw InputError(
        fmt::format("its coordinate {} neither rises nor falls throughout: {:.10g} follows {:.10g}; "
                    "sort the file along it",
                    axis.name, axis.centres[k], axis.centres[k - 1]));
  }
}

NetcdfAxis read_axis(GDALDimensionH dimension, std::size_t index, bool with_centres) {
  NetcdfAxis axis;
  axis.dimension = index;
  axis.name = BILLOW_GDAL(GDALDimensionGetName)(dimension);
  axis.direction = direction_named(axis.name);
  const auto coordinates =
      owned(BILLOW_GDAL(GDALDimensionGetIndexingVariable)(dimension), BILLOW_GDAL(GDALMDArrayRelease));
  if (!coordinates) return axis;
  axis.unit = text_or_empty(BILLOW_GDAL(GDALMDArrayGetUnit)(coordinates.get()));
  const std::string standard_name = attribute_text(coordinates.get(), "standard_name");
  for (const std::string& word : {standard_name, attribute_text(coordinates.get(), "axis")}) {
    if (direction_named(word) != 0) axis.direction = direction_named(word);
  }
  const std::string type = text_or_empty(BILLOW_GDAL(GDALDimensionGetType)(dimension));
  if (type == GDAL_DIM_TYPE_HORIZONTAL_X) axis.direction = 'x';
  if (type == GDAL_DIM_TYPE_HORIZONTAL_Y) axis.direction = 'y';
  const bool is_longitude = standard_name == "longitude" ||
                            (axis.direction == 'x' && choice_spelling(axis.name).starts_with("lon"));
  if (axis.unit.empty() && is_longitude) axis.unit = "degrees_east";
  const auto count = static_cast<std::size_t>(BILLOW_GDAL(GDALDimensionGetSize)(dimension));
  if (with_centres && count > 1) read_centres(coordinates.get(), count, axis);
  return axis;
}

/// Returns the dimensions that GDAL does not count bands along, in the order of the file.
std::vector<NetcdfAxis> raster_axes(GDALMDArrayH array, GDALRasterBandH band) {
  std::size_t count = 0;
  GDALDimensionH* list = BILLOW_GDAL(GDALMDArrayGetDimensions)(array, &count);
  const std::shared_ptr<GDALDimensionH> dimensions(list, [count](GDALDimensionH* all) {
    BILLOW_GDAL(GDALReleaseDimensions)(all, count);
  });
  std::vector<NetcdfAxis> axes;
  for (std::size_t k = 0; k < count; ++k) {
    const std::string name = BILLOW_GDAL(GDALDimensionGetName)(list[k]);
    const bool counts_bands = !metadata_item(band, "NETCDF_DIM_" + name).empty();
    NetcdfAxis axis = read_axis(list[k], k, !counts_bands);
    if (counts_bands && axis.direction != 0) {
      throw InputError(fmt::format(
          "GDAL takes its dimension {} for that of the bands; put y and x last, as ncpdq -a does", name));
    }
    if (!counts_bands) axes.push_back(std::move(axis));
  }
  return axes;
}

}  // namespace

NetcdfGrid read_netcdf_grid(const std::filesystem::path& path, const std::string& variable,
                            GDALRasterBandH band, RasterFile& file) {
  const std::array<const char*, 2> driver{"netCDF", nullptr};
  GDALDatasetH handle =
      BILLOW_GDAL(GDALOpenEx)(path.c_str(), GDAL_OF_MULTIDIM_RASTER, driver.data(), nullptr, nullptr);
  if (handle == nullptr) throw InputError("GDAL cannot read its coordinates");
  const Dataset arrays(handle, BILLOW_GDAL(GDALClose));
  const auto root = owned(BILLOW_GDAL(GDALDatasetGetRootGroup)(handle), BILLOW_GDAL(GDALGroupRelease));
  const auto array = owned(BILLOW_GDAL(GDALGroupResolveMDArray)(root.get(), variable.c_str(), "/", nullptr),
                           BILLOW_GDAL(GDALMDArrayRelease));
  if (!array) throw InputError("GDAL cannot read its coordinates");
  NetcdfGrid grid{"", nullptr, has_real_limits(array.get())};
  const std::vector<NetcdfAxis> axes = raster_axes(array.get(), band);
  if (axes.size() != 2) return grid;

  const bool is_x_first =
      axes[0].direction != axes[1].direction && (axes[0].direction == 'x' || axes[1].direction == 'y');
  const NetcdfAxis& x = axes[is_x_first ? 0 : 1];
  const NetcdfAxis& y = axes[is_x_first ? 1 : 0];
  if (x.centres.empty() || y.centres.empty()) {
    if (!is_x_first) return grid;
    throw InputError(fmt::format("its variable is {}({}, {}), and lacks their coordinates; add those",
                                 variable, x.name, y.name));
  }
  file.uneven_centres = {x.uneven_centres(), y.uneven_centres()};
  const bool is_even = file.uneven_centres[0].empty() && file.uneven_centres[1].empty();
  if (is_even && !is_x_first && !x.was_unwrapped && file.transform[1] != 0) {
    // GDAL may have converted the coordinates to the projection's unit, or have a transform from elsewhere.
    constexpr double same_spacing = 0.01;  // Spacings that agree to this fraction are in one unit.
    if (std::abs(std::abs(file.transform[1] / x.spacing()) - 1) < same_spacing) grid.unit = x.unit;
    return grid;
  }
  grid.unit = x.unit;
  file.columns = static_cast<int>(x.centres.size());
  file.rows = static_cast<int>(y.centres.size());
  file.transform = {x.centres[0] - x.spacing() / 2, x.spacing(), 0,
                    y.centres[0] - y.spacing() / 2, 0,           y.spacing()};
  handle = BILLOW_GDAL(GDALMDArrayAsClassicDataset)(array.get(), x.dimension, y.dimension);
  if (handle == nullptr) throw InputError("GDAL cannot read it in the order of its coordinates");
  grid.true_view = Dataset(handle, BILLOW_GDAL(GDALClose));
  return grid;
}

}  // namespace billow
