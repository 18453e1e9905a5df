#pragma once

// Included only by the generated sources of each equation.

#include "kernels/transport/diffusion.hpp"
#include "kernels/transport/tracer.hpp"
#include "kernels/transport/tracer_targets.hpp"
#include "kernels/transport/transport_sides.hpp"
#include "src/solver/form_kernels.hpp"

namespace billow {

template <class Real, class Form>
void run_transport(FormKernels::TransportPass pass, const Form& form, const TransportViews& views,
                   const BoundaryViews& boundary) {
  using Pass = FormKernels::TransportPass;
  using Variables = typename Form::Variables;
  constexpr int dim = Variables::dimension;
  const Variables& variables = form;
  const MeshViews& mesh = views.stage.mesh;
  const Index side_nodes = boundary.nodes();
  if (pass == Pass::prepare) {
    launch_sites<Real>("billow::prepare_transport", mesh, Prepare<Form, Real>{form, views});
    if (side_nodes > 0)
      launch_range("billow::prepare_sides", side_nodes, PrepareSides<Form>{{form, views, boundary}});
  }
  if (pass == Pass::viscous_fluxes)
    launch_sites<Real>("billow::viscous_fluxes", mesh, ViscousFluxes<Variables, Real>{variables, views});
  if (pass == Pass::tracer_fluxes)
    launch_sites<Real>("billow::tracer_fluxes", mesh, TracerFluxes<Variables, Real>{views});
  if (pass == Pass::flux_sides && side_nodes > 0)
    launch_range("billow::flux_sides", side_nodes, FluxSides<Form>{{form, views, boundary}});
  if constexpr (IsLimitedForm<Form>) {
    if (pass == Pass::low_tracer) {
      launch_sites<Real>("billow::tracer_targets", mesh, TracerTargets<dim, Real>{views});
      launch_sites<Real>("billow::low_tracer", mesh, LowTracer<dim, Real>{views});
      if (side_nodes > 0) launch_range("billow::tracer_bound_sides", side_nodes, TracerBoundSides{views});
    }
    if (pass == Pass::afford)
      launch_sites<Real>("billow::afford_tracer", mesh, LimitTracer<dim, Real, false>{views});
    if (pass == Pass::carry)
      launch_sites<Real>("billow::limited_tracer", mesh, LimitTracer<dim, Real, true>{views});
    if (pass == Pass::count_outflow)
      launch_range("billow::limited_tracer_outflow", side_nodes, CountLimitedOutflow<dim>{views, boundary});
  } else {
    if (pass == Pass::diffuse) launch_sites<Real>("billow::diffuse", mesh, Diffuse<Form, Real>{form, views});
    if (pass == Pass::carry)
      launch_sites<Real>("billow::carry_tracer", mesh, CarryTracer<Variables, Real>{views});
    if (pass == Pass::count_outflow)
      launch_range("billow::tracer_outflow", side_nodes, CountTracerOutflow<Variables>{views, boundary});
  }
}

}  // namespace billow
