#include "src/formula/graph.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "src/base/text.hpp"

namespace billow {
namespace {

struct Function {
  Operation operation;
  std::size_t arguments;  ///< This is 0 if the function takes any number of them.
};

const std::map<std::string, Function>& functions() {
  using enum Operation;
#define BILLOW_ENTRY(name) {#name, {name, 1}},
  static const std::map<std::string, Function> table{{"abs", {abs, 1}},
                                                     {"atan2", {atan2, 2}},
                                                     {"hypot", {hypot, 2}},
                                                     {"ln", {log, 1}},
                                                     {"max", {max, 0}},
                                                     {"min", {min, 0}},
                                                     {"mod", {mod, 2}},
                                                     {"pow", {pow, 2}},
                                                     {"sech", {cosh, 1}},
                                                     {"sign", {sign, 1}},
                                                     BILLOW_LIBRARY_FUNCTIONS(BILLOW_ENTRY)};
#undef BILLOW_ENTRY
  return table;
}

}  // namespace

double apply(Operation operation, double a, double b, double c) {
  with_operation<double>(operation, [&](const auto& function) { a = function(a, b, c); });
  return a;
}

bool FormulaGraph::uses(const std::string& name) const {
  return compiled_.contains({name, false}) || compiled_.contains({name, true}) || failed_.contains(name);
}

bool FormulaGraph::is_reserved(const std::string& name) {
  return name == "x" || name == "y" || name == "t" || name == "pi";
}

std::vector<std::string> FormulaGraph::function_names() {
  std::vector<std::string> names;
  for (const auto& entry : functions()) names.push_back(entry.first);
  return names;
}

// This recurses no deeper than there are definitions.
int FormulaGraph::compile(const std::string& formula, bool at_start) {
  std::vector<int> stack;
  for (const Token& token : parse_formula(formula)) {
    const auto arguments = std::span<const int>(stack).last(token.arguments);
    int result = 0;
    if (token.kind == Token::Kind::number) result = constant(token.value);
    if (token.kind == Token::Kind::name) result = resolve(token.text, at_start);
    if (token.kind == Token::Kind::symbol) result = operate(token.text, arguments);
    if (token.kind == Token::Kind::function) result = call(token.text, arguments, formula);
    stack.resize(stack.size() - arguments.size());
    stack.push_back(result);
  }
  return stack.back();
}

int FormulaGraph::operate(const std::string& symbol, std::span<const int> arguments) {
  using enum Operation;
  static const std::map<std::string, Operation> plain{
      {"+", Operation::add}, {"-", subtract}, {"*", multiply}, {"/", divide}, {"<", less},
      {"<=", less_or_equal}, {"==", equal},   {"!=", unequal}, {"&&", both},  {"||", either}};
  if (arguments.size() == 1) return combine(negate, {arguments[0]});
  if (symbol == ":") return combine(select, {arguments[0], arguments[1], arguments[2]});
  if (symbol == "^") return power(arguments[0], arguments[1]);
  if (symbol[0] == '>') return combine(symbol == ">" ? less : less_or_equal, {arguments[1], arguments[0]});
  return combine(plain.at(symbol), {arguments[0], arguments[1]});
}

int FormulaGraph::call(const std::string& name, std::span<const int> arguments, const std::string& formula) {
  if (data_.contains(name)) return look_up(name, arguments);
  if (!functions().contains(name)) {
    std::vector<std::string> names = function_names();
    for (const auto& entry : data_) names.push_back(entry.first);
    throw FormulaError(fmt::format("unknown function '{}'{}; a product needs a '*', and the functions are {}",
                                   name, suggestion(name, names), listing(names, "and")));
  }
  const auto [operation, count] = functions().at(name);
  if (count > 0 && arguments.size() > count) {
    throw FormulaError(fmt::format("too many arguments for {} in \"{}\"; for a decimal comma write a point",
                                   name, excerpt(formula)));
  }
  if (arguments.size() < count)
    throw FormulaError(fmt::format("too few arguments for {} in \"{}\"", name, excerpt(formula)));

  if (name == "pow") return power(arguments[0], arguments[1]);
  int result = count == 1 ? combine(operation, {arguments[0]}) : arguments[0];
  for (const int next : arguments.subspan(1)) result = combine(operation, {result, next});
  return name == "sech" ? combine(Operation::divide, {constant(1), result}) : result;
}

/// Small whole powers become products, which are many times quicker.
int FormulaGraph::power(int base, int exponent) {
  const bool has_fixed_exponent =
      subexpressions_[exponent].is_constant() && !subexpressions_[base].is_constant();
  const double degree = has_fixed_exponent ? subexpressions_[exponent].value : 0;
  if (degree != 2 && degree != 3 && degree != 4) return combine(Operation::pow, {base, exponent});
  const int square = combine(Operation::multiply, {base, base});
  if (degree == 2) return square;
  return combine(Operation::multiply, {square, degree == 3 ? base : square});
}

int FormulaGraph::look_up(const std::string& name, std::span<const int> arguments) {
  const auto entry = data_.find(name);
  int& expected = entry->second.arguments;
  if (arguments.empty() || arguments.size() > 2 || (expected != 0 && std::ssize(arguments) != expected)) {
    throw FormulaError(fmt::format(
        "write {0}(t) everywhere if data.{0} is a series, and {0}(x, y) if it is a raster", name));
  }
  expected = static_cast<int>(arguments.size());
  Subexpression subexpression =
      subexpression_of(expected == 1 ? Operation::series : Operation::raster, arguments);
  subexpression.value = static_cast<double>(std::distance(data_.begin(), entry));
  subexpression.uses_data = true;
  subexpression.table = entry->second.loaded;
  return intern(subexpression);
}

Subexpression FormulaGraph::subexpression_of(Operation operation, std::span<const int> arguments) const {
  Subexpression subexpression{operation};
  subexpression.arguments.fill(arguments.front());
  std::ranges::copy(arguments, subexpression.arguments.begin());
  for (const int argument : arguments) {
    subexpression.uses_place |= subexpressions_[argument].uses_place;
    subexpression.uses_t |= subexpressions_[argument].uses_t;
    subexpression.uses_state |= subexpressions_[argument].uses_state;
    subexpression.uses_data |= subexpressions_[argument].uses_data;
  }
  return subexpression;
}

int FormulaGraph::combine(Operation operation, std::initializer_list<int> arguments) {
  const Subexpression subexpression = subexpression_of(operation, arguments);
  const Subexpression& a = subexpressions_[subexpression.arguments[0]];
  const Subexpression& b = subexpressions_[subexpression.arguments[1]];
  const Subexpression& c = subexpressions_[subexpression.arguments[2]];
  if (a.is_constant() && b.is_constant() && c.is_constant())
    return constant(apply(operation, a.value, b.value, c.value));
  return intern(subexpression);
}

int FormulaGraph::intern(const Subexpression& subexpression) {
  const auto [entry, is_new] = indices_.try_emplace(
      {subexpression.operation, subexpression.arguments, std::bit_cast<std::uint64_t>(subexpression.value)},
      std::ssize(subexpressions_));
  if (is_new) subexpressions_.push_back(subexpression);
  return entry->second;
}

// This recurses no deeper than there are definitions.
int FormulaGraph::resolve(const std::string& name, bool at_start) {
  for (unsigned k = 0; k < coordinates_.size(); ++k) {
    if (name == coordinates_[k] && (is_reserved(name) || !named_formulas_.contains(name)))
      return intern({.operation = Operation::place, .value = static_cast<double>(k), .uses_place = 1U << k});
  }
  if (name == "t") return at_start ? constant(0) : intern({.operation = Operation::t, .uses_t = true});
  if (name == "pi") return constant(std::numbers::pi);
  if (name == "degree" && !named_formulas_.contains(name)) return constant(std::numbers::pi / 180);
  for (std::size_t k = 0; k < variables_.size(); ++k) {
    if (!variables_[k].empty() && name == "state." + variables_[k])
      return intern({.operation = Operation::state, .value = static_cast<double>(k), .uses_state = true});
  }
  if (!named_formulas_.contains(name)) fail_unknown(name);

  const Use use{name, at_start || name.starts_with(initial_prefix)};
  if (compiled_.contains(use)) return compiled_[use];
  if (failed_.contains(name)) throw FormulaError(failed_.at(name));
  if (auto member = std::ranges::find(under_way_, name); member != under_way_.end()) {
    std::string cycle;
    for (; member != under_way_.end(); ++member) cycle += *member + " -> ";
    throw FormulaError("the formulas use one another in a cycle: " + cycle + name, name);
  }

  under_way_.push_back(name);
  try {
    compiled_.emplace(use, compile(named_formulas_.at(name), use.second));
  } catch (FormulaError& error) {
    if (error.culprit.empty()) error.culprit = name;
    failed_.emplace(name, error);
    under_way_.pop_back();
    throw;
  }
  under_way_.pop_back();
  return compiled_[use];
}

void FormulaGraph::fail_unknown(const std::string& name) const {
  if (functions().contains(name)) throw FormulaError(fmt::format("{0} is a function: write {0}(...)", name));
  if (data_.contains(name))
    throw FormulaError(
        fmt::format("{0} is a function: write {0}(t) for a series, {0}(x, y) for a raster", name));
  std::vector<std::string> names = coordinates_;
  std::erase(names, "");
  const std::string built_in = fmt::format("{}, t, pi", fmt::join(names, ", "));
  names.insert(names.end(), {"t", "pi", "degree"});
  for (const auto& entry : named_formulas_) names.push_back(entry.first);
  for (const std::string& variable : variables_) names.push_back("state." + variable);
  throw FormulaError(
      fmt::format("unknown name '{}'{}; a formula may use {}, the equation's "
                  "parameters and the names in [define]",
                  name, name == "e" ? " (for e^a write exp(a))" : suggestion(name, names), built_in));
}

}  // namespace billow
