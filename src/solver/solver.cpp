#include "src/solver/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/base/errors.hpp"
#include "src/base/stopwatch.hpp"
#include "src/case/case_formulas.hpp"
#include "src/case/load.hpp"
#include "src/solver/audit.hpp"
#include "src/solver/crash_site.hpp"
#include "src/solver/device.hpp"
#include "src/solver/diagnostics.hpp"
#include "src/solver/equilibrium_doubts.hpp"
#include "src/solver/footprint.hpp"
#include "src/solver/gauges.hpp"
#include "src/solver/kernel_registry.hpp"
#include "src/solver/sampling.hpp"
#include "src/solver/time_stepper.hpp"

namespace billow {
namespace {

/// In the order of FloodPlane, and then what follows from them.
const std::array<std::string, flood_planes + 1> extreme_names{"max_depth", "max_speed", "arrival_time",
                                                              "max_level"};

}  // namespace

struct Solver::Parts {
  Parts(const Case& chosen, std::unique_ptr<Discretisation> discretisation)
      : problem(chosen),
        equation(equation_of(chosen)),
        space(std::move(discretisation)),
        budgets(problem, *space),
        stepper(problem, *space, budgets, findings),
        audit(problem, *space, budgets, findings),
        gauges(problem, *space) {}

  [[nodiscard]] int variables() const { return static_cast<int>(equation.variables.size()); }
  /// Of the state, without the tracers. On a sphere the momentum has one more than the velocity.
  [[nodiscard]] int components() const { return static_cast<int>(space->state_names().size()); }
  [[nodiscard]] bool has_vorticity() const { return equation.is_flow && problem.box.dimension == 2; }
  [[nodiscard]] bool is_limited() const { return problem.scheme.limiter != Limiter::none; }

  /// Throws InputError with one line for each variable that is wrong somewhere.
  void check(const std::vector<Field>& fields, const std::vector<EquationDescription::Variable>& described,
             const std::string& table) const {
    std::string faults;
    for (std::size_t k = 0; k < fields.size(); ++k) {
      for (Index node = 0; node < std::ssize(fields[k]); ++node) {
        const auto reason = why_refused(described[k], fields[k][node], is_limited());
        if (!reason) continue;
        faults +=
            fmt::format("{}{}.{} is {:.6g} at {}; {}", faults.empty() ? "" : "\n", table, described[k].name,
                        fields[k][node], describe_place(position(space->mesh, node), problem), *reason);
        break;
      }
    }
    if (!faults.empty()) throw InputError(faults);
  }

  /// Of a component of the state, which has the tracers last.
  [[nodiscard]] int plane_of(int component) const {
    return component < components() ? component
                                    : equation.planes - equation.tracers + component - components();
  }

  /// Makes a state from the variables that sample_all() gives.
  void set_state(Register state, const std::string& table,
                 const std::function<std::vector<Field>()>& sample_all) const {
    std::vector<Field> fields;
    space->ranks.together([&] {
      fields = sample_all();
      check(fields, equation.variables, table);
    });
    for (int k = 0; k < variables(); ++k)
      space->upload(state, equation.variables[k].plane, std::exchange(fields[k], {}));
    space->convert_primitives(state);
  }
  [[nodiscard]] std::vector<Field> sampled(const StateFormulas& texts) const {
    Formulas formulas = formulas_of(problem, texts);
    return sample(space->mesh, static_cast<int>(texts.size()), formulas, 0);
  }

  /// All that is the same at a start and a restart. Every register carries the fixed fields, since no stage
  /// writes them.
  void prepare() {
    if (std::exchange(is_prepared, true)) return;
    std::vector<Field> fields;
    std::vector<EquationDescription::Variable> described;
    for (const auto& name : equation.fixed_fields) described.push_back({name, "", ""});
    space->ranks.together([&] {
      if (!described.empty()) fields = sampled(problem.equation.fixed_fields);
      check(fields, described, "equation");
    });
    for (int k = 0; k < std::ssize(fields); ++k) {
      for (Register state = 0; state < register_count(problem); ++state)
        space->upload(state, components() + k, fields[k]);
    }
    if (problem.equilibrium.empty()) return;
    set_state(stepper.current(), "equilibrium", [&] { return sampled(problem.equilibrium); });
    space->hold_still(stepper.current(), stepper.attempt());
    for (std::string& doubt : equilibrium_doubts(problem, *space)) findings.add(std::move(doubt));
  }

  /// The diagnostics without the budgets' columns.
  const std::vector<Diagnostic>& measure() {
    if (measured.empty()) {
      const auto integrals = space->integrate(stepper.current(), stepper.progress().time, stepper.attempt());
      measured = name_diagnostics(problem, space->state_names(), integrals, stepper.progress());
    }
    return measured;
  }

  /// Takes over the state in the current register. Returns whether it is admissible.
  bool start(const std::optional<Progress>& saved) {
    measured.clear();
    if (!stepper.start(saved)) return false;
    budgets.open(measure(), stepper.accounts());
    audit.open(measure(), stepper.accounts());
    if (!saved) audit.check(stepper.current(), 0, measure(), stepper.accounts());
    record_extremes();
    return true;
  }

  void record_extremes() {
    if (problem.output.extremes) space->record_flood(stepper.current(), stepper.progress().time);
  }
  [[nodiscard]] Field extreme(int which) const {
    const auto kept = [&](int plane) { return space->download(register_count(problem), plane); };
    if (which < arrival) return kept(which);
    const Field depths = kept(greatest_depth);
    Field values = which == arrival ? kept(arrival) : space->download(stepper.current(), components());
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (which != arrival) values[k] += depths[k];
      if (which == arrival && depths[k] <= problem.output.wet_depth) values[k] = std::nan("");
    }
    return values;
  }

  Case problem;
  EquationDescription equation;
  std::unique_ptr<Discretisation> space;
  Findings findings;
  Budgets budgets;
  TimeStepper stepper;
  Audit audit;
  Gauges gauges;
  std::vector<Diagnostic> measured;  ///< Of the present state; or empty.
  double seconds{0};
  bool is_prepared{false};
};

MemoryNeed memory_needed(const Case& problem, const Mesh& mesh) {
  // The last rank's share is among the largest.
  return footprint(problem, mesh.for_rank(mesh.ranks - 1), *make_kernels<Shape::native>(problem));
}

Solver::Solver(const Case& problem, const Communicator& ranks, const SolverOptions& options)
    : Solver(problem, make_mesh(problem, ranks), ranks, options) {}
Solver::Solver(const Case& problem, std::shared_ptr<const Mesh> mesh, const Communicator& ranks,
               const SolverOptions& options)
    : Solver(problem, make_discretisation(problem, std::move(mesh), ranks, options,
                                          make_kernels<Shape::native>(problem))) {}
Solver::Solver(const Case& problem, std::unique_ptr<Discretisation> discretisation)
    : parts_(std::make_unique<Parts>(problem, std::move(discretisation))) {}
Solver::Solver(Solver&&) noexcept = default;
Solver::~Solver() = default;

void Solver::initialize(const PointFunction& initial) {
  const ProfilingRegion region("billow::initialize");
  Parts& parts = *parts_;
  parts.prepare();
  parts.set_state(parts.stepper.current(), "initial", [&] {
    return initial ? sample(mesh(), parts.variables(), initial) : parts.sampled(parts.problem.initial);
  });
  if (!parts.start(std::nullopt)) {
    throw InputError(
        "the initial data overflow, or their pressure is lost in the rounding of their energy; choose other "
        "units");
  }
}

void Solver::restore(const Progress& progress, const std::function<Field(int component)>& read) {
  Parts& parts = *parts_;
  parts.prepare();
  for (int k = 0; k < std::ssize(state_names()); ++k)
    parts.space->upload(parts.stepper.current(), parts.plane_of(k), read(k));
  if (!parts.start(progress)) throw InputError("the saved state is not admissible");
}

void Solver::restore_extremes(const std::function<Field(const std::string& name)>& read) {
  for (int plane = 0; plane < flood_planes; ++plane)
    parts_->space->upload(register_count(parts_->problem), plane, read(extreme_names.at(plane)));
}

StepResult Solver::step(double stop_time, int request) {
  const ProfilingRegion region("billow::step");
  Parts& parts = *parts_;
  const Stopwatch stopwatch(parts.seconds);
  const auto outcome = parts.stepper.step(stop_time, request);
  StepResult result{.crash = {}, .request = outcome.request};
  if (outcome.failure) {
    Crash& crash = result.crash.emplace();
    crash.cause = *outcome.failure;
    crash.dt = outcome.dt;
    crash.is_stiff = outcome.is_stiff;
    std::optional<Register> failed;
    if (crash.cause == Crash::Cause::inadmissible) failed = parts.stepper.first_failure(crash.dt);
    locate_crash(crash, *parts.space, parts.equation, parts.stepper.current(), failed);
  } else {
    parts.measured.clear();
    parts.record_extremes();
  }
  return result;
}

std::vector<Diagnostic> Solver::diagnostics() {
  const ProfilingRegion region("billow::diagnostics");
  Parts& parts = *parts_;
  const Stopwatch stopwatch(parts.seconds);
  std::vector<Diagnostic> columns = parts.measure();
  std::ranges::move(parts.budgets.columns(progress().running), std::back_inserter(columns));
  return columns;
}

void Solver::audit() {
  const std::vector<Diagnostic> columns = diagnostics();
  parts_->audit.check(parts_->stepper.current(), progress().time, columns, parts_->stepper.accounts());
}

std::vector<std::string> Solver::take_warnings() { return parts_->findings.take(); }

std::vector<Diagnostic> Solver::gauges() {
  const Stopwatch stopwatch(parts_->seconds);
  return parts_->gauges.read(parts_->stepper.current());
}

std::vector<std::string> Solver::field_names() const {
  std::vector<std::string> names;
  for (const auto& variable : parts_->equation.variables) names.push_back(variable.name);
  if (parts_->has_vorticity()) names.emplace_back("vorticity");
  names.insert(names.end(), parts_->equation.fixed_fields.begin(), parts_->equation.fixed_fields.end());
  for (std::size_t k = 0; k < parts_->equation.forces.size(); ++k) {
    if (!formulas_of(parts_->problem, {parts_->problem.equation.forces[k]}).is_constant())
      names.push_back(parts_->equation.forces[k].name);
  }
  if (parts_->problem.output.extremes) names.insert(names.end(), extreme_names.begin(), extreme_names.end());
  return names;
}

Field Solver::field(const std::string& name) {
  auto names = field_names();
  if (std::find(names.begin(), names.end(), name) == names.end())
    throw InputError("this case has no field named " + name);
  if (const auto* extreme = std::ranges::find(extreme_names, name); extreme != extreme_names.end())
    return parts_->extreme(static_cast<int>(extreme - extreme_names.begin()));
  if (name == "vorticity") return parts_->space->vorticity(parts_->stepper.current(), progress().time);
  for (std::size_t k = 0; k < parts_->equation.forces.size(); ++k) {
    if (parts_->equation.forces[k].name != name) continue;
    Formulas force = formulas_of(parts_->problem, {parts_->problem.equation.forces[k]});
    return sample(mesh(), 1, force, 0).front();
  }
  std::erase(names, "vorticity");
  const auto place = static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
  const int beyond = place - parts_->variables();
  return parts_->space->primitive(parts_->stepper.current(), beyond < 0
                                                                 ? parts_->equation.variables[place].plane
                                                                 : parts_->components() + beyond);
}

std::vector<std::string> Solver::state_names() const {
  std::vector<std::string> names = parts_->space->state_names();
  std::ranges::copy(parts_->problem.equation.tracers, std::back_inserter(names));
  return names;
}
Field Solver::state(int component) {
  return parts_->space->download(parts_->stepper.current(), parts_->plane_of(component));
}

std::vector<Field> Solver::right_hand_side() {
  Parts& parts = *parts_;
  if (parts.is_limited())
    throw InputError(
        "a limited scheme has no right-hand side apart from its step; set scheme.limiter = \"none\"");
  const Register output = parts.stepper.attempt();
  parts.space->stage({.input = parts.stepper.current(),
                      .output = output,
                      .time = progress().time,
                      .step = 1,
                      .rate_only = true});
  std::vector<Field> rates(state_names().size());
  for (int k = 0; k < std::ssize(rates); ++k) rates[k] = parts.space->download(output, parts.plane_of(k));
  return rates;
}

const Progress& Solver::progress() const { return parts_->stepper.progress(); }
const Mesh& Solver::mesh() const { return parts_->space->mesh; }
double Solver::smallest_gap() const { return parts_->space->smallest_gap; }
double Solver::state_bytes() const { return parts_->space->state_bytes; }
bool Solver::stages_through_host() const { return parts_->space->stages_through_host(); }

PhaseTimes Solver::times() const {
  const Discretisation& space = *parts_->space;
  return {std::max(0.0, parts_->seconds - space.exchange_seconds - space.reduction_seconds),
          space.exchange_seconds, space.reduction_seconds};
}

}  // namespace billow
