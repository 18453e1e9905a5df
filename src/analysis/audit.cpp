#include "src/analysis/audit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "src/analysis/diagnostics.hpp"
#include "src/analysis/worst_node.hpp"
#include "src/case/case_formulas.hpp"
#include "src/case/load.hpp"
#include "src/formula/ranges.hpp"
#include "src/space/sampling.hpp"

namespace billow {
namespace {

/// A budget may have a gap of this fraction of its size, where the scheme advances the conserved quantities.
/// Rounding stays below this for 10⁹ steps.
constexpr double rounding_gap = 1e-9;
/// A budget may have a gap of this fraction where the scheme advances roots, whose totals hold only to the
/// accuracy of the time step.
constexpr double truncation_gap = 1e-3;
/// An isolated flow may gain this fraction of the greatest kinetic energy that it has had. An instability
/// feeds on such gains, and soon passes this.
constexpr double kinetic_gain = 0.02;
/// An equation which is no flow may gain this fraction of its entropy. A gas with strong jumps of pressure
/// may gain this much entropy for each unit of mass.
constexpr double entropy_gain = 1e-3;
/// A tracer is far outside its range when it is beyond it by this many times the range's width. A scheme
/// without a limiter rings by up to a half beside an unresolved front.
constexpr double tracer_margin = 1;
/// The width of a uniform tracer's range counts as this fraction of its value.
constexpr double least_tracer_width = 1e-6;

constexpr const char* least_entropy_name = "least entropy";

const EquationInfo::Variable& variable_in_plane(const EquationInfo& equation, int plane) {
  return *std::ranges::find(equation.variables, plane, &EquationInfo::Variable::plane);
}

double largest_size(const std::vector<Diagnostic>& columns, const std::string& variable) {
  return std::max({0.0, -value_of(columns, "min_" + variable), value_of(columns, "max_" + variable)});
}

/// Returns the values that the boundaries and the sources can give variable k, which is a tracer.
std::optional<Interval> tracer_input(const Case& problem, const Mesh& mesh, std::size_t k) {
  const auto range_of = [&](const std::string& text) {
    const Formulas formula = formulas_of(problem, {text});
    return subexpression_ranges(formula.subexpressions(), mesh.geometry->bounds,
                                {0, problem.time.end})[formula.results()[0]];
  };
  if (!problem.equilibrium.empty()) return std::nullopt;
  Interval all{HUGE_VAL, -HUGE_VAL};
  const auto include = [&](Interval more) {
    all = {std::min(all.low, more.low), std::max(all.high, more.high)};
  };
  if (!problem.source.empty()) {
    const Interval own = range_of(problem.source[k]);
    const Interval fluid = range_of(problem.source[mass]);
    // A sink of fluid concentrates a tracer without bound, and a source of fluid dilutes it.
    if (own.low != 0 || own.high != 0 || !(fluid.low >= 0)) return std::nullopt;
    if (fluid.high > 0) include({0, 0});
  }
  for (const auto& parts : problem.boundary) {
    for (const BoundaryPart& part : parts) {
      if (!part.is_wall() && k < part.state.size()) include(range_of(part.state[k]));
    }
  }
  return all;
}

}  // namespace

Audit::Audit(const Case& problem, Discretisation& space, const Budgets& budgets, Findings& findings)
    : problem_(problem),
      equation_(equation_of(problem)),
      totals_(total_names(equation_, space)),
      space_(space),
      budgets_(budgets),
      findings_(findings),
      is_isolated_(!space.budget_effects().drives) {
  for (std::size_t k = equation_.first_tracer(); k < equation_.variables.size(); ++k)
    tracer_inputs_.push_back(tracer_input(problem, space.mesh, k));
}

void Audit::open(const std::vector<Diagnostic>& columns, Budgets::Accounts& accounts) const {
  // A restart may have added or removed what drives the run. Then the reference starts anew.
  if (is_isolated_) {
    accounts.try_emplace(least_entropy_name, value_of(columns, "entropy"));
  } else {
    accounts.erase(least_entropy_name);
  }
  for (std::size_t k = 0; k < tracer_inputs_.size(); ++k) {
    const std::string& name = problem_.equation.tracers[k];
    const std::optional<Interval>& input = tracer_inputs_[k];
    if (!input) {
      accounts.erase("floor of " + name);
      accounts.erase("ceiling of " + name);
      continue;
    }
    double& floor = accounts.try_emplace("floor of " + name, value_of(columns, "min_" + name)).first->second;
    double& ceiling =
        accounts.try_emplace("ceiling of " + name, value_of(columns, "max_" + name)).first->second;
    floor = std::min(floor, input->low);
    ceiling = std::max(ceiling, input->high);
  }
}

void Audit::check(Register state, double time, const std::vector<Diagnostic>& columns,
                  Budgets::Accounts& accounts) {
  const Moment now{state, time, columns, accounts};
  check_budgets(now);
  if (is_isolated_) check_entropy(now);
  check_tracers(now);
}

double Audit::size_of_total(int plane, const Moment& now) const {
  if (!equation_.features.flow) {  // The entropy of such an equation is a sum of squares.
    const double largest = largest_size(now.columns, equation_.variables[plane].name);
    return largest > 0 ? std::abs(value_of(now.columns, "entropy")) / largest : 0;
  }
  if (plane >= momentum && plane < momentum + equation_.space.components) return size_of_momentum(now);
  if (plane < equation_.first_tracer_plane()) return 0;
  return value_of(now.columns, totals_[mass]) *
         largest_size(now.columns, variable_in_plane(equation_, plane).name);
}

// A fluid at rest has no momentum to measure against. So this is about what it would have if it moved with
// its waves.
double Audit::size_of_momentum(const Moment& now) const {
  const double total_mass = value_of(now.columns, totals_[mass]);
  double energy = 0;
  if (equation_.energy != no_energy) {
    energy = std::abs(value_of(now.columns, totals_[equation_.energy]));
  } else {
    std::vector<double> largest(equation_.planes);
    for (const auto& variable : equation_.variables)
      largest[variable.plane] = largest_size(now.columns, variable.name);
    const double sound = equation_.sound_speed(problem_.equation.parameters, largest);
    energy = total_mass * sound * sound;
  }
  return std::sqrt(total_mass) * std::sqrt(energy + value_of(now.columns, "kinetic_energy"));
}

void Audit::check_budgets(const Moment& now) {
  const bool has_roots = space_.stores_roots();
  for (const Budgets::Balance& balance : budgets_.balances(now.columns, now.accounts)) {
    const double size = raise_account(now.accounts, "size of " + balance.total,
                                      std::max(balance.turnover, size_of_total(balance.plane, now)));
    if (std::abs(balance.gap) <= (has_roots ? truncation_gap : rounding_gap) * size) continue;
    findings_.add_once(now.accounts, "budgets", [&] {
      return fmt::format(
          "the budget of {} does not close: by t = {:.6g} it has {} {:.3g}, a share of {:.2g}, that no "
          "source or side explains. The solution is roughest at {}. Try {}",
          balance.total, now.time, balance.gap > 0 ? "gained" : "lost", std::abs(balance.gap),
          std::abs(balance.gap) / size, roughest_place(balance.plane, now.state), remedies());
    });
  }
}

double Audit::entropy_allowance(const Moment& now) const {
  const double entropy = std::abs(value_of(now.columns, "entropy"));
  if (!equation_.features.flow) return entropy_gain * entropy;
  const double total_mass = value_of(now.columns, totals_[mass]);
  const double kinetic = value_of(now.columns, "kinetic_energy");
  const double motion = kinetic_gain * raise_account(now.accounts, "greatest kinetic energy", kinetic);
  // An adaptive step lets noise as large as its tolerance into a steady flow.
  const double tolerance =
      problem_.time.rule == StepRule::adaptive ? problem_.time.rtol + problem_.time.atol : 0;
  const double noise = std::max(rounding_gap, 10 * tolerance * tolerance);
  if (equation_.entropy_per_heat == nullptr || equation_.energy == no_energy)
    return motion + noise * (entropy + std::pow(size_of_momentum(now), 2) / total_mass);

  const double heat = value_of(now.columns, totals_[equation_.energy]) - kinetic;
  const double per_heat = equation_.entropy_per_heat(problem_.equation.parameters, total_mass, heat);
  // The entropy's zero depends on the units, so mass that the time step has lost or made brings some too.
  double drift = 0;
  for (const Budgets::Balance& balance : budgets_.balances(now.columns, now.accounts)) {
    if (balance.plane == mass) drift = std::abs(balance.gap) / total_mass;
  }
  // The split form can make a little entropy where the pressure jumps, before anything has begun to move.
  const std::string& pressure = variable_in_plane(equation_, equation_.energy).name;
  const double jump =
      raise_account(now.accounts, "greatest pressure jump",
                    1 - value_of(now.columns, "min_" + pressure) / value_of(now.columns, "max_" + pressure));
  return per_heat * motion + entropy_gain * jump * jump * total_mass +
         (noise + 4 * drift) * (entropy + total_mass);
}

void Audit::check_entropy(const Moment& now) {
  const double entropy = value_of(now.columns, "entropy");
  double& least = now.accounts.at(least_entropy_name);
  least = std::min(least, entropy);
  if (!(entropy - least > entropy_allowance(now))) return;
  findings_.add_once(now.accounts, "entropy", [&] {
    return fmt::format(
        "the run is closed and unforced, but by t = {:.6g} its {} has risen by {:.3g}, which is a sign of an "
        "instability. The solution is roughest at {}. Try {}",
        now.time, equation_.entropy_is_energy ? "energy" : "entropy", entropy - least,
        roughest_place(equation_.features.flow ? momentum : 0, now.state), remedies());
  });
}

void Audit::check_tracers(const Moment& now) {
  for (std::size_t k = 0; k < tracer_inputs_.size(); ++k) {
    if (!tracer_inputs_[k]) continue;
    const auto& tracer = equation_.variables[equation_.first_tracer() + k];
    const double floor = now.accounts.at("floor of " + tracer.name);
    const double ceiling = now.accounts.at("ceiling of " + tracer.name);
    const double width = std::max(ceiling - floor, least_tracer_width * std::max(-floor, ceiling));
    const double excess = std::max(floor - value_of(now.columns, "min_" + tracer.name),
                                   value_of(now.columns, "max_" + tracer.name) - ceiling);
    if (!(excess > tracer_margin * width)) continue;
    findings_.add_once(now.accounts, "tracer " + tracer.name, [&] {
      const Field values = space_.primitive(now.state, tracer.plane);
      const Field fluid = space_.primitive(now.state, mass);
      FaultyNode worst;
      for (Index node = 0; node < std::ssize(values); ++node) {
        const double severity = std::max(floor - values[node], values[node] - ceiling);
        if (fluid[node] <= 0 || severity < worst.severity) continue;
        if (const FaultyNode candidate{severity, position(space_.mesh, node), 0, values[node]};
            candidate.is_worse_than(worst))
          worst = candidate;
      }
      worst = worst_of_all(worst, space_.ranks);
      return fmt::format(
          "{} is {:.3g} at t = {:.6g}, {}, far outside the range of {:.6g} to {:.6g} that it was given. Try "
          "{}",
          tracer.name, worst.value, now.time, describe_place(worst.place, problem_), floor, ceiling,
          remedies());
    });
  }
}

std::string Audit::roughest_place(int plane, Register state) {
  const Mesh& mesh = space_.mesh;
  const Field values = space_.primitive(state, plane);
  const Index row = mesh.field_axes[0].local_nodes();
  FaultyNode worst;
  for (Index node = 0; node < std::ssize(values); ++node) {
    // Only neighbours in one block count, so that the answer does not depend on how the blocks are
    // partitioned.
    double severity = 0;
    if (node % mesh.nodes_per_axis() > 0) severity = std::abs(values[node] - values[node - 1]);
    if (node / row % mesh.rows_per_block() > 0)
      severity = std::max(severity, std::abs(values[node] - values[node - row]));
    if (severity < worst.severity) continue;
    if (const FaultyNode candidate{severity, position(mesh, node)}; candidate.is_worse_than(worst))
      worst = candidate;
  }
  return describe_place(worst_of_all(worst, space_.ranks).place, problem_);
}

std::string Audit::remedies() const {
  const TimeChoice& time = problem_.time;
  std::vector<std::string> list{"a finer mesh"};
  if (problem_.scheme.name != Scheme::dp && std::ranges::count(equation_.schemes, Scheme::dp) > 0)
    list.emplace_back("the entropy-stable scheme (--set scheme.name=dp)");
  if (equation_.features.limiter && problem_.scheme.limiter == Limiter::none)
    list.emplace_back("a limiter (--set scheme.limiter=positivity)");
  const double cfl = time.rule == StepRule::cfl ? std::min(time.step, 1.0) / 2 : 0.2;
  return fmt::format("{}, or {}", fmt::join(list, ", "),
                     time.rule == StepRule::adaptive
                         ? fmt::format("a tighter tolerance: --set time.rtol={:.1g}", time.rtol / 100)
                         : fmt::format("a shorter step: --set time.cfl={:.3g}", cfl));
}

}  // namespace billow
