#pragma once

#include <string>

namespace billow {

/// Why a step could not be taken.
struct Crash {
  enum class Cause { inadmissible, step_too_short };
  Cause cause{Cause::inadmissible};
  double dt{0};  ///< This is the length of the step that failed.
  /// These locate the first bad node or, if the step was too short, the node that is nearest to failing. On a
  /// sphere they are its lon and lat.
  double x{0}, y{0};
  double z{0};           ///< This is 0 except in a box of three axes.
  std::string variable;  ///< This variable is wrong at that node.
  double value{0};       ///< The variable has this value there.
  bool is_stiff{false};  ///< It was the sources that asked for so short a step.
};

}  // namespace billow
