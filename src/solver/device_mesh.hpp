#pragma once

#include "src/mesh/mesh.hpp"
#include "src/solver/connections.hpp"
#include "src/solver/device_arrays.hpp"
#include "src/solver/fixed_fields.hpp"
#include "src/solver/form_kernels.hpp"

namespace billow {

/// The sizes of a tiling, without its arrays.
inline Tiles tile_sizes(const Tiling& tiling) {
  const auto first_length = [&](int axis) { return tiling.spans[axis][0].end; };
  return {{}, tiling.window_size, tiling.longest_side, tiling.axis, first_length(0) * first_length(1), {}};
}

/// Owns the device's copies of the mesh tables.
class DeviceMesh {
 public:
  DeviceMesh(const Mesh& mesh, const Layout& layout, const Connections& connections,
             const KernelTraits& traits)
      : DeviceMesh(mesh, layout, connections, traits, OperatorTables(mesh, layout, traits)) {}

  /// Returns the smallest gap between this rank's nodes.
  double add_fixed_fields(FixedFields fields, std::span<const BlockId> own) {
    fixed_ = Kokkos::View<double*>("billow::fixed_fields", fields.size);
    const auto host = Kokkos::create_mirror_view(fixed_);
    const double gap = fields.fill(own, {host.data(), host.size()});
    Kokkos::deep_copy(fixed_, host);
    views.fixed = fixed_;
    views.planes = fields.planes;
    views.has_forces = fields.has_forces;
    has_friction = fields.has_friction;
    frequency = fields.frequency;
    views.uniform_forces = fields.uniform_forces;
    return gap;
  }

  MeshViews views;
  /// One launch of a stage.
  struct Pass {
    Tiles tiles;
    /// The packs or tiles: those that need no other rank's values, then the rest.
    std::array<Array<const Index>, 2> work;
  };
  std::vector<Pass> passes;
  bool has_friction{false};
  double frequency{0};  ///< See FixedFields.
  bool needs_maxima;    ///< Γ has a launch of its own.

 private:
  DeviceMesh(const Mesh& mesh, const Layout& layout, const Connections& connections,
             const KernelTraits& traits, const OperatorTables& tables) {
    const int sides = 2 * mesh.axes;
    views = {layout,
             make_chunks(layout, traits.width),
             sides,
             !mesh.sbp.mode.empty(),
             keep("billow::links", connections.links),
             keep("billow::pack_links", connections.pack_links),
             keep("billow::rows", tables.rows),
             keep("billow::column_bands", tables.column_bands),
             keep("billow::row_bands", tables.row_bands),
             keep("billow::coefficients", tables.coefficients),
             tables.halves,
             {},
             keep("billow::inverse_weights", tables.column_inverse_weights),
             {},
             {},
             mesh.is_curved(),
             false,
             {}};

    const auto maxima =
        keep("billow::block_maxima",
             std::vector<double>(traits.is_tiled ? layout.blocks * mesh.axes * layout.stored : 0));
    for (const Tiling& tiling : make_tilings(layout, tables, traits)) {
      Tiles tiles = tile_sizes(tiling);
      tiles.spans = {keep("billow::column_spans", tiling.spans[0]),
                     keep("billow::row_spans", tiling.spans[1])};
      tiles.maxima = maxima;
      const WorkList list(layout, connections, tiling, sides);
      const Array<const Index> items = keep("billow::work", list.items);
      views.turns_later = keep("billow::turns_later", list.turns_later);
      passes.push_back({tiles,
                        {Array<const Index>(items.data(), list.interior),
                         Array<const Index>(items.data() + list.interior, items.size() - list.interior)}});
    }
    needs_maxima = traits.is_tiled && (traits.width == 1 || passes[0].tiles.per_block() > 1);
  }

  template <class T>
  Array<T> keep(const std::string& label, const std::vector<T>& values) {
    const auto view = std::make_shared<Kokkos::View<T*>>(to_device(label, values));
    owners_.push_back(view);
    return *view;
  }

  std::vector<std::shared_ptr<void>> owners_;
  Kokkos::View<double*> fixed_;
};

}  // namespace billow
