#pragma once

// These functions check that formulas take the values of data for what they are. A call such as bed(x, y)
// always gives the file's own numbers, so a formula that converts them keeps its meaning.

#include "src/case/case.hpp"
#include "src/case/case_formulas.hpp"
#include "src/data/raster.hpp"

namespace billow {

/// Returns every formula that a run evaluates at its nodes, the topography first.
std::vector<Formulas> formulas_in(const Case& problem);

/// Looks at a raster of depths, or of heights in another unit than the case's. If the topography is a mere
/// call of it, and nothing else calls it, this writes the conversion into the topography's formula. Returns a
/// warning that says so, or that a conversion seems to be lacking.
std::optional<std::string> reconcile_heights(Case& problem, const Raster& raster);

/// Returns a warning if one of these formulas tests blended values of the table for equality.
std::optional<std::string> check_classes(const std::vector<Formulas>& all, const DataChoice& choice);

}  // namespace billow
