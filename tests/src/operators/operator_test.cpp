// The operators on one block: summation by parts, the sign of the dissipation, and accuracy.

#include <algorithm>
#include <cmath>

#include "tests/support/solver.hpp"

namespace billow::solver_tests {
namespace {

/// Every operator at its smallest, and each finite-difference one also with an interior.
void for_each_operator(const std::function<void(const OperatorChoice&, const SbpOperator&)>& check) {
  for (OperatorChoice choice : all_operators()) {
    for (const int nodes : {choice.nodes, choice.nodes + 1, 41}) {
      choice.nodes = nodes;
      SCOPED_TRACE(to_string(choice.family) + " " + std::to_string(choice.order) + " on " +
                   std::to_string(nodes));
      check(choice, make_operator(choice));
      if (choice.family == Family::dg) break;
    }
  }
}

/// The error at node i of D + sign · H⁻¹S/2 on (x − xᵢ)^degree, relative to the size of the sum's terms.
double derivative_error(const SbpOperator& sbp, int i, int sign, int degree) {
  double sum = degree == 1 ? -1 : 0;
  double scale = 0;
  for (int j = 0; j < sbp.size(); ++j) {
    const double entry = sbp.derivative(i, j) + sign * sbp.dissipation(i, j) / (2 * sbp.weights[i]);
    const double term = entry * std::pow(sbp.nodes[j] - sbp.nodes[i], degree);
    sum += term;
    scale += std::abs(term);
  }
  return std::abs(sum) / scale;
}

/// Cholesky's factorisation of 10⁻¹³ − S exists if and only if no eigenvalue of S reaches 10⁻¹³.
bool dissipates(const SbpOperator& sbp) {
  Fields factor(sbp.size(), Field(sbp.size()));
  for (int i = 0; i < sbp.size(); ++i) {
    for (int j = 0; j <= i; ++j) {
      double rest = (i == j ? 1e-13 : 0) - sbp.dissipation(i, j);
      for (int k = 0; k < j; ++k) rest -= factor[i][k] * factor[j][k];
      if (i == j && rest <= 0) return false;
      factor[i][j] = i == j ? std::sqrt(rest) : rest / factor[j][j];
    }
  }
  return true;
}

TEST(Operators, CoverTheDocumentedOrders) {
  std::map<Family, std::vector<int>> orders;
  for (const auto& choice : all_operators()) orders[choice.family].push_back(choice.order);
  EXPECT_EQ(orders[Family::dg], (std::vector{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16}));
  EXPECT_EQ(orders[Family::upwind], (std::vector{2, 3, 4, 5, 6, 7, 8, 9}));
  EXPECT_EQ(orders[Family::drp], (std::vector{4, 5, 6, 7}));
  EXPECT_THROW(make_operator({.family = Family::dg, .order = 17}), std::invalid_argument);
  EXPECT_THROW(make_operator({.family = Family::drp, .order = 3}), std::invalid_argument);
  EXPECT_THROW(make_operator({.family = Family::upwind, .order = 6, .nodes = 11}), std::invalid_argument);
}

TEST(Operators, SumByParts) {
  for_each_operator([](const OperatorChoice& /*choice*/, const SbpOperator& sbp) {
    Field defects;
    for (int i = 0; i < sbp.size(); ++i) {
      ASSERT_GT(sbp.weights[i], 0);
      for (int j = 0; j < sbp.size(); ++j) {
        const double boundary = i == j ? (i == sbp.size() - 1) - (i == 0) : 0;
        defects.push_back(sbp.weights[i] * sbp.derivative(i, j) + sbp.weights[j] * sbp.derivative(j, i) -
                          boundary);
        defects.push_back(sbp.dissipation(i, j) - sbp.dissipation(j, i));
      }
    }
    EXPECT_LT(largest_magnitude(defects), 1e-15);
    EXPECT_TRUE(dissipates(sbp));
  });
  EXPECT_FALSE(dissipates(make_operator({.family = Family::dg, .order = 3, .lambda = 1e-12})));
}

TEST(Operators, DifferentiatePolynomialsExactly) {
  for_each_operator([](const OperatorChoice& choice, const SbpOperator& sbp) {
    const bool is_dg = choice.family == Family::dg;
    EXPECT_EQ(sbp.exact_degree, is_dg ? choice.order - 1 : choice.order / 2);
    Field errors;
    for (int i = 0; i < sbp.size(); ++i) {
      const bool is_interior = sbp.size() == 41 && i == 20;
      for (int degree = 0; degree <= (is_interior ? choice.order : sbp.exact_degree); ++degree) {
        for (const int sign : {-1, 1}) errors.push_back(derivative_error(sbp, i, sign, degree));
      }
      if (is_dg) errors.push_back(derivative_error(sbp, i, 0, choice.order));
    }
    EXPECT_LT(largest_magnitude(errors), 1e-12);
    // One degree more is not exact: the order is the stated one, and the dissipation is there.
    EXPECT_GT(derivative_error(sbp, sbp.size() / 2, 1, is_dg ? choice.order : choice.order + 1), 1e-6);
  });
}

TEST(Operators, IntegratePolynomialsExactly) {
  for_each_operator([](const OperatorChoice& choice, const SbpOperator& sbp) {
    EXPECT_EQ(sbp.nodes.front(), 0);
    EXPECT_EQ(sbp.nodes.back(), 1);
    // For DG, only the Lobatto rule has both ends among its nodes and reaches this degree.
    const int highest = 2 * (choice.family == Family::dg ? choice.order : choice.order / 2) - 1;
    for (int degree = 0; degree <= highest; ++degree) {
      double sum = 0;
      for (int i = 0; i < sbp.size(); ++i) sum += sbp.weights[i] * std::pow(sbp.nodes[i], degree);
      EXPECT_NEAR(sum, 1.0 / (degree + 1), 1e-14) << "degree " << degree;
    }
  });
}

TEST(Operators, DgDissipationHasTheChosenEigenvalue) {
  // S leaves all degrees but the highest alone, so it has rank one and its trace is that eigenvalue.
  for (int degree = 1; degree <= 16; ++degree) {
    const SbpOperator sbp = make_operator({.family = Family::dg, .order = degree, .lambda = -0.37});
    double trace = 0;
    for (int i = 0; i < sbp.size(); ++i) trace += sbp.dissipation(i, i);
    EXPECT_NEAR(trace, -0.37, 1e-15) << "degree " << degree;
  }
}

}  // namespace
}  // namespace billow::solver_tests
