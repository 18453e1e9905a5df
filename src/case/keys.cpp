#include "src/case/keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "kernels/method/dissipation.hpp"
#include "src/base/text.hpp"
#include "src/case/limits.hpp"
#include "src/case/load.hpp"
#include "src/equations/catalogue.hpp"

namespace billow {
namespace {

using Names = std::vector<std::string>;
using Type = Key::Type;
using Need = Key::Need;

// These names are in the order of their enumerations.
Names family_names() { return {"dg", "upwind", "drp"}; }
Names scheme_names() { return {"dp", "sbp", "central", "lax-friedrichs", "van-leer-haenel"}; }
Names limiter_names() { return {"none", "positivity", "shock"}; }
Names method_names() { return {"ssprk43", "ssprk54"}; }

constexpr Range positive{.lowest = 0, .excludes_lowest = true};
constexpr Range not_negative{.lowest = 0};

/// Ties a key to the member of a case that `member` returns.
template <class Member>
Key stored_in(Member member, Key key) {
  using Stored = std::remove_cvref_t<std::invoke_result_t<Member, Case&>>;
  key.get = [member, names = key.choices](const Case& c) -> std::optional<Setting> {
    if constexpr (std::is_enum_v<Stored>) {
      return names.at(static_cast<std::size_t>(member(c)));
    } else if constexpr (std::is_arithmetic_v<Stored>) {
      return static_cast<double>(member(c));
    } else {
      return member(c);
    }
  };
  key.set = [member, names = key.choices](Case& c, const Setting& value) {
    if constexpr (std::is_enum_v<Stored>) {
      member(c) = static_cast<Stored>(std::ranges::find(names, std::get<std::string>(value)) - names.begin());
    } else if constexpr (std::is_same_v<Stored, bool>) {
      member(c) = std::get<double>(value) != 0;
    } else if constexpr (std::is_same_v<Stored, std::string>) {
      member(c) = std::get<std::string>(value);
    } else {
      member(c) = static_cast<Stored>(std::get<double>(value));
    }
  };
  return key;
}

#define BILLOW_MEMBER(name) \
  [=](auto& c) -> auto& { return c.name; }

Key required(Key key) {
  key.need = Need::required;
  return key;
}

Key by_default(std::string note, Key key) {
  key.default_note = std::move(note);
  return key;
}

/// Giving this key chooses the step rule.
Key chooses(StepRule rule, Key key) {
  key.step_rule = rule;
  key.get = [rule, get = key.get](const Case& c) { return c.time.rule == rule ? get(c) : std::nullopt; };
  key.set = [rule, set = key.set](Case& c, const Setting& value) {
    c.time.rule = rule;
    set(c, value);
  };
  return key;
}

Key format_key() {
  Key key{"", "format_version", Type::whole, "The format of this file", {1, case_format_version}};
  key.get = [](const Case&) { return double{case_format_version}; };
  key.set = [](Case&, const Setting&) {};
  return key;
}

Key extent_key(int axis, const std::string& name, const std::string& meaning) {
  Key key{"mesh", name, Type::interval, meaning};
  key.get = [axis](const Case& c) -> std::optional<Setting> {
    if (axis >= c.box.dimension || (!c.shape.raster.empty() && !c.shape.has_extent.at(axis)))
      return std::nullopt;
    return std::vector{c.box.lower.at(axis), c.box.upper.at(axis)};
  };
  key.set = [axis](Case& c, const Setting& value) {
    c.shape.has_extent.at(axis) = true;
    c.box.lower.at(axis) = std::get<std::vector<double>>(value).front();
    c.box.upper.at(axis) = std::get<std::vector<double>>(value).back();
  };
  return key;
}

Key blocks_key() {
  Key key{"mesh", "blocks", Type::counts, "The number of blocks (elements)", {1, limits::blocks}};
  key.get = [](const Case& c) -> std::optional<Setting> {
    if (!c.shape.raster.empty() && !c.shape.has_blocks) return std::nullopt;
    return std::vector<double>(c.box.blocks.begin(), c.box.blocks.begin() + c.box.dimension);
  };
  key.set = [](Case& c, const Setting& value) {
    c.shape.has_blocks = true;
    std::ranges::transform(std::get<std::vector<double>>(value), c.box.blocks.begin(),
                           [](double count) { return static_cast<int>(count); });
  };
  return key;
}

std::vector<Key> mesh_keys(const CaseKind& kind) {
  Key map{"mesh", "map", Type::map, "Bends a 2D box"};
  map.get = [](const Case& c) {
    return c.shape.map.empty() ? std::nullopt : std::optional<Setting>(c.shape.map);
  };
  map.set = [](Case& c, const Setting& value) { c.shape.map = std::get<Names>(value); };
  Key solid{"mesh", "solid", Type::field_in_space,
            "Leaves out the blocks at whose centre it is not 0, in 2D"};
  solid.get = [](const Case& c) {
    return c.shape.solid ? std::optional<Setting>(*c.shape.solid) : std::nullopt;
  };
  solid.set = [](Case& c, const Setting& value) { c.shape.solid = std::get<std::string>(value); };

  Key raster{"mesh", "raster", Type::text,
             "In place of a box's blocks: an entry of [data], which gets a node on the centre of each cell; "
             "the extents may crop it"};
  raster.get = [](const Case& c) {
    return c.shape.raster.empty() ? std::nullopt : std::optional<Setting>(c.shape.raster);
  };
  raster.set = [](Case& c, const Setting& value) { c.shape.raster = std::get<std::string>(value); };
  const auto needed = [&](const Key& key) {
    return kind.has_raster ? by_default("none", key) : required(key);
  };

  std::vector<Key> keys;
  // clang-format off
  const Key radius = by_default("none", stored_in(BILLOW_MEMBER(shape.radius), {"mesh", "sphere", Type::real,
      "In place of a box: the radius of a sphere. Without lon and lat it is a cubed sphere, with blocks² blocks to a panel",
      {1e-30, 1e30}}));
  if (kind.mesh == MeshKind::box) {
    keys = {needed(extent_key(0, "x", "The extent of the box along x")),
            by_default("none", extent_key(1, "y", "The extent of the box along y; without it the case is 1D")),
            needed(blocks_key())};
    if (kind.dimension == 2) keys.push_back(by_default("none", map));
  } else if (kind.mesh == MeshKind::sphere) {
    keys = {radius, required(blocks_key())};
  } else if (kind.mesh == MeshKind::sphere_box) {
    keys = {radius,
            needed(extent_key(0, "lon", "The longitudes of a box on a sphere, in radians")),
            needed(extent_key(1, "lat", "Its latitudes")),
            needed(blocks_key())};
  } else {
    keys = {by_default("none", stored_in(BILLOW_MEMBER(shape.file), {"mesh", "file", Type::path,
                "In place of a box: a Gmsh mesh of quadrilaterals"})),
            stored_in(BILLOW_MEMBER(shape.refine), {"mesh", "refine", Type::whole,
                "Cuts each quadrilateral of mesh.file into refine² blocks", {1, 10'000}})};
  }
  // clang-format on
  if (kind.dimension == 2 && has_box(kind.mesh)) keys.push_back(by_default("none", raster));
  if (kind.dimension == 2) keys.push_back(by_default("none", solid));
  return keys;
}

/// A resolved case leaves this key out while it has its default. So a case that does not use it is written as
/// the first release wrote it, and the folders of studies, which are named after that text, keep their names.
Key silent_at(const Setting& usual, const std::string& note, Key key) {
  key.default_note = note;
  key.silent_value = usual;
  key.get = [usual, get = key.get](const Case& c) { return get(c) == usual ? std::nullopt : get(c); };
  return key;
}

Key force_key(const EquationInfo::Force& force, std::size_t index) {
  const Key key = stored_in(
      BILLOW_MEMBER(equation.forces.at(index)),
      {"equation", force.name, Type::force, force.meaning, force.is_friction ? not_negative : Range{}});
  return force.is_always_written ? key : silent_at("0", "0", key);
}

bool conducts_heat(const EquationInfo& equation) { return equation.energy != no_energy; }

void add_viscosity_keys(const EquationInfo& equation, std::vector<Key>& keys) {
  const auto number = [&](double EquationChoice::*member, const char* name, const char* meaning,
                          Range range) {
    const double usual = EquationChoice{}.*member;
    keys.push_back(silent_at(
        usual, fmt::format("{}", usual),
        stored_in(BILLOW_MEMBER(equation.*member), {"equation", name, Type::real, meaning, range})));
  };
  if (equation.has_dynamic_viscosity)
    number(&EquationChoice::viscosity, "viscosity", "The dynamic viscosity", not_negative);
  number(&EquationChoice::kinematic_viscosity, "kinematic_viscosity", "The viscosity over the density",
         not_negative);
  if (conducts_heat(equation)) number(&EquationChoice::prandtl, "prandtl", "The Prandtl number", positive);
}

void add_tracer_keys(std::vector<Key>& keys) {
  Key names{"equation", "tracers", Type::names, "Passive scalars; each name is one more variable"};
  names.get = [](const Case& c) { return c.equation.tracers; };
  names.set = [](Case& /*c*/, const Setting& /*value*/) {};  // blank_case() has them from the description.
  keys.push_back(silent_at(Names{}, "none", names));
  Key rates{"equation", "tracer_diffusivity", Type::per_tracer, "The tracers' kinematic diffusivity",
            not_negative};
  rates.get = [](const Case& c) { return c.equation.diffusivities; };
  rates.set = [](Case& c, const Setting& value) {
    c.equation.diffusivities = std::get<std::vector<double>>(value);
  };
  keys.push_back(silent_at(std::vector<double>{}, "0", rates));
}

Key state_key(StateFormulas Case::*state, std::size_t index, std::size_t size, Key key) {
  key.get = [=](const Case& c) -> std::optional<Setting> {
    if ((c.*state).empty()) return std::nullopt;
    return (c.*state).at(index);
  };
  key.set = [=](Case& c, const Setting& value) {
    (c.*state).resize(size, "0");
    (c.*state)[index] = std::get<std::string>(value);
  };
  return key;
}

std::string order_meaning() {
  const auto range = [](Family family) {
    return fmt::format("{} to {}", available_orders(family).lowest, available_orders(family).highest);
  };
  return fmt::format("The polynomial degree for dg ({}); the interior order for upwind ({}) and drp ({})",
                     range(Family::dg), range(Family::upwind), range(Family::drp));
}

std::vector<Key> common_keys(int dimension) {
  Names equations;
  for (const EquationInfo& equation : equation_catalogue({dimension, dimension}))
    equations.push_back(equation.name);
  // clang-format off
  return {
    format_key(),
    by_default("none", stored_in(BILLOW_MEMBER(title), {"", "title", Type::text, "A name for the case"})),
    silent_at("", "that of the case file", stored_in(BILLOW_MEMBER(data_folder), {"data", "folder", Type::path,
        "The folder that the paths in [data] start from"})),
    required(stored_in(BILLOW_MEMBER(equation.name),
        {"equation", "name", Type::choice, "The conservation law", {}, equations})),

    stored_in(BILLOW_MEMBER(sbp.family), {"operator", "family", Type::choice,
        "Discontinuous Galerkin, upwind or dispersion-relation-preserving finite differences", {},
        family_names()}),
    by_default(fmt::format("{} for dg, else {}", OperatorChoice{}.order, default_finite_difference_order),
        stored_in(BILLOW_MEMBER(sbp.order), {"operator", "order", Type::whole, order_meaning(),
                  {1, static_cast<double>(available_orders(Family::dg).highest)}})),
    stored_in(BILLOW_MEMBER(sbp.lambda), {"operator", "lambda", Type::real,
        "The eigenvalue of the dissipation matrix; used by dg", {.highest = 0}}),
    stored_in(BILLOW_MEMBER(sbp.nodes), {"operator", "nodes", Type::whole,
        "Nodes per block and direction; used by upwind and drp", {2, limits::block_nodes}}),

    stored_in(BILLOW_MEMBER(scheme.name), {"scheme", "name", Type::choice,
        "The form of the fluxes and of the dissipation", {}, scheme_names()}),
    stored_in(BILLOW_MEMBER(scheme.strength), {"scheme", "strength", Type::real,
        "A factor on all dissipation", not_negative}),
    stored_in(BILLOW_MEMBER(scheme.limiter), {"scheme", "limiter", Type::choice,
        "Keeps density, pressure and depth positive; shock also stops ringing", {}, limiter_names()}),

    required(stored_in(BILLOW_MEMBER(time.end), {"time", "end", Type::real,
        "The time at which the run ends", not_negative})),
    silent_at("", "the first row of the series", stored_in(BILLOW_MEMBER(time.start), {"time", "start", Type::date,
        "The date of t = 0, for series with dates"})),
    stored_in(BILLOW_MEMBER(time.method), {"time", "method", Type::choice,
        "The Runge-Kutta method", {}, method_names()}),
    chooses(StepRule::adaptive, stored_in(BILLOW_MEMBER(time.rtol), {"time", "rtol", Type::real,
        "Adaptive steps: the relative tolerance", positive})),
    chooses(StepRule::adaptive, stored_in(BILLOW_MEMBER(time.atol), {"time", "atol", Type::real,
        "Adaptive steps: the absolute tolerance, as a share of each variable's largest size", positive})),
    by_default("the step of cfl 0.1", chooses(StepRule::adaptive,
        stored_in(BILLOW_MEMBER(time.first_dt_per_dx), {"time", "first_dt_per_dx", Type::real,
        "Adaptive steps: the first step over the smallest gap between nodes", positive}))),
    by_default(fmt::format("{} with ssprk54; with a limiter, up to {} for water and {} for a gas, but {} for a gas with shock in 2D", default_cfl, shore_cfl, positive_cfl, limiter_cfl),
        chooses(StepRule::cfl, stored_in(BILLOW_MEMBER(time.step), {"time", "cfl", Type::real,
        "Steps that follow the fastest wave, at this Courant number", positive}))),
    chooses(StepRule::dt, stored_in(BILLOW_MEMBER(time.step), {"time", "dt", Type::real,
        "A fixed step", positive})),
    chooses(StepRule::dt_per_dx, stored_in(BILLOW_MEMBER(time.step), {"time", "dt_per_dx", Type::real,
        "A fixed step, over the smallest gap between nodes", positive})),
    by_default("1e-5 of the first step of cfl 1; 1e-9 for water with a limiter, a source that switches on the state, or a start without waves", stored_in(BILLOW_MEMBER(time.min_dt),
        {"time", "min_dt", Type::real, "A run that needs shorter steps has crashed", positive})),
    by_default("none", stored_in(BILLOW_MEMBER(time.max_dt),
        {"time", "max_dt", Type::real, "No step is longer, however it is chosen", positive})),

    stored_in(BILLOW_MEMBER(output.every), {"output", "every", Type::real,
        "Simulated time between snapshots; 0 for only the first and the last", not_negative}),
    stored_in(BILLOW_MEMBER(output.diagnostics_every), {"output", "diagnostics_every", Type::whole,
        "Steps between rows of diagnostics.csv; each snapshot has a row too", {1, 1e9}}),
    stored_in(BILLOW_MEMBER(output.restart_minutes), {"output", "restart_minutes", Type::real,
        "Minutes of wall time between restart files; 0 for none", {0, 1e6}}),
    stored_in(BILLOW_MEMBER(output.restart_keep), {"output", "restart_keep", Type::whole,
        "How many of those restart files to keep", {1, 1e6}}),
    silent_at(0.0, "0", stored_in(BILLOW_MEMBER(output.gauges_every), {"output", "gauges_every", Type::real,
        "Simulated time between rows of gauges.csv; 0 for every step", not_negative})),
  };
  // clang-format on
}

void add_surface_keys(std::size_t variables, std::vector<Key>& keys) {
  for (const auto& [section, state] :
       {std::pair{"initial", &Case::initial}, {"equilibrium", &Case::equilibrium}}) {
    Key level = state_key(state, 0, variables,
                          {section, "level", state == &Case::initial ? Type::field : Type::field_in_space,
                           "In place of depth, which is then max(0, level - topography)"});
    level.get = [](const Case& /*c*/) { return std::nullopt; };
    level.set = [set = level.set](Case& c, const Setting& value) {
      set(c, depth_at_level(std::get<std::string>(value)));
    };
    keys.push_back(by_default("none", level));
  }
  keys.push_back(
      silent_at(0.0, "false",
                stored_in(BILLOW_MEMBER(output.extremes),
                          {"output", "extremes", Type::flag,
                           "Snapshots also hold max_depth, max_level, max_speed and arrival_time"})));
  const double usual = OutputChoice{}.wet_depth;
  keys.push_back(
      silent_at(usual, fmt::format("{}", usual),
                stored_in(BILLOW_MEMBER(output.wet_depth),
                          {"output", "wet_depth", Type::real,
                           "Shallower water has not arrived, and its speed is no extreme", positive})));
  keys.push_back(by_default(
      "none",
      stored_in(
          BILLOW_MEMBER(output.arrival_rise),
          {"output", "arrival_rise", Type::real,
           "Where it was wet from the start, arrival_time is when the level first moved this much, and not 0",
           positive})));
}

void add_equation_keys(const EquationInfo& equation, std::vector<Key>& keys) {
  for (std::size_t i = 0; i < equation.parameters.size(); ++i) {
    const auto& parameter = equation.parameters[i];
    keys.push_back(stored_in(BILLOW_MEMBER(equation.parameters.at(i)),
                             {"equation",
                              parameter.name,
                              Type::real,
                              parameter.meaning,
                              {.lowest = parameter.above, .excludes_lowest = true}}));
  }
  for (std::size_t i = 0; i < equation.forces.size(); ++i) keys.push_back(force_key(equation.forces[i], i));
  for (std::size_t i = 0; i < equation.fixed_fields.size(); ++i) {
    const std::string& name = equation.fixed_fields[i];
    keys.push_back(stored_in(BILLOW_MEMBER(equation.fixed_fields.at(i)),
                             {"equation", name, Type::field_in_space, "The " + name + ", fixed in time"}));
  }
  if (equation.features.viscosity) add_viscosity_keys(equation, keys);
  if (equation.features.tracers) add_tracer_keys(keys);
  const std::size_t size = equation.variables.size();
  for (std::size_t i = 0; i < size; ++i) {
    const auto& variable = equation.variables[i];
    Key initial =
        state_key(&Case::initial, i, size, {"initial", variable.name, Type::field, "Its value at t = 0"});
    keys.push_back(is_optional(equation, i) ? initial : required(initial));
    Key steady{"equilibrium", variable.name, Type::field_in_space,
               "Its value in a steady state that the scheme is to keep"};
    steady.need = is_optional(equation, i) ? Need::optional : Need::required_in_section;
    keys.push_back(by_default("0", state_key(&Case::equilibrium, i, size, steady)));
    Key exact{"exact", variable.name, Type::field, "Its exact solution, against which errors are measured"};
    exact.need = Need::required_in_section;
    keys.push_back(state_key(&Case::exact, i, size, exact));
    keys.push_back(
        by_default("0", state_key(&Case::source, i, size,
                                  {"source", variable.source, Type::field,
                                   "A term added to the time derivative of this conserved quantity"})));
  }
  if (equation.has_surface) add_surface_keys(size, keys);
}

#undef BILLOW_MEMBER

}  // namespace

bool Range::contains(double number) const {
  return std::isfinite(number) && number <= highest && (excludes_lowest ? number > lowest : number >= lowest);
}

std::string Range::in_words() const {
  const bool has_lowest = std::isfinite(lowest), has_highest = std::isfinite(highest);
  if (has_lowest && has_highest) return fmt::format(" from {} to {}", lowest, highest);
  if (has_highest) return fmt::format(" of at most {}", highest);
  if (!has_lowest) return "";
  return fmt::format(" {} {}", excludes_lowest ? "above" : "of at least", lowest);
}

std::string Key::allowed() const {
  if (range.lowest == range.highest) return fmt::format("{}", range.lowest);
  switch (type) {
    case Type::text:
      return "text in quotes";
    case Type::path:
      return "a file's path in quotes";
    case Type::date:
      return "a date, as in \"2024-05-01 06:00\"";
    case Type::flag:
      return "true or false";
    case Type::point:
      return "[x, y]; [x] in 1D, and [lon, lat] on a sphere";
    case Type::names:
      return "a list of names in quotes";
    case Type::per_tracer:
      return "a finite number" + range.in_words() + ", or a list of one per tracer";
    case Type::map:
      return "[X, Y], formulas of box.x and box.y";
    case Type::choice:
      return listing(choices);
    case Type::real:
      return "a finite number" + range.in_words();
    case Type::whole:
      return "a whole number" + range.in_words();
    case Type::interval:
      return "[lower, upper] with lower < upper";
    case Type::counts:
      return "a whole number" + range.in_words() + ", or a list of one per direction";
    case Type::force:
    case Type::field_in_space:
      return "a finite number" + range.in_words() + " or a formula of place";
    case Type::field_in_time:
      return "a finite number or a formula of time";
    case Type::field:
      break;
  }
  return "a finite number or a formula";
}

const Names& section_names() {
  static const Names names{"data",    "equation",    "mesh",  "operator", "scheme",  "define",
                           "initial", "equilibrium", "exact", "source",   "inflows", "boundary",
                           "gauges",  "sections",    "time",  "output"};
  return names;
}

Names axis_names(MeshKind kind) { return is_on_sphere(kind) ? Names{"lon", "lat"} : Names{"x", "y"}; }

Names box_boundary_names(MeshKind kind) {
  const Names axes = axis_names(kind);
  return {axes[0] + "_min", axes[0] + "_max", axes[1] + "_min", axes[1] + "_max"};
}

Names boundary_kind_names(const EquationInfo& equation) {
  Names names{periodic_name};
  for (const BoundaryDescription& kind : equation.boundaries) {
    if (std::ranges::count(names, kind.name) == 0) names.push_back(kind.name);
  }
  return names;
}

const Names& boundary_kind_names() {
  static const Names all = [] {
    // A new name goes after the one that its equation lists before it.
    Names merged{periodic_name};
    for (const CaseKind& kind : every_case_kind()) {
      auto previous = merged.begin();
      for (const std::string& name : boundary_kind_names(*kind.equation)) {
        const auto known = std::ranges::find(merged, name);
        previous = known != merged.end() ? known : merged.insert(previous + 1, name);
      }
    }
    return merged;
  }();
  return all;
}

std::vector<CaseKind> every_case_kind() {
  std::vector<CaseKind> kinds;
  for (const MeshKind mesh : {MeshKind::box, MeshKind::sphere, MeshKind::sphere_box, MeshKind::file}) {
    for (const auto& equation : equation_catalogue(CaseKind{nullptr, most_case_axes, mesh}.space()))
      kinds.push_back({&equation, most_case_axes, mesh});
  }
  return kinds;
}

std::vector<Key> case_keys(const CaseKind& kind) {
  std::vector<Key> keys = common_keys(kind.dimension);
  std::ranges::move(mesh_keys(kind), std::back_inserter(keys));
  if (kind.equation != nullptr) add_equation_keys(*kind.equation, keys);
  return keys;
}

Names place_names(MeshKind kind, int axes) {
  if (is_on_sphere(kind)) return {"x", "y", "z", "lon", "lat"};
  return kind == MeshKind::box ? Names{"x", "y", axes == 3 ? "z" : "", "box.x", "box.y"} : Names{"x", "y"};
}

Case blank_case(const CaseKind& kind) {
  const EquationInfo* equation = kind.equation;
  Case blank;
  blank.box.dimension = kind.dimension;
  blank.shape.kind = kind.mesh;
  blank.boundary_names = box_boundary_names(kind.mesh);
  if (equation == nullptr) return blank;
  blank.equation.name = equation->name;
  for (const auto& parameter : equation->parameters)
    blank.equation.parameters.push_back(parameter.default_value);
  blank.equation.fixed_fields.assign(equation->fixed_fields.size(), "0");
  blank.equation.forces.assign(equation->forces.size(), "0");
  for (std::size_t k = equation->first_tracer(); k < equation->variables.size(); ++k)
    blank.equation.tracers.push_back(equation->variables[k].name);
  blank.equation.diffusivities.assign(equation->tracers, 0);
  blank.initial.assign(equation->variables.size(), "0");
  return blank;
}

bool is_optional(const EquationInfo& equation, std::size_t variable) {
  return variable >= equation.first_tracer() || is_velocity(equation.variables[variable]);
}

std::string depth_at_level(const std::string& level) { return "max(0, (" + level + ") - topography)"; }

const std::vector<Key>& data_keys() {
  // clang-format off
  static const std::vector<Key> keys{
    required({"data", "file", Type::path, "A raster or polygons that GDAL reads, or a series as text"}),
    by_default("the only one", {"data", "column", Type::text,
        "The heading or the number of a series' column; or the column with the values of polygons, which are else 1"}),
    by_default("linear", {"data", "between", Type::choice,
        "With steps, a row's value holds until the next row, and a cell's over the whole cell", {},
        {"linear", "steps"}}),
    by_default("that of the file, or UTC", {"data", "time_zone", Type::text,
        "Series: the offset from UTC, such as -06:00, of dates without a certain zone of their own"}),
    by_default("the only one", {"data", "variable", Type::text, "Raster: its name, in a file such as NetCDF; or the layer of polygons"}),
    by_default("the only one", {"data", "band", Type::whole, "Raster: its band", {1, 1e9}}),
    by_default("none", {"data", "no_data", Type::real, "Cells and rows that hold this number have no data"}),
    by_default("none", {"data", "missing", Type::real, "The value of cells and rows that have no data"}),
    by_default("none", {"data", "outside", Type::real, "The value beyond the edge, or the first and last rows; around polygons it is else 0"})};
  // clang-format on
  return keys;
}

const std::vector<Key>& inflow_keys() {
  // clang-format off
  static const std::vector<Key> keys{
    required({"inflows", "at", Type::point, "The centre of its disc"}),
    by_default("enough to hold a node", {"inflows", "radius", Type::real, "The radius of the disc", not_negative}),
    required({"inflows", "total", Type::field_in_time, "The volume that enters per unit time; a negative one is pumped out"})};
  // clang-format on
  return keys;
}

Names keys_of_part(const BoundaryPart& part, const EquationInfo& equation) {
  const bool takes_tracers = part.kind.tracers != BoundaryDescription::Default::none;
  if (part.kind.values.empty() && !(takes_tracers && equation.tracers > 0)) return {};
  Names keys(equation.variables.size());
  std::ranges::transform(part.kind.values, keys.begin(), &BoundaryDescription::Value::key);
  for (std::size_t k = equation.first_tracer(); takes_tracers && k < keys.size(); ++k)
    keys[k] = equation.variables[k].name;
  return keys;
}

std::vector<std::pair<std::string, double>> diffusion_parameters(const EquationInfo& equation,
                                                                 const EquationChoice& choice) {
  if (!equation.features.viscosity) return {};
  std::vector<std::pair<std::string, double>> numbers{{"kinematic_viscosity", choice.kinematic_viscosity}};
  if (equation.has_dynamic_viscosity) numbers.emplace_back("viscosity", choice.viscosity);
  if (conducts_heat(equation)) numbers.emplace_back("prandtl", choice.prandtl);
  return numbers;
}

std::string to_string(Scheme scheme) { return scheme_names().at(static_cast<std::size_t>(scheme)); }
std::string to_string(Limiter limiter) { return limiter_names().at(static_cast<std::size_t>(limiter)); }
std::string to_string(Family family) { return family_names().at(static_cast<std::size_t>(family)); }
std::string to_string(TimeMethod method) { return method_names().at(static_cast<std::size_t>(method)); }

bool may_run_dry(const Case& problem) {
  return problem.scheme.limiter != Limiter::none && !problem.equation.name.empty() &&
         equation_of(problem).variables.front().may_dry;
}

double limited_cfl(const Case& problem) {
  if (!may_run_dry(problem)) {
    if (problem.equation.name.empty()) return limiter_cfl;
    const EquationInfo& equation = equation_of(problem);
    // In a longer step the local bounds act unevenly along a strong shock, which makes a Mach stem buckle.
    const bool has_fronts = problem.scheme.limiter == Limiter::shock && equation.space.axes > 1;
    return equation.knows_stiffness && !has_fronts ? positive_cfl : limiter_cfl;
  }
  // The dissipation of some operators is stiffer than their waves, and so is any that a case makes stronger.
  const OperatorChoice& sbp = problem.sbp;
  double cfl = shore_cfl;
  double strength = std::min(problem.scheme.volume_strength(), dissipation_cap);
  if (sbp.family == Family::dg) {
    if (sbp.order == 1) cfl = 2;
    strength *= sbp.lambda / OperatorChoice{}.lambda / dissipation_cap;
  } else if (sbp.order == 2 || sbp.order == 4) {
    cfl = 2.4;
  }
  return cfl / std::max(1.0, strength);
}

}  // namespace billow
