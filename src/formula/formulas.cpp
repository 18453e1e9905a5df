#include "src/formula/formulas.hpp"

#include <algorithm>
#include <bit>

#include "src/base/errors.hpp"

namespace billow {

Formulas::Formulas(std::vector<Subexpression> subexpressions, std::vector<int> results)
    : results_(std::move(results)) {
  std::vector<bool> is_needed(subexpressions.size());
  for (const int result : results_) is_needed[result] = true;
  for (auto k = std::ssize(subexpressions) - 1; k >= 0; --k) {
    if (!is_needed[k] || subexpressions[k].is_input()) continue;
    for (const int argument : subexpressions[k].arguments) is_needed[argument] = true;
  }
  std::vector<int> new_indices(subexpressions.size());
  for (std::size_t k = 0; k < subexpressions.size(); ++k) {
    if (!is_needed[k]) continue;
    new_indices[k] = static_cast<int>(subexpressions_.size());
    for (int& argument : subexpressions_.emplace_back(subexpressions[k]).arguments)
      argument = new_indices[argument];
    values_.push_back(subexpressions[k].value);
  }
  for (int& result : results_) result = new_indices[result];
}

Formulas Formulas::with_results(std::vector<int> results) const {
  return {subexpressions_, std::move(results)};
}

void Formulas::evaluate(const Place& place, double t, std::span<double> values) {
  update(place, t);
  if (!uncovered_.empty()) require_data(false);
  std::ranges::transform(results_, values.begin(), [&](int result) { return values_[result]; });
}

void Formulas::require_series_at(const Place& place, double t) {
  update(place, t);
  if (!uncovered_.empty()) require_data(true);
}

/// Throws InputError if a result needs a look-up that its file does not cover. A branch that is not taken may
/// lack its data. With `in_time`, only series in time are checked, and without it only the other look-ups.
void Formulas::require_data(bool in_time) const {
  std::vector<bool> is_needed(subexpressions_.size());
  for (const int result : results_) is_needed[result] = true;
  for (auto k = static_cast<int>(subexpressions_.size()) - 1; k >= 0; --k) {
    const Subexpression& subexpression = subexpressions_[k];
    if (!is_needed[k] || !subexpression.uses_data) continue;
    const auto [a, b, c] = subexpression.arguments;
    const bool is_series_in_time = subexpression.operation == Operation::series && subexpression.uses_t;
    if (uncovered_.contains(k) && !subexpression.uses_state && is_series_in_time == in_time)
      throw InputError(subexpression.table->label + ": " +
                       subexpression.table->why_refused(values_[a], values_[b]));
    const bool holds = values_[a] != 0;
    const bool is_short_circuited = subexpression.operation == (holds ? Operation::either : Operation::both);
    is_needed[a] = true;
    if (subexpression.operation == Operation::select) {
      is_needed[holds ? b : c] = true;
    } else if (!is_short_circuited) {
      is_needed[b] = true;
    }
  }
}

void Formulas::update(const Place& place, double t) {
  // Along a row of nodes only x changes, so the subexpressions without it keep their values. Bits are
  // compared, since atan2 tells -0 from 0.
  const auto differ = [](double a, double b) {
    return std::bit_cast<std::uint64_t>(a) != std::bit_cast<std::uint64_t>(b);
  };
  const bool is_first = !place_;
  unsigned moved = 0;  // This has a bit for each entry of the place that has changed.
  for (unsigned k = 0; k < place.size(); ++k) {
    if (is_first || differ(place[k], (*place_)[k])) moved |= 1U << k;
  }
  const bool new_t = is_first || differ(t, time_);
  place_ = place;
  time_ = t;
  for (std::size_t k = 0; k < subexpressions_.size(); ++k) {
    const Subexpression& subexpression = subexpressions_[k];
    const bool is_due = (moved & subexpression.uses_place) != 0 || (new_t && subexpression.uses_t) ||
                        (is_first && subexpression.uses_data);
    if (!is_due) continue;
    const auto [a, b, c] = subexpression.arguments;
    if (subexpression.is_look_up()) {
      if (!subexpression.table) throw std::logic_error("the files of [data] have not been read");
      const DataTable::Reading reading = subexpression.table->at(values_[a], values_[b]);
      values_[k] = reading.value;
      uncovered_.erase(static_cast<int>(k));
      if (!reading.is_covered) uncovered_.insert(static_cast<int>(k));
    } else if (subexpression.is_input()) {
      values_[k] = subexpression.uses_t ? t : place[static_cast<std::size_t>(subexpression.value)];
    } else {
      values_[k] = apply(subexpression.operation, values_[a], values_[b], values_[c]);
    }
  }
}

bool Formulas::is_constant() const {
  return std::ranges::all_of(subexpressions_, &Subexpression::is_constant);
}

bool Formulas::depends_on_time() const {
  return std::ranges::any_of(results_, [&](int index) { return subexpressions_[index].uses_t; });
}

}  // namespace billow
