#include "src/space/device_formulas.hpp"

#include <algorithm>

namespace billow {

DeviceFormulas::DeviceFormulas(const Formulas& formulas, std::size_t most_stored,
                               const std::vector<int>& planes)
    : tape(formulas, most_stored, planes),
      of_place("values_of_place", static_cast<int>(tape.of_place.results().size())),
      formulas_(formulas) {}

void DeviceFormulas::upload(const Kernels& kernels, const std::function<Bounds()>& region, double end) {
  kernels_ = &kernels;
  if (!tape.look_ups.empty()) tables_ = DeviceArray<double>("billow::tables", gather_tables(region(), end));
  instructions_ = DeviceArray<Instruction>("billow::tape", tape.instructions);
  views.tape = instructions_.view();
  views.tables = tables_.view();
  views.of_place = of_place.view();
}

std::vector<double> DeviceFormulas::gather_tables(const Bounds& region, double end) {
  const std::vector<Interval> ranges = subexpression_ranges(formulas_.subexpressions(), region, {0, end});
  std::vector<double> tables;
  auto next = tape.look_ups.begin();
  for (Instruction& instruction : tape.instructions) {
    if (instruction.kind != Instruction::Kind::look_up) continue;
    const Subexpression& look_up = formulas_.subexpressions()[*next++];
    instruction.constant = static_cast<double>(tables.size());
    std::ranges::copy(look_up.table->for_device(ranges[look_up.arguments[0]], ranges[look_up.arguments[1]]),
                      std::back_inserter(tables));
  }
  return tables;
}

void DeviceFormulas::evaluate(double time) {
  time_ = time;
  tape.of_time.evaluate(0, 0, time, views.of_time.values);
  kernels_->run_tape(views, tape.registers);
}

bool DeviceFormulas::update(double time) {
  if (time_ && !tape.reads_state && (tape.is_steady || time == *time_)) return false;
  evaluate(time);
  return true;
}

}  // namespace billow
