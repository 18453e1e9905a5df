#pragma once

// These functions read time zones as tables name them.

#include <optional>
#include <set>
#include <string>
#include <string_view>

namespace billow {

/// Returns the seconds by which a zone is ahead of UTC. The zone may be "Z", "+01:00", "UTC-5", or an
/// abbreviation with one meaning. `others` are the zones in the same file: CST is America's if it takes turns
/// with CDT.
std::optional<double> zone_offset(std::string_view zone, const std::set<std::string>& others = {});

/// Says whether this names a time zone, even one without a certain offset, such as "IST" or "Europe/Oslo".
bool is_zone_name(std::string_view text);

/// Returns the zone with which a date or a time of day ends, or nothing.
std::string_view zone_at_end(std::string_view cell);

}  // namespace billow
