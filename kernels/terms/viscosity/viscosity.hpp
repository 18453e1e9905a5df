#pragma once

// Viscosity's law, and its kernels inside the blocks of finite differences and of water with shores, in their
// order. Viscosity acts on the variables from the momentum on, so its fields have those planes alone.

#include "kernels/method/stage.hpp"
#include "kernels/physics/limiting.hpp"
#include "kernels/terms/boundaries/boundary_node.hpp"
#include "kernels/terms/gradient.hpp"

namespace billow {

/// What viscosity diffuses, and with which flux.
struct ViscousLaw {
  Viscosity viscosity;

  template <class Variables>
  struct For {
    static constexpr int components = components_of<Variables>, count = Variables::variables - momentum;

    const Variables& equation;
    const ViscousLaw& law;

    /// Returns g, from a state of which load(Constant<n>, plane) reads n planes.
    template <class Real, class Load>
    [[nodiscard]] BILLOW_INLINE Vec<Real, count> variables(const Load& load) const {
      const auto state = load(Constant<Variables::stored>{}, 0);
      if constexpr (requires { equation.viscous_variables_of_state(state); }) {
        return slice<count, momentum>(equation.viscous_variables_of_state(state));
      } else {
        return slice<count, momentum>(equation.viscous_variables(equation.primitives(state)));
      }
    }
    /// Returns Φ from g and ∇g. Both it and ∇g are [coordinate][value].
    template <class Shape, class Real>
    [[nodiscard]] BILLOW_INLINE auto flux([[maybe_unused]] const Shape& shape, Real stored_mass,
                                          const Vec<Real, count>& g,
                                          Vec<Vec<Real, count>, components> slopes) const {
      const auto widened = [](const Vec<Real, count>& values) INLINED {
        Vec<Real, Variables::variables> all{};
        for (int k = 0; k < count; ++k) all[momentum + k] = values[k];
        return all;
      };
      Vec<Vec<Real, Variables::variables>, components> all_slopes;
      for (int a = 0; a < components; ++a) {
        if constexpr (Variables::Space::is_sphere) {  // The stress takes the changes within the surface.
          const auto up = upward(shape.metric);
          add_along<0>(slopes[a], up, -dot(up, slopes[a]));
        }
        all_slopes[a] = widened(slopes[a]);
      }
      const auto found = equation.viscous_flux(
          law.viscosity, density_from(stored_mass, stores_roots<Variables>), widened(g), all_slopes);
      Vec<Vec<Real, count>, components> result;
      for (int a = 0; a < components; ++a) result[a] = slice<count, momentum>(found[a]);
      return result;
    }
  };
};

struct ViscosityViews {
  Stage stage;  ///< Its `viscous_fluxes` are a · Φ.
  BoundaryViews boundary;
  ViscousLaw law;
  FieldWithHalo variables;  ///< This is g.
  bool may_dry;
};

/// Finds g.
template <class Variables, class Real>
struct FindViscousVariables {
  Variables equation;
  ViscosityViews views;

  BILLOW_INLINE void operator()(const Site<axes_of<Variables>, Real>& site) const {
    const auto load = [&](auto planes, int /*first*/) INLINED {
      return views.stage.input.own.load<Real, decltype(planes)::value>(site.position);
    };
    const ViscousLaw::For<Variables> viscous{equation, views.law};
    views.variables.own.store(site.position, viscous.template variables<Real>(load));
  }
};

/// Finds a · Φ.
template <class Variables, class Real>
struct FindViscousFluxes {
  using Space = typename Variables::Space;
  using Viscous = ViscousLaw::For<Variables>;

  Variables equation;
  ViscosityViews views;

  BILLOW_INLINE void operator()(const Site<Space::axes, Real>& site) const {
    site.template prefetch<Viscous::count>(views.variables.own);
    site.template prefetch<Space::axes * Viscous::count>(views.stage.viscous_fluxes.own);
    site.template prefetch<1>(views.stage.input.own);
    const auto shape = node_shape<Real, Space>(site.mesh, site.position);
    const auto slopes = gradient<Viscous::count>(site, shape, views.variables, 0);
    const auto g = views.variables.own.load<Real, Viscous::count>(site.position);
    Real stored_mass = site.at(views.stage.input.own, mass);
    // The stress of deep water would be too stiff for a film beside it. So it fades towards a shore.
    if (views.may_dry) stored_mass = min(2 * masses_around(site, views.stage.input)[0], stored_mass);
    store_normal_fluxes<Space::axes>(views.stage.viscous_fluxes, 0, site.position, shape,
                                     Viscous{equation, views.law}.flux(shape, stored_mass, g, slopes));
  }
};

/// Adds J ∂(a · Φ)/𝒥 to a stage. The stages of DG and of the limiter take a · Φ in themselves instead.
template <class Form, class Real>
struct AddViscosity {
  static constexpr int variables = Form::variables;

  Form form;
  ViscosityViews views;

  BILLOW_INLINE void operator()(const Site<axes_of<Form>, Real>& site) const {
    const Stage& stage = views.stage;
    site.template prefetch<axes_of<Form>*(variables - momentum)>(stage.viscous_fluxes.own);
    site.template prefetch<Form::stored>(stage.input.own);
    site.template prefetch<variables>(stage.output);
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
