#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <string_view>

namespace billow {

/// Returns the 64-bit FNV-1a hash. Unlike std::hash, it is the same in every build, so files and their names
/// can hold it.
constexpr std::uint64_t digest(std::string_view text) {
  std::uint64_t result = 0xcbf29ce484222325U;
  for (const char byte : text) result = (result ^ static_cast<unsigned char>(byte)) * 0x100000001b3U;
  return result;
}

/// Returns the number that is the whole of the text, in any locale.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  Number value{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

}  // namespace billow
