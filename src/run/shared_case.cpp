#include "src/run/shared_case.hpp"

#include <fmt/format.h>

#include "src/base/errors.hpp"
#include "src/case/case_mesh.hpp"
#include "src/run/mesh_copy.hpp"
#include "src/run/resolution/resolution.hpp"

namespace billow {

LoadedCase load_shared_case(const std::string& path_or_name, const std::vector<std::string>& overrides,
                            const Communicator& ranks, CaseNotes* notes,
                            const std::filesystem::path& earlier_results) {
  Case problem;
  CaseNotes own_notes;
  if (notes == nullptr) notes = &own_notes;
  ranks.together([&] {
    if (ranks.is_root()) problem = load_case(path_or_name, overrides, notes);
  });
  if (ranks.is_parallel()) {
    const std::string resolved = ranks.broadcast(ranks.is_root() ? to_toml(problem) : "");
    ranks.together([&] {
      if (!ranks.is_root()) problem = parse_case(resolved, path_or_name);
    });
    problem.folder = ranks.broadcast(problem.folder.string());
  }
  locating_faults(*notes, ranks, [&] {
    if (const auto warning = fall_back_on_mesh_copy(problem, earlier_results, ranks))
      notes->warnings.push_back(notes->located(*warning));
    for (const std::string& warning : read_files(problem, ranks))
      notes->warnings.push_back(notes->located(warning));
  });
  LoadedCase loaded(std::move(problem), ranks);
  locating_faults(*notes, ranks, [&] {
    for (const std::string& warning : check_resolution(loaded, ranks))
      notes->warnings.push_back(notes->located(warning));
  });
  return loaded;
}

void keep_warnings(const CaseNotes& notes, WarningLog& log) {
  for (const std::string& warning : notes.warnings) {
    std::string prefix;
    for (const auto& [key, place] : notes.places) {
      if (warning.starts_with(fmt::format("{}: {}", place, key))) prefix = place + ": ";
    }
    log.add(WarningLog::Subject::input, warning.substr(prefix.size()), prefix);
  }
}

void locating_faults(const CaseNotes& notes, const Communicator& ranks, const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    throw InputError(ranks.broadcast(notes.located(error.what())));
  }
}

std::filesystem::path default_output(const std::string& path_or_name, const std::string& suffix) {
  std::string name = std::filesystem::path(path_or_name).stem().string();
  if (name.find_first_not_of('.') == std::string::npos) name = "case";
  return std::filesystem::path("output") / (name + suffix);
}

}  // namespace billow
