#pragma once

// Blocks that no water can reach in a stage are passed over.

#include "kernels/method/stage.hpp"

namespace billow {

/// Returns a number that is not 0 if a node has fluid, or gets some from a base or a source in this stage. A
/// limiter needs ssprk43, whose stages have at most one base.
template <class Real>
BILLOW_INLINE Real fluid_at(const Stage& stage, Index position) {
  Real fluid = abs(stage.input.own.at<Real>(position, mass));
  if (stage.base_count > 0) fluid += stage.bases[0].at<Real>(position, mass);
  if (stage.sources.values.is_present())
    fluid += stage.sources.values.at<Real>(position, mass) <= 0 ? Real{} : splat<Real>(1);
  return fluid;
}

/// Returns whether some bundles stay dry in this stage. Then it writes what the stage would, which is 0, and
/// they can be passed over. each(columns, rows, body) must call body(bundle, i, j) for all of the bundles.
template <class Frame, class Team, class Each>
BILLOW_INLINE bool pass_over_if_dry(const Frame& frame, const Team& team, Index first_bundle,
                                    const Each& each) {
  using Real = typename Frame::Real;
  const Stage& stage = frame.stage;
  if (stage.dry_bundles.empty()) return false;
  bool is_dry = !any(stage.input.own.at<Real>(frame.position(first_bundle, {0, 0}), mass) != 0);
  if (is_dry) {
    Real fluid{};
    each(frame.nodes(), frame.rows(), [&](Index bundle, int i, int row) INLINED {
      fluid += fluid_at<Real>(stage, frame.position(bundle, {i, row}));
    });
    each(Constant<2 * Frame::axes>{}, frame.rows(), [&](Index bundle, int face, int line) INLINED {
      fluid += abs(trace_across<Frame::axes, Real, 1>(stage.input, stage.mesh, bundle, face, line, mass)[0]);
    });
    is_dry = team.largest(fluid == 0 ? Real{} : splat<Real>(1)) == 0;
  }
  each(Constant<1>{}, Constant<1>{},
       [&](Index bundle, int /*i*/, int /*j*/) INLINED { stage.dry_bundles[bundle] = is_dry ? 1 : 0; });
  if (!is_dry) return false;
  each(frame.nodes(), frame.rows(), [&](Index bundle, int i, int row) INLINED {
    stage.output.store(frame.position(bundle, {i, row}), Vec<Real, Frame::Form::variables>{});
  });
  return true;
}

}  // namespace billow
