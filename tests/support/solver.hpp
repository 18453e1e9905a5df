#pragma once

// Cases, states and measures that the solver's tests share.

#include <gtest/gtest.h>

#include <array>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "src/case/load.hpp"
#include "src/solver/solver.hpp"

namespace billow::solver_tests {

/// KEY=VALUE overrides.
using Settings = std::vector<std::string>;
Settings operator+(Settings first, const Settings& second);

/// One field per variable.
using Fields = std::vector<Field>;

/// Neither is a default or 1, so that a misplaced factor shows.
constexpr double gravity = 2, heat_ratio = 1.6;

/// An equation in one or two dimensions.
struct Model {
  std::string name;
  int dimension;

  [[nodiscard]] bool is_euler() const { return name == "euler"; }
  [[nodiscard]] bool is_water() const { return name == "shallow-water"; }
  [[nodiscard]] bool is_flow() const;
  [[nodiscard]] std::vector<std::string> variables() const;
  [[nodiscard]] std::vector<Scheme> schemes() const;
  /// `setting` for shallow water, and nothing for the others.
  [[nodiscard]] Settings if_water(const std::string& setting) const;
  /// The same boundary on every side.
  [[nodiscard]] Settings enclosed_by(const std::string& boundary) const;
};
std::vector<Model> all_models();
std::vector<Model> flow_models();

/// Every order of every family, with the fewest nodes that it allows.
std::vector<OperatorChoice> all_operators();
/// DG of degree 3, and upwind and DRP operators with `nodes` nodes.
std::vector<OperatorChoice> one_of_each_family(int nodes = 17);

/// The model at rest in the periodic box [0, 1] × [0, 1.5], or on the mesh of these lines of TOML, changed by
/// `settings`.
Case make_case(const Model& model, const Settings& settings = {}, const std::string& mesh = "");
Case on_mesh(Case problem, const OperatorChoice& sbp, std::array<int, 2> blocks);
/// On a mesh with about `nodes` nodes in each direction.
Case with_nodes(const Case& problem, const OperatorChoice& sbp, int nodes);
std::string describe(const Case& problem);

/// Changes from node to node, and jumps where the box wraps round. It is even in x and y.
inline const std::string rough_bed = "0.2 * sin(91*abs(x) + 57*abs(y))";
Settings on_rough_bed(const Model& model);

/// Its numbers are the same with every standard library, which those of std's distributions are not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }

 private:
  std::mt19937_64 engine_;
};

/// Variables of order 1, unrelated from node to node, on both sides of Mach 1. `size` < 1 calms them.
Fields rough_state(const Model& model, const Case& problem, Random& random, double size = 1);
/// Huge jumps, high Mach numbers and dry nodes, in squares of `patch` nodes a side. Depth, density and
/// pressure span `decades` orders of magnitude. At ten, the rounding of the energy leaves some pressures only
/// four digits, so runs that are to agree to rounding take fewer.
Fields extreme_state(const Model& model, const Case& problem, Random& random, int patch, int decades = 10);

Mesh mesh_of(const Case& problem);
/// Gives each node its variables.
void initialize(Solver& solver, const Fields& variables);
/// From `variables`, or else from the case's own initial data.
Solver start(const Case& problem, const Fields& variables = {});
testing::AssertionResult run_to(Solver& solver, double time);
testing::AssertionResult take_steps(Solver& solver, int steps);

Fields variables_of(Solver& solver, const Model& model);
Fields state_of(Solver& solver);
double diagnostic(Solver& solver, const std::string& name);

double integral(const Mesh& mesh, const Field& field);
/// Not a number if any value is not.
double largest_magnitude(const Field& field);
/// Whether each field agrees to within `tolerance` times its largest expected magnitude, or times
/// `least_scale` where its terms may cancel to nothing.
testing::AssertionResult agree(const Fields& actual, const Fields& expected, double tolerance,
                               double least_scale = 0);

/// The variables of the 2D flow with x and y interchanged.
Fields transposed(const Model& model, const Mesh& mesh, const Fields& variables);
/// The variables of the flow's mirror image along an axis.
Fields reflected(const Model& model, const Mesh& mesh, const Fields& variables, int axis);

}  // namespace billow::solver_tests
