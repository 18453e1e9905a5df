#include "src/space/terms/flow.hpp"

#include <algorithm>

#include "src/case/case_formulas.hpp"
#include "src/mesh/block_metric.hpp"
#include "src/space/device/device.hpp"

namespace billow {
namespace {

/// Returns into how many launches the interior is cut while messages travel. A GPU's host waits in MPI
/// meanwhile. A CPU has to stop now and then to let them move, but each launch must be long beside its own
/// cost.
std::size_t interior_launches(const Halo& halo, const Layout& layout, std::size_t items) {
  constexpr std::size_t most_launches = 8;
  constexpr int nodes_of_a_large_block = 200;
  if (device_is_gpu() || !halo.is_under_way()) return 1;
  const std::size_t items_per_thread = layout.nodes * layout.rows < nodes_of_a_large_block ? 128 : 4;
  return std::clamp<std::size_t>(items / (device_threads() * items_per_thread), 1, most_launches);
}

/// Runs a kernel on the interior while a halo's messages travel, and on the rest once they are in.
void overlap(Halo& halo, const DeviceMesh::Pass& pass, const Launch<FlowViews>& kernel, FlowViews views) {
  const std::size_t items = pass.interior.items.size();
  const std::size_t launches = interior_launches(halo, views.stage.mesh.layout, items);
  views.tiles = pass.tiles;
  views.work = pass.interior;
  for (std::size_t k = 0; k < launches; ++k) {
    if (k > 0) halo.make_progress();
    const std::size_t first = k * items / launches;
    views.work.items = pass.interior.items.subspan(first, (k + 1) * items / launches - first);
    kernel(views);
  }
  halo.finish();
  views.work = pass.outer;
  kernel(views);
}

}  // namespace

void FlowTerm::enter_budgets(BudgetEffects& effects) const {
  const EquationInfo& equation = setup.equation;
  const bool fixed_fields_vary = setup.kernels.context.settings.fixed_fields_vary;
  const bool changes_vectors =
      setup.mesh.geometry->has_rotated_joins ||
      (equation.has_momentum_remainder && (setup.mesh.is_curved() || fixed_fields_vary));
  // Nothing is known of what the fixed fields do in an equation that is no flow.
  const bool changes_all = !equation.features.flow && !equation.fixed_fields.empty();
  for (int plane = 0; plane < equation.advanced_planes; ++plane) {
    if (changes_all || (changes_vectors && equation.is_in_vector(plane)))
      effects.planes[plane].is_uncounted = true;
  }
}

void FlowTerm::fill_halo(DeviceSpace& space, StageInProgress& stage) {
  space.state_halo.start(stage.views.input.own);
}

void FlowTerm::apply(DeviceSpace& space, StageInProgress& stage) {
  const KernelTraits& traits = setup.kernels.traits;
  const FlowViews views{stage.views, {}, space.mesh.passes.front().tiles, {}, space.mesh.dense};
  // A CPU thread that holds a whole block finds Γ as it goes.
  const bool needs_maxima = traits.is_tiled && stage.views.volume_strength > 0 &&
                            (traits.width == 1 || views.tiles.per_block() > 1);
  if (needs_maxima) {
    fill_on_device(views.tiles.maxima, 0.0);
    setup.kernels.flow.find_maxima(views);
  }
  advance(space, views, needs_maxima ? 1 : 0);
}

void FlowTerm::advance(DeviceSpace& space, const FlowViews& views, int earlier_readings) const {
  for (const DeviceMesh::Pass& pass : space.mesh.passes)
    overlap(space.state_halo, pass, setup.kernels.flow.advance, views);
  const auto passes = static_cast<int>(space.mesh.passes.size());
  const int planes = (earlier_readings + passes) * setup.equation.planes +
                     (2 * passes - 1 + views.stage.base_count) * setup.equation.advanced_planes;
  space.expenses.state_bytes += FieldTransfer::bytes(setup.mesh) * planes;
}

LimitedFlowTerm::LimitedFlowTerm(const Setup& given)
    : FlowTerm(given),
      blending_("blending", setup.mesh.axes),
      subcell_normals_("subcell_normals",
                       setup.mesh.is_curved() ? setup.mesh.axes * setup.mesh.components() : 0) {}

void LimitedFlowTerm::set_up(DeviceSpace& space) {
  const Layout& layout = setup.layout;
  blending_halo_.emplace(space.routes, HaloContents{.planes = 1, .is_by_axis = true});
  limited_faces_ = DeviceArray<double>("billow::limited_faces", layout.bundles * layout.block_lanes);
  calm_bundles_ = DeviceArray<int>("billow::calm_bundles", layout.bundles);
  rough_bundles_ = DeviceArray<Index>("billow::rough_bundles", layout.lanes() == 1 ? layout.bundles : 0);
  rough_count_ = DeviceArray<Word>("billow::rough_count", 1);
  if (!subcell_normals_.view().is_present()) return;

  const Mesh& mesh = setup.mesh;
  const std::size_t components = mesh.components();
  space.mesh.fill(subcell_normals_, [&](BlockId block) {
    const BlockMetric metric(mesh, block);
    std::vector<double> values(metric.nodes.size() * mesh.axes * components);
    for (int axis = 0; axis < mesh.axes; ++axis) {
      const std::vector<Vector> normals = metric.subcell_normals(mesh.sbp, axis);
      for (std::size_t node = 0; node < normals.size(); ++node)
        std::copy_n(normals[node].begin(), components, &values[(node * mesh.axes + axis) * components]);
    }
    return values;
  });
}

void LimitedFlowTerm::fill_halo(DeviceSpace& space, StageInProgress& stage) {
  FlowTerm::fill_halo(space, stage);
  stage.views.blending = {blending_.view(), blending_halo_->values()};
}

void LimitedFlowTerm::apply(DeviceSpace& space, StageInProgress& stage) {
  const LimiterViews limiter{.bounds_shocks = setup.problem.scheme.limiter == Limiter::shock,
                             .least_speed = space.least_speed,
                             .subcell_normals = subcell_normals_.view(),
                             .limited_faces = limited_faces_.view(),
                             .calm_bundles = calm_bundles_.view(),
                             .rough = {rough_bundles_.view(), rough_count_.view()}};
  const FlowViews views{stage.views, {}, {}, limiter, space.mesh.dense};
  advance(space, views);
  blending_halo_->start(blending_.view());
  overlap(*blending_halo_, space.mesh.passes.front(), setup.kernels.flow.reconcile, views);
}

void LimitedFlowTerm::survey(DeviceSpace& /*space*/, SurveyInProgress& survey) {
  survey.views.limited_count = limited_faces_.view();
}

}  // namespace billow
