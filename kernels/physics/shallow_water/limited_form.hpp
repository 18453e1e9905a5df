#pragma once

#include "kernels/physics/shallow_water/split_form.hpp"

namespace billow {

/// Water on a bed that may run dry. Its scheme is that of kernels/shores/.
template <class Space>
struct ShallowWaterLimited : ShallowWaterSplit<Space, true> {
  using Split = ShallowWaterSplit<Space, true>;
  using Split::Split, Split::gravity;
  static constexpr int components = Space::components, variables = Split::variables;
  static constexpr bool has_shores = true;
  /// Beyond this Froude number, a sink takes the water's momentum along with it.
  static constexpr double fastest_film = 10;

  /// A sink takes no more than there is.
  template <class Real>
  BILLOW_INLINE void take_sources(Vec<Real, variables>& state, const Vec<Real, variables>& gain,
                                  double /*least_speed*/) const {
    const Real before = state[mass];
    for (int k = 0; k < variables; ++k) state[k] += gain[k];
    if (!any(gain[mass] < 0)) return;
    state[mass] = max(state[mass], min(before, Real{}));
    const auto is_fast = fastest_film * fastest_film * gravity * state[mass] * state[mass] * state[mass] <
                         momentum_dot<components>(state, state);
    for (int k = momentum; k < variables; ++k)
      state[k] = (is_fast & (state[mass] < before)) ? state[k] * (state[mass] / before) : state[k];
  }
};

}  // namespace billow
