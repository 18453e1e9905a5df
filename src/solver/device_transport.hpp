#pragma once

#include <optional>

#include "src/case/load.hpp"
#include "src/solver/edge_exchange.hpp"
#include "src/solver/form_kernels.hpp"

namespace billow {

/// The arrays and passes of kernels/transport: viscosity and tracers.
class DeviceTransport {
  using Pass = FormKernels::TransportPass;

 public:
  static bool is_needed(const Case& problem) {
    return problem.equation.is_viscous() || !problem.equation.tracers.empty();
  }
  /// State-shaped ones.
  static int arrays(const Case& problem) {
    const int tracing = problem.box.dimension + (problem.scheme.limiter != Limiter::none ? 2 : 0);
    return (is_needed(problem) ? 1 : 0) + (diffuses(problem) ? problem.box.dimension : 0) +
           (problem.equation.tracers.empty() ? 0 : tracing);
  }

  DeviceTransport(const Case& problem, const EdgeExchange::Setup& setup, FormKernels& kernels)
      : kernels_(kernels),
        diffusivities_(problem.equation.diffusivities),
        is_limited_(problem.scheme.limiter != Limiter::none),
        diffusing_(setup, {.planes = setup.layout.stored, .has_vector = true}) {
    const Layout& layout = setup.layout;
    const Index by_axis = problem.box.dimension * layout.size();
    const EquationChoice& equation = problem.equation;
    views_.viscosity = {equation.viscosity, equation.kinematic_viscosity, 1 / equation.prandtl};
    views_.may_dry = is_limited_ && equation_of(problem).variables[0].may_dry;
    views_.diffusing = allocate("billow::diffusing", layout.size());
    views_.diffusing_ghosts = diffusing_.ghosts;
    if (diffuses(problem)) {
      fluxes_.emplace(setup, EdgeValues{layout.stored, layout.size(), layout.stored, /*has_vector=*/true});
      views_.fluxes = {allocate("billow::viscous_fluxes", by_axis), fluxes_->ghosts};
    }
    if (diffusivities_.empty()) return;
    views_.carrier.values = allocate("billow::carrier", by_axis);
    if (is_limited_) {
      bounds_.emplace(setup, EdgeValues{TracerBounds::planes});
      views_.targets = allocate("billow::tracer_targets", layout.size());
      views_.bounds = allocate("billow::tracer_bounds", layout.size());
      views_.bound_ghosts = bounds_->ghosts;
    } else {
      carrier_.emplace(setup, EdgeValues{Carrier::planes, layout.size(), 1});
      views_.carrier.ghosts = carrier_->ghosts;
      views_.maxima =
          allocate("billow::tracer_maxima", layout.packs * layout.block_lanes * 2 * problem.box.dimension);
    }
  }

  /// What a limited stage takes from here, and leaves for the tracers.
  void lend_to(Limiting& limiting) const {
    if (views_.viscosity.is_present()) limiting.viscous_fluxes = views_.fluxes;
    if (is_limited_) limiting.mass_fluxes = views_.carrier;
  }

  /// Needs the sides' ghosts. Unless `waits`, a · Φ travels while the flow's stage runs.
  void before(const Stage& stage, const BoundaryViews& boundary, bool waits) {
    views_.stage = stage;
    if (views_.maxima.size() > 0 && stage.mesh.layout.block_lanes == 1)
      Kokkos::deep_copy(Kokkos::DefaultExecutionSpace(), views_.maxima, 0.0);
    kernels_.transport(Pass::prepare, views_, boundary);
    diffusing_.start(views_.diffusing);
    if (carrier_) carrier_->start(views_.carrier.values);
    if (fluxes_) {
      diffusing_.finish();
      if (views_.viscosity.is_present()) kernels_.transport(Pass::viscous_fluxes, views_, boundary);
      for (std::size_t k = 0; k < diffusivities_.size(); ++k) {
        if (choose_tracer(k, {}).diffusivity > 0) kernels_.transport(Pass::tracer_fluxes, views_, boundary);
      }
      fluxes_->start(views_.fluxes.values);
      kernels_.transport(Pass::flux_sides, views_, boundary);
    }
    if (waits) finish_exchanges();
  }

  /// `ranges` has each tracer's largest −φ and φ so far. What passes the sides is added to `outflows`, times
  /// `weight`, unless that array is empty.
  void after(const BoundaryViews& boundary, std::span<const double> ranges, const Sinks& sinks,
             const Array<double>& outflows, double weight) {
    finish_exchanges();
    views_.sinks = sinks;
    views_.outflows = outflows;
    views_.outflow_weight = weight;
    if (views_.viscosity.is_present() && !is_limited_) kernels_.transport(Pass::diffuse, views_, boundary);
    for (std::size_t k = 0; k < diffusivities_.size(); ++k) {
      choose_tracer(k, {ranges[2 * k], ranges[2 * k + 1]});
      if (is_limited_) {
        for (const Pass pass : {Pass::low_tracer, Pass::afford}) {
          kernels_.transport(pass, views_, boundary);
          bounds_->start(views_.bounds);
          bounds_->finish();
        }
      }
      kernels_.transport(Pass::carry, views_, boundary);
      if (outflows.size() > 0) kernels_.transport(Pass::count_outflow, views_, boundary);
    }
  }

 private:
  static bool diffuses(const Case& problem) {
    return problem.equation.is_viscous() || problem.equation.fastest_tracer() > 0;
  }
  Array<double> allocate(const std::string& label, Index size) { return arrays_.emplace_back(label, size); }
  const Tracer& choose_tracer(std::size_t index, std::array<double, 2> range) {
    const auto plane = static_cast<int>(views_.stage.mesh.layout.stored - diffusivities_.size() + index);
    return views_.tracer = {plane, diffusivities_[index], -range[0], range[1]};
  }
  void finish_exchanges() {
    diffusing_.finish();
    if (carrier_) carrier_->finish();
    if (fluxes_) fluxes_->finish();
  }

  FormKernels& kernels_;
  std::vector<double> diffusivities_;
  bool is_limited_;
  EdgeExchange diffusing_;
  std::optional<EdgeExchange> fluxes_, carrier_, bounds_;
  std::vector<Kokkos::View<double*>> arrays_;
  TransportViews views_{};
};

}  // namespace billow
