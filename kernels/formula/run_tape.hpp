#pragma once

#include "kernels/formula/look_up.hpp"
#include "kernels/formula/operations.hpp"
#include "kernels/traverse/team.hpp"

namespace billow {

struct TapeRun {
  Array<const Instruction> tape;
  Array<const double> tables;
  TimeValues of_time;
  Planes of_place;
  Planes output;                ///< If the tape reads the state, this holds its primitive variables first.
  Index first_node, all_nodes;  ///< Of the output; both are whole numbers of packs.
  /// The state's planes are followed by these values, which are the same at every node.
  Array<const double> settings{};
  Planes aside{};  ///< The output's planes are followed by these.
};

/// Runs a compiled formula at every node. A team takes a stretch of nodes through one instruction after
/// another, so the cost of reading an instruction is shared. Each node stays with one thread, which needs no
/// barriers.
template <class Real>
struct RunTape : TapeRun {
  using Team = TeamFor<Real>;
  static constexpr int stretch = width<Real> == 1 ? 128 : 32, teams_at_once = 1;

  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const Index start = task * stretch;
    const Index first = first_node / width<Real>;
    const Index count = all_nodes / width<Real>;
    const auto each = [&](const auto& body) INLINED {
      team.for_each(1, 1, count - start < stretch ? static_cast<int>(count - start) : stretch,
                    [&](int /*block*/, int /*unused*/, int k) INLINED { body(k); });
    };
    const auto values = [&](int index) INLINED { return reinterpret_cast<Real*>(memory) + index * stretch; };
    for (int place = 0; place < static_cast<int>(tape.size()); ++place) {
      const Instruction step = tape(place);
      const int which = step.arguments[0];
      Real* result = values(step.result);
      if (step.kind == Instruction::Kind::operate) {
        with_operation<Real>(step.operation, [&](const auto& function) INLINED {
          each([&](int k) INLINED {
            result[k] =
                function(values(which)[k], values(step.arguments[1])[k], values(step.arguments[2])[k]);
          });
        });
      } else if (step.kind == Instruction::Kind::look_up) {
        const double* table = &tables(static_cast<Index>(step.constant));
        each([&](int k) INLINED {
          result[k] = from_lanes<Real>([&](int l) INLINED {
            const double first_argument = lane(values(which)[k], l);
            if (step.operation == Operation::series) return SeriesTable{table}(first_argument);
            return RasterTable{table}(first_argument, lane(values(step.arguments[1])[k], l));
          });
        });
      } else if (step.kind == Instruction::Kind::of_place) {
        each([&](int k) INLINED { result[k] = of_place.at<Real>(start + k, which); });
      } else if (step.kind == Instruction::Kind::of_state && which < output.count) {
        each([&](int k) INLINED { result[k] = output.at<Real>(first + start + k, which); });
      } else if (step.kind == Instruction::Kind::store && which < output.count) {
        each([&](int k) INLINED { output.at<Real>(first + start + k, which) = result[k]; });
      } else if (step.kind == Instruction::Kind::store) {
        each([&](int k) INLINED { aside.at<Real>(start + k, which - output.count) = result[k]; });
      } else {
        const Real value = splat<Real>(uniform_value(step));
        each([&](int k) INLINED { result[k] = value; });
      }
    }
  }

  [[nodiscard]] BILLOW_INLINE double uniform_value(const Instruction& step) const {
    if (step.kind == Instruction::Kind::of_state) return settings(step.arguments[0] - output.count);
    return step.kind == Instruction::Kind::constant ? step.constant : of_time[step.arguments[0]];
  }
};

}  // namespace billow
