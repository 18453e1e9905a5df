#pragma once

// Fills in the table of kernels for one equation. Only its generated source includes this.

#include <algorithm>
#include <memory>
#include <stdexcept>

#include "kernels/limiter/boundary_flux.hpp"
#include "kernels/observe/gpu_survey.hpp"
#include "kernels/physics/contract.hpp"
#include "kernels/shores/boundary_flux.hpp"
#include "kernels/terms/tracers/tracer_outflow.hpp"
#include "kernels/terms/viscosity/viscous_boundaries.hpp"
#include "src/space/kernels/bind_flow.hpp"
#include "src/space/kernels/kernel_choice.hpp"
#include "src/space/kernels/over_gradients.hpp"

namespace billow {

template <class Variables, class Real>
struct OverSurvey {
  static void start(const char* label, LaunchContext& context, const SurveyViews& views) {
    const NodeSurvey<Variables, Real> survey(Variables(context.settings), views);
    const Layout& layout = views.mesh.layout;
    if constexpr (is_cpu_shape<Real>) {
      launch_range(label, tally_chunks(layout, views.mesh.chunks), CpuSurvey<Variables, Real>{survey});
    } else {
      const int pieces = SurveyViews::entries_per_block(views.mesh);
      const GpuSurvey<Variables> kernel{survey, pieces,
                                        parts_needed(static_cast<int>(layout.bundle_stride), pieces)};
      launch_teams<true>(label, kernel,
                         {parts_needed<Index>(views.partials.entries, kernel.per_team()), kernel.scratch_size,
                          kernel.team_nodes},
                         context.workspace);
    }
  }
};

/// Binds the kernels that only convert states. Forms that have the same state have these in common.
template <class Variables, class Real>
void bind_variables(Kernels& kernels) {
  constexpr int axes = axes_of<Variables>;
  kernels.state_names = Variables::state_names();
  kernels.sizes = [](const EquationSettings& settings, const Vec<double, 2>& magnitudes, double least_speed) {
    const auto sizes = Variables(settings).sizes(magnitudes, least_speed);
    return std::vector<double>(sizes.values, sizes.values + Variables::variables);
  };
  bind<OverBoundaries<FillBoundaries<Variables>>>(kernels, kernels.boundaries.fill, "billow::fill_boundary");
  bind<OverIndices<FindPrimitives<Variables, Real>>>(kernels, kernels.sources.find_primitives,
                                                     "billow::find_primitives");
  bind<OverPositions<FindEquilibriumSource<Variables>>>(kernels, kernels.sources.find_equilibrium_source,
                                                        "billow::find_equilibrium_source");
  bind<OverChunks<CountSources<Variables, Real>>>(kernels, kernels.sources.count, "billow::count_sources");
  bind<OverSurvey<Variables, Real>>(kernels, kernels.observe.survey, "billow::survey");
  bind<OverIndices<IntegrateState<Variables>>>(kernels, kernels.observe.integrate, "billow::integrate");
  bind<OverIndices<ProbeNodes<Variables>>>(kernels, kernels.observe.probe, "billow::probe");
  bind<OverPositions<ExtractPrimitive<Variables>>>(kernels, kernels.transfer.extract,
                                                   "billow::extract_field");
  bind<OverPositions<ConvertPrimitives<Variables>>>(kernels, kernels.transfer.convert,
                                                    "billow::convert_primitives");
  if constexpr (Variables::features.friction)
    bind<OverSites<axes, Real, AddFriction<Variables, Real>>>(kernels, kernels.add_friction,
                                                              "billow::add_friction");
}

template <class Form, class Real, FormRole Role>
void bind_viscosity(Kernels& kernels) {
  using Variables = typename Form::Variables;
  constexpr int axes = axes_of<Form>;
  auto& viscosity = kernels.viscosity;
  kernels.diffusion_factor = [](const EquationSettings& settings, const Viscosity& given) {
    return Variables(settings).diffusion_factor(given);
  };
  bind<OverSites<axes, Real, FindViscousVariables<Variables, Real>>>(kernels, viscosity.find_variables,
                                                                     "billow::viscous_variables");
  bind<OverBoundaries<FillViscousVariables<Variables>>>(kernels, viscosity.fill_variables,
                                                        "billow::fill_viscous_variables");
  bind<OverSites<axes, Real, FindViscousFluxes<Variables, Real>>>(kernels, viscosity.find_fluxes,
                                                                  "billow::viscous_fluxes");
  bind<OverBoundaries<FillViscousFluxes<Form, Role != FormRole::split>>>(kernels, viscosity.fill_fluxes,
                                                                         "billow::fill_viscous_fluxes");
  if constexpr (Role != FormRole::limited)
    bind<OverSites<axes, Real, AddViscosity<Form, Real>>>(kernels, viscosity.add, "billow::add_viscosity");
  if constexpr (Role != FormRole::shores) {
    bind<OverGradients<Form, Real, Role>>(kernels, viscosity.find_block_fluxes,
                                          "billow::block_viscous_fluxes");
  }
}

/// Binds those kernels of tracers without a limiter that need the form.
template <class Form, class Real>
void bind_tracers(Kernels& kernels) {
  auto& tracers = kernels.tracers;
  bind<OverBoundaries<CountTracerOutflow<Form>>>(kernels, tracers.count_outflow, "billow::tracer_outflow");
  if (kernels.traits.is_tiled) {
    bind<OverSites<axes_of<Form>, Real, FindCarrier<Form, Real>>>(kernels, tracers.find_concentrations,
                                                                  "billow::carrier");
    bind<OverBoundaries<FillCarrier<Form>>>(kernels, tracers.fill_concentrations, "billow::fill_carrier");
  } else {
    bind<OverGradients<Form, Real, FormRole::split>>(kernels, tracers.find_block_fluxes,
                                                     "billow::block_tracer_fluxes");
  }
}

template <class Form, class Real, FormRole Role>
KernelTraits traits_of(const KernelChoice& choice) {
  constexpr bool is_limited = Role == FormRole::limited || Role == FormRole::shores;
  return {.width = width<Real>,
          .batch = is_cpu_shape<Real> ? batch_size<Real> : places_per_thread,
          .variables = Form::variables,
          .is_tiled = !choice.is_dg && !is_limited,
          .point_bytes = sizeof(Padded<typename Form::template Point<Real>, Real>),
          .line_bytes = sizeof(Padded<LineValues<Form>, double>),
          .is_limited = is_limited,
          .has_shores = Role == FormRole::shores,
          .wants_face_marks = HasDirectionalPenalty<Form> || Role == FormRole::shores,
          .stores_roots = stores_roots<Form>,
          .tracers = choice.tracers};
}

template <class Form, class Real, FormRole Role>
void bind_form(Kernels& kernels, const KernelChoice& choice) {
  constexpr bool is_limited = Role == FormRole::limited || Role == FormRole::shores;
  kernels.traits = traits_of<Form, Real, Role>(choice);
  bind_shared<typename Form::Space, Real>(kernels);
  bind_variables<typename Form::Variables, Real>(kernels);
  bind_flow<Form, Real, Role>(kernels);
  if constexpr (HasFlux<Form>) {
    using Flux = std::conditional_t<Role == FormRole::shores, ShoreBoundaryFlux,
                                    std::conditional_t<is_limited, LimitedBoundaryFlux, PlainBoundaryFlux>>;
    bind<OverBoundaries<CountBoundaryFluxes<Form, Flux>>>(kernels, kernels.boundaries.count,
                                                          "billow::boundary_fluxes");
  }
  if constexpr (Form::forces > 0)
    bind<OverChunks<CountForces<Form, Real>>>(kernels, kernels.count_forces, "billow::count_forces");
  if constexpr (Form::features.viscosity && Role != FormRole::flux) bind_viscosity<Form, Real, Role>(kernels);
  if constexpr (Form::features.tracers && Role == FormRole::split) bind_tracers<Form, Real>(kernels);
}

/// Binds the form for a mesh whose blocks are curved, or for one whose blocks are flat.
template <class Equation, class Real, class Flat, FormRole Role>
void bind_flat_or_curved(Kernels& kernels, const KernelChoice& choice) {
  if constexpr (Equation::features.curved_meshes && axes_of<Equation> == 2) {
    if (choice.is_curved)
      return bind_form<typename Equation::template Curved<Flat>, Real, Role>(kernels, choice);
  }
  if constexpr (!Equation::Space::is_sphere) bind_form<Flat, Real, Role>(kernels, choice);
}

template <class Real, class... Forms>
void bind_flux_form([[maybe_unused]] Kernels& kernels, [[maybe_unused]] const KernelChoice& choice,
                    TypeList<Forms...> /*forms*/) {
  ((choice.scheme == Forms::scheme ? bind_form<Forms, Real, FormRole::flux>(kernels, choice) : void()), ...);
}

/// Returns the kernels of an equation in one Space.
template <class Equation, class Real>
std::shared_ptr<Kernels> kernels_in_space(const KernelChoice& choice) {
  auto kernels = std::make_shared<Kernels>();
  kernels->context.settings = choice.settings;
  if (choice.is_limited) {
    if constexpr (Equation::features.limiter) {
      using Form = typename Equation::LimitedForm;
      bind_flat_or_curved<Equation, Real, Form, has_shores<Form> ? FormRole::shores : FormRole::limited>(
          *kernels, choice);
    }
  } else if (is_split(choice.scheme)) {
    bind_flat_or_curved<Equation, Real, typename Equation::SplitForm, FormRole::split>(*kernels, choice);
  } else if constexpr (!Equation::Space::is_sphere) {
    bind_flux_form<Real>(*kernels, choice, typename Equation::FluxForms{});
  }
  if (kernels->flow.advance.start == nullptr) throw std::logic_error("the case should have been refused");
  return kernels;
}

/// Returns the kernels of an equation, or null if the case has another.
template <template <class> class Equation, class Real>
std::shared_ptr<Kernels> kernels_of(const KernelChoice& choice) {
  if (choice.equation != Equation<Space<1>>::description().name) return nullptr;
  if (choice.axes == 1) return kernels_in_space<Equation<Space<1>>, Real>(choice);
  if constexpr (Equation<Space<2>>::features.sphere) {
    if (choice.components > choice.axes) return kernels_in_space<Equation<SphereSpace>, Real>(choice);
  }
  return kernels_in_space<Equation<Space<2>>, Real>(choice);
}

}  // namespace billow
