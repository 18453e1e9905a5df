#pragma once

#include <string>
#include <vector>

#include "kernels/observe/count_sources.hpp"
#include "kernels/observe/flood.hpp"
#include "kernels/observe/side_fluxes.hpp"
#include "kernels/observe/survey.hpp"
#include "kernels/scheme/limited_interface.hpp"
#include "kernels/scheme/sides.hpp"
#include "kernels/transport/limited_tracer.hpp"
#include "kernels/traverse/tile_stage.hpp"
#include "src/solver/launch_range.hpp"
#include "src/solver/mesh_tables.hpp"

namespace billow {

/// The launches that depend on the equation. This is where templates end and the rest of the solver begins.
class FormKernels {
 public:
  FormKernels() = default;
  FormKernels(const FormKernels&) = delete;
  FormKernels& operator=(const FormKernels&) = delete;
  virtual ~FormKernels() = default;

  [[nodiscard]] virtual KernelTraits traits() const = 0;
  [[nodiscard]] virtual std::vector<std::string> state_names() const = 0;
  /// The size of each component of a state, from the largest first and last ones.
  [[nodiscard]] virtual std::vector<double> sizes(double first, double last, double least_speed) const = 0;
  /// The doubles of scratch memory for one block or tile, of the width that traits() gives.
  [[nodiscard]] virtual Index scratch_size(const Layout& layout, const Tiles& tiles) const = 0;
  /// The same on a GPU, whatever this build runs on.
  [[nodiscard]] virtual Index gpu_scratch_size(const Layout& layout, const Tiles& tiles) const = 0;

  virtual void find_maxima(const MeshViews& mesh, Array<const double> state, const Tiles& tiles) = 0;
  virtual void stage(Stage stage, const Tiles& tiles, const Limiting& limiting) = 0;
  virtual void reconcile(Stage stage, const Limiting& limiting, Array<const double> share_ghosts) = 0;
  /// Of the output. Unless `is_plain`, it is kept stable.
  virtual void add_friction(const Stage& stage, const Limiting& limiting, bool is_plain) = 0;
  virtual void fill_boundary(const BoundaryViews& boundary) = 0;
  /// It fills in the diffusivities from the viscosity.
  virtual void survey(Survey survey, const Viscosity& viscosity) = 0;

  enum class TransportPass {
    prepare,
    viscous_fluxes,
    tracer_fluxes,
    flux_sides,
    diffuse,
    low_tracer,
    afford,
    carry,
    count_outflow
  };
  virtual void transport(TransportPass pass, const TransportViews& views, const BoundaryViews& boundary) = 0;
  virtual void count_sources(const Stage& stage, const Limiting& limiting, const SourceCount& count) = 0;
  /// See SideFluxes.
  virtual void side_fluxes(const Stage& stage, const Limiting& limiting, const BoundaryViews& boundary,
                           bool is_for_walls, double weight, Array<double> sums) = 0;
  /// See FindBalance.
  virtual void find_balance(const Stage& stage, Array<double> balance) = 0;

  virtual void integrate(const MeshViews& mesh, const StateWithGhosts& state, Array<const double> exact,
                         const Partials& partials) = 0;
  virtual void extract(const MeshViews& mesh, const StateWithGhosts& state, int component,
                       Array<double> field) = 0;
  /// See ProbeNodes.
  virtual void probe(const MeshViews& mesh, Array<const double> state, Array<const Index> offsets,
                     Array<double> values) = 0;
  virtual void record_flood(const MeshViews& mesh, const FloodRecord& record) = 0;
  virtual void find_primitives(const MeshViews& mesh, const Planes& state, const Planes& primitives) = 0;
  virtual void convert_primitives(const MeshViews& mesh, Array<double> state) = 0;
};

}  // namespace billow
