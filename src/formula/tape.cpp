#include "src/formula/tape.hpp"

#include <algorithm>

namespace billow {
namespace {

bool is_of_time(const Subexpression& subexpression) {
  return subexpression.uses_t && subexpression.uses_place == 0 && !subexpression.uses_state;
}
bool is_of_place(const Subexpression& subexpression) {
  return !subexpression.is_constant() && !subexpression.uses_t && !subexpression.uses_state;
}

/// Returns the subexpressions of a kind that are results, or that subexpressions of other kinds use. If there
/// are more than `most`, it returns the inputs of that kind instead, along with those that take data, which
/// the device then need not hold.
std::vector<int> frontier(const Formulas& formulas, bool (*is_of_kind)(const Subexpression&),
                          std::size_t most) {
  const std::vector<Subexpression>& subexpressions = formulas.subexpressions();
  std::vector<int> found = formulas.results();
  for (const Subexpression& subexpression : subexpressions) {
    if (!subexpression.is_input() && !is_of_kind(subexpression))
      found.insert(found.end(), subexpression.arguments.begin(), subexpression.arguments.end());
  }
  std::erase_if(found, [&](int index) { return !is_of_kind(subexpressions[index]); });
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  if (found.size() <= most) return found;
  std::erase_if(found,
                [&](int index) { return !subexpressions[index].uses_data || subexpressions[index].uses_t; });
  for (int index = 0; index < std::ssize(subexpressions); ++index) {
    if (subexpressions[index].is_input() && is_of_kind(subexpressions[index])) found.push_back(index);
  }
  return found;
}

/// Gives each instruction's result a register, and takes it back after its last use. Before this, `result`
/// and the arguments of operations are indices of subexpressions. Returns the number of registers.
int assign_registers(std::vector<Instruction>& tape, std::size_t subexpression_count) {
  const auto reads = [](Instruction& step) {
    if (step.kind == Instruction::Kind::store) return std::span(&step.result, 1);
    return std::span<int>(step.arguments.values, step.has_arguments() ? 3 : 0);
  };
  std::vector<int> uses(subexpression_count);
  for (Instruction& step : tape) {
    for (const int subexpression : reads(step)) ++uses[subexpression];
  }
  std::vector<int> register_of(subexpression_count);
  std::vector<int> spare;
  int count = 0;
  for (Instruction& step : tape) {
    for (int& subexpression : reads(step)) {
      if (--uses[subexpression] == 0) spare.push_back(register_of[subexpression]);
      subexpression = register_of[subexpression];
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
  const std::vector<Subexpression>& subexpressions = formulas.subexpressions();
  const std::vector<int> times = frontier(formulas, is_of_time, TimeValues::size);
  const std::vector<int> places = frontier(formulas, is_of_place, most_places);
  of_time = formulas.with_results(times);
  of_place = formulas.with_results(places);

  const auto instruction = [&](int index) -> Instruction {
    const Subexpression& subexpression = subexpressions[index];
    for (const auto& [kind, list] : {std::pair{Kind::of_time, &times}, {Kind::of_place, &places}}) {
      if (const auto found = std::ranges::find(*list, index); found != list->end())
        return {kind, {}, index, {{static_cast<int>(found - list->begin())}}, 0};
    }
    if (subexpression.is_constant()) return {Kind::constant, {}, index, {}, subexpression.value};
    if (subexpression.is_input())
      return {Kind::of_state, {}, index, {{static_cast<int>(subexpression.value)}}, 0};
    if (subexpression.is_look_up()) look_ups.insert(look_ups.begin(), index);
    return {subexpression.is_look_up() ? Kind::look_up : Kind::operate,
            subexpression.operation,
            index,
            {{subexpression.arguments[0], subexpression.arguments[1], subexpression.arguments[2]}},
            0};
  };
  std::vector<bool> is_needed(subexpressions.size());
  for (const int result : formulas.results()) is_needed[result] = true;
  for (auto index = static_cast<int>(subexpressions.size()) - 1; index >= 0; --index) {
    if (!is_needed[index]) continue;
    const Instruction& step = instructions.emplace_back(instruction(index));
    for (int k = 0; k < 3 && step.has_arguments(); ++k) is_needed[step.arguments[k]] = true;
    reads_state = reads_state || step.kind == Kind::of_state;
  }
  std::ranges::reverse(instructions);
  // The outputs come last, since they overwrite the state's variables.
  for (int k = 0; k < std::ssize(formulas.results()); ++k)
    instructions.push_back({Kind::store, {}, formulas.results()[k], {{planes.empty() ? k : planes[k]}}, 0});
  registers = assign_registers(instructions, subexpressions.size());
  is_steady = !reads_state && times.empty();
}

}  // namespace billow
