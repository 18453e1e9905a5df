#include "src/data/time_zones.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "src/base/plain_text.hpp"
#include "src/base/text.hpp"

namespace billow {
namespace {

/// Returns the offsets, in hours, of the abbreviations that have one meaning. Those of North America mean
/// what they do in the dates of mail.
const std::map<std::string, double, std::less<>>& certain_zones() {
  // clang-format off
  static const std::map<std::string, double, std::less<>> zones{
      {"Z", 0}, {"z", 0}, {"UT", 0}, {"UTC", 0}, {"utc", 0}, {"GMT", 0}, {"gmt", 0},
      {"WET", 0}, {"WEST", 1}, {"CET", 1}, {"CEST", 2}, {"MEZ", 1}, {"MESZ", 2}, {"EET", 2}, {"EEST", 3}, {"MSK", 3},
      {"WAT", 1}, {"CAT", 2}, {"SAST", 2}, {"EAT", 3},
      {"PKT", 5}, {"NPT", 5.75}, {"ICT", 7}, {"WIB", 7}, {"WITA", 8}, {"WIT", 9}, {"HKT", 8}, {"SGT", 8}, {"PHT", 8},
      {"JST", 9}, {"KST", 9},
      {"AWST", 8}, {"ACST", 9.5}, {"ACDT", 10.5}, {"AEST", 10}, {"AEDT", 11}, {"NZST", 12}, {"NZDT", 13},
      {"BRT", -3}, {"ART", -3}, {"NST", -3.5}, {"NDT", -2.5}, {"ADT", -3}, {"EST", -5}, {"EDT", -4}, {"CDT", -5},
      {"MST", -7}, {"MDT", -6}, {"PST", -8}, {"PDT", -7}, {"AKST", -9}, {"AKDT", -8}, {"HST", -10}, {"HDT", -9}};
  // clang-format on
  return zones;
}

/// Returns the seconds in an offset such as +01:00, +0100, +01, +1 or +9.5.
std::optional<double> signed_offset(std::string_view text) {
  if (text.size() < 2 || (text[0] != '+' && text[0] != '-')) return std::nullopt;
  std::string digits(text.substr(1));
  for (const auto& [fraction, minutes] : {std::pair{".0", "00"}, {".5", "30"}, {".75", "45"}}) {
    if (digits.ends_with(fraction)) digits.replace(digits.rfind('.'), std::string::npos, minutes);
  }
  if (digits.size() > 3 && digits[digits.size() - 3] == ':') digits.erase(digits.size() - 3, 1);
  const std::optional<unsigned> number = digits.size() <= 4 ? parse_number<unsigned>(digits) : std::nullopt;
  if (!number) return std::nullopt;
  const unsigned hours = digits.size() > 2 ? *number / 100 : *number;
  const unsigned minutes = digits.size() > 2 ? *number % 100 : 0;
  if (hours > 23 || minutes > 59) return std::nullopt;
  return (text[0] == '-' ? -1.0 : 1.0) * (hours * 3600 + minutes * 60);
}

}  // namespace

std::optional<double> zone_offset(std::string_view zone, const std::set<std::string>& others) {
  if (const auto found = certain_zones().find(zone); found != certain_zones().end())
    return 3600 * found->second;
  if (zone == "CST" && others.contains("CDT")) return -6 * 3600;
  if (zone == "AST" && others.contains("ADT")) return -4 * 3600;
  if ((zone == "BST" || zone == "IST") && others.contains("GMT")) return 3600;
  const std::string_view base = zone.substr(0, 3);
  if (base != "UTC" && base != "GMT" && base != "utc" && base != "gmt") return signed_offset(zone);
  std::string offset(zone.substr(3));
  std::erase(offset, ' ');
  if (offset.ends_with('h')) offset.pop_back();
  return signed_offset(offset);
}

bool is_zone_name(std::string_view text) {
  // These have several meanings, or change with the season, or are the time of some place that is not named.
  static const std::set<std::string, std::less<>> vague{"AMT", "AST", "BST", "CST", "CT", "ECT", "ET", "GST",
                                                        "IST", "LDT", "LST", "LT",  "MT", "PT",  "SST"};
  const auto starts_with = [&](const char* region) { return text.starts_with(region); };
  return zone_offset(text) || vague.contains(text) ||
         std::ranges::any_of(std::array{"Africa/", "America/", "Asia/", "Atlantic/", "Australia/", "Canada/",
                                        "Etc/", "Europe/", "Indian/", "Pacific/", "US/"},
                             starts_with);
}

std::string_view zone_at_end(std::string_view cell) {
  const std::size_t clock = cell.find(':');
  const std::size_t end =
      clock == std::string_view::npos ? clock : cell.find_first_not_of("0123456789:.,", clock);
  if (end == std::string_view::npos) return {};
  const std::string_view zone = trim(cell.substr(end));
  return is_zone_name(zone) ? zone : std::string_view{};
}

}  // namespace billow
