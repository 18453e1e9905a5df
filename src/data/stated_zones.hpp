#pragma once

// These functions find time zones as headings and remarks state them. Each gives a zone that zone_offset
// knows if the text is plain, other words if it states a zone that is not certain, and the empty string if it
// states none.

#include <string>
#include <string_view>

namespace billow {

/// Returns the zone in the heading of a column of times, such as "Time (UTC+1)" or "time_est".
std::string zone_in_heading(std::string_view heading);

/// Returns the zone that a line above the rows gives for their times, such as "# Times: Eastern Standard
/// Time".
std::string zone_in_remark(std::string_view line);

/// Says whether a text has "time zone" or the like in it.
bool speaks_of_time_zone(std::string_view text);

}  // namespace billow
