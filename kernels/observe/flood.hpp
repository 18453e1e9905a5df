#pragma once

// The extremes that a flow with a free surface has had at each node.

#include "kernels/physics/flow.hpp"
#include "kernels/traversal/sites.hpp"

namespace billow {

struct FloodViews {
  enum Plane { greatest_depth, greatest_speed, arrival, planes };

  MeshViews mesh;
  FieldView state, extremes;
  double time;
  double wet_depth;  ///< Shallower fluid has not arrived, and its speed is no extreme.
};

template <class Space, class Real>
struct RecordFlood {
  FloodViews views;

  BILLOW_INLINE void operator()(const Site<Space::axes, Real>& site) const {
    if (!any(site.at(views.state, mass) > 0)) return;
    const auto state = views.state.load<Real, momentum + Space::components>(site.position);
    auto known = views.extremes.load<Real, FloodViews::planes>(site.position);
    Real& depth = known[FloodViews::greatest_depth];
    Real& speed = known[FloodViews::greatest_speed];
    Real& arrival = known[FloodViews::arrival];
    const auto is_wet = state[mass] > views.wet_depth;
    const Real now =
        sqrt(momentum_dot<Space::components>(state, state)) / max(state[mass], splat<Real>(views.wet_depth));
    arrival = (is_wet & (depth <= views.wet_depth)) ? splat<Real>(views.time) : arrival;
    speed = is_wet ? max(now, speed) : speed;
    depth = max(state[mass], depth);
    views.extremes.store(site.position, known);
  }
};

}  // namespace billow
