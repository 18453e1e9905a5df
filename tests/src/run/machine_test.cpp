// What depends on machines that the tests do not have: GPUs, several hosts, control groups.

#include <gtest/gtest.h>

#include "src/base/errors.hpp"
#include "src/output/files.hpp"
#include "src/run/duration.hpp"
#include "src/run/memory.hpp"
#include "src/run/placement.hpp"
#include "src/space/device/device.hpp"
#include "tests/support/scratch_folder.hpp"

namespace billow {
namespace {

TEST(Placement, RanksWithTheirOwnCoresAndGpusGetNoWarning) {
  EXPECT_TRUE(placement_warnings({{"a", {0, 1}, 2, "GPU", "07:00"},
                                  {"a", {2, 3}, 2, "GPU", "0b:00"},
                                  {"b", {0, 1, 2, 3}, 2, "GPU", "07:00"},
                                  {"b", {0, 1, 2, 3}, 2, "GPU", "0b:00"}})
                  .empty());
}

TEST(Placement, NamesTheRanksThatShareAGpu) {
  const auto warnings = placement_warnings(
      {{"a", {0}, 1, "GPU", "07:00"}, {"a", {1}, 1, "GPU", "0b:00"}, {"a", {2}, 1, "GPU", "07:00"}});
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_TRUE(warnings[0].starts_with("ranks 0,2 on a share the GPU 07:00")) << warnings[0];
}

TEST(Placement, FindsCrowdedCoresOnAHostThatHasEnough) {
  const auto warnings = placement_warnings(
      {{"a", {0, 1}, 2, "CPU", ""}, {"a", {0, 1}, 1, "CPU", ""}, {"a", {2, 3, 4, 5}, 1, "CPU", ""}});
  ASSERT_EQ(warnings.size(), 1U);
  EXPECT_NE(warnings[0].find("3 threads of ranks 0-1 on a have only cores 0-1"), std::string::npos);
}

TEST(Devices, RanksTakeTurnsAmongThoseThatKokkosMayUse) {
  EXPECT_EQ(device_for_rank(3, 4, nullptr), 3);
  EXPECT_EQ(device_for_rank(5, 4, nullptr), 1);
  // Kokkos takes the number for a place in its list, and refuses one beyond the end.
  EXPECT_EQ(device_for_rank(1, 4, "2,3"), 1);
  EXPECT_EQ(device_for_rank(2, 4, "2,3"), 0);
  EXPECT_EQ(device_for_rank(2, 4, "2,3,"), 0);
  EXPECT_EQ(device_for_rank(3, 4, "3"), 0);
}

TEST(Memory, TakesTheLeastOfTheMachineAndTheControlGroups) {
  const ScratchFolder root;
  const auto put = [&](const std::string& name, const std::string& text) {
    make_folder((root / name).parent_path());
    write_file(root / name, text);
  };
  put("proc/meminfo", "MemTotal:  9000 kB\nMemFree:  100 kB\nMemAvailable:  8000 kB\n");
  put("proc/self/cgroup", "4:memory:/slurm/job_7\n3:cpu,cpuacct:/\n0::/job_7/step_0\n");
  put("sys/fs/cgroup/job_7/step_0/memory.max", "max\n");
  put("sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
  EXPECT_EQ(node_memory(root / "").bytes, 8000 * 1024);

  put("sys/fs/cgroup/job_7/memory.max", "5000000\n");
  EXPECT_EQ(node_memory(root / "").bytes, 5e6);

  put("sys/fs/cgroup/memory/slurm/job_7/memory.limit_in_bytes", "3000000\n");
  EXPECT_EQ(node_memory(root / "").bytes, 3e6);
}

TEST(WallTime, ReadsSlurmsFormsAndUnits) {
  EXPECT_EQ(parse_wall_time("11:50:00"), 42600);
  EXPECT_EQ(parse_wall_time("48:00:00"), 172800);
  EXPECT_EQ(parse_wall_time("1-02:03:04"), 93784);
  EXPECT_EQ(parse_wall_time("05:30"), 330);
  EXPECT_EQ(parse_wall_time("0.5s"), 0.5);
  EXPECT_EQ(parse_wall_time("30m"), 1800);
  EXPECT_EQ(parse_wall_time("1.5h"), 5400);
  for (const char* text :
       {"", "10", "h", "-1s", "1:60", "1::2", "1:2:3:4", "1-12:00", "nans", "1,5h", "-0:0:1"}) {
    EXPECT_THROW(parse_wall_time(text), InputError) << text;
  }
}

}  // namespace
}  // namespace billow
