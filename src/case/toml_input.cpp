// This file turns the bytes of a case file, and overrides, into a tree of values.

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <optional>
#include <set>
#include <sstream>

#include "src/base/encoding.hpp"
#include "src/base/text.hpp"
#include "src/case/document.hpp"
#include "src/case/limits.hpp"

namespace billow {
namespace {

/// Moves a string, whose opening quote has been read, from `rest` to `plain`. A string that a word
/// processor opened may be closed by a typographic quote too.
void copy_string(std::string_view& rest, char quote, bool typographic, std::string& plain) {
  const std::size_t quotes = rest.starts_with(std::string(2, quote)) ? 3 : 1;
  const std::string delimiter(quotes, quote);
  plain += delimiter;
  rest.remove_prefix(quotes - 1);
  while (!rest.empty() && (quotes == 3 || rest[0] != '\n')) {
    if (rest.starts_with(delimiter)) {
      const std::size_t length = quotes == 1 ? 1 : std::min(rest.find_first_not_of(quote), rest.size());
      plain += rest.substr(0, length);
      rest.remove_prefix(length);
      return;
    }
    if (std::string_view after = rest; typographic && take_typographic(after) == quote) {
      plain += quote;
      rest = after;
      return;
    }
    const std::string_view piece = rest.substr(0, quote == '"' && rest[0] == '\\' ? 2 : 1);
    plain += piece;
    rest.remove_prefix(piece.size());
  }
}

/// Drops comments and makes typographic characters plain, outside strings. Lines keep their numbers.
std::string plain_toml(std::string_view rest) {
  std::string plain;
  std::size_t dots = 0;
  while (!rest.empty()) {
    char c = take_typographic(rest);
    const bool typographic = c != 0;
    if (!typographic) {
      c = rest[0];
      rest.remove_prefix(first_character(rest).size());
    }
    if (c == '.') ++dots;
    if (c == '\n' || c == ',' || c == '=') dots = 0;
    if (c == '#') {
      rest.remove_prefix(std::min(rest.find('\n'), rest.size()));
    } else if (c == '"' || c == '\'') {
      copy_string(rest, c, typographic, plain);
    } else {
      // toml++ sets no limit on the parts of a dotted key, and some releases have undefined behaviour on
      // other characters than ASCII here. A '?' makes either a plain syntax error.
      plain += is_ascii(c) && dots <= limits::nesting ? c : '?';
    }
  }
  return plain;
}

std::string member_path(const Value& table, std::string_view key) {
  return (table.path.empty() ? "" : table.path + ".") + excerpt(key);
}

/// Fills in `value`, whose path and flag are set. Values on `bad_lines` are stand-ins.
// This recurses no deeper than limits::nesting.
void convert(const toml::node& node, const std::set<int>& bad_lines, std::size_t depth, Value& value) {
  if (!value.is_override() && depth > 0) value.line = static_cast<int>(node.source().begin.line);
  const auto add_item = [&](std::string path) -> Value& {
    Value& item = value.items.emplace_back();
    item.path = std::move(path);
    item.flag = value.flag;
    return item;
  };
  if (depth > limits::nesting) {
    value.type = Value::Type::other;
    value.text = "something nested too deeply";
  } else if (const toml::table* table = node.as_table()) {
    for (const auto& [key, member] : *table) {
      Value& item = add_item(member_path(value, key.str()));
      item.key = key.str();
      convert(member, bad_lines, depth + 1, item);
    }
  } else if (const toml::array* list = node.as_array()) {
    value.type = Value::Type::list;
    for (const toml::node& element : *list) convert(element, bad_lines, depth + 1, add_item(value.path));
  } else if (node.is_number()) {
    value.type = Value::Type::number;
    value.number = node.is_integer() ? static_cast<double>(**node.as_integer()) : **node.as_floating_point();
  } else if (node.is_string()) {
    value.type = Value::Type::text;
    value.text = **node.as_string();
  } else {
    value.type = bad_lines.contains(value.line) ? Value::Type::unreadable : Value::Type::other;
    value.text = node.is_boolean() ? "true or false" : "a date or time";
    node.visit([&](const auto& held) { value.literal = (std::ostringstream() << held).str(); });
  }
}

/// Returns the line of this number, counted from 1, or the last line if there are fewer.
std::string_view line_of(std::string_view text, int number) {
  for (; number > 1 && text.find('\n') < text.size() - 1; --number) text.remove_prefix(text.find('\n') + 1);
  return text.substr(0, text.find('\n'));
}

/// Returns advice for the commonest lines that are not TOML.
std::string syntax_advice(std::string_view line) {
  const std::size_t equals = line.find('=');
  if (equals == std::string_view::npos) return "a line holds key = value or [section]";
  const std::string_view value = trim(line.substr(equals + 1));
  if (value.empty()) return "the value is missing";
  if (value.find_first_of("\"'{") != std::string_view::npos) return "";
  if (value.find_first_not_of("0123456789+-eE.,;[] ") != std::string_view::npos) {
    return "words and formulas go in double quotes";
  }
  if (value[0] != '[' && value.find(',') != std::string_view::npos) {
    return "for a decimal comma write a point; a list goes in [ ]";
  }
  return "numbers look like 16, 0.5 or 1e-6, lists like [0, 1], and formulas go in double quotes";
}

/// Reads the VALUE of an override as TOML, or else as a list of bare words, or else as one.
// This recurses no deeper than limits::nesting.
void read_override_value(std::string_view text, std::size_t depth, Value& value) {
  try {
    // An inline table admits neither a comment nor a second line after the value.
    const toml::table parsed = toml::parse("v = {v = " + plain_toml(text) + "}");
    const toml::table& holder = *parsed["v"].as_table();
    const toml::node& node = *holder.get("v");
    const bool is_word =
        node.is_value() && !node.is_string() && (!node.is_number() || text.find('#') < text.size());
    if (parsed.size() == 1 && holder.size() == 1 && !is_word) {
      convert(node, {}, depth, value);
      if (node.is_number()) value.text = text;
      return;
    }
  } catch (const toml::parse_error&) {  // The other readings follow.
  }
  if (depth > 1 || !text.starts_with('[') || !text.ends_with(']') || value.key == "title") {
    value.type = Value::Type::text;
    value.text = text;
    return;
  }
  // A shell takes the quotes from [0,"2*pi"].
  value.type = Value::Type::list;
  int brackets = 0;
  for (std::size_t start = 1, i = 1; i < text.size(); ++i) {
    brackets += int{text[i] == '('} - int{text[i] == ')'};
    if (i + 1 < text.size() && (text[i] != ',' || brackets > 0)) continue;
    Value& item = value.items.emplace_back();
    item.path = value.path;
    item.flag = value.flag;
    read_override_value(trim(text.substr(start, i - start)), depth + 1, item);
    start = i + 1;
  }
}

}  // namespace

Value read_document(std::string_view bytes, Faults& faults) {
  if (bytes.starts_with("\x89HDF")) {
    faults.add(0, "this is an HDF5 file, not a case file; to go on from a snapshot, give it to --restart");
  } else if (bytes.size() > limits::file_bytes) {
    faults.add(0, fmt::format("too large: the limit for a case file is {} bytes", limits::file_bytes));
  }
  faults.throw_if_any();

  const auto [original, encoding_warning] = decode_text(bytes);
  faults.set_encoding_warning(encoding_warning);
  std::string text = plain_toml(original);
  std::set<int> bad_lines;
  // Reading gives up after this many lines of bad syntax.
  constexpr std::size_t most_bad_lines = 20;
  while (true) {
    try {
      Value root;
      convert(toml::parse(text), bad_lines, 0, root);
      return root;
    } catch (const toml::parse_error& error) {
      const int number = static_cast<int>(error.source().begin.line);
      const std::string_view line = line_of(text, number);
      if (bad_lines.size() == most_bad_lines || !bad_lines.insert(number).second) faults.throw_if_any();

      const std::string_view description = error.description();
      const bool is_repeat = description.find("redefine") != std::string_view::npos;
      const std::string advice = is_repeat ? "a key or section may be given only once" : syntax_advice(line);
      faults.add(number, fmt::format("cannot read `{}`: {}{}", excerpt(trim(line_of(original, number))),
                                     advice.empty() ? "" : advice + "; ",
                                     excerpt(description.substr(description.find(": ") + 2))));

      // A stand-in for the value lets the rest of the file be checked.
      const std::size_t equals = line.find('=');
      if (equals == std::string_view::npos) faults.throw_if_any();
      const auto start = static_cast<std::size_t>(line.data() - text.data());
      if (is_repeat) {
        text.erase(start, line.size());
      } else {
        text.replace(start + equals, line.size() - equals, "= false");
      }
    }
  }
}

void apply_override(Value& root, std::string_view assignment, Faults& faults) {
  const std::string text = decode_text(assignment).text;
  const std::size_t equals = text.find('=');
  std::string_view keys = trim(std::string_view(text).substr(0, equals));
  Value value;
  value.flag = text.empty() ? "''" : excerpt(text);
  const bool has_empty_part = keys.empty() || keys.starts_with('.') || keys.ends_with('.') ||
                              keys.find("..") != std::string_view::npos;
  const bool is_too_deep = static_cast<std::size_t>(std::ranges::count(keys, '.')) > limits::nesting;
  if (equals == std::string::npos || has_empty_part || is_too_deep) {
    faults.add(value, "expected KEY=VALUE, as in time.end=2");
    return;
  }

  Value* target = &root;
  while (!keys.empty()) {
    if (target->type != Value::Type::table) {
      faults.add(value, fmt::format("{} is {}, which has no keys; set it as a whole", target->path,
                                    target->shown()));
      return;
    }
    const bool is_quoted = keys.size() > 2 && keys.front() == '"' && keys.back() == '"';
    value.key = is_quoted ? keys.substr(1, keys.size() - 2) : keys.substr(0, keys.find('.'));
    value.path = member_path(*target, value.key);
    keys.remove_prefix(is_quoted ? keys.size() : std::min(value.key.size() + 1, keys.size()));
    const auto member = std::ranges::find(target->items, value.key, &Value::key);
    target = member != target->items.end() ? &*member : &target->items.emplace_back(value);
  }
  value.line = target->line;
  read_override_value(trim(std::string_view(text).substr(equals + 1)), 1, value);
  *target = std::move(value);
}

}  // namespace billow
