#include "src/mesh/windows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <limits>

#include "src/base/errors.hpp"

namespace billow {
namespace {

/// Returns where part `index` of `parts` nearly equal parts of `total` starts.
int part_start(int total, int parts, int index) {
  return static_cast<int>(std::int64_t{total} * index / parts);
}

int interval_of(const std::vector<int>& starts, int value) {
  return static_cast<int>(std::upper_bound(starts.begin(), starts.end(), value) - starts.begin()) - 1;
}

}  // namespace

Windows::Windows(std::array<int, 2> blocks, int ranks) : blocks_(blocks) {
  const std::int64_t total = std::int64_t{blocks[0]} * blocks[1];
  if (ranks > total) {
    throw InputError(
        fmt::format("{} ranks are more than the mesh's {} block{}: use fewer ranks, or raise mesh.blocks",
                    ranks, total, total == 1 ? "" : "s"));
  }
  double lowest = std::numeric_limits<double>::infinity();
  for (int strips = 1 + (ranks - 1) / blocks[0]; strips <= std::min(ranks, blocks[1]); ++strips) {
    auto candidate = cut(strips, ranks);
    if (const double candidate_cost = cost(candidate); candidate_cost <= lowest) {
      lowest = candidate_cost;
      strips_ = std::move(candidate);
    }
  }
}

/// Each strip gets rows in proportion to its ranks, and at least one.
Windows::Strips Windows::cut(int strips, int ranks) const {
  Strips result{{0}, {0}};
  for (int strip = 1; strip <= strips; ++strip) {
    const int rank = part_start(ranks, strips, strip);
    result.first_rank.push_back(rank);
    result.first_row.push_back(std::clamp(part_start(blocks_[1], ranks, rank), result.first_row.back() + 1,
                                          blocks_[1] - (strips - strip)));
  }
  return result;
}

/// Returns the cost of the dearest window, which is its blocks plus a little for each face on its border.
double Windows::cost(const Strips& strips) const {
  constexpr double faces_per_block_cost = 4;  // This many faces on the border cost as much as one block.
  double worst = 0;
  for (std::size_t strip = 0; strip + 1 < strips.first_rank.size(); ++strip) {
    const int width = 1 + (blocks_[0] - 1) / (strips.first_rank[strip + 1] - strips.first_rank[strip]);
    const int height = strips.first_row[strip + 1] - strips.first_row[strip];
    const double faces = (width < blocks_[0] ? 2.0 * height : 0) + (height < blocks_[1] ? 2.0 * width : 0);
    worst = std::max(worst, static_cast<double>(width) * height + faces / faces_per_block_cost);
  }
  return worst;
}

Windows::Window Windows::window(int rank) const {
  const int strip = interval_of(strips_.first_rank, rank);
  const int ranks = strips_.first_rank[strip + 1] - strips_.first_rank[strip];
  const int piece = rank - strips_.first_rank[strip];
  const int column = part_start(blocks_[0], ranks, piece);
  const int row = strips_.first_row[strip];
  return {.first = {column, row},
          .count = {part_start(blocks_[0], ranks, piece + 1) - column, strips_.first_row[strip + 1] - row}};
}

int Windows::owner(std::array<int, 2> block) const {
  const int strip = interval_of(strips_.first_row, block[1]);
  const std::int64_t ranks = strips_.first_rank[strip + 1] - strips_.first_rank[strip];
  return strips_.first_rank[strip] + static_cast<int>((ranks * (block[0] + 1) - 1) / blocks_[0]);
}

}  // namespace billow
