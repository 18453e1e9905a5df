// Interval arithmetic holds every value of a formula, and is tight for each operation.

#include <cmath>
#include <random>

#include "src/case/case_formulas.hpp"
#include "src/formula/ranges.hpp"
#include "tests/support/case.hpp"

namespace billow::case_tests {

TEST(Ranges, HoldEverySampleAndLittleMore) {
  Strings formulas{"x + t",
                   "x - t",
                   "x * t",
                   "x / t",
                   "t^2",
                   "t^4",
                   "t^5",
                   "t^-2",
                   "abs(x)^t",
                   "-t",
                   "x < t",
                   "x >= t",
                   "round(x) == round(t)",
                   "round(x) != round(t)",
                   "x > 0 && t > 0",
                   "x > 0 || t > 0",
                   "t > 0 ? x : 7",
                   "mod(t, 1.5)",
                   "mod(t, -1.5)"};
  for (const std::string& name : FormulaGraph::function_names()) {
    const bool takes_two = name == "atan2" || name == "hypot" || name == "min" || name == "max";
    if (name != "mod" && name != "pow") formulas.push_back(name + (takes_two ? "(x, t)" : "(t)"));
  }
  std::mt19937_64 engine(3);
  const auto interval = [&] {
    const double low = static_cast<double>(engine() % 6001) / 1000 - 3.0003;
    return Interval{low, low + static_cast<double>(engine() % 2000) / 1000};
  };
  for (const std::string& text : formulas) {
    Formulas formula = formulas_of(Case{}, {text});
    int tight = 0;
    for (int trial = 0; trial < 40; ++trial) {
      const Interval x = interval();
      const Interval t = interval();
      const Interval range =
          subexpression_ranges(formula.subexpressions(), {{{x.low}, {x.high}}}, t)[formula.results()[0]];
      Interval seen{HUGE_VAL, -HUGE_VAL};
      for (int k = 0; k < 21 * 21; ++k) {
        const std::div_t at = std::div(k, 21);
        double value = 0;
        formula.evaluate(x.low + x.width() * at.quot / 20, 0, t.low + t.width() * at.rem / 20, {&value, 1});
        if (std::isfinite(value)) seen = {std::min(seen.low, value), std::max(seen.high, value)};
      }
      if (seen.width() < 0) continue;
      const double rounding = 1e-9 * (1 + std::abs(seen.low) + std::abs(seen.high));
      ASSERT_LE(range.low, seen.low + rounding) << text;
      ASSERT_GE(range.high, seen.high - rounding) << text;
      tight += range.width() <= 1.1 * seen.width() + rounding ? 1 : 0;
    }
    EXPECT_GE(tight, 3) << text;
  }
}

}  // namespace billow::case_tests
