#include "src/data/units.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <string>

#include "src/base/text.hpp"

namespace billow {

std::optional<double> metres_in(std::string_view unit) {
  constexpr double survey_foot = 1200.0 / 3937;
  // clang-format off
  static const std::map<std::string, double> lengths{
      {"m", 1}, {"metre", 1}, {"meter", 1},
      {"km", 1000}, {"kilometre", 1000}, {"kilometer", 1000},
      {"dm", 0.1}, {"decimetre", 0.1}, {"decimeter", 0.1},
      {"cm", 0.01}, {"centimetre", 0.01}, {"centimeter", 0.01},
      {"mm", 0.001}, {"millimetre", 0.001}, {"millimeter", 0.001},
      {"ft", metres_in_a_foot}, {"foot", metres_in_a_foot}, {"feet", metres_in_a_foot},
      {"international-foot", metres_in_a_foot}, {"international-feet", metres_in_a_foot},
      {"us-survey-foot", survey_foot}, {"us-survey-feet", survey_foot}, {"us-ft", survey_foot},
      {"ftus", survey_foot}, {"ft-us", survey_foot}, {"foot-us", survey_foot}, {"us-foot", survey_foot},
      {"us-feet", survey_foot},
      {"inch", 0.0254}, {"inches", 0.0254}, {"yard", 0.9144}, {"fathom", 1.8288}, {"mile", 1609.344}};
  // clang-format on
  std::string name = choice_spelling(unit);
  for (const char* datum : {"-above", "-below", "-relative", "-("})
    name.resize(std::min(name.find(datum), name.size()));
  if (name.size() > 4 && name.ends_with('s') && !lengths.contains(name)) name.pop_back();
  const auto found = lengths.find(name);
  return found == lengths.end() ? std::nullopt : std::optional(found->second);
}

bool is_degree_unit(std::string_view unit) {
  const std::string name = choice_spelling(unit);
  return name.starts_with("deg") || name.starts_with("decimal-degree");
}

bool is_same_length(double a, double b) {
  constexpr double tolerance = 1e-5;  // This is wider than the difference between the two kinds of foot.
  return std::abs(a / b - 1) < tolerance;
}

}  // namespace billow
