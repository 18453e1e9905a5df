#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace billow {

/// This holds what Billow needs of a Gmsh file of format 1, 2 or 4, text or binary. Nodes are indices into
/// `points`.
struct GmshFile {
  /// Throws InputError, with a message that does not name the file. It allocates only for what it has read,
  /// whatever the counts in the file say.
  explicit GmshFile(std::string_view bytes);

  struct Quadrilateral {
    std::int64_t tag;
    std::size_t first_node;  ///< Its nodes start here in `quadrilateral_nodes`, in Gmsh's order.
    int order;
    bool has_interior;  ///< If this is false, the element has only the nodes on its edges.
  };
  struct Line {
    std::array<int, 2> ends;
    int physical;
  };
  /// This pairs each node of one periodic curve with the node that it copies.
  using Copies = std::vector<std::array<int, 2>>;

  std::vector<std::array<double, 3>> points;
  /// These are the elements of the physical surfaces, or all elements if the file has no such surface.
  std::vector<Quadrilateral> quadrilaterals;
  std::vector<int> quadrilateral_nodes;
  std::vector<Line> lines;                 ///< A line is listed once for each physical curve that has it.
  std::map<int, std::string> curve_names;  ///< A physical curve without a name has its number.
  std::vector<Copies> periodic_curves;
  bool has_unused_surfaces{false};  ///< Elements were left out, since they are in no physical surface.
};

}  // namespace billow
