// What the right-hand side must do with any state, shown on seeded random ones.

#include <algorithm>
#include <cmath>

#include "tests/support/budgets.hpp"

namespace billow::solver_tests {
namespace {

/// Every operator on one block, on odd and unequal counts of blocks, and on sizes that do not fill a vector;
/// or each on one of these in turn. The box is not square, and no cell is.
std::vector<Case> meshes(const Case& problem, bool is_thorough) {
  struct MeshShape {
    std::array<int, 2> blocks;
    int extra_nodes;
  };
  const std::vector<MeshShape> shapes =
      problem.box.dimension == 1
          ? std::vector<MeshShape>{{{1}, 0}, {{3}, 0}, {{11}, 1}, {{8}, 19}}
          : std::vector<MeshShape>{{{1, 1}, 0}, {{3, 1}, 0}, {{2, 5}, 1}, {{1, 2}, 11}};
  std::vector<Case> cases;
  std::size_t turn = 0;
  for (const auto& smallest : all_operators()) {
    ++turn;
    for (std::size_t index = 0; index < shapes.size(); ++index) {
      OperatorChoice sbp = smallest;
      sbp.nodes += shapes[index].extra_nodes;
      if (is_thorough || index == turn % shapes.size())
        cases.push_back(on_mesh(problem, sbp, shapes[index].blocks));
    }
  }
  // Blocks that the kernels cut into several tiles, and packs of blocks whose neighbours are whole packs.
  const int nodes = problem.box.dimension == 1 ? 1100 : 61;
  cases.push_back(on_mesh(problem, {.family = Family::upwind, .order = 9, .nodes = nodes}, {1, 1}));
  cases.push_back(on_mesh(problem, {.family = Family::dg, .order = 2, .lambda = -0.3}, {3, 16}));
  if (is_thorough)
    cases.push_back(on_mesh(problem, {.family = Family::drp, .order = 4, .nodes = nodes + 4}, {2, 1}));
  return cases;
}

/// c of one direction, from the primitive variables of a node.
Field dissipation_coefficients(const Model& model, const Field& q, int axis) {
  if (!model.is_flow()) return {std::abs(q[0])};
  double kinetic = 0;
  for (int k = 1; k <= model.dimension; ++k) kinetic += q[k] * q[k] / 2;
  const double sound = std::sqrt(model.is_water() ? gravity * q[0] : heat_ratio * q.back() / q[0]);
  Field c(q.size(), (std::abs(q[1 + axis]) + sound) * q[0]);
  if (model.is_water()) {
    c[0] /= gravity * q[0] + 2 * kinetic;
    return c;
  }
  const double beta = (heat_ratio - 1) * q[0] / q.back();
  const double mach = q[1 + axis] / sound;
  c[0] /= heat_ratio + beta * beta * kinetic * kinetic;
  for (int k = 1; k <= model.dimension; ++k) c[k] /= beta + beta * beta * q[k] * q[k];
  c.back() *= 2 * mach * mach / ((1 + mach * mach) * beta * beta);
  return c;
}

/// The entropy production that the method promises: Γ gᵀSg/2 for each line of a block, and
/// −max(c, c_out) (g_out − g)²/2 for the two nodes at each interface.
struct PromisedProduction {
  double volume{0}, interfaces{0};

  PromisedProduction(Solver& solver, const Model& model) {
    const Fields variables = variables_of(solver, model);
    const Fields g = entropy_variables(solver, model);
    for (int axis = 0; axis < model.dimension; ++axis) {
      Fields c = g;
      Field q(g.size());
      for (std::size_t node = 0; node < g[0].size(); ++node) {
        for (std::size_t k = 0; k < g.size(); ++k) q[k] = variables[k][node];
        q = dissipation_coefficients(model, q, axis);
        for (std::size_t k = 0; k < g.size(); ++k) c[k][node] = q[k];
      }
      for (std::size_t k = 0; k < g.size(); ++k) add(solver.mesh(), axis, g[k], c[k]);
    }
  }

  void add(const Mesh& mesh, int axis, const Field& g, const Field& c) {
    const Axis& along = mesh.field_axes[axis];
    const Axis& across = mesh.field_axes[1 - axis];
    const std::array<std::int64_t, 2> strides{1, mesh.field_axes[0].nodes()};
    const std::int64_t stride = strides[axis];
    const int n = along.block_nodes();
    for (int block = 0; block < along.blocks * across.blocks; ++block) {
      double largest = 0;
      double quadratic_form = 0;
      const int column = block % along.blocks;
      for (int k = 0; k < across.block_nodes(); ++k) {
        const int line = block / along.blocks * across.block_nodes() + k;
        const std::int64_t first = line * strides[1 - axis] + stride * column * n;
        const double weight = across.weight(line);
        for (int i = 0; i < n; ++i) {
          largest = std::max(largest, c[first + i * stride]);
          const double* other = &g[first];
          double sum = 0;
          int j = mesh.sbp.rows[i].first;
          for (const double entry : mesh.sbp.rows[i].dissipation) sum += entry * other[stride * j++];
          quadratic_form += weight * g[first + i * stride] * sum;
        }
        const std::int64_t last = first + (n - 1) * stride;
        const std::int64_t next = line * strides[1 - axis] + stride * ((column + 1) % along.blocks) * n;
        interfaces -= weight * std::max(c[last], c[next]) * std::pow(g[next] - g[last], 2) / 2;
      }
      volume += largest * quadratic_form / 2;
    }
  }
};

/// Rates that are zero but for rounding, which grows as the weights shrink.
void expect_steady(const Case& problem) {
  Solver solver = start(problem);
  for (const Field& rate : solver.right_hand_side()) {
    EXPECT_LT(largest_magnitude(rate) * solver.mesh().field_axes[0].weight(0), 1e-13) << describe(problem);
  }
}

/// The parameter says whether to be thorough.
class Properties : public testing::TestWithParam<bool> {
 protected:
  /// Each mesh with every scheme of the model, or with one in turn.
  static std::vector<Case> meshes_and_schemes(const Model& model, const Settings& settings) {
    std::vector<Case> cases;
    const auto schemes = model.schemes();
    std::size_t turn = 0;
    for (Case problem : meshes(make_case(model, settings), GetParam())) {
      ++turn;
      for (std::size_t index = 0; index < schemes.size(); ++index) {
        problem.scheme.name = schemes[index];
        if (GetParam() || index == (turn + turn / 4) % schemes.size()) cases.push_back(problem);
      }
    }
    return cases;
  }

  Random random_{7};
};

TEST_P(Properties, TotalsAreConserved) {
  for (const Model& model : all_models()) {
    for (const bool has_bed : {false, true}) {
      if (has_bed && !model.is_water()) continue;
      for (const Case& problem : meshes_and_schemes(model, has_bed ? on_rough_bed(model) : Settings{})) {
        Solver solver = start(problem, rough_state(model, problem, random_));
        Fields rates = conserved_rates(solver, model);
        if (has_bed) rates.resize(1);  // A bed takes up momentum.
        for (const Field& rate : rates) {
          const Budget change = budget(solver.mesh(), rate);
          EXPECT_NEAR(change.net, 0, 1e-14 * (1 + change.gross)) << describe(problem);
        }
      }
    }
  }
}

TEST_P(Properties, OnlyTheDissipationChangesTheEntropyAndItNeverAddsAny) {
  constexpr double strength = 1.7;
  for (const Model& model : all_models()) {
    Settings settings = on_rough_bed(model) + Settings{"scheme.strength=" + std::to_string(strength)};
    if (model.is_water() && model.dimension == 2) settings.emplace_back("equation.coriolis=3");
    for (Case problem : meshes(make_case(model, settings), GetParam())) {
      SCOPED_TRACE(describe(problem));
      const Fields variables = rough_state(model, problem, random_);
      const auto with_scheme = [&](Scheme scheme) {
        problem.scheme.name = scheme;
        return start(problem, variables);
      };
      Solver central = with_scheme(Scheme::central);
      Solver sbp = with_scheme(Scheme::sbp);
      Solver dp = with_scheme(Scheme::dp);
      const Budget total = entropy_production(dp, model);
      const double tolerance = 1e-14 * (1 + total.gross);
      // Euler's split form conserves the energy, not the entropy, so there only the dissipation has a sign.
      const double undamped = entropy_production(central, model).net;
      if (!model.is_euler()) {
        EXPECT_NEAR(undamped, 0, tolerance);
      } else if (dp.mesh().nodes() > 8) {
        EXPECT_GT(std::abs(undamped), 1e6 * tolerance);
      }
      EXPECT_LT(total.net, undamped);
      const PromisedProduction promised(dp, model);
      EXPECT_NEAR(entropy_production(sbp, model).net - undamped, strength * promised.interfaces, tolerance);
      EXPECT_NEAR(total.net - undamped, strength * (promised.interfaces + promised.volume), tolerance);
    }
  }
}

TEST_P(Properties, APeriodicFlowHasNoCirculation) {
  const Model model{"euler", 2};
  for (const Case& problem : meshes(make_case(model), GetParam())) {
    Solver solver = start(problem, rough_state(model, problem, random_));
    const Budget circulation = budget(solver.mesh(), solver.field("vorticity"));
    EXPECT_NEAR(circulation.net, 0, 1e-14 * (1 + circulation.gross)) << describe(problem);
  }
}

TEST_P(Properties, AConstantStateStays) {
  for (const Model& model : all_models()) {
    Settings settings;
    for (const auto& variable : model.variables()) {
      settings.push_back("initial." + variable + "=" + std::to_string(random_.between(0.5, 1.5)));
    }
    for (const Case& problem : meshes_and_schemes(model, settings)) expect_steady(problem);
  }
}

TEST_P(Properties, ALakeStaysAtRest) {
  for (const int dimension : {1, 2}) {
    const Model model{"shallow-water", dimension};
    const Settings lake = on_rough_bed(model) + Settings{"initial.depth=0.7 - topography"};
    for (const Case& problem : meshes_and_schemes(model, lake)) expect_steady(problem);
  }
}

TEST_P(Properties, XAndYAreInterchangeable) {
  for (const Model& model : all_models()) {
    if (model.dimension == 1) continue;
    Settings settings = on_rough_bed(model) + model.if_water("equation.coriolis=3");
    for (const Case& problem : meshes_and_schemes(model, settings)) {
      Case turned = problem;
      std::swap(turned.box.upper[0], turned.box.upper[1]);
      std::swap(turned.box.blocks[0], turned.box.blocks[1]);
      if (model.is_water()) {
        for (char& letter : turned.equation.fixed_fields[0])
          letter = letter == 'x' ? 'y' : (letter == 'y' ? 'x' : letter);
        turned.equation.forces[0] = "-3";  // A mirror image rotates the other way.
      }
      const Fields variables = rough_state(model, problem, random_);
      Solver solver = start(problem, variables);
      EXPECT_TRUE(agree(start(turned, transposed(model, solver.mesh(), variables)).right_hand_side(),
                        transposed(model, solver.mesh(), solver.right_hand_side()), 1e-13, 1))
          << describe(problem);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Brief, Properties, testing::Values(false));
INSTANTIATE_TEST_SUITE_P(Long, Properties, testing::Values(true));

}  // namespace
}  // namespace billow::solver_tests
