#pragma once

#include <span>
#include <string>
#include <vector>

#include "src/case/case.hpp"
#include "src/case/formula_graph.hpp"

namespace billow {

/// Compiled formulas of place and time, which may use a case's definitions and its equation's parameters.
/// One object serves one thread. This evaluates them on the host; src/case/tape.hpp prepares them for the
/// device.
class Formulas {
 public:
  /// Throws InputError for a formula that does not compile.
  Formulas(const Case& context, const std::vector<std::string>& expressions);

  /// Expressions that apply where a condition holds. The last applies wherever no other does.
  struct Alternative {
    std::string where;
    std::vector<std::string> expressions;
  };
  static Formulas first_that_applies(const Case& context, const std::vector<Alternative>& alternatives);

  /// The same terms, with others of them as the results.
  [[nodiscard]] Formulas with_results(std::vector<int> results) const;

  /// Writes one value per expression.
  void evaluate(const Place& place, double t, std::span<double> values);
  /// In a plain box.
  void evaluate(double x, double y, double t, std::span<double> values) {
    evaluate({x, y, 0, x, y}, t, values);
  }

  [[nodiscard]] bool depends_on_time() const;
  [[nodiscard]] bool is_constant() const;

  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }
  /// The place of each expression among the terms.
  [[nodiscard]] const std::vector<int>& results() const { return results_; }

 private:
  Formulas(std::vector<Term> terms, std::vector<int> results);

  std::vector<Term> terms_;
  std::vector<int> results_;
  std::vector<double> values_;  ///< Of the terms, at `place_` and `time_`.
  std::optional<Place> place_;
  double time_{0};
};

}  // namespace billow
