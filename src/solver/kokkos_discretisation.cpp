#include <cmath>

#include "kernels/observe/transfer.hpp"
#include "src/case/load.hpp"
#include "src/solver/device.hpp"
#include "src/solver/device_mesh.hpp"
#include "src/solver/device_sides.hpp"
#include "src/solver/discretisation.hpp"
#include "src/solver/footprint.hpp"
#include "src/solver/reducer.hpp"
#include "src/solver/relay.hpp"
#include "src/solver/sampling.hpp"
#include "src/solver/team_launcher.hpp"

namespace billow {
namespace {

bool needs_host_buffers(const SolverOptions& options) {
  return !options.gpu_aware_mpi.value_or(!BILLOW_GPU ||
                                         mpi_is_gpu_aware(Kokkos::DefaultExecutionSpace::name()));
}

/// Values of place that a source may keep at every node. An exact solution is seldom wanted, and keeps x and
/// y.
constexpr std::size_t most_source_places = 4;

Connections connect(const Case& problem, const Grid& grid, std::span<const BlockId> own,
                    const Layout& layout) {
  const BoxGraph graph(
      problem.mesh, {!grid.mesh && problem.boundary[0].empty(), !grid.mesh && problem.boundary[2].empty()});
  return {grid.mesh ? static_cast<const BlockGraph&>(*grid.mesh) : graph, own,
          [&](BlockId block) { return grid.partition.owner(block); }, layout};
}

class KokkosDiscretisation final : public Discretisation {
 public:
  KokkosDiscretisation(const Case& problem, const Communicator& communicator, const SolverOptions& options,
                       std::shared_ptr<FormKernels> kernels)
      : Discretisation(problem, communicator),
        problem_(problem),
        variables_(static_cast<int>(kernels->state_names().size())),
        may_dry_(problem.scheme.limiter != Limiter::none && equation_of(problem).variables[0].may_dry),
        through_host_(needs_host_buffers(options)),
        kernels_(std::move(kernels)),
        layout_(make_layout(grid, kernels_->traits())),
        own_blocks_(grid.partition.blocks_of(grid.rank)),
        connections_(connect(problem, grid, own_blocks_, layout_)),
        mesh_(grid, layout_, connections_, kernels_->traits()),
        exchange_(layout_, connections_, through_host_, layout_.stored, false),
        sides_(problem, grid, connections_, kernels_->traits()),
        reducer_(layout_.blocks * mesh_.views.chunks.per_block(), DiagnosticColumns{variables_}.count()),
        field_("billow::field", layout_.blocks * layout_.nodes * layout_.rows),
        host_field_(Kokkos::create_mirror_view(field_)) {
    smallest_gap = mesh_.add_fixed_fields(FixedFields(problem, grid, layout_), own_blocks_);
    for (int k = 0; k < register_count(problem); ++k)
      registers_.emplace_back("billow::state", layout_.size());
    if (problem.scheme.limiter != Limiter::none) {
      shares_ = Kokkos::View<double*>("billow::shares", layout_.size());
      limited_count_ = Kokkos::View<double*>("billow::limited_count", layout_.packs * layout_.block_lanes);
      share_exchange_.emplace(layout_, connections_, through_host_, grid.dimension, true);
    }
    if (!problem.source.empty()) {
      source_ = Kokkos::View<double*>("billow::source", layout_.size());
      source_formulas_ = at_every_node(problem.source, most_source_places, source_);
      if (source_formulas_->tape().is_steady) {
        source_formulas_->update(0);
        Kokkos::fence();
        source_formulas_.reset();
      }
    }
    if (!problem.exact.empty()) exact_formulas_ = at_every_node(problem.exact, 0, {});
    connections_.links = {};
    connections_.pack_links = {};
  }

  void stage(const StageRequest& request) override {
    update_source(request.input, request.time);
    const auto passes = static_cast<int>(mesh_.passes.size());
    count_traffic(passes + (mesh_.needs_maxima ? 1 : 0),
                  2 * passes - 1 + static_cast<int>(request.bases.size()));
    start_ghosts(request.input, request.time);
    Stage stage = describe(request);
    if (mesh_.needs_maxima && stage.volume_strength > 0) {
      Kokkos::deep_copy(Kokkos::DefaultExecutionSpace(), mesh_.passes[0].tiles.maxima, 0.0);
      kernels_->find_maxima(mesh_.views, stage.input.values, mesh_.passes[0].tiles);
    }
    const Limiting limiting{problem_.scheme.limiter == Limiter::shock, shares_, limited_count_,
                            least_speed()};
    for (const DeviceMesh::Pass& pass : mesh_.passes)
      overlap(exchange_, pass, stage, [&] { kernels_->stage(stage, pass.tiles, limiting); });
    if (share_exchange_) {
      start(*share_exchange_, shares_);
      overlap(*share_exchange_, mesh_.passes[0], stage,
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

  std::vector<double> integrate(Register state, double time, Register spare) override {
    const DiagnosticColumns columns{variables_};
    const Array<double> exact = exact_formulas_ ? Array<double>(registers_[spare]) : Array<double>();
    if (exact_formulas_) exact_formulas_->evaluate(time, exact);
    kernels_->integrate(mesh_.views, with_fresh_ghosts(state, time), exact, reducer_.partials());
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
    from_window(grid, values, own_blocks_, {host_field_.data(), host_field_.size()});
    scatter(planes(registers_[state]), component);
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
    stage.walls = sides_.walls();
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
  void overlap(EdgeExchange& exchange, const DeviceMesh::Pass& pass, Stage& stage, const Launch& launch) {
    stage.work = pass.work[0];
    launch();
    if (pass.work[1].size() == 0) return;
    finish(exchange);
    stage.work = pass.work[1];
    launch();
  }

  void start(EdgeExchange& exchange, const Array<const double>& state) {
    if (exchange.ghosts.size() == 0) return;
    if (ranks.is_parallel()) Kokkos::fence();  // The last stage's time is not the exchange's.
    const Stopwatch stopwatch(exchange_seconds);
    const ProfilingRegion region("billow::start_exchange");
    exchange.start(state);
  }
  void finish(EdgeExchange& exchange) {
    const Stopwatch stopwatch(exchange_seconds);
    const ProfilingRegion region("billow::finish_exchange");
    exchange.finish();
  }

  void start_ghosts(Register state, double time) {
    start(exchange_, registers_[state]);
    fill_boundary(time, {});
  }
  void fill_boundary(double time, const Array<double>& wave_rate) {
    sides_.fill(*kernels_, mesh_.views, exchange_, time,
                share_exchange_ ? share_exchange_->ghosts : Array<double>(), wave_rate);
  }

  void survey_sides(const SurveyRequest& request) {
    const auto is_open = [](const auto& side) {
      return std::ranges::any_of(side,
                                 [](const BoundaryPart& part) { return part.kind != BoundaryKind::wall; });
    };
    const bool wants_speeds = request.wants_wave_rate && std::ranges::any_of(problem_.boundary, is_open);
    if (!wants_speeds && !sides_.has_totals()) return;
    exchange_.collect(registers_[request.state]);
    if (sides_.has_totals()) sides_.share_totals(exchange_, layout_.stored, request.time, ranks);
    const Partials partials = reducer_.partials();
    if (wants_speeds)
      fill_boundary(request.time,
                    Array<double>(partials.values.data() + Survey::wave_rate * partials.chunks, 1));
  }

  /// That of a wave which passes one node in the whole run.
  [[nodiscard]] double least_speed() const {
    return problem_.time.end > 0 ? smallest_gap / problem_.time.end : 1;
  }

  StateWithGhosts with_fresh_ghosts(Register state, double time) {
    start_ghosts(state, time);
    finish(exchange_);
    return {registers_[state], exchange_.ghosts};
  }

  void update_source(Register state, double time) {
    if (!source_formulas_) return;
    if (source_formulas_->tape().reads_state)
      kernels_->find_primitives(mesh_.views, planes(registers_[state]), planes(source_));
    source_formulas_->update(time);
  }

  [[nodiscard]] Planes planes(const Array<double>& state) const {
    return {state, layout_.variable_stride, layout_.stored};
  }

  std::unique_ptr<DeviceFormulas> at_every_node(const StateFormulas& texts, std::size_t most_places,
                                                const Array<double>& output) {
    const auto fill = [&](const Formulas& of_place, const Planes& target) {
      for (int k = 0; k < target.count; ++k) {
        Formulas one = of_place.with_results({of_place.results()[k]});
        sample_blocks(grid, own_blocks_, one, {host_field_.data(), host_field_.size()});
        scatter(target, k);
      }
    };
    const Index nodes = layout_.size() / layout_.stored;
    return std::make_unique<DeviceFormulas>(Formulas(problem_, texts), most_places, planes(output), 0, nodes,
                                            fill);
  }

  void scatter(const Planes& target, int component) {
    Kokkos::deep_copy(field_, host_field_);
    launch_nodes("billow::scatter", layout_, ScatterComponent{field_, target, component, layout_.stored});
  }
  Field fetch_field() {
    Kokkos::deep_copy(host_field_, field_);
    return to_window(grid, own_blocks_, {host_field_.data(), host_field_.size()});
  }

  Case problem_;
  int variables_;
  bool may_dry_, through_host_;
  std::shared_ptr<FormKernels> kernels_;
  Layout layout_;
  std::vector<BlockId> own_blocks_;
  Connections connections_;
  DeviceMesh mesh_;
  EdgeExchange exchange_;
  DeviceSides sides_;
  Reducer reducer_;
  Kokkos::View<double*> field_;  ///< One plain array, through which all transfers go.
  decltype(Kokkos::create_mirror_view(field_)) host_field_;
  std::vector<Kokkos::View<double*>> registers_;

  Kokkos::View<double*> shares_, limited_count_;
  std::optional<EdgeExchange> share_exchange_;

  Kokkos::View<double*> source_;
  std::unique_ptr<DeviceFormulas> source_formulas_, exact_formulas_;
};

}  // namespace

std::unique_ptr<Discretisation> make_discretisation(const Case& problem, const Communicator& ranks,
                                                    const SolverOptions& options,
                                                    std::shared_ptr<FormKernels> kernels) {
  std::unique_ptr<Discretisation> discretisation;
  ranks.together([&] {
    discretisation = std::make_unique<KokkosDiscretisation>(problem, ranks, options, std::move(kernels));
  });
  discretisation->smallest_gap = -ranks.max(-discretisation->smallest_gap);
  return discretisation;
}

MemoryNeed footprint(const Case& problem, const Grid& grid, const FormKernels& kernels) {
  const KernelTraits traits = kernels.traits();
  const Layout layout = make_layout(grid, traits);
  const Tiling tiling = make_tilings(layout, OperatorTables(grid, layout, traits), traits).front();
  const auto real = [](Index count) { return static_cast<double>(count); };
  const double scratch = 8 * real(kernels.scratch_size(layout, tile_sizes(tiling)));
  const int extra_arrays =
      (problem.scheme.limiter != Limiter::none ? 1 : 0) + (problem.source.empty() ? 0 : 1);
  const std::size_t places =
      Tape(Formulas(problem, problem.source), most_source_places).of_place.results().size() +
      Tape(Formulas(problem, problem.exact), 0).of_place.results().size();
  const double states =
      8 * real(layout.packs) * real(layout.pack_stride) * (register_count(problem) + extra_arrays);
  const double field = 8 * real(grid.local_nodes());
  const double partials = 8 * real(layout.blocks) * make_chunks(layout, traits.width).per_block() *
                          DiagnosticColumns{static_cast<int>(kernels.state_names().size())}.count();
  const double links = real(layout.blocks) * 2 * grid.dimension * sizeof(Link);
  const double workspace = scratch * real(workspace_teams(layout.packs * tiling.per_block()));
  // The host holds all initial values at once, and one field on its way to a file.
  return {.host_bytes = field * (traits.stored + 1) + links,
          .device_bytes = states + 8 * real(FixedFields(problem, grid, layout).size) +
                          field * static_cast<double>(1 + places) + partials + links + workspace};
}

Index gpu_scratch_bytes(const Grid& grid, const FormKernels& kernels) {
  const KernelTraits own = kernels.traits();
  const KernelTraits traits{1, SharedTeam::batch, own.stored, own.is_tiled, own.point_bytes / own.width};
  const Layout layout = make_layout(grid, traits);
  Index scratch = 0;
  for (const Tiling& tiling : make_tilings(layout, OperatorTables(grid, layout, traits), traits))
    scratch = std::max(scratch, kernels.gpu_scratch_size(layout, tile_sizes(tiling)));
  return 8 * scratch * blocks_per_team(layout, traits, scratch);
}

}  // namespace billow
