#include "src/output/output_folder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/base/plain_text.hpp"
#include "src/case/case_mesh.hpp"
#include "src/output/mesh_file.hpp"

namespace billow {
namespace {

struct NumberedName {
  std::string_view prefix;
  int digits;

  [[nodiscard]] std::string operator()(std::int64_t number) const {
    return fmt::format("{}{:0{}}.h5", prefix, number, digits);
  }

  /// Returns the numbers in those names that have this form, in rising order.
  [[nodiscard]] std::vector<std::int64_t> among(const std::vector<std::string>& names) const {
    std::vector<std::int64_t> numbers;
    for (const std::string& name : names) {
      if (!name.starts_with(prefix)) continue;
      const auto number = parse_number<std::int64_t>(Path(name.substr(prefix.size())).stem().string());
      if (number && *number >= 0 && name == (*this)(*number)) numbers.push_back(*number);
    }
    std::sort(numbers.begin(), numbers.end());
    return numbers;
  }
};

constexpr NumberedName snapshot_name{"snapshot_", 5};
constexpr NumberedName restart_name{"restart_", 9};

}  // namespace

Path OutputFolder::snapshot(std::int64_t index) const { return path_ / snapshot_name(index); }
Path OutputFolder::restart_file(std::int64_t step) const { return path_ / restart_name(step); }

Path OutputFolder::mesh() const { return path_ / mesh_file_name; }
Path OutputFolder::mesh_copy() const { return path_ / mesh_copy_name; }

Path OutputFolder::file_for(const SnapshotHeader& header) const {
  return header.in_series != 0 ? snapshot(header.next_index - 1) : restart_file(header.progress.steps);
}

std::vector<std::int64_t> OutputFolder::snapshots() const { return snapshot_name.among(file_names()); }
std::vector<std::int64_t> OutputFolder::restart_files() const { return restart_name.among(file_names()); }

bool OutputFolder::has_results() const {
  std::error_code ignored;
  return !snapshots().empty() || !restart_files().empty() || exists(diagnostics(), ignored) ||
         exists(series(), ignored) || exists(summary(), ignored);
}

void OutputFolder::discard_after(const SnapshotHeader& header) const {
  // The summary goes first, and then the other files from the newest on, so that a kill leaves a run that
  // merely stopped earlier.
  remove_file(summary());
  remove_file(series());
  const auto steps = restart_files();
  for (auto step = steps.rbegin(); step != steps.rend() && *step > header.progress.steps; ++step) {
    remove_file(restart_file(*step));
  }
  const auto indices = snapshots();
  for (auto index = indices.rbegin(); index != indices.rend() && *index >= header.next_index; ++index) {
    remove_file(snapshot(*index));
  }
  // A job that was killed may have left partial files, whose names end with its process number.
  for (const std::string& name : file_names()) {
    const std::string target = name.substr(0, name.find(partial_marker));
    const Path whole = path_ / target;
    const bool ours = whole == summary() || whole == series() || whole == diagnostics() ||
                      whole == gauges() || whole == mesh() || whole == mesh_copy() ||
                      !snapshot_name.among({target}).empty() || !restart_name.among({target}).empty();
    const bool has_process_number =
        target != name && parse_number<unsigned>(name.substr(target.size() + partial_marker.size()));
    if (has_process_number && ours) remove_file(path_ / name);
  }
}

void OutputFolder::discard_all(const std::vector<Path>& others) const {
  // Only the snapshots show that `others` are a run's own files, so `others` go before them.
  remove_file(summary());
  for (const Path& file : others) remove_file(file);
  SnapshotHeader before_the_start;
  before_the_start.progress.steps = -1;
  discard_after(before_the_start);
  remove_file(diagnostics());
}

void OutputFolder::keep_newest_restart_files(int count) const {
  const auto steps = restart_files();
  for (std::ptrdiff_t k = 0; k + std::max(count, 1) < std::ssize(steps); ++k)
    remove_file(restart_file(steps[k]));
}

std::vector<std::string> OutputFolder::file_names() const {
  std::vector<std::string> names;
  std::error_code error;
  if (!is_directory(path_, error)) return names;
  for (const auto& entry : std::filesystem::directory_iterator(path_, error)) {
    names.push_back(entry.path().filename().string());
  }
  if (error)
    throw OutputError(fmt::format("cannot read the folder '{}': {}", path_.string(), error.message()));
  return names;
}

}  // namespace billow
