#include "src/output/ownership.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "src/base/plain_text.hpp"
#include "src/case/case_mesh.hpp"
#include "src/case/load.hpp"
#include "src/output/csv_table.hpp"
#include "src/output/hdf5.hpp"
#include "src/output/summary.hpp"

namespace billow {
namespace {

/// This much of a file holds a table's heading, or a snapshot's first attributes.
constexpr std::size_t identifying_bytes = 1U << 20U;

bool mentions(const std::string& text, std::string_view word) { return text.find(word) != std::string::npos; }

/// Returns the key by which the case reads the file, or nothing.
std::optional<std::string> key_that_reads(const Case& problem, const Path& path) {
  std::error_code ignored;
  if (!problem.shape.loaded_from.empty() && equivalent(problem.shape.loaded_from, path, ignored))
    return "mesh.file";
  for (const auto& [name, choice] : problem.data) {
    if (equivalent(problem.folder / problem.data_folder / choice.file, path, ignored)) return "data." + name;
  }
  return std::nullopt;
}

/// Returns whether the file is HDF5 and has these attributes. A damaged file that HDF5 cannot open counts if
/// the first attribute's name is still in it, or if nothing is: a failing machine leaves files that are cut
/// short or filled with zeros.
bool is_hdf5_with(const Path& path, const std::vector<std::string>& attributes) {
  try {
    const Hdf5File file(path, Hdf5File::Access::read);
    return std::ranges::all_of(attributes,
                               [&](const std::string& name) { return file.has_attribute("/", name); });
  } catch (const Hdf5Error&) {
    const std::string start = read_start_of_file(path, identifying_bytes);
    constexpr std::size_t before_any_attribute = 512;
    if (start.empty()) return false;
    const bool is_all_zeros = start.find_first_not_of('\0') == std::string::npos;
    const bool is_cut_short = start.starts_with("\x89HDF") && start.size() < before_any_attribute;
    // "OHDR" is the signature of an object's header in HDF5.
    const bool names_attribute = mentions(start, "OHDR") && mentions(start, attributes.front());
    return is_all_zeros || is_cut_short || names_attribute;
  }
}

std::optional<SavedTable> top_of_diagnostics(const OutputFolder& folder) {
  auto table = parse_saved_table(read_start_of_file(folder.diagnostics(), identifying_bytes),
                                 first_diagnostics_columns);
  const auto is_minimum = [](const std::string& name) { return name.starts_with("min_"); };
  return table && std::ranges::any_of(table->names, is_minimum) ? table : std::nullopt;
}

/// Returns whether `predicate` holds for any snapshot or restart file in the folder that can be read.
bool any_snapshot(const OutputFolder& folder, const std::function<bool(const SnapshotReader&)>& predicate) {
  std::vector<Path> paths;
  for (const std::int64_t index : folder.snapshots()) paths.push_back(folder.snapshot(index));
  for (const std::int64_t step : folder.restart_files()) paths.push_back(folder.restart_file(step));
  return std::any_of(paths.rbegin(), paths.rend(), [&](const Path& path) {
    try {
      return predicate(SnapshotReader(path, Communicator::self()));
    } catch (const InputError&) {
      return false;
    }
  });
}

/// Returns whether Billow wrote the folder's gauges.csv. A user's measurements may well have a heading like a
/// run's, so the table must match the run in the folder.
bool are_own_gauges(const OutputFolder& folder) {
  const auto table =
      parse_saved_table(read_start_of_file(folder.gauges(), identifying_bytes), first_gauges_columns);
  if (!table) return false;
  bool has_snapshot = false;
  const bool is_of_a_snapshot = any_snapshot(folder, [&](const SnapshotReader& file) {
    const Case saved = case_of(file);
    has_snapshot = true;
    const auto has_column = [&](const Section& section) {
      return table->column_of(section.name + ".discharge").has_value();
    };
    return std::ranges::any_of(saved.sections, has_column) ||
           std::ranges::any_of(saved.gauges, [&](const Gauge& gauge) {
             return std::ranges::all_of(equation_of(saved).variables, [&](const auto& variable) {
               return table->column_of(gauge.name + "." + variable.name).has_value();
             });
           });
  });
  if (is_of_a_snapshot) return true;

  // The job that began the table may have been cut off before it saved, or the snapshots may be gone.
  const auto summary = parse_summary(read_file(folder.summary()));
  if (has_snapshot && summary && summary->status != RunStatus::crashed) return false;
  const auto diagnostics = top_of_diagnostics(folder);
  if (!diagnostics || !table->is_verbatim) return false;
  return std::ranges::all_of(table->names, [&](const std::string& name) {
    const std::size_t point = name.find('.');
    return point != std::string::npos &&
           (name.ends_with(".level") || diagnostics->column_of("min_" + name.substr(point + 1)));
  });
}

std::string fingerprint_line(const Path& mesh) {
  return fmt::format("{} {:016x}\n", mesh_fingerprint_name, digest(read_file(mesh)));
}

bool is_own_mesh_copy(const OutputFolder& folder) {
  const std::string line = fingerprint_line(folder.mesh_copy());
  return any_snapshot(folder, [&](const SnapshotReader& file) {
    const MeshShape shape = case_of(file).shape;
    if (shape.kind != MeshKind::file || Path(shape.file).filename() == mesh_copy_name) return false;
    // The snapshots of earlier releases have no fingerprint of their mesh.
    const std::string& known = file.header().fingerprints;
    return mentions(known, line) || !mentions(known, mesh_fingerprint_name);
  });
}

}  // namespace

bool is_vacant(const Path& path) {
  std::error_code ignored;
  return !exists(symlink_status(path, ignored)) ||
         (is_regular_file(path, ignored) && file_size(path, ignored) == 0);
}

void refuse_to_replace(const Path& path, const std::string& flag) {
  throw InputError(
      fmt::format("'{}' is not a file that Billow wrote, or no longer looks like one, and this command would "
                  "replace it; move it away, or choose another {}",
                  path.string(), flag));
}

void refuse_to_replace_input(const Case& problem, const Path& path) {
  if (const auto key = key_that_reads(problem, path)) {
    throw InputError(
        fmt::format("{}: the case reads '{}', and its results would replace that; give the file another "
                    "name, or choose another --output",
                    *key, path.string()));
  }
}

std::vector<Path> check_folder(const OutputFolder& folder, const Case& problem) {
  std::error_code ignored;
  const auto require_own = [&](const Path& path, const std::function<bool()>& is_own) {
    if (is_vacant(path)) return;
    refuse_to_replace_input(problem, path);
    if (!is_regular_file(path, ignored) || !is_own()) refuse_to_replace(path);
  };
  const auto require_snapshot = [&](const Path& path) {
    require_own(path, [&] { return is_hdf5_with(path, {"format_version", "case", "step"}); });
  };
  for (const std::int64_t index : folder.snapshots()) require_snapshot(folder.snapshot(index));
  for (const std::int64_t step : folder.restart_files()) require_snapshot(folder.restart_file(step));
  require_own(folder.diagnostics(), [&] { return top_of_diagnostics(folder).has_value(); });
  require_own(folder.summary(), [&] { return parse_summary(read_file(folder.summary())).has_value(); });
  require_own(folder.series(), [&] {
    const std::string text = read_file(folder.series());
    return mentions(text, R"(<Information Name="title")") && mentions(text, R"(<Grid Name="solution")");
  });

  // Only some runs write the other files, and the rest leave a user's file of such a name alone.
  std::vector<Path> own_files;
  const auto consider = [&](const Path& path, bool is_written, const std::function<bool()>& is_own) {
    if (is_written) require_own(path, is_own);
    if (!is_vacant(path) &&
        (is_written || (is_regular_file(path, ignored) && !key_that_reads(problem, path) && is_own())))
      own_files.push_back(path);
  };
  consider(folder.gauges(), problem.has_gauges(), [&] { return are_own_gauges(folder); });
  consider(folder.mesh(), !problem.shape.is_plain(),
           [&] { return is_hdf5_with(folder.mesh(), {"side_names"}); });
  const Path& original = problem.shape.loaded_from;
  const bool is_copied =
      !original.empty() && (is_vacant(folder.mesh_copy()) || !is_regular_file(folder.mesh_copy(), ignored) ||
                            read_file(original) != read_file(folder.mesh_copy()));
  if (original.empty() || is_copied)
    consider(folder.mesh_copy(), is_copied, [&] { return is_own_mesh_copy(folder); });
  return own_files;
}

void check_report_file(const Path& path, const std::vector<std::string>& keys) {
  if (path.empty() || is_vacant(path)) return;
  std::error_code ignored;
  const auto report =
      nlohmann::json::parse(is_regular_file(path, ignored) ? read_file(path) : "", nullptr, false);
  if (!std::ranges::all_of(keys, [&](const std::string& key) { return report.contains(key); }))
    refuse_to_replace(path, "--json");
}

std::string mesh_fingerprint(const Case& problem) {
  return problem.shape.loaded_from.empty() ? "" : fingerprint_line(problem.shape.loaded_from);
}

}  // namespace billow
