#pragma once

// How a rank's nodes are arranged in memory, and divided among threads.

#include "kernels/storage/layout.hpp"
#include "kernels/traversal/shapes.hpp"

namespace billow {

struct Mesh;

/// What the host must know of a case's kernels to arrange their data.
struct KernelTraits {
  int width;          ///< A Real has so many doubles.
  int batch;          ///< A thread sums so many neighbouring places of a tile at once.
  int variables;      ///< The form advances so many planes.
  bool is_tiled;      ///< Blocks are cut into tiles. Otherwise a thread or a team holds whole blocks.
  int point_bytes;    ///< One of the form's Points takes so much scratch memory.
  int line_bytes{0};  ///< A node of a window along one axis takes so much of a GPU's.
  bool is_limited{false};
  bool has_shores{false};  ///< It is limited by the scheme of kernels/shores/, and not by kernels/limiter/.
  bool wants_face_marks{false};
  bool stores_roots{false};
  int tracers{0};
};

Layout make_layout(const Mesh& mesh, const KernelTraits& traits);
Chunks make_chunks(const Layout& layout);

/// The doubles of scratch memory that a GPU's team needs once, and for each of its blocks or lines.
struct ScratchNeed {
  Index common, each;

  [[nodiscard]] Index of(int count) const { return common + count * each; }
  /// Returns how many blocks or lines fit.
  [[nodiscard]] Index fitting() const;
};
/// Returns how many blocks a team takes to fill its warps.
int blocks_per_team(BlockThreads threads, int warp, ScratchNeed scratch);
/// Returns how many lines of finite differences it takes, if each has so many threads.
int lines_per_team(int axis, int threads, ScratchNeed scratch);

template <class Integer>
Integer parts_needed(Integer total, Integer part) {
  return (total + part - 1) / part;
}
/// Returns the size of the fewest equal parts of `total` that are no larger than `limit`.
inline int even_part(int total, int limit) { return parts_needed(total, parts_needed(total, limit)); }

}  // namespace billow
