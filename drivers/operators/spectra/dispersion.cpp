#include "drivers/operators/spectra/dispersion.hpp"

#include <numbers>

#include "drivers/operators/spectra/eigenvalues.hpp"

namespace billow {
namespace {

/// The factors on the two terms of the dissipation.
struct Upwinding {
  double volume, interface;
};

/// Returns one entry of −D + volume · H⁻¹S/2, on a block of width 1.
double advection(const SbpOperator& sbp, const Upwinding& upwinding, int row, int column) {
  return upwinding.volume * sbp.dissipation(row, column) / (2 * sbp.weights[row]) -
         sbp.derivative(row, column);
}

/// Returns d/dt of the wave whose phase advances by `phase` over a block, divided by the wave, at the block's
/// middle node.
Complex stencil_rate(const SbpOperator& sbp, const Upwinding& upwinding, double phase) {
  const int middle = sbp.size() / 2;
  Complex rate = 0;
  for (int j = 0; j < sbp.size(); ++j) {
    rate +=
        advection(sbp, upwinding, middle, j) * std::polar(1.0, phase * (sbp.nodes[j] - sbp.nodes[middle]));
  }
  return rate;
}

/// Returns the eigenvalue of the Bloch mode that is most like the wave whose phase advances by `phase` over a
/// block.
Complex bloch_rate(const SbpOperator& sbp, const Upwinding& upwinding, double phase) {
  const int size = sbp.size();
  DenseMatrix matrix(size);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) matrix(i, j) = advection(sbp, upwinding, i, j);
  }
  for (const int outward : {-1, 1}) {
    const int end = outward < 0 ? 0 : size - 1;
    const double penalty = (upwinding.interface - outward) / (2 * sbp.weights[end]);
    matrix(end, end) -= penalty;
    matrix(end, size - 1 - end) += penalty * std::polar(1.0, outward * phase);
  }

  Eigensystem modes = eigensystem(matrix);
  Complex rate;
  double best_likeness = -1;
  for (int mode = 0; mode < size; ++mode) {
    Complex overlap = 0;
    double length_squared = 0;
    for (int i = 0; i < size; ++i) {
      overlap += sbp.weights[i] * modes.vectors(i, mode) * std::polar(1.0, -phase * sbp.nodes[i]);
      length_squared += sbp.weights[i] * std::norm(modes.vectors(i, mode));
    }
    if (const double likeness = std::norm(overlap) / length_squared; likeness > best_likeness) {
      best_likeness = likeness;
      rate = modes.values[mode];
    }
  }
  return rate;
}

}  // namespace

std::vector<Wave> dispersion_curve(const OperatorChoice& choice, const SchemeChoice& scheme, int count) {
  const bool is_dg = choice.family == Family::dg;
  // A block of finite differences is made so large that its middle node lies outside both closures.
  OperatorChoice enlarged = choice;
  if (!is_dg) enlarged.nodes = 2 * minimum_nodes(choice.family, choice.order) + 1;
  const SbpOperator sbp = make_operator(enlarged);
  const double interface = scheme.name == Scheme::central ? 0 : scheme.strength;
  const Upwinding upwinding{.volume = scheme.name == Scheme::sbp ? 0 : interface, .interface = interface};

  const double gaps = sbp.size() - 1;
  std::vector<Wave> waves;
  for (int index = 1; index <= count; ++index) {
    const double wavenumber = std::numbers::pi * index / count;
    const double phase = wavenumber * gaps;
    const Complex rate_per_block =
        is_dg ? bloch_rate(sbp, upwinding, phase) : stencil_rate(sbp, upwinding, phase);
    const Complex rate = rate_per_block / gaps;
    waves.push_back({.wavenumber = wavenumber, .frequency = -rate.imag(), .damping = -rate.real()});
  }
  return waves;
}

}  // namespace billow
