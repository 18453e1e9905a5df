// Writes the JSON Schema and the manual's tables from the table of keys, and compares them with the
// committed files. With BILLOW_UPDATE_REFERENCE=1 in the environment it rewrites those instead.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <nlohmann/json.hpp>

#include "src/base/text.hpp"
#include "src/case/keys.hpp"
#include "src/case/limits.hpp"
#include "src/equations/catalogue.hpp"
#include "src/formula/graph.hpp"
#include "tests/support/case.hpp"

namespace billow::case_tests {

using Json = nlohmann::ordered_json;

struct DocumentedKey {
  Key key;
  std::string default_text;
  Strings equations;  ///< Those that have the key.

  [[nodiscard]] std::string meaning() const {
    if (key.section == "mesh") return key.meaning;
    if (key.name.ends_with("_east") || key.name.ends_with("_north")) return key.meaning + " (on a sphere)";
    const bool in_all = equations.size() == equation_catalogue({most_case_axes, most_case_axes}).size();
    return key.meaning + (in_all ? "" : " (" + listing(equations, "and") + ")");
  }
};

std::string default_text(const Key& key, const Case& blank) {
  if (key.need == Key::Need::required)
    return key.section == "mesh" ? "required where it applies" : "required";
  if (key.need == Key::Need::required_in_section) return "required in `[" + key.section + "]`";
  if (!key.default_note.empty()) return key.default_note;
  const Setting setting = key.get(blank).value_or("none");
  const auto* number = std::get_if<double>(&setting);
  return number != nullptr ? fmt::format("{}", *number) : std::get<std::string>(setting);
}

std::vector<DocumentedKey> documented_keys() {
  std::vector<DocumentedKey> keys;
  for (const CaseKind& kind : every_case_kind()) {
    for (const Key& key : case_keys(kind)) {
      auto known =
          std::ranges::find(keys, key.path(), [](const DocumentedKey& each) { return each.key.path(); });
      if (known == keys.end()) known = keys.insert(known, {key, default_text(key, blank_case(kind)), {}});
      if (std::ranges::count(known->equations, kind.equation->name) == 0)
        known->equations.push_back(kind.equation->name);
    }
  }
  std::ranges::stable_sort(keys, {}, [](const DocumentedKey& each) {
    return each.key.section.empty()
               ? -1
               : std::ranges::find(section_names(), each.key.section) - section_names().begin();
  });
  return keys;
}

Json value_schema(const Key& key) {
  if (key.type == Key::Type::text || key.type == Key::Type::path || key.type == Key::Type::date)
    return {{"type", "string"}};
  if (key.type == Key::Type::flag) return {{"type", "boolean"}};
  if (key.type == Key::Type::names)
    return {{"type", Strings{"array", "string"}}, {"items", {{"type", "string"}}}};
  if (key.type == Key::Type::choice) return {{"enum", key.choices}};
  const bool is_whole = key.type == Key::Type::whole || key.type == Key::Type::counts;
  Json number{{"type", Strings{is_whole ? "integer" : "number", "string"}}};  // A string is a formula.
  if (std::isfinite(key.range.lowest))
    number[key.range.excludes_lowest ? "exclusiveMinimum" : "minimum"] = key.range.lowest;
  if (std::isfinite(key.range.highest)) number["maximum"] = key.range.highest;
  Json list{{"type", "array"},
            {"items", number},
            {"minItems", is_whole ? 1 : 2},
            {"maxItems", is_whole ? most_case_axes : 2}};
  if (key.type == Key::Type::per_tracer)
    return {{"anyOf", Json::array({number, {{"type", "array"}, {"items", number}}})}};
  if (key.type == Key::Type::counts) return {{"anyOf", Json::array({number, list})}};
  return key.type == Key::Type::interval || key.type == Key::Type::map ? list : number;
}

Strings boundary_keys_of_no_variable() {
  Strings keys;
  for (const CaseKind& kind : every_case_kind()) {
    for (const BoundaryDescription& boundary : kind.equation->boundaries) {
      for (std::size_t k = 0; k < boundary.values.size(); ++k) {
        const std::string& key = boundary.values[k].key;
        if (!key.empty() && key != kind.equation->variables[k].name) keys.push_back(key);
      }
    }
  }
  return keys;
}

/// Returns the kinds of boundary that a case may give as a mere word.
Strings kinds_that_need_no_formula() {
  Strings names = boundary_kind_names();
  for (const CaseKind& kind : every_case_kind()) {
    for (const BoundaryDescription& boundary : kind.equation->boundaries) {
      const auto required = std::ranges::count(boundary.values, BoundaryDescription::Default::required,
                                               &BoundaryDescription::Value::by_default);
      if (required > 0 && boundary.chosen_by.empty()) std::erase(names, boundary.name);
    }
  }
  return names;
}

std::string schema_text() {
  const Json table{{"type", "object"}, {"additionalProperties", false}};
  const Json formula{{"type", Strings{"number", "string"}}};
  Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"},
              {"title", fmt::format("Billow case file, format {}", case_format_version)}};
  schema.update(table);
  Json part = table;
  part["properties"]["kind"] = {{"enum", boundary_kind_names()}};
  part["properties"]["where"] = formula;
  for (const std::string& name : boundary_keys_of_no_variable()) part["properties"][name] = formula;

  for (const std::string& name : section_names()) schema["properties"][name] = table;
  for (const DocumentedKey& documented : documented_keys()) {
    const Key& key = documented.key;
    const bool is_required = key.need == Key::Need::required;
    Json value{{"description",
                documented.meaning() +
                    (key.need == Key::Need::optional ? ". Default: " + documented.default_text : "") + "."}};
    value.update(value_schema(key));
    (key.section.empty() ? schema : schema["properties"][key.section])["properties"][key.name] = value;
    if (is_required && documented.meaning() == key.meaning && key.section != "mesh")
      schema["properties"][key.section]["required"].push_back(key.name);
    if (is_required && (!schema.contains("required") || schema["required"].back() != key.section)) {
      schema["required"].push_back(key.section);
    }
    if (key.section == "initial") part["properties"][key.name] = formula;
  }
  schema["properties"]["define"]["additionalProperties"] = formula;
  Json entry = table;
  entry["required"] = Strings{"file"};
  for (const Key& key : data_keys()) {
    entry["properties"][key.name] = value_schema(key);
    entry["properties"][key.name]["description"] = key.meaning + ".";
  }
  entry["properties"]["column"]["type"] = Strings{"string", "integer"};
  const auto either = [](const Json& one, const Json& other) {
    return Json{{"anyOf", Json::array({one, other})}};
  };
  schema["properties"]["data"]["additionalProperties"] = either({{"type", "string"}}, entry);
  const Json point{{"type", "array"}, {"items", formula}, {"minItems", 1}, {"maxItems", most_case_axes}};
  schema["properties"]["gauges"]["additionalProperties"] = either(formula, point);
  schema["properties"]["sections"]["additionalProperties"] = {
      {"type", "array"}, {"items", point}, {"minItems", 2}};
  Json inflow{{"type", "object"}, {"additionalProperties", formula}, {"required", Strings{"at", "total"}}};
  for (const Key& key : inflow_keys()) {
    inflow["properties"][key.name] =
        key.type == Key::Type::point ? either(formula, point) : value_schema(key);
    inflow["properties"][key.name]["description"] = key.meaning + ".";
  }
  schema["properties"]["inflows"]["additionalProperties"] = inflow;

  const Json word{{"enum", kinds_that_need_no_formula()}};
  const Json one_part{{"$ref", "#/definitions/part"}};
  const Json parts{
      {"type", "array"}, {"items", one_part}, {"minItems", 1}, {"maxItems", limits::parts_of_a_boundary}};
  schema["definitions"]["part"]["anyOf"] = Json::array({word, part});
  schema["definitions"]["side"]["anyOf"] = Json::array({one_part, parts});
  for (const std::string& side : box_boundary_names())
    schema["properties"]["boundary"]["properties"][side]["$ref"] = "#/definitions/side";
  // Each kind of mesh has the keys that it needs, and only a file names its own sides.
  const auto needing = [](const Strings& names) { return Json{{"required", names}}; };
  Json from_raster = needing({"raster"});
  from_raster["not"] = needing({"blocks"});
  schema["properties"]["mesh"]["oneOf"] =
      Json::array({needing({"x", "blocks"}), needing({"sphere", "blocks"}), needing({"file"}), from_raster});
  schema["properties"]["boundary"]["additionalProperties"] = {{"$ref", "#/definitions/side"}};
  Strings sides = box_boundary_names();
  std::ranges::move(box_boundary_names(MeshKind::sphere_box), std::back_inserter(sides));
  sides.emplace_back("solid");
  Json named_sides;
  named_sides["if"]["properties"]["mesh"] = needing({"file"});
  named_sides["else"]["properties"]["boundary"]["propertyNames"]["enum"] = sides;

  // Only a case with tracers has variables of other names.
  Json tracers;
  tracers["if"]["properties"]["equation"] = needing({"tracers"});
  const auto open_to_tracers = [&](Json& holder) {
    Strings names;
    for (const auto& item : holder["properties"].items()) names.push_back(item.key());
    holder["additionalProperties"] = formula;
    return Json{{"propertyNames", {{"enum", names}}}};
  };
  for (const char* name : {"initial", "equilibrium", "exact", "source"})
    tracers["else"]["properties"][name] = open_to_tracers(schema["properties"][name]);
  Json strict = open_to_tracers(schema["definitions"]["part"]["anyOf"][1]);
  strict["items"] = Json(strict);
  tracers["else"]["properties"]["boundary"]["additionalProperties"] = strict;
  schema["allOf"] = Json::array({named_sides, tracers});
  return schema.dump(2) + "\n";
}

std::string key_table() {
  std::string table = "| Key | Value | Default | Meaning |\n|---|---|---|---|\n";
  for (const DocumentedKey& documented : documented_keys()) {
    table += fmt::format("| `{}` | {} | {} | {} |\n", documented.key.path(), documented.key.allowed(),
                         documented.default_text, documented.meaning());
  }
  for (const auto& keys : {data_keys(), inflow_keys()}) {
    for (const Key& key : keys) {
      table += fmt::format("| `{}.NAME.{}` | {} | {} | {} |\n", key.section, key.name, key.allowed(),
                           default_text(key, {}), key.meaning);
    }
  }
  return table;
}

std::string function_list() {
  std::string list;
  const Strings names = FormulaGraph::function_names();
  for (std::size_t i = 0; i < names.size(); ++i) {
    list += "`" + names[i] + (i % 12 == 11 || i + 1 == names.size() ? "`\n" : "` ");
  }
  return list;
}

std::string limit_table() {
  return fmt::format(
      "| What | At most |\n|---|---|\n| size of a case file | {} bytes |\n| length of a formula | {} "
      "characters |\n"
      "| length of a name | {} characters |\n| nesting of brackets, lists or tables | {} |\n| definitions | "
      "{} |\n"
      "| parts of a side | {} |\n| inflows | {} |\n| nodes in the mesh | {:g} |\n| snapshots in a run | {} "
      "|\n"
      "| steps of `dt`, `dt_per_dx` or `max_dt` | {:g} |\n",
      limits::file_bytes, limits::formula_length, limits::name_length, limits::nesting, limits::definitions,
      limits::parts_of_a_boundary, limits::inflows, limits::nodes, limits::snapshots, limits::fixed_steps);
}

void expect_file(const std::string& relative, const std::string& text) {
  if (std::getenv("BILLOW_UPDATE_REFERENCE") != nullptr) std::ofstream(source_path(relative)) << text;
  EXPECT_EQ(contents(source_path(relative)), text)
      << "To rewrite " << relative << ", run this test with BILLOW_UPDATE_REFERENCE=1.";
}

TEST(Reference, TheSchemaFollowsTheCode) { expect_file("docs/case.schema.json", schema_text()); }

/// Whether the text sets the key, or gives its default in a comment, within the key's section.
bool shows_key(const std::string& text, const Key& key) {
  const std::size_t start = key.section.empty() ? 0 : text.find("\n[" + key.section + "]");
  if (start == std::string::npos) return false;
  const std::string section = "\n" + text.substr(start, text.find("\n[", start + 1) - start);
  return section.find("\n" + key.name + " = ") != std::string::npos ||
         section.find("\n# " + key.name + ": " + key.default_note) != std::string::npos;
}

TEST(Reference, CheckShowsEveryDefaultThatApplies) {
  for (const BuiltinCase& builtin : builtin_cases()) {
    const Case problem = load_case(builtin.name);
    const std::string text = to_toml_with_defaults(problem);
    EXPECT_EQ(to_toml(parse(text)), to_toml(problem)) << builtin.name;
    const EquationInfo equation = equation_of(problem);
    const CaseKind kind{&equation, problem.box.dimension, problem.shape.kind};
    for (const Key& key : case_keys(kind)) {
      const bool has_default =
          key.need == Key::Need::optional && default_text(key, blank_case(kind)) != "none";
      const bool is_idle = (key.step_rule && key.step_rule != problem.time.rule) ||
                           (key.section == "equilibrium" && problem.equilibrium.empty()) ||
                           ((key.section == "data" || key.name == "start") && problem.data.empty()) ||
                           (key.name == "tracer_diffusivity" && equation.tracers == 0);
      EXPECT_TRUE(!has_default || shows_key(text, key) != is_idle) << builtin.name << ": " << key.path();
    }
  }
}

TEST(Reference, CheckShowsTheDefaultsOfData) {
  const std::string text = to_toml_with_defaults(
      parse(tube, {"data.a=a.csv", "data.b={file='b.tif', band=2}", "initial.pressure=a(t) + b(x, 0)"}));
  EXPECT_TRUE(
      mentions(text, {"# a.between: linear", "# a.time_zone: ", "# b.between: linear", "# b.variable: "}));
  EXPECT_FALSE(mentions(text, {"# a.band"}) || mentions(text, {"# b.band"}) ||
               mentions(text, {"# b.column"}));
}

TEST(Reference, TheManualFollowsTheCode) {
  std::string manual = contents(source_path("docs/case-reference.md"));
  const auto fill = [&](const std::string& name, const std::string& text) {
    const std::string opening = "<!-- generated: " + name + " -->\n";
    ASSERT_NE(manual.find(opening), std::string::npos) << opening;
    const std::size_t start = manual.find(opening) + opening.size();
    manual.replace(start, manual.find("<!-- end -->", start) - start, "\n" + text + "\n");
  };
  fill("keys", key_table());
  fill("functions", function_list());
  fill("limits", limit_table());
  expect_file("docs/case-reference.md", manual);
}

}  // namespace billow::case_tests
