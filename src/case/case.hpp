#pragma once

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kernels/choices.hpp"
#include "src/data/data_table.hpp"
#include "src/mesh/geometry.hpp"

#include "src/operators/sbp_operator.hpp"

namespace billow {

/// A case file can describe a mesh of no more axes than this.
constexpr int most_case_axes = 2;

/// One formula per variable of the equation, in the order of its description.
using StateFormulas = std::vector<std::string>;

struct EquationChoice {
  std::string name;
  std::vector<double> parameters;         ///< In the order of the equation's description.
  std::vector<std::string> fixed_fields;  ///< Formulas, in the same order.
  std::vector<std::string> forces;        ///< Likewise.

  double viscosity{0}, kinematic_viscosity{0}, prandtl{0.72};
  std::vector<std::string> tracers;   ///< Each is one more variable, after the equation's own.
  std::vector<double> diffusivities;  ///< For each tracer.

  [[nodiscard]] bool is_viscous() const { return viscosity > 0 || kinematic_viscosity > 0; }
  [[nodiscard]] double fastest_tracer() const {
    return diffusivities.empty() ? 0 : *std::max_element(diffusivities.begin(), diffusivities.end());
  }
};

enum class MeshKind { box, sphere, file };

/// What makes a mesh other than a plain box. A sphere has the blocks of `Case::box` along each panel's edge.
struct MeshShape {
  MeshKind kind{MeshKind::box};
  std::vector<std::string> map;  ///< Two formulas, or none.
  std::optional<std::string> solid;
  double radius{1};
  std::string file;
  int refine{1};
  std::shared_ptr<const Geometry> loaded;  ///< The file's mesh, once read_files() has read it,
  std::filesystem::path loaded_from;       ///< and where that found it.

  [[nodiscard]] bool is_curved() const { return kind != MeshKind::box || !map.empty(); }
  [[nodiscard]] bool is_plain() const { return !is_curved() && !solid; }
};

struct SchemeChoice {
  Scheme name{Scheme::dp};
  double strength{1};
  Limiter limiter{Limiter::none};
};

/// A stretch of one side of the mesh. At each node the first part whose `where` is not 0 applies.
struct BoundaryPart {
  BoundaryKind kind{BoundaryKind::wall};  ///< Never periodic.
  std::string where{"1"};                 ///< A formula of place and time; "1" in a side's last part.
  /// The given state; an outflow's far field (the initial data by default). A discharge, a level, or a
  /// no-slip wall's temperature takes the place of the first variable.
  StateFormulas state;
  bool is_total{false};  ///< The discharge is that of the whole part, not per unit width.
  bool has_temperature{false};

  [[nodiscard]] bool is_wall() const { return kind == BoundaryKind::wall || kind == BoundaryKind::no_slip; }
  [[nodiscard]] bool holds_one_value() const {
    return kind == BoundaryKind::discharge || kind == BoundaryKind::level;
  }
  /// The key of that one value.
  [[nodiscard]] const char* value_name() const {
    return kind == BoundaryKind::level ? "level" : (is_total ? "total" : "discharge");
  }
};

enum class TimeMethod { ssprk43, ssprk54 };
enum class StepRule { adaptive, cfl, dt, dt_per_dx };

struct TimeChoice {
  double end{0};
  TimeMethod method{TimeMethod::ssprk43};
  StepRule rule{StepRule::adaptive};
  double step{0};  ///< The value of cfl, dt or dt_per_dx.
  double rtol{1e-6}, atol{1e-7};
  std::optional<double> first_dt_per_dx;  ///< Adaptive only; by default the step of cfl 0.1.
  std::optional<double> min_dt;  ///< Shorter steps count as a crash; by default 1e-5 of the first cfl 1 step.
  std::optional<double> max_dt{};
  std::string start{};  ///< The date of t = 0, if it is given.
};

struct OutputChoice {
  double every{0};             ///< Simulated time between snapshots; 0: only the first and the last.
  int diagnostics_every{50};   ///< Steps between rows of diagnostics.csv; each snapshot has a row too.
  double restart_minutes{15};  ///< Wall time between restart files; 0: none.
  int restart_keep{2};
  double gauges_every{0};  ///< Simulated time between rows of gauges.csv; 0: every step.
  bool extremes{false};
  double wet_depth{1e-4};  ///< Shallower water counts as none in the extremes.
};

struct Gauge {
  std::string name;
  std::array<double, 2> place{};  ///< x and y, or lon and lat.
};

/// A problem and how to solve it, checked and with every default filled in.
struct Case {
  std::string title;
  EquationChoice equation;
  Box box;
  MeshShape shape;
  OperatorChoice sbp;
  SchemeChoice scheme;
  std::map<std::string, std::string> definitions;  ///< [define]: name to formula.
  std::map<std::string, DataChoice> data;
  std::string data_folder;  ///< That their paths start from.
  std::vector<Gauge> gauges;
  StateFormulas initial;
  StateFormulas exact, source, equilibrium;  ///< Empty where the case has none.
  /// Those of a box or a file, and last "solid" if blocks are left out.
  std::vector<std::string> boundary_names{"x_min", "x_max", "y_min", "y_max"};
  std::vector<std::vector<BoundaryPart>> boundary =
      decltype(boundary)(2 * most_case_axes);    ///< For each side. Empty: periodic.
  std::vector<std::string> boundaries_left_out;  ///< Those of a box that are periodic only by default.
  TimeChoice time;
  OutputChoice output;
  std::filesystem::path folder;  ///< That the case's paths start from.

  [[nodiscard]] bool is_sphere() const { return shape.kind == MeshKind::sphere; }
  /// Returns how many components a vector has. The count of a block's axes is `box.dimension`.
  [[nodiscard]] int components() const { return is_sphere() ? sphere_components : box.dimension; }
};

}  // namespace billow
