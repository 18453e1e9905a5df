// Reads [boundary]: each side is one part or a list of parts, and a part is a word or a table.

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "src/case/limits.hpp"
#include "src/case/reader.hpp"

namespace billow {
namespace {

std::optional<BoundaryKind> read_kind(Reader& reader, const Value& part) {
  const Value* word = part.type == Value::Type::table ? part.find("kind") : &part;
  if (word == nullptr) return BoundaryKind::state;
  const std::vector<std::string>& names = boundary_kind_names();
  const std::optional<Setting> name =
      reader.read({"boundary", "kind", Key::Type::choice, "", {}, names}, *word);
  if (!name) return std::nullopt;
  return static_cast<BoundaryKind>(std::ranges::find(names, std::get<std::string>(*name)) - names.begin());
}

std::string read_formula(Reader& reader, const Value& value, Key::Type type = Key::Type::field) {
  return std::get<std::string>(reader.read({"boundary", value.key, type, ""}, value).value_or("0"));
}

/// The discharge or the level of a part. Returns the keys that the part may have for it.
std::vector<std::string> read_one_value(Reader& reader, const Value& value, BoundaryPart& part) {
  const bool is_level = part.kind == BoundaryKind::level;
  part.is_total = !is_level && value.find("total") != nullptr;
  const Value* given = value.find(part.value_name());
  if (!reader.equation()->has_surface) {
    reader.faults().add(value, fmt::format("{} sides are for shallow water, not {}",
                                           is_level ? "level" : "discharge", reader.equation()->name));
  } else if (given == nullptr) {
    reader.faults().add(
        value, is_level ? "needs the height of the surface: { kind = \"level\", level = 1 }"
                        : "needs what enters per unit width, { kind = \"discharge\", discharge = 1 }, "
                          "or a `total` for the whole side");
  } else if (part.is_total && value.find("discharge") != nullptr) {
    reader.faults().add(*given, "give either the discharge per unit width or the total");
  } else {
    part.state = {read_formula(reader, *given, part.is_total ? Key::Type::field_in_time : Key::Type::field)};
  }
  if (is_level) return {"level"};
  return {"discharge", "total"};
}

/// A given state, or the far field of an outflow.
StateFormulas read_state(Reader& reader, const Value& part, BoundaryKind kind) {
  const EquationDescription& equation = *reader.equation();
  StateFormulas state;
  for (const auto& variable : equation.variables) {
    if (const Value* value = part.find(variable.name)) {
      state.push_back(read_formula(reader, *value));
    } else if (kind == BoundaryKind::outflow) {
      state.push_back(std::string(FormulaGraph::initial_prefix) + variable.name);
    } else {
      if (!is_velocity(equation, reader.dimension(), state.size())) {
        reader.faults().add(part, variable.name,
                            "missing; a given state is a table of formulas, like [initial]");
      }
      state.emplace_back("0");
    }
  }
  return state;
}

std::optional<BoundaryPart> read_part(Reader& reader, const Value& value, bool is_last) {
  const std::optional<BoundaryKind> kind = read_kind(reader, value);
  if (!kind) return std::nullopt;
  BoundaryPart part{.kind = *kind, .state = {}};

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

  const EquationDescription* equation = reader.equation();
  if (equation == nullptr) return part;
  std::vector<std::string> known{"kind", "where"};
  if (part.kind == BoundaryKind::state || part.kind == BoundaryKind::outflow) {
    for (const auto& variable : equation->variables) known.push_back(variable.name);
    part.state = read_state(reader, value, part.kind);
  } else if (part.holds_one_value()) {
    for (const std::string& key : read_one_value(reader, value, part)) known.push_back(key);
  }
  reader.reject_unknown(value, known);
  if (part.kind == BoundaryKind::wall && !equation->has_velocity) {
    reader.faults().add(
        value, fmt::format("{} has no walls; use periodic, outflow or a table of formulas", equation->name));
  }
  return part;
}

/// No parts for a periodic side; nothing at all if a fault hides what the side is.
std::optional<std::vector<BoundaryPart>> read_side(Reader& reader, const Value* side) {
  std::vector<BoundaryPart> parts;
  if (side == nullptr) return parts;
  const std::span<const Value> values = side->type == Value::Type::list ? side->items : std::span(side, 1);
  if (values.empty() || values.size() > limits::parts_of_a_side) {
    reader.faults().add(*side, fmt::format("a side has 1 to {} parts", limits::parts_of_a_side));
    return std::nullopt;
  }
  bool readable = true;
  for (const Value& value : values) {
    const std::optional<BoundaryPart> part = read_part(reader, value, &value == &values.back());
    if (!part) {
      readable = false;
    } else if (part->kind != BoundaryKind::periodic) {
      parts.push_back(*part);
    } else if (values.size() > 1) {
      reader.faults().add(value, "only a whole side can be periodic; give this part another kind");
    }
  }
  return readable ? std::optional(parts) : std::nullopt;
}

void read_box_sides(Reader& reader, const Value& section, Case& problem) {
  const std::vector<std::string>& names = box_side_names();
  for (std::size_t side = 0; side < 2U * reader.dimension(); side += 2) {
    const auto lower = read_side(reader, section.find(names[side]));
    const auto upper = read_side(reader, section.find(names[side + 1]));
    if (!lower || !upper) continue;
    problem.boundary.at(side) = *lower;
    problem.boundary.at(side + 1) = *upper;
    if (lower->empty() == upper->empty()) continue;
    const std::size_t periodic = lower->empty() ? side : side + 1;
    reader.faults().add(
        section, names[periodic ^ 1U],
        fmt::format("faces {}, which is periodic; opposite sides are both periodic or neither, "
                    "and a side that is left out is periodic",
                    names[periodic]));
  }
}

/// Which names there are is known only once the file has been read.
void read_file_sides(Reader& reader, const Value& section, bool has_solid, Case& problem) {
  std::map<std::string, const Value*> sides;
  for (const Value& side : section.items) {
    if (!has_solid || side.key != "solid") sides[side.key] = &side;
  }
  for (const auto& [name, side] : sides) {
    problem.side_names.push_back(name);
    problem.boundary.push_back(read_side(reader, side).value_or(std::vector<BoundaryPart>{}));
  }
}

}  // namespace

void read_boundary(Reader& reader, Case& problem) {
  const Value* section = reader.root().find("boundary");
  if (section != nullptr && section->type != Value::Type::table) return;
  const bool has_solid = reader.root().find("mesh.solid") != nullptr && reader.dimension() == 2;
  if (problem.shape.kind != MeshKind::box) {
    problem.side_names.clear();
    problem.boundary.clear();
  }
  if (section != nullptr) {
    if (problem.shape.kind == MeshKind::box) read_box_sides(reader, *section, problem);
    if (problem.shape.kind == MeshKind::file) read_file_sides(reader, *section, has_solid, problem);
    std::vector<std::string> known = problem.side_names;
    if (reader.dimension() == 1) known.resize(2);
    if (has_solid) known.emplace_back("solid");
    reader.reject_unknown(*section, known);
  }
  if (!has_solid) return;
  const auto parts = read_side(reader, reader.root().find("boundary.solid"));
  if (parts && parts->empty()) {
    reader.faults().add(reader.root(), "boundary.solid",
                        "mesh.solid opens this side, which needs a kind, such as \"wall\"");
  }
  problem.side_names.emplace_back("solid");
  problem.boundary.push_back(parts.value_or(std::vector<BoundaryPart>{}));
}

}  // namespace billow
