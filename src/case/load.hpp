#pragma once

#include <map>
#include <string>
#include <vector>

#include "src/case/case.hpp"

namespace billow {

/// What is left to say about a case that has been accepted.
struct CaseNotes {
  std::vector<std::string> warnings;  ///< These point out settings that are idle or unwise.
  /// This says where each dotted key is written, as in "tube.toml:7".
  std::map<std::string, std::string> places;

  /// Puts a key's place in front of each line that starts with that key. It serves the solver's faults.
  [[nodiscard]] std::string located(const std::string& message) const;
};

/// Reads a case file, or the built-in case of that name, and applies KEY=VALUE overrides in order.
/// Throws one InputError that lists every fault. The files that the case names are left to read_files().
Case load_case(const std::string& path_or_name, const std::vector<std::string>& overrides = {},
               CaseNotes* notes = nullptr);

/// Reads the bytes of a case file, as load_case() reads a file. `origin` names them in messages.
Case parse_case(const std::string& bytes, const std::string& origin,
                const std::vector<std::string>& overrides = {}, CaseNotes* notes = nullptr);

/// Returns the case's equation, with its tracers.
EquationInfo equation_of(const Case& problem);

/// Returns the key at fault and what is wrong, if a box on a sphere has an extent or boundaries that cannot
/// be.
std::optional<std::pair<std::string, std::string>> fault_of_sphere_box(const Case& problem);

/// Returns the case as TOML, as results keep it. Parsing it gives the same case, bit for bit. It leaves out
/// the keys that are newer than the first release while they have their defaults.
std::string to_toml(const Case& resolved);
/// Returns the case as TOML, with every default that applies. Those that are not values are given in
/// comments.
std::string to_toml_with_defaults(const Case& resolved);

struct BuiltinCase {
  std::string name, title, text;
};
const std::vector<BuiltinCase>& builtin_cases();
/// Returns the built-in case of this name, or null. It forgives letter case, and _ for -.
const BuiltinCase* find_builtin_case(const std::string& name);

/// These return the names that case files use.
std::string to_string(Scheme scheme);
std::string to_string(Limiter limiter);
std::string to_string(Family family);
std::string to_string(TimeMethod method);

}  // namespace billow
