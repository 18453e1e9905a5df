#include "src/formula/formulas.hpp"

#include <algorithm>
#include <bit>

#include "src/base/errors.hpp"

namespace billow {

Formulas::Formulas(std::vector<Subexpression> terms, std::vector<int> results)
    : results_(std::move(results)) {
  std::vector<bool> is_needed(terms.size());
  for (const int result : results_) is_needed[result] = true;
  for (auto k = std::ssize(terms) - 1; k >= 0; --k) {
    if (!is_needed[k] || terms[k].is_input()) continue;
    for (const int argument : terms[k].arguments) is_needed[argument] = true;
  }
  std::vector<int> places(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (!is_needed[k]) continue;
    places[k] = static_cast<int>(subexpressions_.size());
    for (int& argument : subexpressions_.emplace_back(terms[k]).arguments) argument = places[argument];
    values_.push_back(terms[k].value);
  }
  for (int& result : results_) result = places[result];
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

/// A branch that is not taken may lack its data.
void Formulas::require_data(bool in_time) const {
  std::vector<bool> is_needed(subexpressions_.size());
  for (const int result : results_) is_needed[result] = true;
  for (auto k = static_cast<int>(subexpressions_.size()) - 1; k >= 0; --k) {
    const Subexpression& term = subexpressions_[k];
    if (!is_needed[k] || !term.uses_data) continue;
    const auto [a, b, c] = term.arguments;
    const bool is_series_in_time = term.operation == Operation::series && term.uses_t;
    if (uncovered_.contains(k) && !term.uses_state && is_series_in_time == in_time)
      throw InputError(term.table->label + ": " + term.table->why_refused(values_[a], values_[b]));
    const bool holds = values_[a] != 0;
    is_needed[a] = true;
    if (term.operation == Operation::select) {
      is_needed[holds ? b : c] = true;
    } else if (term.operation != (holds ? Operation::either : Operation::both)) {
      is_needed[b] = true;
    }
  }
}

void Formulas::update(const Place& place, double t) {
  // Along a row of nodes only x changes, so the terms without it keep their values. Bits are compared, since
  // atan2 tells -0 from 0.
  const auto differ = [](double a, double b) {
    return std::bit_cast<std::uint64_t>(a) != std::bit_cast<std::uint64_t>(b);
  };
  unsigned moved = 0;
  for (unsigned k = 0; k < place.size(); ++k)
    moved |= !place_ || differ(place[k], (*place_)[k]) ? 1U << k : 0;
  const bool new_t = !place_ || differ(t, time_);
  const bool is_first = !place_;
  place_ = place;
  time_ = t;
  for (std::size_t k = 0; k < subexpressions_.size(); ++k) {
    const Subexpression& term = subexpressions_[k];
    const bool is_due =
        (moved & term.uses_place) != 0 || (new_t && term.uses_t) || (is_first && term.uses_data);
    if (!is_due) continue;
    const auto [a, b, c] = term.arguments;
    if (term.is_look_up()) {
      if (!term.table) throw std::logic_error("the files of [data] have not been read");
      const DataTable::Reading reading = term.table->at(values_[a], values_[b]);
      values_[k] = reading.value;
      uncovered_.erase(static_cast<int>(k));
      if (!reading.is_covered) uncovered_.insert(static_cast<int>(k));
    } else {
      values_[k] = term.is_input() ? (term.uses_t ? t : place[static_cast<std::size_t>(term.value)])
                                   : apply(term.operation, values_[a], values_[b], values_[c]);
    }
  }
}

bool Formulas::is_constant() const {
  return std::ranges::all_of(subexpressions_, &Subexpression::is_constant);
}

bool Formulas::depends_on_time() const {
  return std::ranges::any_of(results_, [&](int place) { return subexpressions_[place].uses_t; });
}

}  // namespace billow
