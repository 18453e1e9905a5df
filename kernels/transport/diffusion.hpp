#pragma once

#include "kernels/transport/transport.hpp"

namespace billow {

/// ∇g of N planes from `plane` on, as [coordinate][plane].
template <int N, class Real, int Dim>
BILLOW_INLINE Vec<Vec<Real, N>, Dim> gradient(const Site<Real>& site, const Metric<Real, Dim>& metric,
                                              const StateWithGhosts& g, int plane) {
  auto result = filled<Vec<Real, N>, Dim>(empty_sum<Real, N>());
  for_each_axis<axes<Dim>>([&](auto axis) INLINED {
    const auto change = site.template derivative<decltype(axis)::value, N>(g, plane);
    for (int a = 0; a < Dim; ++a)
      accumulate(result[a], metric.normal[axis][a] * metric.inverse_volume, refer_to<N>(change));
  });
  return result;
}

/// a · Φ of the flow.
template <class Variables, class Real>
struct ViscousFluxes {
  static constexpr int dimension = Variables::dimension, variables = Variables::variables;
  using Values = Vec<Real, variables>;

  Variables equation;
  TransportViews views;

  BILLOW_INLINE void operator()(const Site<Real>& site) const {
    const MeshViews& mesh = site.mesh;
    const auto metric = mesh.metric<Real, dimension>(site.offset);
    const auto slopes = gradient<variables - 1>(site, metric, views.g(), 1);
    Values g{};
    Vec<Values, dimension> all_slopes{};
    for (int k = 1; k < variables; ++k) {
      g[k] = site.at(views.diffusing, k);
      for (int a = 0; a < dimension; ++a) all_slopes[a][k] = slopes[a][k - 1];
    }
    if constexpr (dimension == on_sphere) {  // The stress takes the velocity's changes within the surface.
      const auto up = upward(metric);
      for (int a = 0; a < dimension; ++a) push(all_slopes[a], up, -along(up, all_slopes[a]));
    }
    Real first = site.at(views.stage.input.values, 0);
    // A shore is free of stress.
    if (views.may_dry) first = is_at_shore<dimension>(site, views.stage.input) ? Real{} : first;
    const auto flux =
        equation.viscous_flux(views.viscosity, HasRoots<Variables> ? first * first : first, g, all_slopes);
    for (int axis = 0; axis < axes<dimension>; ++axis) {
      for (int k = 1; k < variables; ++k) {
        Real sum = metric.normal[axis][0] * flux[0][k];
        for (int a = 1; a < dimension; ++a) sum += metric.normal[axis][a] * flux[a][k];
        views.fluxes.at<Real>(mesh.layout, axis, site.offset, k) = sum;
      }
    }
  }
};

/// a · κρ∇φ of one tracer. At a shore it is not a number, and the faces nearby take a flux of two points.
template <class Variables, class Real>
struct TracerFluxes {
  TransportViews views;

  BILLOW_INLINE void operator()(const Site<Real>& site) const {
    constexpr int dimension = Variables::dimension;
    const auto metric = site.mesh.template metric<Real, dimension>(site.offset);
    const auto slopes = gradient<1>(site, metric, views.g(), views.tracer.plane);
    Real first = site.at(views.stage.input.values, 0);
    if (views.may_dry) first = is_at_shore<dimension>(site, views.stage.input) ? splat<Real>(NAN) : first;
    Vec<Real, dimension> flux;
    for (int a = 0; a < dimension; ++a)
      flux[a] = views.tracer.diffusivity * (HasRoots<Variables> ? first * first : first) * slopes[a][0];
    for (int axis = 0; axis < axes<dimension>; ++axis) {
      const auto& normal = metric.normal[axis];
      views.fluxes.at<Real>(site.mesh.layout, axis, site.offset, views.tracer.plane) = along<0>(normal, flux);
      if (!views.may_dry) continue;
      views.fluxes.at<Real>(site.mesh.layout, axis, site.offset, TransportViews::conductance) =
          2 * site.mesh.row(axis, 0).lift * normal.length * normal.length * metric.inverse_volume;
    }
  }
};

/// Adds J ∂(a · Φ)/𝒥 to a stage without a limiter.
template <class Form, class Real>
struct Diffuse {
  static constexpr int variables = Form::variables;

  Form form;
  TransportViews views;

  BILLOW_INLINE void operator()(const Site<Real>& site) const {
    const Stage& stage = views.stage;
    Vec<Real, variables> forcing{};
    for_each_axis<Form::dimension>([&](auto axis) INLINED {
      const auto change = site.template derivative<decltype(axis)::value, variables - 1>(
          views.fluxes.along(axis, site.mesh.layout), 1);
      for (int k = 1; k < variables; ++k) forcing[k] += change[k - 1];
    });
    const auto point =
        form.point(site.mesh.template load_inputs<Form, Real>(stage.input.values, site.offset));
    auto rate = form.rate(point, Vec<Real, variables>{}, forcing);
    keep_on_surface(point, rate);
    stage.amend(site.offset, rate, stage.step * site.live() * inverse_volume(point));
  }
};

}  // namespace billow
