// The matrix-free kernels against the assembled matrices, and spectra against closed forms.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <valarray>

#include "drivers/operators/spectra/assembly.hpp"
#include "drivers/operators/spectra/conditions.hpp"
#include "drivers/operators/spectra/dispersion.hpp"
#include "drivers/operators/spectra/stability.hpp"
#include "src/case/load.hpp"
#include "src/space/device/device.hpp"

namespace billow {
namespace {

using Values = std::valarray<double>;
using std::numbers::pi;

std::vector<OperatorChoice> every_operator() {
  std::vector<OperatorChoice> choices;
  for (const Family family : {Family::dg, Family::upwind, Family::drp}) {
    for (int order = available_orders(family).lowest; order <= available_orders(family).highest; ++order) {
      choices.push_back({.family = family, .order = order, .nodes = 21});
    }
  }
  return choices;
}

std::string name_of(const OperatorChoice& choice) {
  return fmt::format("{} {}", to_string(choice.family), choice.order);
}

/// Unequal block counts and oblong cells, so that a swap of the axes shows.
Case plane(const std::string& equation, const std::string& initial, const OperatorChoice& choice) {
  Case problem = parse_case(fmt::format("equation = {{ {} }}\ninitial = {{ {} }}\ntime.end = 1\n"
                                        "mesh = {{ x = [0, 2], y = [-1, 0.5], blocks = [3, 2] }}",
                                        equation, initial),
                            "plane");
  problem.sbp = choice;
  return problem;
}

/// The terms of the scheme along one axis, made from the assembled matrices alone.
class AssembledTerms {
 public:
  AssembledTerms(const Mesh& mesh, int axis)
      : mesh_(mesh),
        axis_(axis),
        operators_(assemble(mesh, axis, true)),
        plus_(operators_.plus),
        minus_(operators_.minus) {}

  [[nodiscard]] Values derivative(const Values& f) const { return (apply(plus_, f) + apply(minus_, f)) / 2; }

  /// Γ (D₊ − D₋) g / 2, and the penalty on the jumps of g.
  [[nodiscard]] Values dissipation(const Values& c, const Values& g) const {
    const int size = mesh_.sbp.size(), row_length = static_cast<int>(mesh_.field_axes[0].nodes());
    const Axis& line = mesh_.field_axes[axis_];
    const int count = static_cast<int>(line.nodes());
    Values z = (apply(plus_, g) - apply(minus_, g)) / 2;
    for (int node = 0; node < mesh_.nodes(); ++node) {
      const int i = node % row_length, j = node / row_length, along = axis_ == 0 ? i : j;
      const std::size_t corner = (j - j % size) * row_length + i - i % size, side = size;
      z[node] *= Values(c[std::gslice(corner, {side, side}, {std::size_t(row_length), 1})]).max();
      const int outward = int(along % size == size - 1) - int(along % size == 0);
      const int across = node + ((along + outward + count) % count - along) * (axis_ == 0 ? 1 : row_length);
      z[node] += std::max(c[node], c[across]) * (g[across] - g[node]) / (2 * line.weight(along));
    }
    return z;
  }

 private:
  static Values apply(const DeviceMatrix& matrix, const Values& f) {
    const Vector product = matrix.times({std::begin(f), std::end(f)});
    return {product.data(), product.size()};
  }

  const Mesh& mesh_;
  int axis_;
  GlobalOperators operators_;
  DeviceMatrix plus_, minus_;
};

using State = std::vector<Values>;
using AddRate = std::function<void(const AssembledTerms&, int axis, const State& state, State& rate)>;

/// Compares the solver's right-hand side, on a rough state, with the sum of `add_rate` over the axes.
void expect_kernels_match(const std::string& equation, const std::string& initial, const AddRate& add_rate) {
  for (const OperatorChoice& choice : every_operator()) {
    Solver solver(plane(equation, initial, choice), Communicator::self());
    solver.initialize();
    const std::size_t nodes = solver.mesh().nodes();
    State state;
    for (int component = 0; component < std::ssize(solver.state_names()); ++component) {
      state.push_back(Values(solver.state(component).data(), nodes) +
                      0.4 * Values(noise(nodes, component).data(), nodes));
    }
    solver.restore(Progress(solver.progress()),
                   [&](int component) { return Field(begin(state[component]), end(state[component])); });

    State expected(state.size(), Values(nodes));
    for (const int axis : {0, 1}) add_rate(AssembledTerms(solver.mesh(), axis), axis, state, expected);
    const std::vector<Field> actual = solver.right_hand_side();
    for (std::size_t component = 0; component < state.size(); ++component) {
      const Values difference = Values(actual[component].data(), nodes) - expected[component];
      EXPECT_LT(abs(difference).sum(), 1e-13 * abs(expected[component]).sum())
          << name_of(choice) << ", component " << component;
    }
  }
}

TEST(Kernels, BurgersMatchesTheMatrices) {
  expect_kernels_match(
      "name = 'burgers'", "u = 0.1", [](const auto& terms, int, const State& state, State& rate) {
        const Values& u = state[0];
        rate[0] += terms.dissipation(abs(u), u) - (u * terms.derivative(u) + terms.derivative(u * u)) / 3;
      });
}

TEST(Kernels, ShallowWaterMatchesTheMatrices) {
  const auto add_rate = [](const AssembledTerms& terms, int axis, const State& state, State& rate) {
    const double gravity = 2;
    const Values &h = state[0], &flow = state[1 + axis];
    const State u{state[1] / h, state[2] / h};
    const Values kinetic = (u[0] * u[0] + u[1] * u[1]) / 2, c = h * (abs(u[axis]) + sqrt(gravity * h));
    rate[0] +=
        terms.dissipation(c / (gravity * h + 2 * kinetic), gravity * h - kinetic) - terms.derivative(flow);
    for (const int i : {0, 1}) {
      rate[1 + i] +=
          terms.dissipation(c, u[i]) -
          (terms.derivative(flow * u[i]) + u[i] * terms.derivative(flow) + flow * terms.derivative(u[i])) / 2;
    }
    rate[1 + axis] -= gravity * h * terms.derivative(h);
  };
  expect_kernels_match("name = 'shallow-water', gravity = 2",
                       "depth = 1, velocity_x = 0.2, velocity_y = -0.1", add_rate);
}

TEST(Kernels, EulerMatchesTheMatrices) {
  const auto add_rate = [](const AssembledTerms& terms, int axis, const State& state, State& rate) {
    const double gamma = 1.4;
    const Values &r = state[0], &s = state[3];
    const State u{state[1] / r, state[2] / r};
    const Values density = r * r, pressure = s * s, kinetic = (u[0] * u[0] + u[1] * u[1]) / 2;
    const Values sound = sqrt(gamma * pressure / density), beta = (gamma - 1) * density / pressure;
    const Values c = density * (abs(u[axis]) + sound), mach_squared = pow(u[axis] / sound, 2);

    const Values z_mass = terms.dissipation(c / (gamma + pow(beta * kinetic, 2)),
                                            gamma - log(pressure) + gamma * log(density) - beta * kinetic);
    Values z_internal = kinetic * z_mass +
                        terms.dissipation(c * 2 * mach_squared / ((1 + mach_squared) * beta * beta), -beta);
    for (const int i : {0, 1}) {
      const Values z = terms.dissipation(c / (beta + pow(beta * u[i], 2)), beta * u[i]);
      z_internal -= u[i] * z;
      rate[1 + i] +=
          (z - u[i] * z_mass / 2) / r -
          (terms.derivative(state[1 + i] * u[axis]) + u[axis] * terms.derivative(state[1 + i])) / 2;
    }
    rate[0] += z_mass / (2 * r) - (u[axis] * terms.derivative(r) + terms.derivative(state[1 + axis])) / 2;
    rate[1 + axis] -= 2 * s / r * terms.derivative(s);
    rate[3] += (gamma - 1) * z_internal / (2 * s) -
               (gamma * terms.derivative(s * u[axis]) + (2 - gamma) * u[axis] * terms.derivative(s)) / 2;
  };
  expect_kernels_match("name = 'euler'", "density = 1, velocity_x = 0.2, velocity_y = -0.1, pressure = 1",
                       add_rate);
}

TEST(Conditions, HoldForEveryOperator) {
  for (const OperatorChoice& choice : every_operator()) {
    Case problem = plane("name = 'burgers'", "u = 1", choice);
    problem.boundary[2] = problem.boundary[3] = {BoundaryPart{}};
    for (const int axis : {0, 1}) {
      for (const Condition& condition :
           verify_operators(problem, Mesh(problem.box, problem.sbp, 0, 1), axis)) {
        EXPECT_TRUE(condition.holds())
            << name_of(choice) << ": " << condition.statement << ", " << condition.defect;
      }
    }
  }
}

TEST(Conditions, EachCanFail) {
  const Case problem =
      plane("name = 'burgers'", "u = 1", {.family = Family::upwind, .order = 4, .nodes = 21});
  const std::vector<std::function<void(Mesh&)>> faults{
      [](Mesh& mesh) { mesh.field_axes[1].unit_weights[3] *= 1 + 1e-6; },
      [](Mesh& mesh) { mesh.sbp.rows[10].derivative.back() += 1e-6; },
      [](Mesh& mesh) { mesh.sbp.rows[10].dissipation.back() += 1e-6; },
      [](Mesh& mesh) { mesh.sbp.rows[0].dissipation.front() += 1e-6; },
      [](Mesh& mesh) { ++mesh.sbp.exact_degree; },
      [](Mesh& mesh) { mesh.sbp.rows[10].derivative.front() = NAN; }};
  for (std::size_t index = 0; index < faults.size(); ++index) {
    Mesh mesh(problem.box, problem.sbp, 0, 1);
    faults[index](mesh);
    const Condition condition = verify_operators(problem, mesh, 0).at(index);
    EXPECT_FALSE(condition.holds()) << condition.statement;
  }
}

TEST(Dispersion, ThirdOrderUpwindHasItsTextbookSymbol) {
  for (const auto& [k, frequency, damping] :
       dispersion_curve({.family = Family::upwind, .order = 3}, {}, 16)) {
    EXPECT_NEAR(frequency, std::sin(k) * (4 - std::cos(k)) / 3, 1e-13);
    EXPECT_NEAR(damping, std::pow(1 - std::cos(k), 2) / 3, 1e-13);
  }
}

TEST(Dispersion, LinearDgSolvesItsCharacteristicEquation) {
  // With the upwind flux and lumped mass, a' = −a − b + 2b exp(−ik) and b' = a − b.
  for (const Wave& wave : dispersion_curve({.order = 1}, {.name = Scheme::sbp}, 16)) {
    const Complex rate(-wave.damping, -wave.frequency);
    EXPECT_LT(std::abs(std::pow(rate + 1.0, 2) + 1.0 - std::polar(2.0, -wave.wavenumber)), 1e-13);
  }
}

TEST(Dispersion, LongWavesAreRightAndNoneGrows) {
  for (const OperatorChoice& choice : every_operator()) {
    const std::vector<Wave> waves = dispersion_curve(choice, {}, 50);
    EXPECT_NEAR(waves[0].frequency / waves[0].wavenumber, 1, 2e-3) << name_of(choice);
    for (const Wave& wave : waves) EXPECT_GT(wave.damping, -1e-12) << name_of(choice);
    for (const Wave& wave : dispersion_curve(choice, {.name = Scheme::central}, 7)) {
      EXPECT_NEAR(wave.damping, 0, 1e-12) << name_of(choice);
    }
  }
}

TEST(Stability, RegionsHaveTheirKnownReach) {
  // |R(iy)|² = 1 gives y⁴ + 16y² − 96 = 0 for ssprk43; 1 + z + z²/2 + z³/6 + z⁴/48 = 1 at z = −5.14949.
  const std::array<Complex, 1> wave{Complex(1e-3, 2)}, decay{-1};
  EXPECT_NEAR(largest_stable_step(wave, TimeMethod::ssprk43), std::sqrt(std::sqrt(160.0) - 8) / 2, 1e-9);
  EXPECT_NEAR(largest_stable_step(decay, TimeMethod::ssprk43), 5.14949, 1e-5);
}

Case advection(const std::vector<std::string>& overrides) {
  return parse_case(
      "equation.name = 'burgers'\nmesh = { x = [0, 1], blocks = 12 }\ninitial.u = 2\ntime.end = 1",
      "advection", overrides);
}

TEST(Stability, RadiusOfLinearDgIsThatOfItsBlochModes) {
  const Case problem = advection({"operator.order=1", "scheme.name=sbp"});
  Solver solver(problem, Communicator::self());
  solver.initialize();
  double radius = 0;
  for (int mode = 0; mode < 12; ++mode) {
    radius = std::max(radius, std::abs(-1.0 - std::sqrt(std::polar(2.0, pi * mode / 6) - 1.0)));
  }
  EXPECT_NEAR(estimate_spectrum(problem, solver, 100).radius / (2 * 12 * radius), 1, 1e-5);
}

TEST(Stability, TheEstimatedStepSeparatesCalmFromGrowth) {
  const auto ripple_after_steps = [](Case problem, double step) {
    problem.time.rule = StepRule::dt;
    problem.time.step = step;
    Solver solver(problem, Communicator::self());
    solver.initialize();
    for (int count = 0; count < 300; ++count) {
      if (solver.step(1e9).crash) return 1.0;
    }
    const auto [lowest, highest] = std::ranges::minmax(solver.state(0));
    return highest - lowest;
  };
  for (const char* family : {"dg", "upwind", "drp"}) {
    for (const char* method : {"ssprk43", "ssprk54"}) {
      const Case problem =
          advection({"initial.u=2 + 1e-8*sin(900*x^2)", "operator.order=5", "time.cfl=0.5",
                     fmt::format("operator.family={}", family), fmt::format("time.method={}", method)});
      Solver solver(problem, Communicator::self());
      solver.initialize();
      const double step =
          largest_stable_step(estimate_spectrum(problem, solver, 100).eigenvalues, problem.time.method);
      EXPECT_LT(ripple_after_steps(problem, 0.97 * step), 1e-7) << family << " " << method;
      EXPECT_GT(ripple_after_steps(problem, 1.03 * step), 1e-4) << family << " " << method;
    }
  }
}

}  // namespace
}  // namespace billow

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const billow::KokkosScope kokkos(argc, argv);
  return RUN_ALL_TESTS();
}
