#include "src/space/relay.hpp"

#include <algorithm>
#include <map>

#include "src/base/communicator.hpp"
#include "src/space/tables/block_order.hpp"

namespace billow {
namespace {

/// Where one block lies in an array, and the rank that has it in the other arrangement.
struct Patch {
  std::int64_t first, row_stride;
  int partner;
};

std::vector<Patch> own_patches(const Mesh& mesh, std::span<const BlockId> own) {
  const auto& [across, down] = mesh.field_axes;
  std::vector<Patch> patches;
  patches.reserve(own.size());
  const BlockIndices places(own);
  for (const Index local : places.rising) {
    const BlockId block = own[local];
    const std::array place{static_cast<int>(block % across.blocks), static_cast<int>(block / across.blocks)};
    patches.push_back({local * across.block_nodes() * down.block_nodes(), across.block_nodes(),
                       mesh.ranks == 1 ? 0 : mesh.windows.owner(place)});
  }
  return patches;
}

std::vector<Patch> window_patches(const Mesh& mesh) {
  const auto& [across, down] = mesh.field_axes;
  std::vector<Patch> patches;
  patches.reserve(std::int64_t{across.local_blocks} * down.local_blocks);
  for (std::int64_t j = 0; j < down.local_blocks; ++j) {
    for (std::int64_t i = 0; i < across.local_blocks; ++i) {
      patches.push_back(
          {j * down.block_nodes() * across.local_nodes() + i * across.block_nodes(), across.local_nodes(),
           mesh.partition.owner((down.first_block + j) * across.blocks + across.first_block + i)});
    }
  }
  return patches;
}

/// Both lists are in the order of their blocks, so that is the order within each message.
void relay(const Mesh& mesh, const double* from, const std::vector<Patch>& sources, double* to,
           const std::vector<Patch>& targets) {
  const std::int64_t width = mesh.nodes_per_axis();
  const std::int64_t rows = mesh.rows_per_block();
  const auto copy = [&](const double* source, std::int64_t source_stride, double* target,
                        std::int64_t target_stride) {
    for (std::int64_t j = 0; j < rows; ++j)
      std::copy_n(source + j * source_stride, width, target + j * target_stride);
  };
  const auto extend = [&](std::vector<double>& message) {
    return &*message.insert(message.end(), width * rows, 0);
  };

  std::map<int, std::vector<double>> outgoing;
  std::map<int, std::vector<double>> incoming;
  auto own = targets.begin();
  for (const Patch& source : sources) {
    if (source.partner == mesh.rank) {
      while (own->partner != mesh.rank) ++own;
      copy(from + source.first, source.row_stride, to + own->first, own->row_stride);
      ++own;
    } else {
      copy(from + source.first, source.row_stride, extend(outgoing[source.partner]), width);
    }
  }
  for (const Patch& target : targets) {
    if (target.partner != mesh.rank) extend(incoming[target.partner]);
  }
  Messages messages;
  for (auto& [rank, message] : incoming) messages.receive(message, rank, Messages::relay_tag);
  for (const auto& [rank, message] : outgoing) messages.send(message, rank, Messages::relay_tag);
  messages.wait();

  std::map<int, std::int64_t> taken;
  for (const Patch& target : targets) {
    if (target.partner == mesh.rank) continue;
    copy(&incoming[target.partner][width * rows * taken[target.partner]++], width, to + target.first,
         target.row_stride);
  }
}

}  // namespace

Field to_window(const Mesh& mesh, std::span<const BlockId> own, std::span<double> values) {
  Field window(mesh.local_nodes());
  relay(mesh, values.data(), own_patches(mesh, own), window.data(), window_patches(mesh));
  return window;
}

void from_window(const Mesh& mesh, const Field& window, std::span<const BlockId> own,
                 std::span<double> values) {
  relay(mesh, window.data(), window_patches(mesh), values.data(), own_patches(mesh, own));
}

}  // namespace billow
