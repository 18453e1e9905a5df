#pragma once

// The table of a case's kernels. This is where templates end: the terms launch kernels through it, and know
// neither the equation nor the device. bind_equation.hpp and bind_shared.hpp fill it in.

#include <string>
#include <vector>

#include "kernels/formula/run_tape.hpp"
#include "kernels/limiter/limiter.hpp"
#include "kernels/observe/contrast.hpp"
#include "kernels/observe/diagnostics.hpp"
#include "kernels/observe/flood.hpp"
#include "kernels/observe/reduce.hpp"
#include "kernels/observe/survey_tracer.hpp"
#include "kernels/observe/transfer.hpp"
#include "kernels/shores/shores.hpp"
#include "kernels/terms/block_gradients.hpp"
#include "kernels/terms/boundaries/boundary_fluxes.hpp"
#include "kernels/terms/boundaries/fill_boundaries.hpp"
#include "kernels/terms/friction.hpp"
#include "kernels/terms/sources/count_sources.hpp"
#include "kernels/terms/sources/equilibrium.hpp"
#include "kernels/terms/tracers/diffusion.hpp"
#include "kernels/terms/viscosity/viscosity.hpp"
#include "kernels/traversal/tiles.hpp"
#include "src/space/device/workspace.hpp"
#include "src/space/tables/arrangement.hpp"

namespace billow {

/// What every launch has besides its views.
struct LaunchContext {
  EquationSettings settings;  ///< Each launch constructs its equation or form from these.
  Workspace workspace;
};

/// One entry of the table. It is called with the kernel's views, and with a count of indices if the views do
/// not imply one. An entry that the case cannot need is left empty.
template <class Views, class... Count>
struct Launch {
  const char* label;
  LaunchContext* context;
  void (*start)(const char* label, LaunchContext& context, const Views& views, Count... count);

  void operator()(const Views& views, Count... count) const { start(label, *context, views, count...); }
};

/// What the kernels that go block by block, or tile by tile, are given.
struct FlowViews {
  Stage stage;
  Work work;
  Tiles tiles;
  LimiterViews limiter;
  DenseOperators dense;
  ShoreViews shores{};
};

struct Kernels {
  Kernels() = default;
  Kernels(const Kernels&) = delete;
  Kernels& operator=(const Kernels&) = delete;

  LaunchContext context{};
  KernelTraits traits{};
  std::vector<std::string> state_names{};

  // These run on the host.

  /// This returns the size of each advanced plane, from the largest magnitudes of a state.
  std::vector<double> (*sizes)(const EquationSettings&, const Vec<double, 2>& magnitudes,
                               double least_speed){};
  /// This returns the fastest diffusivity of a viscous flow, over its kinematic viscosity.
  double (*diffusion_factor)(const EquationSettings&, const Viscosity&){};
  /// These return the doubles of scratch memory that `advance` needs for each thread or team: here, and on a
  /// GPU.
  using ScratchSize = Index (*)(const EquationSettings&, const FlowViews&);
  ScratchSize scratch_size{}, gpu_scratch_size{};

  struct {
    Launch<FlowViews> find_maxima, advance, reconcile;
  } flow{};
  struct {
    Launch<FillViews> fill;
    Launch<BoundaryFluxViews> count;
    Launch<SumBoundaries, Index> sum;
  } boundaries{};
  struct {
    Launch<PrimitiveViews, Index> find_primitives;
    Launch<EquilibriumViews> find_equilibrium_source;
    Launch<AddArray, Index> add_equilibrium_source;
    Launch<CountViews> count;
  } sources{};
  Launch<CountViews> count_forces{};
  struct {
    Launch<ViscosityViews> find_variables, fill_variables, find_fluxes, fill_fluxes, add;
    Launch<BlockGradientViews<ViscousLaw>> find_block_fluxes;
  } viscosity{};
  struct {
    /// With finite differences and no limiter, the first two also find the carrier.
    Launch<TracerViews> find_concentrations, fill_concentrations, find_fluxes, fill_fluxes;
    Launch<BlockGradientViews<TracerLaw>> find_block_fluxes;
    Launch<TracerViews> find_targets, find_low_order, fill_bounds, find_allowed;  ///< A limiter has these.
    Launch<TracerViews> carry, count_outflow;
    Launch<TracerSurveyViews> survey;
    Launch<IntegrateTracer, Index> integrate;
  } tracers{};
  Launch<FrictionViews> add_friction{};

  struct {
    Launch<SurveyViews> survey;
    Launch<ContrastViews> weigh_chunks;
    Launch<ContrastViews, Index> compare_chunks;
    Launch<DiagnosticViews, Index> integrate;
    Launch<ProbeViews, Index> probe;
    Launch<ProbeFaces, Index> probe_faces;
    Launch<FloodViews> record_flood;
  } observe{};
  struct {
    Launch<TransferViews> scatter, gather, extract, convert;
  } transfer{};
  Launch<CollectTraces, Index> collect_traces{};
  Launch<ReduceViews> reduce{};
  Launch<TapeViews, int> run_tape{};  ///< Its count is that of the tape's registers.
};

}  // namespace billow
