#include "drivers/bench/bench.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "drivers/bench/measurement.hpp"
#include "drivers/study/table.hpp"

#include "src/output/files.hpp"
#include "src/output/ownership.hpp"
#include "src/run/console.hpp"
#include "src/run/memory.hpp"
#include "src/run/shared_case.hpp"
#include "src/space/device/device.hpp"
#include "src/space/kernels/registry.hpp"
#include "src/space/scratch_report.hpp"

namespace billow {
namespace {

using Json = nlohmann::ordered_json;

struct Combination {
  std::vector<std::string> values;  ///< One per variation.
  LoadedCase loaded;
};

std::vector<Combination> load_combinations(const BenchOptions& options, const Communicator& ranks) {
  refuse_set_and_varied(options.variations, options.common.overrides);
  std::vector<Combination> all;
  for (const auto& values : combinations(options.variations)) {
    auto overrides = options.common.overrides;
    for (const auto& setting : settings_of(options.variations, values)) overrides.push_back(setting);
    all.push_back({values, load_shared_case(options.common.case_name, overrides, ranks)});
  }
  return all;
}

std::vector<std::string> joined(std::vector<std::string> first, const std::vector<std::string>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Table heading(const BenchOptions& options, const std::vector<std::string>& columns) {
  std::vector<std::string> keys;
  for (const auto& variation : options.variations) keys.push_back(variation.key);
  return {joined(keys, columns)};
}

std::string scratch_table(const BenchOptions& options, const std::vector<Combination>& all) {
  Table table = heading(options, {"bytes per team", "held in"});
  for (const auto& [values, loaded] : all) {
    const Index bytes = gpu_scratch_bytes(*loaded.mesh(), *make_kernels<Shape::native>(loaded.problem()));
    table.push_back(
        joined(values, {std::to_string(bytes), bytes <= team_scratch_bytes ? "scratch" : "global memory"}));
  }
  return to_columns(table);
}

std::vector<std::string> cells(const Measurement& result) {
  return {std::to_string(result.nodes),
          fmt::format("{:#.3g}", result.nanoseconds),
          fmt::format("{:#.3g}", result.best_nanoseconds),
          fmt::format("+{:.1f}%", 100 * result.diagnostics_nanoseconds / result.nanoseconds),
          result.operations ? fmt::format("{:.0f}", *result.operations) : "",
          fmt::format("{:.0f}", result.bytes),
          fmt::format("{:.1f}", result.bandwidth / 1e9),
          result.roofline_fraction ? fmt::format("{:.0f}%", 100 * *result.roofline_fraction) : "",
          std::to_string(result.calls.launches),
          std::to_string(result.calls.round_trips)};
}

Json to_json(const BenchOptions& options, const Combination& combination, const Measurement& result) {
  const auto or_null = [](std::optional<double> value) { return value ? Json(*value) : Json(); };
  Json varied = Json::object();
  for (std::size_t k = 0; k < combination.values.size(); ++k)
    varied[options.variations[k].key] = combination.values[k];
  return {{"varied", varied},
          {"nodes", result.nodes},
          {"steps", result.steps},
          {"ns", result.nanoseconds},
          {"best_ns", result.best_nanoseconds},
          {"diagnostics_ns", result.diagnostics_nanoseconds},
          {"operations", or_null(result.operations)},
          {"bytes", result.bytes},
          {"bytes_per_second", result.bandwidth},
          {"roofline_share", or_null(result.roofline_fraction)},
          {"launches", result.calls.launches},
          {"round_trips", result.calls.round_trips}};
}

}  // namespace

void run_bench(const BenchOptions& options) {
  const Communicator ranks = Communicator::world();
  const Console console(ranks);
  const auto all = load_combinations(options, ranks);
  if (options.only_gpu_scratch) return console.deliver(scratch_table(options, all));
  ranks.together([&] {
    if (ranks.is_root()) check_report_file(options.json, {"bytes_per_second", "results"});
  });
  for (const auto& combination : all)
    require_memory(combination.loaded.problem(), *combination.loaded.mesh(), ranks);

  const DeviceInfo device = device_info();
  const MachineLimits limits = measure_limits(ranks);
  console.note(
      fmt::format("{}; {}, ranks {}, threads {}, vector width {}\nEach rank reaches {:.1f} GB/s from memory "
                  "and {:.1f} Gflop/s\n",
                  device.name, device.backend, ranks.size(), device.threads, device.vector_width,
                  limits.bandwidth / 1e9, limits.peak_rate / 1e9));
  Json report{{"case", options.common.case_name},
              {"set", options.common.overrides},
              {"device", device.name},
              {"backend", device.backend},
              {"ranks", ranks.size()},
              {"threads", device.threads},
              {"vector_width", device.vector_width},
              {"bytes_per_second", limits.bandwidth},
              {"operations_per_second", limits.peak_rate},
              {"results", Json::array()}};
  Table table = heading(options, {"nodes", "ns", "best ns", "diagnostics", "flop", "bytes", "GB/s",
                                  "roofline", "launches", "round trips"});
  for (const auto& combination : all) {
    const Measurement result =
        measure(combination.loaded, {options.common.gpu_aware_mpi}, options.seconds, limits, ranks);
    table.push_back(joined(combination.values, cells(result)));
    report["results"].push_back(to_json(options, combination, result));
  }
  console.deliver(
      to_columns(table) +
      "\nns, flop and bytes are per node and right-hand side; launches and round trips, per step.\n");
  ranks.together([&] {
    if (ranks.is_root() && !options.json.empty())
      write_file(options.json, report.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
  });
}

}  // namespace billow
