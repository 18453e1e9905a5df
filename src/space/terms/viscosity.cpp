#include "src/space/terms/viscosity.hpp"

#include <algorithm>

#include "src/space/terms/boundary_columns.hpp"
#include "src/space/terms/overlap.hpp"

namespace billow {

ViscosityTerm::ViscosityTerm(const Setup& given)
    : Term(given),
      viscosity_{setup.problem.equation.viscosity, setup.problem.equation.kinematic_viscosity,
                 1 / setup.problem.equation.prandtl},
      variables_("viscous_variables", goes_by_blocks() ? 0 : setup.equation.advanced_planes - momentum),
      fluxes_("viscous_fluxes", setup.mesh.axes * (setup.equation.advanced_planes - momentum)) {}

void ViscosityTerm::limit_step(StepLimit& limit) const {
  const double factor = setup.kernels.diffusion_factor(setup.kernels.context.settings, viscosity_);
  limit.dynamic_diffusivity = std::max(limit.dynamic_diffusivity, factor * viscosity_.dynamic);
  limit.diffusivity = std::max(limit.diffusivity, factor * viscosity_.kinematic);
  // A limiter caps the dissipation instead.
  if (viscosity_.kinematic > 0 && !setup.is_limited) limit.feels_contrast = true;
}

void ViscosityTerm::set_up(DeviceSpace& space) {
  HaloContents contents = state_contents(setup.equation, momentum, setup.equation.advanced_planes);
  variable_halo_.emplace(space.routes, contents);
  contents.is_by_axis = true;
  contents.fluxes = contents.planes;
  flux_halo_.emplace(space.routes, contents);
}

ViscosityViews ViscosityTerm::views_of(const StageInProgress& stage) const {
  return {stage.views,
          stage.boundary,
          {viscosity_},
          {variables_.view(), variable_halo_->values()},
          setup.may_dry};
}

void ViscosityTerm::find_fluxes(DeviceSpace& space, const ViscosityViews& views) {
  const auto& kernels = setup.kernels.viscosity;
  kernels.fill_variables(views);
  if (goes_by_blocks()) {
    return overlap({&space.state_halo}, space.mesh.passes.front(), kernels.find_block_fluxes,
                   {views.stage, views.law, views.variables.halo, views.boundary.nodes(),
                    views.stage.viscous_fluxes, 0, space.mesh.dense});
  }
  kernels.find_variables(views);
  variable_halo_->exchange(variables_.view());
  if (setup.may_dry) space.state_halo.finish();  // Shores are found from the neighbours' depths.
  kernels.find_fluxes(views);
}

void ViscosityTerm::prepare(DeviceSpace& space, StageInProgress& stage) {
  stage.views.viscous_fluxes = {fluxes_.view(), flux_halo_->values()};
  const ViscosityViews views = views_of(stage);
  find_fluxes(space, views);
  flux_halo_->start(fluxes_.view());
  setup.kernels.viscosity.fill_fluxes(views);
  if (is_taken_by_flow()) stage.halos.push_back(&*flux_halo_);
}

void ViscosityTerm::apply(DeviceSpace& /*space*/, StageInProgress& stage) {
  if (is_taken_by_flow()) return;
  flux_halo_->finish();
  setup.kernels.viscosity.add(views_of(stage));
}

// The force on a wall includes the stress.
void ViscosityTerm::measure(DeviceSpace& space, Measurement& measurement) {
  if (counted_boundaries(setup.problem, BoundaryClass::wall).empty()) return;
  prepare(space, measurement.stage);
  flux_halo_->finish();
}

}  // namespace billow
