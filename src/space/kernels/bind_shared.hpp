#pragma once

#include <algorithm>

#include "kernels/limiter/tracers/limited_tracer.hpp"
#include "kernels/limiter/tracers/low_order.hpp"
#include "kernels/limiter/tracers/targets.hpp"
#include "kernels/terms/tracers/carry_tracer.hpp"
#include "kernels/terms/tracers/diffusion.hpp"
#include "src/space/kernels/bind.hpp"

namespace billow {

template <class Real>
struct OverTape {
  static void start(const char* label, LaunchContext& context, const TapeViews& views, int registers) {
    constexpr Index stretch = RunTape<Real>::stretch;
    constexpr Index nodes = stretch * width<Real>;
    launch_tasks<Real, false>(label, RunTape<Real>{views},
                              {(views.positions + nodes - 1) / nodes, registers * nodes, stretch},
                              context.workspace);
  }
};

template <class Real>
struct OverPartials {
  static void start(const char* label, LaunchContext& context, const ReduceViews& views) {
    if constexpr (is_cpu_shape<Real>) {
      const CpuReduce kernel{views};
      launch_on_host(label, {run_stretch<CpuReduce>, &kernel}, views.partials.entries);
    } else {
      constexpr Index most_teams = 512;
      const Index round = Index{GpuReduce::columns} * GpuReduce::loads_at_once;
      const Index teams = std::clamp<Index>(views.partials.entries / round, 1, most_teams);
      launch_teams<true>(label, GpuReduce{views, teams},
                         {teams * (views.sums + views.maxima), GpuReduce::scratch_size, GpuReduce::columns},
                         context.workspace);
    }
  }
};

template <class Space, class Real>
void bind_shared_tracers(Kernels& kernels) {
  constexpr int axes = Space::axes;
  auto& tracers = kernels.tracers;
  bind<OverSites<axes, Real, FindTracerFluxes<Space, Real>>>(kernels, tracers.find_fluxes,
                                                             "billow::tracer_fluxes");
  bind<OverBoundaries<FillTracerFluxes>>(kernels, tracers.fill_fluxes, "billow::fill_tracer_fluxes");
  bind<OverChunks<SurveyTracer<axes, Real>>>(kernels, tracers.survey, "billow::survey_tracer");
  bind<OverIndices<IntegrateTracer>>(kernels, tracers.integrate, "billow::integrate_tracer");
  bind<OverBoundaries<FillConcentrations>>(kernels, tracers.fill_concentrations,
                                           "billow::fill_concentrations");
  if (kernels.traits.is_limited) {
    bind<OverSites<axes, Real, FindConcentrations<axes, Real>>>(kernels, tracers.find_concentrations,
                                                                "billow::concentrations");
    bind<OverSites<axes, Real, FindTargets<Space, Real>>>(kernels, tracers.find_targets,
                                                          "billow::tracer_targets");
    bind<OverSites<axes, Real, FindLowTracer<axes, Real>>>(kernels, tracers.find_low_order,
                                                           "billow::low_tracer");
    bind<OverBoundaries<FillTracerBounds>>(kernels, tracers.fill_bounds, "billow::fill_tracer_bounds");
    bind<OverSites<axes, Real, FindAllowed<axes, Real>>>(kernels, tracers.find_allowed,
                                                         "billow::allowed_tracer");
    bind<OverSites<axes, Real, LimitTracer<axes, Real>>>(kernels, tracers.carry, "billow::limited_tracer");
    bind<OverBoundaries<CountLimitedOutflow>>(kernels, tracers.count_outflow,
                                              "billow::limited_tracer_outflow");
  } else if (kernels.traits.stores_roots) {
    bind<OverSites<axes, Real, CarryTracer<axes, Real, true>>>(kernels, tracers.carry,
                                                               "billow::carry_tracer");
  } else {
    bind<OverSites<axes, Real, CarryTracer<axes, Real, false>>>(kernels, tracers.carry,
                                                                "billow::carry_tracer");
  }
}

template <class Space, class Real>
void bind_shared(Kernels& kernels) {
  constexpr int axes = Space::axes;
  bind_shared_tracers<Space, Real>(kernels);
  bind<OverIndices<SumBoundaries>>(kernels, kernels.boundaries.sum, "billow::sum_boundaries");
  bind<OverIndices<AddArray>>(kernels, kernels.sources.add_equilibrium_source,
                              "billow::add_equilibrium_source");
  bind<OverChunks<WeighChunks<axes, Real>>>(kernels, kernels.observe.weigh_chunks, "billow::weigh_chunks");
  bind<OverIndices<CompareChunks>>(kernels, kernels.observe.compare_chunks, "billow::compare_chunks");
  bind<OverSites<axes, Real, RecordFlood<Space, Real>>>(kernels, kernels.observe.record_flood,
                                                        "billow::record_flood");
  bind<OverIndices<ProbeFaces>>(kernels, kernels.observe.probe_faces, "billow::probe_faces");
  bind<OverPositions<ScatterPlane>>(kernels, kernels.transfer.scatter, "billow::scatter");
  bind<OverPositions<GatherPlane>>(kernels, kernels.transfer.gather, "billow::gather");
  bind<OverIndices<CollectTraces>>(kernels, kernels.collect_traces, "billow::collect_traces");
  bind<OverPartials<Real>>(kernels, kernels.reduce, "billow::reduce");
  bind<OverTape<Real>>(kernels, kernels.run_tape, "billow::formulas");
}

}  // namespace billow
