#pragma once

#include <cstddef>

#include "src/formula/limits.hpp"

// These limits on what a case may ask for lie far above real use, and low enough that no input exhausts the
// stack, overflows an index or fills a folder.

namespace billow::limits {

constexpr std::size_t file_bytes = 1'000'000;
constexpr std::size_t definitions = 1'000;
constexpr std::size_t tracers = 1000;
constexpr std::size_t inflows = 256;
constexpr std::size_t parts_of_a_boundary = 16;
constexpr double blocks = 1e9;       ///< A box may have this many blocks along each axis.
constexpr double block_nodes = 1e6;  ///< A block may have this many nodes along each axis.
constexpr double curved_block_nodes = 1e4;
/// A mesh may have this many nodes in all. Even their bytes can be counted in 64 bits.
constexpr double nodes = 1e15;
constexpr double snapshots = 100'000;
constexpr double fixed_steps = 1e12;

}  // namespace billow::limits
