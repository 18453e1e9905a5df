#include "drivers/operators/spectra/assembly.hpp"

#include <fmt/format.h>

#include <limits>
#include <map>

#include "src/base/errors.hpp"

namespace billow {
namespace {

/// Returns one row of D₊ (sign 1) or D₋ (sign −1) on a line of nodes, by column.
std::map<int, double> line_row(const SbpOperator& sbp, const Axis& line, bool periodic, int node, int sign) {
  const int size = sbp.size(), local = node % size, count = static_cast<int>(line.nodes());
  const double weight = line.weight(node);
  const SbpOperator::Row& row = sbp.rows[local];

  std::map<int, double> entries;
  for (int k = 0; k < static_cast<int>(row.derivative.size()); ++k) {
    entries[node - local + row.first + k] =
        row.derivative[k] / line.block_width() + sign * row.dissipation[k] / (2 * weight);
  }
  // A node at either end of a block is coupled to the node across the interface, if there is one.
  const int outward = static_cast<int>(local == size - 1) - static_cast<int>(local == 0);
  const int across_interface = node + outward;
  if (outward != 0 && (periodic || (across_interface >= 0 && across_interface < count))) {
    entries[(across_interface + count) % count] += outward / (2 * weight);
    entries[node] -= outward / (2 * weight);
  }
  std::erase_if(entries, [](const auto& entry) { return entry.second == 0; });
  return entries;
}

}  // namespace

GlobalOperators assemble(const Mesh& mesh, int axis, bool periodic) {
  if (mesh.nodes() > std::numeric_limits<int>::max()) {
    throw InputError(fmt::format("The mesh has {} nodes, and a matrix can have {} rows at most.",
                                 mesh.nodes(), std::numeric_limits<int>::max()));
  }
  const Axis& line = mesh.field_axes[axis];
  const int row_length = static_cast<int>(mesh.field_axes[0].nodes());
  const int stride = axis == 0 ? 1 : row_length;

  GlobalOperators result;
  for (int row = 0; row < mesh.nodes(); ++row) {
    const std::array<int, 2> place{row % row_length, row / row_length};
    const int node = place[axis];
    const double weight_across = mesh.field_axes[1 - axis].weight(place[1 - axis]);
    const int outward = static_cast<int>(node == line.nodes() - 1) - static_cast<int>(node == 0);
    result.weights.push_back(weight_across * line.weight(node));
    result.boundary.push_back(periodic ? 0 : outward * weight_across);

    for (const int sign : {1, -1}) {
      SparseRows& matrix = sign == 1 ? result.plus : result.minus;
      for (const auto& [column, value] : line_row(mesh.sbp, line, periodic, node, sign)) {
        matrix.columns.push_back(row + (column - node) * stride);
        matrix.values.push_back(value);
      }
      matrix.offsets.push_back(matrix.values.size());
    }
  }
  return result;
}

SparseRows diagonal_matrix(const Vector& diagonal) {
  SparseRows matrix;
  matrix.values = diagonal;
  for (int row = 0; row < static_cast<int>(diagonal.size()); ++row) {
    matrix.columns.push_back(row);
    matrix.offsets.push_back(matrix.columns.size());
  }
  return matrix;
}

void write_matrix_market(std::ostream& out, const SparseRows& matrix) {
  out << "%%MatrixMarket matrix coordinate real general\n"
      << fmt::format("{0} {0} {1}\n", matrix.size(), matrix.values.size());
  for (int row = 0; row < matrix.size(); ++row) {
    for (std::size_t k = matrix.offsets[row]; k < matrix.offsets[row + 1]; ++k) {
      out << fmt::format("{} {} {}\n", row + 1, matrix.columns[k] + 1, matrix.values[k]);
    }
  }
}

}  // namespace billow
