// What one limited stage promises of a random gas in 1D, against a low-order update that is worked out here.

#include <algorithm>
#include <cmath>

#include "src/case/case_mesh.hpp"
#include "src/space/discretisation.hpp"
#include "src/space/kernels/registry.hpp"
#include "tests/support/budgets.hpp"

namespace billow::solver_tests {
namespace {

/// One node's primitive or conserved variables.
using Node = std::vector<double>;

struct Fluid {
  Model model{"euler", 1};

  [[nodiscard]] double pressure(const Node& u) const {
    return (heat_ratio - 1) * (u[2] - u[1] * u[1] / u[0] / 2);
  }
  [[nodiscard]] double sound(const Node& u) const { return std::sqrt(heat_ratio * pressure(u) / u[0]); }
  [[nodiscard]] double wave(const Node& u) const { return std::abs(u[1] / u[0]) + sound(u); }
  [[nodiscard]] double flux(const Node& u, std::size_t k) const {
    return u[1] / u[0] * (u[k] + (k == 2 ? pressure(u) : 0)) + (k == 1 ? pressure(u) : 0);
  }
  [[nodiscard]] double rusanov(const Node& a, const Node& b, std::size_t k) const {
    return (flux(a, k) + flux(b, k) - std::max(wave(a), wave(b)) * (b[k] - a[k])) / 2;
  }
};

/// The states before a stage, after its low-order form, and after the stage itself.
struct Staged {
  std::vector<Node> before, low, after;
  Mesh mesh;

  Staged(const Fluid& fluid, const Case& problem, const Fields& variables) : mesh(mesh_of(problem)) {
    const auto space =
        std::make_unique<Discretisation>(problem, make_mesh(problem), Communicator::self(), SolverOptions{},
                                         make_kernels<Shape::native>(problem));
    const Fields state = conserved(fluid.model, variables);
    before = after = std::vector(state[0].size(), Node(state.size()));
    for (int k = 0; k < std::ssize(state); ++k) space->upload(0, k, state[k]);
    const double step = 0.25 / space->survey({.state = 0, .time = 0, .wants_wave_rate = true}).wave_rate;
    space->stage({.input = 0, .output = 1, .time = 0, .step = step});
    for (int k = 0; k < std::ssize(state); ++k) {
      const Field result = space->download(1, k);
      for (std::size_t i = 0; i < result.size(); ++i) before[i][k] = state[k][i], after[i][k] = result[i];
    }
    low = before;
    for (int i = 0; i < size(); ++i) {
      for (std::size_t k = 0; k < state.size(); ++k) {
        low[i][k] += step / mesh.field_axes[0].weight(i) *
                     (fluid.rusanov(before[wrap(i - 1)], before[i], k) -
                      fluid.rusanov(before[i], before[wrap(i + 1)], k));
      }
    }
  }
  [[nodiscard]] int size() const { return static_cast<int>(before.size()); }
  [[nodiscard]] int wrap(int i) const { return (i + size()) % size(); }
};

template <class Check>
void for_random_stages(const std::string& limiter, const Check& check) {
  Random random(21);
  const Model model = Fluid{}.model;
  for (const auto& sbp : one_of_each_family(13)) {
    const Case problem = with_nodes(make_case(model, {"scheme.limiter=" + limiter}), sbp, 2000);
    SCOPED_TRACE(describe(problem));
    Fields variables = extreme_state(model, problem, random, 1, 3);
    for (double& first : variables[0]) first += 1e-3;
    check(Fluid{model}, Staged(Fluid{model}, problem, variables));
  }
}

TEST(LimitedStages, KeepHalfOfTheLowOrderDensityAndPressureAndNeedNoMore) {
  for_random_stages("positivity", [](const Fluid& fluid, const Staged& stage) {
    double least_mass = 1;
    double least_pressure = 1;
    for (int i = 0; i < stage.size(); ++i) {
      least_mass = std::min(least_mass, stage.after[i][0] / stage.low[i][0]);
      least_pressure =
          std::min(least_pressure, fluid.pressure(stage.after[i]) / fluid.pressure(stage.low[i]));
    }
    EXPECT_GE(least_mass, 0.5 - 1e-9);
    EXPECT_LT(least_mass, 0.6);
    EXPECT_GE(least_pressure, 0.5 - 1e-9);
  });
}

TEST(LimitedStages, MakeNoNewExtremesWhereRoughAndCompressed) {
  for_random_stages("shock", [](const Fluid& fluid, const Staged& stage) {
    const SbpOperator& sbp = stage.mesh.sbp;
    const int n = sbp.size();
    int checked = 0;
    for (int i = 0; i < stage.size(); ++i) {
      const int start = i - i % n;
      double sum = 0;
      double scale = 0;
      for (int j = 0; j < n; ++j) {
        const Node& u = stage.before[start + j];
        sum += sbp.dissipation(i % n, j) * u[0] * fluid.pressure(u);
        scale += std::abs(sbp.dissipation(i % n, j)) * u[0] * fluid.pressure(u);
      }
      const int reach = sbp.mode.empty() ? 1 : n;
      const Node& left = stage.before[std::max(i - reach, start)];
      const Node& right = stage.before[std::min(i + reach, start + n - 1)];
      if (std::abs(sum) < 0.021 * scale || right[1] / right[0] > left[1] / left[0]) continue;
      ++checked;
      // A neighbour's trace is known by its present state.
      const Node& behind = (i % n == 0 ? stage.before : stage.low)[stage.wrap(i - 1)];
      const Node& ahead = (i % n == n - 1 ? stage.before : stage.low)[stage.wrap(i + 1)];
      const Node& own = stage.low[i];
      const double slack = 1.001e-3;
      ASSERT_LE(stage.after[i][0], std::max({behind[0], own[0], ahead[0]}) + slack * own[0]) << i;
      ASSERT_GE(stage.after[i][0], std::min({behind[0], own[0], ahead[0]}) - slack * own[0]) << i;
      const double least = std::min({fluid.pressure(behind), fluid.pressure(own), fluid.pressure(ahead)});
      ASSERT_GE(fluid.pressure(stage.after[i]), least - slack * fluid.pressure(own)) << i;
    }
    EXPECT_GT(checked, stage.size() / 4);
  });
}

}  // namespace
}  // namespace billow::solver_tests
