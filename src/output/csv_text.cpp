#include "src/output/csv_text.hpp"

#include <algorithm>
#include <cmath>

#include "src/base/plain_text.hpp"

namespace billow {

std::string without_formulas(const std::string& text) {
  const auto number = parse_number<double>(std::string_view(text).substr(text.starts_with('+') ? 1 : 0));
  if (number && std::isfinite(*number)) return text;
  std::string safe;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const bool starts_cell = k == 0 || text[k - 1] == ';' || text[k - 1] == '\t';
    if (starts_cell) {
      const std::size_t first_visible = std::min(text.find_first_not_of(" \t\r\n", k), text.size());
      if (text.find_first_of("=+-@", k) == first_visible) safe += '\'';
    }
    safe += text[k];
  }
  return safe;
}

std::string csv_cell(const std::string& text) {
  std::string safe = without_formulas(text);
  if (safe.find_first_of(",\"\r\n") == std::string::npos) return safe;
  std::string quoted = "\"";
  for (const char letter : safe) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

}  // namespace billow
