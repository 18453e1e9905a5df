#include "src/solver/fixed_fields.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/base/errors.hpp"
#include "src/case/case_formulas.hpp"
#include "src/case/load.hpp"
#include "src/mesh/block_metric.hpp"
#include "src/solver/sampling.hpp"

namespace billow {

FixedFields::FixedFields(const Case& problem, const Mesh& mesh, const Layout& layout)
    : mesh_(mesh), layout_(layout), described_(equation_of(problem).forces) {
  std::ranges::fill(planes.start.values, -1);
  Index used = 0;
  const auto take = [&](int first, int count) {
    for (int plane = first; plane < first + count; ++plane, ++used)
      planes.start[plane] =
          used / layout.stored * layout.size() + used % layout.stored * layout.variable_stride;
  };
  if (mesh.is_curved()) take(FixedPlanes::metric, 2 * mesh.components() + 3);
  for (int axis = 0; mesh.is_curved() && problem.scheme.limiter != Limiter::none && axis < 2; ++axis)
    take(FixedPlanes::subcell_normals + axis * on_sphere, mesh.components());
  const Formulas forces = formulas_of(problem, problem.equation.forces);
  for (int k = 0; k < std::ssize(forces.results()); ++k) {
    const Subexpression& term = forces.subexpressions()[forces.results()[k]];
    if (!term.is_constant() || term.value != 0)
      (described_[k].is_friction ? has_friction : has_forces) = true;
    uniform_forces[k] = term.value;
    if (!term.is_constant()) take(FixedPlanes::forces + k, 1);
    if (term.is_constant() && described_[k].is_frequency)
      frequency = std::max(frequency, std::abs(term.value));
  }
  if (!forces.is_constant()) forces_ = forces;
  size = (used + layout.stored - 1) / layout.stored * layout.size();
}

double FixedFields::fill(std::span<const BlockId> own, std::span<double> values) {
  double gap = mesh_.is_curved() ? HUGE_VAL : mesh_.smallest_gap();
  BlockValues nodes(size > 0 ? mesh_.block_nodes() : 0);
  // Spare lanes repeat the last block, or the last node of a line.
  for (Index lane = 0; size > 0 && lane < layout_.packs * layout_.block_lanes; ++lane) {
    if (lane < layout_.blocks && mesh_.is_curved()) gap = std::min(gap, find_metric(own[lane], nodes));
    if (lane < layout_.blocks && forces_) find_forces(own[lane], nodes);
    const Index origin = layout_.origin(lane);
    for (int j = 0; j < layout_.rows; ++j) {
      for (int i = 0; i < layout_.columns << layout_.column_shift; ++i) {
        const auto& node = nodes[j * layout_.nodes + std::min(i, layout_.nodes - 1)];
        for (int plane = 0; plane < FixedPlanes::count; ++plane) {
          if (planes.start[plane] >= 0)
            values[planes.start[plane] + origin + layout_.offset(i, j)] = node[plane];
        }
      }
    }
  }
  return gap;
}

double FixedFields::find_metric(BlockId block, BlockValues& nodes) const {
  const BlockMetric metric(mesh_, block);
  const int components = mesh_.components();
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    double* next = &nodes[k][FixedPlanes::metric];
    for (const Vector& normal : metric.nodes[k].normal) {
      next = std::copy_n(normal.begin(), components, next);
      *next++ = length(normal);
    }
    *next = 1 / metric.nodes[k].volume;
  }
  for (int axis = 0; planes.start[FixedPlanes::subcell_normals] >= 0 && axis < 2; ++axis) {
    const std::vector<Vector> faces = metric.subcell_normals(mesh_.sbp, axis);
    for (std::size_t k = 0; k < nodes.size(); ++k)
      std::ranges::copy(faces[k], &nodes[k][FixedPlanes::subcell_normals + axis * on_sphere]);
  }
  return metric.smallest_gap(mesh_.sbp.size());
}

void FixedFields::find_forces(BlockId block, BlockValues& nodes) {
  const std::vector<Place> points = mesh_.sample_points(block);
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const auto values = std::span(nodes[k]).subspan(FixedPlanes::forces, forces_->results().size());
    forces_->evaluate(points[k], 0, values);
    for (std::size_t force = 0; force < values.size(); ++force) {
      const bool is_friction = described_[force].is_friction;
      if (described_[force].is_frequency) frequency = std::max(frequency, std::abs(values[force]));
      if (std::isfinite(values[force]) && (!is_friction || values[force] >= 0)) continue;
      throw InputError(fmt::format("equation.{} is {} at {}; it must be finite{}", described_[force].name,
                                   values[force], describe_place(shown_place(mesh_, points[k]), mesh_),
                                   is_friction ? " and not negative" : ""));
    }
  }
}

}  // namespace billow
