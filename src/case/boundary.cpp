// Reads [boundary]: each boundary is one part or a list of parts, and a part is a word or a table.

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "src/base/text.hpp"
#include "src/case/limits.hpp"
#include "src/case/reader.hpp"

namespace billow {
namespace {

using Names = std::vector<std::string>;
using Default = BoundaryDescription::Default;

/// A table without a `kind` has the kind of this name.
constexpr const char* default_kind_name = "state";

/// Returns the name of a part's kind, if some equation has that kind.
std::optional<std::string> read_kind_name(Reader& reader, const Value& part) {
  const Value* word = part.type == Value::Type::table ? part.find("kind") : &part;
  if (word == nullptr) return default_kind_name;
  const std::optional<Setting> name =
      reader.read({"boundary", "kind", Key::Type::choice, "", {}, boundary_kind_names()}, *word);
  return name ? std::optional(std::get<std::string>(*name)) : std::nullopt;
}

/// Returns the equation's description of this name that suits the part's keys, or null if it has none.
const BoundaryDescription* find_kind(const EquationInfo& equation, const std::string& name,
                                     const Value& part) {
  const BoundaryDescription* usual = nullptr;
  for (const BoundaryDescription& kind : equation.boundaries) {
    if (kind.name != name) continue;
    if (!kind.chosen_by.empty() && part.find(kind.chosen_by) != nullptr) return &kind;
    if (usual == nullptr) usual = &kind;
  }
  return usual;
}

std::string why_kind_is_refused(const EquationInfo& equation, const std::string& name) {
  Names others;
  for (const CaseKind& kind : every_case_kind()) {
    const std::string& other = kind.equation->name;
    const bool has_kind = std::ranges::count(kind.equation->boundaries, name, &BoundaryDescription::name) > 0;
    if (has_kind && other != equation.name && std::ranges::count(others, other) == 0) others.push_back(other);
  }
  return fmt::format("the kind \"{}\" is {}not for {}, which has {}", name,
                     others.empty() ? "" : "for " + listing(others, "and") + ", ", equation.name,
                     listing(boundary_kind_names(equation), "and"));
}

std::string read_formula(Reader& reader, const Value& value, Key::Type type = Key::Type::field) {
  return std::get<std::string>(reader.read({"boundary", value.key, type, ""}, value).value_or("0"));
}

/// Returns whether a kind takes a depth, for which a level may stand.
bool takes_level(const BoundaryDescription& kind, const EquationInfo& equation) {
  return equation.has_surface && !kind.values.empty() &&
         kind.values.front().key == equation.variables.front().name;
}

/// Reads the part's formulas, and fills in those that are left out.
void read_formulas(Reader& reader, const Value& value, BoundaryPart& part) {
  const EquationInfo& equation = *reader.equation();
  const BoundaryDescription& kind = part.kind;
  const Names keys = keys_of_part(part, equation);
  part.state.assign(keys.size(), "0");
  for (std::size_t k = 0; k < keys.size(); ++k) {
    if (keys[k].empty()) continue;
    const Default by_default = k < equation.first_tracer() ? kind.values[k].by_default : kind.tracers;
    const Value* level = k == 0 && takes_level(kind, equation) ? value.find("level") : nullptr;
    if (const Value* given = value.find(keys[k])) {
      if (level != nullptr) reader.faults().add(*level, "give either this or " + keys[k]);
      const bool is_total = k == 0 && kind.divide_total != nullptr;
      part.state[k] = read_formula(reader, *given, is_total ? Key::Type::field_in_time : Key::Type::field);
    } else if (level != nullptr) {
      part.state[k] = depth_at_level(read_formula(reader, *level));
    } else if (by_default == Default::initial) {
      part.state[k] = std::string(FormulaGraph::initial_prefix) + equation.variables[k].name;
    } else if (by_default == Default::required) {
      reader.faults().add(value, keys[k], kind.usage.empty() ? "missing" : "missing; " + kind.usage);
    }
  }
}

/// Refuses the keys that a part's kind lacks. A key that only another description of its name has is known,
/// but does not go with the key that chose this description.
void check_keys(Reader& reader, const Value& value, const BoundaryPart& part) {
  Names known{"kind", "where"};
  std::ranges::move(keys_of_part(part, *reader.equation()), std::back_inserter(known));
  std::erase(known, "");
  if (takes_level(part.kind, *reader.equation())) known.emplace_back("level");
  for (const BoundaryDescription& other : reader.equation()->boundaries) {
    if (other.name != part.kind.name) continue;
    for (const BoundaryDescription::Value& entry : other.values) {
      if (entry.key.empty() || std::ranges::count(known, entry.key) > 0) continue;
      const Value* given = value.find(entry.key);
      if (given != nullptr && part.kind.chosen_by.empty()) continue;
      known.push_back(entry.key);
      if (given != nullptr) reader.faults().add(*given, "give either this or " + part.kind.chosen_by);
    }
  }
  reader.reject_unknown(value, known);
}

/// A periodic part, and any part of a case whose equation is unknown, has nothing but a name for its kind.
std::optional<BoundaryPart> read_part(Reader& reader, const Value& value, bool is_last) {
  const std::optional<std::string> name = read_kind_name(reader, value);
  if (!name) return std::nullopt;
  BoundaryPart part{.kind = {.name = *name}, .state = {}};

  const Value* where = value.find("where");
  if (where == nullptr && !is_last) {
    reader.faults().add(value, "every part of a side but the last needs where = \"a formula\"");
  } else if (where != nullptr && is_last) {
    reader.faults().add(*where,
                        "the last part of a side covers all that is left, so it takes no `where`; "
                        "add a part after it, as in [{where = \"x < 0\", kind = \"wall\"}, \"outflow\"]");
  } else if (where != nullptr) {
    part.where = read_formula(reader, *where);
  }

  const EquationInfo* equation = reader.equation();
  if (equation == nullptr) return part;
  if (*name != periodic_name) {
    const BoundaryDescription* kind = find_kind(*equation, *name, value);
    if (kind == nullptr) {
      reader.faults().add(value, why_kind_is_refused(*equation, *name));
      return part;
    }
    part.kind = *kind;
    read_formulas(reader, value, part);
  }
  check_keys(reader, value, part);
  return part;
}

/// Returns no parts for a periodic boundary, and nothing at all if a fault hides what the boundary is.
std::optional<std::vector<BoundaryPart>> read_parts_of_boundary(Reader& reader, const Value* boundary) {
  std::vector<BoundaryPart> parts;
  if (boundary == nullptr) return parts;
  const std::span<const Value> values =
      boundary->type == Value::Type::list ? boundary->items : std::span(boundary, 1);
  if (values.empty() || values.size() > limits::parts_of_a_boundary) {
    reader.faults().add(*boundary, fmt::format("a side has 1 to {} parts", limits::parts_of_a_boundary));
    return std::nullopt;
  }
  bool readable = true;
  for (const Value& value : values) {
    const std::optional<BoundaryPart> part = read_part(reader, value, &value == &values.back());
    if (!part) {
      readable = false;
    } else if (part->kind.name != periodic_name) {
      parts.push_back(*part);
    } else if (values.size() > 1) {
      reader.faults().add(value, "only a whole side can be periodic; give this part another kind");
    }
  }
  return readable ? std::optional(parts) : std::nullopt;
}

void read_box_boundaries(Reader& reader, const Value& section, Case& problem) {
  const Names& names = problem.boundary_names;
  for (std::size_t first = 0; first < 2U * reader.dimension(); first += 2) {
    const auto lower = read_parts_of_boundary(reader, section.find(names[first]));
    const auto upper = read_parts_of_boundary(reader, section.find(names[first + 1]));
    if (!lower || !upper) continue;
    problem.boundary.at(first) = *lower;
    problem.boundary.at(first + 1) = *upper;
    if (lower->empty() == upper->empty()) continue;
    const std::size_t periodic = lower->empty() ? first : first + 1;
    reader.faults().add(
        section, names[periodic ^ 1U],
        fmt::format("faces {}, which is periodic; opposite sides are both periodic or neither, "
                    "and a side that is left out is periodic",
                    names[periodic]));
  }
}

/// Any name passes here, since the mesh's own names are known only once its file has been read.
void read_file_boundaries(Reader& reader, const Value& section, bool has_solid, Case& problem) {
  std::map<std::string, const Value*> by_name;
  for (const Value& item : section.items) {
    if (!has_solid || item.key != "solid") by_name[item.key] = &item;
  }
  for (const auto& [name, value] : by_name) {
    problem.boundary_names.push_back(name);
    problem.boundary.push_back(read_parts_of_boundary(reader, value).value_or(std::vector<BoundaryPart>{}));
  }
}

}  // namespace

void read_boundary(Reader& reader, Case& problem) {
  const Value* section = reader.root().find("boundary");
  if (section != nullptr && section->type != Value::Type::table) return;
  // The blocks that a raster has no data for are solid too.
  if (!problem.shape.raster.empty() && !problem.shape.solid &&
      reader.root().find("boundary.solid") != nullptr)
    problem.shape.solid = "0";
  const bool has_solid =
      problem.shape.solid || (reader.root().find("mesh.solid") != nullptr && reader.dimension() == 2);
  if (!has_box(problem.shape.kind)) {
    problem.boundary_names.clear();
    problem.boundary.clear();
  }
  if (section != nullptr) {
    if (has_box(problem.shape.kind)) read_box_boundaries(reader, *section, problem);
    if (problem.shape.kind == MeshKind::file) read_file_boundaries(reader, *section, has_solid, problem);
    std::vector<std::string> known = problem.boundary_names;
    if (reader.dimension() == 1) known.resize(2);
    if (has_solid) known.emplace_back("solid");
    reader.reject_unknown(*section, known);
  }
  if (!has_solid) return;
  const auto parts = read_parts_of_boundary(reader, reader.root().find("boundary.solid"));
  if (parts && parts->empty()) {
    reader.faults().add(reader.root(), "boundary.solid",
                        "mesh.solid opens this side, which needs a kind, such as \"wall\"");
  }
  problem.boundary_names.emplace_back("solid");
  problem.boundary.push_back(parts.value_or(std::vector<BoundaryPart>{}));
}

}  // namespace billow
