#pragma once

#include <span>

namespace billow {

/// Device memory as a kernel sees it. Kernels only borrow their arrays, so a launch counts no references.
template <class T>
using Array = std::span<T>;

}  // namespace billow
