#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace billow {

/// What Billow needs of a Gmsh file of format 1, 2 or 4, text or binary. Nodes are places in `points`.
struct GmshFile {
  /// Throws InputError, with a message that does not name the file. It allocates only for what it has read,
  /// whatever the counts in the file say.
  explicit GmshFile(std::string_view bytes);

  struct Quadrilateral {
    std::int64_t tag;
    std::size_t first_node;  ///< In `quadrilateral_nodes`, which has them in Gmsh's order.
    int order;
    bool has_interior;  ///< If not, it has only the nodes on its edges.
  };
  struct Line {
    std::array<int, 2> ends;
    int physical;
  };
  /// For one periodic curve, each of its nodes and that of the curve which it copies.
  using Copies = std::vector<std::array<int, 2>>;

  std::vector<std::array<double, 3>> points;
  /// Those of the physical surfaces, or all if the file has no such surface.
  std::vector<Quadrilateral> quadrilaterals;
  std::vector<int> quadrilateral_nodes;
  std::vector<Line> lines;                 ///< Once for each physical curve that has them.
  std::map<int, std::string> curve_names;  ///< A physical curve without a name has its number.
  std::vector<Copies> periodic_curves;
  bool has_unused_surfaces{false};  ///< Elements were left out, since they are in no physical surface.
};

}  // namespace billow
