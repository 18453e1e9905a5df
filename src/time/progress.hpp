#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>

namespace billow {

/// Together with the state, this is all that decides how a run goes on.
struct Progress {
  /// Restart files keep these numbers under their names, so a name may never change.
  using Accounts = std::map<std::string, double>;

  double time{0};
  std::int64_t steps{0}, rejected_steps{0}, rhs_evaluations{0};
  double last_dt{0};
  double next_dt{0};  ///< The adaptive controller proposes this step. It is 0 before the first proposal.
  double previous_error{1e-4};  ///< This is the error of the last accepted adaptive step.
  double first_wave_dt{
      0};  ///< This is the step of cfl 1 in the initial state, which scales the shortest step.
  double limited_fraction{0};  ///< The last step's stages limited this fraction of the subcell faces.
  /// This holds whatever else a run remembers: the accounts of its budgets, the range that each tracer has
  /// had, the sources' rate, and what the audit compares with.
  Accounts running{};
};

/// Keeps the largest of the values that an account is given, and returns it.
inline double raise_account(Progress::Accounts& accounts, const std::string& name, double value) {
  double& largest = accounts.try_emplace(name, value).first->second;
  return largest = std::max(largest, value);
}

}  // namespace billow
