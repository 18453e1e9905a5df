#include "src/run/resolution/feature.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace billow {
namespace {

/// Takes a formula apart. Features are indices into its list of terms, to which it adds new ones.
class Splitter {
 public:
  using List = std::vector<int>;

  Splitter(const Formulas& formula, double end)
      : terms(formula.subexpressions()), ranges_(subexpression_ranges(terms, all_of_space(), {0, end})) {
    for (const Subexpression& term : terms) is_local_.push_back(is_local(term));
    terms.push_back({.value = 0});
    terms.push_back({.value = 1});
    one_ = static_cast<int>(terms.size()) - 1;
    zero_ = one_ - 1;
  }

  const List& features(int index) {
    if (!features_.contains(index)) features_[index] = split(index);
    return features_[index];
  }

  std::vector<Subexpression> terms;

 private:
  /// A list is cut off at this length, which bounds the work for any formula.
  static constexpr std::size_t most_features = 256;

  /// Whether a term may be confined to a small region. Sums of polynomials and waves are left whole.
  [[nodiscard]] bool is_local(const Subexpression& term) const {
    using enum Operation;
    if (term.is_input() || term.uses_place == 0) return false;
    const std::array gentle{negate, add, subtract, multiply, divide, pow, sqrt, sin, cos, hypot};
    return std::ranges::count(gentle, term.operation) == 0 ||
           std::ranges::any_of(term.arguments, [&](int argument) { return is_local_[argument]; });
  }

  int make(Operation operation, std::array<int, 3> arguments) {
    const auto [entry, is_new] = made_.try_emplace({operation, arguments}, static_cast<int>(terms.size()));
    if (!is_new) return entry->second;
    Subexpression term{operation, arguments};
    for (const int argument : arguments) {
      term.uses_place |= terms[argument].uses_place;
      term.uses_t = term.uses_t || terms[argument].uses_t;
    }
    terms.push_back(term);
    return entry->second;
  }

  static List joined(List first, const List& second) {
    for (const int index : second) {
      if (first.size() < most_features && std::ranges::count(first, index) == 0) first.push_back(index);
    }
    return first;
  }

  /// Each entry of one list times the first of the other, which stands for all of that. With `select`, the
  /// first list holds conditions.
  List product(const List& first, const List& second, Operation operation) {
    if (first.empty() || second.empty()) return {};
    const auto times = [&](int a, int b) {
      if (a == one_ || b == one_) return a == one_ ? b : a;
      return make(operation, {a, b, operation == Operation::select ? zero_ : a});
    };
    List all;
    for (const int a : first) all.push_back(times(a, second.front()));
    for (const int b : second) all.push_back(times(first.front(), b));
    return joined({}, all);
  }

  /// The features of a sum's terms, without those of the sums on the way to them.
  List addends(int index) {
    const Subexpression term = terms[index];
    if (!is_split_sum(index)) return features(index);
    if (!addends_.contains(index)) {
      const List first = addends(term.arguments[0]);
      addends_[index] = joined(first, addends(term.arguments[1]));
    }
    return addends_[index];
  }

  /// In 1 − mask, the mask is a hole in a feature, and no feature of its own.
  [[nodiscard]] bool is_split_sum(int index) const {
    const Subexpression& term = terms[index];
    const Subexpression& first = terms[term.arguments[0]];
    const bool is_difference = term.operation == Operation::subtract;
    if (term.uses_place == 0 || (term.operation != Operation::add && !is_difference)) return false;
    return term.uses_state ||
           (is_local_[index] && !(is_difference && first.is_constant() && first.value == 1));
  }

  List split(int index) {
    using enum Operation;
    const Subexpression term = terms[index];
    const auto [a, b, c] = term.arguments;
    if (ranges_[index].low == 0 && ranges_[index].high == 0) return {};
    if (term.uses_place == 0) return {one_};
    const List whole{term.uses_state ? one_ : index};
    if (is_split_sum(index)) {
      const List parts = addends(index);
      return term.uses_state || parts.size() < 2 ? parts : joined(whole, parts);
    }
    switch (term.operation) {
      case negate:
        return features(a);
      case multiply:
        return a == b && !term.uses_state ? whole : product(features(a), features(b), multiply);
      case divide: {
        List parts = features(a);
        if (terms[b].uses_place == 0 || terms[b].uses_state) return parts;
        for (int& part : parts) part = make(divide, {part, b, part});
        return parts;
      }
      case select: {
        const List first = product(regions(a, true), features(b), select);
        return joined(first, product(regions(a, false), features(c), select));
      }
      case both:
      case either:
        return regions(index, true);
      case abs:
      case min:
      case max:
        return term.uses_state ? joined(features(a), features(b)) : whole;
      default:
        return whole;
    }
  }

  /// Where a condition may hold, or may fail, at some time and for some state.
  const List& regions(int index, bool holds) {
    if (!regions_.contains({index, holds})) regions_[{index, holds}] = find_regions(index, holds);
    return regions_[{index, holds}];
  }

  List find_regions(int index, bool holds) {
    using enum Operation;
    const Subexpression term = terms[index];
    const Interval range = ranges_[index];
    if (holds ? range.low == 0 && range.high == 0 : !range.contains(0)) return {};
    const bool is_compound = term.operation == both || term.operation == either || term.operation == multiply;
    if (term.uses_place == 0 || (term.uses_state && !is_compound)) return {one_};
    if (!is_compound || !(holds || term.uses_t || term.uses_state))
      return {make(holds ? unequal : equal, {index, zero_, index})};
    const List first = regions(term.arguments[0], holds);
    const List second = regions(term.arguments[1], holds);
    return (term.operation == either) == holds ? joined(first, second) : product(first, second, select);
  }

  std::vector<Interval> ranges_;
  std::vector<bool> is_local_;
  int zero_, one_;
  std::map<int, List> features_, addends_;
  std::map<std::pair<int, bool>, List> regions_;
  std::map<std::pair<Operation, std::array<int, 3>>, int> made_;
};

}  // namespace

Feature::Feature(const std::vector<Subexpression>& terms, int result) {
  std::vector<bool> is_needed(result + 1);
  is_needed[result] = true;
  for (int k = result; k >= 0; --k) {
    if (!is_needed[k] || terms[k].is_input()) continue;
    for (const int argument : terms[k].arguments) is_needed[argument] = true;
  }
  const auto append = [](std::vector<Subexpression>& list, Subexpression term,
                         const std::vector<int>& places) {
    for (int& argument : term.arguments) argument = term.is_input() ? 0 : places[argument];
    list.push_back(term);
    return static_cast<int>(list.size()) - 1;
  };
  std::vector<int> places(result + 1);
  std::vector<int> bounded_places(result + 1);
  for (int k = 0; k <= result; ++k) {
    if (!is_needed[k]) continue;
    places[k] = append(subexpressions_, terms[k], places);
    values_.push_back(terms[k].value);
    if (terms[k].operation != Operation::raster) {
      bounded_places[k] = append(bounded_, terms[k], bounded_places);
      continue;
    }
    // A choice between two constants, by a state that may be anything, has the range between them.
    const auto first = static_cast<int>(bounded_.size());
    bounded_.insert(bounded_.end(), {Subexpression{}, Subexpression{},
                                     Subexpression{.operation = Operation::state, .uses_state = true},
                                     Subexpression{Operation::select, {first + 2, first, first + 1}}});
    rasters_.push_back({places[k], first});
    bounded_places[k] = first + 3;
  }
}

double Feature::at(const Place& place, double t) {
  for (std::size_t k = 0; k < subexpressions_.size(); ++k) {
    const Subexpression& term = subexpressions_[k];
    const auto [a, b, c] = term.arguments;
    if (term.is_look_up()) {
      values_[k] = term.table->at(values_[a], values_[b]).value;
    } else if (!term.is_input()) {
      values_[k] = apply(term.operation, values_[a], values_[b], values_[c]);
    } else if (!term.is_constant()) {
      values_[k] = term.uses_t ? t : place[static_cast<std::size_t>(term.value)];
    }
  }
  return std::isfinite(values_.back()) ? values_.back() : 0;
}

Interval Feature::range(const Bounds& region, Interval t) const {
  return subexpression_ranges(subexpressions_, region, t).back();
}

Interval Feature::sample(const Bounds& region, double t, std::span<const Place> points,
                         std::span<double> values) {
  for (std::size_t k = 0; k < points.size(); ++k) {
    values[k] = at(points[k], t);
    for (const auto& [place, bounds] : rasters_) {
      const double value = std::isfinite(values_[place]) ? values_[place] : 0;
      double& low = bounded_[bounds].value;
      double& high = bounded_[bounds + 1].value;
      low = k == 0 ? value : std::min(low, value);
      high = k == 0 ? value : std::max(high, value);
    }
  }
  return subexpression_ranges(bounded_, region, {t, t}).back();
}

std::vector<Feature> features_of(const Formulas& formula, double end) {
  // A feature that moves is integrated at several times, and a manufactured solution can have hundreds.
  constexpr int most_that_move = 8;
  Splitter splitter(formula, end);
  std::vector<Feature> features;
  int moving = 0;
  for (const int place : splitter.features(formula.results().front())) {
    if (!splitter.terms[place].uses_t || ++moving <= most_that_move)
      features.emplace_back(splitter.terms, place);
  }
  return features;
}

}  // namespace billow
