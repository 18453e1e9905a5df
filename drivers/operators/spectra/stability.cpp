#include "drivers/operators/spectra/stability.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "drivers/operators/spectra/sparse.hpp"
#include "src/equations/catalogue.hpp"

namespace billow {
namespace {

double largest_magnitude(const auto& values) {
  double largest = 0;
  for (const auto& value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

/// The Jacobian of the solver's right-hand side, by central differences. It acts on all components in one
/// vector, in units that make the Euclidean length an energy norm, because the Ritz values are more accurate
/// in that norm.
class Jacobian {
 public:
  Jacobian(Solver& solver, const EquationInfo& equation) : solver_(solver), progress_(solver.progress()) {
    const int components = static_cast<int>(solver.state_names().size());
    double largest = 0;
    for (int component = 0; component < components; ++component) {
      state_.push_back(solver.state(component));
      largest = std::max(largest, largest_magnitude(state_.back()));
    }
    const double typical = largest > 0 ? largest : 1;
    const auto& [x, y] = solver.mesh().field_axes;
    for (int component = 0; component < components; ++component) {
      const Field& values = state_[component];
      // A component that stays positive is perturbed in proportion to its own value, so that it remains so.
      const bool positive = equation.variables[component].positive;
      const double unit = positive ? largest_magnitude(values) : typical;
      for (std::int64_t node = 0; node < std::ssize(values); ++node) {
        const double weight = x.weight(node % x.nodes()) * y.weight(node / x.nodes());
        unit_.push_back(unit / std::sqrt(weight));
        scale_.push_back(positive ? values[node] : typical);
      }
    }
  }

  [[nodiscard]] std::size_t size() const { return unit_.size(); }

  Vector times(const Vector& direction) {
    // The central difference changes no value by more than this fraction of its scale.
    constexpr double relative_perturbation = 1e-6;
    double largest_relative_change = 0;
    for (std::size_t i = 0; i < size(); ++i) {
      largest_relative_change =
          std::max(largest_relative_change, std::abs(direction[i]) * unit_[i] / scale_[i]);
    }
    const double perturbation = relative_perturbation / largest_relative_change;
    Vector product = rate(direction, perturbation);
    const Vector behind = rate(direction, -perturbation);
    for (std::size_t i = 0; i < size(); ++i)
      product[i] = (product[i] - behind[i]) / (2 * perturbation * unit_[i]);
    return product;
  }

  void put_state_back() {
    solver_.restore(progress_, [&](int component) { return state_[component]; });
  }

 private:
  Vector rate(const Vector& direction, double perturbation) {
    solver_.restore(progress_, [&](int component) {
      Field values = state_[component];
      const std::size_t first = component * values.size();
      for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] += perturbation * unit_[first + i] * direction[first + i];
      }
      return values;
    });
    Vector all;
    for (const Field& values : solver_.right_hand_side()) all.insert(all.end(), values.begin(), values.end());
    return all;
  }

  Solver& solver_;
  Progress progress_;
  std::vector<Field> state_;
  Vector unit_;   ///< The change of each value that an entry of 1 in a direction stands for.
  Vector scale_;  ///< The size against which each value's perturbation is measured.
};

std::vector<Complex> ritz_values(const std::vector<Vector>& hessenberg, int count) {
  DenseMatrix matrix(count);
  for (int column = 0; column < count; ++column) {
    for (int row = 0; row < std::min(column + 2, count); ++row) matrix(row, column) = hessenberg[column][row];
  }
  return eigensystem(matrix).values;
}

/// Returns the factor by which one step multiplies the solution of y' = λ y, with z = λ Δt.
Complex amplification(Complex z, TimeMethod method) {
  // Each method matches exp(z) up to its order. Its one further term is the product of its Euler steps.
  constexpr double ssprk54_fifth_coefficient = 0.004477718303076;
  const Complex tail = method == TimeMethod::ssprk43 ? 1.0 / 48 : 1.0 / 24 + ssprk54_fifth_coefficient * z;
  return 1.0 + z * (1.0 + z * (1.0 / 2 + z * (1.0 / 6 + z * tail)));
}

}  // namespace

Spectrum estimate_spectrum(const Case& problem, Solver& solver, int iterations) {
  Jacobian jacobian(solver, describe_equation(problem.equation.name, problem.space()));
  const std::vector<Vector> hessenberg =
      arnoldi([&](const Vector& direction) { return jacobian.times(direction); }, noise(jacobian.size(), 1),
              iterations);
  jacobian.put_state_back();

  const int count = static_cast<int>(hessenberg.size());
  Spectrum spectrum{.eigenvalues = ritz_values(hessenberg, count)};
  spectrum.radius = largest_magnitude(spectrum.eigenvalues);
  spectrum.radius_halfway = largest_magnitude(ritz_values(hessenberg, (count + 1) / 2));
  return spectrum;
}

double largest_stable_step(std::span<const Complex> eigenvalues, TimeMethod method) {
  double step = std::numeric_limits<double>::infinity();
  for (const Complex& eigenvalue : eigenvalues) {
    const Complex rate(std::min(eigenvalue.real(), 0.0), eigenvalue.imag());
    if (rate == 0.0) continue;
    // Along every ray of the left half plane, the stability regions of both methods hold |z| = 1 and end
    // once, before |z| = 6.
    double stable = 1 / std::abs(rate), unstable = 6 * stable;
    constexpr int bisections = 50;
    for (int bisection = 0; bisection < bisections; ++bisection) {
      const double middle = (stable + unstable) / 2;
      if (std::abs(amplification(middle * rate, method)) <= 1) {
        stable = middle;
      } else {
        unstable = middle;
      }
    }
    step = std::min(step, stable);
  }
  return step;
}

}  // namespace billow
