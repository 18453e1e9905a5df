#pragma once

#include <cstddef>

// These limits on a formula lie far above real use, and low enough that no input exhausts the stack.

namespace billow::limits {

constexpr std::size_t formula_length = 10'000;
constexpr std::size_t name_length = 64;
/// Brackets in a formula, and lists and tables in a file, may nest this deep.
constexpr std::size_t nesting = 100;

}  // namespace billow::limits
