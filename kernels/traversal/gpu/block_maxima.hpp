#pragma once

// How a GPU's team finds the maxima of its blocks. Atomics in scratch memory would be compare-and-swap loops.
// So each node leaves its own values there, and a thread takes the largest of one of them over a group of
// nodes.

#include "kernels/traversal/gpu/block_loops.hpp"

namespace billow {

/// Returns the Maxima of one node alone.
template <class Maxima, class NodeDissipation>
BILLOW_INLINE Maxima maxima_of_node(const NodeDissipation& dissipation) {
  Maxima maxima;
  maxima.include(dissipation, [](double& maximum, double value) INLINED { maximum = value; });
  return maxima;
}

/// Returns into how many groups a block's nodes are divided. Each has its own Maxima in scratch memory.
template <class Frame>
BILLOW_INLINE auto maxima_groups(const Frame& frame) {
  constexpr int most_groups = 16;
  if constexpr (Frame::is_unrolled || Frame::axes == 1) {
    return Constant<1>{};
  } else if constexpr (Frame::is_fixed) {
    return Constant<decltype(frame.nodes())::value / 2>{};
  } else {
    return frame.nodes() <= 4 ? 1 : (frame.nodes() < 2 * most_groups ? frame.nodes() / 2 : int{most_groups});
  }
}

/// Leaves each block's Maxima in the first of those at groups_of(block). of_node(block, index) gives those of
/// its nodes, in any order. A barrier must come before, and another after.
template <class Maxima, class Loops, class OfNode, class GroupsOf>
BILLOW_INLINE void find_block_maxima(const Loops& loops, const OfNode& of_node, const GroupsOf& groups_of) {
  constexpr int size = sizeof(Maxima) / sizeof(double);
  const auto entry = [](Maxima& maxima, int k)
                         INLINED -> double& { return reinterpret_cast<double*>(&maxima)[k]; };
  const auto groups = maxima_groups(loops.frame);
  const int nodes = loops.frame.nodes() * loops.frame.rows();
  // Taken in two halves, the values that a warp reads fall in different banks.
  constexpr int halves = size % 2 == 0 ? 2 : 1;
  loops.team.template for_each_by_axis<halves>(loops.count, Constant<size / halves>{}, groups,
                                               [&](int half, int number, int in_half, int group) INLINED {
                                                 const auto block = loops.block(number);
                                                 const int k = half * (size / halves) + in_half;
                                                 double largest = entry(of_node(block, group), k);
                                                 for (int index = group + groups; index < nodes;
                                                      index += groups)
                                                   largest = max(entry(of_node(block, index), k), largest);
                                                 entry(groups_of(block)[group], k) = largest;
                                               });
  if (groups == 1) return;
  loops.team.barrier();
  loops.for_each(Constant<size>{}, Constant<1>{}, [&](const auto& block, int k, int /*unused*/) INLINED {
    double largest = entry(groups_of(block)[0], k);
    for (int group = 1; group < groups; ++group) largest = max(entry(groups_of(block)[group], k), largest);
    entry(groups_of(block)[0], k) = largest;
  });
}

}  // namespace billow
