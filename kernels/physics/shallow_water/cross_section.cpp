#include "kernels/physics/shallow_water/cross_section.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/core/exact_sum.hpp"

namespace billow {
namespace {

constexpr double critical_flow_power = 1.5, manning_power = 5.0 / 3;
/// A dry section is filled to a level that is found by so many bisections.
constexpr int bisections = 20;
/// Until something flows, any small depth serves. It is this fraction of the narrowest node's width.
constexpr double least_filling = 1e-9;

struct RiverNode {
  double width, depth, bed;

  /// Returns its depth with the water raised to at least `level`.
  [[nodiscard]] double depth_at(double level) const { return std::max({0.0, depth, level - bed}); }
};

}  // namespace

std::vector<double> divide_discharge(const BoundarySection& section) {
  const double gravity = section.parameters[0];
  std::vector<RiverNode> nodes;
  for (const auto& node : section.nodes) nodes.push_back({node.width, node.state[mass], node.state.back()});

  // This gives Σ width · depth^power over all ranks.
  const auto moment = [&](double power, double level) {
    ExactSum sum;
    for (const RiverNode& node : nodes) sum.add(node.width * std::pow(node.depth_at(level), power));
    section.reduce(sum.word.values, {});
    return sum.value();
  };
  const auto critical_flow = [&](double level) {
    return std::sqrt(gravity) * moment(critical_flow_power, level);
  };

  double level = -HUGE_VAL;
  if (const double flow = critical_flow(level); flow == 0 || flow < section.total / 2) {
    std::array<double, 2> negated_least{-HUGE_VAL, -HUGE_VAL};
    for (const RiverNode& node : nodes)
      negated_least = {std::max(negated_least[0], -node.bed), std::max(negated_least[1], -node.width)};
    section.reduce({}, negated_least);
    for (RiverNode& node : nodes) node.bed += negated_least[0];
    // The search starts from a level at which the narrowest node could carry it all.
    const double narrowest = -negated_least[1];
    double low = 0;
    level = std::max(std::cbrt(std::pow(section.total / narrowest, 2) / gravity), least_filling * narrowest);
    for (int round = 0; round < bisections; ++round) {
      const double middle = (low + level) / 2;
      (critical_flow(middle) < section.total ? low : level) = middle;
    }
  }
  const double sum = moment(manning_power, level);
  std::vector<double> portions;
  for (const RiverNode& node : nodes)
    portions.push_back(sum > 0 ? std::pow(node.depth_at(level), manning_power) / sum : 0);
  return portions;
}

}  // namespace billow
