#include "src/case/data/map_checks.hpp"

#include <fmt/format.h>

#include <numbers>

#include "src/base/errors.hpp"
#include "src/base/text.hpp"
#include "src/case/case_formulas.hpp"
#include "src/case/load.hpp"
#include "src/data/units.hpp"

namespace billow {
namespace {

constexpr const char* how_to_project = "project it, as with gdalwarp -t_srs EPSG:326NN for UTM zone NN north";

// UTM and national grids keep lengths to 0.3% or better, even well beyond their zones. Projections of
// continents err by a few percent, which a user may put up with.
constexpr double harmless_stretch = 0.005;
constexpr double bearable_stretch = 0.05;

std::optional<double> distance_on_earth(const RasterFile& one, std::array<double, 2> from,
                                        const RasterFile& other, std::array<double, 2> to) {
  const auto a = one.on_earth(from[0], from[1]);
  const auto b = other.on_earth(to[0], to[1]);
  if (!a || !b) return std::nullopt;
  return std::hypot((*a)[0] - (*b)[0], (*a)[1] - (*b)[1], (*a)[2] - (*b)[2]);
}

/// Returns the most by which a short length on the map differs from that on the ground, as a fraction of the
/// latter.
double stretch_at(const RasterFile& file, std::array<double, 2> point) {
  // A length of this many metres is laid in this many directions.
  constexpr double metres = 100;
  constexpr int directions = 8;
  double most = 0;
  for (int k = 0; k < directions; ++k) {
    const double angle = std::numbers::pi * k / directions;
    const std::array end{point[0] + metres / file.metres * std::cos(angle),
                         point[1] + metres / file.metres * std::sin(angle)};
    if (const auto length = distance_on_earth(file, point, file, end); length && *length > 0)
      most = std::max(most, std::abs(metres / *length - 1));
  }
  return most;
}

double cell_in_metres(const RasterFile& file) {
  const auto& t = file.transform;
  return std::sqrt(std::abs(t[1] * t[5] - t[2] * t[4])) * file.metres;
}

std::optional<std::string> check_projection(const RasterCall& call, bool must_be_metres) {
  const RasterFile& file = call.raster->file;
  double stretch = 0;
  for (const auto& point : call.arguments) stretch = std::max(stretch, stretch_at(file, point));
  const std::string cause = fmt::format(
      "its coordinates, of {}, are not metres on the ground: lengths under the mesh are wrong by up to "
      "{:.2g}%",
      file.projection_name, 100 * stretch);
  if (stretch > bearable_stretch && must_be_metres) throw InputError(cause + "; " + how_to_project);
  if (stretch > harmless_stretch) return cause + "; " + how_to_project;
  if (!file.far_point || stretch_at(file, *file.far_point) < 1) return std::nullopt;
  return fmt::format(
      "its coordinates, of {}, are for maps of the world, and are metres on the ground only close to where "
      "the mesh lies; see that the raster belongs there, and {}",
      file.projection_name, how_to_project);
}

}  // namespace

std::optional<double> metres_in_case_unit(const Case& problem) {
  if (!equation_of(problem).has_surface) return std::nullopt;
  // Gravity counts as the Earth's if it is this close to it, in m/s².
  constexpr double earth_gravity = 9.8;
  constexpr double gravity_tolerance = 0.25;
  for (const double metres : {1.0, metres_in_a_foot}) {
    if (std::abs(constant_of(problem, "gravity") * metres - earth_gravity) < gravity_tolerance) return metres;
  }
  return std::nullopt;
}

std::optional<std::string> check_lengths(const Case& problem, const RasterCall& call) {
  const RasterFile& file = call.raster->file;
  if (!call.is_shifted || problem.is_sphere()) return std::nullopt;
  if (file.coordinates == RasterFile::Coordinates::degrees) {
    throw InputError(fmt::format(
        "its coordinates are degrees, and a flat mesh needs metres; {}, or use mesh.sphere", how_to_project));
  }
  const std::optional<double> unit = metres_in_case_unit(problem);
  if (unit && file.coordinates == RasterFile::Coordinates::lengths && !is_same_length(file.metres, *unit)) {
    const std::string fault = fmt::format(
        "its coordinates{0} are in units of {1:.7g} m, not {2} on the ground, as equation.gravity needs; "
        "call "
        "it "
        "with (x / {3:.10g}, y / {3:.10g}), and see that its heights are {2} too",
        file.projection_name.empty() ? "" : ", of " + file.projection_name + ",", file.metres,
        unit == 1 ? "metres" : "feet", file.metres / *unit);
    if (unit == 1) throw InputError(fault);
    return fault;
  }
  return file.on_earth ? check_projection(call, unit == 1) : std::nullopt;
}

std::optional<std::string> check_same_place(const RasterCall& earlier, const RasterCall& call) {
  const RasterFile& one = earlier.raster->file;
  const RasterFile& other = call.raster->file;
  if (earlier.arguments != call.arguments || !one.on_earth || !other.on_earth) return std::nullopt;
  double apart = 0;
  for (const auto& point : call.arguments)
    apart = std::max(apart, distance_on_earth(one, point, other, point).value_or(0));
  const auto [finer, coarser] = std::minmax({cell_in_metres(one), cell_in_metres(other)});
  if (apart <= finer / 2) return std::nullopt;
  const std::string fault = fmt::format(
      "its coordinate system is {}, but that of {} is {}, so the same x and y are places {:.0f} m apart; "
      "bring "
      "both into one system with gdalwarp -t_srs",
      other.projection_name, earlier.raster->label, one.projection_name, std::ceil(apart));
  // Two datums of one projection shift a map by up to some hundred metres, which may not matter.
  constexpr double largest_datum_shift = 1000;
  if (apart > std::max(largest_datum_shift, coarser)) throw InputError(fault);
  return fault;
}

std::optional<std::string> check_boundaries(const Case& problem, const RasterFile& file) {
  // A grid in text often comes without its projection, but its corner shows that it is from a map.
  constexpr double far_from_origin = 1e4;
  const bool is_far_from_origin =
      std::min(std::abs(file.transform[0]), std::abs(file.transform[3])) > far_from_origin;
  const bool is_real =
      !file.projection.empty() || file.coordinates == RasterFile::Coordinates::degrees || is_far_from_origin;
  if (!is_real || problem.boundaries_left_out.empty()) return std::nullopt;
  return fmt::format(
      "it is a map of a real place, but [boundary] leaves out {}, so they are periodic, and what leaves "
      "through one side enters through the opposite one; give each a kind, such as \"wall\", \"outflow\" or "
      "\"periodic\"",
      listing(problem.boundaries_left_out, "and"));
}

}  // namespace billow
