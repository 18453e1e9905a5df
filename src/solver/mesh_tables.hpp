#pragma once

#include <array>
#include <vector>

#include "kernels/layout.hpp"
#include "src/mesh/grid.hpp"

namespace billow {

/// What the arrangement of the data depends on, besides the mesh.
struct KernelTraits {
  int width;        ///< Doubles per Real.
  int batch;        ///< Rows that a thread works on at once.
  int stored;       ///< Values per node.
  bool is_tiled;    ///< Blocks are cut into tiles; otherwise a team holds whole blocks.
  int point_bytes;  ///< Of one element of the scratch memory.
};

/// The most scratch memory that a team asks a GPU for. It is the least that any Kokkos grants: 48 KiB, less
/// the 1027 doubles that it keeps for reductions. `billow selftest` asks the device.
constexpr Index team_scratch_bytes = 40'936;

/// The fewest threads worth a team on a GPU.
constexpr int busy_threads = 128;

Layout make_layout(const Grid& grid, const KernelTraits& traits);
Chunks make_chunks(const Layout& layout, int width);
/// Small blocks go several to a team, to keep its threads busy. Each needs `scratch` doubles.
int blocks_per_team(const Layout& layout, const KernelTraits& traits, Index scratch);

/// The operator scaled to the mesh, in the form that kernels read.
struct OperatorTables {
  OperatorTables(const Grid& grid, const Layout& layout, const KernelTraits& traits);

  std::vector<Row> rows;
  std::vector<Band> column_bands, row_bands;
  std::vector<double> coefficients, column_inverse_weights;
};

/// The cuts of a block, along x in columns and along y in rows.
struct Tiling {
  Tiling(const Layout& layout, const OperatorTables& tables, const KernelTraits& traits);

  std::array<std::vector<Span>, 2> spans;
  int window_size{0}, longest_side{0};
  [[nodiscard]] Index per_block() const { return std::ssize(spans[0]) * std::ssize(spans[1]); }
};

/// How this rank's blocks join each other, other ranks and the sides of the box.
struct Connections {
  Connections(const Case& problem, const Grid& grid, const Layout& layout);

  /// A run of edge faces that one other rank has the twins of.
  struct Message {
    int rank, side;
    Index first_face, faces;
  };

  std::vector<Link> links;
  std::vector<PackLink> pack_links;
  std::vector<EdgeFace> edge_faces;    ///< Those on the sides of the box first.
  std::vector<Index> boundary_blocks;  ///< The block of each face on a side of the box.
  std::vector<Message> messages;
};

/// The packs or tiles of a stage, in two parts: those that need no other rank's values come first.
struct WorkList {
  WorkList(const Layout& layout, const Connections& connections, const Tiling& tiling, int sides);

  std::vector<Index> items;
  Index interior{0};
};

}  // namespace billow
