#pragma once

#include <functional>
#include <optional>

#include "src/formula/ranges.hpp"
#include "src/formula/tape.hpp"
#include "src/space/fields.hpp"
#include "src/space/kernels/kernels.hpp"

namespace billow {

/// Formulas that the device evaluates at a set of nodes.
class DeviceFormulas {
 public:
  /// The formulas keep at most `most_stored` values of place at each node. Result k goes to planes[k] of the
  /// output, or by default to plane k.
  DeviceFormulas(const Formulas& formulas, std::size_t most_stored, const std::vector<int>& planes = {});

  Tape tape;
  DeviceField of_place;  ///< This has the values of tape.of_place. The owner allocates and fills it.
  TapeViews views{};     ///< The owner sets its output and its positions.

  /// Sends the tape to the device, with the data that it needs in region() until the time `end`.
  void upload(const Kernels& kernels, const std::function<Bounds()>& region, double end);
  void evaluate(double time);
  /// Evaluates the formulas and returns true, unless the output holds these values already.
  bool update(double time);

 private:
  /// Returns the data of all look-ups, and tells each where its own start.
  std::vector<double> gather_tables(const Bounds& region, double end);

  Formulas formulas_;
  const Kernels* kernels_{nullptr};
  DeviceArray<double> tables_;
  DeviceArray<Instruction> instructions_;
  std::optional<double> time_;
};

}  // namespace billow
