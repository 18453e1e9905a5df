#include <cmath>

#include "src/case/case_formulas.hpp"
#include "src/solver/block_order.hpp"
#include "src/solver/device.hpp"
#include "src/solver/device_mesh.hpp"
#include "src/solver/device_sides.hpp"
#include "src/solver/device_sources.hpp"
#include "src/solver/device_transport.hpp"
#include "src/solver/discretisation.hpp"
#include "src/solver/footprint.hpp"
#include "src/solver/reducer.hpp"
#include "src/solver/transport_surveys.hpp"

namespace billow {
namespace {

bool needs_host_buffers(const SolverOptions& options) {
  return !options.gpu_aware_mpi.value_or(!BILLOW_GPU ||
                                         mpi_is_gpu_aware(Kokkos::DefaultExecutionSpace::name()));
}

Connections connect(const Mesh& mesh, std::span<const BlockId> own, const Layout& layout) {
  return {*mesh.geometry, own, [&](BlockId block) { return mesh.partition.owner(block); }, layout};
}

class KokkosDiscretisation final : public Discretisation {
 public:
  KokkosDiscretisation(const Case& problem, std::shared_ptr<const Mesh> given_mesh,
                       const Communicator& communicator, const SolverOptions& options,
                       std::shared_ptr<FormKernels> kernels)
      : Discretisation(std::move(given_mesh), communicator),
        problem_(problem),
        variables_(kernels->traits().variables),
        tracers_(static_cast<int>(problem.equation.tracers.size())),
        is_limited_(problem.scheme.limiter != Limiter::none),
        may_dry_(is_limited_ && equation_of(problem).variables[0].may_dry),
        through_host_(needs_host_buffers(options)),
        kernels_(std::move(kernels)),
        layout_(make_layout(mesh, kernels_->traits())),
        own_blocks_(skips_dry_land() ? with_neighbours_in_lanes(mesh.partition.blocks_of(mesh.rank), layout_)
                                     : mesh.partition.blocks_of(mesh.rank)),
        connections_(connect(mesh, own_blocks_, layout_)),
        mesh_(mesh, layout_, connections_, kernels_->traits()),
        exchange_(exchange_setup(),
                  {.planes = layout_.stored, .has_vector = equation_of(problem).has_velocity}),
        sides_(problem, mesh, connections_, kernels_->traits()),
        reducer_(layout_.blocks * mesh_.views.chunks.per_block(), DiagnosticColumns{variables_}.count(),
                 ranks, reduction_seconds),
        fields_(mesh, layout_, own_blocks_),
        sources_(problem, layout_, tally_entries(mesh_.views), fields_),
        surveys_(problem, mesh_.views, kernels_->traits()) {
    smallest_gap = mesh_.add_fixed_fields(FixedFields(problem, mesh, layout_), own_blocks_);
    frequency = mesh_.frequency;
    for (int k = 0; k < register_count(problem); ++k)
      registers_.emplace_back("billow::state", layout_.size());
    if (problem.output.extremes) registers_.emplace_back("billow::extremes", layout_.size());
    if (is_limited_) {
      shares_ = Kokkos::View<double*>("billow::shares", layout_.size());
      limited_count_ = Kokkos::View<double*>("billow::limited_count", layout_.packs * layout_.block_lanes);
      all_calm_ = Kokkos::View<int*>("billow::calm_packs", layout_.packs);
      share_exchange_.emplace(exchange_setup(), EdgeValues{1, layout_.variable_stride});
    }
    if (skips_dry_land()) idle_ = Kokkos::View<int*>("billow::idle_packs", layout_.packs);
    if (DeviceTransport::is_needed(problem)) transport_.emplace(problem, exchange_setup(), *kernels_);
    // An exact solution is seldom wanted, so it keeps only the coordinates.
    if (!problem.exact.empty()) exact_formulas_ = fields_.at_every_node(problem, problem.exact, 0, {});
    connections_.links = {};
    connections_.pack_links = {};
  }

  void stage(const StageRequest& request) override {
    if (sources_.read_state())
      sources_.rescale(kernels_->sizes(greatest_sizes[0], greatest_sizes[1], least_speed()), tracer_ranges);
    sources_.update(*kernels_, mesh_.views, registers_[request.input], request.time);
    const auto passes = static_cast<int>(mesh_.passes.size());
    count_traffic(passes + (mesh_.needs_maxima ? 1 : 0),
                  2 * passes - 1 + static_cast<int>(request.bases.size()));
    start_ghosts(request.input, request.time);
    Stage stage = describe(request);
    if (transport_) transport_->before(stage, boundary(), is_limited_);
    if (mesh_.needs_maxima && stage.volume_strength > 0) {
      Kokkos::deep_copy(Kokkos::DefaultExecutionSpace(), mesh_.passes[0].tiles.maxima, 0.0);
      kernels_->find_maxima(mesh_.views, stage.input.values, mesh_.passes[0].tiles);
    }
    for (const DeviceMesh::Pass& pass : mesh_.passes)
      overlap(exchange_, pass, stage, [&] { kernels_->stage(stage, pass.tiles, limiting()); });
    if (share_exchange_) {
      share_exchange_->start(shares_);
      overlap(*share_exchange_, mesh_.passes[0], stage,
              [&] { kernels_->reconcile(stage, limiting(), share_exchange_->ghosts); });
    }
    const Array<double> outflows =
        request.share != 0 ? Array<double>(sides_.outflows.at_nodes) : Array<double>();
    if (transport_) transport_->after(boundary(), tracer_ranges, sources_.sinks(), outflows, request.share);
    if (mesh_.has_friction)
      kernels_->add_friction(stage, limiting(), request.rate_only || request.is_for_balance);
    if (outflows.size() > 0)
      kernels_->side_fluxes(stage, limiting(), boundary(), false, request.share, outflows);
    if (request.share != 0) sources_.count(*kernels_, stage, limiting(), request.share);
  }

  SurveyResult survey(const SurveyRequest& request) override {
    const auto& estimate = request.estimate;
    const EquationChoice& equation = problem_.equation;
    count_traffic(1, estimate ? 2 : 0);
    const Array<double> start = estimate ? Array<double>(registers_[estimate->start]) : Array<double>();
    const Array<double> last_input =
        estimate ? Array<double>(registers_[estimate->last_input]) : Array<double>();
    kernels_->survey({.mesh = mesh_.views,
                      .state = registers_[request.state],
                      .start = start,
                      .last_input = last_input,
                      .rtol = problem_.time.rtol,
                      .atol = problem_.time.atol,
                      .first_before = estimate ? estimate->sizes[0] : 1,
                      .last_before = estimate ? estimate->sizes[1] : 1,
                      .least_speed = least_speed(),
                      .wants_wave_rate = request.wants_wave_rate,
                      .per_density = 0,
                      .diffusivity = equation.fastest_tracer(),
                      .may_be_zero = may_dry_,
                      .limited_count = limited_count_,
                      .partials = reducer_.partials()},
                     Viscosity{equation.viscosity, equation.kinematic_viscosity, 1 / equation.prandtl});
    survey_sides(request);
    surveys_.survey_tracers(mesh_.views, registers_[request.state], start, last_input);
    if (request.wants_wave_rate && surveys_.contrast_tally)
      surveys_.find_contrast(mesh_.views, with_fresh_ghosts(request.state, request.time));
    return gather_survey(request.request);
  }

  void return_to(Register state, double time) override { survey_sides({.state = state, .time = time}); }

  Integrals integrate(Register state, double time, Register spare) override {
    const Array<double> exact = exact_formulas_ ? Array<double>(registers_[spare]) : Array<double>();
    if (exact_formulas_) exact_formulas_->evaluate(time, exact);
    kernels_->integrate(mesh_.views, with_fresh_ghosts(state, time), exact, reducer_.partials());
    const auto add_forces = [&](const Array<Word>& sums, const Array<Word>& /*maxima*/) {
      const Stage stage = describe({state, spare, time, 0});
      if (problem_.equation.is_viscous()) transport_->before(stage, boundary(), true);
      kernels_->side_fluxes(stage, limiting(), boundary(), true, 1, sides_.forces.at_nodes);
      sides_.forces.move_to(sums);
    };
    const auto own = [&](DiagnosticColumns columns) {
      return reducer_.own(columns.sums(), columns.count() - columns.sums());
    };
    const auto flow = reducer_.reduce({own({variables_}), {sides_.forces.totals(), 0, add_forces}});
    Integrals result{flow[0], {}, flow[1]};
    for (int k = 0; k < tracers_; ++k) {
      launch_range(
          "billow::integrate_tracer", reducer_.partials().chunks,
          IntegrateTracer{mesh_.views, registers_[state], exact, tracer_plane(k), 2 * mesh.components() + 2,
                          kernels_->traits().has_roots, reducer_.partials()});
      result.tracers.push_back(reducer_.reduce({own({1})}).front());
    }
    return result;
  }

  void hold_still(Register state, Register spare) override {
    const SurveyResult found = survey({.state = state, .time = 0, .wants_wave_rate = true});
    tracer_ranges = found.tracer_ranges;
    greatest_sizes = found.sizes;
    // A limited scheme has no L apart from a step. This one is short enough to leave a smooth state alone.
    const double step = is_limited_ && found.wave_rate > 0 ? 0.25 / found.wave_rate : 1;
    const StageRequest request{.input = state,
                               .output = spare,
                               .time = 0,
                               .step = step,
                               .rate_only = !is_limited_,
                               .is_for_balance = true};
    stage(request);
    const Kokkos::View<double*> balance("billow::balance", layout_.size());
    kernels_->find_balance(describe(request), balance);
    sources_.keep(balance);
    survey({.state = state, .time = 0});  // It takes the count of limited faces away.
  }

  [[nodiscard]] const BoundaryValues& side_nodes() const override { return sides_.host(); }

  Field primitive(Register state, int plane) override {
    kernels_->extract(mesh_.views, {registers_[state], {}}, plane, fields_.plain);
    return fields_.fetch();
  }
  Field vorticity(Register state, double time) override {
    kernels_->extract(mesh_.views, with_fresh_ghosts(state, time), -1, fields_.plain);
    return fields_.fetch();
  }
  void aim_probe(std::span<const NodeId> nodes) override {
    const BlockPlaces place_of(own_blocks_);
    std::vector<Index> offsets;
    for (const auto& [block, i, j] : nodes)
      offsets.push_back(layout_.origin(place_of(block)) + layout_.offset(i, j));
    probed_offsets_ = to_device("billow::probed_offsets", offsets);
    probed_ = Kokkos::View<double*>("billow::probed", nodes.size() * layout_.stored);
  }
  std::vector<double> probe(Register state) override {
    std::vector<double> values(probed_.size());
    if (values.empty()) return values;
    kernels_->probe(mesh_.views, registers_[state], probed_offsets_, probed_);
    Kokkos::deep_copy(HostArray<double>(values.data(), values.size()), probed_);
    return values;
  }
  void record_flood(Register state, double time) override {
    kernels_->record_flood(mesh_.views,
                           {registers_[state], registers_.back(), time, problem_.output.wet_depth});
  }
  Field download(Register state, int plane) override {
    launch_nodes("billow::gather", layout_,
                 GatherComponent{registers_[state], plane * layout_.variable_stride, fields_.plain});
    return fields_.fetch();
  }
  void upload(Register state, int plane, const Field& values) override {
    fields_.upload(values, registers_[state], plane);
  }
  void convert_primitives(Register state) override {
    kernels_->convert_primitives(mesh_.views, registers_[state]);
  }

  [[nodiscard]] std::vector<std::string> state_names() const override { return kernels_->state_names(); }
  [[nodiscard]] bool advances_roots() const override { return kernels_->traits().has_roots; }
  [[nodiscard]] bool stages_through_host() const override { return through_host_; }

 private:
  /// Tracers need the mass fluxes of every block.
  [[nodiscard]] bool skips_dry_land() const { return may_dry_ && tracers_ == 0; }
  /// For passes over whole states, and over their variables alone.
  void count_traffic(int states, int variable_sets) {
    state_bytes += 8.0 * static_cast<double>(mesh.local_nodes()) *
                   (states * layout_.stored + variable_sets * variables_);
  }
  [[nodiscard]] int tracer_plane(Index tracer) const {
    return static_cast<int>(layout_.stored - tracers_ + tracer);
  }
  EdgeExchange::Setup exchange_setup() { return {layout_, connections_, through_host_, exchange_seconds}; }

  [[nodiscard]] Stage describe(const StageRequest& request) const {
    const Scheme scheme = problem_.scheme.name;
    Stage stage{};
    stage.mesh = mesh_.views;
    stage.input = {registers_[request.input], exchange_.ghosts};
    stage.output = registers_[request.output];
    stage.step = request.step;
    stage.input_weight = request.rate_only ? 0 : 1;
    stage.source = sources_.values;
    stage.walls = sides_.walls();
    stage.volume_strength = scheme == Scheme::sbp || scheme == Scheme::central ? 0 : problem_.scheme.strength;
    stage.interface_strength = scheme == Scheme::central ? 0 : problem_.scheme.strength;
    for (const auto& base : request.bases) {
      stage.bases[stage.base_count] = registers_[base.state];
      stage.weights[stage.base_count++] = base.weight;
      if (is_limited_) stage.input_weight -= base.weight;
    }
    if (is_limited_) stage.step /= stage.input_weight;  // The length of the forward-Euler step.
    return stage;
  }
  [[nodiscard]] Limiting limiting() const {
    Limiting result{problem_.scheme.limiter == Limiter::shock,
                    shares_,
                    limited_count_,
                    least_speed(),
                    {},
                    {},
                    idle_,
                    all_calm_,
                    sources_.sinks()};
    if (transport_) transport_->lend_to(result);
    return result;
  }
  [[nodiscard]] BoundaryViews boundary() const {
    BoundaryViews views = sides_.views(mesh_.views, exchange_);
    if (share_exchange_) views.shares = share_exchange_->ghosts;
    return views;
  }

  /// Works on the interior while the messages travel, and on the edges once they are in.
  template <class Launch>
  void overlap(EdgeExchange& exchange, const DeviceMesh::Pass& pass, Stage& stage, const Launch& launch) {
    // A GPU's host waits in MPI meanwhile. A CPU has to stop now and then, to let the messages move.
    const std::size_t interior = pass.work[0].size();
    const std::size_t parts = !BILLOW_GPU && exchange.is_under_way()
                                  ? std::clamp<std::size_t>(interior / items_between_polls(), 1, 8)
                                  : 1;
    for (std::size_t part = 0; part < parts; ++part) {
      if (part > 0) exchange.make_progress();
      stage.work =
          Kokkos::subview(pass.work[0], std::pair{part * interior / parts, (part + 1) * interior / parts});
      launch();
    }
    if (pass.work[1].size() == 0) return;
    exchange.finish();
    stage.work = pass.work[1];
    launch();
  }

  /// Enough packs or tiles that each thread's share is long beside the cost of a launch.
  [[nodiscard]] std::size_t items_between_polls() const {
    const bool are_small = layout_.nodes * layout_.rows < 200;
    return static_cast<std::size_t>(Kokkos::DefaultExecutionSpace().concurrency()) * (are_small ? 128 : 4);
  }

  void start_ghosts(Register state, double time) {
    exchange_.start(registers_[state]);
    sides_.fill(*kernels_, boundary(), time);
  }
  StateWithGhosts with_fresh_ghosts(Register state, double time) {
    start_ghosts(state, time);
    exchange_.finish();
    return {registers_[state], exchange_.ghosts};
  }

  /// Takes the results of a survey's kernels, and the counts of the stages before it.
  SurveyResult gather_survey(int request) {
    const DeviceSides::Sums& outflows = sides_.outflows;
    const auto add_outflows = [&](const Array<Word>& sums, const Array<Word>& /*maxima*/) {
      outflows.move_to(sums);
    };
    const auto parts = reducer_.reduce({reducer_.own(Survey::sums, Survey::count - Survey::sums),
                                        {outflows.totals(), 0, add_outflows},
                                        Reducer::part_of(surveys_.tracer_tally),
                                        sources_.uncounted(),
                                        Reducer::part_of(surveys_.contrast_tally)},
                                       request);
    const std::vector<double>& flow = parts[0];
    const std::vector<double>& passed = parts[1];
    const std::vector<double>& tracers = parts[2];
    const DeviceSources::Count sources = sources_.take_count(parts[3]);
    const auto nodes = static_cast<double>(mesh.nodes());
    SurveyResult result{.is_admissible = flow[Survey::is_bad] == 0,
                        .error = std::sqrt(flow[Survey::squared_error] / nodes / variables_),
                        .wave_rate = flow[Survey::wave_rate] * surveys_.stiffening(parts[4]),
                        .sizes = {flow[Survey::first_size], flow[Survey::last_size]},
                        .limited_faces = flow[Survey::limited_faces],
                        .request = static_cast<int>(parts.back()[0]),
                        .tracer_ranges = {tracers.begin() + tracers_, tracers.end()},
                        .tracer_errors = {},
                        .source_rate = std::max(frequency, sources.rate),
                        .outflows = {passed.begin(), passed.begin() + outflows.counted_sides},
                        .added = sources.added,
                        .left = std::vector<double>(layout_.stored)};
    if (std::ranges::count(result.tracer_ranges, HUGE_VAL) > 0) result.is_admissible = false;
    for (int k = 0; k < tracers_; ++k) result.tracer_errors.push_back(std::sqrt(tracers[k] / nodes));
    std::copy(passed.begin() + outflows.counted_sides, passed.end(), result.left.begin() + 1);
    return result;
  }

  void survey_sides(const SurveyRequest& request) {
    const auto is_open = [](const auto& side) {
      return std::ranges::any_of(side, [](const BoundaryPart& part) { return !part.is_wall(); });
    };
    const bool wants_speeds = request.wants_wave_rate && std::ranges::any_of(problem_.boundary, is_open);
    if (!wants_speeds && !sides_.has_totals()) return;
    exchange_.collect(registers_[request.state]);
    if (sides_.has_totals()) sides_.share_totals(exchange_, layout_.stored, request.time, ranks);
    if (!wants_speeds) return;
    const Partials partials = reducer_.partials();
    BoundaryViews views = boundary();
    views.wave_rate = Array<double>(partials.values.data() + Survey::wave_rate * partials.chunks, 1);
    sides_.fill(*kernels_, views, request.time);
  }

  /// That of a wave which passes one node in the whole run.
  [[nodiscard]] double least_speed() const {
    return problem_.time.end > 0 ? smallest_gap / problem_.time.end : 1;
  }

  Case problem_;
  int variables_, tracers_;
  bool is_limited_, may_dry_, through_host_;
  std::shared_ptr<FormKernels> kernels_;
  Layout layout_;
  std::vector<BlockId> own_blocks_;
  Connections connections_;
  DeviceMesh mesh_;
  EdgeExchange exchange_;
  DeviceSides sides_;
  Reducer reducer_;
  DeviceFields fields_;
  DeviceSources sources_;
  TransportSurveys surveys_;
  std::vector<Kokkos::View<double*>> registers_;

  Kokkos::View<double*> shares_, limited_count_, probed_;
  Kokkos::View<Index*> probed_offsets_;
  Kokkos::View<int*> idle_, all_calm_;
  std::optional<EdgeExchange> share_exchange_;
  std::optional<DeviceTransport> transport_;
  std::unique_ptr<DeviceFormulas> exact_formulas_;
};

}  // namespace

std::unique_ptr<Discretisation> make_discretisation(const Case& problem, std::shared_ptr<const Mesh> mesh,
                                                    const Communicator& ranks, const SolverOptions& options,
                                                    std::shared_ptr<FormKernels> kernels) {
  std::unique_ptr<Discretisation> discretisation;
  ranks.together([&] {
    discretisation =
        std::make_unique<KokkosDiscretisation>(problem, std::move(mesh), ranks, options, std::move(kernels));
  });
  discretisation->smallest_gap = -ranks.max(-discretisation->smallest_gap);
  discretisation->frequency = ranks.max(discretisation->frequency);
  return discretisation;
}

MemoryNeed footprint(const Case& problem, const Mesh& mesh, const FormKernels& kernels) {
  const KernelTraits traits = kernels.traits();
  const Layout layout = make_layout(mesh, traits);
  const Tiling tiling = make_tilings(layout, OperatorTables(mesh, layout, traits), traits).front();
  const auto real = [](Index count) { return static_cast<double>(count); };
  const double scratch = 8 * real(kernels.scratch_size(layout, tile_sizes(tiling)));
  const int extra_arrays = (problem.scheme.limiter != Limiter::none ? 1 : 0) +
                           DeviceSources::arrays(problem) + int{problem.output.extremes} +
                           DeviceTransport::arrays(problem);
  const std::size_t places =
      Tape(formulas_of(problem, problem.source), DeviceSources::most_places).of_place.results().size() +
      Tape(formulas_of(problem, problem.exact), 0).of_place.results().size();
  const double states =
      8 * real(layout.packs) * real(layout.pack_stride) * (register_count(problem) + extra_arrays);
  const double field = 8 * real(mesh.local_nodes());
  const Index tallied =
      TransportSurveys::quantities(problem) + (has_added_columns(problem) ? traits.stored + 1 : 0);
  const double partials =
      8 * real(layout.blocks) * make_chunks(layout, traits.width).per_block() *
      real(DiagnosticColumns{traits.variables}.count() + (tallied << layout.column_shift));
  const double links = real(layout.blocks) * 2 * mesh.axes * sizeof(Link);
  const double workspace = scratch * real(workspace_teams(layout.packs * tiling.per_block()));
  // The host holds all initial values at once, and one field on its way to a file.
  return {.host_bytes = field * (traits.stored + 1) + links,
          .device_bytes = states + 8 * real(FixedFields(problem, mesh, layout).size) +
                          field * static_cast<double>(1 + places) + partials + links + workspace};
}

Index gpu_scratch_bytes(const Mesh& mesh, const FormKernels& kernels) {
  const KernelTraits own = kernels.traits();
  const KernelTraits traits{1,     SharedTeam::batch, own.stored, own.is_tiled, own.point_bytes / own.width,
                            false, own.variables};
  const Layout layout = make_layout(mesh, traits);
  Index scratch = 0;
  for (const Tiling& tiling : make_tilings(layout, OperatorTables(mesh, layout, traits), traits))
    scratch = std::max(scratch, kernels.gpu_scratch_size(layout, tile_sizes(tiling)));
  return 8 * scratch * blocks_per_team(layout, traits, scratch);
}

}  // namespace billow
