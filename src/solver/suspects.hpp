#pragma once

#include <array>
#include <cstring>
#include <string>

#include "src/base/communicator.hpp"
#include "src/mesh/geometry.hpp"

namespace billow {

/// A node that a message may name.
struct Suspect {
  double blame{-1};
  Coordinates place{};
  int component{0};
  double value{0};

  /// Ties go by place, so that every count of ranks names the same node.
  [[nodiscard]] bool outranks(const Suspect& other) const {
    return blame != other.blame ? blame > other.blame : place < other.place;
  }
};

/// The one of each rank's suspects that outranks the others. Collective.
inline Suspect worst_of_all(Suspect worst, const Communicator& ranks) {
  std::string bytes(sizeof worst, '\0');
  std::memcpy(bytes.data(), &worst, sizeof worst);
  for (const auto& others : ranks.gather(bytes)) {
    Suspect suspect;
    std::memcpy(&suspect, others.data(), sizeof suspect);
    if (suspect.outranks(worst)) worst = suspect;
  }
  return worst;
}

}  // namespace billow
