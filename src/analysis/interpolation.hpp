#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "src/space/discretisation.hpp"

namespace billow {

/// The weights that interpolate along one axis of a block, for the nodes from `first` on.
struct LineWeights {
  int first;
  std::vector<double> accurate, bilinear;
};

inline LineWeights weights_along(const std::vector<double>& nodes, int wanted, double at) {
  const int size = static_cast<int>(nodes.size());
  if (size == 1) return {0, {1}, {1}};
  const int count = std::min(wanted, size);
  const int below =
      std::min(static_cast<int>(std::ranges::upper_bound(nodes, at) - nodes.begin()) - 1, size - 2);
  LineWeights line{std::clamp(below - (count - 1) / 2, 0, size - count), std::vector<double>(count, 1),
                   std::vector<double>(count, 0)};
  const auto near = std::span(nodes).subspan(line.first, count);
  for (int k = 0; k < count; ++k) {
    for (int other = 0; other < count; ++other)
      line.accurate[k] *= other == k ? 1 : (at - near[other]) / (near[k] - near[other]);
  }
  const double fraction = (at - nodes[below]) / (nodes[below + 1] - nodes[below]);
  line.bilinear[below - line.first] = 1 - fraction;
  line.bilinear[below - line.first + 1] = fraction;
  return line;
}

/// The nodes around a point of this rank, and their weights: at the operator's order, and bilinear.
struct PointWeights {
  std::vector<NodeId> nodes;
  std::vector<double> accurate, bilinear;

  PointWeights(const Mesh& mesh, int order, const Location& location) {
    const LineWeights across = weights_along(mesh.field_axes[0].unit_nodes, order + 1, location.within[0]);
    const LineWeights down = weights_along(mesh.field_axes[1].unit_nodes, order + 1, location.within[1]);
    for (int j = 0; j < std::ssize(down.accurate); ++j) {
      for (int i = 0; i < std::ssize(across.accurate); ++i) {
        nodes.push_back({location.block, across.first + i, down.first + j});
        accurate.push_back(across.accurate[i] * down.accurate[j]);
        bilinear.push_back(across.bilinear[i] * down.bilinear[j]);
      }
    }
  }
};

}  // namespace billow
