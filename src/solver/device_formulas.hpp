#pragma once

#include <functional>

#include "kernels/formula/run_tape.hpp"
#include "src/formula/ranges.hpp"
#include "src/formula/tape.hpp"
#include "src/solver/device_arrays.hpp"
#include "src/solver/team_launcher.hpp"

namespace billow {

/// Formulas that the device evaluates at a set of nodes.
class DeviceFormulas {
 public:
  /// fill(formulas, planes) must evaluate those formulas of place at the nodes, into the planes.
  using Fill = std::function<void(Formulas&, const Planes&)>;

  /// Where and until when they are evaluated, which decides what data the device needs.
  struct Reach {
    std::function<Bounds()> region;
    double end;
  };

  /// Their values go to `count` nodes of `output`, from `first` on.
  DeviceFormulas(const Formulas& formulas, std::size_t most_places, const Planes& output, Index first,
                 Index count, const Fill& fill, const Reach& reach, const std::vector<int>& planes = {})
      : tape_(formulas, most_places, planes),
        tables_(to_device("billow::tables", gather_tables(formulas, reach))),
        instructions_(to_device("billow::tape", tape_.instructions)),
        places_("billow::values_of_place", count * tape_.of_place.results().size()),
        kernel_{instructions_,
                tables_,
                {},
                {places_, output.group, static_cast<int>(tape_.of_place.results().size())},
                output,
                first,
                count} {
    if (places_.size() > 0) fill(tape_.of_place, kernel_.of_place);
  }

  [[nodiscard]] const Tape& tape() const { return tape_; }

  /// See TapeRun.
  void extend_planes(const Array<const double>& settings, const Planes& aside) {
    kernel_.settings = settings;
    kernel_.aside = aside;
  }

  /// False if the output holds these values already.
  bool update(double time) {
    if (time_ && !tape_.reads_state && (tape_.is_steady || time == *time_)) return false;
    evaluate(time, kernel_.output.values);
    return true;
  }

  void evaluate(double time, const Array<double>& output) {
    time_ = time;
    kernel_.output.values = output;
    tape_.of_time.evaluate(0, 0, time, kernel_.of_time.values);
    kernel_.output.group == width<NativeReal> ? launch<NativeReal>() : launch<double>();
  }

 private:
  /// Also tells each look-up where its table starts.
  std::vector<double> gather_tables(const Formulas& formulas, const Reach& reach) {
    if (tape_.look_ups.empty()) return {};
    const std::vector<Interval> ranges =
        subexpression_ranges(formulas.subexpressions(), reach.region(), {0, reach.end});
    std::vector<double> tables;
    auto next = tape_.look_ups.begin();
    for (Instruction& step : tape_.instructions) {
      if (step.kind != Instruction::Kind::look_up) continue;
      const Subexpression& term = formulas.subexpressions()[*next++];
      step.constant = static_cast<double>(tables.size());
      std::ranges::copy(term.table->for_device(ranges[term.arguments[0]], ranges[term.arguments[1]]),
                        std::back_inserter(tables));
    }
    return tables;
  }

  template <class Real>
  void launch() {
    constexpr Index nodes = RunTape<Real>::stretch * width<Real>;
    launcher_.launch("billow::formulas", RunTape<Real>{kernel_}, (kernel_.all_nodes + nodes - 1) / nodes,
                     tape_.registers * nodes, RunTape<Real>::stretch);
  }

  Tape tape_;
  Kokkos::View<double*> tables_;
  Kokkos::View<Instruction*> instructions_;
  Kokkos::View<double*> places_;
  TapeRun kernel_;
  TeamLauncher launcher_;
  std::optional<double> time_;
};

}  // namespace billow
