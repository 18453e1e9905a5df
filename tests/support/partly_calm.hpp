#pragma once

// A gas with a limiter, in which calm blocks lie beside limited ones, and share packs with them.

#include "tests/support/curved_meshes.hpp"

namespace billow::solver_tests {

/// Both limiters, on flat and curved blocks, with and without the unrolled kernel, walls and gravity.
inline std::vector<Case> partly_calm_cases() {
  const Model gas{"euler", 2};
  std::vector<Case> cases;
  for (const std::string limiter : {"positivity", "shock"}) {
    const Settings common{"scheme.limiter=" + limiter, "scheme.strength=0.7", "time.cfl=0.5"};
    const Settings busy = common + Settings{"equation.acceleration_y=-0.3"};
    for (const int degree : {3, 4}) {
      const OperatorChoice sbp{Family::dg, degree};
      cases.push_back(on_mesh(make_case(gas, common), sbp, {5, 8}));
      cases.push_back(on_mesh(make_case(gas, busy + gas.enclosed_by("wall")), sbp, {3, 5}));
      cases.push_back(on_random_mesh(gas, sbp, busy + Settings{"boundary.rim=wall"}));
    }
  }
  return cases;
}

/// Faint noise, and a blast at one node.
inline Fields partly_calm_state(const Case& problem, Random& random) {
  Fields variables = rough_state({"euler", 2}, problem, random, 0.003);
  variables.back()[0] = 1e3;
  return variables;
}

}  // namespace billow::solver_tests
