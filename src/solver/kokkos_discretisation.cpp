#include <cmath>

#include "kernels/transfer.hpp"
#include "src/equations/catalogue.hpp"
#include "src/solver/boundary_values.hpp"
#include "src/solver/device.hpp"
#include "src/solver/device_mesh.hpp"
#include "src/solver/discretisation.hpp"
#include "src/solver/footprint.hpp"
#include "src/solver/reducer.hpp"
#include "src/solver/sampling.hpp"
#include "src/solver/team_launcher.hpp"

namespace billow {
namespace {

bool needs_host_buffers(const SolverOptions& options) {
  return !options.gpu_aware_mpi.value_or(!BILLOW_GPU ||
                                         mpi_is_gpu_aware(Kokkos::DefaultExecutionSpace::name()));
}

/// Full-size arrays beyond the registers: the limiter's θ and the source.
int extra_arrays(const Case& problem) {
  return (problem.scheme.limiter != Limiter::none ? 1 : 0) + (problem.source.empty() ? 0 : 1);
}

class KokkosDiscretisation final : public Discretisation {
 public:
  KokkosDiscretisation(const Case& problem, const Communicator& communicator, const SolverOptions& options,
                       std::shared_ptr<FormKernels> kernels)
      : Discretisation(problem, communicator),
        problem_(problem),
        variables_(static_cast<int>(problem.initial.size())),
        may_dry_(problem.scheme.limiter != Limiter::none &&
                 describe_equation(problem.equation.name, 1).variables[0].may_dry),
        through_host_(needs_host_buffers(options)),
        kernels_(std::move(kernels)),
        layout_(make_layout(grid, kernels_->traits())),
        connections_(problem, grid, layout_),
        mesh_(grid, layout_, connections_, kernels_->traits()),
        exchange_(layout_, connections_, through_host_),
        boundary_(problem, grid, connections_),
        boundary_kinds_(to_device("billow::boundary_kinds", boundary_.kinds)),
        boundary_given_(to_device("billow::boundary_states", boundary_.given)),
        boundary_weights_(to_device("billow::boundary_weights", boundary_.inverse_weights)),
        reducer_(layout_.blocks * mesh_.views.chunks.per_block(), DiagnosticColumns{variables_}.count()),
        field_("billow::field", grid.local_nodes()) {
    for (int k = 0; k < register_count(problem); ++k)
      registers_.emplace_back("billow::state", layout_.size());
    if (problem.scheme.limiter != Limiter::none) {
      shares_ = Kokkos::View<double*>("billow::shares", layout_.size());
      limited_count_ = Kokkos::View<double*>("billow::limited_count", layout_.packs * layout_.block_lanes);
      share_exchange_.emplace(layout_, connections_, through_host_);
    }
    if (!problem.source.empty()) {
      source_ = Kokkos::View<double*>("billow::source", layout_.size());
      source_formulas_.emplace(problem, problem.source);
    }
    connections_.links = {};
    connections_.pack_links = {};
  }

  void stage(const StageRequest& request) override {
    update_source(request.time);
    count_traffic(1 + (mesh_.tiles.per_block() > 1 ? 1 : 0), 1 + static_cast<int>(request.bases.size()));
    start_ghosts(request.input, request.time);
    Stage stage = describe(request);
    if (mesh_.tiles.per_block() > 1 && stage.volume_strength > 0) {
      Kokkos::deep_copy(Kokkos::DefaultExecutionSpace(), mesh_.tiles.maxima, 0.0);
      kernels_->find_maxima(mesh_.views, stage.input.values, mesh_.tiles);
    }
    const Limiting limiting{problem_.scheme.limiter == Limiter::shock, shares_, limited_count_,
                            least_speed()};
    overlap(exchange_, stage, [&] { kernels_->stage(stage, mesh_.tiles, limiting); });
    if (share_exchange_) {
      start(*share_exchange_, shares_, grid.dimension);
      overlap(*share_exchange_, stage,
              [&] { kernels_->reconcile(stage, limiting, share_exchange_->ghosts); });
    }
  }

  SurveyResult survey(const SurveyRequest& request) override {
    const auto& estimate = request.estimate;
    count_traffic(1, estimate ? 2 : 0);
    kernels_->survey(
        {.mesh = mesh_.views,
         .state = registers_[request.state],
         .start = estimate ? Array<double>(registers_[estimate->start]) : Array<double>(),
         .last_input = estimate ? Array<double>(registers_[estimate->last_input]) : Array<double>(),
         .rtol = problem_.time.rtol,
         .atol = problem_.time.atol,
         .first_before = estimate ? estimate->sizes[0] : 1,
         .last_before = estimate ? estimate->sizes[1] : 1,
         .least_speed = least_speed(),
         .wants_wave_rate = request.wants_wave_rate,
         .may_be_zero = may_dry_,
         .limited_count = limited_count_,
         .partials = reducer_.partials()});
    survey_sides(request);
    const auto totals = reducer_.reduce(Survey::sums, Survey::count - Survey::sums, request.request, ranks,
                                        reduction_seconds);
    return {
        .is_admissible = totals[Survey::is_bad] == 0,
        .error = std::sqrt(totals[Survey::squared_error] / static_cast<double>(grid.nodes()) / variables_),
        .wave_rate = totals[Survey::wave_rate],
        .sizes = {totals[Survey::first_size], totals[Survey::last_size]},
        .limited_faces = totals[Survey::limited_faces],
        .request = static_cast<int>(totals.back())};
  }

  void return_to(Register state, double time) override { survey_sides({.state = state, .time = time}); }

  std::vector<double> integrate(Register state, double time, std::optional<Register> exact) override {
    const DiagnosticColumns columns{variables_};
    kernels_->integrate(mesh_.views, with_fresh_ghosts(state, time),
                        exact ? Array<double>(registers_[*exact]) : Array<double>(), reducer_.partials());
    return reducer_.reduce(columns.sums(), columns.count() - columns.sums(), 0, ranks, reduction_seconds);
  }

  Field primitive(Register state, int component) override {
    kernels_->extract(mesh_.views, {registers_[state], {}}, component, field_);
    return fetch_field();
  }
  Field vorticity(Register state, double time) override {
    kernels_->extract(mesh_.views, with_fresh_ghosts(state, time), layout_.stored, field_);
    return fetch_field();
  }
  Field download(Register state, int component) override {
    launch_nodes("billow::gather", layout_,
                 GatherComponent{registers_[state], component * layout_.variable_stride, field_});
    return fetch_field();
  }
  void upload(Register state, int component, const Field& values) override {
    scatter(registers_[state], component, values);
  }
  void convert_primitives(Register state) override {
    kernels_->convert_primitives(mesh_.views, registers_[state]);
  }

  [[nodiscard]] std::vector<std::string> state_names() const override { return kernels_->state_names(); }
  [[nodiscard]] bool stages_through_host() const override { return through_host_; }

 private:
  /// For passes over whole states, and over their variables alone.
  void count_traffic(int states, int variable_sets) {
    state_bytes += 8.0 * static_cast<double>(grid.local_nodes()) *
                   (states * layout_.stored + variable_sets * variables_);
  }

  [[nodiscard]] Stage describe(const StageRequest& request) const {
    const Scheme scheme = problem_.scheme.name;
    Stage stage{};
    stage.mesh = mesh_.views;
    stage.input = {registers_[request.input], exchange_.ghosts};
    stage.output = registers_[request.output];
    stage.step = request.step;
    stage.input_weight = request.rate_only ? 0 : 1;
    stage.source = source_;
    stage.volume_strength = scheme == Scheme::sbp || scheme == Scheme::central ? 0 : problem_.scheme.strength;
    stage.interface_strength = scheme == Scheme::central ? 0 : problem_.scheme.strength;
    for (const auto& base : request.bases) {
      stage.bases[stage.base_count] = registers_[base.state];
      stage.weights[stage.base_count++] = base.weight;
      if (share_exchange_) stage.input_weight -= base.weight;
    }
    if (share_exchange_) stage.step /= stage.input_weight;  // The length of the forward-Euler step.
    return stage;
  }

  /// Works on the interior while the messages travel, and on the edges once they are in.
  template <class Launch>
  void overlap(EdgeExchange& exchange, Stage& stage, const Launch& launch) {
    stage.work = mesh_.work[0];
    launch();
    if (mesh_.work[1].size() == 0) return;
    finish(exchange);
    stage.work = mesh_.work[1];
    launch();
  }

  void start(EdgeExchange& exchange, const Array<const double>& state, int components) {
    if (exchange.faces.size() == 0) return;
    if (ranks.is_parallel()) Kokkos::fence();  // The last stage's time is not the exchange's.
    const Stopwatch stopwatch(exchange_seconds);
    const ProfilingRegion region("billow::start_exchange");
    exchange.start(state, components);
  }
  void finish(EdgeExchange& exchange) {
    const Stopwatch stopwatch(exchange_seconds);
    const ProfilingRegion region("billow::finish_exchange");
    exchange.finish();
  }

  void start_ghosts(Register state, double time) {
    start(exchange_, registers_[state], layout_.stored);
    fill_boundary(time, {});
  }
  void fill_boundary(double time, const Array<double>& wave_rate) {
    if (boundary_.kinds.empty()) return;
    if (boundary_.move_to(time)) {
      Kokkos::deep_copy(boundary_kinds_,
                        HostArray<BoundaryKind>(boundary_.kinds.data(), boundary_.kinds.size()));
      Kokkos::deep_copy(boundary_given_, HostArray<double>(boundary_.given.data(), boundary_.given.size()));
    }
    kernels_->fill_boundary({layout_.rows, exchange_.faces, exchange_.edges, boundary_kinds_, boundary_given_,
                             exchange_.ghosts, share_exchange_ ? share_exchange_->ghosts : Array<double>(),
                             boundary_weights_, wave_rate});
  }

  void survey_sides(const SurveyRequest& request) {
    const auto is_open = [](const auto& side) {
      return std::ranges::any_of(side,
                                 [](const BoundaryPart& part) { return part.kind != BoundaryKind::wall; });
    };
    const bool wants_speeds = request.wants_wave_rate && std::ranges::any_of(problem_.boundary, is_open);
    if (!wants_speeds && !boundary_.has_totals()) return;
    exchange_.collect(registers_[request.state], layout_.stored);
    if (boundary_.has_totals()) {
      std::vector<double> edges(boundary_.kinds.size() * layout_.stored);
      Kokkos::deep_copy(HostArray<double>(edges.data(), edges.size()),
                        Array<double>(exchange_.edges.data(), edges.size()));
      boundary_.share_totals(edges, request.time, ranks);
    }
    const Partials partials = reducer_.partials();
    if (wants_speeds)
      fill_boundary(request.time,
                    Array<double>(partials.values.data() + Survey::wave_rate * partials.chunks, 1));
  }

  /// That of a wave which passes one node in the whole run.
  [[nodiscard]] double least_speed() const {
    return problem_.time.end > 0 ? grid.smallest_gap() / problem_.time.end : 1;
  }

  StateWithGhosts with_fresh_ghosts(Register state, double time) {
    start_ghosts(state, time);
    finish(exchange_);
    return {registers_[state], exchange_.ghosts};
  }

  void update_source(double time) {
    if (!source_formulas_ ||
        (source_time_ && (*source_time_ == time || !source_formulas_->depends_on_time())))
      return;
    const auto fields = sample(grid, variables_, *source_formulas_, time);
    for (int k = 0; k < variables_; ++k) scatter(source_, k, fields[k]);
    source_time_ = time;
  }

  void scatter(const Array<double>& state, int component, const Field& values) {
    Kokkos::deep_copy(field_, HostArray<const double>(values.data(), values.size()));
    launch_nodes("billow::scatter", layout_,
                 ScatterComponent{field_, component * layout_.variable_stride, state});
  }
  Field fetch_field() {
    Field values(field_.size());
    Kokkos::deep_copy(HostArray<double>(values.data(), values.size()), field_);
    return values;
  }

  Case problem_;
  int variables_;
  bool may_dry_, through_host_;
  std::shared_ptr<FormKernels> kernels_;
  Layout layout_;
  Connections connections_;
  DeviceMesh mesh_;
  EdgeExchange exchange_;
  BoundaryValues boundary_;
  Kokkos::View<BoundaryKind*> boundary_kinds_;
  Kokkos::View<double*> boundary_given_, boundary_weights_;
  Reducer reducer_;
  Kokkos::View<double*> field_;  ///< One [y][x] array, through which all transfers go.
  std::vector<Kokkos::View<double*>> registers_;

  Kokkos::View<double*> shares_, limited_count_;
  std::optional<EdgeExchange> share_exchange_;

  Kokkos::View<double*> source_;
  std::optional<Formulas> source_formulas_;
  std::optional<double> source_time_;
};

}  // namespace

std::unique_ptr<Discretisation> make_discretisation(const Case& problem, const Communicator& ranks,
                                                    const SolverOptions& options,
                                                    std::shared_ptr<FormKernels> kernels) {
  std::unique_ptr<Discretisation> discretisation;
  ranks.together([&] {
    discretisation = std::make_unique<KokkosDiscretisation>(problem, ranks, options, std::move(kernels));
  });
  return discretisation;
}

MemoryNeed footprint(const Case& problem, const Grid& grid, const FormKernels& kernels) {
  const KernelTraits traits = kernels.traits();
  const Layout layout = make_layout(grid, traits);
  const Tiling tiling(layout, OperatorTables(grid, layout, traits), traits);
  const auto real = [](Index count) { return static_cast<double>(count); };
  const double scratch = 8 * real(kernels.scratch_size(layout, tile_sizes(tiling)));
  const double states =
      8 * real(layout.packs) * real(layout.pack_stride) * (register_count(problem) + extra_arrays(problem));
  const double field = 8 * real(grid.local_nodes());
  const double partials = 8 * real(layout.blocks) * make_chunks(layout, traits.width).per_block() *
                          DiagnosticColumns{static_cast<int>(problem.initial.size())}.count();
  const double links = real(layout.blocks) * 2 * grid.dimension * sizeof(Link);
  const double workspace = scratch * real(workspace_teams(layout.packs * tiling.per_block()));
  // The host holds all initial or exact values at once, and one field on its way to a file.
  return {.host_bytes = field * (traits.stored + 1) + links,
          .device_bytes = states + field + partials + links + workspace};
}

Index gpu_scratch_bytes(const Grid& grid, const FormKernels& kernels) {
  const KernelTraits own = kernels.traits();
  const KernelTraits traits{1, SharedTeam::batch, own.stored, own.is_tiled, own.point_bytes / own.width};
  const Layout layout = make_layout(grid, traits);
  const Tiling tiling(layout, OperatorTables(grid, layout, traits), traits);
  const Index scratch = kernels.scratch_size(layout, tile_sizes(tiling)) / own.width;
  return 8 * scratch * blocks_per_team(layout, traits, scratch);
}

}  // namespace billow
