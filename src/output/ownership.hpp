#pragma once

#include <string>
#include <vector>

#include "src/output/output_folder.hpp"

// These functions tell Billow's files from a user's files of the same names, by their content. They write
// nothing, and are for one rank to call.

namespace billow {

/// Throws InputError if a run of `problem` would replace or remove a file in the folder that Billow did not
/// write, or one that the case reads. Returns those of gauges.csv, mesh.h5 and mesh_copy.msh that belong to
/// an earlier run, and may go with it.
std::vector<Path> check_folder(const OutputFolder& folder, const Case& problem);

/// Throws InputError if the case reads this file.
void refuse_to_replace_input(const Case& problem, const Path& path);

/// Throws the InputError for a file that is in the way. `flag` is the one that chose its place.
[[noreturn]] void refuse_to_replace(const Path& path, const std::string& flag = "--output");

/// Returns whether nothing is lost by writing to this name: there is no such file, or it is empty.
bool is_vacant(const Path& path);

/// Throws InputError if --json names a file other than an earlier report, which has these keys.
void check_report_file(const Path& path, const std::vector<std::string>& keys);

/// The name under which a snapshot keeps the fingerprint of the mesh's file. No entry of [data] can have it.
constexpr const char* mesh_fingerprint_name = "mesh.file";
/// Returns the mesh's line of SnapshotHeader::fingerprints, which is empty if the mesh has no file.
std::string mesh_fingerprint(const Case& problem);

}  // namespace billow
