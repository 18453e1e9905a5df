#include "src/solver/cross_section.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/observe/exact_sum.hpp"

namespace billow {
namespace {

/// Σ width · depth^power, with the water raised to at least `level`.
double moment(const std::vector<Sounding>& section, double power, double level, const Communicator& ranks) {
  ExactSum sum;
  for (const Sounding& node : section)
    sum.add(node.width * std::pow(std::max({0.0, node.depth, level - node.bed}), power));
  ranks.reduce(sum.word.values, {});
  return sum.value();
}

}  // namespace

std::vector<double> discharge_shares(std::vector<Sounding> section, double total, double gravity,
                                     const Communicator& ranks) {
  const auto critical_flow = [&](double level) {
    return std::sqrt(gravity) * moment(section, 1.5, level, ranks);
  };
  double level = -HUGE_VAL;
  if (const double flow = critical_flow(level); flow == 0 || flow < total / 2) {
    std::array<double, 2> highest{-HUGE_VAL, -HUGE_VAL};
    for (const Sounding& node : section)
      highest = {std::max(highest[0], -node.bed), std::max(highest[1], -node.width)};
    ranks.reduce({}, highest);
    // The narrowest node could carry it all at the upper end. Until something flows, any small depth serves.
    for (Sounding& node : section) node.bed += highest[0];
    const double narrowest = -highest[1];
    double low = 0;
    level = std::max(std::cbrt(std::pow(total / narrowest, 2) / gravity), 1e-9 * narrowest);
    for (int round = 0; round < 20; ++round) {
      const double middle = (low + level) / 2;
      (critical_flow(middle) < total ? low : level) = middle;
    }
  }
  const double sum = moment(section, 5.0 / 3, level, ranks);
  std::vector<double> shares;
  for (const Sounding& node : section)
    shares.push_back(sum > 0 ? std::pow(std::max({0.0, node.depth, level - node.bed}), 5.0 / 3) / sum : 0);
  return shares;
}

}  // namespace billow
