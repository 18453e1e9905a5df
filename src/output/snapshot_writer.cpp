#include "src/output/shared_file.hpp"
#include "src/output/snapshot.hpp"
#include "src/output/snapshot_format.hpp"
#include "src/space/sampling.hpp"

namespace billow {
namespace {

using snapshot_format::Array;

Field values_of(const Array& array, Solver& solver) {
  if (array.kind == Array::Kind::field) return solver.field(array.name);
  if (array.kind == Array::Kind::state) return solver.state(array.index);
  if (array.kind == Array::Kind::geometry) return geometry_field(solver.mesh(), array.name);
  const Axis& axis = solver.mesh().field_axes[array.index];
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
  const std::vector<Array> arrays = snapshot_format::arrays(solver.mesh(), header);
  const auto lay_out = [&](const Hdf5File& file) {
    snapshot_format::write_header(file, header);
    file.add_array(snapshot_format::checksum_name, {1}, true);
    for (const Array& array : arrays) {
      file.add_array(array.name, array.slab.shape);
      if (array.kind == Array::Kind::coordinates) file.make_scale(array.name);
      for (unsigned k = 0; k < array.scales.size(); ++k) file.attach_scale(array.name, k, array.scales[k]);
    }
  };
  const auto fill = [&](const Hdf5File& file, const Writing& writing) {
    snapshot_format::Checksum checksum;
    for (const Array& array : arrays) {
      const Field values = values_of(array, solver);
      checksum.add(array, values);
      writing([&] { file.write<double>(array.name, array.slab, values); });
    }
    // The root writes the checksum, and the other ranks join the call with an empty slab.
    const std::vector<std::int64_t> total(ranks.is_root() ? 1 : 0, checksum.total(header, ranks));
    writing([&] {
      file.write<std::int64_t>(snapshot_format::checksum_name, {{1}, {0}, {total.size()}}, total);
    });
  };
  // This much room is reserved for the description of each array, and for each running value.
  constexpr std::size_t bytes_per_entry = 512;
  const std::size_t entries = arrays.size() + header.progress.running.size();
  const std::size_t text_bytes = header.case_text.size() + header.warnings.size() + bytes_per_entry * entries;
  write_together(path, ranks, text_bytes, lay_out, fill);
}

}  // namespace billow
