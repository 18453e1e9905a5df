#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "src/case/limits.hpp"
#include "src/case/reader.hpp"

namespace billow {
namespace {

/// Returns the names that snapshots, sources and boundaries have for other things.
std::vector<std::string> names_in_use(const EquationInfo& equation) {
  std::vector<std::string> names{"x",         "y",         "z",         "lon",         "lat",   "weights",
                                 "weights_x", "weights_y", "restart",   "vorticity",   "kind",  "where",
                                 "discharge", "total",     "level",     "temperature", "speed", "surface",
                                 "max_depth", "max_level", "max_speed", "arrival_time"};
  for (const auto& variable : equation.variables) names.insert(names.end(), {variable.name, variable.source});
  for (const BoundaryDescription& kind : equation.boundaries) {
    // A kind's keys can clash with a tracer's name only if its table takes tracers too.
    if (kind.tracers == BoundaryDescription::Default::none) continue;
    for (const auto& value : kind.values) names.push_back(value.key);
  }
  for (const auto& force : equation.forces) names.push_back(force.name);
  names.insert(names.end(), equation.fixed_fields.begin(), equation.fixed_fields.end());
  return names;
}

}  // namespace

std::vector<std::string> read_tracer_names(const Value& root, const EquationInfo& equation, Faults& faults) {
  const Value* list = root.find("equation.tracers");
  if (list == nullptr || !equation.features.tracers) return {};
  const std::span<const Value> items = list->type == Value::Type::list ? list->items : std::span(list, 1);
  if (items.size() > limits::tracers) {
    faults.add(*list, fmt::format("the limit is {} tracers", limits::tracers));
    return {};
  }
  const std::vector<std::string> taken = names_in_use(equation);
  std::vector<std::string> names;
  for (const Value& item : items) {
    if (item.type != Value::Type::text || !is_identifier(item.text)) {
      faults.add(*list,
                 "expected names of letters, digits and _, as in [\"dye\"], but found " + item.shown());
    } else if (std::ranges::count(taken, item.text) > 0) {
      faults.add(*list, fmt::format("'{}' has its meaning already; choose another name", item.text));
    } else if (std::ranges::count(names, item.text) > 0) {
      faults.add(*list, fmt::format("'{}' comes twice", item.text));
    } else {
      names.push_back(item.text);
    }
  }
  return names;
}

}  // namespace billow
