#pragma once

#include <optional>
#include <span>
#include <vector>

#include "src/case/formulas.hpp"
#include "src/parallel/communicator.hpp"
#include "src/solver/mesh_tables.hpp"

namespace billow {

/// The kind of boundary, and its given values, at each of this rank's nodes on the sides of the box.
class BoundaryValues {
 public:
  /// Evaluates them for t = 0. Throws InputError if a given state is not admissible then.
  BoundaryValues(const Case& problem, const Grid& grid, const Connections& connections);

  /// Returns whether anything may have changed.
  bool move_to(double time);

  /// Whether any side, on any rank, has a total discharge.
  [[nodiscard]] bool has_totals() const;
  /// Shares each total discharge among its nodes, by their depths and beds in `edges`, which is laid out
  /// [face][value][node]. The shares hold until the next call. Collective.
  void share_totals(std::span<const double> edges, double time, const Communicator& ranks);

  std::vector<BoundaryKind> kinds;      ///< [face][node]
  std::vector<double> given;            ///< [face][node][variable]
  std::vector<double> inverse_weights;  ///< [face][node][axis]

 private:
  struct Part {
    BoundaryKind kind;
    bool is_total;
    Formulas where;
    std::optional<Formulas> state;
  };
  struct Place {
    int side;
    std::array<double, max_dimension> at{};
    double width{1};  ///< Its weight along the side.
    const Part* part{nullptr};
    double share{0};  ///< Of its part's total, per unit width.
  };
  void evaluate();
  void check(const Case& problem) const;

  std::array<std::vector<Part>, max_sides> parts_;
  std::vector<Place> places_;
  std::size_t variables_, face_nodes_;
  double gravity_{0};
  bool depends_on_time_{false}, is_stale_{false};
  double time_{0};
};

}  // namespace billow
