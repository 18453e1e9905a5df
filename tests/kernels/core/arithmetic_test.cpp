// The kernels' own logarithm and exact sum.

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "kernels/core/exact_sum.hpp"
#include "kernels/core/logarithm.hpp"
#include "tests/support/solver.hpp"

namespace billow::solver_tests {
namespace {

template <class Real>
Real kernel_logarithm(Real x) {
  const Logarithm<Real> logarithm(x);
  return logarithm.finish(logarithm.numerator / logarithm.denominator);
}

/// Numbers of every exponent, close to 1, and on both sides of each point where the mantissa wraps.
Field logarithm_arguments() {
  Random random(8);
  Field arguments{DBL_MIN, DBL_MAX};
  for (int exponent = -1021; exponent < 1023; ++exponent) {
    for (const double mantissa :
         {1.0, std::sqrt(2.0), std::nextafter(std::sqrt(2.0), 0.0), random.between(1, 2)}) {
      arguments.push_back(std::ldexp(mantissa, exponent));
    }
  }
  for (int k = 0; k < 20000; ++k) arguments.push_back(random.between(0.5, 2));
  for (int k = 1; k < 53; ++k)
    arguments.insert(arguments.end(), {1 - std::ldexp(1, -k), 1 + std::ldexp(1, -k)});
  return arguments;
}

TEST(Logarithm, IsWithinTwoRoundingsOfTheStandardOne) {
  for (const double x : logarithm_arguments()) {
    const long double exact = std::log(static_cast<long double>(x));
    ASSERT_LE(std::abs(kernel_logarithm(x) - exact), 2 * DBL_EPSILON * std::abs(exact)) << std::hexfloat << x;
    ASSERT_EQ(kernel_logarithm(-x), kernel_logarithm(x));
  }
}

TEST(Logarithm, GivesEachLaneOfAPackItsOwn) {
  const Field arguments = logarithm_arguments();
  for (std::size_t first = 0; first + width<NativeReal> <= arguments.size(); first += 3) {
    const auto logarithms =
        kernel_logarithm(from_lanes<NativeReal>([&](int k) { return arguments[first + k]; }));
    for (int k = 0; k < width<NativeReal>; ++k) {
      ASSERT_DOUBLE_EQ(lane(logarithms, k), kernel_logarithm(arguments[first + k]));
    }
  }
}

ExactSum sum_of(const Field& terms) {
  ExactSum sum;
  for (const double term : terms) sum.add(term);
  return sum;
}

Field terms_of_every_size(Random& random, int count) {
  Field terms(count);
  for (double& term : terms)
    term = std::ldexp(random.between(-1, 1), static_cast<int>(random.between(-1074, 1010)));
  return terms;
}

TEST(ExactSum, GivesBackASingleTerm) {
  Random random(9);
  Field terms = terms_of_every_size(random, 5000);
  terms.insert(terms.end(), {0, DBL_TRUE_MIN, -DBL_TRUE_MIN, DBL_MIN, DBL_MAX, -DBL_MAX});
  for (const double term : terms) ASSERT_EQ(sum_of({term}).value(), term);
}

TEST(ExactSum, LosesNothingToCancellation) {
  EXPECT_EQ(sum_of({1e300, 1e-300, -1e300}).value(), 1e-300);
  EXPECT_EQ(sum_of({DBL_MAX, DBL_MAX, -DBL_TRUE_MIN, -DBL_MAX, -DBL_MAX}).value(), -DBL_TRUE_MIN);
  // The double nearest to 0.1 is too large by 2⁻⁵⁴/10.
  EXPECT_EQ(sum_of({0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, -1}).value(), 0x1p-54);

  Random random(10);
  Field terms = terms_of_every_size(random, 1000);
  for (int k = 0; k < 1000; ++k) terms.push_back(-terms[k]);
  EXPECT_EQ(sum_of(terms).value(), 0);
  terms.push_back(-3e-200);
  EXPECT_EQ(sum_of(terms).value(), -3e-200);
}

TEST(ExactSum, AgreesWithIntegerArithmetic) {
  Random random(11);
  for (int exponent = -1074; exponent < 950; exponent += 7) {
    std::int64_t total = 0;
    Field terms(200);
    for (double& term : terms) {
      const auto whole = static_cast<std::int64_t>(random.between(-0x1p52, 0x1p52));
      total += whole;
      term = std::ldexp(static_cast<double>(whole), exponent);
    }
    const double expected = std::ldexp(static_cast<double>(total), exponent);
    ASSERT_NEAR(sum_of(terms).value(), expected, DBL_EPSILON * std::abs(expected)) << exponent;
  }
}

TEST(ExactSum, DoesNotDependOnOrderOrGrouping) {
  Random random(12);
  Field terms(3000);
  for (double& term : terms) term = random.between(-1, 1) * std::pow(10, random.between(-3, 3));
  const double expected = sum_of(terms).value();
  std::mt19937 shuffler(1);
  for (const int split : {0, 1, 700, 1500}) {
    std::shuffle(terms.begin(), terms.end(), shuffler);
    ExactSum joined = sum_of({terms.begin(), terms.begin() + split});
    joined.carry();
    const ExactSum rest = sum_of({terms.begin() + split, terms.end()});
    for (int k = 0; k < ExactSum::words; ++k) joined.word[k] += rest.word[k];
    EXPECT_EQ(joined.value(), expected);
  }
}

TEST(ExactSum, ReportsOverflowAndTermsThatAreNotFinite) {
  EXPECT_EQ(sum_of({DBL_MAX, DBL_MAX}).value(), HUGE_VAL);
  EXPECT_EQ(sum_of({-DBL_MAX, -DBL_MAX}).value(), -HUGE_VAL);
  EXPECT_TRUE(std::isnan(sum_of({1, NAN}).value()));
  EXPECT_TRUE(std::isnan(sum_of({HUGE_VAL, 1, -HUGE_VAL}).value()));
}

}  // namespace
}  // namespace billow::solver_tests
