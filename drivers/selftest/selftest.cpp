#include "drivers/selftest/selftest.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "drivers/selftest/check.hpp"
#include "include/billow/billow.hpp"
#include "src/base/wall_clock.hpp"
#include "src/equations/catalogue.hpp"
#include "src/output/files.hpp"
#include "src/output/ownership.hpp"
#include "src/run/placement.hpp"
#include "src/space/device/device.hpp"

namespace billow {
namespace {

using Json = nlohmann::ordered_json;
using selftest::Check;

struct Verdict {
  std::string status, reason;
};

/// Runs a check. The reason for a failure is the lowest failing rank's message and, unless all ranks failed,
/// which of them did.
Verdict judge(const Check& check, const Communicator& ranks) {
  if (!check.why_skipped.empty()) return {"skipped", check.why_skipped};
  const auto is_needed = [&](const EquationInfo& equation) { return equation.name == check.equation; };
  if (!check.equation.empty() && std::ranges::none_of(equation_catalogue({1, 1}), is_needed))
    return {"skipped", "this build has no " + check.equation};

  std::string own;
  try {
    check.run();
  } catch (const std::exception& error) {
    own = error.what();
  }
  const std::vector<std::string> messages = ranks.gather(own);
  std::vector<int> failed;
  for (int rank = 0; rank < ranks.size(); ++rank) {
    if (!messages[rank].empty()) failed.push_back(rank);
  }
  if (failed.empty()) return {"passed", ""};
  const std::string where =
      std::ssize(failed) == ranks.size() ? "" : fmt::format("on rank {}: ", fmt::join(failed, ", "));
  return {"failed", where + messages[failed.front()]};
}

Json describe_machine(const Communicator& ranks) {
  const DeviceInfo device = device_info();
  const std::vector<Placement> places = gather_placements(ranks);
  Json list = Json::array();
  for (const Placement& place : places) {
    list.push_back({{"host", place.host},
                    {"device", place.device},
                    {"gpu", place.gpu},
                    {"threads", place.threads},
                    {"cores", place.cores}});
  }
  return {{"version", version()},
          {"backend", device.backend},
          {"kokkos", device.kokkos_version},
          {"mpi", mpi_version()},
          {"ranks", list},
          {"warnings", placement_warnings(places)}};
}

}  // namespace

bool run_selftest(const SelftestOptions& options) {
  const Communicator ranks = Communicator::world();
  const Console console(ranks);
  ranks.together([&] {
    if (ranks.is_root()) check_report_file(options.json, {"kokkos", "checks", "passed"});
  });
  report_placement(ranks, console);
  console.note("");
  Json report = describe_machine(ranks);

  std::vector<std::string> failed;
  bool has_checked = false;
  for (const auto& checks :
       {selftest::scheme_checks(), selftest::boundary_checks(), selftest::limiter_checks(),
        selftest::curved_checks(), selftest::transport_checks(), selftest::budget_checks(),
        selftest::terrain_checks(), selftest::parallel_checks(options, ranks)}) {
    for (const Check& check : checks) {
      // The name goes first, so that a check which hangs or ends the program is the last line of the log.
      console.print(fmt::format("{:40}", check.name));
      const WallClock clock;
      const auto [status, reason] = judge(check, ranks);
      console.note((status == "failed" ? "FAILED" : status) + (reason.empty() ? "" : ": " + reason));
      has_checked = has_checked || status != "skipped";
      if (status == "failed") failed.push_back(check.name);
      report["checks"].push_back(
          {{"name", check.name}, {"status", status}, {"reason", reason}, {"seconds", clock.seconds()}});
    }
  }

  report["passed"] = failed.empty();
  if (failed.empty()) {
    console.note(has_checked ? "\nAll checks that apply have passed."
                             : "\nNothing was checked: the checks need the equations that ship with Billow.");
  } else {
    console.error(fmt::format("these checks failed: {}", fmt::join(failed, "; ")));
  }
  ranks.together([&] {
    if (ranks.is_root() && !options.json.empty())
      write_file(options.json, report.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
  });
  return failed.empty();
}

}  // namespace billow
