#pragma once

#include "kernels/traverse/sites.hpp"

namespace billow {

struct FloodRecord {
  Array<const double> state;
  Array<double> extremes;
  double time, wet_depth;
};

template <int Components, class Real>
struct RecordFlood : FloodRecord {
  BILLOW_INLINE void operator()(const Site<Real>& site) const {
    if (!any(site.at(state, 0) > 0)) return;
    const auto node = site.mesh.template load<Real, 1 + Components>(state, site.offset);
    auto known = site.mesh.template load<Real, flood_planes>(extremes, site.offset);
    const auto is_wet = node[0] > wet_depth;
    const Real speed = sqrt(vector_dot<Components>(node, node)) / max(node[0], splat<Real>(wet_depth));
    known[arrival] = (is_wet & (known[greatest_depth] <= wet_depth)) ? splat<Real>(time) : known[arrival];
    known[greatest_speed] = is_wet ? max(speed, known[greatest_speed]) : known[greatest_speed];
    known[greatest_depth] = max(node[0], known[greatest_depth]);
    site.mesh.store(extremes, site.offset, known);
  }
};

}  // namespace billow
