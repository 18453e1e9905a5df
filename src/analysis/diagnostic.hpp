#pragma once

#include <string>

namespace billow {

/// One column of a row of diagnostics.csv or gauges.csv.
struct Diagnostic {
  std::string name;
  double value;
};

}  // namespace billow
