#pragma once

#include <map>
#include <string>
#include <vector>

#include "kernels/equations/description.hpp"
#include "src/case/case.hpp"

namespace billow {

/// What is left to say about a case that has been accepted.
struct CaseNotes {
  std::vector<std::string> warnings;          ///< Of settings that are idle or unwise.
  std::map<std::string, std::string> places;  ///< Where each dotted key is written, as in "tube.toml:7".

  /// For faults that only the solver finds: each line that starts with a key gets that key's place in front.
  [[nodiscard]] std::string located(const std::string& message) const;
};

/// Reads a case file, or the built-in case of that name, and applies KEY=VALUE overrides in order.
/// Throws one InputError that lists every fault. The files that the case names are left to read_files().
Case load_case(const std::string& path_or_name, const std::vector<std::string>& overrides = {},
               CaseNotes* notes = nullptr);

/// The same for the bytes of a case file; `origin` names them in messages.
Case parse_case(const std::string& bytes, const std::string& origin,
                const std::vector<std::string>& overrides = {}, CaseNotes* notes = nullptr);

EquationDescription equation_of(const Case& problem);

/// The case as TOML, as results keep it. Parsing it gives the same case, bit for bit. It leaves out the keys
/// that are newer than the first release while they have their defaults.
std::string to_toml(const Case& resolved);
/// The same with every default that applies. Those that are not values are given in comments.
std::string to_toml_with_defaults(const Case& resolved);

struct BuiltinCase {
  std::string name, title, text;
};
const std::vector<BuiltinCase>& builtin_cases();
/// Forgives letter case and _ for -. Null if there is no such case.
const BuiltinCase* find_builtin_case(const std::string& name);

/// The names that case files use.
std::string to_string(Scheme scheme);
std::string to_string(Limiter limiter);
std::string to_string(Family family);
std::string to_string(TimeMethod method);

}  // namespace billow
