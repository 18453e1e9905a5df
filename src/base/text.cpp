#include "src/base/text.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>
#include <utility>

namespace billow {
namespace {

/// Counts insertions, deletions, changes and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1), old(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    std::swap(older, old);
    std::swap(old, row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

char take_typographic(std::string_view& text) {
  static constexpr auto forms = std::to_array<std::pair<std::string_view, char>>({{"\u2212", '-'},
                                                                                  {"\u2010", '-'},
                                                                                  {"\u2011", '-'},
                                                                                  {"\u2013", '-'},
                                                                                  {"\u2014", '-'},
                                                                                  {"\u00a0", ' '},
                                                                                  {"\u2009", ' '},
                                                                                  {"\u202f", ' '},
                                                                                  {"\u200b", ' '},
                                                                                  {"\u3000", ' '},
                                                                                  {"\ufeff", ' '},
                                                                                  {"\u201c", '"'},
                                                                                  {"\u201d", '"'},
                                                                                  {"\u201e", '"'},
                                                                                  {"\u2018", '\''},
                                                                                  {"\u2019", '\''}});
  for (const auto& [form, plain] : forms) {
    if (text.starts_with(form)) {
      text.remove_prefix(form.size());
      return plain;
    }
  }
  return 0;
}

std::string_view trim(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\n"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t\n") + 1);
}

std::string_view first_character(std::string_view text) {
  std::size_t length = 1;
  // A continuation byte of UTF-8 has the bits 10xxxxxx.
  while (length < text.size() && (static_cast<unsigned char>(text[length]) & 0xc0U) == 0x80) ++length;
  return text.substr(0, length);
}

std::string choice_spelling(std::string_view name) {
  std::string plain;
  while (!name.empty()) {
    char c = take_typographic(name);
    if (c == 0) {
      c = name[0];
      name.remove_prefix(1);
    }
    plain += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  std::string spelling(trim(plain));
  std::ranges::replace_if(
      spelling, [](char c) { return c == '_' || c == ' '; }, '-');
  return spelling;
}

std::string excerpt(std::string_view text) {
  // This many bytes of the text are shown, rounded up to a whole character.
  constexpr std::size_t longest = 70;
  std::string shown;
  while (!text.empty() && shown.size() < longest) {
    const std::string_view character = first_character(text);
    shown += is_control(character[0]) ? " " : character;
    text.remove_prefix(character.size());
  }
  return text.empty() ? shown : shown + "...";
}

std::string suggestion(std::string_view word, const std::vector<std::string>& names) {
  const std::string typed = choice_spelling(excerpt(word));
  // A word may have about one typo in three characters. Shorter words must be exact.
  constexpr std::size_t characters_per_typo = 3;
  // A word also resembles a name if one contains the other, and the shorter has this many characters.
  constexpr std::size_t shortest_contained = 3;
  const std::size_t most_typos = typed.size() < characters_per_typo
                                     ? 0
                                     : std::max<std::size_t>(1, (typed.size() + 1) / characters_per_typo);
  std::string nearest;
  const std::size_t score_if_contained = most_typos + 1;
  const std::size_t score_if_unlike = most_typos + 2;
  std::size_t best = score_if_unlike;
  for (const std::string& name : names) {
    const std::string known = choice_spelling(name);
    const std::size_t distance = edit_distance(typed, known);
    const bool contained = std::min(typed.size(), known.size()) >= shortest_contained &&
                           (known.find(typed) != std::string::npos || typed.find(known) != std::string::npos);
    std::size_t score = distance;
    if (distance > most_typos) score = contained ? score_if_contained : score_if_unlike;
    if (score < best) std::tie(best, nearest) = std::pair(score, name);
  }
  return nearest.empty() ? "" : " (did you mean " + nearest + "?)";
}

std::string listing(const std::vector<std::string>& names, std::string_view conjunction) {
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i > 0) text += i + 1 < names.size() ? ", " : " " + std::string(conjunction) + " ";
    text += names[i];
  }
  return text;
}

}  // namespace billow
