// This file reads [gauges].

#include <algorithm>
#include <climits>
#include <cmath>
#include <numbers>

#include "src/base/text.hpp"
#include "src/case/limits.hpp"
#include "src/case/reader.hpp"

namespace billow {

void read_gauges(Reader& reader, Case& problem) {
  const Value* section = reader.root().find("gauges");
  if (section == nullptr || section->type != Value::Type::table) return;
  std::vector<const Value*> in_order;
  for (const Value& value : section->items) in_order.push_back(&value);
  std::ranges::stable_sort(in_order, {},
                           [](const Value* value) { return value->line > 0 ? value->line : INT_MAX; });
  for (const Value* value : in_order) {
    const std::string& name = value->key;
    const bool spoils_a_heading =
        std::ranges::any_of(name, [](char c) { return is_control(c) || c == ',' || c == '"' || c == '.'; });
    if (name.empty() || name.size() > limits::name_length || spoils_a_heading) {
      reader.faults().add(*value,
                          "a gauge's name heads columns, so it is short and has no comma, point or quote");
      continue;
    }
    const std::optional<Setting> setting = reader.read({"gauges", name, Key::Type::point, ""}, *value);
    if (!setting) continue;
    Gauge gauge{name};
    std::ranges::copy(std::get<std::vector<double>>(*setting), gauge.place.begin());
    const auto [lon, lat] = gauge.place;
    // The limits are a full circle and a right angle, with a little room for rounding.
    constexpr double largest_lon = 2.000001 * std::numbers::pi;
    constexpr double largest_lat = 0.500001 * std::numbers::pi;
    if (problem.is_sphere() && (std::abs(lon) > largest_lon || std::abs(lat) > largest_lat))
      reader.faults().add(*value, "lon and lat are in radians; write degrees as \"139.7*pi/180\"");
    problem.gauges.push_back(gauge);
  }
}

}  // namespace billow
