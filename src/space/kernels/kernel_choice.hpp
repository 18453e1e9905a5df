#pragma once

#include <string>

#include "kernels/physics/description.hpp"

namespace billow {

/// What picks a case's kernels. Their sources see this and not the case, so that a new key does not make them
/// compile again.
struct KernelChoice {
  std::string equation;
  EquationSettings settings;
  Scheme scheme;
  int axes, components, tracers;
  bool is_limited, is_dg, is_curved;
};

}  // namespace billow
