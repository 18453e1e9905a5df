#pragma once

#include "src/data/raster.hpp"

namespace billow {

/// Reads the cells in `window`, or an even sample of them if there are very many. Returns warnings of common
/// marks that are read as values.
std::vector<std::string> survey_for_marks(const Raster& raster, const DataChoice& choice,
                                          const std::array<Interval, 2>& window);

}  // namespace billow
