#pragma once

#include "kernels/traverse/edges.hpp"
#include "src/base/communicator.hpp"
#include "src/base/stopwatch.hpp"
#include "src/solver/connections.hpp"
#include "src/solver/device.hpp"
#include "src/solver/device_arrays.hpp"
#include "src/solver/launch_range.hpp"

namespace billow {

/// Sends the values at the edges of this rank's blocks to the ranks that need them, and receives its ghosts.
class EdgeExchange {
  std::shared_ptr<double> edge_memory_, ghost_memory_;

 public:
  /// What all exchanges of a run have in common.
  struct Setup {
    const Layout& layout;
    const Connections& connections;
    bool through_host;
    double& seconds;  ///< Gets the time that they take.
  };
  EdgeExchange(const Setup& setup, const EdgeValues& wanted)
      : EdgeExchange(setup.layout, setup.connections, setup.through_host, wanted, setup.seconds) {}
  EdgeExchange(const Layout& layout, const Connections& connections, bool through_host,
               const EdgeValues& wanted, double& seconds)
      : edge_memory_(allocate_for_messages("billow::edges", size(layout, connections.edge_faces))),
        ghost_memory_(allocate_for_messages(
            "billow::ghosts", size(layout, connections.edge_faces) + size(layout, connections.turned_faces))),
        faces(to_device("billow::edge_faces", connections.edge_faces)),
        edges(edge_memory_.get(), size(layout, connections.edge_faces)),
        ghosts(ghost_memory_.get(), edges.size() + size(layout, connections.turned_faces)),
        turned_faces_(to_device("billow::turned_faces", connections.turned_faces)),
        collector_{layout, {}, {}, wanted, {}},
        routes_(connections.messages),
        first_remote_(size(layout, connections.side_faces)),
        host_edges_("billow::host_edges", through_host ? edges.size() - first_remote_ : 0),
        host_ghosts_("billow::host_ghosts", host_edges_.size()),
        seconds_(seconds) {}

  void collect(const Array<const double>& state) const {
    copy_faces(faces, state, edges);
    copy_faces(turned_faces_, state,
               Array<double>(ghosts.data() + edges.size(), ghosts.size() - edges.size()));
  }

  /// Collects the edges, and starts the messages.
  void start(const Array<const double>& state) {
    if (ghosts.size() == 0) return;
    if (!routes_.empty()) Kokkos::fence();  // The last kernel's time is not the exchange's.
    const Stopwatch stopwatch(seconds_);
    const ProfilingRegion region("billow::start_exchange");
    collect(state);
    if (routes_.empty()) return;
    if (is_staged()) Kokkos::deep_copy(host_edges_, remote(edges));
    Kokkos::fence();
    is_under_way_ = true;
    double* outgoing = is_staged() ? host_edges_.data() : remote(edges).data();
    double* incoming = is_staged() ? host_ghosts_.data() : remote(ghosts).data();
    const std::size_t face_size = collector_.layout.stored * collector_.layout.rows;
    for (const auto& route : routes_) {
      const std::size_t start = route.first_face * face_size - first_remote_;
      messages_.receive({incoming + start, route.faces * face_size}, route.rank, Messages::edge_tag);
      messages_.send({outgoing + start, route.faces * face_size}, route.rank, Messages::edge_tag);
    }
  }

  [[nodiscard]] bool is_under_way() const { return is_under_way_; }
  void make_progress() {
    const Stopwatch stopwatch(seconds_);
    const ProfilingRegion region("billow::advance_exchange");
    messages_.make_progress();
  }

  void finish() {
    if (!std::exchange(is_under_way_, false)) return;
    const Stopwatch stopwatch(seconds_);
    const ProfilingRegion region("billow::finish_exchange");
    messages_.wait();
    if (is_staged()) Kokkos::deep_copy(remote(ghosts), host_ghosts_);
  }

  const Kokkos::View<EdgeFace*> faces;
  const Array<double> edges, ghosts;

 private:
  template <class Face>
  static std::size_t size(const Layout& layout, const std::vector<Face>& list) {
    return list.size() * layout.stored * layout.rows;
  }
  void copy_faces(const Array<const EdgeFace>& list, const Array<const double>& state,
                  const Array<double>& copies) const {
    if (list.size() == 0) return;
    CollectEdges kernel = collector_;
    kernel.faces = list;
    kernel.state = state;
    kernel.edges = copies;
    launch_range("billow::collect_edges", static_cast<Index>(list.size()) * kernel.layout.rows, kernel);
  }
  [[nodiscard]] bool is_staged() const { return host_edges_.size() > 0; }
  [[nodiscard]] Array<double> remote(const Array<double>& all) const {
    return Array<double>(all.data() + first_remote_, edges.size() - first_remote_);
  }

  Kokkos::View<EdgeFace*> turned_faces_;
  CollectEdges collector_;
  std::vector<Connections::Message> routes_;
  std::size_t first_remote_;
  PinnedArray host_edges_, host_ghosts_;
  double& seconds_;
  Messages messages_;
  bool is_under_way_{false};
};

}  // namespace billow
