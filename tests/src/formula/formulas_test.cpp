#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <utility>

#include "src/case/case_formulas.hpp"
#include "tests/support/case.hpp"

namespace billow::case_tests {

using std::numbers::pi;

TEST(Formulas, HaveTheirUsualMeaning) {
  const double e = std::numbers::e;
  // clang-format off
  const std::vector<std::pair<std::string, double>> expected{
      {"x + 10*y + 100*t", 532}, {"-x^2", -4}, {"2^3^2", 512}, {"x**-1", 0.5}, {"y - -x", 5}, {"--x", 2},
      {"-x**2 + +y", -1}, {"2^-x^2", 0.0625}, {"x^-1*4", 2}, {"12/x/y", 2}, {"12/-x*y", -18}, {".5 + 5. + 1E1", 15.5},
      {"y − x", 1}, {"2×x·y", 12}, {"π", pi}, {"sin (pi/x)", 1}, {"x\n\t+ 1", 3},
      {"x < y", 1}, {"x ≥ y", 0}, {"x == 2", 1}, {"x != 2", 0}, {"1 < x && x < y", 1}, {"x > y || t > 9", 0},
      {"0.5 && x", 1}, {"0.5 && 0.5", 1}, {"0.5 || 0", 1}, {"1 || 0 && 0", 1}, {"x < 1 ? 7 : x < 3 ? 8 : 9", 8},
      {"x > 1 ? (y > 9 ? 1 : 2) : 3", 2}, {"1 + (x > 1 ? 2 : 3) * 4", 9}, {"(1 ? 2 : 3) + 4", 6}, {"(0 ? 2 : 3) * x", 6},
      {"log(x)", std::numbers::ln2}, {"ln(x)", std::numbers::ln2}, {"log10(1000)", 3}, {"log2(8)", 3},
      {"exp(1)", e}, {"sqrt(x)", std::numbers::sqrt2}, {"cbrt(-8)", -2}, {"pow(x, y)", 8}, {"hypot(y, 4)", 5},
      {"cos(pi)", -1}, {"tan(pi/4)", 1}, {"asin(1)", pi / 2}, {"acos(-1)", pi}, {"atan(1)", pi / 4},
      {"atan2(1, -1)", 3 * pi / 4}, {"sinh(ln(x))", 0.75}, {"cosh(ln(x))", 1.25}, {"tanh(ln(x))", 0.6},
      {"sech(ln(x))", 0.8}, {"exp(asinh(0.75))", 2}, {"exp(acosh(1.25))", 2}, {"exp(atanh(0.6))", 2},
      {"erf(1)", 0.8427007929497149}, {"erfc(1)", 0.15729920705028513}, {"abs(-x)", 2},
      {"floor(-1.5)", -2}, {"ceil(-1.5)", -1}, {"round(2.5)", 3}, {"rint(2.5)", 2}, {"mod(-1, y)", 2},
      {"sign(-x)", -1}, {"sign(0)", 0}, {"min(y, x, t)", 2}, {"max(y, x, t)", 5}};
  // clang-format on
  for (const auto& [formula, value] : expected) {
    EXPECT_NEAR(values_at(parse(tube), {formula}, 2, 3, 5)[0], value, 4e-16 * std::abs(value)) << formula;
  }
}

/// A random formula and its value at x = 2, y = -3. All values are short binary fractions, so no
/// rearrangement that a compiler of formulas may rightly make can change them.
std::pair<std::string, double> random_formula(std::mt19937& random, int depth) {
  static const std::vector<std::pair<std::string, double>> leaves{
      {"x", 2}, {"x", 2},   {"y", -3},    {"0", 0},   {"1", 1},   {"0.5", 0.5},
      {"3", 3}, {"x^2", 4}, {"y^3", -27}, {"x^0", 1}, {"y^1", -3}};
  if (depth == 0 || random() % 5 == 0) return leaves[random() % leaves.size()];
  const auto [a, u] = random_formula(random, depth - 1);
  const auto [b, v] = random_formula(random, depth - 1);
  const std::vector<std::pair<std::string, double>> forms{{a + "+" + b, u + v},
                                                          {a + "-" + b, u - v},
                                                          {a + "*" + b, u * v},
                                                          {a + "/4", u / 4},
                                                          {"-" + a, -u},
                                                          {a + "<" + b, u < v},
                                                          {a + "&&" + b, u != 0 && v != 0},
                                                          {a + "||" + b, u != 0 || v != 0},
                                                          {a + "?" + b + ":3", u != 0 ? v : 3},
                                                          {"max(" + a + "," + b + ")", std::max(u, v)}};
  const auto& [text, value] = forms[random() % (random() % 2 == 0 ? 3 : forms.size())];
  return {"(" + text + ")", value};
}

TEST(Formulas, RandomOnesAgreeWithArithmetic) {
  const Case context = parse(tube);
  std::mt19937 random(1);
  for (int i = 0; i < 5000; ++i) {
    const auto [formula, value] = random_formula(random, 3);
    ASSERT_EQ(values_at(context, {formula}, 2, -3)[0], value) << formula;
  }
}

TEST(Formulas, PiHasEveryDigit) { EXPECT_EQ(values_at(parse(tube), {"pi"}, 0)[0], pi); }

TEST(Formulas, ADegreeIsAnAngleUnlessTheCaseDefinesIt) {
  EXPECT_DOUBLE_EQ(values_at(parse(tube), {"sin(30 * degree)"}, 0)[0], 0.5);
  EXPECT_EQ(values_at(parse(std::string(tube) + "[define]\ndegree = 3\n"), {"degree"}, 0)[0], 3);
}

TEST(Formulas, MinAndMaxDoNotHideNaN) {
  for (const double value : values_at(parse(tube), {"max(1, sqrt(x))", "min(sqrt(x), 1)"}, -1)) {
    EXPECT_TRUE(std::isnan(value));
  }
}

TEST(Formulas, DefinitionsAndParametersUseOneAnotherInAnyOrder) {
  const Case problem =
      parse(tube + "[define]\na = 'b * z'\nz = 'b + gamma'\nb = 'x + t'\nfreedom = 4\nsin = 3\n",
            {"equation.gamma=1 + 2/freedom"});
  EXPECT_EQ(problem.equation.parameters, std::vector{1.5});
  Formulas formulas = formulas_of(problem, {"a", "z", "sin * sin(pi/2)"});
  std::vector<double> values(3);
  formulas.evaluate(1, 0, 1, values);
  EXPECT_EQ(values, (std::vector{7.0, 3.5, 3.0}));
  Formulas moved = std::move(formulas);
  moved.evaluate(4, 0, 0, values);
  EXPECT_EQ(values, (std::vector{22.0, 5.5, 3.0}));
}

TEST(Formulas, DependOnTimeOnlyThroughWhatTheyUse) {
  const Case problem = parse(tube + "[define]\nwave = 'x - t'\nhill = 'x^2'\n", {"initial.velocity_x=wave"});
  EXPECT_FALSE(formulas_of(problem, {"hill", "1"}).depends_on_time());
  EXPECT_TRUE(formulas_of(problem, {"hill", "2 * wave"}).depends_on_time());
  EXPECT_FALSE(formulas_of(problem, {"initial.velocity_x"}).depends_on_time());
  EXPECT_EQ(values_at(problem, {"wave", "initial.velocity_x"}, 5, 0, 2), (std::vector{3.0, 5.0}));
}

TEST(Formulas, SharedDefinitionsAreEvaluatedOnce) {
  // Written out, this has 2^500 terms.
  std::string text = tube + "[define]\nd0 = 'x'\n";
  for (int i = 0; i < 500; ++i) {
    text +=
        replaced(replaced("dNEW = 'dOLD + dOLD'\n", "NEW", std::to_string(i + 1)), "OLD", std::to_string(i));
  }
  EXPECT_EQ(values_at(parse(text), {"d500"}, 3)[0], std::ldexp(3.0, 500));
}

TEST(Formulas, FollowEachArgumentThatChanges) {
  const Case problem = parse(tube + "[define]\nrow = 'atan2(y, -1)'\nphase = '2 * t'\nwave = 'x + phase'");
  Formulas formulas = formulas_of(problem, {"row", "wave", "row * wave"});
  const std::vector<std::array<double, 3>> points{{0, 0, 0}, {1, 0, 0}, {1, -0.0, 0}, {1, 2, 0},
                                                  {1, 2, 3}, {1, 2, 3}, {0, 0, 0}};
  for (const auto& [x, y, t] : points) {
    std::array<double, 3> values{};
    formulas.evaluate(x, y, t, values);
    EXPECT_EQ(values, (std::array{std::atan2(y, -1), x + 2 * t, std::atan2(y, -1) * (x + 2 * t)}));
  }
}

TEST(Formulas, BadOnesAreExplained) {
  const std::vector<std::pair<std::string, std::string>> faults{{"x = 1", "'=='"},
                                                                {"0,5*x", "decimal comma"},
                                                                {"sin(0,5)", "decimal comma"},
                                                                {"0 < x < 1", "do not chain"},
                                                                {"2x", "'*' is missing"},
                                                                {"2(x)", "'*' is missing"},
                                                                {"1 2", "'*' is missing"},
                                                                {"x % 2", "mod(a, b)"},
                                                                {"(x", "')' is missing"},
                                                                {"x)", "has no '('"},
                                                                {"x ? 1", "':'"},
                                                                {"x : 1", "has no '?'"},
                                                                {"x +", "at the end"},
                                                                {" ", "empty"},
                                                                {"1e999", "does not fit"},
                                                                {"sine(x)", "did you mean sin?"},
                                                                {"gama", "did you mean gamma?"},
                                                                {"sin", "write sin(...)"},
                                                                {"e^x", "exp(a)"},
                                                                {"atan2(x)", "too few arguments"},
                                                                {"max(x ? 1, 2 : 3)", "':'"},
                                                                {"sqrt(-1)", "not finite"},
                                                                {"1/0", "not finite"},
                                                                {"y", "the case is 1D"}};
  for (const auto& [formula, advice] : faults) {
    EXPECT_TRUE(
        mentions(refusal(replaced(tube, "2 - x^2", formula)), {"tube.toml:7: initial.density", advice}));
  }
  EXPECT_THROW(formulas_of(parse(tube), {"x ="}), InputError);
}

}  // namespace billow::case_tests
