#pragma once

#include <optional>

#include "src/case/case.hpp"

namespace billow {

/// Returns the floating-point operations per node and right-hand side that the scheme needs, if every node is
/// evaluated once. What a kernel repeats at faces and in halos, or spends on zeros, is not credited. A
/// division or a root counts as one. The result is empty with a limiter, whose work depends on the flow.
std::optional<double> count_operations(const Case& problem);

}  // namespace billow
