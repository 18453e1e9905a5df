#include "src/operators/sbp_operator.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "kernels/physics/choices.hpp"
#include "src/operators/finite_difference_tables.hpp"

namespace billow {
namespace {

const FiniteDifferenceTable& find_table(Family family, int order) {
  for (const auto& table : finite_difference_tables()) {
    if (table.family == family && table.order == order) return table;
  }
  throw std::invalid_argument("no finite-difference operator of this family has that order");
}

double q_entry(const FiniteDifferenceTable& table, int n, int i, int j) {
  const auto closure = static_cast<int>(table.weights.size());
  if (i < closure && j < closure) return table.corner[i][j];
  if (i >= n - closure && j >= n - closure) return table.corner[n - 1 - j][n - 1 - i];
  const int k = j - i - table.first_offset;
  return k >= 0 && k < std::ssize(table.stencil) ? table.stencil[k] : 0.0;
}

SbpOperator make_finite_difference(const OperatorChoice& choice) {
  const auto& table = find_table(choice.family, choice.order);
  const int n = choice.nodes;
  if (n < minimum_nodes(choice.family, choice.order)) {
    throw std::invalid_argument("too few nodes for the operator's closures");
  }
  const auto closure = static_cast<int>(table.weights.size());
  const int half_bandwidth = std::max(closure, static_cast<int>(table.stencil.size()));

  SbpOperator sbp;
  sbp.exact_degree = choice.order / 2;
  for (int i = 0; i < n; ++i) {
    const int from_end = std::min(i, n - 1 - i);
    const double weight = (from_end < closure ? table.weights[from_end] : 1.0) / (n - 1);
    const auto is_zero = [&](int j) { return q_entry(table, n, i, j) == 0 && q_entry(table, n, j, i) == 0; };
    int first = std::max(0, i - half_bandwidth);
    int last = std::min(n - 1, i + half_bandwidth);
    while (is_zero(first)) ++first;
    while (is_zero(last)) --last;

    SbpOperator::Row row{.first = first, .derivative = {}, .dissipation = {}};
    for (int j = first; j <= last; ++j) {
      const double forward = q_entry(table, n, i, j);
      const double backward = q_entry(table, n, j, i);
      double boundary = 0;  // This is the entry of B = diag(−1, 0, ..., 0, 1).
      if (j == i && from_end == 0) boundary = i == 0 ? -1 : 1;
      row.derivative.push_back((forward - backward + boundary) / (2 * weight));
      row.dissipation.push_back(forward + backward);
    }
    sbp.nodes.push_back(static_cast<double>(i) / (n - 1));
    sbp.weights.push_back(weight);
    sbp.rows.push_back(std::move(row));
  }
  return sbp;
}

/// Returns the Legendre-Gauss-Lobatto nodes on [−1, 1]: the roots of x P_p − P_{p−1}, by Newton's method.
std::vector<long double> lobatto_nodes(int degree) {
  constexpr int newton_iterations = 10;  // Each inner node gets this many, from a Chebyshev node.
  std::vector<long double> nodes(degree + 1, 0);
  for (int i = 0; 2 * i < degree; ++i) {
    long double x = std::cos(std::numbers::pi_v<long double> * i / degree);
    for (int iteration = 0; i > 0 && iteration < newton_iterations; ++iteration) {
      const long double legendre = std::legendrel(degree, x);
      x -= (x * legendre - std::legendrel(degree - 1, x)) / ((degree + 1) * legendre);
    }
    nodes[i] = -x;
    nodes[degree - i] = x;
  }
  return nodes;
}

/// Builds the DG operator in extended precision, so that each entry is the double nearest to its exact value.
SbpOperator make_galerkin(const OperatorChoice& choice) {
  const int degree = choice.order;
  if (degree < 1 || degree > highest_dg_degree) throw std::invalid_argument("no DG operator has that degree");
  const int n = degree + 1;
  const auto x = lobatto_nodes(degree);

  std::vector<long double> barycentric(n, 1);
  long double squares = 0;
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) barycentric[i] /= j == i ? 1 : x[i] - x[j];
    squares += barycentric[i] * barycentric[i];
  }

  SbpOperator sbp;
  sbp.lambda = choice.lambda;
  sbp.exact_degree = degree - 1;
  for (int i = 0; i < n; ++i) {
    const long double legendre = std::legendrel(degree, x[i]);
    sbp.nodes.push_back(static_cast<double>((x[i] + 1) / 2));
    sbp.weights.push_back(static_cast<double>(1 / (degree * n * legendre * legendre)));
    sbp.mode.push_back(static_cast<double>(barycentric[i] / std::sqrt(squares)));
    SbpOperator::Row row;
    for (int j = 0; j < n; ++j) {
      const int boundary = i == 0 ? -1 : (i == degree ? 1 : 0);
      const long double diagonal = degree * n / 2.0L * boundary;
      row.derivative.push_back(
          static_cast<double>(j == i ? diagonal : 2 * barycentric[j] / (barycentric[i] * (x[i] - x[j]))));
      row.dissipation.push_back(
          static_cast<double>(choice.lambda * barycentric[i] * barycentric[j] / squares));
    }
    sbp.rows.push_back(std::move(row));
  }
  return sbp;
}

double entry(const std::vector<double>& band, int index) {
  return index >= 0 && index < std::ssize(band) ? band[index] : 0.0;
}

}  // namespace

OrderRange available_orders(Family family) {
  if (family == Family::dg) return {1, highest_dg_degree};
  std::vector<int> orders;
  for (const auto& table : finite_difference_tables()) {
    if (table.family == family) orders.push_back(table.order);
  }
  return {orders.front(), orders.back()};
}

int minimum_nodes(Family family, int order) {
  return family == Family::dg ? order + 1 : 2 * static_cast<int>(find_table(family, order).weights.size());
}

double SbpOperator::derivative(int row, int column) const {
  return entry(rows[row].derivative, column - rows[row].first);
}

double SbpOperator::dissipation(int row, int column) const {
  return entry(rows[row].dissipation, column - rows[row].first);
}

SbpOperator make_operator(const OperatorChoice& choice) {
  return choice.family == Family::dg ? make_galerkin(choice) : make_finite_difference(choice);
}

}  // namespace billow
