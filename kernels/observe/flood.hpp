#pragma once

// The extremes that a flow with a free surface has had at each node.

#include "kernels/physics/flow.hpp"
#include "kernels/traversal/sites.hpp"

namespace billow {

struct FloodViews {
  enum Plane { greatest_depth, greatest_speed, arrival, first_depth, planes };

  MeshViews mesh;
  FieldView state, extremes;
  double time;
  double wet_depth;  ///< Shallower fluid has not arrived, and its speed is no extreme.
  /// Where it was wet at first, the flood arrives once the depth has changed this much. With 0 that is at
  /// once.
  double arrival_rise;
  bool is_first;
};

template <class Space, class Real>
struct RecordFlood {
  FloodViews views;

  BILLOW_INLINE void operator()(const Site<Space::axes, Real>& site) const {
    // What a flood leaves behind, below this fraction of its greatest depth, is a film whose speed says
    // nothing.
    constexpr double film_fraction = 0.1;
    if (views.is_first) {
      site.at(views.extremes, FloodViews::first_depth) = site.at(views.state, mass);
      site.at(views.extremes, FloodViews::arrival) = splat<Real>(NAN);
    }
    if (!any(site.at(views.state, mass) > 0)) return;
    const auto state = views.state.load<Real, momentum + Space::components>(site.position);
    auto known = views.extremes.load<Real, FloodViews::planes>(site.position);
    Real& depth = known[FloodViews::greatest_depth];
    Real& speed = known[FloodViews::greatest_speed];
    Real& arrival = known[FloodViews::arrival];
    const auto is_wet = state[mass] > views.wet_depth;
    const Real now =
        sqrt(momentum_dot<Space::components>(state, state)) / max(state[mass], splat<Real>(views.wet_depth));
    const Real first = known[FloodViews::first_depth];
    const auto has_arrived = ((first <= views.wet_depth) & is_wet) |
                             ((first > views.wet_depth) & (abs(state[mass] - first) >= views.arrival_rise));
    arrival = is_number(arrival) ? arrival : (has_arrived ? splat<Real>(views.time) : arrival);
    speed = (is_wet & (state[mass] > film_fraction * depth)) ? max(now, speed) : speed;
    depth = max(state[mass], depth);
    views.extremes.store(site.position, known);
  }
};

}  // namespace billow
