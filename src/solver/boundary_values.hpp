#pragma once

#include <optional>
#include <span>
#include <vector>

#include "src/base/communicator.hpp"
#include "src/case/case_formulas.hpp"
#include "src/solver/connections.hpp"

namespace billow {

/// This rank's nodes on the sides of the mesh, face by face, and the formulas that apply there.
class BoundaryValues {
 public:
  /// Throws InputError if a given state is not admissible at t = 0.
  BoundaryValues(const Case& problem, const Mesh& mesh, const Connections& connections);

  struct Node {
    int side;
    Place at;
    double width{1};  ///< Its weight along the side.
  };
  std::vector<Node> nodes;

  /// For a side that is not periodic: its kind, which of its parts applies if that has a total discharge
  /// (from 1; else 0, or −1 at a wall with a temperature), and then its formulas, each in its plane.
  [[nodiscard]] const Formulas& formulas(int side) const { return *formulas_[side]; }
  [[nodiscard]] int values_per_node() const { return 2 + planes_; }
  /// What those formulas give at a node.
  [[nodiscard]] std::vector<double> values_at(const Node& node, double time);

  /// Whether any side, on any rank, has a total discharge.
  [[nodiscard]] bool has_totals() const { return !totals_.empty(); }
  /// Each node's share of its total, by the depths and beds in `edges`, which is laid out
  /// [face][value][node]. Collective.
  std::vector<double> share_totals(std::span<const double> edges, int stored, double time,
                                   const Communicator& ranks);

 private:
  struct Total {
    int side, part;
    Formulas discharge;
  };
  void check(const Case& problem, const Mesh& mesh);

  int planes_, bed_;
  std::size_t face_nodes_;
  std::vector<std::optional<Formulas>> formulas_;
  std::vector<Total> totals_;
  double gravity_{0};
};

}  // namespace billow
