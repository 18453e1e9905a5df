#include "src/formula/tape.hpp"

#include <algorithm>

namespace billow {
namespace {

bool is_of_time(const Subexpression& term) { return term.uses_t && term.uses_place == 0 && !term.uses_state; }
bool is_of_place(const Subexpression& term) {
  return !term.is_constant() && !term.uses_t && !term.uses_state;
}

/// The terms of a kind that results or terms of other kinds use; or if those are too many, its inputs
/// and those that take data, which the device then need not hold.
std::vector<int> frontier(const Formulas& formulas, bool (*is_of_kind)(const Subexpression&),
                          std::size_t most) {
  const std::vector<Subexpression>& terms = formulas.subexpressions();
  std::vector<int> found = formulas.results();
  for (const Subexpression& term : terms) {
    if (!term.is_input() && !is_of_kind(term))
      found.insert(found.end(), term.arguments.begin(), term.arguments.end());
  }
  std::erase_if(found, [&](int place) { return !is_of_kind(terms[place]); });
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  if (found.size() <= most) return found;
  std::erase_if(found, [&](int place) { return !terms[place].uses_data || terms[place].uses_t; });
  for (int place = 0; place < std::ssize(terms); ++place) {
    if (terms[place].is_input() && is_of_kind(terms[place])) found.push_back(place);
  }
  return found;
}

/// Gives each instruction's result a register, and takes it back after its last use. Until then, `result` and
/// the arguments of operations are places of terms.
int assign_registers(std::vector<Instruction>& tape, std::size_t terms) {
  const auto reads = [](Instruction& step) {
    if (step.kind == Instruction::Kind::store) return std::span(&step.result, 1);
    return std::span<int>(step.arguments.values, step.has_arguments() ? 3 : 0);
  };
  std::vector<int> uses(terms);
  for (Instruction& step : tape) {
    for (const int term : reads(step)) ++uses[term];
  }
  std::vector<int> register_of(terms);
  std::vector<int> spare;
  int count = 0;
  for (Instruction& step : tape) {
    for (int& term : reads(step)) {
      if (--uses[term] == 0) spare.push_back(register_of[term]);
      term = register_of[term];
    }
    if (step.kind == Instruction::Kind::store) continue;
    if (spare.empty()) spare.push_back(count++);
    step.result = register_of[step.result] = spare.back();
    spare.pop_back();
  }
  return count;
}

}  // namespace

Tape::Tape(const Formulas& formulas, std::size_t most_places, const std::vector<int>& planes)
    : of_time(formulas), of_place(formulas) {
  using Kind = Instruction::Kind;
  const std::vector<Subexpression>& terms = formulas.subexpressions();
  const std::vector<int> times = frontier(formulas, is_of_time, TimeValues::size);
  const std::vector<int> places = frontier(formulas, is_of_place, most_places);
  of_time = formulas.with_results(times);
  of_place = formulas.with_results(places);

  const auto instruction = [&](int place) -> Instruction {
    const Subexpression& term = terms[place];
    for (const auto& [kind, list] : {std::pair{Kind::of_time, &times}, {Kind::of_place, &places}}) {
      if (const auto found = std::ranges::find(*list, place); found != list->end())
        return {kind, {}, place, {{static_cast<int>(found - list->begin())}}, 0};
    }
    if (term.is_constant()) return {Kind::constant, {}, place, {}, term.value};
    if (term.is_input()) return {Kind::of_state, {}, place, {{static_cast<int>(term.value)}}, 0};
    if (term.is_look_up()) look_ups.insert(look_ups.begin(), place);
    return {term.is_look_up() ? Kind::look_up : Kind::operate,
            term.operation,
            place,
            {{term.arguments[0], term.arguments[1], term.arguments[2]}},
            0};
  };
  std::vector<bool> is_needed(terms.size());
  for (const int result : formulas.results()) is_needed[result] = true;
  for (auto place = static_cast<int>(terms.size()) - 1; place >= 0; --place) {
    if (!is_needed[place]) continue;
    const Instruction& step = instructions.emplace_back(instruction(place));
    for (int k = 0; k < 3 && step.has_arguments(); ++k) is_needed[step.arguments[k]] = true;
    reads_state = reads_state || step.kind == Kind::of_state;
  }
  std::ranges::reverse(instructions);
  // The outputs come last, since they overwrite the state's variables.
  for (int k = 0; k < std::ssize(formulas.results()); ++k)
    instructions.push_back({Kind::store, {}, formulas.results()[k], {{planes.empty() ? k : planes[k]}}, 0});
  registers = assign_registers(instructions, terms.size());
  is_steady = !reads_state && times.empty();
}

}  // namespace billow
