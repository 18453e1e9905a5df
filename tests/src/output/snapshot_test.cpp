#include <gtest/gtest.h>

#include <fstream>
#include <random>

#include "include/billow/billow.hpp"
#include "src/output/snapshot_format.hpp"
#include "tests/support/scratch_folder.hpp"

namespace billow {
namespace {

/// Damages the bytes as disks and copies do: flipped bits, a blank or random stretch, a lost end or middle.
std::string mutated(std::string bytes, std::mt19937& random) {
  const auto below = [&](std::size_t limit) { return random() % limit; };
  const std::size_t place = below(bytes.size());
  const std::size_t length = std::min(1 + below(64), bytes.size() - place);
  switch (below(8)) {
    case 0:
      return bytes.substr(0, place);
    case 1:
      return bytes.erase(place, length);
    case 2:
      return bytes.replace(place, length, length, below(2) == 0 ? '\0' : '\xff');
    case 3:
      for (std::size_t k = 0; k < length; ++k) bytes[place + k] = static_cast<char>(random());
      return bytes;
    default:
      bytes[place] = static_cast<char>(bytes[place] ^ (1 << below(8)));
      return bytes;
  }
}

TEST(Snapshot, AMutatedFileGivesTheRightResultOrAClearError) {
  const ScratchFolder scratch;
  RunOptions options;
  options.case_name = "kelvin-helmholtz";
  options.overrides = {"mesh.blocks=2", "time.end=0.01", "output.every=0.005"};
  options.output = scratch / "run";
  options.quiet = true;
  const DiagnosticValues expected = run(options).diagnostics;
  const std::string whole = read_file(scratch / "run/snapshot_00001.h5");

  options.write_files = false;
  options.restart = scratch / "mutant.h5";
  constexpr int mutants = 500;
  int refused = 0;
  for (int seed = 0; seed < mutants; ++seed) {
    std::mt19937 random(seed);
    // A new file each time, since HDF5 may hold on to one that it could not open.
    std::filesystem::remove(options.restart);
    std::ofstream(options.restart, std::ios::binary) << mutated(whole, random);
    try {
      EXPECT_EQ(run(options).diagnostics, expected) << "seed " << seed;
    } catch (const Error& error) {
      ++refused;
      EXPECT_EQ(error.exit_status(), 2) << "seed " << seed;
      EXPECT_NE(std::string(error.what()).find("mutant.h5' is damaged"), std::string::npos) << error.what();
    }
  }
  // The rest fell on padding, or on the links to the dimension scales, which a restart does not follow.
  EXPECT_GT(refused, mutants / 2);
}

TEST(Snapshot, PlacesBeyondTwoToThe32AreDistinct) {
  const ScratchFolder scratch;
  constexpr std::uint64_t side = 1U << 16U;
  const Slab first{{side + 1, side}, {0, 0}, {1, 2}};
  const Slab last{{side + 1, side}, {side, 0}, {1, 2}};  // 2³² values further on.
  const std::vector<double> low{1, 2};
  const std::vector<double> high{3, 4};
  {
    // Nothing else is written, so the 34 GB are a hole in the file.
    const Hdf5File file(scratch / "large.h5", Hdf5File::Access::create);
    file.add_array("u", first.shape);
    file.write<double>("u", first, low);
    file.write<double>("u", last, high);
    file.close();
  }
  const Hdf5File file(scratch / "large.h5", Hdf5File::Access::read);
  EXPECT_EQ(file.read<double>("u", first), low);
  EXPECT_EQ(file.read<double>("u", last), high);

  const auto checksum_at = [&](const Slab& slab) {
    snapshot_format::Checksum checksum;
    checksum.add({snapshot_format::Array::Kind::field, 0, "u", slab, {}}, low);
    return checksum.total({}, Communicator::self());
  };
  EXPECT_NE(checksum_at(first), checksum_at(last));
}

}  // namespace
}  // namespace billow
