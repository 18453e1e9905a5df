#include "src/solver/equilibrium_doubts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/case/case_formulas.hpp"
#include "src/case/load.hpp"
#include "src/solver/boundary_values.hpp"

namespace billow {
namespace {

/// A difference below this share of a variable's size is taken for rounding.
constexpr double least_disturbance = 1e-9;

/// The equilibrium at one place, and the size of each of its variables there.
class LocalEquilibrium {
 public:
  explicit LocalEquilibrium(const Case& problem)
      : equation(equation_of(problem)),
        values(problem.equilibrium.size() + 1),
        formulas_(formulas_of(problem, with_bed(problem))),
        gravity_(equation.has_surface ? constant_of(problem, "gravity") : 0) {}

  void move_to(const Place& place) { formulas_.evaluate(place, 0, values); }

  /// A velocity is as large as the waves are fast.
  [[nodiscard]] double size(std::size_t k) const {
    if (!equation.is_flow || k == 0 || k >= equation.first_tracer() || equation.variables[k].positive)
      return std::abs(values[k]);
    return std::abs(values[k]) + std::sqrt(equation.has_temperature ? temperature() : gravity_ * values[0]);
  }
  [[nodiscard]] double conserved_size(std::size_t k) const {
    return equation.is_flow && !equation.variables[k].positive ? values[0] * size(k) : size(k);
  }
  [[nodiscard]] double temperature() const { return values[equation.first_tracer() - 1] / values[0]; }
  [[nodiscard]] double level() const { return values[0] + values.back(); }

  const EquationDescription equation;
  std::vector<double> values;  ///< Of the variables, and then of the bed.

 private:
  static StateFormulas with_bed(const Case& problem) {
    StateFormulas texts = problem.equilibrium;
    texts.push_back(equation_of(problem).has_surface ? problem.equation.fixed_fields.front() : "0");
    return texts;
  }

  Formulas formulas_;
  double gravity_;
};

/// The sources' formulas, with the equilibrium in place of the state.
Formulas sources_at_equilibrium(Case problem) {
  const auto replace = [](std::string& text) {
    const std::string state = "state.";
    for (std::size_t at = text.find(state); at != std::string::npos; at = text.find(state, at))
      text.replace(at, state.size(), "equilibrium.");
  };
  for (std::string& text : problem.source) replace(text);
  for (auto& definition : problem.definitions) replace(definition.second);
  return formulas_of(problem, problem.source);
}

bool sources_disturb(const Case& problem, const Mesh& mesh) {
  if (problem.source.empty()) return false;
  LocalEquilibrium local(problem);
  Formulas sources = sources_at_equilibrium(problem);
  std::vector<double> values(problem.source.size());
  for (const BlockId block : mesh.partition.blocks_of(mesh.rank)) {
    for (const Place& place : mesh.sample_points(block)) {
      local.move_to(place);
      sources.evaluate(place, 0, values);
      for (std::size_t k = 0; k < values.size(); ++k) {
        if (std::abs(values[k]) * problem.time.end > least_disturbance * local.conserved_size(k)) return true;
      }
    }
  }
  return false;
}

/// `given` has the values of BoundaryValues::formulas().
bool side_disturbs(const std::vector<double>& given, const LocalEquilibrium& local) {
  const auto differ = [](double a, double b, double size) {
    return std::abs(a - b) > least_disturbance * size;
  };
  const auto& variables = local.equation.variables;
  const auto differs = [&](std::size_t k) {
    return differ(given[2 + variables[k].plane], local.values[k], local.size(k));
  };
  const std::size_t velocities = local.equation.first_tracer() - (local.equation.has_temperature ? 2 : 1);
  double speed = 0;
  bool slides = false;
  for (std::size_t k = 1; k <= velocities; ++k) {
    speed = std::hypot(speed, local.values[k]);
    slides = slides || differs(k);
  }
  switch (static_cast<BoundaryKind>(given[0])) {
    case BoundaryKind::state:
    case BoundaryKind::inflow:
      for (std::size_t k = 0; k < variables.size(); ++k) {
        if (differs(k)) return true;
      }
      return false;
    case BoundaryKind::no_slip:
      return slides || (given[1] < 0 && differ(given[2], local.temperature(), local.temperature()));
    case BoundaryKind::level:
      return local.values[0] > 0 ? differ(given[2], local.level(), local.size(0)) : given[2] > local.level();
    case BoundaryKind::discharge:
      // A total has no value at one node, so it is taken to match an equilibrium that flows.
      if (given[1] > 0) return speed == 0 && given[2] != 0;
      return differ(std::abs(given[2]), local.values[0] * speed, local.conserved_size(1));
    default:
      return false;
  }
}

}  // namespace

std::vector<std::string> equilibrium_doubts(const Case& problem, const Discretisation& space) {
  // There is a flag for each side, and last one for the sources.
  std::vector<double> disturbs(problem.boundary.size() + 1);
  space.ranks.together([&] {
    disturbs.back() = sources_disturb(problem, space.mesh) ? 1 : 0;
    BoundaryValues sides = space.side_nodes();
    LocalEquilibrium local(problem);
    for (const BoundaryValues::Node& node : sides.nodes) {
      local.move_to(node.at);
      if (side_disturbs(sides.values_at(node, 0), local)) disturbs[node.side] = 1;
    }
  });
  space.ranks.reduce({}, disturbs);

  std::vector<std::string> warnings;
  for (std::size_t k = 0; k < disturbs.size(); ++k) {
    if (disturbs[k] == 0) continue;
    warnings.push_back(fmt::format(
        "{} will not disturb [equilibrium] as it should: what it does at t = 0 is cancelled for the "
        "whole run. Let it grow from the equilibrium's value, as with min(1, t)",
        k < problem.boundary.size() ? "boundary." + problem.boundary_names[k] : "[source]"));
  }
  return warnings;
}

}  // namespace billow
