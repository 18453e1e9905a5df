#pragma once

#include "src/base/communicator.hpp"
#include "src/space/device_mesh.hpp"
#include "src/space/resources.hpp"

namespace billow {

/// What all halos of a run have in common.
struct HaloRoutes {
  const DeviceMesh& mesh;
  const Kernels& kernels;
  bool go_through_host;  ///< MPI cannot take device memory.
  Expenses& expenses;
};

/// The halo of one field. It sends the traces of this rank's blocks to the ranks that need them, and receives
/// theirs. The terms fill in its faces on the boundaries.
class Halo {
 public:
  Halo(const HaloRoutes& routes, const HaloContents& contents);

  /// These are the values across the faces, and the rank's own traces on its outer faces.
  [[nodiscard]] FaceValues values() const { return on_faces(values_); }
  [[nodiscard]] FaceValues traces() const { return on_faces(traces_); }

  /// Collects the traces, and with them all of the halo that needs no other rank.
  void collect(const FieldView& field) const;
  /// Collects the traces, and starts the messages.
  void start(const FieldView& field);
  [[nodiscard]] bool is_under_way() const { return is_under_way_; }
  void make_progress();
  /// Waits for the messages, if any are under way.
  void finish();
  void exchange(const FieldView& field) {
    start(field);
    finish();
  }

 private:
  [[nodiscard]] FaceValues on_faces(const DeviceArray<double>& array) const {
    return {array.data(), contents_.planes, face_nodes_};
  }
  /// Returns the part of the traces, or of the values, that travels between ranks.
  [[nodiscard]] Array<double> remote(const DeviceArray<double>& array) const {
    return array.view().subspan(first_remote_, traces_.size() - first_remote_);
  }

  HaloRoutes routes_;
  HaloContents contents_;
  int face_nodes_;
  Index face_size_, first_remote_;
  DeviceArray<double> traces_, values_, host_traces_, host_values_;
  Messages messages_;
  bool is_under_way_{false};
};

/// Returns the contents of a halo that has a state's planes from `first` up to `end`, with the vectors among
/// them.
HaloContents state_contents(const EquationInfo& equation, int first, int end);

}  // namespace billow
