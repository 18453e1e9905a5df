#pragma once

#include "kernels/core/array.hpp"
#include "kernels/formula/look_up.hpp"
#include "kernels/formula/operations.hpp"
#include "kernels/storage/field.hpp"

namespace billow {

struct TapeViews {
  Array<const Instruction> tape;
  Array<const double> tables;
  TimeValues of_time;
  FieldView of_place;
  FieldView output;  ///< If the tape reads the state, this holds its primitive variables first.
  Index first_position, positions;  ///< These are of the output. Both are whole numbers of packs.
  /// The tape reads these values, which are the same at every node, as if they were more planes of the state.
  Array<const double> settings{};
  FieldView more_output{};  ///< The tape writes these planes as if they followed those of the output.
};

/// Runs a compiled formula at every node. A task takes a stretch of nodes through one instruction after
/// another, so an instruction is read once for all of them. Each node stays with one thread, which needs no
/// barriers.
template <class Real>
struct RunTape {
  static constexpr int stretch = width<Real> == 1 ? 128 : 32;

  TapeViews views;

  template <class Team>
  BILLOW_INLINE void operator()(const Team& team, Index task, double* memory) const {
    const Index start = task * stretch;
    const Index left = views.positions / width<Real> - start;
    const auto each = [&](const auto& body) INLINED {
      team.for_each(1, left < stretch ? static_cast<int>(left) : stretch,
                    [&](int /*unused*/, int k) INLINED { body(k); });
    };
    const auto values = [&](int index) INLINED { return reinterpret_cast<Real*>(memory) + index * stretch; };
    const auto position = [&](int k) INLINED { return (start + k) * width<Real>; };
    const FieldView& output = views.output;
    for (const Instruction step : views.tape) {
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
        const double* table = &views.tables[static_cast<Index>(step.constant)];
        each([&](int k) INLINED {
          result[k] = from_lanes<Real>([&](int l) INLINED {
            const double first_argument = lane(values(which)[k], l);
            if (step.operation == Operation::series) return SeriesTable{table}(first_argument);
            return look_up_on_map(table, first_argument, lane(values(step.arguments[1])[k], l));
          });
        });
      } else if (step.kind == Instruction::Kind::of_place) {
        each([&](int k) INLINED { result[k] = views.of_place.at<Real>(position(k), which); });
      } else if (step.kind == Instruction::Kind::of_state && which < output.planes) {
        each([&](int k) INLINED { result[k] = output.at<Real>(views.first_position + position(k), which); });
      } else if (step.kind == Instruction::Kind::store && which < output.planes) {
        each([&](int k) INLINED { output.at<Real>(views.first_position + position(k), which) = result[k]; });
      } else if (step.kind == Instruction::Kind::store) {
        each([&](int k)
                 INLINED { views.more_output.at<Real>(position(k), which - output.planes) = result[k]; });
      } else {
        const Real value = splat<Real>(uniform_value(step));
        each([&](int k) INLINED { result[k] = value; });
      }
    }
  }

  [[nodiscard]] BILLOW_INLINE double uniform_value(const Instruction& step) const {
    if (step.kind == Instruction::Kind::of_state)
      return views.settings[step.arguments[0] - views.output.planes];
    return step.kind == Instruction::Kind::constant ? step.constant : views.of_time[step.arguments[0]];
  }
};

}  // namespace billow
