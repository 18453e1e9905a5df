#pragma once

#include <set>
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
  /// From compiled terms, of which it keeps those that the results need.
  Formulas(std::vector<Term> terms, std::vector<int> results);

  /// Expressions that apply where a condition holds. The last applies wherever no other does.
  struct Alternative {
    std::string where;
    std::vector<std::string> expressions;
  };
  static Formulas first_that_applies(const Case& context, const std::vector<Alternative>& alternatives);

  /// The same terms, with others of them as the results.
  [[nodiscard]] Formulas with_results(std::vector<int> results) const;

  /// Writes one value per expression. Throws InputError if that takes data from beyond what their file
  /// covers, except of a series in time: a stage may look a little past the end.
  void evaluate(const Place& place, double t, std::span<double> values);
  /// In a plain box.
  void evaluate(double x, double y, double t, std::span<double> values) {
    evaluate({x, y, 0, x, y}, t, values);
  }

  /// Throws InputError if the values take data from beyond a series in time.
  void require_series_at(const Place& place, double t);

  [[nodiscard]] bool depends_on_time() const;
  [[nodiscard]] bool is_constant() const;
  [[nodiscard]] bool uses_data() const { return std::ranges::any_of(terms_, &Term::uses_data); }

  [[nodiscard]] const std::vector<Term>& terms() const { return terms_; }
  /// The place of each expression among the terms.
  [[nodiscard]] const std::vector<int>& results() const { return results_; }

 private:
  void update(const Place& place, double t);
  void require_data(bool in_time) const;

  std::vector<Term> terms_;
  std::vector<int> results_;
  std::vector<double> values_;  ///< Of the terms, at `place_` and `time_`.
  std::set<int> uncovered_;     ///< The look-ups among them that their files do not cover.
  std::optional<Place> place_;
  double time_{0};
};

/// The value of a formula that depends on neither place nor time, such as a parameter's name.
inline double constant_of(const Case& context, const std::string& expression) {
  double value = 0;
  Formulas(context, {expression}).evaluate(0, 0, 0, {&value, 1});
  return value;
}

}  // namespace billow
