#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "src/formula/graph.hpp"
#include "src/mesh/place.hpp"

namespace billow {

/// Compiled formulas of place and time. One object serves one thread. This class evaluates them on the host,
/// and src/formula/tape.hpp prepares them for the device.
class Formulas {
 public:
  /// Takes compiled subexpressions, and keeps those that the results need.
  Formulas(std::vector<Subexpression> subexpressions, std::vector<int> results);

  /// Returns formulas whose results are these indices into subexpressions().
  [[nodiscard]] Formulas with_results(std::vector<int> results) const;

  /// Writes one value per expression. Throws InputError if that takes data from beyond what their file
  /// covers, except of a series in time: a stage may look a little past the end.
  void evaluate(const Place& place, double t, std::span<double> values);
  /// Evaluates the formulas at a point of a plain box.
  void evaluate(double x, double y, double t, std::span<double> values) {
    evaluate({x, y, 0, x, y}, t, values);
  }

  /// Throws InputError if the values take data from beyond a series in time.
  void require_series_at(const Place& place, double t);

  [[nodiscard]] bool depends_on_time() const;
  [[nodiscard]] bool is_constant() const;
  [[nodiscard]] bool uses_data() const {
    return std::ranges::any_of(subexpressions_, &Subexpression::uses_data);
  }

  [[nodiscard]] const std::vector<Subexpression>& subexpressions() const { return subexpressions_; }
  /// Returns the index of each expression among the subexpressions.
  [[nodiscard]] const std::vector<int>& results() const { return results_; }

 private:
  void update(const Place& place, double t);
  void require_data(bool in_time) const;

  std::vector<Subexpression> subexpressions_;
  std::vector<int> results_;
  std::vector<double> values_;  ///< This holds each subexpression's value at `place_` and `time_`.
  /// This lists the look-ups that their files do not cover at `place_` and `time_`.
  std::set<int> uncovered_;
  std::optional<Place> place_;
  double time_{0};
};

}  // namespace billow
