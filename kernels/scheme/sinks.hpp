#pragma once

#include "kernels/traverse/mesh_views.hpp"

namespace billow {

/// What a stage knows of the case's sources besides their values. Both arrays are laid out as a state, and
/// are empty where a case has no use for them.
struct Sinks {
  /// The plane of `slopes` that has the fastest rate at which a node's sources answer to its state.
  static constexpr int rate = 0;

  /// A limited stage lets a sink take no more than there is. It writes here what the sources did add in its
  /// forward-Euler step.
  Array<double> taken;
  /// For each velocity and tracer of water that may dry: the derivative of its source by itself. Tracers
  /// whose sources read each other all have the least of theirs.
  Array<const double> slopes;
  /// Water thinner than this is a film. Drag, or exchange with the air, acts on it faster the thinner it
  /// is, so the step follows its sources only as far as they would act at this depth. The stage keeps
  /// them from overshooting.
  double film_depth;

  [[nodiscard]] BILLOW_INLINE bool damps_films() const { return film_depth > 0; }
};

}  // namespace billow
