#pragma once

#include <algorithm>
#include <list>

#include "src/solver/boundary_values.hpp"
#include "src/solver/budgets.hpp"
#include "src/solver/device_formulas.hpp"
#include "src/solver/edge_exchange.hpp"
#include "src/solver/form_kernels.hpp"
#include "src/solver/side_columns.hpp"

namespace billow {

/// What the sides of the mesh are given, on the device.
class DeviceSides {
 public:
  DeviceSides(const Case& problem, const Mesh& mesh, const Connections& connections,
              const KernelTraits& traits)
      : host_(problem, mesh, connections),
        face_nodes_(mesh.rows_per_block()),
        walls_(to_device("billow::walls", traits.asks_for_walls
                                              ? first_walls(connections, Index{face_nodes_} * traits.stored)
                                              : std::vector<double>())),
        total_shares_("billow::total_shares", host_.has_totals() ? host_.nodes.size() : 0) {
    // Each side starts a new pack, so that its formulas can run on whole ones.
    constexpr Index lanes = width<NativeReal>;
    values_ = Kokkos::View<double*>(
        "billow::boundary_values",
        (host_.nodes.size() / lanes + problem.boundary.size()) * lanes * host_.values_per_node());
    std::vector<Index> first_given;
    Index first_pack = 0;
    for (std::span<const BoundaryValues::Node> rest = host_.nodes; !rest.empty();) {
      const int side = rest.front().side;
      const auto nodes = rest.first(std::ranges::count(rest, side, &BoundaryValues::Node::side));
      const Index packs = (std::ssize(nodes) + lanes - 1) / lanes;
      for (Index node = 0; node < std::ssize(nodes); node += face_nodes_)
        first_given.push_back(first_pack * lanes + node);
      const auto region = [&] {
        Bounds bounds = no_bounds();
        for (const BoundaryValues::Node& node : nodes) widen(bounds, node.at);
        return bounds;
      };
      formulas_.emplace_back(
          host_.formulas(side), most_places, given(), first_pack * lanes, packs * lanes,
          [&](Formulas& of_place, const Planes& planes) { sample(of_place, nodes, planes); },
          DeviceFormulas::Reach{region, problem.time.end});
      first_pack += packs;
      rest = rest.subspan(nodes.size());
    }
    first_given_ = to_device("billow::first_given", first_given);
    for (const bool for_walls : {false, true}) {
      const std::vector<int> sides = counted_sides(problem, for_walls);
      std::vector<int> places;
      for (const auto& face : connections.side_faces) {
        const auto found = std::ranges::find(sides, face.side);
        places.push_back(found == sides.end() ? -1 : static_cast<int>(found - sides.begin()));
      }
      if (sides.empty() && (for_walls || !has_driving_walls(problem))) continue;
      Sums& sums = for_walls ? forces : outflows;
      sums.face_nodes = face_nodes_;
      sums.values = for_walls ? problem.components() : traits.stored;
      sums.by_side = for_walls ? sums.values : 1;
      sums.counted_sides = static_cast<int>(sides.size());
      sums.sides = to_device("billow::counted_sides", places);
      sums.at_nodes = Kokkos::View<double*>("billow::side_sums", host_.nodes.size() * sums.values);
    }
  }

  /// What SideFluxes has added up at each node. See SumSides.
  struct Sums {
    int face_nodes{0}, values{0}, by_side{0}, counted_sides{0};
    Kokkos::View<int*> sides;
    Kokkos::View<double*> at_nodes;

    [[nodiscard]] int totals() const { return counted_sides * by_side + values - by_side; }
    void move_to(const Array<Word>& words) const {
      if (at_nodes.size() == 0) return;
      launch_range("billow::sum_sides", static_cast<Index>(sides.size()) * values,
                   SumSides{face_nodes, values, by_side, counted_sides, sides, at_nodes, words});
    }
  };
  Sums outflows, forces;

  [[nodiscard]] const BoundaryValues& host() const { return host_; }
  [[nodiscard]] Array<const double> walls() const { return walls_; }
  [[nodiscard]] bool has_totals() const { return host_.has_totals(); }

  /// By the edges that `exchange` has collected. Collective.
  void share_totals(const EdgeExchange& exchange, int stored, double time, const Communicator& ranks) {
    std::vector<double> edges(host_.nodes.size() * stored);
    Kokkos::deep_copy(HostArray<double>(edges.data(), edges.size()),
                      Array<double>(exchange.edges.data(), edges.size()));
    const std::vector<double> shares = host_.share_totals(edges, stored, time, ranks);
    Kokkos::deep_copy(total_shares_, HostArray<const double>(shares.data(), shares.size()));
  }

  [[nodiscard]] BoundaryViews views(const MeshViews& mesh, const EdgeExchange& exchange) const {
    return {mesh,
            exchange.faces,
            exchange.edges,
            given(),
            first_given_,
            total_shares_,
            exchange.ghosts,
            {},
            walls_,
            {}};
  }
  /// Gives the collected edges their ghosts.
  void fill(FormKernels& kernels, const BoundaryViews& boundary, double time) {
    if (host_.nodes.empty()) return;
    for (DeviceFormulas& side : formulas_) side.update(time);
    kernels.fill_boundary(boundary);
  }

 private:
  static constexpr std::size_t most_places = 64;

  /// Stage::walls, with the oblique joins marked. The sides mark their walls whenever they are filled.
  static std::vector<double> first_walls(const Connections& connections, Index face_size) {
    const std::vector<Index>& oblique = connections.oblique_ghosts;
    std::vector<double> marks((oblique.empty() ? std::ssize(connections.side_faces) : oblique.back() + 1) *
                              face_size);
    for (const Index face : oblique) std::fill_n(marks.begin() + face * face_size, face_size, oblique_join);
    return marks;
  }

  [[nodiscard]] Planes given() const { return {values_, width<NativeReal>, host_.values_per_node()}; }

  static void sample(Formulas& formulas, std::span<const BoundaryValues::Node> nodes, const Planes& planes) {
    std::vector<double> all(planes.values.size());
    std::vector<double> values(planes.count);
    for (Index node = 0; node < std::ssize(all) / planes.count; ++node) {
      const auto& at = nodes[std::min<Index>(node, std::ssize(nodes) - 1)].at;
      formulas.evaluate(at, 0, values);
      for (int k = 0; k < planes.count; ++k) all[planes.place(node, k)] = values[k];
    }
    Kokkos::deep_copy(planes.values, HostArray<const double>(all.data(), all.size()));
  }

  BoundaryValues host_;
  int face_nodes_;
  Kokkos::View<double*> walls_, total_shares_, values_;
  Kokkos::View<Index*> first_given_;
  std::list<DeviceFormulas> formulas_;
};

}  // namespace billow
