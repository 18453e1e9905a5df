#include "src/space/terms/source_response.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <set>

#include "src/case/case_formulas.hpp"
#include "src/case/load.hpp"

namespace billow {
namespace {

/// A variable is nudged by this fraction of its size. It is far above rounding, and far below any change
/// that matters.
constexpr double smooth_nudge = 1e-6;
/// A variable on which a source switches is nudged by this fraction. A switch has no derivative, so a step
/// instead keeps the source from moving the variable by more than about this fraction.
constexpr double switch_nudge = 5e-3;
/// A variable that starts at 0 has no size yet. So its nudge also has what its source adds in this fraction
/// of the run, which bounds the steps that a switch can ask for.
constexpr double switch_time = 1e-4;
/// Below this fraction of a film's depth, a node's say in the rate fades with its water. Evaporation
/// concentrates a tracer there without bound, and a reaction's rate with it.
constexpr double last_film = 1e-2;

bool is_switch(Operation operation) {
  using enum Operation;
  constexpr std::array switches{less, less_or_equal, equal, unequal, both, either,
                                sign, mod,           ceil,  floor,   rint, round};
  return std::ranges::count(switches, operation) > 0;
}

/// Adds the subexpressions of the response to those of the sources. Its functions take and return places in
/// that list.
class ResponseBuilder {
 public:
  ResponseBuilder(const Case& problem, const Formulas& sources)
      : subexpressions(sources.subexpressions()),
        problem_(problem),
        equation_(equation_of(problem)),
        sources_(sources),
        may_dry_(problem.scheme.limiter != Limiter::none && equation_.variables[0].may_dry) {
    outside_films_ = may_dry_ ? at_film_depth_or_more() : sources.results();
    for (const Subexpression& subexpression : subexpressions) {
      Reading& own = readings_.emplace_back();
      if (subexpression.operation == Operation::state) own.planes = {static_cast<int>(subexpression.value)};
      if (subexpression.is_input()) continue;
      for (const int argument : subexpression.arguments) {
        own.planes.insert(readings_[argument].planes.begin(), readings_[argument].planes.end());
        own.switches.insert(readings_[argument].switches.begin(), readings_[argument].switches.end());
      }
      if (is_switch(subexpression.operation)) own.switches = own.planes;
    }
  }

  /// Returns an estimate of the spectral radius of ∂S/∂U: the largest |Jₖₖ| + Σ √|Jₖⱼ Jⱼₖ|, which does not
  /// depend on the variables' units. A film counts as if it were just too deep to be one, and dry land not at
  /// all.
  int rate() {
    int largest = constant(0);
    for (int k = 0; k < std::ssize(equation_.variables); ++k) {
      std::optional<int> row;
      const auto add = [&](int subexpression) {
        row = row ? make(Operation::add, *row, subexpression) : subexpression;
      };
      if (reads(k, k)) add(make(Operation::abs, jacobian(k, k)));
      if (switches(k, k)) add(make(Operation::divide, speed(k), nudge(k)));
      for (int j = 0; j < std::ssize(equation_.variables); ++j) {
        if (j == k || !reads(k, j) || !reads(j, k)) continue;
        add(make(Operation::sqrt,
                 make(Operation::abs, make(Operation::multiply, jacobian(k, j), jacobian(j, k)))));
      }
      if (!row) continue;
      if (may_dry_ && k == mass) {  // A sink takes no more than a film has, however stiff it is.
        row = make(Operation::select, make(Operation::less, film_depth(), state(mass)), *row, constant(0));
      } else if (may_dry_) {
        const int fading = make(Operation::divide, state(mass), scaled(last_film, film_depth()));
        row = make(Operation::multiply, *row, make(Operation::min, fading, constant(1)));
      }
      largest = make(Operation::max, largest, *row);
    }
    return largest;
  }

  [[nodiscard]] bool has_switches() const {
    return std::ranges::any_of(readings_, [](const Reading& reading) { return !reading.switches.empty(); });
  }

  /// Returns the slope with which a stage damps variable k's source in films, if it needs one.
  std::optional<int> film_slope(int k) {
    std::optional<int> least;
    if (!may_dry_ || k == mass) return least;
    for (const int j : reaction_of(k)) {
      if (!reads(j, j)) continue;
      const int own = slope(sources_.results()[j], j);
      least = least ? make(Operation::min, *least, own) : own;
    }
    return least;
  }

  std::vector<Subexpression> subexpressions;

 private:
  /// The planes of the state that a subexpression reads, and those of them that it switches on.
  struct Reading {
    std::set<int> planes, switches;
  };

  [[nodiscard]] int plane(int k) const { return equation_.variables[k].plane; }
  [[nodiscard]] bool reads(int k, int j) const {
    return readings_[sources_.results()[k]].planes.contains(plane(j));
  }
  [[nodiscard]] bool switches(int k, int j) const {
    return readings_[sources_.results()[k]].switches.contains(plane(j));
  }

  /// Returns variable k and, if it is a tracer, all tracers that sources link it with.
  [[nodiscard]] std::vector<int> reaction_of(int k) const {
    const auto first = static_cast<int>(equation_.first_tracer());
    std::vector<int> members{k};
    for (std::size_t next = 0; k >= first && next < members.size(); ++next) {
      for (int j = first; j < std::ssize(equation_.variables); ++j) {
        const bool is_linked = reads(members[next], j) || reads(j, members[next]);
        if (is_linked && std::ranges::count(members, j) == 0) members.push_back(j);
      }
    }
    return members;
  }

  /// Adds the sources again, with the depth of a film in place of any lesser one, and returns their places.
  std::vector<int> at_film_depth_or_more() {
    std::vector<int> copies;
    for (const Subexpression& subexpression : sources_.subexpressions()) {
      const auto place = static_cast<int>(copies.size());
      Subexpression copy = subexpression;
      for (int& argument : copy.arguments) argument = subexpression.is_input() ? argument : copies[argument];
      if (subexpression.operation == Operation::state && static_cast<int>(subexpression.value) == mass) {
        copies.push_back(make(Operation::max, place, film_depth()));
      } else {
        copies.push_back(copy.arguments == subexpression.arguments ? place : list(copy));
      }
    }
    std::vector<int> results = sources_.results();
    for (int& result : results) result = copies[result];
    return results;
  }

  /// Returns the derivative of a source by primitive variable j.
  int slope(int source, int j) {
    if (const auto known = slopes_.find({source, j}); known != slopes_.end()) return known->second;
    return slopes_[{source, j}] =
               make(Operation::divide, make(Operation::subtract, nudged(source, j), source), nudge(j));
  }

  int list(const Subexpression& subexpression) {
    subexpressions.push_back(subexpression);
    return static_cast<int>(subexpressions.size()) - 1;
  }
  int constant(double value) { return list({.value = value}); }
  int state(int index) {
    return list({.operation = Operation::state, .value = static_cast<double>(index), .uses_state = true});
  }
  int film_depth() { return state(2 * equation_.planes); }
  int make(Operation operation, int a, int b = -1, int c = -1) {
    // Marked as of the state, a subexpression is evaluated at each node and stage.
    return list({.operation = operation, .arguments = {a, b < 0 ? a : b, c < 0 ? a : c}, .uses_state = true});
  }
  int scaled(double factor, int subexpression) {
    return make(Operation::multiply, constant(factor), subexpression);
  }

  /// Returns a subexpression times ∂qₖ/∂Uₖ.
  int in_primitive_units(int k, int subexpression) {
    const auto& variable = equation_.variables[k];
    const bool is_tracer = variable.plane >= equation_.first_tracer_plane();
    if (variable.is_per_mass || is_tracer)
      return make(Operation::divide, subexpression,
                  may_dry_ ? make(Operation::max, state(mass), film_depth()) : state(mass));
    if (variable.per_conserved.empty()) return subexpression;
    return scaled(constant_of(problem_, variable.per_conserved), subexpression);
  }
  int jacobian(int k, int j) { return in_primitive_units(j, slope(outside_films_[k], j)); }
  /// Returns how fast its own source changes a primitive variable.
  int speed(int k) { return make(Operation::abs, in_primitive_units(k, sources_.results()[k])); }

  int nudge(int j) {
    if (const auto known = nudges_.find(j); known != nudges_.end()) return known->second;
    const bool is_own_size = equation_.variables[j].positive && !may_dry_;
    const int size = state(is_own_size ? plane(j) : equation_.planes + plane(j));
    const bool is_switched = std::ranges::any_of(
        sources_.results(), [&](int source) { return readings_[source].switches.contains(plane(j)); });
    int result = scaled(is_switched ? switch_nudge : smooth_nudge, size);
    if (is_switched && !is_own_size) {
      result = make(Operation::add, result, scaled(switch_time * problem_.time.end, speed(j)));
    }
    return nudges_[j] = result;
  }

  /// Returns a subexpression of the sources, with variable j nudged.
  int nudged(int subexpression, int j) {
    std::vector<int>& copies = copies_[j];
    for (auto place = static_cast<int>(copies.size()); place <= subexpression; ++place) {
      Subexpression copy = subexpressions[place];
      if (!readings_[place].planes.contains(plane(j))) {
        copies.push_back(place);
      } else if (copy.is_input()) {
        copies.push_back(make(Operation::add, place, nudge(j)));
      } else {
        for (int& argument : copy.arguments) argument = copies[argument];
        copies.push_back(list(copy));
      }
    }
    return copies[subexpression];
  }

  const Case& problem_;
  EquationInfo equation_;
  const Formulas& sources_;
  bool may_dry_;
  std::vector<int> outside_films_;  ///< The step follows the rate of these copies of the sources.
  std::vector<Reading> readings_;
  std::map<int, int> nudges_;
  std::map<int, std::vector<int>> copies_;
  std::map<std::pair<int, int>, int> slopes_;
};

}  // namespace

SourceResponse::SourceResponse(const Case& problem)
    : formulas(formulas_of(problem, problem.source)),
      reads_state(std::ranges::any_of(formulas.subexpressions(), &Subexpression::uses_state)) {
  const EquationInfo equation = equation_of(problem);
  for (const auto& variable : equation.variables) planes.push_back(variable.plane);
  if (!reads_state) return;

  ResponseBuilder builder(problem, formulas);
  switches = builder.has_switches();
  std::vector<int> results = formulas.results();
  results.push_back(builder.rate());
  planes.push_back(equation.planes);
  for (int k = 0; k < std::ssize(equation.variables); ++k) {
    const std::optional<int> slope = builder.film_slope(k);
    if (!slope) continue;
    results.push_back(*slope);
    planes.push_back(equation.planes + equation.variables[k].plane);
  }
  formulas = Formulas(builder.subexpressions, results);
}

}  // namespace billow
