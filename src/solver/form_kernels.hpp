#pragma once

#include <string>
#include <vector>

#include "kernels/observe/survey.hpp"
#include "kernels/scheme/limited_interface.hpp"
#include "kernels/scheme/sides.hpp"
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
  /// The doubles of scratch memory for one block or tile, of the width that traits() gives.
  [[nodiscard]] virtual Index scratch_size(const Layout& layout, const Tiles& tiles) const = 0;
  /// The same on a GPU, whatever this build runs on.
  [[nodiscard]] virtual Index gpu_scratch_size(const Layout& layout, const Tiles& tiles) const = 0;

  virtual void find_maxima(const MeshViews& mesh, Array<const double> state, const Tiles& tiles) = 0;
  virtual void stage(Stage stage, const Tiles& tiles, const Limiting& limiting) = 0;
  virtual void reconcile(Stage stage, const Limiting& limiting, Array<const double> share_ghosts) = 0;
  virtual void fill_boundary(const BoundaryViews& boundary) = 0;
  virtual void survey(const Survey& survey) = 0;

  virtual void integrate(const MeshViews& mesh, const StateWithGhosts& state, Array<const double> exact,
                         const Partials& partials) = 0;
  virtual void extract(const MeshViews& mesh, const StateWithGhosts& state, int component,
                       Array<double> field) = 0;
  virtual void find_primitives(const MeshViews& mesh, const Planes& state, const Planes& primitives) = 0;
  virtual void convert_primitives(const MeshViews& mesh, Array<double> state) = 0;
};

}  // namespace billow
