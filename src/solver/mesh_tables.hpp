#pragma once

#include <array>
#include <vector>

#include "kernels/traverse/layout.hpp"

namespace billow {

struct Mesh;

/// What the arrangement of the data depends on, besides the mesh.
struct KernelTraits {
  int width;        ///< Doubles per Real.
  int batch;        ///< Rows that a thread works on at once.
  int stored;       ///< Values per node.
  bool is_tiled;    ///< Blocks are cut into tiles; otherwise a team holds whole blocks.
  int point_bytes;  ///< Of one element of the scratch memory.
  bool asks_for_walls{false};
  int variables{stored};       ///< Those that the form advances.
  bool has_roots{false};       ///< The first is √ρ.
  bool walks_in_parts{false};  ///< Its stage can do a line of a block in parts, given the block's maxima.
};

/// The most scratch memory that a team asks a GPU for. It is the least that any Kokkos grants: 48 KiB, less
/// the 1027 doubles that it keeps for reductions. `billow selftest` asks the device.
constexpr Index team_scratch_bytes = 40'936;

/// The threads that a team of small blocks aims at on a GPU. Four such teams of Euler's fill an A100's
/// scratch memory.
constexpr int busy_threads = 192;

Layout make_layout(const Mesh& mesh, const KernelTraits& traits);
Chunks make_chunks(const Layout& layout, int width);
/// Small blocks go several to a team, to keep its threads busy. Each needs `scratch` doubles.
int blocks_per_team(const Layout& layout, const KernelTraits& traits, Index scratch);

/// The operator scaled to the mesh, in the form that kernels read.
struct OperatorTables {
  OperatorTables(const Mesh& mesh, const Layout& layout, const KernelTraits& traits);

  std::vector<Row> rows;
  std::vector<Band> column_bands, row_bands;
  std::vector<double> coefficients, column_inverse_weights;
  Vec<Index, 2> halves{};
};

/// The cuts of a block, along x in columns and along y in rows.
struct Tiling {
  Tiling(const Layout& layout, const OperatorTables& tables, const KernelTraits& traits, int only_axis);

  int axis;  ///< The only one that its windows serve, or −1.
  std::array<std::vector<Span>, 2> spans;
  int window_size{0}, longest_side{0};
  [[nodiscard]] Index per_block() const { return std::ssize(spans[0]) * std::ssize(spans[1]); }
};

/// One for each launch of a stage: a GPU takes the axes of finite differences in turn.
std::vector<Tiling> make_tilings(const Layout& layout, const OperatorTables& tables,
                                 const KernelTraits& traits);

}  // namespace billow
