#pragma once

#include "src/case/case_formulas.hpp"
#include "src/case/load.hpp"
#include "src/solver/device_formulas.hpp"
#include "src/solver/launch_range.hpp"
#include "src/solver/relay.hpp"
#include "src/solver/sampling.hpp"

namespace billow {

/// Moves fields between the host and the planes of state-shaped arrays, through one plain array.
class DeviceFields {
 public:
  DeviceFields(const Mesh& mesh, const Layout& layout, std::span<const BlockId> own)
      : plain("billow::field", layout.blocks * layout.nodes * layout.rows),
        host_(Kokkos::create_mirror_view(plain)),
        mesh_(mesh),
        layout_(layout),
        own_(own) {}

  const Kokkos::View<double*> plain;  ///< [block][j][i]

  [[nodiscard]] Planes planes(const Array<double>& state) const {
    return {state, layout_.variable_stride, layout_.stored};
  }
  /// What a kernel has left in `plain`. Collective.
  Field fetch() {
    Kokkos::deep_copy(host_, plain);
    return to_window(mesh_, own_, {host_.data(), host_.size()});
  }
  /// Collective.
  void upload(const Field& values, const Array<double>& state, int plane) {
    from_window(mesh_, values, own_, {host_.data(), host_.size()});
    scatter(planes(state), plane);
  }

  /// One formula for each variable, into that variable's plane of `output`.
  std::unique_ptr<DeviceFormulas> at_every_node(const Case& problem, const StateFormulas& texts,
                                                std::size_t most_places, const Array<double>& output) {
    std::vector<int> targets;
    for (const auto& variable : equation_of(problem).variables) targets.push_back(variable.plane);
    return at_every_node(problem, formulas_of(problem, texts), targets, most_places, output);
  }
  /// Any formulas, each into the plane that `targets` gives it.
  std::unique_ptr<DeviceFormulas> at_every_node(const Case& problem, const Formulas& formulas,
                                                const std::vector<int>& targets, std::size_t most_places,
                                                const Array<double>& output) {
    const auto fill = [&](const Formulas& of_place, const Planes& target) {
      for (int k = 0; k < target.count; ++k) {
        Formulas one = of_place.with_results({of_place.results()[k]});
        sample_blocks(mesh_, own_, one, {host_.data(), host_.size()});
        scatter(target, k);
      }
    };
    const auto region = [&] {
      Bounds bounds = no_bounds();
      for (const BlockId block : own_) {
        for (const Place& place : mesh_.sample_points(block)) widen(bounds, place);
      }
      return bounds;
    };
    const DeviceFormulas::Reach reach{region, problem.time.end};
    return std::make_unique<DeviceFormulas>(formulas, most_places, planes(output), 0,
                                            layout_.size() / layout_.stored, fill, reach, targets);
  }

 private:
  void scatter(const Planes& target, int plane) {
    Kokkos::deep_copy(plain, host_);
    launch_nodes("billow::scatter", layout_, ScatterComponent{plain, target, plane, layout_.stored});
  }

  decltype(Kokkos::create_mirror_view(plain)) host_;
  const Mesh& mesh_;
  Layout layout_;
  std::span<const BlockId> own_;
};

}  // namespace billow
