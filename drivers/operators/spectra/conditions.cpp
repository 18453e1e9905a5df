#include "drivers/operators/spectra/conditions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "drivers/operators/spectra/assembly.hpp"
#include "drivers/operators/spectra/eigenvalues.hpp"

namespace billow {
namespace {

/// Raises `largest` to `value`. Unlike std::max, it keeps a NaN, which must fail a condition.
void keep_largest(double& largest, double value) {
  if (std::isnan(value) || value > largest) largest = value;
}

double weights_defect(const Mesh& mesh, const Vector& weights) {
  long double volume = 0;
  for (const double weight : weights) {
    if (!(weight > 0)) return 1;
    volume += weight;
  }
  for (const Axis& axis : mesh.field_axes) volume /= axis.upper - axis.lower;
  return std::abs(static_cast<double>(volume - 1));
}

struct IdentityDefects {
  double pairing{0}, symmetry{0};
};

/// A matrix that is not zero does not map noise to zero, so one product tests every entry.
IdentityDefects identity_defects(const GlobalOperators& operators) {
  const DeviceMatrix norm(diagonal_matrix(operators.weights)), plus(operators.plus), minus(operators.minus);
  const Vector probe = noise(operators.weights.size(), 1), weighted = norm.times(probe);
  const Vector q_plus = norm.times(plus.times(probe)), q_plus_transposed = plus.transpose_times(weighted);
  const Vector q_minus = norm.times(minus.times(probe)), q_minus_transposed = minus.transpose_times(weighted);

  IdentityDefects defects;
  double scale = 0;
  for (int row = 0; row < operators.plus.size(); ++row) {
    keep_largest(defects.pairing,
                 std::abs(q_plus[row] + q_minus_transposed[row] - operators.boundary[row] * probe[row]));
    keep_largest(defects.symmetry,
                 std::abs(q_plus[row] - q_minus[row] - q_plus_transposed[row] + q_minus_transposed[row]));
    for (std::size_t k = operators.plus.offsets[row]; k < operators.plus.offsets[row + 1]; ++k) {
      keep_largest(scale, std::abs(operators.weights[row] * operators.plus.values[k]));
    }
  }
  if (scale == 0) return defects;
  return {defects.pairing / scale, defects.symmetry / scale};
}

/// The interface terms cancel in D₊ − D₋, so the global S repeats the S of one line of one block.
double definiteness_defect(const SbpOperator& sbp) {
  std::vector<Vector> lower(sbp.size());
  for (int j = 0; j < sbp.size(); ++j) {
    const SbpOperator::Row& row = sbp.rows[j];
    lower[j].assign(row.dissipation.begin() + (j - row.first), row.dissipation.end());
  }
  const Vector eigenvalues = band_eigenvalues(lower);
  if (eigenvalues.back() <= 0) return 0;
  return eigenvalues.back() / std::max(eigenvalues.back(), -eigenvalues.front());
}

/// Applies each row, but for `margin` rows at either end of a block, to the powers of the distance from its
/// own node. Powers of x itself would pass on a fine mesh whatever the order was.
double accuracy_defect(const Mesh& mesh, int axis, const SparseRows& matrix, int degree, int margin) {
  const Axis& line = mesh.field_axes[axis];
  const int size = line.block_nodes(), row_length = static_cast<int>(mesh.field_axes[0].nodes());
  const auto along = [&](int index) { return axis == 0 ? index % row_length : index / row_length; };

  double defect = 0;
  for (int row = 0; row < matrix.size(); ++row) {
    const int node = along(row), local = node % size;
    if (local < margin || local >= size - margin) continue;
    Vector moments(degree + 1), scales(degree + 1);
    if (degree > 0) moments[1] = -1;
    for (std::size_t k = matrix.offsets[row]; k < matrix.offsets[row + 1]; ++k) {
      const int other = along(matrix.columns[k]), blocks_apart = other / size - node / size;
      const double distance = blocks_apart + (line.unit_nodes[other % size] - line.unit_nodes[local]);
      double term = matrix.values[k] * line.block_width();
      for (int power = 0; power <= degree; ++power, term *= distance) {
        moments[power] += term;
        scales[power] += std::abs(term);
      }
    }
    for (int power = 0; power <= degree; ++power)
      keep_largest(defect, std::abs(moments[power]) / scales[power]);
  }
  return defect;
}

}  // namespace

std::vector<Condition> verify_operators(const Case& problem, const Mesh& mesh, int axis) {
  const bool periodic = is_periodic(problem, axis);
  GlobalOperators operators = assemble(mesh, axis, periodic);
  const IdentityDefects identities = identity_defects(operators);
  std::vector<Condition> conditions{
      {"H is positive and sums to the size of the box", weights_defect(mesh, operators.weights)},
      {periodic ? "H D+ + (H D-)^T = 0" : "H D+ + (H D-)^T = B", identities.pairing},
      {"S = H (D+ - D-) is symmetric", identities.symmetry},
      {"S has no positive eigenvalue", definiteness_defect(mesh.sbp)}};

  // Polynomials are not periodic, so accuracy is a property of the box with its ends open.
  if (periodic) operators = assemble(mesh, axis, false);
  const auto check_accuracy = [&](int degree, int margin, const char* where) {
    double defect = accuracy_defect(mesh, axis, operators.plus, degree, margin);
    keep_largest(defect, accuracy_defect(mesh, axis, operators.minus, degree, margin));
    conditions.push_back({fmt::format("D+ and D- are exact to degree {} {}", degree, where), defect});
  };
  check_accuracy(mesh.sbp.exact_degree, 0, "at every node");
  if (problem.sbp.family != Family::dg) {
    const int closure = minimum_nodes(problem.sbp.family, problem.sbp.order) / 2;
    if (mesh.sbp.size() > 2 * closure) check_accuracy(problem.sbp.order, closure, "between the closures");
  }
  return conditions;
}

}  // namespace billow
