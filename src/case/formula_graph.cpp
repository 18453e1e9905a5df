#include "src/case/formula_graph.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <variant>

#include "src/case/text.hpp"

namespace billow {
namespace {

using Unary = double (*)(double);
using Binary = double (*)(double, double);
using Variadic = double (*)(const double*, int);

/// Unlike std::min and std::max this keeps a NaN, which must not pass for data.
template <int Sign>
double extremum(const double* values, int count) {
  double result = values[0];
  for (int i = 1; i < count; ++i) {
    if (std::isnan(values[i]) || Sign * values[i] > Sign * result) result = values[i];
  }
  return result;
}

const std::map<std::string, std::variant<Unary, Binary, Variadic>>& functions() {
  static const std::map<std::string, std::variant<Unary, Binary, Variadic>> table{
      {"abs", +[](double a) { return std::abs(a); }},
      {"acos", +[](double a) { return std::acos(a); }},
      {"acosh", +[](double a) { return std::acosh(a); }},
      {"asin", +[](double a) { return std::asin(a); }},
      {"asinh", +[](double a) { return std::asinh(a); }},
      {"atan", +[](double a) { return std::atan(a); }},
      {"atan2", +[](double a, double b) { return std::atan2(a, b); }},
      {"atanh", +[](double a) { return std::atanh(a); }},
      {"cbrt", +[](double a) { return std::cbrt(a); }},
      {"ceil", +[](double a) { return std::ceil(a); }},
      {"cos", +[](double a) { return std::cos(a); }},
      {"cosh", +[](double a) { return std::cosh(a); }},
      {"erf", +[](double a) { return std::erf(a); }},
      {"erfc", +[](double a) { return std::erfc(a); }},
      {"exp", +[](double a) { return std::exp(a); }},
      {"floor", +[](double a) { return std::floor(a); }},
      {"hypot", +[](double a, double b) { return std::hypot(a, b); }},
      {"ln", +[](double a) { return std::log(a); }},
      {"log", +[](double a) { return std::log(a); }},
      {"log10", +[](double a) { return std::log10(a); }},
      {"log2", +[](double a) { return std::log2(a); }},
      {"max", &extremum<1>},
      {"min", &extremum<-1>},
      {"mod", +[](double a, double b) { return a - b * std::floor(a / b); }},
      {"pow", +[](double a, double b) { return std::pow(a, b); }},
      {"rint", +[](double a) { return std::rint(a); }},
      {"round", +[](double a) { return std::round(a); }},
      {"sech", +[](double a) { return 1 / std::cosh(a); }},
      {"sign", +[](double a) { return a == 0 || std::isnan(a) ? a : std::copysign(1.0, a); }},
      {"sin", +[](double a) { return std::sin(a); }},
      {"sinh", +[](double a) { return std::sinh(a); }},
      {"sqrt", +[](double a) { return std::sqrt(a); }},
      {"tan", +[](double a) { return std::tan(a); }},
      {"tanh", +[](double a) { return std::tanh(a); }}};
  return table;
}

void define_function(mu::Parser& parser, const std::string& name) {
  const auto found = functions().find(name);
  if (found == functions().end()) {
    const std::vector<std::string> names = FormulaGraph::function_names();
    throw FormulaError(fmt::format("unknown function '{}'{}; a product needs a '*', and the functions are {}",
                                   name, suggestion(name, names), listing(names, "and")));
  }
  std::visit([&](auto function) { parser.DefineFun(name, function); }, found->second);
}

std::string explain(const mu::ParserError& error, const std::string& formula) {
  switch (error.GetCode()) {
    case mu::ecTOO_MANY_PARAMS:
      return fmt::format("too many arguments for {} in \"{}\"; for a decimal comma write a point",
                         error.GetToken(), excerpt(formula));
    case mu::ecTOO_FEW_PARAMS:
      return fmt::format("too few arguments for {} in \"{}\"", error.GetToken(), excerpt(formula));
    default:
      return fmt::format("cannot read \"{}\": {}", excerpt(formula), excerpt(error.GetMsg()));
  }
}

/// Returns whether the value has changed. By its bits, since atan2 tells -0 from 0.
bool assign(double& variable, double value) {
  return std::bit_cast<std::uint64_t>(std::exchange(variable, value)) != std::bit_cast<std::uint64_t>(value);
}

}  // namespace

FormulaGraph::FormulaGraph(std::map<std::string, std::string> named_formulas)
    : named_formulas_(std::move(named_formulas)), pi_{.value = std::numbers::pi} {}

FormulaGraph::~FormulaGraph() = default;

const FormulaGraph::Term& FormulaGraph::add(const std::string& formula) { return compile(formula, false); }

void FormulaGraph::evaluate(double x, double y, double t) {
  // Along a row of nodes only x changes, so the terms without it keep their values.
  const bool new_x = assign(x_.value, x);
  const bool new_y = assign(y_.value, y);
  const bool new_t = assign(t_.value, t);
  for (const Step& step : steps_) {
    Term& term = *step.result;
    if ((new_x && term.uses_x) || (new_y && term.uses_y) || (new_t && term.uses_t)) {
      term.value = step.parser->Eval();
    }
  }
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

// Recurses no deeper than there are definitions.
FormulaGraph::Term& FormulaGraph::compile(const std::string& formula, bool at_start) {
  const PlainFormula plain = scan_formula(formula);
  std::map<std::string, Term*> inputs;
  for (const std::string& name : plain.names) inputs[name] = &resolve(name, at_start);
  if (inputs.contains(plain.text)) return *inputs[plain.text];

  Term term;
  auto parser = std::make_unique<mu::Parser>();
  try {
    parser->ClearFun();
    parser->ClearConst();
    parser->DefineNameChars((std::string(parser->ValidNameChars()) + ".").c_str());
    for (const std::string& name : plain.functions) define_function(*parser, name);
    for (const auto& [name, input] : inputs) {
      if (input->is_constant()) {
        parser->DefineConst(name, input->value);
      } else {
        parser->DefineVar(name, &input->value);
      }
      term.uses_x |= input->uses_x;
      term.uses_y |= input->uses_y;
      term.uses_t |= input->uses_t;
    }
    // muParser 2.3.3 folds constant operands of && and || as integers, which makes 0.5 false.
    parser->EnableOptimizer(plain.text.find_first_of("&|") == std::string::npos);
    parser->SetExpr(plain.text);
    term.value = parser->Eval();
  } catch (const mu::ParserError& error) {
    throw FormulaError(explain(error, formula));
  }
  Term& stored = terms_.emplace_back(term);
  if (!term.is_constant()) steps_.push_back({std::move(parser), &stored});
  return stored;
}

// Recurses no deeper than there are definitions.
FormulaGraph::Term& FormulaGraph::resolve(const std::string& name, bool at_start) {
  if (name == "x") return x_;
  if (name == "y") return y_;
  if (name == "t") return at_start ? zero_ : t_;
  if (name == "pi") return pi_;
  if (!named_formulas_.contains(name)) fail_unknown(name);

  const Use use{name, at_start || name.starts_with(initial_prefix)};
  if (compiled_.contains(use)) return *compiled_[use];
  if (failed_.contains(name)) throw FormulaError(failed_.at(name));
  if (auto member = std::ranges::find(under_way_, name); member != under_way_.end()) {
    std::string cycle;
    for (; member != under_way_.end(); ++member) cycle += *member + " -> ";
    throw FormulaError("the formulas use one another in a cycle: " + cycle + name, name);
  }

  under_way_.push_back(name);
  try {
    compiled_[use] = &compile(named_formulas_.at(name), use.second);
  } catch (FormulaError& error) {
    if (error.culprit.empty()) error.culprit = name;
    failed_.emplace(name, error);
    under_way_.pop_back();
    throw;
  }
  under_way_.pop_back();
  return *compiled_[use];
}

void FormulaGraph::fail_unknown(const std::string& name) const {
  if (functions().contains(name)) throw FormulaError(fmt::format("{0} is a function: write {0}(...)", name));
  std::vector<std::string> names{"x", "y", "t", "pi"};
  for (const auto& entry : named_formulas_) names.push_back(entry.first);
  throw FormulaError(
      fmt::format("unknown name '{}'{}; a formula may use x, y, t, pi, the equation's "
                  "parameters and the names in [define]",
                  name, name == "e" ? " (for e^a write exp(a))" : suggestion(name, names)));
}

}  // namespace billow
