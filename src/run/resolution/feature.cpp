#include "src/run/resolution/feature.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace billow {
namespace {

/// Takes a formula apart. Features are indices into its list of subexpressions, to which it adds new ones.
class Splitter {
 public:
  using List = std::vector<int>;

  Splitter(const Formulas& formula, double end)
      : subexpressions(formula.subexpressions()),
        ranges_(subexpression_ranges(subexpressions, all_of_space(), {0, end})) {
    for (const Subexpression& subexpression : subexpressions) is_local_.push_back(is_local(subexpression));
    subexpressions.push_back({.value = 0});
    subexpressions.push_back({.value = 1});
    one_ = static_cast<int>(subexpressions.size()) - 1;
    zero_ = one_ - 1;
  }

  const List& features(int index) {
    if (!features_.contains(index)) features_[index] = split(index);
    return features_[index];
  }

  std::vector<Subexpression> subexpressions;

 private:
  /// A list is cut off at this length, which bounds the work for any formula.
  static constexpr std::size_t most_features = 256;

  /// Returns whether a subexpression may be confined to a small region. Sums of polynomials and waves are
  /// left whole.
  [[nodiscard]] bool is_local(const Subexpression& subexpression) const {
    using enum Operation;
    if (subexpression.is_input() || subexpression.uses_place == 0) return false;
    const std::array smooth_operations{negate, add, subtract, multiply, divide, pow, sqrt, sin, cos, hypot};
    return std::ranges::count(smooth_operations, subexpression.operation) == 0 ||
           std::ranges::any_of(subexpression.arguments, [&](int argument) { return is_local_[argument]; });
  }

  int make(Operation operation, std::array<int, 3> arguments) {
    const auto [entry, is_new] =
        made_.try_emplace({operation, arguments}, static_cast<int>(subexpressions.size()));
    if (!is_new) return entry->second;
    Subexpression subexpression{operation, arguments};
    for (const int argument : arguments) {
      subexpression.uses_place |= subexpressions[argument].uses_place;
      subexpression.uses_t = subexpression.uses_t || subexpressions[argument].uses_t;
    }
    subexpressions.push_back(subexpression);
    return entry->second;
  }

  static List joined(List first, const List& second) {
    for (const int index : second) {
      if (first.size() < most_features && std::ranges::count(first, index) == 0) first.push_back(index);
    }
    return first;
  }

  /// Multiplies each entry of either list by the first entry of the other, which stands for that whole list.
  /// With `select`, the first list holds conditions.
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

  /// Returns the features of a sum's addends, without those of the sums on the way to them.
  List addends(int index) {
    const Subexpression subexpression = subexpressions[index];
    if (!is_split_sum(index)) return features(index);
    if (!addends_.contains(index)) {
      const List first = addends(subexpression.arguments[0]);
      addends_[index] = joined(first, addends(subexpression.arguments[1]));
    }
    return addends_[index];
  }

  /// Returns whether the subexpression is a sum whose addends are separate features. In 1 − mask, the mask is
  /// a hole in a feature, and no feature of its own.
  [[nodiscard]] bool is_split_sum(int index) const {
    const Subexpression& subexpression = subexpressions[index];
    const Subexpression& first = subexpressions[subexpression.arguments[0]];
    const bool is_difference = subexpression.operation == Operation::subtract;
    if (subexpression.uses_place == 0 || (subexpression.operation != Operation::add && !is_difference))
      return false;
    return subexpression.uses_state ||
           (is_local_[index] && !(is_difference && first.is_constant() && first.value == 1));
  }

  List split(int index) {
    using enum Operation;
    const Subexpression subexpression = subexpressions[index];
    const auto [a, b, c] = subexpression.arguments;
    if (ranges_[index].low == 0 && ranges_[index].high == 0) return {};
    if (subexpression.uses_place == 0) return {one_};
    const List whole{subexpression.uses_state ? one_ : index};
    if (is_split_sum(index)) {
      const List parts = addends(index);
      return subexpression.uses_state || parts.size() < 2 ? parts : joined(whole, parts);
    }
    switch (subexpression.operation) {
      case negate:
        return features(a);
      case multiply:
        return a == b && !subexpression.uses_state ? whole : product(features(a), features(b), multiply);
      case divide: {
        List parts = features(a);
        if (subexpressions[b].uses_place == 0 || subexpressions[b].uses_state) return parts;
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
        return subexpression.uses_state ? joined(features(a), features(b)) : whole;
      default:
        return whole;
    }
  }

  /// Returns the regions where a condition may hold, or may fail, at some time and for some state.
  const List& regions(int index, bool holds) {
    if (!regions_.contains({index, holds})) regions_[{index, holds}] = find_regions(index, holds);
    return regions_[{index, holds}];
  }

  List find_regions(int index, bool holds) {
    using enum Operation;
    const Subexpression subexpression = subexpressions[index];
    const Interval range = ranges_[index];
    const bool is_always_false = range.low == 0 && range.high == 0;
    const bool is_always_true = !range.contains(0);
    if (holds ? is_always_false : is_always_true) return {};
    const bool is_compound = subexpression.operation == both || subexpression.operation == either ||
                             subexpression.operation == multiply;
    if (subexpression.uses_place == 0 || (subexpression.uses_state && !is_compound)) return {one_};
    if (!is_compound || !(holds || subexpression.uses_t || subexpression.uses_state))
      return {make(holds ? unequal : equal, {index, zero_, index})};
    const List first = regions(subexpression.arguments[0], holds);
    const List second = regions(subexpression.arguments[1], holds);
    // An "or" holds in the union of its arguments' regions, and an "and" fails in the union.
    const bool is_union = (subexpression.operation == either) == holds;
    return is_union ? joined(first, second) : product(first, second, select);
  }

  std::vector<Interval> ranges_;
  std::vector<bool> is_local_;
  int zero_, one_;
  std::map<int, List> features_, addends_;
  std::map<std::pair<int, bool>, List> regions_;
  std::map<std::pair<Operation, std::array<int, 3>>, int> made_;
};

}  // namespace

Feature::Feature(const std::vector<Subexpression>& subexpressions, int result) {
  std::vector<bool> is_needed(result + 1);
  is_needed[result] = true;
  for (int k = result; k >= 0; --k) {
    if (!is_needed[k] || subexpressions[k].is_input()) continue;
    for (const int argument : subexpressions[k].arguments) is_needed[argument] = true;
  }
  const auto append = [](std::vector<Subexpression>& list, Subexpression subexpression,
                         const std::vector<int>& new_indices) {
    for (int& argument : subexpression.arguments)
      argument = subexpression.is_input() ? 0 : new_indices[argument];
    list.push_back(subexpression);
    return static_cast<int>(list.size()) - 1;
  };
  std::vector<int> new_indices(result + 1);
  std::vector<int> bounded_indices(result + 1);
  for (int k = 0; k <= result; ++k) {
    if (!is_needed[k]) continue;
    new_indices[k] = append(subexpressions_, subexpressions[k], new_indices);
    values_.push_back(subexpressions[k].value);
    if (subexpressions[k].operation != Operation::raster) {
      bounded_indices[k] = append(bounded_, subexpressions[k], bounded_indices);
      continue;
    }
    // A choice between two constants, by a state that may be anything, has the range between them.
    const auto first = static_cast<int>(bounded_.size());
    bounded_.insert(bounded_.end(), {Subexpression{}, Subexpression{},
                                     Subexpression{.operation = Operation::state, .uses_state = true},
                                     Subexpression{Operation::select, {first + 2, first, first + 1}}});
    rasters_.push_back({new_indices[k], first});
    bounded_indices[k] = first + 3;
  }
}

double Feature::at(const Place& place, double t) {
  for (std::size_t k = 0; k < subexpressions_.size(); ++k) {
    const Subexpression& subexpression = subexpressions_[k];
    const auto [a, b, c] = subexpression.arguments;
    if (subexpression.is_look_up()) {
      values_[k] = subexpression.table->at(values_[a], values_[b]).value;
    } else if (!subexpression.is_input()) {
      values_[k] = apply(subexpression.operation, values_[a], values_[b], values_[c]);
    } else if (!subexpression.is_constant()) {
      values_[k] = subexpression.uses_t ? t : place[static_cast<std::size_t>(subexpression.value)];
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
    for (const auto& [index, bounds] : rasters_) {
      const double value = std::isfinite(values_[index]) ? values_[index] : 0;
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
  for (const int index : splitter.features(formula.results().front())) {
    if (splitter.subexpressions[index].uses_t && ++moving > most_that_move) continue;
    features.emplace_back(splitter.subexpressions, index);
  }
  return features;
}

}  // namespace billow
