// Reads the tables of named places: [gauges], [sections] and [inflows].

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <numbers>

#include "src/base/text.hpp"
#include "src/case/limits.hpp"
#include "src/case/reader.hpp"

namespace billow {
namespace {

/// Returns the entries of a table in the order of the file, without those whose names will not do.
std::vector<const Value*> named_entries(Reader& reader, const std::string& table, const std::string& what) {
  const Value* section = reader.root().find(table);
  if (section == nullptr || section->type != Value::Type::table) return {};
  std::vector<const Value*> entries;
  for (const Value& value : section->items) {
    const bool spoils_a_heading = std::ranges::any_of(
        value.key, [](char c) { return is_control(c) || c == ',' || c == '"' || c == '.'; });
    if (value.key.empty() || value.key.size() > limits::name_length || spoils_a_heading) {
      reader.faults().add(value, what + " is short and has no comma, point or quote");
    } else {
      entries.push_back(&value);
    }
  }
  std::ranges::stable_sort(entries, {},
                           [](const Value* value) { return value->line > 0 ? value->line : INT_MAX; });
  return entries;
}

std::optional<MapPoint> read_point(Reader& reader, const Value& value, const Case& problem) {
  const std::optional<Setting> setting = reader.read({"gauges", value.key, Key::Type::point, ""}, value);
  if (!setting) return std::nullopt;
  MapPoint point{};
  std::ranges::copy(std::get<std::vector<double>>(*setting), point.begin());
  // The limits are a full circle and a right angle, with a little room for rounding.
  constexpr double largest_lon = 2.000001 * std::numbers::pi;
  constexpr double largest_lat = 0.500001 * std::numbers::pi;
  if (problem.is_sphere() && (std::abs(point[0]) > largest_lon || std::abs(point[1]) > largest_lat))
    reader.faults().add(value, "lon and lat are in radians; write degrees as \"139.7*degree\"");
  return point;
}

void read_gauges(Reader& reader, Case& problem) {
  for (const Value* value : named_entries(reader, "gauges", "a gauge's name heads columns, so it")) {
    if (const auto place = read_point(reader, *value, problem))
      problem.gauges.push_back({value->key, *place});
  }
}

void read_sections(Reader& reader, Case& problem) {
  for (const Value* value : named_entries(reader, "sections", "a section's name heads a column, so it")) {
    const auto is_list = [](const Value& each) { return each.type == Value::Type::list; };
    if (reader.equation() != nullptr && !reader.equation()->features.flow) {
      reader.faults().add(*value, fmt::format("{} has no discharge", reader.equation()->name));
    } else if (reader.dimension() == 1) {
      reader.faults().add(*value, "needs a 2D case; in 1D, a gauge gives the depth and the velocity");
    } else if (!is_list(*value) || value->items.size() < 2 || !std::ranges::all_of(value->items, is_list)) {
      reader.faults().add(*value,
                          "expected two or more points, as in [[0, 0], [0, 1]], but found " + value->shown());
    } else {
      Section section{value->key, {}};
      for (const Value& item : value->items) {
        if (const auto point = read_point(reader, item, problem)) section.points.push_back(*point);
      }
      if (std::ranges::adjacent_find(section.points) != section.points.end())
        reader.faults().add(*value, "has the same point twice in a row");
      problem.sections.push_back(section);
    }
  }
}

void read_inflow(Reader& reader, const Value& entry, Case& problem) {
  Inflow inflow{.name = entry.key, .tracers = {}};
  std::vector<std::string> known;
  for (const Key& key : inflow_keys()) {
    known.push_back(key.name);
    const Value* value = entry.find(key.name);
    if (value == nullptr) {
      if (key.need == Key::Need::required)
        reader.faults().add(entry, key.name, "missing; expected " + key.allowed());
    } else if (key.name == "at") {
      inflow.place = read_point(reader, *value, problem).value_or(MapPoint{});
    } else if (const std::optional<Setting> setting = reader.read(key, *value)) {
      if (key.name == "radius") inflow.radius = std::get<double>(*setting);
      if (key.name == "total") inflow.total = std::get<std::string>(*setting);
    }
  }
  for (const std::string& tracer : problem.equation.tracers) {
    // A tracer that has the name of one of the keys cannot be given here.
    const Value* value = std::ranges::count(known, tracer) == 0 ? entry.find(tracer) : nullptr;
    known.push_back(tracer);
    const auto setting = value != nullptr
                             ? reader.read({"inflows", tracer, Key::Type::field_in_time, ""}, *value)
                             : std::nullopt;
    inflow.tracers.push_back(std::get<std::string>(setting.value_or("0")));
  }
  reader.reject_unknown(entry, known);
  problem.inflows.push_back(inflow);
}

void read_inflows(Reader& reader, Case& problem) {
  const std::vector<const Value*> entries = named_entries(reader, "inflows", "an inflow's name");
  if (entries.size() > limits::inflows)
    return reader.faults().add(reader.root(), "inflows",
                               fmt::format("the limit is {} inflows", limits::inflows));
  for (const Value* entry : entries) {
    if (reader.equation() != nullptr && !reader.equation()->has_surface) {
      reader.faults().add(*entry,
                          fmt::format("is for water, not for {}; use [source]", reader.equation()->name));
    } else if (entry->type != Value::Type::table) {
      reader.faults().add(
          *entry,
          "expected a table such as { at = [0, 0], radius = 1, total = 2 }, but found " + entry->shown());
    } else {
      read_inflow(reader, *entry, problem);
    }
  }
}

}  // namespace

void read_places(Reader& reader, Case& problem) {
  read_gauges(reader, problem);
  read_sections(reader, problem);
  read_inflows(reader, problem);
}

}  // namespace billow
