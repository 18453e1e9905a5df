#include <fcntl.h>
#include <fmt/format.h>

#include <optional>

#include "src/output/snapshot.hpp"
#include "src/output/snapshot_format.hpp"
#include "src/output/watchdog.hpp"
#include "src/support/exit_codes.hpp"

// The root lays the file out and claims its disk space alone; then all ranks fill it. So the bytes do not
// depend on the ranks, and where the file system can claim space, a full disk is met before any collective
// write.

namespace billow {
namespace {

using snapshot_format::Array;

/// A name for the file that MPI can take, which holds while `folder` does: Open MPI 4.1 copies the path, with
/// a suffix, into 256 bytes.
Path short_name(const Path& path, std::optional<OpenFile>& folder) {
  constexpr std::size_t longest_path = 200;
  if (path.native().size() <= longest_path) return path;
  return folder.emplace(path.parent_path(), O_RDONLY).alias() / path.filename();
}

void lay_out(const Path& path, const SnapshotHeader& header, const std::vector<Array>& arrays) {
  // HDF5 recovers badly from a failed write, so first see that its own structures will fit.
  constexpr std::uintmax_t room_for_structures = 1U << 14U;
  OpenFile(path, O_WRONLY | O_CREAT).reserve(room_for_structures + header.case_text.size());

  const Hdf5File file(path, Hdf5File::Access::create);
  snapshot_format::write_header(file, header);
  file.add_array(snapshot_format::checksum_name, {1}, true);
  for (const Array& array : arrays) {
    file.add_array(array.name, array.slab.shape);
    if (array.kind == Array::Kind::coordinates) file.make_scale(array.name);
    for (unsigned k = 0; k < array.scales.size(); ++k) file.attach_scale(array.name, k, array.scales[k]);
  }
  file.flush();
  file.close();
  OpenFile(path, O_WRONLY).reserve(std::filesystem::file_size(path));
}

Field values_of(const Array& array, Solver& solver) {
  if (array.kind == Array::Kind::field) return solver.field(array.name);
  if (array.kind == Array::Kind::state) return solver.state(array.index);
  const Axis& axis = solver.grid().axes[array.index];
  Field values(array.slab.size());
  std::int64_t node = axis.first_node();
  for (double& value : values) {
    value = array.kind == Array::Kind::coordinates ? axis.coordinate(node) : axis.weight(node);
    ++node;
  }
  return values;
}

}  // namespace

void write_snapshot(const Path& path, const SnapshotHeader& header, Solver& solver,
                    const Communicator& ranks) {
  Path partial;
  const auto remove_partial = [&] {
    std::error_code ignored;
    std::filesystem::remove(partial, ignored);
  };
  // A rank whose write fails may leave MPI's collective call early, and strand the others in it. This
  // outlives the file, whose closing can strand them too.
  std::optional<Watchdog> after_failure;
  const auto writing = [&](const std::function<void()>& work) {
    ranks.together([&] {
      try {
        work();
      } catch (const Hdf5Error& error) {
        const std::string message = fmt::format("cannot write '{}': {}", path.string(), error.what());
        if (ranks.is_parallel())
          after_failure.emplace(ranks, message, exit_status::cannot_write, remove_partial);
        throw OutputError(message);
      }
    });
  };
  const std::vector<Array> arrays = snapshot_format::arrays(solver.grid(), header);

  std::optional<StagedFile> staged;
  std::optional<OpenFile> folder;
  writing([&] {
    if (!ranks.is_root()) return;
    staged.emplace(path);
    if (ranks.is_parallel()) create_with_site_hints(short_name(staged->path(), folder));
    lay_out(staged->path(), header, arrays);
  });
  partial = ranks.broadcast(staged ? staged->path().string() : "");
  writing([&] {
    // A folder that only the root's node has would leave some ranks inside the collective open.
    const OpenFile reachable(partial, O_WRONLY);
    partial = short_name(partial, folder);
  });

  std::optional<Hdf5File> file;
  writing([&] {
    file.emplace(partial, ranks.is_parallel() ? Hdf5File::Access::fill_together : Hdf5File::Access::fill);
  });
  snapshot_format::Checksum checksum;
  for (const Array& array : arrays) {
    const Field values = values_of(array, solver);
    checksum.add(array, values);
    writing([&] { file->write<double>(array.name, array.slab, values); });
  }
  const std::vector<std::int64_t> total(ranks.is_root() ? 1 : 0, checksum.total(header, ranks));
  writing([&] {
    file->write<std::int64_t>(snapshot_format::checksum_name, {{1}, {0}, {total.size()}}, total);
  });
  writing([&] { file->flush(); });
  writing([&] {
    // Closing writes once more, and if that fails HDF5 returns on no rank.
    constexpr double patience_seconds = 600;
    std::optional<Watchdog> watchdog;
    if (ranks.is_parallel()) {
      watchdog.emplace(ranks, fmt::format("cannot write '{}': it does not close", path.string()),
                       exit_status::cannot_write, remove_partial, patience_seconds);
    }
    file->close();
  });
  writing([&] {
    if (staged) staged->publish();
  });
}

}  // namespace billow
