#pragma once

// These functions check that rasters lie on the mesh as the case takes them to.

#include "src/case/case.hpp"
#include "src/data/raster.hpp"

namespace billow {

/// A call of a raster, with its arguments at a few places that are spread over the mesh.
struct RasterCall {
  const Raster* raster;
  std::vector<std::array<double, 2>> arguments;
  bool is_shifted;  ///< The arguments are x and y plus constants, so the case converts no length itself.
};

/// Returns the metres in the case's unit of length, where its gravity is the Earth's in metres or in feet.
std::optional<double> metres_in_case_unit(const Case& problem);

/// Throws InputError if the raster's coordinates are not the mesh's lengths. Returns a warning, without the
/// label, if they are only roughly so.
std::optional<std::string> check_lengths(const Case& problem, const RasterCall& call);

/// Throws InputError if two calls with equal arguments mean places far apart on the Earth to their rasters.
/// Returns a warning, without the label, if the places differ only a little.
std::optional<std::string> check_same_place(const RasterCall& earlier, const RasterCall& call);

/// Returns a warning if a raster of a real place lies under a box whose boundaries are periodic only by
/// default.
std::optional<std::string> check_boundaries(const Case& problem, const RasterFile& file);

}  // namespace billow
