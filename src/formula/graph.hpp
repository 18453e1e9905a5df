#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "kernels/formula/operations.hpp"
#include "src/data/data_table.hpp"
#include "src/formula/syntax.hpp"

namespace billow {

/// One operation of a formula.
struct Subexpression {
  Operation operation{Operation::constant};
  /// These are the indices of earlier subexpressions. An argument that the operation does not take repeats
  /// the first.
  std::array<int, 3> arguments{};
  /// A constant keeps its value here. An input or a look-up keeps which entry of the state, the place or the
  /// data it reads.
  double value{0};
  unsigned uses_place{0};  ///< This has a bit for each entry of a Place that is used.
  bool uses_t{false}, uses_state{false}, uses_data{false};
  /// A look-up reads this table, which is null until the files have been read.
  std::shared_ptr<const DataTable> table{};

  [[nodiscard]] bool is_constant() const { return operation == Operation::constant; }
  [[nodiscard]] bool is_input() const { return operation <= Operation::state; }
  [[nodiscard]] bool is_look_up() const {
    return operation == Operation::series || operation == Operation::raster;
  }
};

/// Applies an operation to numbers.
double apply(Operation operation, double a, double b, double c);

/// Formulas that use one another by name, as one list of subexpressions. Equal subexpressions are listed
/// once, and an operation on constants becomes a constant.
class FormulaGraph {
 public:
  /// Names that begin with this stand for their formula at t = 0.
  static constexpr std::string_view initial_prefix = "initial.";

  /// Formulas may name each of `variables` as state.NAME, and the entries of a Place by `coordinates`.
  FormulaGraph(std::map<std::string, std::string> named_formulas, std::vector<std::string> variables,
               std::vector<std::string> coordinates, std::map<std::string, DataChoice> data = {})
      : named_formulas_(std::move(named_formulas)),
        variables_(std::move(variables)),
        coordinates_(std::move(coordinates)),
        data_(std::move(data)) {}

  /// Compiles a formula, and returns the index of the subexpression that gives its value. Throws
  /// FormulaError.
  int add(const std::string& formula) { return compile(formula, false); }

  /// Returns the index of `condition ? first : second`.
  int choose(int condition, int first, int second) {
    return first == second ? first : combine(Operation::select, {condition, first, second});
  }

  [[nodiscard]] const std::vector<Subexpression>& subexpressions() const { return subexpressions_; }

  /// Says whether any formula added so far needs this name.
  [[nodiscard]] bool uses(const std::string& name) const;

  /// Returns the number of arguments with which the formulas added so far call this entry of [data], or 0 if
  /// they do not call it.
  [[nodiscard]] int arguments_of(const std::string& name) const { return data_.at(name).arguments; }

  /// Says whether this is one of the names that a definition cannot take.
  static bool is_reserved(const std::string& name);
  static std::vector<std::string> function_names();

 private:
  using Use = std::pair<std::string, bool>;  ///< A use is a name, and whether time is held at 0.

  int compile(const std::string& formula, bool at_start);
  int resolve(const std::string& name, bool at_start);
  int call(const std::string& name, std::span<const int> arguments, const std::string& formula);
  int look_up(const std::string& name, std::span<const int> arguments);
  int operate(const std::string& symbol, std::span<const int> arguments);
  int power(int base, int exponent);
  int combine(Operation operation, std::initializer_list<int> arguments);
  [[nodiscard]] Subexpression subexpression_of(Operation operation, std::span<const int> arguments) const;
  /// Returns the index of a subexpression, which is added unless an equal one is listed.
  int intern(const Subexpression& subexpression);
  int constant(double value) { return intern({.value = value}); }
  [[noreturn]] void fail_unknown(const std::string& name) const;

  std::map<std::string, std::string> named_formulas_;
  std::vector<std::string> variables_, coordinates_;
  std::map<std::string, DataChoice> data_;
  std::vector<Subexpression> subexpressions_;
  std::map<std::tuple<Operation, std::array<int, 3>, std::uint64_t>, int> indices_;
  std::map<Use, int> compiled_;
  std::map<std::string, FormulaError> failed_;
  /// These named formulas are being compiled, the outermost first.
  std::vector<std::string> under_way_;
};

}  // namespace billow
