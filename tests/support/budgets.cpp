#include "tests/support/budgets.hpp"

#include <cmath>

namespace billow::solver_tests {

Fields conserved(const Model& model, const Fields& variables) {
  Fields result = variables;
  for (std::size_t node = 0; model.is_flow() && node < variables[0].size(); ++node) {
    double kinetic_energy = 0;
    for (int k = 1; k <= model.dimension; ++k) {
      result[k][node] *= variables[0][node];
      kinetic_energy += result[k][node] * variables[k][node] / 2;
    }
    if (model.is_euler()) result.back()[node] = variables.back()[node] / (heat_ratio - 1) + kinetic_energy;
  }
  return result;
}

Fields entropy_variables(Solver& solver, const Model& model) {
  Fields g = variables_of(solver, model);
  const Field bed = model.is_water() ? solver.field("topography") : Field{};
  for (std::size_t node = 0; model.is_flow() && node < g[0].size(); ++node) {
    double kinetic = 0;
    for (int k = 1; k <= model.dimension; ++k) kinetic += g[k][node] * g[k][node] / 2;
    if (model.is_water()) {
      g[0][node] = gravity * (g[0][node] + bed[node]) - kinetic;
      continue;
    }
    const double density = g[0][node];
    const double pressure = g.back()[node];
    const double beta = (heat_ratio - 1) * density / pressure;
    g[0][node] = heat_ratio - std::log(pressure) + heat_ratio * std::log(density) - beta * kinetic;
    for (int k = 1; k <= model.dimension; ++k) g[k][node] *= beta;
    g.back()[node] = -beta;
  }
  return g;
}

Fields conserved_rates(Solver& solver, const Model& model) {
  Fields rates = solver.right_hand_side();
  if (solver.state_names()[0] != "root_density") return rates;
  // The chain rule, for ρ = r², ρu = r m and E = s²/(γ − 1) + |m|²/2.
  const Fields roots = state_of(solver);
  for (std::size_t node = 0; node < roots[0].size(); ++node) {
    rates.back()[node] *= 2 * roots.back()[node] / (heat_ratio - 1);
    for (int k = 1; k <= model.dimension; ++k) {
      rates.back()[node] += roots[k][node] * rates[k][node];
      rates[k][node] = roots[0][node] * rates[k][node] + roots[k][node] * rates[0][node];
    }
    rates[0][node] *= 2 * roots[0][node];
  }
  return rates;
}

Budget budget(const Mesh& mesh, Field field) {
  const double net = integral(mesh, field);
  for (double& value : field) value = std::abs(value);
  return {net, integral(mesh, field)};
}

Budget entropy_production(Solver& solver, const Model& model) {
  const Fields g = entropy_variables(solver, model);
  Fields terms = conserved_rates(solver, model);
  Budget total{0, 0};
  for (std::size_t k = 0; k < g.size(); ++k) {
    for (std::size_t node = 0; node < g[k].size(); ++node) terms[k][node] *= g[k][node];
    const Budget part = budget(solver.mesh(), terms[k]);
    total = {total.net + part.net, total.gross + part.gross};
  }
  return total;
}

}  // namespace billow::solver_tests
