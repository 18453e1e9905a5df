#pragma once

#include "kernels/method/stage.hpp"
#include "kernels/terms/boundaries/boundary_node.hpp"

namespace billow {

/// The planes of TracerViews::carrier along each axis, which say how a flow without a limiter moves its mass.
struct CarrierPlanes {
  enum Plane {
    flow,  ///< The first two are those of a Carrier.
    mass_variable,
    mass_coefficient,  ///< The other two are the c of the mass and of the tracers.
    tracer_coefficient,
    count
  };
  /// The last two planes have maxima in each block.
  static constexpr int coefficients = 2;
};

/// The tracer that a launch is for.
struct Tracer {
  int index;  ///< This is its place among the tracers, and its plane in their own fields.
  int plane;  ///< This is its plane in the state.
  double diffusivity;
  double lowest, highest;  ///< These bound all the values that it has had so far.
};

struct TracerViews {
  Stage stage;
  BoundaryViews boundary;
  int first_plane, count;  ///< The tracers have so many planes of the state, from this one on.
  bool stores_roots, may_dry;
  Tracer tracer;
  /// This has each tracer's φ. Where the flow's kernel carries the tracers, it has only the boundaries' part
  /// of its halo.
  FieldWithHalo concentrations;

  // Finite differences without a limiter have these.
  AxisField carrier;
  Array<double> maxima;  ///< These are stored [block][axis][coefficient], and must start at 0.

  // A stage with a limiter has these. See limiter/tracers/.
  FieldView targets;
  FieldWithHalo bounds;

  double outflow_weight;  ///< This is the factor on this stage's right-hand side in the whole step.
  /// What leaves the mesh is added here, as in BoundaryFluxViews::sums. It may be empty.
  Array<double> outflows;

  [[nodiscard]] BILLOW_INLINE int conductance_plane() const { return count; }

  /// Writes every tracer's φ at a position.
  template <class Real>
  BILLOW_INLINE void find_concentrations(Index position) const {
    const FieldView& state = stage.input.own;
    for (int k = 0; k < count; ++k) {
      concentrations.own.at<Real>(position, k) =
          concentration(state.at<Real>(position, first_plane + k), state.at<Real>(position, mass));
    }
  }

  /// Returns φ of tracer k at a boundary node, from the inner or the exterior state.
  [[nodiscard]] BILLOW_INLINE double concentration_in(const FaceValues& states, const BoundaryNode& node,
                                                      int k) const {
    return concentration(node.at(states, first_plane + k), node.at(states, mass));
  }
  /// Writes every tracer's exterior φ at a boundary node. If tracers diffuse, that is first the one which
  /// their gradients need, and FillTracerFluxes later puts back the one that the flow carries.
  BILLOW_INLINE void fill_concentrations(const BoundaryNode& node) const {
    for (int k = 0; k < count; ++k) {
      const double inner = concentration_in(boundary.inner, node, k);
      double out = concentration_in(boundary.exterior, node, k);
      if (stage.tracer_fluxes.is_present()) out = node.holds_values() ? 2 * out - inner : inner;
      node.at(concentrations.halo, k) = out;
    }
  }
};

}  // namespace billow
