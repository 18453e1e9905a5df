// Preloaded into billow, this counts the calls that change a file below $FAULT_FOLDER. From call number
// $FAULT_AT on, the disk is full. With FAULT_KIND=once only that call fails, and with FAULT_KIND=kill it
// brings SIGKILL. With FAULT_KIND=values the count starts when the first snapshot has been given its space,
// as if the file system could not keep that promise. With $FAULT_RANK, only that rank is affected. At exit
// the count goes to standard error.

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/uio.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>

#include "tests/end_to_end/commands/fault_settings.hpp"

namespace {

long calls = 0;
int reservations = 0;  // A snapshot makes two: for its structures, then for its values.

[[gnu::destructor]] void report() { std::fprintf(stderr, "disk calls: %ld\n", calls); }

bool fails(const std::string& path, bool needs_space) {
  if (!path.starts_with(setting("FAULT_FOLDER")) || !is_faulty_rank()) return false;
  const long first = std::stol(setting("FAULT_AT"));
  const std::string kind = setting("FAULT_KIND");
  if (kind == "values" && reservations < 2) return false;
  if (++calls < first || (kind == "once" && calls > first)) return false;
  if (kind == "kill") std::raise(SIGKILL);
  errno = ENOSPC;
  return needs_space;
}

bool fails(int descriptor) {
  std::error_code ignored;
  return fails(std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), ignored), true);
}

}  // namespace

#define ORIGINAL(function) reinterpret_cast<decltype(&(function))>(dlsym(RTLD_NEXT, #function))

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved.
extern "C" {

ssize_t write(int file, const void* bytes, size_t count) {
  return fails(file) ? -1 : ORIGINAL(write)(file, bytes, count);
}
ssize_t pwrite(int file, const void* bytes, size_t count, off_t offset) {
  return fails(file) ? -1 : ORIGINAL(pwrite)(file, bytes, count, offset);
}
ssize_t pwrite64(int file, const void* bytes, size_t count, off64_t offset) {
  return fails(file) ? -1 : ORIGINAL(pwrite64)(file, bytes, count, offset);
}
ssize_t writev(int file, const iovec* pieces, int count) {
  return fails(file) ? -1 : ORIGINAL(writev)(file, pieces, count);
}
ssize_t pwritev(int file, const iovec* pieces, int count, off_t offset) {
  return fails(file) ? -1 : ORIGINAL(pwritev)(file, pieces, count, offset);
}
int fallocate(int file, int mode, off_t offset, off_t length) {
  if (fails(file)) return -1;
  ++reservations;
  return ORIGINAL(fallocate)(file, mode, offset, length);
}
int fsync(int file) { return fails(file) ? -1 : ORIGINAL(fsync)(file); }
int rename(const char* from, const char* to) noexcept {
  return fails(to, true) ? -1 : ORIGINAL(rename)(from, to);
}
int remove(const char* path) noexcept { return fails(path, false) ? -1 : ORIGINAL(remove)(path); }
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
