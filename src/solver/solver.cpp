#include "src/solver/solver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernels/observe/diagnostic_columns.hpp"
#include "src/case/load.hpp"
#include "src/solver/crash_site.hpp"
#include "src/solver/device.hpp"
#include "src/solver/footprint.hpp"
#include "src/solver/kernel_registry.hpp"
#include "src/solver/sampling.hpp"
#include "src/solver/time_stepper.hpp"
#include "src/support/errors.hpp"
#include "src/support/stopwatch.hpp"

namespace billow {

struct Solver::Parts {
  Parts(const Case& chosen, std::unique_ptr<Discretisation> discretisation)
      : problem(chosen),
        equation(equation_of(chosen)),
        space(std::move(discretisation)),
        stepper(problem, *space) {}

  [[nodiscard]] int variables() const { return static_cast<int>(equation.variables.size()); }
  /// Of the state. On a sphere the momentum has one more than the velocity.
  [[nodiscard]] int components() const { return static_cast<int>(space->state_names().size()); }
  [[nodiscard]] bool has_vorticity() const { return equation.is_flow && problem.mesh.dimension == 2; }
  [[nodiscard]] bool is_limited() const { return problem.scheme.limiter != Limiter::none; }

  /// Throws InputError with one line for each variable that is wrong somewhere.
  void check(const std::vector<Field>& fields, const std::vector<EquationDescription::Variable>& described,
             const std::string& table) const {
    std::string faults;
    for (std::size_t k = 0; k < fields.size(); ++k) {
      for (Index node = 0; node < std::ssize(fields[k]); ++node) {
        const auto reason = objection(described[k], fields[k][node], is_limited());
        if (!reason) continue;
        faults += fmt::format("{}{}.{} is {:.6g} at {}; {}", faults.empty() ? "" : "\n", table,
                              described[k].name, fields[k][node],
                              describe_place(position(space->grid, node), problem.components()), *reason);
        break;
      }
    }
    if (!faults.empty()) throw InputError(faults);
  }

  /// Every register carries the fixed fields, since no stage writes them.
  void upload_fixed_fields() const {
    const auto count = static_cast<int>(equation.fixed_fields.size());
    if (count == 0) return;
    Formulas formulas(problem, problem.equation.fixed_fields);
    const auto fields = sample(space->grid, count, formulas, 0);
    std::vector<EquationDescription::Variable> described;
    for (const auto& name : equation.fixed_fields) described.push_back({name, "", ""});
    space->ranks.together([&] { check(fields, described, "equation"); });
    for (int k = 0; k < count; ++k) {
      for (Register state = 0; state < register_count(problem); ++state)
        space->upload(state, components() + k, fields[k]);
    }
  }

  Case problem;
  EquationDescription equation;
  std::unique_ptr<Discretisation> space;
  TimeStepper stepper;
  double seconds{0};
};

MemoryNeed memory_needed(const Case& problem, int ranks) {
  // The last rank's share is among the largest.
  return footprint(problem, make_grid(problem, ranks - 1, ranks), *make_kernels<Shape::native>(problem));
}

Solver::Solver(const Case& problem, const Communicator& ranks, const SolverOptions& options)
    : Solver(problem, make_discretisation(problem, ranks, options, make_kernels<Shape::native>(problem))) {}
Solver::Solver(const Case& problem, std::unique_ptr<Discretisation> discretisation)
    : parts_(std::make_unique<Parts>(problem, std::move(discretisation))) {}
Solver::Solver(Solver&&) noexcept = default;
Solver::~Solver() = default;

void Solver::initialize(const PointFunction& initial) {
  const ProfilingRegion region("billow::initialize");
  Parts& parts = *parts_;
  const Register state = parts.stepper.current();
  parts.upload_fixed_fields();
  std::vector<Field> fields;
  parts.space->ranks.together([&] {
    Formulas formulas(parts.problem, parts.problem.initial);
    fields =
        initial ? sample(grid(), parts.variables(), initial) : sample(grid(), parts.variables(), formulas, 0);
    parts.check(fields, parts.equation.variables, "initial");
  });
  for (int k = 0; k < parts.variables(); ++k) parts.space->upload(state, k, std::exchange(fields[k], {}));
  parts.space->convert_primitives(state);
  if (!parts.stepper.start(std::nullopt)) {
    throw InputError(
        "the initial data overflow, or their pressure is lost in the rounding of their energy; choose other "
        "units");
  }
}

void Solver::restore(const Progress& progress, const std::function<Field(int component)>& read) {
  Parts& parts = *parts_;
  parts.upload_fixed_fields();
  for (int k = 0; k < parts.components(); ++k) parts.space->upload(parts.stepper.current(), k, read(k));
  if (!parts.stepper.start(progress)) throw InputError("the saved state is not admissible");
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
    std::optional<Register> failed;
    if (crash.cause == Crash::Cause::inadmissible) failed = parts.stepper.first_failure(crash.dt);
    locate_crash(crash, *parts.space, parts.equation, parts.stepper.current(), failed);
  }
  return result;
}

std::vector<Diagnostic> Solver::diagnostics() {
  const ProfilingRegion region("billow::diagnostics");
  Parts& parts = *parts_;
  const Stopwatch stopwatch(parts.seconds);
  const int count = parts.variables();
  const auto totals =
      parts.space->integrate(parts.stepper.current(), progress().time, parts.stepper.attempt());

  const DiagnosticColumns columns{parts.components()};
  const auto& variables = parts.equation.variables;
  std::vector<Diagnostic> result;
  for (int k = 0; k < parts.components(); ++k) {
    result.push_back({count < parts.components() ? state_names()[k] : variables[k].total,
                      totals[DiagnosticColumns::total(k)]});
  }
  if (parts.equation.entropy_is_energy) result.push_back({"energy", totals[columns.entropy()]});
  result.push_back({"entropy", totals[columns.entropy()]});
  if (parts.equation.is_flow) result.push_back({"kinetic_energy", totals[columns.kinetic_energy()]});
  if (parts.has_vorticity()) result.push_back({"enstrophy", totals[columns.enstrophy()]});
  for (int k = 0; k < count; ++k) {
    result.push_back({"min_" + variables[k].name, 0 - totals[columns.negated_minimum(k)]});
    result.push_back({"max_" + variables[k].name, totals[columns.maximum(k)]});
  }
  for (int k = 0; !parts.problem.exact.empty() && k < count; ++k) {
    result.push_back({"l2_error_" + variables[k].name, std::sqrt(totals[columns.squared_error(k)])});
    result.push_back({"max_error_" + variables[k].name, totals[columns.largest_error(k)]});
  }
  if (parts.is_limited()) result.push_back({"limited_share", progress().limited_share});
  return result;
}

std::vector<std::string> Solver::field_names() const {
  std::vector<std::string> names;
  for (const auto& variable : parts_->equation.variables) names.push_back(variable.name);
  if (parts_->has_vorticity()) names.emplace_back("vorticity");
  names.insert(names.end(), parts_->equation.fixed_fields.begin(), parts_->equation.fixed_fields.end());
  for (std::size_t k = 0; k < parts_->equation.forces.size(); ++k) {
    if (!Formulas(parts_->problem, {parts_->problem.equation.forces[k]}).is_constant())
      names.push_back(parts_->equation.forces[k].name);
  }
  return names;
}

Field Solver::field(const std::string& name) {
  auto names = field_names();
  if (std::find(names.begin(), names.end(), name) == names.end())
    throw InputError("this case has no field named " + name);
  if (name == "vorticity") return parts_->space->vorticity(parts_->stepper.current(), progress().time);
  for (std::size_t k = 0; k < parts_->equation.forces.size(); ++k) {
    if (parts_->equation.forces[k].name != name) continue;
    Formulas force(parts_->problem, {parts_->problem.equation.forces[k]});
    return sample(grid(), 1, force, 0).front();
  }
  std::erase(names, "vorticity");
  const auto place = static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
  const int hidden = place < parts_->variables() ? 0 : parts_->components() - parts_->variables();
  return parts_->space->primitive(parts_->stepper.current(), place + hidden);
}

std::vector<std::string> Solver::state_names() const { return parts_->space->state_names(); }
Field Solver::state(int component) { return parts_->space->download(parts_->stepper.current(), component); }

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
  std::vector<Field> rates(parts.components());
  for (int k = 0; k < parts.components(); ++k) rates[k] = parts.space->download(output, k);
  return rates;
}

const Progress& Solver::progress() const { return parts_->stepper.progress(); }
const Grid& Solver::grid() const { return parts_->space->grid; }
double Solver::smallest_gap() const { return parts_->space->smallest_gap; }
double Solver::state_bytes() const { return parts_->space->state_bytes; }
bool Solver::stages_through_host() const { return parts_->space->stages_through_host(); }

PhaseTimes Solver::times() const {
  const Discretisation& space = *parts_->space;
  return {std::max(0.0, parts_->seconds - space.exchange_seconds - space.reduction_seconds),
          space.exchange_seconds, space.reduction_seconds};
}

}  // namespace billow
