#include "src/space/tables/operator_tables.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>

#include "src/mesh/mesh.hpp"

namespace billow {
namespace {

/// Rounds a row of S so that it sums to exactly 0. Otherwise the mean of g would make the totals drift.
void round_to_zero_sum(std::vector<double>& row, int diagonal) {
  double size = 0;
  for (const double entry : row) size += std::abs(entry);
  if (size == 0) return;
  const double quantum = std::ldexp(1.0, std::ilogb(size) - 52);
  double sum = 0;
  for (double& entry : row) sum += entry = std::round(entry / quantum) * quantum;
  row[diagonal] -= sum;
}

/// Appends bands to one array. Equal bands, as all of a stencil's inner rows are, are stored once.
class BandPool {
 public:
  explicit BandPool(std::vector<double>& coefficients) : coefficients_(coefficients) {}

  /// Adds the band of the rows from `first_row` on, with one row in each of `lanes` lanes.
  Band add(const SbpOperator& sbp, double block_width, int first_row, int lanes) {
    const int end_row = std::min(first_row + lanes, sbp.size());
    int first = sbp.size();
    int end = 0;
    for (int i = first_row; i < end_row; ++i) {
      first = std::min(first, sbp.rows[i].first);
      end = std::max(end, sbp.rows[i].first + static_cast<int>(sbp.rows[i].derivative.size()));
    }
    std::vector<double> entries(std::size_t{2} * lanes * (end - first), 0.0);
    for (int i = first_row; i < end_row; ++i) {
      std::vector<double> damping;
      for (int j = first; j < end; ++j)
        damping.push_back(sbp.dissipation(i, j) / (2 * block_width * sbp.weights[i]));
      round_to_zero_sum(damping, i - first);
      for (int j = first; j < end; ++j) {
        const int entry = 2 * (j - first) * lanes + i - first_row;
        entries[entry] = sbp.derivative(i, j) / block_width;
        entries[entry + lanes] = damping[j - first];
      }
    }
    const auto [place, is_new] = starts_.try_emplace(entries, std::ssize(coefficients_));
    if (is_new) coefficients_.insert(coefficients_.end(), entries.begin(), entries.end());
    return {first, end - first, place->second};
  }

 private:
  std::vector<double>& coefficients_;
  std::map<std::vector<double>, Index> starts_;
};

/// Appends DG's derivative as its even and odd halves, which is how a LineDerivative takes it.
void append_halves(const SbpOperator& sbp, double block_width, std::vector<double>& coefficients) {
  const int last = sbp.size() - 1;
  const auto entry = [&](int i, int j) { return i == j ? 0 : sbp.derivative(i, j) / block_width; };
  for (int i = 0; 2 * i <= last; ++i) {
    for (int j = 0; 2 * j <= last; ++j) {
      coefficients.push_back((entry(i, j) + entry(i, last - j)) / 2);
      coefficients.push_back((entry(i, j) - entry(i, last - j)) / 2);
    }
  }
  coefficients.push_back(1 / (2 * block_width * sbp.weights[0]));
}

/// Appends the values of a DenseOperator.
void append_dense(std::span<const Stencil> stencils, const std::vector<double>& coefficients,
                  std::vector<double>& dense) {
  for (int place = 0; place < std::ssize(stencils); ++place) {
    const Band& band = stencils[place].band;
    for (int other = 0; other < band.count; ++other)
      dense.push_back(other == place ? 0 : coefficients[band.start + Index{2} * other]);
  }
  for (const Stencil& stencil : stencils) dense.push_back(stencil.mode);
  for (const Stencil& stencil : stencils) dense.push_back(stencil.mode_lift);
  dense.push_back(stencils.front().lift);
}

}  // namespace

OperatorTables::OperatorTables(const Mesh& mesh, const Layout& layout, const KernelTraits& traits) {
  const SbpOperator& sbp = mesh.sbp;
  const int lanes = 1 << layout.column_shift;
  BandPool pool(coefficients);
  // The bands that have lanes come first, where they are aligned.
  for (int column = 0; column < layout.columns; ++column)
    column_bands.push_back(pool.add(sbp, mesh.block_width(0), column * lanes, lanes));
  for (int axis = 0; axis < mesh.axes; ++axis) {
    for (int place = 0; place < layout.nodes; place += traits.batch)
      batch_bands.push_back(pool.add(sbp, mesh.block_width(axis), place, traits.batch));
  }

  for (int axis = 0; axis < mesh.axes; ++axis) {
    if (!sbp.mode.empty()) all_rows[axis] = pool.add(sbp, mesh.block_width(axis), 0, sbp.size()).start;
    halves[axis] = std::ssize(coefficients);
    if (!sbp.mode.empty()) append_halves(sbp, mesh.block_width(axis), coefficients);
    double subcell_end = 0;
    for (int i = 0; i < sbp.size(); ++i) {
      subcell_end += sbp.weights[i];
      const double gap = i + 1 < sbp.size() ? sbp.nodes[i + 1] - sbp.nodes[i] : HUGE_VAL;
      const double weight = mesh.weight(axis, i);
      const double mode = sbp.mode.empty() ? 0 : sbp.mode[i];
      stencils.push_back({.band = pool.add(sbp, mesh.block_width(axis), i, 1),
                          .weight = weight,
                          .lift = 1 / (2 * weight),
                          .mode = mode,
                          .mode_lift = sbp.lambda * mode / (2 * weight),
                          .subcell_fraction = std::clamp((subcell_end - sbp.nodes[i]) / gap, 0.0, 1.0),
                          .inverse_gap = 1 / (gap * mesh.block_width(axis))});
    }
    if (!sbp.mode.empty()) append_dense(std::span(stencils).last(sbp.size()), coefficients, dense);
  }
  column_inverse_weights.resize(static_cast<std::size_t>(layout.columns) * lanes, 0.0);
  for (int i = 0; i < sbp.size(); ++i) column_inverse_weights[i] = 2 * stencils[i].lift;
}

}  // namespace billow
