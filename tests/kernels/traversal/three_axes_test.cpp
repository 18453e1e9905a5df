// No case has three axes yet, so these tests launch the kernels of a stage by themselves, in a periodic box.
// The kernels of two axes, which other tests hold to reference values, say what is right.

#include <cmath>
#include <functional>
#include <numbers>

#include "kernels/physics/euler/euler.hpp"
#include "src/space/device/launch_teams.hpp"
#include "src/space/device_mesh.hpp"
#include "src/space/kernels/bind_equation.hpp"
#include "src/space/kernels/bind_shared.hpp"
#include "src/space/kernels/registry.hpp"
#include "tests/support/solver.hpp"

namespace billow::solver_tests {
namespace {

struct Trial {
  OperatorChoice sbp;
  bool is_limited{false};
  double viscosity{0};
};

/// Returns the density, the velocity and the pressure at a point of the unit box.
using Flow = std::function<std::vector<double>(const Place&)>;

/// One forward-Euler stage of a gas, with two blocks along each axis. The box is 1 + axis/2 long along the
/// axes of the flow, which are turned by `first_axis` against those of the mesh.
template <int Axes, class Real>
class OneStage {
 public:
  static constexpr int variables = Axes + 2;

  OneStage(const Trial& trial, const Flow& flow, int first_axis = 0)
      : first_axis_(first_axis),
        mesh_(box(), trial.sbp, 0, 1),
        kernels_(kernels_in_space<Euler<Space<Axes>>, Real>(choice(trial))),
        setup_(make_case({"euler", 2}), mesh_, *kernels_),
        device_(setup_, DeviceMesh::metric_field(setup_)) {
    for (DeviceField* field : {&input_, &output_, &blending_, &viscous_variables_, &viscous_fluxes_})
      field->allocate(setup_.layout);
    device_.fill(input_, [&](BlockId block) { return sample(flow, block); });
    kernels_->transfer.convert(
        {.mesh = device_.views, .field = {input_.view(), {}}, .plane = 0, .plain = {}});
    advance(trial);
  }

  /// Calls visit(block, node), with the blocks' and the nodes' indices along the flow's axes.
  template <class Visit>
  void for_each_node(const Visit& visit) const {
    const int nodes = mesh_.nodes_per_axis();
    for (int block = 0; block < 1 << Axes; ++block) {
      for (int node = 0; node < mesh_.block_nodes(); ++node) {
        visit(std::array{block % 2, block / 2 % 2, block / 4},
              std::array{node % nodes, node / nodes % nodes, node / nodes / nodes});
      }
    }
  }

  /// These two return the state at a node. Its indices and its vector are along the flow's axes.
  [[nodiscard]] std::vector<double> before(std::array<int, 3> block, std::array<int, 3> node) const {
    return read(input_, block, node);
  }
  [[nodiscard]] std::vector<double> after(std::array<int, 3> block, std::array<int, 3> node) const {
    return read(output_, block, node);
  }

 private:
  [[nodiscard]] int mesh_axis(int flow_axis) const { return (flow_axis + first_axis_) % Axes; }
  static double length(int flow_axis) { return 1 + 0.5 * flow_axis; }

  [[nodiscard]] Box box() const {
    Box result{.dimension = Axes, .blocks = {2, 2, 2}};
    for (int axis = 0; axis < Axes; ++axis) result.upper[mesh_axis(axis)] = length(axis);
    return result;
  }

  static KernelChoice choice(const Trial& trial) {
    KernelChoice result = choose_kernels(make_case({"euler", 2}));
    result.axes = result.components = Axes;
    result.is_limited = trial.is_limited;
    result.is_dg = trial.sbp.family == Family::dg;
    return result;
  }

  [[nodiscard]] std::vector<double> sample(const Flow& flow, BlockId block) const {
    std::vector<double> values;
    for (int node = 0; node < mesh_.block_nodes(); ++node) {
      const Place place = mesh_.place(block, node);
      Place unit{};
      for (int axis = 0; axis < Axes; ++axis) unit[axis] = place[mesh_axis(axis)] / length(axis);
      const std::vector<double> given = flow(unit);
      std::array<double, variables> q{given.front()};
      for (int axis = 0; axis < Axes; ++axis) q[momentum + mesh_axis(axis)] = given[momentum + axis];
      q.back() = given.back();
      values.insert(values.end(), q.begin(), q.end());
    }
    return values;
  }

  void advance(const Trial& trial) {
    const Layout& layout = setup_.layout;
    Stage stage{};
    stage.mesh = device_.views;
    stage.input.own = input_.view();
    stage.output = output_.view();
    stage.step = 1e-3;
    stage.input_weight = stage.volume_strength = stage.interface_strength = 1;
    stage.blending = {blending_.view(), {.planes = 1}};
    if (trial.viscosity > 0)
      stage.viscous_fluxes = {viscous_fluxes_.view(), {.planes = variables - momentum}};
    const ViscosityViews viscous{
        stage, {}, {{trial.viscosity, 0, 1.4}}, {viscous_variables_.view(), {}}, false};
    if (trial.viscosity > 0 && trial.sbp.family == Family::dg) {
      kernels_->viscosity.find_block_fluxes(
          {stage, viscous.law, {}, 0, stage.viscous_fluxes, 0, device_.dense, device_.passes[0].interior});
    } else if (trial.viscosity > 0) {
      kernels_->viscosity.find_variables(viscous);
      kernels_->viscosity.find_fluxes(viscous);
    }

    const DeviceArray<double> limited_faces("limited_faces", layout.bundles * layout.block_lanes);
    const DeviceArray<int> calm_bundles("calm_bundles", layout.bundles);
    const DeviceArray<Index> rough("rough_bundles", layout.bundles);
    const DeviceArray<Word> rough_count("rough_count", 1);
    const LimiterViews limiter{
        true, 0, {}, limited_faces.view(), calm_bundles.view(), {rough.view(), rough_count.view()}};
    if (kernels_->traits.is_tiled)
      kernels_->flow.find_maxima({stage, {}, device_.passes[0].tiles, limiter, device_.dense});
    for (const DeviceMesh::Pass& pass : device_.passes) {
      kernels_->flow.advance({stage, pass.interior, pass.tiles, limiter, device_.dense});
      if (trial.is_limited)
        kernels_->flow.reconcile({stage, pass.interior, pass.tiles, limiter, device_.dense});
    }
    if (trial.viscosity > 0 && kernels_->traits.is_tiled) kernels_->viscosity.add(viscous);
  }

  [[nodiscard]] std::vector<double> read(const DeviceField& field, std::array<int, 3> block,
                                         std::array<int, 3> node) const {
    int number = 0;
    std::array<int, 3> place{};
    for (int axis = 0; axis < Axes; ++axis) {
      number += block[axis] << mesh_axis(axis);
      place[mesh_axis(axis)] = node[axis];
    }
    const Layout& layout = setup_.layout;
    const Index position =
        layout.origin(number) + layout.offset({place[0], place[1] + layout.nodes * place[2]});
    std::vector<double> state{field.view().at(position, mass), 0, 0, 0, field.view().at(position, Axes + 1)};
    for (int axis = 0; axis < Axes; ++axis)
      state[momentum + axis] = field.view().at(position, momentum + mesh_axis(axis));
    return state;
  }

  int first_axis_;
  Mesh mesh_;
  std::shared_ptr<Kernels> kernels_;
  Setup setup_;
  DeviceMesh device_;
  DeviceField input_{"input", variables}, output_{"output", variables}, blending_{"blending", Axes};
  DeviceField viscous_variables_{"viscous_variables", variables - momentum};
  DeviceField viscous_fluxes_{"viscous_fluxes", (variables - momentum) * Axes};
};

const OperatorChoice dg{.family = Family::dg, .order = 4};
const OperatorChoice upwind{.family = Family::upwind, .order = 4, .nodes = 9};
/// This block is so large that a CPU cuts it into tiles.
const OperatorChoice large_upwind{.family = Family::upwind, .order = 4, .nodes = 17};

std::vector<double> plane_waves(const Place& at) {
  const double x = 2 * std::numbers::pi * at[0];
  const double y = 2 * std::numbers::pi * at[1];
  return {1 + 0.02 * std::sin(x + y), 0.3 + 0.02 * std::cos(y), -0.2 + 0.02 * std::sin(x - y), 0,
          1 + 0.02 * std::cos(x)};
}

/// A ball of dense, hot gas moves through a near vacuum, across the corners of all blocks.
std::vector<double> blast(const Place& at) {
  const bool is_inside = std::hypot(at[0] - 0.41, at[1] - 0.47, at[2] - 0.57) < 0.3;
  return is_inside ? std::vector{1.0, 0.3, -0.5, 0.7, 1.0} : std::vector{1e-6, 0.0, 0.0, 0.0, 1e-8};
}

/// Returns the largest difference between two stages' outputs, over the largest change that the second makes.
template <class Found, class Expected>
double mismatch(const Found& found, const Expected& expected) {
  Field differences;
  Field changes;
  found.for_each_node([&](std::array<int, 3> block, std::array<int, 3> node) {
    const std::vector<double> state = found.after(block, node);
    const std::vector<double> before = expected.before(block, node);
    const std::vector<double> after = expected.after(block, node);
    for (std::size_t k = 0; k < state.size(); ++k) {
      differences.push_back(state[k] - after[k]);
      changes.push_back(after[k] - before[k]);
    }
  });
  return largest_magnitude(differences) / largest_magnitude(changes);
}

template <class Real>
struct ThreeAxes : testing::Test {};
using Shapes = testing::Types<NativeReal, double>;
TYPED_TEST_SUITE(ThreeAxes, Shapes);

TYPED_TEST(ThreeAxes, APlaneFlowGivesTheResultOfTwoAxesInEveryPlane) {
  for (const Trial& trial : {Trial{dg}, Trial{dg, false, 0.05}, Trial{dg, true, 0.05},
                             Trial{upwind, false, 0.05}, Trial{upwind, true}, Trial{large_upwind}}) {
    const OneStage<2, TypeParam> expected(trial, plane_waves);
    for (int first_axis = 0; first_axis < 3; ++first_axis) {
      EXPECT_LT(mismatch(OneStage<3, TypeParam>(trial, plane_waves, first_axis), expected), 1e-11)
          << trial.sbp.nodes_per_block() << " nodes, limiter " << trial.is_limited << ", viscosity "
          << trial.viscosity << ", first axis " << first_axis;
    }
  }
}

TYPED_TEST(ThreeAxes, TheLimiterKeepsABlastPositiveAndItsTotalsAndFavoursNoAxis) {
  for (const OperatorChoice& sbp : {dg, upwind}) {
    const Trial trial{sbp, true};
    const OneStage<3, TypeParam> stage(trial, blast);
    const std::vector<double> weights = make_operator(sbp).weights;
    std::vector<double> gains(stage.variables);
    stage.for_each_node([&](std::array<int, 3> block, std::array<int, 3> node) {
      const std::vector<double> before = stage.before(block, node);
      const std::vector<double> after = stage.after(block, node);
      ASSERT_GT(after[mass], 0);
      ASSERT_GT(2 * after[mass] * after.back(), std::pow(std::hypot(after[1], after[2], after[3]), 2));
      for (std::size_t k = 0; k < gains.size(); ++k)
        gains[k] += weights[node[0]] * weights[node[1]] * weights[node[2]] * (after[k] - before[k]);
    });
    EXPECT_LT(largest_magnitude(gains), 1e-14);
    for (const int first_axis : {1, 2})
      EXPECT_LT(mismatch(OneStage<3, TypeParam>(trial, blast, first_axis), stage), 1e-9) << first_axis;
  }
}

}  // namespace
}  // namespace billow::solver_tests
