#include "src/case/load.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <system_error>

#include "src/base/errors.hpp"
#include "src/base/text.hpp"
#include "src/case/builtin_texts.hpp"
#include "src/case/limits.hpp"
#include "src/case/reader.hpp"
#include "src/equations/catalogue.hpp"

namespace billow {
namespace {

const EquationInfo* find_equation(const Value& root, SpaceChoice space) {
  const Value* name = root.find("equation.name");
  if (name == nullptr) return nullptr;
  const std::vector<EquationInfo>& catalogue = equation_catalogue(space);
  const auto found = std::ranges::find(catalogue, choice_spelling(name->text), &EquationInfo::name);
  return found == catalogue.end() ? nullptr : &*found;
}

CaseKind find_kind(const Value& root, Faults& faults) {
  CaseKind kind{nullptr, 2, MeshKind::box};
  const auto has = [&](const char* key) { return root.find(key) != nullptr; };
  kind.has_raster = has("mesh.raster");
  if (has("mesh.sphere"))
    kind.mesh =
        has("mesh.lon") || has("mesh.lat") || kind.has_raster ? MeshKind::sphere_box : MeshKind::sphere;
  if (has("mesh.file")) kind.mesh = MeshKind::file;
  if (kind.mesh == MeshKind::box && !has("mesh.y") && !kind.has_raster) kind.dimension = 1;
  kind.equation = find_equation(root, kind.space());
  const EquationInfo* flat = find_equation(root, {kind.dimension, kind.dimension});
  if (flat != nullptr && kind.equation == nullptr) {
    std::vector<std::string> names;
    for (const EquationInfo& other : equation_catalogue(kind.space())) names.push_back(other.name);
    const std::string others =
        fmt::format("; {} {}", listing(names, "and"), names.size() > 1 ? "do" : "does");
    faults.add(root, "mesh.sphere",
               fmt::format("{} does not run on a sphere{}", flat->name, names.empty() ? "" : others));
  }
  return kind;
}

/// Faults in a newer format would be misleading, so this comes before all else.
void refuse_newer_format(const Value& root, Faults& faults) {
  const Value* version = root.find("format_version");
  if (version == nullptr || !(version->number > case_format_version)) return;
  faults.add(*version, fmt::format("format {} needs a newer Billow; this one reads format {}",
                                   version->shown(), case_format_version));
  faults.throw_if_any();
}

void check_layout(Reader& reader, const std::vector<Key>& keys) {
  const auto names_in = [&](const std::string& section) {
    std::vector<std::string> names;
    for (const Key& key : keys) {
      if (key.section == section) names.push_back(key.name);
    }
    return names;
  };
  std::vector<std::string> top = names_in("");
  top.insert(top.end(), section_names().begin(), section_names().end());
  reader.reject_unknown(reader.root(), top);

  for (const std::string& name : section_names()) {
    const Value* section = reader.root().find(name);
    if (section == nullptr) continue;
    const std::vector<std::string> known = names_in(name);
    const bool keys_are_known =
        !known.empty() && name != "data" && (reader.equation() != nullptr || name != "equation");
    if (section->type != Value::Type::table) {
      reader.faults().add(*section,
                          fmt::format("expected a section [{}]{}, but found {}", name,
                                      known.empty() ? "" : " with " + listing(known), section->shown()));
    } else if (keys_are_known) {
      reader.reject_unknown(*section, known);
    }
  }
}

/// Returns the keys that are missing or have a bad value.
std::vector<std::string> read_keys(Reader& reader, const std::vector<Key>& keys, Case& problem) {
  std::vector<std::string> faulty;
  for (const Key& key : keys) {
    const Value* section = reader.root().find(key.section);
    const bool section_in_use = section != nullptr && !section->items.empty();
    const Value* level = key.name == "depth" && (key.section == "initial" || key.section == "equilibrium")
                             ? reader.root().find(key.section + ".level")
                             : nullptr;
    if (level != nullptr) {
      if (reader.root().find(key.path()) != nullptr)
        reader.faults().add(*level, "give either this or " + key.path());
    } else if (const Value* value = reader.root().find(key.path())) {
      if (const std::optional<Setting> setting = reader.read(key, *value)) {
        key.set(problem, *setting);
      } else {
        faulty.push_back(key.path());
      }
    } else if (key.need == Key::Need::required ||
               (key.need == Key::Need::required_in_section && section_in_use)) {
      reader.faults().add(reader.root(), key.path(), "missing; expected " + key.allowed());
      faulty.push_back(key.path());
    }
  }
  return faulty;
}

/// Stops just past the limit, so that an endless file is refused too.
std::string read_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes(limits::file_bytes + 1, '\0');
  if (file) file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  if (!file.is_open() || file.bad()) {
    throw InputError(fmt::format("cannot read {}: {}", path, std::generic_category().message(errno)));
  }
  bytes.resize(static_cast<std::size_t>(file.gcount()));
  return bytes;
}

CaseNotes take_notes(const Value& root, const Case& problem, const Faults& faults) {
  CaseNotes notes;
  for (const Value& section : root.items) {
    for (const Value& value : section.items) notes.places[value.path] = faults.place(value);
  }
  if (const Value* level = root.find("initial.level")) notes.places["initial.depth"] = faults.place(*level);
  if (!faults.encoding_warning().empty()) notes.warnings.push_back(faults.encoding_warning());
  for (const std::string& remark : warnings_of_settings(root, problem))
    notes.warnings.push_back(notes.located(remark));
  for (const std::string& remark : likely_slips(problem)) notes.warnings.push_back(notes.located(remark));
  return notes;
}

}  // namespace

std::string CaseNotes::located(const std::string& message) const {
  std::vector<std::string> lines;
  std::istringstream stream(message);
  for (std::string line; std::getline(stream, line);) {
    const auto place = places.find(line.substr(0, line.find_first_of(" :")));
    lines.push_back(place == places.end() ? line : place->second + ": " + line);
  }
  return fmt::format("{}", fmt::join(lines, "\n"));
}

Case parse_case(const std::string& bytes, const std::string& origin,
                const std::vector<std::string>& overrides, CaseNotes* notes) {
  Faults faults(origin);
  Value root = read_document(bytes, faults);
  refuse_newer_format(root, faults);
  for (const std::string& assignment : overrides) apply_override(root, assignment, faults);
  yield_to_overrides(root);

  CaseKind kind = find_kind(root, faults);
  EquationInfo equation;
  if (kind.equation != nullptr) {
    equation = with_tracers(*kind.equation, read_tracer_names(root, *kind.equation, faults));
    kind.equation = &equation;
  }
  const std::vector<Key> keys = case_keys(kind);
  Case problem = blank_case(kind);
  Reader reader(root, kind, faults);
  check_layout(reader, keys);
  const std::vector<std::string> faulty = read_keys(reader, keys, problem);
  read_boundary(reader, problem);
  for (int face = 0; has_box(kind.mesh) && face < 2 * kind.dimension; ++face) {
    // One boundary that is given as periodic speaks for its opposite too.
    const auto is_given = [&](int k) {
      return root.find("boundary." + problem.boundary_names[k]) != nullptr;
    };
    if (!is_given(face) && !is_given(face ^ 1))
      problem.boundaries_left_out.push_back(problem.boundary_names[face]);
  }
  read_places(reader, problem);
  problem.definitions = reader.read_definitions();
  read_data(reader, problem);
  reconcile(reader, faulty, problem);
  faults.throw_if_any();
  if (notes != nullptr) *notes = take_notes(root, problem, faults);
  return problem;
}

Case load_case(const std::string& path_or_name, const std::vector<std::string>& overrides, CaseNotes* notes) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path_or_name, error);
  // A folder does not hide a built-in case: it may well hold that case's output.
  const bool is_folder = std::filesystem::is_directory(status);
  if (!is_folder && status.type() != std::filesystem::file_type::not_found) {
    Case problem = parse_case(read_file(path_or_name), path_or_name, overrides, notes);
    problem.folder = std::filesystem::path(path_or_name).parent_path();
    return problem;
  }
  if (const BuiltinCase* builtin = find_builtin_case(path_or_name)) {
    return parse_case(builtin->text, builtin->name, overrides, notes);
  }
  std::vector<std::string> names;
  for (const BuiltinCase& builtin : builtin_cases()) names.push_back(builtin.name);
  throw InputError(fmt::format("'{}' is {} a built-in case{}; `billow cases` lists those", path_or_name,
                               is_folder ? "a folder, not a case file or" : "neither a file nor",
                               suggestion(path_or_name, names)));
}

EquationInfo equation_of(const Case& problem) {
  return with_tracers(describe_equation(problem.equation.name, problem.space()), problem.equation.tracers);
}

const std::vector<BuiltinCase>& builtin_cases() {
  static const std::vector<BuiltinCase> cases = [] {
    std::vector<BuiltinCase> all;
    for (const auto& [name, text] : builtin_texts()) {
      Faults faults{std::string(name)};
      const Value root = read_document(text, faults);
      const Value* title = root.find("title");
      all.push_back({std::string(name), title != nullptr ? title->text : "", std::string(text)});
    }
    std::ranges::sort(all, {}, &BuiltinCase::name);
    return all;
  }();
  return cases;
}

const BuiltinCase* find_builtin_case(const std::string& name) {
  const auto found = std::ranges::find(builtin_cases(), choice_spelling(name), &BuiltinCase::name);
  return found == builtin_cases().end() ? nullptr : &*found;
}

}  // namespace billow
