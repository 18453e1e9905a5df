#pragma once

#include <vector>

#include "src/formula/formulas.hpp"

namespace billow {

/// Formulas compiled for the device. What depends on time alone is evaluated on the host, once for all nodes,
/// and what depends on place alone once for all times; the instructions do the rest.
struct Tape {
  /// Each value of place costs memory at every node. Beyond `most_places` of them, coordinates are kept
  /// instead.
  /// Each result goes to its plane of the output, by default in order.
  Tape(const Formulas& formulas, std::size_t most_places, const std::vector<int>& planes = {});

  std::vector<Instruction> instructions;
  int registers{0};
  std::vector<int> look_ups;  ///< This lists the subexpression of each look-up instruction, in order.
  Formulas of_time, of_place;
  bool reads_state{false}, is_steady{true};
};

}  // namespace billow
