#include "src/case/reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/base/text.hpp"
#include "src/case/limits.hpp"
#include "src/data/cells.hpp"
#include "src/equations/catalogue.hpp"

namespace billow {
namespace {

std::optional<std::string> as_formula(const Value& value) {
  if (value.type == Value::Type::text) return value.text;
  if (value.type == Value::Type::number && std::isfinite(value.number))
    return fmt::format("{}", value.number);
  return std::nullopt;
}

const std::vector<Value>& members(const Value* table) {
  static const std::vector<Value> none;
  return table != nullptr && table->type == Value::Type::table ? table->items : none;
}

/// Returns the keys of every equation on every kind of mesh.
const std::vector<Key>& all_keys() {
  static const std::vector<Key> keys = [] {
    std::vector<Key> gathered;
    for (const CaseKind& kind : every_case_kind())
      std::ranges::move(case_keys(kind), std::back_inserter(gathered));
    return gathered;
  }();
  return keys;
}

/// If the equation is unknown, the names of any equation pass.
std::vector<EquationInfo> candidates(const EquationInfo* chosen, SpaceChoice space) {
  return chosen != nullptr ? std::vector{*chosen} : equation_catalogue(space);
}

std::vector<std::string> variable_names(const EquationInfo* chosen, SpaceChoice space) {
  std::vector<std::string> names;
  for (const EquationInfo& equation : candidates(chosen, space)) {
    for (const auto& variable : equation.variables) names.push_back(variable.name);
  }
  return names;
}

}  // namespace

Reader::Reader(const Value& root, const CaseKind& kind, Faults& faults)
    : root_(root),
      equation_(kind.equation),
      dimension_(kind.dimension),
      space_(kind.space()),
      mesh_(kind.mesh),
      faults_(faults),
      all_formulas_read_(equation_ != nullptr),
      graph_(gather_named_formulas(), variable_names(equation_, space_), place_names(mesh_, dimension_),
             data_entries(root)) {}

std::map<std::string, std::string> Reader::gather_named_formulas() {
  std::map<std::string, std::string> formulas;
  // A value that is no formula is reported when its key is read. Until then a stand-in serves.
  const auto add = [&](const std::string& name, const Value* value, const std::string& stand_in) {
    formulas[name] = value != nullptr ? as_formula(*value).value_or(stand_in) : stand_in;
    named_values_[name] = value;
  };
  const std::vector<Value>& definitions = members(root_.find("define"));
  if (definitions.size() > limits::definitions) {
    faults_.add(root_, "define", fmt::format("the limit is {} definitions", limits::definitions));
    faults_.throw_if_any();
  }
  for (const Value& definition : definitions) {
    if (is_identifier(definition.key)) add(definition.key, &definition, "1");
  }
  for (const EquationInfo& equation : candidates(equation_, space_)) {
    for (const auto& [name, usual] : diffusion_parameters(equation, {})) {
      if (!formulas.contains(name)) add(name, root_.find("equation." + name), fmt::format("{}", usual));
    }
    for (const auto& parameter : equation.parameters) {
      add(parameter.name, root_.find("equation." + parameter.name),
          fmt::format("{}", parameter.default_value));
    }
    for (const auto& force : equation.forces) {
      if (force.is_always_written || !formulas.contains(force.name))
        add(force.name, root_.find("equation." + force.name), "0");
    }
    for (const std::string& field : equation.fixed_fields) add(field, root_.find("equation." + field), "0");
    for (const auto& variable : equation.variables) {
      const std::string name = std::string(FormulaGraph::initial_prefix) + variable.name;
      add(name, root_.find(name), "0");
      const std::string steady = "equilibrium." + variable.name;
      if (!members(root_.find("equilibrium")).empty()) add(steady, root_.find(steady), "0");
    }
    if (!equation.has_surface) continue;
    add("initial.level", nullptr, initial_level);
    for (const std::string section : {"initial", "equilibrium"}) {
      const Value* level = root_.find(section + ".level");
      if (level == nullptr) continue;
      add(section + ".depth", level, "0");
      formulas[section + ".depth"] = depth_at_level(formulas[section + ".depth"]);
    }
  }
  return formulas;
}

std::optional<Setting> Reader::read(const Key& key, const Value& value) {
  switch (key.type) {
    case Key::Type::text:
      return read_text(key, value);
    case Key::Type::path:
      return read_path(key, value);
    case Key::Type::date:
      return read_date(key, value);
    case Key::Type::flag:
      return read_flag(key, value);
    case Key::Type::map:
      return read_map(key, value);
    case Key::Type::choice:
      return read_choice(key, value);
    case Key::Type::real:
    case Key::Type::whole:
      return read_number(key, value);
    case Key::Type::names:
      // read_tracer_names() has read them, since other keys depend on them.
      return std::vector<std::string>{};
    case Key::Type::per_tracer:
    case Key::Type::point:
    case Key::Type::interval:
    case Key::Type::counts:
      return read_list(key, value);
    case Key::Type::force:
    case Key::Type::field_in_space:
    case Key::Type::field_in_time:
    case Key::Type::field:
      break;
  }
  return read_field(key, value);
}

std::nullopt_t Reader::reject(const Key& key, const Value& value, const std::string& advice) {
  faults_.add(value, fmt::format("expected {}, but found {}{}", key.allowed(), value.shown(), advice));
  return std::nullopt;
}

const Subexpression* Reader::compile(const std::string& formula, const Value& value) {
  try {
    const int place = graph_.add(formula);
    return &graph_.subexpressions()[place];
  } catch (const FormulaError& error) {
    all_formulas_read_ = false;
    const Value* culprit = error.culprit.empty() ? nullptr : named_values_.at(error.culprit);
    faults_.add(culprit != nullptr ? *culprit : value, error.what());
    return nullptr;
  }
}

std::optional<std::string> Reader::read_text(const Key& key, const Value& value) {
  if (value.type == Value::Type::number) return value.text.empty() ? value.shown() : value.text;
  if (value.type != Value::Type::text) return reject(key, value);
  if (std::ranges::any_of(value.text, [](char c) { return is_control(c) && c != '\n' && c != '\t'; })) {
    return reject(key, value, ", which holds a control character (in double quotes, write \\\\ for \\)");
  }
  return value.text;
}

/// A path on the command line starts from where the user stands, and not from the case file.
std::optional<std::string> Reader::read_path(const Key& key, const Value& value) {
  std::optional<std::string> path = read_text(key, value);
  if (path && path->empty()) return reject(key, value);
  return path && value.is_override() ? std::filesystem::absolute(*path).lexically_normal().string() : path;
}

std::optional<std::vector<std::string>> Reader::read_map(const Key& key, const Value& value) {
  if (value.type != Value::Type::list || value.items.size() != 2) return reject(key, value);
  std::vector<std::string> formulas;
  for (const Value& item : value.items) {
    if (const auto formula = read_field(key, item)) formulas.push_back(*formula);
  }
  return formulas.size() == 2 ? std::optional(formulas) : std::nullopt;
}

std::optional<std::string> Reader::read_choice(const Key& key, const Value& value) {
  if (value.type != Value::Type::text) return reject(key, value);
  const std::string spelling = choice_spelling(value.text);
  if (std::ranges::count(key.choices, spelling) > 0) return spelling;
  return reject(key, value, suggestion(value.text, key.choices));
}

std::optional<std::string> Reader::read_date(const Key& key, const Value& value) {
  const std::string& text = value.type == Value::Type::text ? value.text : value.literal;
  if (date_in(text)) return text;
  return reject(key, value);
}

std::optional<double> Reader::read_flag(const Key& key, const Value& value) {
  const std::string word = choice_spelling(value.type == Value::Type::text ? value.text : value.literal);
  if (word == "true" || word == "false") return word == "true" ? 1 : 0;
  return reject(key, value);
}

std::optional<std::string> Reader::read_field(const Key& key, const Value& value) {
  std::optional<std::string> formula = as_formula(value);
  if (!formula) return reject(key, value);
  const Subexpression* compiled = compile(*formula, value);
  if (compiled == nullptr) return std::nullopt;
  constexpr unsigned along_y = 0b10010;
  constexpr unsigned position = 0b00111;
  if ((compiled->uses_place & along_y) != 0 && dimension_ == 1) {
    faults_.add(value, "depends on y, but the case is 1D; mesh.y makes it 2D");
    return std::nullopt;
  }
  if (compiled->uses_state && key.section != "source")
    return reject(key, value, ", which depends on the state, as only [source] may");
  if ((compiled->uses_place & position) != 0 && key.type == Key::Type::map)
    return reject(key, value, ", which depends on the x or y that it is to give");
  if (compiled->uses_t && key.type != Key::Type::field && key.type != Key::Type::field_in_time)
    return reject(key, value, ", which depends on t");
  if (compiled->uses_place != 0 && key.type == Key::Type::field_in_time)
    return reject(key, value, ", which depends on place");
  if (compiled->is_constant() && !std::isfinite(compiled->value))
    return reject(key, value, ", which is not finite");
  if (compiled->is_constant() && !key.range.contains(compiled->value)) return reject(key, value);
  return key.type == Key::Type::force && compiled->is_constant() ? fmt::format("{}", compiled->value)
                                                                 : formula;
}

std::optional<double> Reader::read_number(const Key& key, const Value& value) {
  double number = value.number;
  if (value.type == Value::Type::text) {
    const Subexpression* compiled = compile(value.text, value);
    if (compiled == nullptr) return std::nullopt;
    if (!compiled->is_constant())
      return reject(key, value,
                    compiled->uses_state ? ", which depends on the state"
                                         : (compiled->uses_data ? ", which depends on data"
                                                                : ", which depends on place or time"));
    number = compiled->value;
  } else if (value.type != Value::Type::number) {
    return reject(key, value);
  }
  const bool must_be_whole = key.type == Key::Type::whole || key.type == Key::Type::counts;
  if (key.range.contains(number) && (!must_be_whole || number == std::floor(number))) return number;
  return reject(key, value, value.type == Value::Type::text ? fmt::format(", which is {}", number) : "");
}

std::optional<std::vector<double>> Reader::read_list(const Key& key, const Value& value) {
  const bool is_interval = key.type == Key::Type::interval;
  const bool is_per_tracer = key.type == Key::Type::per_tracer;
  const std::size_t length = is_interval ? 2 : (is_per_tracer ? equation_->tracers : dimension_);
  if (length == 0 && root_.find("equation.tracers") == nullptr) {
    faults_.add(value, "needs equation.tracers");
    return std::nullopt;
  }
  if (value.type != Value::Type::list) {
    const bool needs_list = is_interval || (key.type == Key::Type::point && length > 1);
    const std::optional<double> number = needs_list ? reject(key, value) : read_number(key, value);
    return number ? std::optional(std::vector(length, *number)) : std::nullopt;
  }
  if (value.items.size() != length) {
    if (is_per_tracer) return reject(key, value, fmt::format(" for {} tracers", length));
    if (!is_interval) return reject(key, value, fmt::format(" in a {}D case", dimension_));
    return reject(key, value, value.items.size() > 2 ? "; for a decimal comma write a point" : "");
  }
  std::vector<double> numbers;
  for (const Value& item : value.items) {
    if (const std::optional<double> number = read_number(key, item)) numbers.push_back(*number);
  }
  if (numbers.size() != length) return std::nullopt;
  if (is_interval && numbers[0] >= numbers[1]) {
    faults_.add(value, fmt::format("expected {}, but found [{}, {}]", key.allowed(), numbers[0], numbers[1]));
    return std::nullopt;
  }
  return numbers;
}

std::map<std::string, std::string> Reader::read_definitions() {
  const std::vector<Value>& values = members(root_.find("define"));
  std::vector<std::string> in_file;
  for (const Value& value : values) {
    if (value.line > 0) in_file.push_back(value.key);
  }
  // A definition that only the command line has, and nothing uses, is a misspelling.
  for (const Value& value : values) {
    if (value.line == 0 && !graph_.uses(value.key) && all_formulas_read_) {
      faults_.add(value, fmt::format("no formula uses this name{}; the case defines {}",
                                     suggestion(value.key, in_file),
                                     in_file.empty() ? "nothing" : listing(in_file, "and")));
    }
  }

  std::map<std::string, std::string> definitions;
  for (const Value& value : values) {
    const std::optional<std::string> formula = as_formula(value);
    if (!is_identifier(value.key)) {
      faults_.add(value, fmt::format("a name has up to {} letters, digits and _, and starts with no digit",
                                     limits::name_length));
    } else if (FormulaGraph::is_reserved(value.key)) {
      faults_.add(value, "x, y, t and pi have their meanings already; choose another name");
    } else if (named_values_.at(value.key) != &value) {
      if (equation_ == nullptr) continue;
      faults_.add(value, fmt::format("formulas know this name already, as equation.{}; set that", value.key));
    } else if (!formula) {
      faults_.add(value, "expected a finite number or a formula, but found " + value.shown());
    } else if (compile(value.key, value) != nullptr) {
      definitions[value.key] = *formula;
    }
  }
  return definitions;
}

void Reader::reject_unknown(const Value& table, const std::vector<std::string>& known) {
  const std::string holder = table.path.empty() ? "the top of the file" : "[" + table.path + "]";
  for (const Value& member : members(&table)) {
    if (std::ranges::count(known, member.key) > 0) continue;
    faults_.add(member, fmt::format("{}; {} takes {}", why_unknown(member, known), holder,
                                    known.empty() ? "no keys" : listing(known, "and")));
  }
}

std::string Reader::why_unknown(const Value& member, const std::vector<std::string>& known) const {
  const std::vector<Key>& keys = all_keys();
  const bool is_of_box =
      member.path.starts_with("boundary.") && std::ranges::count(box_boundary_names(), member.key) > 0;
  if (is_of_box && dimension_ == 1) return "does not apply in 1D";
  const bool is_of_mesh =
      member.path.starts_with("mesh.") && std::ranges::count(keys, member.path, &Key::path) > 0;
  if (is_of_mesh && !is_on_sphere(mesh_) && (member.key == "lon" || member.key == "lat"))
    return "needs mesh.sphere, the radius";
  if (is_on_sphere(mesh_) &&
      (is_of_mesh || is_of_box || member.key.ends_with("_x") || member.key.ends_with("_y")))
    return "does not apply on a sphere";
  if (is_of_mesh && mesh_ == MeshKind::file) return "does not go with mesh.file";
  if (is_of_mesh) return member.key == "refine" ? "needs mesh.file" : "needs a 2D box, with mesh.y";
  if (member.path == "boundary.solid") return "needs mesh.solid";
  if (equation_ != nullptr && std::ranges::count(keys, member.path, &Key::path) > 0) {
    return fmt::format("does not apply to {} in {}D", equation_->name, dimension_);
  }
  const std::string near = suggestion(member.key, known);
  const auto elsewhere = std::ranges::find(keys, member.key, &Key::name);
  if (!near.empty() || elsewhere == keys.end() || member.key == "name" ||
      member.path.starts_with("boundary.")) {
    return "unknown key" + near;
  }
  return "unknown key here (did you mean " + elsewhere->path() + "?)";
}

}  // namespace billow
