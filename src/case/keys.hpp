#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "kernels/equations/description.hpp"
#include "src/case/case.hpp"

// The keys of a case file. This one table drives reading, writing, the JSON Schema and the manual.

namespace billow {

/// The format of case files that this release writes, and the newest that it reads.
constexpr int case_format_version = 1;

/// The finite numbers from `lowest` to `highest`.
struct Range {
  double lowest{-std::numeric_limits<double>::infinity()};
  double highest{std::numeric_limits<double>::infinity()};
  bool excludes_lowest{false};

  [[nodiscard]] bool contains(double number) const;
  /// Such as " above 0"; empty if there are no bounds.
  [[nodiscard]] std::string in_words() const;
};

/// A key's value: a number, a string (text, choice or formula), or a list of either.
using Setting = std::variant<double, std::string, std::vector<double>, std::vector<std::string>>;

struct Key {
  enum class Type {
    text,
    path,
    date,
    flag,
    point,
    choice,
    real,
    whole,
    interval,
    counts,
    map,
    names,
    per_tracer,
    force,
    field_in_space,
    field_in_time,
    field
  };
  enum class Need { optional, required, required_in_section };

  std::string section, name;  ///< The section is empty at the top of the file.
  Type type{Type::text};
  std::string meaning;
  Range range{};
  std::vector<std::string> choices{};
  Need need{Need::optional};
  std::string default_note{};  ///< Where the default is not simply what `get` finds in blank_case().
  std::function<std::optional<Setting>(const Case&)> get{};  ///< Nothing if the case has no use for the key.
  std::function<void(Case&, const Setting&)> set{};
  std::optional<Setting> silent_value{};  ///< A default at which `get` gives nothing.
  std::optional<StepRule> step_rule{};    ///< The way to choose the step that the key belongs to.

  [[nodiscard]] std::string path() const { return section.empty() ? name : section + "." + name; }
  /// What the value may be, in words.
  [[nodiscard]] std::string allowed() const;
};

/// In the order of the file. The keys of [data], [define], [boundary] and [gauges] vary, and are not in the
/// table.
const std::vector<std::string>& section_names();
const std::vector<std::string>& box_boundary_names();
/// In the order of BoundaryKind.
const std::vector<std::string>& boundary_kind_names();

/// What decides which keys a case has.
struct CaseKind {
  const EquationDescription* equation;  ///< With null, only those that every equation has.
  int dimension;
  MeshKind mesh{MeshKind::box};

  [[nodiscard]] int components() const { return mesh == MeshKind::sphere ? sphere_components : dimension; }
};
/// Each equation on each kind of mesh that it runs on, in 2D.
std::vector<CaseKind> every_case_kind();

std::vector<Key> case_keys(const CaseKind& kind);

/// A case that holds the defaults of those keys.
Case blank_case(const CaseKind& kind);

/// The names of a Place's entries in formulas. Those that this kind of mesh lacks are empty.
std::vector<std::string> place_names(MeshKind kind, int axes);

bool is_velocity(const EquationDescription& equation, int dimension, std::size_t variable);
/// Whether this variable of the equation may be left out of a state, and is then 0.
bool is_optional(const EquationDescription& equation, int dimension, std::size_t variable);

/// Whether it has a depth over a topography, so that a level may stand for the depth.
bool has_level(const EquationDescription& equation);
constexpr const char* initial_level = "initial.depth + topography";
std::string depth_at_level(const std::string& level);

/// The keys of a table in [data]. They store nothing.
const std::vector<Key>& data_keys();

/// The key that gives each of a part's formulas; empty for those that it does not have.
std::vector<std::string> keys_of_part(const BoundaryPart& part, const EquationDescription& equation,
                                      int dimension);

/// The numbers of [equation] that formulas may name, unless a definition hides them.
std::vector<std::pair<std::string, double>> diffusion_parameters(const EquationDescription& equation,
                                                                 const EquationChoice& choice);

constexpr int default_finite_difference_order = 6;
constexpr double default_cfl = 1;
/// The limiters are proved for ssprk43 at this cfl, which is their default.
constexpr double limiter_cfl = 0.5;

}  // namespace billow
