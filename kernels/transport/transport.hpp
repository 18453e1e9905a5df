#pragma once

// Viscosity and tracers are passes of their own round a stage, so a run without them pays nothing:
//
//   prepare   what diffuses, g, and what carries the tracers
//   fluxes    ∇g = Σ a ∂g/𝒥, and from it a · Φ: the first scheme of Bassi and Rebay (1997)
//   the stage of the flow, which with a limiter takes a · Φ into its high-order flux
//   diffuse   without a limiter: Z += ∂(a · Φ)
//   carry     each tracer's own stage

#include "kernels/equations/concepts.hpp"
#include "kernels/scheme/sides.hpp"
#include "kernels/scheme/sinks.hpp"
#include "kernels/scheme/stage.hpp"

namespace billow {

/// What the flow gives the tracers, along each axis.
struct Carrier {
  /// Without a limiter: U in a gas and h U in water; mass's g and c; and the tracers' c = λρ.
  enum Plain { flow, mass_variable, mass_coefficient, tracer_coefficient, planes };
  /// With one: the low-order flux of mass through the faces before and after the node, and then what the
  /// limiter has let through beyond that.
  enum Limited { low = 0, extra = 2 };
};

struct Tracer {
  int plane;
  double diffusivity;
  double lowest, highest;  ///< Of all its values so far.
};

/// Arrays that a case has no use for are empty.
struct TransportViews {
  /// Mass does not diffuse, so its plane of `fluxes` is free. Where water may dry it holds |a|²/𝒥w, with the
  /// w of the end of a line.
  static constexpr int conductance = 0;

  Stage stage;
  Viscosity viscosity;
  Array<double> diffusing, diffusing_ghosts;  ///< g, with each tracer's φ in its own plane.
  AxisArrays fluxes;                          ///< a · Φ
  AxisArrays carrier;
  Array<double> maxima;                         ///< [pack][axis][mass, tracer][lane of blocks]: Γ.
  Array<double> targets, bounds, bound_ghosts;  ///< See limited_tracer.hpp.
  Tracer tracer;                                ///< The one that this launch is for.
  Sinks sinks;
  bool may_dry;            ///< The flow is water with a limiter.
  double outflow_weight;   ///< The factor on this stage's right-hand side in the whole step.
  Array<double> outflows;  ///< [side node][plane]: what has left the mesh. See SideFluxes.

  [[nodiscard]] BILLOW_INLINE StateWithGhosts g() const { return {diffusing, diffusing_ghosts}; }
};

/// Of a block, whose vectors have Dim components.
template <int Dim>
constexpr int axes = Dim > 1 ? 2 : 1;

/// Depths that differ by more than this factor meet at a shore. What the thinner water carries is nothing
/// smooth to differentiate, and dry land carries nothing at all.
constexpr double shore_ratio = 10;

/// Whether a derivative at a node reaches across a shore.
template <int Dim, class Real>
BILLOW_INLINE auto is_at_shore(const Site<Real>& site, const StateWithGhosts& state) {
  Real shallowest = site.at(state.values, 0);
  Real deepest = shallowest;
  const auto include = [&](Real depth) INLINED {
    shallowest = min(depth, shallowest);
    deepest = max(depth, deepest);
  };
  for_each_axis<axes<Dim>>([&](auto axis) INLINED {
    constexpr int a = decltype(axis)::value;
    site.template neighbours<a>([&](Real /*derivative*/, Real /*damping*/, const auto& read)
                                    INLINED { include(read(state.values, 0)); });
    site.template ends<a>([&](Real /*lift*/, int side)
                              INLINED { include(site.template twins<1>(state, 0, side)[0]); });
  });
  return shore_ratio * shallowest <= deepest;
}

/// Finds g, and without a limiter the tracers' carrier. Returns the c of mass and of tracers along each axis.
template <class Form, class Real>
struct Prepare {
  using Variables = typename Form::Variables;
  static constexpr int dimension = Form::dimension;

  Form form;
  TransportViews views;

  BILLOW_INLINE Vec<Real, 2 * dimension> operator()(const Site<Real>& site) const {
    const MeshViews& mesh = site.mesh;
    const Array<const double>& input = views.stage.input.values;
    const auto state = mesh.load<Real, Form::stored>(input, site.offset);
    if (views.viscosity.is_present()) {
      const auto g = form.diffusing(form.Variables::primitives(state));
      for (int k = 1; k < Form::variables; ++k) site.at(views.diffusing, k) = g[k];
    }
    for (int k = Form::stored; k < mesh.layout.stored; ++k)
      site.at(views.diffusing, k) = concentration(site.at(input, k), state[0]);

    Vec<Real, 2 * dimension> coefficients{};
    if constexpr (!IsLimitedForm<Form>) {
      if (!views.carrier.is_present()) return coefficients;
      const auto point = form.point(mesh.at_node<Form>(state, site.offset));
      for_each_axis<dimension>([&](auto axis) INLINED {
        const auto values = carrier_of<decltype(axis)::value>(form, point);
        for (int k = 0; k < Carrier::planes; ++k)
          views.carrier.at<Real>(mesh.layout, axis, site.offset, k) = values[k];
        for (int k = 0; k < 2; ++k) coefficients[2 * axis + k] = values[Carrier::mass_coefficient + k];
      });
    }
    return coefficients;
  }

  template <int Axis, class Point>
  BILLOW_INLINE static auto carrier_of(const Form& form, const Point& point) {
    const auto dissipation = form.dissipation(point);
    auto carried = form.carrier(point, normal_of<Axis>(point));
    return Vec<std::remove_reference_t<decltype(carried[0])>, Carrier::planes>{
        carried[0], point.g[0], dissipation.coefficient[Axis][0], dissipation.speed[Axis] * carried[1]};
  }

  BILLOW_INLINE void record(const MeshViews& mesh, Index pack,
                            const Vec<Real, 2 * dimension>& largest) const {
    const int lanes = mesh.layout.block_lanes;
    for (int k = 0; views.maxima.size() > 0 && k < largest.size; ++k) {
      double* maxima = &views.maxima((pack * largest.size + k) * lanes);
      if (lanes > 1) {  // Such blocks are one chunk each.
        as<Real>(*maxima) = largest[k];
        continue;
      }
      double all = 0;
      for (int index = 0; index < width<Real>; ++index) all = max(lane(largest[k], index), all);
      raise_atomically(*maxima, all);
    }
  }
};

}  // namespace billow
