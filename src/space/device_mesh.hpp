#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "src/space/fields.hpp"
#include "src/space/setup.hpp"
#include "src/space/tables/connections.hpp"
#include "src/space/tables/operator_tables.hpp"

namespace billow {

/// A rank's part of the mesh on the device: its operator, its links, its metric, and the order of its work.
class DeviceMesh {
 public:
  /// `metric` is the field that metric_field() describes. Throws InputError for a folded block.
  DeviceMesh(const Setup& setup, const DeviceField& metric);
  static DeviceField metric_field(const Setup& setup);

  const std::vector<BlockId> own_blocks;  ///< These are in the order of the layout.
  Connections connections;                ///< Its links have moved to the device.
  MeshViews views{};
  DenseOperators dense{};
  Array<const TraceFace> outer_faces, reoriented_faces;
  /// These are Stage::face_marks, with the oblique joins marked. The boundaries mark their walls in each
  /// stage.
  Array<double> face_marks;
  double smallest_gap;  ///< This is the least distance between two of this rank's nodes.

  /// One launch of the flow's stage.
  struct Pass {
    Tiles tiles;
    Work interior, outer;  ///< Only the outer work needs values of other ranks.
  };
  std::vector<Pass> passes;

  /// Fills a field on the host. values_of(block) returns that block's values, stored [row][i][plane].
  void fill(const DeviceField& field, const std::function<std::vector<double>(BlockId)>& values_of) const;

 private:
  template <class T>
  Array<T> keep(const std::string& label, const std::vector<T>& values);
  void add_passes(const Setup& setup, const OperatorTables& tables);
  void add_metric(const Mesh& mesh, const DeviceField& metric);
  void add_face_marks();

  std::vector<std::shared_ptr<void>> arrays_;
};

}  // namespace billow
