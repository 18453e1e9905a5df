#pragma once

#include <unistd.h>

#include <filesystem>
#include <string>

#include "src/base/communicator.hpp"

namespace billow {

/// A folder that all ranks share, and that goes when the test ends.
class ScratchFolder {
 public:
  ScratchFolder() { std::filesystem::create_directories(path_); }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    ranks_.together([] {});
    std::error_code ignored;
    if (ranks_.is_root()) std::filesystem::remove_all(path_, ignored);
  }

  [[nodiscard]] std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  Communicator ranks_{Communicator::world()};
  std::filesystem::path path_{std::filesystem::temp_directory_path() /
                              ranks_.broadcast("billow-test-" + std::to_string(getpid()))};
};

}  // namespace billow
