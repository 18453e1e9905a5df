// The rules that involve more than one key.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "src/base/text.hpp"
#include "src/case/limits.hpp"
#include "src/case/load.hpp"
#include "src/case/reader.hpp"
#include "src/formula/formulas.hpp"

namespace billow {
namespace {

/// Returns the step rule that a key of [time] chooses, if any.
std::optional<StepRule> rule_of(const Value& value) {
  if (value.key == "rtol" || value.key == "atol" || value.key == "first_dt_per_dx") return StepRule::adaptive;
  if (value.key == "cfl") return StepRule::cfl;
  if (value.key == "dt") return StepRule::dt;
  if (value.key == "dt_per_dx") return StepRule::dt_per_dx;
  return std::nullopt;
}

bool says(const Value* value, std::string_view choice) {
  return value != nullptr && choice_spelling(value->text) == choice;
}

class Rules {
 public:
  Rules(Reader& reader, const std::vector<std::string>& faulty, Case& problem)
      : reader_(reader), faulty_(faulty), problem_(problem) {}

  void check_operator() {
    OperatorChoice& sbp = problem_.sbp;
    if (!are_valid({"operator.family", "operator.order"})) return;
    if (sbp.family != Family::dg && !given("operator.order")) sbp.order = default_finite_difference_order;
    if (!problem_.shape.raster.empty()) choose_operator_for_raster();
    const auto [lowest, highest] = available_orders(sbp.family);
    if (sbp.order < lowest || sbp.order > highest) {
      fail("operator.order",
           fmt::format("{} has the orders {} to {}, but not {}{}", to_string(sbp.family), lowest, highest,
                       sbp.order, flag_after("operator.family", "operator.order=N")));
    } else if (sbp.family != Family::dg && sbp.nodes < minimum_nodes(sbp.family, sbp.order)) {
      fail("operator.nodes",
           fmt::format("{} of order {} needs at least {} nodes per block, but has {}", to_string(sbp.family),
                       sbp.order, minimum_nodes(sbp.family, sbp.order), sbp.nodes));
    }
  }

  void check_mesh() {
    const Box& box = problem_.box;
    const MeshShape& shape = problem_.shape;
    if (!shape.raster.empty()) return check_raster();
    if (const auto fault = fault_of_sphere_box(problem_); fault && are_valid({"mesh.lon", "mesh.lat"}))
      fail(fault->first, fault->second);
    const double blocks = (shape.kind == MeshKind::sphere ? 6.0 : 1.0) * box.blocks[0] * box.blocks[1];
    if (shape.kind == MeshKind::sphere && box.blocks[0] != box.blocks[1])
      fail("mesh.blocks", "a sphere takes one number: the blocks along the edge of a panel");
    if (!shape.is_plain() && blocks > limits::blocks)
      fail("mesh.blocks", fmt::format("only a plain box may have more than {:g} blocks", limits::blocks));
    if (!shape.is_plain() && problem_.sbp.nodes_per_block() > limits::curved_block_nodes)
      fail("operator.nodes",
           fmt::format("only a plain box may have more than {:g}", limits::curved_block_nodes));
    double nodes = 1;
    for (int axis = 0; axis < box.dimension; ++axis) {
      const double along = static_cast<double>(box.blocks.at(axis)) * problem_.sbp.nodes_per_block();
      nodes *= along;
      // Squares of lengths must be finite and not 0, and neighbouring nodes must be different numbers.
      const double width = box.upper.at(axis) - box.lower.at(axis);
      const double farthest = std::max(std::abs(box.lower.at(axis)), std::abs(box.upper.at(axis)));
      const std::string key = "mesh." + axis_names(shape.kind)[axis];
      if (width < 1e-100 || width > 1e100) {
        fail(key, fmt::format("the box is {} wide; choose units that make it 1e-100 to 1e100", width));
      } else if (width / along < 1e-12 * farthest) {
        fail(key, "double precision cannot tell the nodes apart; move the box towards 0 or use fewer blocks");
      }
    }
    if (nodes > limits::nodes) {
      fail("mesh.blocks",
           fmt::format("the mesh has {:.3g} nodes and needs {:.3g} GB of memory for each variable; "
                       "the limit is {:g} nodes",
                       nodes, nodes * 8e-9, limits::nodes));
    }
  }

  void check_scheme() {
    const EquationInfo* equation = reader_.equation();
    const SchemeChoice& scheme = problem_.scheme;
    if (equation != nullptr && std::ranges::count(equation->schemes, scheme.name) == 0) {
      std::vector<std::string> names;
      for (const Scheme each : equation->schemes) names.push_back(to_string(each));
      fail("scheme.name", fmt::format("{} does not apply to {}; choose {}", to_string(scheme.name),
                                      equation->name, listing(names)));
    }

    if (equation != nullptr && problem_.shape.is_curved() && !equation->features.curved_meshes) {
      fail("equation.name", fmt::format("{} has no form for curved meshes", equation->name));
    } else if (problem_.shape.is_curved() && !is_split()) {
      fail("scheme.name", fmt::format("{} does not apply to curved meshes; choose dp, sbp or central",
                                      to_string(scheme.name)));
    }
    if (scheme.limiter == Limiter::none) return;
    if (equation != nullptr && !equation->features.limiter) {
      fail("scheme.limiter", fmt::format("limiters do not apply to {}; choose none", equation->name));
      return;
    }
    if (!is_split()) {
      fail("scheme.limiter",
           fmt::format("a limiter needs the scheme dp, sbp or central, not {}{}{}", to_string(scheme.name),
                       flag_after("scheme.name", "scheme.limiter=none"),
                       flag_after("scheme.limiter", "scheme.name=dp")));
    }
    if (problem_.time.method != TimeMethod::ssprk43) {
      fail("scheme.limiter",
           "a limiter needs time.method = \"ssprk43\"" + flag_after("time.method", "scheme.limiter=none"));
    }
  }

  void check_diffusion() {
    const EquationChoice& equation = problem_.equation;
    if (equation.viscosity > 0 && equation.kinematic_viscosity > 0)
      fail("equation.kinematic_viscosity", "give either this or equation.viscosity");
    if (!is_split() && (equation.is_viscous() || !equation.tracers.empty())) {
      fail("scheme.name",
           fmt::format("{} does not go with {}; choose dp, sbp or central", to_string(problem_.scheme.name),
                       equation.is_viscous() ? "a viscosity" : "equation.tracers"));
    }
    if (equation.is_viscous() || !are_valid({"equation.viscosity", "equation.kinematic_viscosity"})) return;
    const auto is_no_slip = [](const BoundaryPart& part) { return part.kind.is_no_slip; };
    for (std::size_t k = 0; k < problem_.boundary.size(); ++k) {
      if (std::ranges::none_of(problem_.boundary[k], is_no_slip)) continue;
      fail("boundary." + problem_.boundary_names[k],
           fmt::format("a no-slip wall needs {}equation.kinematic_viscosity above 0; without, use \"wall\"",
                       reader_.equation()->has_dynamic_viscosity ? "equation.viscosity or " : ""));
    }
  }

  void check_friction() {
    if (reader_.equation() == nullptr) return;
    const auto& forces = reader_.equation()->forces;
    const auto friction = std::ranges::find(forces, true, &EquationInfo::Force::is_friction);
    if (friction == forces.end()) return;
    const std::string key = "equation." + friction->name;
    if (!are_valid({key}) || problem_.equation.forces[friction - forces.begin()] != "0") return;
    for (std::size_t k = 0; k < problem_.boundary.size(); ++k) {
      for (const BoundaryPart& part : problem_.boundary[k]) {
        if (part.kind.needs_friction)
          fail("boundary." + problem_.boundary_names[k],
               fmt::format("the kind \"{}\" needs {} above 0", part.kind.name, key));
      }
    }
  }

  void check_step() {
    TimeChoice& time = problem_.time;
    const Value* section = reader_.root().find("time");
    if (section == nullptr) return;
    const Value* first = nullptr;
    for (const Value& value : section->items) {
      if (!rule_of(value)) continue;
      if (first == nullptr) first = &value;
      if (rule_of(value) != rule_of(*first)) {
        reader_.faults().add(value,
                             fmt::format("{} chooses the step too; give only one of rtol with atol, cfl, dt "
                                         "and dt_per_dx",
                                         first->path));
        return;
      }
    }
    if (first == nullptr) {
      if (time.method == TimeMethod::ssprk54 || problem_.scheme.limiter != Limiter::none) {
        time.rule = StepRule::cfl;
        time.step = problem_.scheme.limiter == Limiter::none ? default_cfl : limited_cfl(problem_);
      }
    } else if (rule_of(*first) == StepRule::adaptive && time.method != TimeMethod::ssprk43) {
      reader_.faults().add(
          *first, "adaptive steps need time.method = \"ssprk43\"; ssprk54 takes cfl, dt or dt_per_dx");
    } else if (time.rule == StepRule::dt || time.rule == StepRule::dt_per_dx) {
      check_step_count(*first);
    }
  }

  void check_longest_step() {
    const TimeChoice& time = problem_.time;
    if (!time.max_dt) return;
    if (time.min_dt && *time.min_dt > *time.max_dt) fail("time.max_dt", "is shorter than time.min_dt");
    if (time.end > limits::fixed_steps * *time.max_dt) {
      fail("time.max_dt", fmt::format("takes more than the limit of {:g} steps to reach t = {}",
                                      limits::fixed_steps, time.end));
    }
  }

  void check_output() {
    const double pace = problem_.output.gauges_every;
    if (pace > 0 && problem_.time.end > limits::fixed_steps * pace)
      fail("output.gauges_every", fmt::format("makes more than the limit of {:g} rows", limits::fixed_steps));
    const double every = problem_.output.every;
    if (every > 0 && std::ceil(problem_.time.end / every) + 1 > limits::snapshots) {
      fail("output.every", fmt::format("makes {:g} snapshots up to t = {}, and the limit is {}{}",
                                       std::ceil(problem_.time.end / every) + 1, problem_.time.end,
                                       limits::snapshots, flag_after("time.end", "output.every=T")));
    }
  }

 private:
  /// A raster's cells need evenly spaced nodes, and a rough bed is best served by short stencils.
  void choose_operator_for_raster() {
    constexpr int usual_order = 3, usual_nodes = 12;
    OperatorChoice& sbp = problem_.sbp;
    if (!given("operator.family")) sbp.family = Family::upwind;
    if (sbp.family == Family::dg)
      return fail("operator.family", "mesh.raster needs evenly spaced nodes; choose upwind or drp");
    if (sbp.family == Family::upwind && !given("operator.order")) sbp.order = usual_order;
    const auto [lowest, highest] = available_orders(sbp.family);
    if (!given("operator.nodes") && sbp.order >= lowest && sbp.order <= highest)
      sbp.nodes = std::max(usual_nodes, minimum_nodes(sbp.family, sbp.order));
  }

  void check_raster() {
    const std::string& name = problem_.shape.raster;
    const auto entry = problem_.data.find(name);
    if (entry == problem_.data.end()) {
      fail("mesh.raster",
           fmt::format("[data] has no entry \"{}\"; name the raster there, and give that name here",
                       excerpt(name)));
    } else if (entry->second.arguments != 2 && reader_.faults().empty()) {
      const auto axes = axis_names(problem_.shape.kind);
      fail("mesh.raster",
           fmt::format("no formula calls it as a raster, as in \"{}({}, {})\"", name, axes[0], axes[1]));
    }
    if (!problem_.shape.map.empty()) fail("mesh.map", "does not go with mesh.raster");
  }

  void check_step_count(const Value& step) {
    if (!problem_.shape.raster.empty() && problem_.time.rule != StepRule::dt) return;
    if (!are_valid({"mesh.x", "mesh.blocks"})) return;
    if (problem_.shape.is_curved() && problem_.time.rule != StepRule::dt) return;
    const Box& box = problem_.box;
    const double mean_gap =
        (box.upper[0] - box.lower[0]) / box.blocks[0] / (problem_.sbp.nodes_per_block() - 1);
    const double dt = problem_.time.step * (problem_.time.rule == StepRule::dt ? 1 : mean_gap);
    if (problem_.time.end > limits::fixed_steps * dt) {
      reader_.faults().add(step, fmt::format("takes more than the limit of {:g} steps to reach t = {}",
                                             limits::fixed_steps, problem_.time.end));
    }
  }

  [[nodiscard]] bool is_split() const { return billow::is_split(problem_.scheme.name); }

  [[nodiscard]] bool given(std::string_view key) const { return reader_.root().find(key) != nullptr; }

  [[nodiscard]] bool are_valid(std::initializer_list<std::string_view> keys) const {
    return std::ranges::find_first_of(faulty_, keys) == faulty_.end();
  }

  /// Returns the remedy as advice, if the conflict came with an override of `cause`.
  [[nodiscard]] std::string flag_after(std::string_view cause, const std::string& remedy) const {
    const Value* value = reader_.root().find(cause);
    return value != nullptr && value->is_override() ? "; add --set " + remedy : "";
  }

  void fail(const std::string& key, const std::string& message) {
    if (are_valid({key})) reader_.faults().add(reader_.root(), key, message);
  }

  Reader& reader_;
  const std::vector<std::string>& faulty_;
  Case& problem_;
};

}  // namespace

std::optional<std::pair<std::string, std::string>> fault_of_sphere_box(const Case& problem) {
  if (problem.shape.kind != MeshKind::sphere_box) return std::nullopt;
  using std::numbers::pi;
  constexpr double rounding = 1e-12;
  const Box& box = problem.box;
  const double width = box.upper[0] - box.lower[0];
  if (width > 2 * pi + rounding || std::max(-box.lower[0], box.upper[0]) > 4 * pi)
    return {{"mesh.lon", "it is in radians, and at most a full circle; write degrees as \"139.7*degree\""}};
  if (std::max(-box.lower[1], box.upper[1]) > pi / 2 - rounding) {
    return {{"mesh.lat",
             "it is in radians, and must reach neither pole; write degrees as \"35.6*degree\", and for a "
             "whole sphere leave lon and lat out"}};
  }
  if (problem.boundary[2].empty())
    return {{"boundary.lat_min",
             "lat_min and lat_max cannot be periodic; give each a kind, such as \"outflow\""}};
  if (problem.boundary[0].empty() && width < 2 * pi - rounding) {
    return {{"boundary.lon_min",
             "only a box that goes all round the sphere can be periodic; give lon_min and lon_max "
             "each a kind, such as \"outflow\""}};
  }
  return std::nullopt;
}

void yield_to_overrides(Value& root) {
  for (const auto& [given, other] : {std::pair{"level", "depth"}, {"depth", "level"}}) {
    const Value* value = root.find(std::string("initial.") + given);
    if (value == nullptr || !value->is_override()) continue;
    std::erase_if(root.find("initial")->items,
                  [name = other](const Value& item) { return item.key == name && !item.is_override(); });
  }

  Value* time = root.find("time");
  if (time == nullptr || time->type != Value::Type::table) return;
  const auto drop_from_file = [&](auto applies) {
    std::erase_if(time->items, [&](const Value& value) { return !value.is_override() && applies(value); });
  };

  std::optional<StepRule> chosen;
  for (const Value& value : time->items) {
    if (value.is_override() && rule_of(value)) chosen = rule_of(value);
  }
  if (chosen) drop_from_file([&](const Value& value) { return rule_of(value) && rule_of(value) != chosen; });

  const Value* method = time->find("method");
  if (!says(method, to_string(TimeMethod::ssprk54))) return;
  const Value* limiter = root.find("scheme.limiter");
  const bool adds_limiter =
      limiter != nullptr && limiter->is_override() && !says(limiter, to_string(Limiter::none));
  if (method->is_override()) {
    drop_from_file([](const Value& value) { return rule_of(value) == StepRule::adaptive; });
  } else if (chosen == StepRule::adaptive || adds_limiter) {
    time->find("method")->text = to_string(TimeMethod::ssprk43);
  }
}

void reconcile(Reader& reader, const std::vector<std::string>& faulty, Case& problem) {
  Rules rules(reader, faulty, problem);
  rules.check_operator();
  rules.check_mesh();
  rules.check_scheme();
  rules.check_diffusion();
  rules.check_friction();
  rules.check_step();
  rules.check_longest_step();
  rules.check_output();
}

std::vector<std::string> warnings_of_settings(const Value& root, const Case& problem) {
  std::vector<std::string> remarks;
  const auto remark = [&](const char* key, const char* chooser, const std::string& choice) {
    // A file's key that only an override has made idle was written for the file's own choice.
    const Value* cause = root.find(chooser);
    if (cause != nullptr && cause->is_override() && !root.find(key)->is_override()) return;
    remarks.push_back(fmt::format("{} has no effect, since {} is {}", key, chooser, choice));
  };
  const OperatorChoice& sbp = problem.sbp;
  const bool is_dg = sbp.family == Family::dg;
  if (is_dg && sbp.nodes != OperatorChoice{}.nodes) remark("operator.nodes", "operator.family", "dg");
  if (!is_dg && sbp.lambda != OperatorChoice{}.lambda) {
    remark("operator.lambda", "operator.family", to_string(sbp.family));
  }
  if (problem.scheme.name == Scheme::central && problem.scheme.strength != SchemeChoice{}.strength) {
    remark("scheme.strength", "scheme.name", "central");
  }
  for (const auto& [name, choice] : problem.data) {
    if (choice.arguments == 0)
      remarks.push_back(fmt::format("data.{} has no effect, since no formula calls it", name));
    if (!choice.missing && root.find("data." + name + ".missing") != nullptr)
      remarks.push_back(
          fmt::format("data.{}.missing has no effect, since it is the number that marks the gaps", name));
  }
  if (!problem.has_gauges() && problem.output.gauges_every > 0)
    remarks.emplace_back("output.gauges_every has no effect, since there are no [gauges]");
  if (problem.output.arrival_rise && !problem.output.extremes)
    remarks.emplace_back("output.arrival_rise has no effect, since output.extremes is false");
  const TimeChoice& time = problem.time;
  if (may_run_dry(problem) && time.rule == StepRule::cfl && time.step > stable_cfl(problem)) {
    remarks.push_back(
        fmt::format("time.cfl is {}, and this operator may be unstable beyond {:.2g}, which shows as noise "
                    "and not as a crash; "
                    "leave it out for the longest safe step",
                    time.step, stable_cfl(problem)));
  }
  return remarks;
}

}  // namespace billow
