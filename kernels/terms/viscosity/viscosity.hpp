#pragma once

// The kernels of viscosity inside the blocks, in their order. Viscosity acts on the variables from the
// momentum on, so its fields have those planes alone.

#include "kernels/method/stage.hpp"
#include "kernels/physics/limiting.hpp"
#include "kernels/terms/boundaries/boundary_node.hpp"
#include "kernels/terms/gradient.hpp"

namespace billow {

struct ViscosityViews {
  Stage stage;  ///< Its `viscous_fluxes` are a · Φ.
  BoundaryViews boundary;
  Viscosity viscosity;
  FieldWithHalo variables;  ///< This is g.
  bool may_dry;
};

/// Finds g.
template <class Variables, class Real>
struct FindViscousVariables {
  Variables equation;
  ViscosityViews views;

  BILLOW_INLINE void operator()(const Site<axes_of<Variables>, Real>& site) const {
    const auto state = views.stage.input.own.load<Real, Variables::stored>(site.position);
    const auto g = equation.viscous_variables(equation.primitives(state));
    views.variables.own.store(site.position, slice<Variables::variables - momentum, momentum>(g));
  }
};

/// Finds a · Φ.
template <class Variables, class Real>
struct FindViscousFluxes {
  using Space = typename Variables::Space;
  static constexpr int components = Space::components, variables = Variables::variables;
  using Values = Vec<Real, variables>;

  Variables equation;
  ViscosityViews views;

  BILLOW_INLINE void operator()(const Site<Space::axes, Real>& site) const {
    const auto metric = site.mesh.template metric_at<Real, Space>(site.position);
    const auto found = gradient<variables - momentum>(site, metric, views.variables, 0);
    Values g{};
    Vec<Values, components> slopes{};
    for (int k = momentum; k < variables; ++k) {
      g[k] = site.at(views.variables.own, k - momentum);
      for (int a = 0; a < components; ++a) slopes[a][k] = found[a][k - momentum];
    }
    if constexpr (Space::is_sphere) {  // The stress takes the velocity's changes within the surface.
      const auto up = upward(metric);
      for (int a = 0; a < components; ++a) add_along<momentum>(slopes[a], up, -dot<momentum>(up, slopes[a]));
    }
    Real stored_mass = site.at(views.stage.input.own, mass);
    // The stress of deep water would be too stiff for a film beside it. So it fades towards a shore.
    if (views.may_dry) stored_mass = min(2 * masses_around(site, views.stage.input)[0], stored_mass);
    const auto flux =
        equation.viscous_flux(views.viscosity, density_from(stored_mass, stores_roots<Variables>), g, slopes);
    for (int axis = 0; axis < Space::axes; ++axis) {
      for (int k = momentum; k < variables; ++k) {
        Real sum = metric.normal[axis][0] * flux[0][k];
        for (int a = 1; a < components; ++a) sum += metric.normal[axis][a] * flux[a][k];
        views.stage.viscous_fluxes.at<Real>(axis, site.position, k - momentum) = sum;
      }
    }
  }
};

/// Adds J ∂(a · Φ)/𝒥 to a stage. The limiter takes a · Φ into its high-order flux instead.
template <class Form, class Real>
struct AddViscosity {
  static constexpr int variables = Form::variables;

  Form form;
  ViscosityViews views;

  BILLOW_INLINE void operator()(const Site<axes_of<Form>, Real>& site) const {
    const Stage& stage = views.stage;
    Vec<Real, variables> forcing{};
    for_each_axis<axes_of<Form>>([&](auto axis) INLINED {
      const auto change = site.template derivative<decltype(axis)::value, variables - momentum>(
          stage.viscous_fluxes.along(axis), 0);
      for (int k = momentum; k < variables; ++k) forcing[k] += change[k - momentum];
    });
    const auto point = form.point(stage.mesh.load_inputs<Form, Real>(stage.input.own, site.position));
    auto rate = form.rate(point, Vec<Real, variables>{}, forcing);
    keep_on_sphere<Form>(point, rate);
    const double step = has_shores<Form> ? stage.input_weight * stage.step : stage.step;
    stage.amend(site.position, rate, step * site.live() * inverse_volume(point));
  }
};

}  // namespace billow
