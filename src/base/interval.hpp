#pragma once

namespace billow {

struct Interval {
  double low, high;

  [[nodiscard]] double width() const { return high - low; }
  [[nodiscard]] bool contains(double value) const { return low <= value && value <= high; }
};

}  // namespace billow
