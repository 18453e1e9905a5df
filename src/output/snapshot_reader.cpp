#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "src/case/load.hpp"
#include "src/output/snapshot.hpp"
#include "src/output/snapshot_format.hpp"
#include "src/space/sampling.hpp"

// Each rank opens the file for itself, so that damage which only one of them meets cannot hang the others.

namespace billow {

SnapshotReader::SnapshotReader(Path path, const Communicator& ranks) : path_(std::move(path)), ranks_(ranks) {
  std::int64_t version = 0;
  reading([&] {
    file_ = std::make_unique<Hdf5File>(path_, Hdf5File::Access::read);
    file_->get_attribute("/", "format_version", version);
  });
  if (version < 1 || version > snapshot_format::newest_version) {
    throw InputError(
        fmt::format("'{}' has format_version {}, and this release of Billow reads versions 1 to {}",
                    path_.string(), version, snapshot_format::newest_version));
  }
  reading([&] {
    header_ = snapshot_format::read_header(*file_);
    checksum_ = file_->read<std::int64_t>(snapshot_format::checksum_name, {{1}, {0}, {1}}).front();
  });
}

SnapshotReader::~SnapshotReader() = default;

void SnapshotReader::verify(const Mesh& mesh) const {
  snapshot_format::Checksum found;
  reading([&] {
    for (const auto& array : snapshot_format::arrays(mesh, header_)) {
      found.add(array, file_->read<double>(array.name, array.slab));
    }
  });
  const bool matches = found.total(header_, ranks_) == checksum_;
  reading([&] {
    if (!matches) throw Hdf5Error("its arrays do not match their checksum");
  });
}

bool SnapshotReader::has_nodes_of(const Mesh& mesh) const {
  const auto& [low, high] = mesh.geometry->bounds;
  // Coordinates count as equal if they differ by no more than this fraction of the largest one.
  constexpr double relative_tolerance = 1e-12;
  const double tolerance = relative_tolerance * std::max({-low[0], -low[1], high[0], high[1]});
  const auto is_near = [&](double a, double b) { return std::abs(a - b) <= tolerance; };
  const auto arrays = snapshot_format::arrays(mesh, header_);
  try {
    return std::ranges::all_of(std::span(arrays).first(mesh.components()), [&](const auto& array) {
      return file_->shape(array.name) == array.slab.shape &&
             std::ranges::equal(file_->read<double>(array.name, array.slab), geometry_field(mesh, array.name),
                                is_near);
    });
  } catch (const Hdf5Error&) {
    return true;  // verify() reports the damage.
  }
}

Field SnapshotReader::state(const Mesh& mesh, int component) const {
  const auto arrays = snapshot_format::arrays(mesh, header_);
  const auto& array = arrays.at(arrays.size() - header_.state_names.size() + component);
  Field values;
  reading([&] { values = file_->read<double>(array.name, array.slab); });
  return values;
}

Field SnapshotReader::field(const Mesh& mesh, const std::string& name) const {
  Field values;
  reading([&] { values = file_->read<double>(name, snapshot_format::arrays(mesh, header_).back().slab); });
  return values;
}

bool SnapshotReader::has_field(const Mesh& mesh, const std::string& name, const Field& values) const {
  if (std::ranges::count(header_.field_names, name) == 0) return false;
  // Values count as equal if they differ by no more than this fraction of the largest one.
  constexpr double relative_tolerance = 1e-9;
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  const auto is_near = [&](double a, double b) { return std::abs(a - b) <= relative_tolerance * largest; };
  try {
    const Slab slab = snapshot_format::arrays(mesh, header_).back().slab;
    return std::ranges::equal(file_->read<double>(name, slab), values, is_near);
  } catch (const Hdf5Error&) {
    return true;  // verify() reports the damage.
  }
}

void SnapshotReader::reading(const std::function<void()>& work) const {
  try {
    ranks_.together([&] {
      try {
        work();
      } catch (const Hdf5Error& error) {
        throw InputError(error.what());  // together() carries an InputError to the other ranks.
      }
    });
  } catch (const InputError& error) {
    throw DamagedFile(
        fmt::format("'{}' is damaged or not a Billow snapshot: {}", path_.string(), error.what()));
  }
}

Case case_of(const SnapshotReader& file) { return parse_case(file.header().case_text, file.path().string()); }

}  // namespace billow
