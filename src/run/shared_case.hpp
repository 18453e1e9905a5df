#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "src/base/communicator.hpp"
#include "src/case/load.hpp"
#include "src/output/warning_log.hpp"
#include "src/run/loaded_case.hpp"

namespace billow {

/// Calls load_case() on the root alone, so that one rank opens the file and all solve the same case, and then
/// read_files() and check_resolution(). Only the root gets the notes. This function is collective.
LoadedCase load_shared_case(const std::string& path_or_name, const std::vector<std::string>& overrides,
                            const Communicator& ranks, CaseNotes* notes = nullptr,
                            const std::filesystem::path& earlier_results = {});

/// Adds the warnings of a case to those of its run, without printing them.
void keep_warnings(const CaseNotes& notes, WarningLog& log);

/// Runs collective work on a loaded case, and adds the file and line to its InputError, where that names a
/// key.
void locating_faults(const CaseNotes& notes, const Communicator& ranks, const std::function<void()>& work);

/// Returns output/<case name><suffix>.
std::filesystem::path default_output(const std::string& path_or_name, const std::string& suffix = "");

}  // namespace billow
