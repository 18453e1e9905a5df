// From a case back to a case file.

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "src/base/text.hpp"
#include "src/case/keys.hpp"
#include "src/case/load.hpp"
#include "src/formula/syntax.hpp"

namespace billow {
namespace {

/// Returns the shortest digits that read back as the same double.
std::string number_literal(double number) {
  return number == 0 && std::signbit(number) ? "-0.0" : fmt::format("{}", number);
}

std::string string_literal(std::string_view text) {
  std::string literal = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') literal += '\\';
    if (c == '\n') {
      literal += "\\n";
    } else {
      literal += is_control(c) ? fmt::format("\\u{:04x}", int{c}) : std::string(1, c);
    }
  }
  return literal + '"';
}

/// A formula that is only a number goes without quotes, if that reads back as the same text.
std::string formula_literal(const std::string& formula) {
  double number = 0;
  std::from_chars(formula.data(), formula.data() + formula.size(), number);
  return std::isfinite(number) && number_literal(number) == formula && formula != "-0.0"
             ? formula
             : string_literal(formula);
}

std::string setting_literal(const Key& key, const Setting& setting) {
  if (key.type == Key::Type::flag) return std::get<double>(setting) != 0 ? "true" : "false";
  if (const auto* number = std::get_if<double>(&setting)) return number_literal(*number);
  if (const auto* text = std::get_if<std::string>(&setting)) {
    return key.type == Key::Type::text || key.type == Key::Type::path ? string_literal(*text)
                                                                      : formula_literal(*text);
  }
  std::string list;
  if (const auto* texts = std::get_if<std::vector<std::string>>(&setting)) {
    for (const std::string& text : *texts) list += (list.empty() ? "[" : ", ") + string_literal(text);
    return list + "]";
  }
  for (const double number : std::get<std::vector<double>>(setting)) {
    list += (list.empty() ? "[" : ", ") + number_literal(number);
  }
  return list + "]";
}

std::string data_literal(const DataChoice& choice) {
  std::string members;
  for (const auto& [name, text] : {std::pair{"column", choice.column},
                                   {"between", choice.between},
                                   {"time_zone", choice.time_zone},
                                   {"variable", choice.variable}}) {
    if (!text.empty()) members += fmt::format(", {} = {}", name, string_literal(text));
  }
  for (const auto& [name, number] : {std::pair{"band", choice.band},
                                     {"no_data", choice.no_data},
                                     {"missing", choice.missing},
                                     {"outside", choice.outside}}) {
    if (number) members += fmt::format(", {} = {}", name, number_literal(*number));
  }
  const std::string file = string_literal(choice.file);
  return members.empty() ? file : "{ file = " + file + members + " }";
}

std::string point_literal(const MapPoint& point, int dimension) {
  return setting_literal({}, std::vector(point.begin(), point.begin() + dimension));
}

std::string inflow_literal(const Inflow& inflow, const Case& resolved) {
  std::string members = "at = " + point_literal(inflow.place, resolved.box.dimension);
  if (inflow.radius > 0) members += ", radius = " + number_literal(inflow.radius);
  members += ", total = " + formula_literal(inflow.total);
  for (std::size_t k = 0; k < inflow.tracers.size(); ++k) {
    if (inflow.tracers[k] != "0")
      members += fmt::format(", {} = {}", resolved.equation.tracers[k], formula_literal(inflow.tracers[k]));
  }
  return "{ " + members + " }";
}

std::string part_literal(const BoundaryPart& part, bool is_last, const EquationInfo& equation) {
  const std::string kind = string_literal(part.kind.name);
  std::string members = is_last ? "" : ", where = " + formula_literal(part.where);
  const std::vector<std::string> keys = keys_of_part(part, equation);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (!keys[i].empty()) members += fmt::format(", {} = {}", keys[i], formula_literal(part.state.at(i)));
  }
  return members.empty() ? kind : "{ kind = " + kind + members + " }";
}

std::string boundary_literal(const std::vector<BoundaryPart>& parts, const EquationInfo& equation) {
  if (parts.empty()) return string_literal(periodic_name);
  if (parts.size() == 1) return part_literal(parts[0], true, equation);
  std::string list = "[\n";
  for (const BoundaryPart& part : parts)
    list += "  " + part_literal(part, &part == &parts.back(), equation) + ",\n";
  return list + "]";
}

/// Returns the line that shows the default of a key that has no setting, or nothing if no default applies.
std::string default_line(const Key& key, const Case& resolved) {
  if (key.default_note.empty() || key.default_note == "none") return "";
  const bool is_about_data = key.section == "data" || key.path() == "time.start";
  if ((key.step_rule && key.step_rule != resolved.time.rule) || (is_about_data && resolved.data.empty()) ||
      key.section == "equilibrium" || key.type == Key::Type::per_tracer)
    return "";
  if (key.silent_value && key.silent_value != Setting(""))
    return fmt::format("{} = {}\n", key.name, setting_literal(key, *key.silent_value));
  return fmt::format("# {}: {}\n", key.name, key.default_note);
}

/// Returns comments on the defaults of an entry of [data].
std::string default_lines(const std::string& name, const DataChoice& choice) {
  const std::string literal = data_literal(choice);
  std::string lines;
  for (const Key& key : data_keys()) {
    const bool is_given = literal.find(", " + key.name + " = ") != std::string::npos;
    const bool applies = choice.arguments == 1 ? !key.meaning.starts_with("Raster")
                                               : !key.meaning.starts_with("Series") && key.name != "column";
    if (!is_given && applies && !key.default_note.empty() && key.default_note != "none")
      lines += fmt::format("# {}.{}: {}\n", name, key.name, key.default_note);
  }
  return lines;
}

std::string case_text(const Case& resolved, bool with_defaults) {
  const int dimension = resolved.box.dimension;
  const EquationInfo equation = equation_of(resolved);
  std::map<std::string, std::string> sections;
  const auto add = [&](const std::string& section, const std::string& key, const std::string& literal) {
    sections[section] += (is_identifier(key) ? key : string_literal(key)) + " = " + literal + "\n";
  };
  for (const Key& key :
       case_keys({&equation, dimension, resolved.shape.kind, !resolved.shape.raster.empty()})) {
    if (const std::optional<Setting> setting = key.get(resolved)) {
      add(key.section, key.name, setting_literal(key, *setting));
    } else if (const std::string line = default_line(key, resolved); with_defaults && !line.empty()) {
      sections[key.section] += line;
    }
  }
  for (const auto& [name, choice] : resolved.data) {
    add("data", name, data_literal(choice));
    if (with_defaults) sections["data"] += default_lines(name, choice);
  }
  for (const auto& [name, place] : resolved.gauges) add("gauges", name, point_literal(place, dimension));
  for (const auto& [name, points] : resolved.sections) {
    std::string list;
    for (const MapPoint& point : points)
      list += (list.empty() ? "[" : ", ") + point_literal(point, dimension);
    add("sections", name, list + "]");
  }
  for (const Inflow& inflow : resolved.inflows) add("inflows", inflow.name, inflow_literal(inflow, resolved));
  for (const auto& [name, formula] : resolved.definitions) add("define", name, formula_literal(formula));
  for (std::size_t k = 0; k < (dimension == 1 ? 2 : resolved.boundary.size()); ++k) {
    add("boundary", resolved.boundary_names[k], boundary_literal(resolved.boundary.at(k), equation));
  }

  std::string text = sections[""];
  for (const std::string& name : section_names()) {
    if (sections.contains(name)) text += "\n[" + name + "]\n" + sections[name];
  }
  return text;
}

}  // namespace

std::string to_toml(const Case& resolved) { return case_text(resolved, false); }

std::string to_toml_with_defaults(const Case& resolved) { return case_text(resolved, true); }

}  // namespace billow
