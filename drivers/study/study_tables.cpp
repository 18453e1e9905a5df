#include "drivers/study/study_tables.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "src/case/load.hpp"

namespace billow {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

struct Column {
  std::string name;
  std::vector<double> values;  ///< The value for each trial.
  const char* short_format;    ///< The format on the screen, or null for a column that only the CSV has.
};

/// Returns the spacing h that errors are measured against: the time step, or the mean gap between nodes.
double spacing(const Case& problem, const std::string& refined_key) {
  if (refined_key.starts_with("time."))
    return problem.time.rule == StepRule::adaptive ? no_value : problem.time.step;
  const Box& box = problem.box;
  const MeshShape& shape = problem.shape;
  const double gaps = problem.sbp.nodes_per_block() - 1;
  if (shape.kind == MeshKind::sphere) {
    const double right_angle = std::acos(0);
    return right_angle * shape.radius / box.blocks[0] / gaps;
  }
  if (shape.kind == MeshKind::file) {
    const auto& [low, high] = shape.loaded->bounds;
    const double area = (high[0] - low[0]) * (high[1] - low[1]);
    return std::sqrt(area / static_cast<double>(shape.loaded->blocks())) / gaps;
  }
  double product = 1;
  for (int axis = 0; axis < box.dimension; ++axis) {
    product *= (box.upper[axis] - box.lower[axis]) / box.blocks[axis] / gaps;
  }
  return (problem.is_sphere() ? shape.radius : 1) * std::pow(product, 1.0 / box.dimension);
}

/// Returns the fraction of a box's directions whose spacing differs between two cases, or 1 if none does.
double refined_fraction(const Case& coarse, const Case& fine) {
  if (coarse.shape.kind == MeshKind::sphere || coarse.shape.kind == MeshKind::file) return 1;
  const auto gap = [](const Case& problem, int axis) {
    return problem.box.along(axis).block_width() / (problem.sbp.nodes_per_block() - 1);
  };
  double refined = 0;
  for (int axis = 0; axis < fine.box.dimension; ++axis)
    refined += gap(coarse, axis) != gap(fine, axis) ? 1 : 0;
  return refined > 0 ? refined / fine.box.dimension : 1;
}

double final_diagnostic(const Trial& trial, const std::string& name) {
  if (!trial.ending || trial.ending->status != RunStatus::completed) return no_value;
  for (const Diagnostic& entry : trial.ending->diagnostics) {
    if (entry.name == name) return entry.value;
  }
  return no_value;
}

void add_error_columns(const Variation& refinement, const std::vector<Trial>& trials,
                       std::vector<Column>& columns) {
  std::vector<double> spacings;
  for (const Trial& trial : trials) spacings.push_back(spacing(trial.problem, refinement.key));
  columns.push_back({"spacing", spacings, nullptr});

  const Case& first = trials.front().problem;
  for (const std::string norm : {"l2", "max"}) {
    for (const auto& variable : equation_of(first).variables) {
      Column errors{norm + "_error_" + variable.name, {}, norm == "l2" ? "{:.3e}" : nullptr};
      Column orders{norm + "_order_" + variable.name, {}, norm == "l2" ? "{:.2f}" : nullptr};
      for (std::size_t k = 0; k < trials.size(); ++k) {
        errors.values.push_back(final_diagnostic(trials[k], errors.name));
        const bool has_coarser = k % refinement.values.size() > 0 &&
                                 trials[k].problem.sbp.family == trials[k - 1].problem.sbp.family &&
                                 trials[k].problem.sbp.order == trials[k - 1].problem.sbp.order;
        double order = no_value;
        if (has_coarser) {
          // A direction that is not refined would dilute the geometric mean, and so inflate the order.
          const double log_ratio = std::log(spacings[k - 1] / spacings[k]) /
                                   refined_fraction(trials[k - 1].problem, trials[k].problem);
          order = std::log(errors.values[k - 1] / errors.values[k]) / log_ratio;
        }
        orders.values.push_back(order);
      }
      columns.push_back(errors);
      columns.push_back(orders);
    }
  }
}

std::vector<Column> number_columns(const StudyOptions& study, const std::vector<Trial>& trials) {
  std::vector<Column> columns;
  const auto add = [&](const char* name, const char* short_format, const auto& value_of) {
    columns.push_back({name, {}, short_format});
    for (const Trial& trial : trials) {
      columns.back().values.push_back(trial.ending ? static_cast<double>(value_of(*trial.ending)) : no_value);
    }
  };
  const bool is_sweep = study.kind == StudyKind::sweep;
  add("time", "{:.6g}", [](const Summary& run) { return run.progress.time; });
  add("steps", is_sweep ? "{}" : nullptr, [](const Summary& run) { return run.progress.steps; });
  add("rhs_evaluations", nullptr, [](const Summary& run) { return run.progress.rhs_evaluations; });
  add("nodes", "{}", [](const Summary& run) { return run.nodes; });
  add("stepping_seconds", is_sweep ? "{:.2f}" : nullptr,
      [](const Summary& run) { return run.stepping_seconds; });
  if (!is_sweep) add_error_columns(study.variations.back(), trials, columns);
  return columns;
}

Table make_table(const StudyOptions& study, const std::vector<Trial>& trials, bool is_short) {
  Table table(1);
  for (const Variation& variation : study.variations) table.front().push_back(variation.key);
  table.front().emplace_back("status");
  for (const Trial& trial : trials) {
    table.emplace_back(trial.values).push_back(trial.ending ? to_string(trial.ending->status) : "pending");
  }
  for (const Column& column : number_columns(study, trials)) {
    const char* format = is_short ? column.short_format : "{}";
    if (format == nullptr) continue;
    table.front().push_back(column.name);
    for (std::size_t k = 0; k < trials.size(); ++k) {
      const double value = column.values[k];
      table[k + 1].push_back(std::isfinite(value) ? fmt::format(fmt::runtime(format), value) : "");
    }
  }
  return table;
}

}  // namespace

Table full_table(const StudyOptions& study, const std::vector<Trial>& trials) {
  Table table = make_table(study, trials, false);
  table.front().emplace_back("folder");
  for (std::size_t k = 0; k < trials.size(); ++k) table[k + 1].push_back(trials[k].folder);
  return table;
}

Table short_table(const StudyOptions& study, const std::vector<Trial>& trials) {
  return make_table(study, trials, true);
}

}  // namespace billow
