#pragma once

#include <cstddef>

#include "src/formula/limits.hpp"

// What a case may ask for: far above real use, and low enough that no input exhausts the stack, overflows
// an index or fills a folder.

namespace billow::limits {

constexpr std::size_t file_bytes = 1'000'000;
constexpr std::size_t definitions = 1'000;
constexpr std::size_t tracers = 1000;
constexpr std::size_t parts_of_a_boundary = 16;
constexpr double blocks = 1e9;       ///< Per direction.
constexpr double block_nodes = 1e6;  ///< Per direction.
constexpr double curved_block_nodes = 1e4;
constexpr double nodes = 1e15;  ///< In all; even the bytes of these count in 64 bits.
constexpr double snapshots = 100'000;
constexpr double fixed_steps = 1e12;

}  // namespace billow::limits
