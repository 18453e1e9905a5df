#include "src/case/data/value_checks.hpp"

#include <fmt/format.h>

#include "src/base/text.hpp"
#include "src/case/case_formulas.hpp"
#include "src/case/data/map_checks.hpp"
#include "src/case/keys.hpp"
#include "src/case/load.hpp"
#include "src/data/units.hpp"

namespace billow {
namespace {

/// The ways in which a table's values reach a term: by sums, choices and constant factors alone.
struct Passage {
  bool is_upright{false};   ///< On some way they keep their sign.
  bool is_inverted{false};  ///< On some way they change it.
  bool is_unscaled{false};  ///< On some way they keep their size.

  [[nodiscard]] Passage times(double factor) const {
    if (factor == 1) return {};  // To write 1 * bed(x, y) is to ask for the numbers as they are.
    return {factor > 0 ? is_upright : is_inverted, factor > 0 ? is_inverted : is_upright,
            factor == -1 && is_unscaled};
  }
  [[nodiscard]] Passage operator|(const Passage& other) const {
    return {is_upright || other.is_upright, is_inverted || other.is_inverted,
            is_unscaled || other.is_unscaled};
  }
};

Passage passage_to_result(const Formulas& formula, const DataTable& table) {
  using enum Operation;
  const std::vector<Subexpression>& terms = formula.subexpressions();
  std::vector<Passage> found(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const auto [a, b, c] = terms[k].arguments;
    const Operation operation = terms[k].operation;
    if (terms[k].table.get() == &table) found[k] = {true, false, true};
    if (operation == add || operation == min || operation == max) found[k] = found[a] | found[b];
    if (operation == subtract) found[k] = found[a] | found[b].times(-1);
    if (operation == negate) found[k] = found[a].times(-1);
    if (operation == select) found[k] = found[b] | found[c];
    if (operation == multiply && terms[a].is_constant()) found[k] = found[b].times(terms[a].value);
    if ((operation == multiply || operation == divide) && terms[b].is_constant())
      found[k] = found[a].times(terms[b].value);
  }
  return found[formula.results()[0]];
}

bool is_called_in(const std::vector<Formulas>& all, const DataTable& table) {
  return std::ranges::any_of(all, [&](const Formulas& formulas) {
    return std::ranges::any_of(formulas.subexpressions(),
                               [&](const Subexpression& term) { return term.table.get() == &table; });
  });
}

}  // namespace

std::vector<Formulas> formulas_in(const Case& problem) {
  std::vector<Formulas> all;
  for (const auto& texts : {problem.equation.fixed_fields, problem.equation.forces, problem.initial,
                            problem.equilibrium, problem.exact, problem.source})
    all.push_back(formulas_of(problem, texts));
  for (const std::vector<BoundaryPart>& side : problem.boundary) {
    std::vector<Alternative> parts;
    std::size_t most = 0;
    for (const BoundaryPart& part : side) most = std::max(most, part.state.size() + 1);
    for (const BoundaryPart& part : side) {
      parts.push_back({part.where, part.state});
      parts.back().expressions.resize(most, std::to_string(parts.size()));
    }
    if (!parts.empty()) all.push_back(first_that_applies(problem, parts));
  }
  return all;
}

std::optional<std::string> reconcile_heights(Case& problem, const Raster& raster) {
  if (!has_level(equation_of(problem))) return std::nullopt;
  const Heights& heights = raster.file.heights;
  const std::optional<double> unit = metres_in_case_unit(problem);
  std::string& topography = problem.equation.fixed_fields[0];
  const Formulas formula = formulas_of(problem, {topography});
  const Passage to_bed = passage_to_result(formula, raster);
  Case without_bed = problem;
  without_bed.equation.fixed_fields[0] = "0";
  const Passage to_depth = passage_to_result(formulas_of(without_bed, {problem.initial[0]}), raster);
  const char* key = to_bed.is_upright || to_bed.is_inverted ? "equation.topography" : "[initial]";

  const bool is_taken_unscaled = unit && (to_bed.is_unscaled || to_depth.is_unscaled);
  const bool lacks_scale = is_taken_unscaled && heights.metres && !is_same_length(*heights.metres, *unit);
  const bool lacks_sign = heights.count_down && to_bed.is_upright;
  if (!lacks_scale && !lacks_sign) {
    if (!is_taken_unscaled || heights.metres || heights.unit.empty()) return std::nullopt;
    return fmt::format(
        "its values are in \"{}\", which is no length that Billow knows, and {} takes them as they are; "
        "write "
        "the factor that they need before the call, even if it is 1",
        excerpt(heights.unit), key);
  }
  const double factor = (lacks_sign ? -1 : 1) * (lacks_scale ? *heights.metres / *unit : 1);
  const std::string cause =
      fmt::format("its values are {}{}", heights.count_down ? "depths, positive down" : "heights",
                  lacks_scale ? fmt::format(", in the unit \"{}\"", excerpt(heights.unit)) : "");
  const bool is_mere_call = formula.subexpressions()[formula.results()[0]].table.get() == &raster;
  if (!heights.is_plain || !is_mere_call || is_called_in(formulas_in(without_bed), raster)) {
    return fmt::format(
        "{}{}, but {} does not convert them; multiply the call by {:.10g}, or by 1 to keep the numbers as "
        "they "
        "are",
        cause, heights.is_plain ? "" : ", by one account", key, factor);
  }
  topography = fmt::format("{} * ({})", factor, topography);
  return fmt::format(
      "{}, so equation.topography is taken as \"{}\"; write that into the case, or the factor 1 if the file "
      "is mistaken",
      cause, topography);
}

std::optional<std::string> check_classes(const std::vector<Formulas>& all, const DataChoice& choice) {
  using enum Operation;
  if (!choice.between.empty()) return std::nullopt;
  for (const Formulas& formulas : all) {
    const std::vector<Subexpression>& terms = formulas.subexpressions();
    // Rounding does not help: halfway between the classes 11 and 41 lies 26.
    const auto is_blend = [&](int place) {
      const Operation operation = terms[place].operation;
      const bool rounds = operation == round || operation == rint || operation == floor || operation == ceil;
      return terms[rounds ? terms[place].arguments[0] : place].table == choice.loaded;
    };
    for (const Subexpression& term : terms) {
      if (term.operation != equal && term.operation != unequal) continue;
      if (!is_blend(term.arguments[0]) && !is_blend(term.arguments[1])) continue;
      return fmt::format(
          "a formula compares it with {}, but its values are blended between {}; if they are classes, give "
          "between = \"steps\"",
          term.operation == equal ? "==" : "!=", choice.arguments == 1 ? "rows" : "cells");
    }
  }
  return std::nullopt;
}

}  // namespace billow
