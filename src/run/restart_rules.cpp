#include "src/run/restart_rules.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "src/case/formulas.hpp"
#include "src/case/load.hpp"
#include "src/equations/catalogue.hpp"

namespace billow {
namespace {

Case case_of(const SnapshotReader& file) { return parse_case(file.header().case_text, file.path().string()); }

struct Differences {
  std::vector<std::string> lines;

  template <class Value>
  void compare(const std::string& key, const Value& saved, const Value& now) {
    if (saved != now) lines.push_back(fmt::format("{} is {} in the file, and {} now", key, saved, now));
  }
};

/// By value at this rank's nodes, since the same formula may use other definitions, and another the same.
bool fixed_field_differs(const Case& saved, const Case& problem, std::size_t index, const Grid& grid) {
  const std::string& before = saved.equation.fixed_fields[index];
  const std::string& now = problem.equation.fixed_fields[index];
  if (before == now && saved.definitions == problem.definitions && saved.initial == problem.initial)
    return false;
  std::array formulas{Formulas(saved, {before}), Formulas(problem, {now})};
  const auto& [x, y] = grid.axes;
  for (std::int64_t j = y.first_node(); j < y.first_node() + y.local_nodes(); ++j) {
    for (std::int64_t i = x.first_node(); i < x.first_node() + x.local_nodes(); ++i) {
      std::array<double, 2> values{};
      for (const int k : {0, 1})
        formulas[k].evaluate(x.sample_point(i), y.sample_point(j), 0, {&values[k], 1});
      if (values[0] != values[1]) return true;
    }
  }
  return false;
}

void compare_nodes(const Case& saved, const Case& problem, Differences& found) {
  const auto extent = [](const Box& mesh, int axis) {
    return axis < mesh.dimension ? fmt::format("[{}, {}]", mesh.lower[axis], mesh.upper[axis]) : "absent";
  };
  const auto blocks = [](const Box& mesh) {
    return fmt::format("[{}]", fmt::join(std::span(mesh.blocks).first(mesh.dimension), ", "));
  };
  found.compare("mesh.x", extent(saved.mesh, 0), extent(problem.mesh, 0));
  found.compare("mesh.y", extent(saved.mesh, 1), extent(problem.mesh, 1));
  found.compare("mesh.blocks", blocks(saved.mesh), blocks(problem.mesh));
  found.compare("operator.family", to_string(saved.sbp.family), to_string(problem.sbp.family));
  found.compare("operator.order", saved.sbp.order, problem.sbp.order);
  if (saved.sbp.family != Family::dg && problem.sbp.family != Family::dg) {
    found.compare("operator.nodes", saved.sbp.nodes, problem.sbp.nodes);
  }
}

void compare_equations(const Case& saved, const Case& problem, const Grid& grid, Differences& found) {
  found.compare("equation.name", saved.equation.name, problem.equation.name);
  if (saved.equation.name != problem.equation.name) return;
  const EquationDescription& equation = describe_equation(problem.equation.name, problem.mesh.dimension);
  if (saved.mesh.dimension != problem.mesh.dimension) return;
  for (std::size_t k = 0; k < equation.parameters.size(); ++k) {
    found.compare("equation." + equation.parameters[k].name, saved.equation.parameters[k],
                  problem.equation.parameters[k]);
  }
  for (std::size_t k = 0; k < equation.fixed_fields.size(); ++k) {
    if (fixed_field_differs(saved, problem, k, grid)) {
      found.lines.push_back(
          fmt::format("equation.{} has other values than in the file", equation.fixed_fields[k]));
    }
  }
}

}  // namespace

void require_compatible(const SnapshotReader& file, const Case& problem, const Solver& solver,
                        const Communicator& ranks) {
  ranks.together([&] {
    const SnapshotHeader& header = file.header();
    const Case saved = case_of(file);
    Differences found;
    compare_equations(saved, problem, solver.grid(), found);
    compare_nodes(saved, problem, found);
    if (found.lines.empty() && header.state_names != solver.state_names()) {
      found.compare("scheme.name", to_string(saved.scheme.name), to_string(problem.scheme.name));
      found.compare("scheme.limiter", to_string(saved.scheme.limiter), to_string(problem.scheme.limiter));
      found.lines.push_back(fmt::format("so the file holds ({}), but this run advances ({})",
                                        fmt::join(header.state_names, ", "),
                                        fmt::join(solver.state_names(), ", ")));
    }
    if (problem.time.end < header.progress.time) {
      found.lines.push_back(
          fmt::format("time.end is {}, before the file's time {}", problem.time.end, header.progress.time));
    }
    if (found.lines.empty()) return;
    throw InputError(
        fmt::format("cannot restart from '{}':\n  {}", file.path().string(), fmt::join(found.lines, "\n  ")));
  });
}

bool is_same_run(const SnapshotReader& file, const Case& problem) {
  Case saved = case_of(file);
  saved.title = problem.title;
  saved.time.end = problem.time.end;
  saved.output = problem.output;
  return to_toml(saved) == to_toml(problem);
}

}  // namespace billow
