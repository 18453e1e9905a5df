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

std::string read_formula(Reader& reader, const Value& value) {
  return std::get<std::string>(
      reader.read({"boundary", value.key, Key::Type::field, ""}, value).value_or("0"));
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
  }
  reader.reject_unknown(value, known);
  if (part.kind == BoundaryKind::wall && !equation->is_flow) {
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
      reader.faults().add(value, "only a whole side can be periodic; a part is wall, outflow or state");
    }
  }
  return readable ? std::optional(parts) : std::nullopt;
}

}  // namespace

void read_boundary(Reader& reader, Case& problem) {
  const Value* section = reader.root().find("boundary");
  if (section == nullptr) return;
  const std::vector<std::string> names(side_names().begin(), side_names().begin() + 2L * reader.dimension());
  reader.reject_unknown(*section, names);
  for (std::size_t side = 0; side < names.size(); side += 2) {
    const auto lower = read_side(reader, section->find(names[side]));
    const auto upper = read_side(reader, section->find(names[side + 1]));
    if (!lower || !upper) continue;
    problem.boundary.at(side) = *lower;
    problem.boundary.at(side + 1) = *upper;
    if (lower->empty() == upper->empty()) continue;
    const std::size_t periodic = lower->empty() ? side : side + 1;
    reader.faults().add(
        *section, names[periodic ^ 1U],
        fmt::format("faces {}, which is periodic; opposite sides are both periodic or neither, "
                    "and a side that is left out is periodic",
                    names[periodic]));
  }
}

}  // namespace billow
