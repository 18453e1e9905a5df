#pragma once

#include <vector>

#include "src/parallel/communicator.hpp"
#include "src/solver/device.hpp"
#include "src/solver/form_kernels.hpp"

namespace billow {

template <class T>
using HostArray = Kokkos::View<T*, Kokkos::HostSpace, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;

template <class T>
Kokkos::View<T*> to_device(const std::string& label, const std::vector<T>& values) {
  Kokkos::View<T*> view(Kokkos::ViewAllocateWithoutInitializing(label), values.size());
  Kokkos::deep_copy(view, HostArray<const T>(values.data(), values.size()));
  return view;
}

/// Sends the values at the edges of this rank's blocks to the ranks that need them, and receives its ghosts.
class EdgeExchange {
  std::shared_ptr<double> edge_memory_, ghost_memory_;

 public:
  EdgeExchange(const Layout& layout, const Connections& connections, bool through_host)
      : edge_memory_(allocate_for_messages("billow::edges", size(layout, connections))),
        ghost_memory_(allocate_for_messages("billow::ghosts", size(layout, connections))),
        faces(to_device("billow::edge_faces", connections.edge_faces)),
        edges(edge_memory_.get(), size(layout, connections)),
        ghosts(ghost_memory_.get(), edges.size()),
        layout_(layout),
        routes_(connections.messages),
        first_remote_(std::ssize(connections.boundary_blocks) * face_size()),
        host_edges_(through_host ? edges.size() - first_remote_ : 0),
        host_ghosts_(host_edges_.size()) {}

  /// Collects the first `components` values of the edge nodes.
  void collect(const Array<const double>& state, int components) {
    if (faces.size() == 0) return;
    launch_range("billow::collect_edges", static_cast<Index>(faces.size()) * layout_.rows,
                 CollectEdges{layout_, faces, state, components, edges});
  }

  /// Collects them, and starts the messages.
  void start(const Array<const double>& state, int components) {
    collect(state, components);
    if (routes_.empty()) return;
    if (is_staged())
      Kokkos::deep_copy(HostArray<double>(host_edges_.data(), host_edges_.size()), remote(edges));
    Kokkos::fence();
    double* outgoing = is_staged() ? host_edges_.data() : remote(edges).data();
    double* incoming = is_staged() ? host_ghosts_.data() : remote(ghosts).data();
    for (const auto& route : routes_) {
      const Index start = route.first_face * face_size() - first_remote_;
      const auto count = static_cast<std::size_t>(route.faces * face_size());
      messages_.receive({incoming + start, count}, route.rank, route.side ^ 1);
      messages_.send({outgoing + start, count}, route.rank, route.side);
    }
  }

  void finish() {
    if (routes_.empty()) return;
    messages_.wait();
    if (is_staged())
      Kokkos::deep_copy(remote(ghosts), HostArray<double>(host_ghosts_.data(), host_ghosts_.size()));
  }

  const Kokkos::View<EdgeFace*> faces;
  const Array<double> edges, ghosts;

 private:
  static std::size_t size(const Layout& layout, const Connections& connections) {
    return connections.edge_faces.size() * layout.stored * layout.rows;
  }
  [[nodiscard]] Index face_size() const { return Index{layout_.stored} * layout_.rows; }
  [[nodiscard]] bool is_staged() const { return !host_edges_.empty(); }
  [[nodiscard]] Array<double> remote(const Array<double>& all) const {
    return Array<double>(all.data() + first_remote_, all.size() - first_remote_);
  }

  Layout layout_;
  std::vector<Connections::Message> routes_;
  Index first_remote_;
  std::vector<double> host_edges_, host_ghosts_;
  Messages messages_;
};

}  // namespace billow
