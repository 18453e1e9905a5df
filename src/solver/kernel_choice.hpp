#pragma once

#include <string>
#include <vector>

#include "kernels/choices.hpp"

namespace billow {

struct Case;

/// What picks a case's kernels. The kernels' sources see this and not the case, so that a new key does not
/// make them compile again.
struct KernelChoice {
  explicit KernelChoice(const Case& problem);

  std::string equation;
  std::vector<double> parameters;
  Scheme scheme;
  int dimension, components, tracers;
  bool is_limited, is_dg, is_curved;
  bool has_slopes;  ///< A fixed field, such as the bed, varies with place.
};

}  // namespace billow
