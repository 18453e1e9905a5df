#include "src/space/halo.hpp"

#include <utility>

#include "src/base/stopwatch.hpp"
#include "src/space/device/device.hpp"

namespace billow {

Halo::Halo(const HaloRoutes& routes, const HaloContents& contents)
    : routes_(routes),
      contents_(contents),
      face_nodes_(routes.mesh.views.layout.rows),
      face_size_(Index{face_nodes_} * contents.planes),
      first_remote_(routes.mesh.connections.boundary_faces * face_size_),
      traces_("billow::traces", routes.mesh.outer_faces.size() * face_size_, Memory::messages),
      values_("billow::halo", traces_.size() + routes.mesh.reoriented_faces.size() * face_size_,
              Memory::messages),
      host_traces_("billow::host_traces", routes.go_through_host ? remote(traces_).size() : 0,
                   Memory::pinned_host),
      host_values_("billow::host_halo", host_traces_.size(), Memory::pinned_host) {}

void Halo::collect(const FieldView& field) const {
  const DeviceMesh& mesh = routes_.mesh;
  const auto copy = [&](Array<const TraceFace> faces, double* target) {
    routes_.kernels.collect_traces(
        {mesh.views.layout, faces, field, contents_, {target, contents_.planes, face_nodes_}},
        std::ssize(faces) * face_nodes_);
  };
  copy(mesh.outer_faces, traces_.data());
  copy(mesh.reoriented_faces, values_.data() + traces_.size());
}

void Halo::start(const FieldView& field) {
  if (values_.size() == 0) return;
  const std::vector<Connections::Message>& messages = routes_.mesh.connections.messages;
  if (!messages.empty()) wait_for_device();  // The last kernel's time is not the exchange's.
  const Stopwatch stopwatch(routes_.expenses.exchange_seconds);
  const ProfilingRegion region("billow::start_exchange");
  collect(field);
  if (messages.empty()) return;
  if (routes_.go_through_host)
    copy_bytes_to_host(host_traces_.data(), remote(traces_).data(), remote(traces_).size_bytes());
  wait_for_device();
  is_under_way_ = true;
  const Array<double> outgoing = routes_.go_through_host ? host_traces_.view() : remote(traces_);
  const Array<double> incoming = routes_.go_through_host ? host_values_.view() : remote(values_);
  for (const auto& [rank, first_face, faces] : messages) {
    const Index start = first_face * face_size_ - first_remote_;
    messages_.receive(incoming.subspan(start, faces * face_size_), rank, Messages::halo_tag);
    messages_.send(outgoing.subspan(start, faces * face_size_), rank, Messages::halo_tag);
  }
}

void Halo::make_progress() {
  const Stopwatch stopwatch(routes_.expenses.exchange_seconds);
  const ProfilingRegion region("billow::advance_exchange");
  messages_.make_progress();
}

void Halo::finish() {
  if (!std::exchange(is_under_way_, false)) return;
  const Stopwatch stopwatch(routes_.expenses.exchange_seconds);
  const ProfilingRegion region("billow::finish_exchange");
  messages_.wait();
  if (routes_.go_through_host) copy_to_device(remote(values_), host_values_.data());
}

HaloContents state_contents(const EquationInfo& equation, int first, int end) {
  HaloContents contents{.planes = end - first};
  for (const int start : equation.vectors) {
    if (start >= first && start < end) contents.vector_starts[contents.vectors++] = start - first;
  }
  return contents;
}

}  // namespace billow
