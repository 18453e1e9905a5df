#pragma once

#include <memory>

#include "src/case/case_mesh.hpp"

namespace billow {

/// A case whose files have been read is kept with its mesh, so that all parts of a run use the same one.
class LoadedCase {
 public:
  LoadedCase(Case loaded, const Communicator& ranks) : problem_(std::move(loaded)), ranks_(ranks) {}

  [[nodiscard]] const Case& problem() const { return problem_; }
  /// Returns this rank's mesh. The first call builds it, since a study loads many cases that it never runs.
  /// This function is collective, and throws InputError for a mesh that cannot be.
  [[nodiscard]] const std::shared_ptr<const Mesh>& mesh() const {
    if (!mesh_) mesh_ = make_mesh(problem_, ranks_);
    return mesh_;
  }

 private:
  Case problem_;
  Communicator ranks_;
  mutable std::shared_ptr<const Mesh> mesh_;
};

}  // namespace billow
