#include "tests/support/solver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <sstream>

#include "src/case/case_mesh.hpp"
#include "src/equations/catalogue.hpp"
#include "src/space/sampling.hpp"

namespace billow::solver_tests {
namespace {

testing::AssertionResult crashed(const Solver& solver, const Crash& crash) {
  return testing::AssertionFailure() << "crashed at t = " << solver.progress().time << " after "
                                     << solver.progress().steps << " steps: " << crash.variable << " is "
                                     << crash.value << " at (" << crash.x << ", " << crash.y << ")";
}

Field sample_points(const Axis& axis) {
  Field points(axis.nodes());
  for (std::size_t node = 0; node < points.size(); ++node) points[node] = axis.sample_point(node);
  return points;
}

}  // namespace

Settings operator+(Settings first, const Settings& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<std::string> Model::variables() const {
  std::vector<std::string> names;
  for (const auto& variable : describe_equation(name, {dimension, dimension}).variables)
    names.push_back(variable.name);
  return names;
}

std::vector<Scheme> Model::schemes() const { return describe_equation(name, {dimension, dimension}).schemes; }

Settings Model::if_water(const std::string& setting) const {
  return is_water() ? Settings{setting} : Settings{};
}

Settings Model::enclosed_by(const std::string& boundary) const {
  Settings sides{"boundary.x_min=" + boundary, "boundary.x_max=" + boundary, "boundary.y_min=" + boundary,
                 "boundary.y_max=" + boundary};
  sides.resize(2L * dimension);
  return sides;
}

bool Model::is_flow() const { return describe_equation(name, {dimension, dimension}).features.flow; }

std::vector<Model> all_models() {
  std::vector<Model> models;
  for (const EquationInfo& equation : equation_catalogue({1, 1})) {
    for (const int dimension : {1, 2}) models.push_back({equation.name, dimension});
  }
  return models;
}

std::vector<Model> flow_models() {
  auto models = all_models();
  std::erase_if(models, [](const Model& model) { return !model.is_flow(); });
  return models;
}

std::vector<OperatorChoice> all_operators() {
  std::vector<OperatorChoice> choices;
  for (const Family family : {Family::dg, Family::upwind, Family::drp}) {
    for (int order = available_orders(family).lowest; order <= available_orders(family).highest; ++order) {
      choices.push_back({.family = family, .order = order, .nodes = minimum_nodes(family, order)});
    }
  }
  return choices;
}

std::vector<OperatorChoice> one_of_each_family(int nodes) {
  return {{.family = Family::dg, .order = 3},
          {.family = Family::upwind, .order = 6, .nodes = nodes},
          {.family = Family::drp, .order = 5, .nodes = nodes}};
}

Case make_case(const Model& model, const Settings& settings, const std::string& mesh) {
  std::ostringstream text;
  text << "time.end = 1000\nequation.name = '" << model.name << "'\n";
  if (!mesh.empty()) text << mesh << "\n";
  if (mesh.empty())
    text << "mesh.blocks = 1\nmesh.x = [0, 1]\n" << (model.dimension == 2 ? "mesh.y = [0, 1.5]\n" : "");
  if (model.is_water()) text << "equation.gravity = " << gravity << "\n";
  if (model.is_euler()) text << "equation.gamma = " << heat_ratio << "\ninitial.pressure = 1\n";
  text << "initial." << model.variables()[0] << " = 1\n";
  return parse_case(text.str(), "test", settings);
}

Case on_mesh(Case problem, const OperatorChoice& sbp, std::array<int, 2> blocks) {
  problem.sbp = sbp;
  problem.box.blocks = {blocks[0], problem.box.dimension > 1 ? blocks[1] : 1, 1};
  return problem;
}

Case with_nodes(const Case& problem, const OperatorChoice& sbp, int nodes) {
  const int blocks = std::max(1, (nodes + sbp.nodes_per_block() / 2) / sbp.nodes_per_block());
  return on_mesh(problem, sbp, {blocks, blocks});
}

std::string describe(const Case& problem) {
  std::ostringstream text;
  text << problem.equation.name << " in " << problem.box.dimension << "D, " << to_string(problem.scheme.name)
       << ", limiter " << to_string(problem.scheme.limiter) << ", " << to_string(problem.sbp.family) << " "
       << problem.sbp.order << ", " << problem.box.blocks[0] << " x " << problem.box.blocks[1]
       << " blocks of " << problem.sbp.nodes_per_block() << " nodes a side"
       << (std::ranges::all_of(problem.boundary, &std::vector<BoundaryPart>::empty) ? ""
                                                                                    : ", with boundaries")
       << (problem.shape.is_curved() ? ", curved" : "");
  return text.str();
}

Settings on_rough_bed(const Model& model) {
  return model.if_water("equation.topography=" + (model.dimension == 2 ? rough_bed : "0.2 * sin(91*abs(x))"));
}

Fields rough_state(const Model& model, const Case& problem, Random& random, double size) {
  Fields fields(problem.initial.size(), Field(mesh_of(problem).nodes()));
  for (int k = 0; k < std::ssize(fields); ++k) {
    const bool is_positive = model.is_flow() && (k == 0 || k > model.dimension);
    for (double& value : fields[k]) {
      value = is_positive ? 1 + size * random.between(-0.5, 0.5) : size * random.between(-2, 2);
    }
  }
  return fields;
}

Fields extreme_state(const Model& model, const Case& problem, Random& random, int patch, int decades) {
  const Mesh mesh = mesh_of(problem);
  const std::int64_t width = mesh.field_axes[0].nodes();
  Fields fields(problem.initial.size(), Field(mesh.nodes()));
  for (std::int64_t node = 0; node < mesh.nodes(); ++node) {
    const std::int64_t corner = node / width / patch * patch * width + node % width / patch * patch;
    for (int k = 0; k < std::ssize(fields); ++k) {
      if (corner != node) {
        fields[k][node] = fields[k][corner];
      } else if (k > 0 && k <= model.dimension) {
        fields[k][node] = random.between(-10, 10);
      } else {
        const bool is_dry = model.is_water() && node > 0 && random.between(0, 1) < 0.3;
        fields[k][node] = is_dry ? 0 : std::pow(10, random.between(1 - decades, 1));
      }
    }
  }
  return fields;
}

Mesh mesh_of(const Case& problem) { return *make_mesh(problem); }

void initialize(Solver& solver, const Fields& variables) {
  if (solver.mesh().lists_blocks()) {
    std::size_t node = 0;
    return solver.initialize([&](double /*x*/, double /*y*/, std::span<double> values) {
      for (std::size_t k = 0; k < values.size(); ++k) values[k] = variables[k].at(node);
      ++node;
    });
  }
  const Field across = sample_points(solver.mesh().field_axes[0]);
  const Field down = sample_points(solver.mesh().field_axes[1]);
  solver.initialize([&](double x, double y, std::span<double> values) {
    const auto i = std::lower_bound(across.begin(), across.end(), x) - across.begin();
    const auto j = std::lower_bound(down.begin(), down.end(), y) - down.begin();
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = variables[k].at(j * across.size() + i);
  });
}

Solver start(const Case& problem, const Fields& variables) {
  Solver solver(problem, Communicator::self());
  variables.empty() ? solver.initialize() : initialize(solver, variables);
  return solver;
}

testing::AssertionResult run_to(Solver& solver, double time) {
  while (solver.progress().time < time) {
    if (const auto crash = solver.step(time).crash) return crashed(solver, *crash);
  }
  return testing::AssertionSuccess();
}

testing::AssertionResult take_steps(Solver& solver, int steps) {
  for (int step = 0; step < steps; ++step) {
    if (const auto crash = solver.step(1e300).crash) return crashed(solver, *crash);
  }
  return testing::AssertionSuccess();
}

Fields variables_of(Solver& solver, const Model& model) {
  Fields fields;
  for (const auto& name : model.variables()) fields.push_back(solver.field(name));
  return fields;
}

Fields state_of(Solver& solver) {
  Fields fields(solver.state_names().size());
  for (int k = 0; k < std::ssize(fields); ++k) fields[k] = solver.state(k);
  return fields;
}

double diagnostic(Solver& solver, const std::string& name) {
  for (const auto& column : solver.diagnostics()) {
    if (column.name == name) return column.value;
  }
  ADD_FAILURE() << "no diagnostic is named " << name;
  return NAN;
}

double integral(const Mesh& mesh, const Field& field) {
  if (mesh.lists_blocks()) {
    const Field weights = geometry_field(mesh, "weights");
    return static_cast<double>(std::inner_product(weights.begin(), weights.end(), field.begin(), 0.0L));
  }
  const auto& [across, down] = mesh.field_axes;
  Field weights(across.nodes());
  for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = across.weight(i);
  long double sum = 0;
  const double* value = field.data();
  for (std::int64_t j = 0; j < down.nodes(); ++j) {
    const long double row_weight = down.weight(j);
    for (const double weight : weights) sum += row_weight * weight * *value++;
  }
  return static_cast<double>(sum);
}

double largest_magnitude(const Field& field) {
  double largest = 0;
  for (const double value : field) {
    if (std::isnan(value)) return NAN;
    largest = std::max(largest, std::abs(value));
  }
  return largest;
}

testing::AssertionResult agree(const Fields& actual, const Fields& expected, double tolerance,
                               double least_scale) {
  for (std::size_t k = 0; k < expected.size(); ++k) {
    if (actual.at(k).size() != expected[k].size()) return testing::AssertionFailure() << "the sizes differ";
    Field errors = actual[k];
    for (std::size_t node = 0; node < errors.size(); ++node) errors[node] -= expected[k][node];
    const double error = largest_magnitude(errors);
    const double scale = std::max(largest_magnitude(expected[k]), least_scale);
    if (!(error <= tolerance * scale)) {
      return testing::AssertionFailure() << "field " << k << " is off by " << error << " in " << scale;
    }
  }
  return testing::AssertionSuccess();
}

Fields transposed(const Model& model, const Mesh& mesh, const Fields& variables) {
  const std::int64_t width = mesh.field_axes[0].nodes();
  const std::int64_t height = mesh.field_axes[1].nodes();
  Fields result = variables;
  for (std::size_t k = 0; k < result.size(); ++k) {
    for (std::int64_t node = 0; node < width * height; ++node) {
      result[k][node % width * height + node / width] = variables[k][node];
    }
  }
  if (model.is_flow()) std::swap(result[1], result[2]);
  return result;
}

Fields reflected(const Model& model, const Mesh& mesh, const Fields& variables, int axis) {
  const std::int64_t width = mesh.field_axes[0].nodes();
  const std::int64_t height = mesh.field_axes[1].nodes();
  Fields result = variables;
  for (int k = 0; k < std::ssize(result); ++k) {
    const double sign = model.is_flow() && k == 1 + axis ? -1 : 1;
    for (std::int64_t node = 0; node < width * height; ++node) {
      const std::int64_t i = node % width;
      const std::int64_t j = node / width;
      result[k][node] =
          sign * variables[k][axis == 0 ? j * width + width - 1 - i : (height - 1 - j) * width + i];
    }
  }
  return result;
}

}  // namespace billow::solver_tests
