#pragma once

#include <vector>

#include "src/case/case_formulas.hpp"

namespace billow {

/// A case's sources, and formulas for how strongly they answer to the state. Those are difference quotients
/// of the sources, and use the sources' own subexpressions wherever the nudged variable does not enter.
///
/// Let n be EquationInfo::planes. The formulas read the state from the first n planes. As if they were
/// further planes, they read the size of the variable in plane p from n + p, and the depth of a film from 2n.
///
/// They write the sources to the first n planes, and the rate at which those answer to the state to plane n.
/// Where a stage must damp the source of plane p in films, they write that source's slope to plane n + p.
struct SourceResponse {
  explicit SourceResponse(const Case& problem);

  Formulas formulas;
  std::vector<int> planes;  ///< Each result goes to one of these planes.
  bool reads_state;         ///< If it is false, the formulas are just the sources.
  bool switches{false};     ///< A source may jump as the state passes some value.
};

}  // namespace billow
