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

/// Whether a part that holds a discharge or a level has it.
void check_one_value(Reader& reader, const Value& value, const BoundaryPart& part) {
  const bool is_level = part.kind == BoundaryKind::level;
  if (!reader.equation()->has_surface) {
    reader.faults().add(value, fmt::format("{} sides are for shallow water, not {}",
                                           is_level ? "level" : "discharge", reader.equation()->name));
  } else if (value.find(part.value_name()) == nullptr) {
    reader.faults().add(
        value, is_level ? "needs the height of the surface: { kind = \"level\", level = 1 }"
                        : "needs what enters per unit width, { kind = \"discharge\", discharge = 1 }, "
                          "or a `total` for the whole side");
  } else if (part.is_total && value.find("discharge") != nullptr) {
    reader.faults().add(*value.find("total"), "give either the discharge per unit width or the total");
  }
}

/// The part's formulas, with what is left out filled in. Returns the keys that it may have for them.
std::vector<std::string> read_formulas(Reader& reader, const Value& value, BoundaryPart& part) {
  const EquationDescription& equation = *reader.equation();
  const bool may_be_warm = part.kind == BoundaryKind::no_slip && equation.has_temperature;
  part.is_total = part.kind == BoundaryKind::discharge && value.find("total") != nullptr;
  part.has_temperature = may_be_warm && value.find("temperature") != nullptr;
  if (part.kind == BoundaryKind::inflow && !equation.has_temperature) {
    reader.faults().add(value, fmt::format("inflow sides are for a gas, not {}; {}", equation.name,
                                           equation.has_surface ? "a river is a discharge side"
                                                                : "give a table of formulas"));
    return keys_of_part(part, equation, reader.dimension());
  }
  if (part.holds_one_value()) check_one_value(reader, value, part);
  std::vector<std::string> keys = keys_of_part(part, equation, reader.dimension());
  for (std::size_t k = 0; k < keys.size(); ++k) {
    const bool has_far_field = part.kind == BoundaryKind::outflow ||
                               (part.kind == BoundaryKind::inflow && k + 1 == equation.first_tracer()) ||
                               (part.holds_one_value() && k >= equation.first_tracer());
    if (const Value* given = keys[k].empty() ? nullptr : value.find(keys[k])) {
      part.state.push_back(read_formula(
          reader, *given, part.is_total && k == 0 ? Key::Type::field_in_time : Key::Type::field));
      continue;
    }
    part.state.push_back(has_far_field ? std::string(FormulaGraph::initial_prefix) + keys[k] : "0");
    if ((part.kind == BoundaryKind::state || part.kind == BoundaryKind::inflow) && !has_far_field &&
        !keys[k].empty() && !is_optional(equation, reader.dimension(), k))
      reader.faults().add(value, keys[k], "missing; a given state is a table of formulas, like [initial]");
  }
  std::erase(keys, "");
  if (part.kind == BoundaryKind::discharge)
    keys.insert(keys.begin() + (part.is_total ? 0 : 1), part.is_total ? "discharge" : "total");
  if (may_be_warm && !part.has_temperature) keys.emplace_back("temperature");
  return keys;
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
  if (part.kind != BoundaryKind::periodic)
    std::ranges::move(read_formulas(reader, value, part), std::back_inserter(known));
  reader.reject_unknown(value, known);
  if (part.is_wall() && !equation->has_velocity) {
    reader.faults().add(
        value, fmt::format("{} has no walls; use periodic, outflow or a table of formulas", equation->name));
  }
  return part;
}

/// No parts for a periodic side; nothing at all if a fault hides what the side is.
std::optional<std::vector<BoundaryPart>> read_parts_of_boundary(Reader& reader, const Value* side) {
  std::vector<BoundaryPart> parts;
  if (side == nullptr) return parts;
  const std::span<const Value> values = side->type == Value::Type::list ? side->items : std::span(side, 1);
  if (values.empty() || values.size() > limits::parts_of_a_boundary) {
    reader.faults().add(*side, fmt::format("a side has 1 to {} parts", limits::parts_of_a_boundary));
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

void read_box_boundaries(Reader& reader, const Value& section, Case& problem) {
  const std::vector<std::string>& names = box_boundary_names();
  for (std::size_t side = 0; side < 2U * reader.dimension(); side += 2) {
    const auto lower = read_parts_of_boundary(reader, section.find(names[side]));
    const auto upper = read_parts_of_boundary(reader, section.find(names[side + 1]));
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
void read_file_boundaries(Reader& reader, const Value& section, bool has_solid, Case& problem) {
  std::map<std::string, const Value*> sides;
  for (const Value& side : section.items) {
    if (!has_solid || side.key != "solid") sides[side.key] = &side;
  }
  for (const auto& [name, side] : sides) {
    problem.boundary_names.push_back(name);
    problem.boundary.push_back(read_parts_of_boundary(reader, side).value_or(std::vector<BoundaryPart>{}));
  }
}

}  // namespace

void read_boundary(Reader& reader, Case& problem) {
  const Value* section = reader.root().find("boundary");
  if (section != nullptr && section->type != Value::Type::table) return;
  const bool has_solid = reader.root().find("mesh.solid") != nullptr && reader.dimension() == 2;
  if (problem.shape.kind != MeshKind::box) {
    problem.boundary_names.clear();
    problem.boundary.clear();
  }
  if (section != nullptr) {
    if (problem.shape.kind == MeshKind::box) read_box_boundaries(reader, *section, problem);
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
