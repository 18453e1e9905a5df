#pragma once

#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <variant>
#include <vector>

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
  /// Returns words such as " above 0", or nothing if there are no bounds.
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
  /// This describes a default that is not simply what `get` finds in blank_case().
  std::string default_note{};
  /// This gives nothing if the case has no use for the key.
  std::function<std::optional<Setting>(const Case&)> get{};
  std::function<void(Case&, const Setting&)> set{};
  std::optional<Setting> silent_value{};  ///< At this default, `get` gives nothing.
  std::optional<StepRule> step_rule{};    ///< The key belongs to this way of choosing the step.

  [[nodiscard]] std::string path() const { return section.empty() ? name : section + "." + name; }
  /// Returns what the value may be, in words.
  [[nodiscard]] std::string allowed() const;
};

/// Returns the sections in the order of the file. The keys of [data], [define], [boundary] and the tables
/// of places vary, and are not in the table.
const std::vector<std::string>& section_names();
/// Returns the names of a box's two axes, and of its four boundaries.
std::vector<std::string> axis_names(MeshKind kind);
std::vector<std::string> box_boundary_names(MeshKind kind = MeshKind::box);

/// This word joins two boundaries. It is no kind of any equation.
constexpr const char* periodic_name = "periodic";
/// Returns "periodic", and then the names of the kinds of boundary that this equation has.
std::vector<std::string> boundary_kind_names(const EquationInfo& equation);
/// Returns "periodic", and then the names of the kinds of boundary that any equation has.
const std::vector<std::string>& boundary_kind_names();

/// What decides which keys a case has.
struct CaseKind {
  const EquationInfo* equation;  ///< If this is null, the case has only the keys that all equations have.
  int dimension;
  MeshKind mesh{MeshKind::box};
  bool has_raster{false};  ///< The mesh is taken from a raster.

  [[nodiscard]] int components() const { return is_on_sphere(mesh) ? sphere_components : dimension; }
  [[nodiscard]] SpaceChoice space() const { return {dimension, components()}; }
};
/// Returns each equation on each kind of mesh that it runs on, in 2D.
std::vector<CaseKind> every_case_kind();

std::vector<Key> case_keys(const CaseKind& kind);

/// Returns a case that holds the default of each key.
Case blank_case(const CaseKind& kind);

/// Returns the names of a Place's entries in formulas. Those that this kind of mesh lacks are empty.
std::vector<std::string> place_names(MeshKind kind, int axes);

/// Returns whether this variable of the equation may be left out of a state, and is then 0.
bool is_optional(const EquationInfo& equation, std::size_t variable);

/// In a flow with a surface, a level may stand for the depth. These convert between the two.
constexpr const char* initial_level = "initial.depth + topography";
std::string depth_at_level(const std::string& level);

/// Returns the keys of a table in [data]. They store nothing.
const std::vector<Key>& data_keys();
/// Returns the keys of a table in [inflows], besides the tracers. They store nothing.
const std::vector<Key>& inflow_keys();

/// Returns the key of each formula in a part's `state`. It is empty where the part's kind has no formula.
std::vector<std::string> keys_of_part(const BoundaryPart& part, const EquationInfo& equation);

/// Returns the numbers of [equation] that formulas may name, unless a definition hides them.
std::vector<std::pair<std::string, double>> diffusion_parameters(const EquationInfo& equation,
                                                                 const EquationChoice& choice);

constexpr int default_finite_difference_order = 6;
constexpr double default_cfl = 1;
/// A limiter's step need never be shorter than that of this cfl, at which its capped dissipation is stable.
constexpr double limiter_cfl = 0.5;
/// Up to this cfl, Rusanov's flux keeps a gas positive in the stages of ssprk43.
constexpr double positive_cfl = 2;
constexpr double shore_cfl = 3;
/// Returns whether a case is of water that may run dry.
bool may_run_dry(const Case& problem);
/// Returns the default cfl of a case with a limiter. Water with shores needs no bound for its depth, and
/// takes a step nearly as long as is stable.
double limited_cfl(const Case& problem);
/// Returns the cfl beyond which water with shores is unstable on some beds.
inline double stable_cfl(const Case& problem) { return 1.15 * limited_cfl(problem); }

}  // namespace billow
