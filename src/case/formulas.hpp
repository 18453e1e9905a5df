#pragma once

#include <span>
#include <string>
#include <vector>

#include "src/case/case.hpp"
#include "src/case/formula_graph.hpp"

namespace billow {

/// Compiled formulas of x, y and t, which may use a case's definitions and its equation's parameters.
/// One object serves one thread.
class Formulas {
 public:
  /// Throws InputError for a formula that does not compile.
  Formulas(const Case& context, const std::vector<std::string>& expressions);

  /// Writes one value per expression.
  void evaluate(double x, double y, double t, std::span<double> values);

  [[nodiscard]] bool depends_on_time() const;

  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }
  /// The place of each expression among the terms.
  [[nodiscard]] const std::vector<int>& results() const { return results_; }

 private:
  std::vector<Term> terms_;
  std::vector<int> results_;
  std::vector<double> values_;  ///< Of the terms, at `point_`.
  std::optional<std::array<double, 3>> point_;
};

}  // namespace billow
