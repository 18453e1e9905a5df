// A Kokkos Tools library that plants faults in a CPU build. After each kernel that has the label
// $FAULT_AFTER, it changes the arrays that have the label $FAULT_IN, by default the states, by a few
// millionths. With $FAULT_RANK, only that rank is affected. At the end it lists the labels of the kernels
// that ran. With $FAULT_TRACE it also prints each launch, region and fence as it begins.

#include <cstdint>
#include <cstdio>
#include <map>
#include <set>
#include <span>

#include "tests/end_to_end/commands/fault_settings.hpp"

namespace {

struct Space {
  char name[64];
};

constexpr std::uint64_t header_words = 16;  // Kokkos's own, in front of the values.
std::map<void*, std::uint64_t> arrays;
std::set<std::string> labels;
bool is_due = false;

void trace(const char* kind, const char* label) {
  if (!setting("FAULT_TRACE").empty() && is_faulty_rank())
    std::fprintf(stderr, "trace: %s %s\n", kind, label);
}

}  // namespace

extern "C" {

void kokkosp_allocate_data(Space /*space*/, const char* label, void* address, std::uint64_t bytes) {
  // For an empty array, Kokkos gives the size of its header. So one of just that size gets no fault.
  if (label == setting("FAULT_IN", "billow::state") && bytes != 8 * header_words) arrays[address] = bytes;
}
void kokkosp_deallocate_data(Space /*space*/, const char* /*label*/, void* address, std::uint64_t /*bytes*/) {
  arrays.erase(address);
}
void kokkosp_begin_parallel_for(const char* label, std::uint32_t /*device*/, std::uint64_t* /*kernel*/) {
  labels.insert(label);
  trace("launch", label);
  is_due = label == setting("FAULT_AFTER") && is_faulty_rank();
}
void kokkosp_end_parallel_for(std::uint64_t /*kernel*/) {
  if (!is_due) return;
  for (const auto& [address, bytes] : arrays) {
    for (std::uint64_t& word : std::span(static_cast<std::uint64_t*>(address) + header_words, bytes / 8))
      word += word == 0 ? 0 : std::uint64_t{1} << 34U;
  }
}
void kokkosp_push_profile_region(const char* label) { trace("region", label); }
void kokkosp_begin_fence(const char* label, std::uint32_t /*device*/, std::uint64_t* /*fence*/) {
  trace("fence", label);
}
/// Unless a tool declines, Kokkos fences around each kernel for it.
void kokkosp_request_tool_settings(std::uint32_t /*count*/, bool* wants_fences) {
  *wants_fences = setting("FAULT_TRACE").empty();
}
void kokkosp_finalize_library() {
  for (const std::string& label : labels) std::fprintf(stderr, "kernel: %s\n", label.c_str());
}
}
