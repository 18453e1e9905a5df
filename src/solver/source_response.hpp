#pragma once

#include <vector>

#include "src/case/case_formulas.hpp"

namespace billow {

/// A case's sources, and formulas for how strongly they answer to the state. Those are difference quotients
/// of the sources, which share all terms that the nudged variable does not reach.
///
/// Besides the planes of the state, the formulas read settings, as if they were further planes: the size of
/// each primitive variable, and then the depth of a film. Besides the planes of the source, they write those
/// of Sinks::slopes.
struct SourceResponse {
  explicit SourceResponse(const Case& problem);

  Formulas formulas;
  std::vector<int> planes;  ///< Where each result goes.
  bool reads_state;         ///< If it is false, the formulas are just the sources.
  bool switches{false};     ///< A source may jump as the state passes some value.
};

}  // namespace billow
