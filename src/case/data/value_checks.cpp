#include "src/case/data/value_checks.hpp"

#include <fmt/format.h>

#include "src/base/text.hpp"
#include "src/case/case_formulas.hpp"
#include "src/case/data/map_checks.hpp"
#include "src/case/keys.hpp"
#include "src/case/load.hpp"
#include "src/data/polygons.hpp"
#include "src/data/units.hpp"

namespace billow {
namespace {

/// This describes the paths by which a table's values get to a subexpression through sums, choices and
/// constant factors alone.
struct LinearPaths {
  bool keeps_sign{false};  ///< On some path the values keep their sign.
  bool flips_sign{false};  ///< On some path the values change their sign.
  bool keeps_size{false};  ///< On some path the values keep their size.

  [[nodiscard]] LinearPaths times(double factor) const {
    if (factor == 1) return {};  // To write 1 * bed(x, y) is to ask for the numbers as they are.
    return {factor > 0 ? keeps_sign : flips_sign, factor > 0 ? flips_sign : keeps_sign,
            factor == -1 && keeps_size};
  }
  [[nodiscard]] LinearPaths operator|(const LinearPaths& other) const {
    return {keeps_sign || other.keeps_sign, flips_sign || other.flips_sign, keeps_size || other.keeps_size};
  }
};

LinearPaths paths_to_result(const Formulas& formula, const DataTable& table) {
  using enum Operation;
  const std::vector<Subexpression>& subexpressions = formula.subexpressions();
  std::vector<LinearPaths> found(subexpressions.size());
  for (std::size_t k = 0; k < subexpressions.size(); ++k) {
    const auto [a, b, c] = subexpressions[k].arguments;
    const Operation operation = subexpressions[k].operation;
    if (subexpressions[k].table.get() == &table) found[k] = {true, false, true};
    if (operation == add || operation == min || operation == max) found[k] = found[a] | found[b];
    if (operation == subtract) found[k] = found[a] | found[b].times(-1);
    if (operation == negate) found[k] = found[a].times(-1);
    if (operation == select) found[k] = found[b] | found[c];
    if (operation == multiply && subexpressions[a].is_constant())
      found[k] = found[b].times(subexpressions[a].value);
    if ((operation == multiply || operation == divide) && subexpressions[b].is_constant())
      found[k] = found[a].times(subexpressions[b].value);
  }
  return found[formula.results()[0]];
}

bool is_called_in(const std::vector<Formulas>& all, const DataTable& table) {
  return std::ranges::any_of(all, [&](const Formulas& formulas) {
    return std::ranges::any_of(formulas.subexpressions(), [&](const Subexpression& subexpression) {
      return subexpression.table.get() == &table;
    });
  });
}

}  // namespace

std::vector<Formulas> formulas_in(const Case& problem) {
  std::vector<Formulas> all;
  for (const auto& texts : {problem.equation.fixed_fields, problem.equation.forces, problem.initial,
                            problem.equilibrium, problem.exact, problem.source})
    all.push_back(formulas_of(problem, texts));
  for (const Inflow& inflow : problem.inflows) {
    std::vector<std::string> texts = inflow.tracers;
    texts.push_back(inflow.total);
    all.push_back(formulas_of(problem, texts));
  }
  for (const std::vector<BoundaryPart>& boundary : problem.boundary) {
    std::vector<Alternative> parts;
    std::size_t most = 0;
    for (const BoundaryPart& part : boundary) most = std::max(most, part.state.size() + 1);
    for (const BoundaryPart& part : boundary) {
      parts.push_back({part.where, part.state});
      parts.back().expressions.resize(most, std::to_string(parts.size()));
    }
    if (!parts.empty()) all.push_back(first_that_applies(problem, parts));
  }
  return all;
}

std::optional<std::string> reconcile_heights(Case& problem, const Raster& raster) {
  if (!equation_of(problem).has_surface) return std::nullopt;
  const Heights& heights = raster.file.heights;
  const std::optional<double> unit = metres_in_case_unit(problem);
  std::string& topography = problem.equation.fixed_fields[0];
  const Formulas formula = formulas_of(problem, {topography});
  const LinearPaths to_bed = paths_to_result(formula, raster);
  Case without_bed = problem;
  without_bed.equation.fixed_fields[0] = "0";
  const LinearPaths to_depth = paths_to_result(formulas_of(without_bed, {problem.initial[0]}), raster);
  const char* key = to_bed.keeps_sign || to_bed.flips_sign ? "equation.topography" : "[initial]";

  const bool is_taken_unscaled = unit && (to_bed.keeps_size || to_depth.keeps_size);
  const bool lacks_scale = is_taken_unscaled && heights.metres && !is_same_length(*heights.metres, *unit);
  const bool lacks_sign = heights.count_down && to_bed.keeps_sign;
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
  if (!choice.between.empty() || dynamic_cast<const Polygons*>(choice.loaded.get()) != nullptr)
    return std::nullopt;
  for (const Formulas& formulas : all) {
    const std::vector<Subexpression>& subexpressions = formulas.subexpressions();
    // Rounding does not help: halfway between the classes 11 and 41 lies 26.
    const auto is_blend = [&](int index) {
      const Operation operation = subexpressions[index].operation;
      const bool rounds = operation == round || operation == rint || operation == floor || operation == ceil;
      return subexpressions[rounds ? subexpressions[index].arguments[0] : index].table == choice.loaded;
    };
    for (const Subexpression& subexpression : subexpressions) {
      if (subexpression.operation != equal && subexpression.operation != unequal) continue;
      if (!is_blend(subexpression.arguments[0]) && !is_blend(subexpression.arguments[1])) continue;
      return fmt::format(
          "a formula compares it with {}, but its values are blended between {}; if they are classes, give "
          "between = \"steps\"",
          subexpression.operation == equal ? "==" : "!=", choice.arguments == 1 ? "rows" : "cells");
    }
  }
  return std::nullopt;
}

}  // namespace billow
