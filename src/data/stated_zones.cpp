#include "src/data/stated_zones.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "src/base/text.hpp"
#include "src/data/time_zones.hpp"

namespace billow {
namespace {

using Zones = std::set<std::string>;

constexpr const char* local_time = "local time";

bool is_alphanumeric(char c) { return (is_letter(c) && c != '_') || is_digit(c); }
bool is_lower(char c) { return c >= 'a' && c <= 'z'; }

/// Returns the text with plain minus signs, and with the words of a name like DateTimeUTC apart.
std::string plain_form(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    char c = take_typographic(text);
    if (c == 0) {
      c = text[0];
      text.remove_prefix(1);
    }
    if (c >= 'A' && c <= 'Z' && !plain.empty() && is_lower(plain.back())) plain += ' ';
    plain += c;
  }
  return plain;
}

/// Returns the words of a text in lower case, with one blank before and after each.
std::string words_of(std::string_view text) {
  std::string words = " ";
  for (const char c : choice_spelling(plain_form(text)) + " ") {
    if (is_alphanumeric(c) || words.back() != ' ') words += is_alphanumeric(c) ? c : ' ';
  }
  return words;
}

bool has_any(const std::string& words, std::initializer_list<std::string> phrases) {
  return std::ranges::any_of(phrases, [&](const std::string& phrase) {
    return words.find(" " + phrase + " ") != std::string::npos;
  });
}

/// Returns the abbreviations, offsets and regions in a text.
Zones short_names_in(std::string_view text) {
  Zones zones;
  constexpr std::size_t longest = 32;         // No name of more characters is looked for.
  constexpr std::size_t shortest_offset = 5;  // This is the length of +0100.
  for (std::size_t start = 0; start < text.size(); ++start) {
    if (start > 0 && is_alphanumeric(text[start - 1])) continue;
    for (std::size_t size = std::min(longest, text.size() - start); size > 1; --size) {
      const std::string_view word = text.substr(start, size);
      const std::string_view rest = text.substr(start + size);
      if (!is_alphanumeric(word.back()) || (!rest.empty() && is_alphanumeric(rest[0]))) continue;
      // A lone -5 is more likely to be a part of something else.
      if (!is_zone_name(word) || (!is_letter(word[0]) && size < shortest_offset)) continue;
      // An offset that cannot be read to its end, such as UTC+5.3, is kept whole and so is not certain.
      if (rest.size() > 1 && is_digit(rest[1]) &&
          (rest[0] == '+' || (rest[0] == '.' && is_digit(word.back()))))
        size += std::min(rest.find_first_not_of("0123456789", 1), rest.size());
      zones.emplace(text.substr(start, size));
      start += size;
      break;
    }
  }
  return zones;
}

/// Returns the zones whose names are spelled out.
Zones long_names_in(std::string words) {
  // Each name is followed by "time". A name comes before any other that it ends with.
  // clang-format off
  static const std::vector<std::pair<std::string, std::string>> names{
      {"australian eastern standard", "AEST"}, {"australian eastern daylight", "AEDT"},
      {"australian central standard", "ACST"}, {"australian central daylight", "ACDT"},
      {"australian western standard", "AWST"}, {"new zealand standard", "NZST"}, {"new zealand daylight", "NZDT"},
      {"eastern standard", "EST"}, {"eastern daylight", "EDT"}, {"central standard", "UTC-6"}, {"central daylight", "CDT"},
      {"mountain standard", "MST"}, {"mountain daylight", "MDT"}, {"pacific standard", "PST"}, {"pacific daylight", "PDT"},
      {"atlantic standard", "UTC-4"}, {"atlantic daylight", "ADT"}, {"alaska standard", "AKST"}, {"alaska daylight", "AKDT"},
      {"newfoundland standard", "NST"}, {"newfoundland daylight", "NDT"},
      {"hawaii standard", "HST"}, {"hawaii aleutian standard", "HST"},
      {"western european summer", "WEST"}, {"western european", "WET"}, {"british summer", "UTC+1"},
      {"central european summer", "CEST"}, {"central european standard", "CET"}, {"central european", "CET"},
      {"eastern european summer", "EEST"}, {"eastern european", "EET"}, {"moscow", "MSK"},
      {"south african standard", "SAST"}, {"south africa standard", "SAST"},
      {"india standard", "UTC+5:30"}, {"indian standard", "UTC+5:30"}, {"china standard", "UTC+8"}, {"beijing", "UTC+8"},
      {"japan standard", "JST"}, {"korea standard", "KST"}, {"hong kong", "HKT"}, {"singapore", "SGT"},
      {"greenwich mean", "GMT"}, {"universal", "UTC"}, {"zulu", "UTC"},
      {"eastern", "ET"}, {"central", "CT"}, {"mountain", "MT"}, {"pacific", "PT"}};
  // clang-format on
  Zones zones;
  for (const auto& [name, zone] : names) {
    const std::size_t at = words.find(" " + name + " time ");
    if (at == std::string::npos) continue;
    words.erase(at, name.size() + std::string_view(" time").size());
    // Australia has an Eastern and a Central Standard Time of its own.
    const bool is_ambiguous = has_any(words, {"australia", "aus"}) && zone_offset(zone) < 0;
    zones.insert(is_ambiguous ? name + " time" : zone);
  }
  return zones;
}

/// An abbreviation in lower case may be a mere word, so it counts only at the end, after a word for time.
Zones lower_case_name_in(const std::string& words) {
  if (words.size() < 3) return {};
  const std::size_t last = words.rfind(' ', words.size() - 2) + 1;
  std::string name = words.substr(last, words.size() - last - 1);
  for (char& c : name) c = is_lower(c) ? static_cast<char>(c - 'a' + 'A') : c;
  for (const std::string lead :
       {"time", "times", "date", "dates", "stamp", "zeit", "datum", "zone", " tz", " in", " t"}) {
    if (words.substr(0, last).ends_with(lead + " ") && is_zone_name(name)) return {name};
  }
  return {};
}

bool speaks_of_local_time(const std::string& words) {
  return has_any(words,
                 {"local time",       "local times", "localtime",     "local date",     "local datetime",
                  "local timestamp",  "time local",  "date local",    "datetime local", "timestamp local",
                  "are local",        "is local",    "standard time", "daylight time",  "daylight saving",
                  "daylight savings", "summer time", "ortszeit",      "lokalzeit",      "heure locale",
                  "hora local"});
}

/// Returns the one zone that a text means, or else all that it names, with / between them.
std::string zone_named_in(std::string_view text) {
  const std::string words = words_of(text);
  Zones zones = short_names_in(plain_form(text));
  Zones spelled = long_names_in(words);
  if (zones.empty() && spelled.empty()) zones = lower_case_name_in(words);
  // A name that is spelled out says more than an abbreviation of several meanings.
  if (spelled.size() == 1 && zones.size() == 1 && !zone_offset(*zones.begin()) &&
      zone_offset(*spelled.begin()))
    zones.clear();
  zones.merge(spelled);

  std::map<double, std::string> certain;
  int vague = 0;
  bool has_offset = false;
  for (const std::string& zone : zones) {
    const std::optional<double> offset = zone_offset(zone);
    if (offset) certain.emplace(*offset, zone);
    vague += offset ? 0 : 1;
    has_offset = has_offset || (offset && std::ranges::any_of(zone, is_digit));
  }
  if (zones.empty() && speaks_of_local_time(words)) return local_time;
  // In "local time, not UTC", UTC is not the zone.
  if (has_any(words, {"local"}) && speaks_of_local_time(words) && vague == 0 && !has_offset &&
      certain.size() == certain.count(0))
    return local_time;
  // An offset settles one vague name, as in "IST (UTC+5:30)", but not a pair that take turns.
  if (certain.size() == 1 && vague <= (has_offset ? 1 : 0)) return certain.begin()->second;
  std::string names;
  for (const std::string& zone : zones) names += (names.empty() ? "" : "/") + zone;
  return names;
}

}  // namespace

bool speaks_of_time_zone(std::string_view text) {
  const std::string words = words_of(text);
  return words.starts_with(" tz") ||
         has_any(words, {"time zone", "time zones", "timezone", "zeitzone", "utc offset", "gmt offset"});
}

std::string zone_in_heading(std::string_view heading) { return zone_named_in(heading); }

std::string zone_in_remark(std::string_view line) {
  const std::size_t colon = line.find_first_of(":=");
  const bool has_key = colon != std::string_view::npos && colon > 0 && !is_digit(line[colon - 1]);
  const std::string key = has_key ? words_of(line.substr(0, colon)) : "";
  if (speaks_of_time_zone(key)) {
    // Whatever follows such a key is the zone, whether Billow knows it or not.
    std::string stated = plain_form(trim(line.substr(colon + 1)));
    stated.erase(stated.find_last_not_of(",;\t \"") + 1);
    if (!stated.empty() && is_digit(stated[0])) stated.insert(stated.begin(), '+');
    if (zone_offset(stated)) return stated;
    std::string zone = zone_named_in(stated);
    if (zone.empty()) zone = zone_named_in("zone " + stated);
    return zone.empty() ? stated : zone;
  }
  const std::string words = words_of(line);
  const std::string spelling = choice_spelling(line);
  const bool is_about_times =
      speaks_of_time_zone(line) ||
      has_any(words, {"times", "dates", "timestamps", "time stamps", "time in", "time is"}) ||
      spelling.find("time-(") != std::string::npos || spelling.find("time-[") != std::string::npos;
  // A line with a time of day in it tells of that one time, such as when the file was made.
  bool has_clock = false;
  for (std::size_t k = 3; k + 1 < line.size(); ++k) {
    has_clock = has_clock || (line[k] == ':' && is_digit(line[k - 1]) && is_digit(line[k + 1]) &&
                              line.substr(k - 3, 2).find_first_of("+-") == std::string_view::npos);
  }
  const bool names_a_time = !has_clock && (key == " time " || key == " date time " ||
                                           speaks_of_local_time(words) || !long_names_in(words).empty());
  return is_about_times || names_a_time ? zone_named_in(line) : "";
}

}  // namespace billow
