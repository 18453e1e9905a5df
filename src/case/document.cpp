#include "src/case/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "src/base/errors.hpp"
#include "src/base/text.hpp"

namespace billow {
namespace {

/// Follows a dotted key as far as it leads, and leaves in it what was not found.
template <class Tree>
Tree& descend(Tree& root, std::string_view& dotted_key) {
  Tree* here = &root;
  while (!dotted_key.empty() && here->type == Value::Type::table) {
    const std::string_view key = dotted_key.substr(0, dotted_key.find('.'));
    const auto member = std::ranges::find(here->items, key, &Value::key);
    if (member == here->items.end()) break;
    here = &*member;
    dotted_key.remove_prefix(std::min(key.size() + 1, dotted_key.size()));
  }
  return *here;
}

}  // namespace

const Value* Value::find(std::string_view dotted_key) const {
  const Value& found = descend(*this, dotted_key);
  return dotted_key.empty() ? &found : nullptr;
}

Value* Value::find(std::string_view dotted_key) {
  Value& found = descend(*this, dotted_key);
  return dotted_key.empty() ? &found : nullptr;
}

const Value& Value::nearest(std::string_view dotted_key) const { return descend(*this, dotted_key); }

std::string Value::shown() const {
  switch (type) {
    case Type::table:
      return "a table";
    case Type::list:
      return fmt::format("a list of {}", items.size());
    case Type::number:
      return fmt::format("{}", number);
    case Type::text:
      return "\"" + excerpt(text) + "\"";
    default:
      return text;
  }
}

Faults::Faults(std::string origin) : origin_(std::move(origin)) {}

void Faults::add(const Value& where, const std::string& message) {
  if (where.type != Value::Type::unreadable) add(where.line, where.flag, where.path, message);
}

void Faults::add(const Value& root, std::string_view dotted_key, const std::string& message) {
  const Value& where = root.nearest(dotted_key);
  const std::string path = (root.path.empty() ? "" : root.path + ".") + std::string(dotted_key);
  if (where.type != Value::Type::unreadable) add(where.line, where.flag, path, message);
}

void Faults::add(int line, const std::string& message) { add(line, "", "", message); }

void Faults::add(int line, const std::string& flag, std::string_view path, const std::string& message) {
  std::string text = place(line, flag);
  if (!path.empty() && !flag.starts_with(std::string(path) + "=")) text += ": " + excerpt(path);
  faults_.push_back({line > 0 ? line : std::numeric_limits<int>::max(), text + ": " + message});
}

std::string Faults::place(int line, const std::string& flag) const {
  if (!flag.empty()) return "--set " + excerpt(flag);
  return line > 0 ? fmt::format("{}:{}", origin_, line) : origin_;
}

void Faults::throw_if_any() const {
  if (empty()) return;
  // A fault in a definition is met once by each formula that uses it.
  std::vector<std::pair<int, std::string>> sorted;
  sorted.reserve(faults_.size());
  for (const Fault& fault : faults_) sorted.emplace_back(fault.line, fault.text);
  std::ranges::sort(sorted);
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
  const std::string first = encoding_warning_.empty() ? "" : encoding_warning_ + "\n";
  if (sorted.size() == 1) throw InputError(first + sorted[0].second);

  // A message lists at most this many faults, and counts the rest.
  constexpr std::size_t most_shown = 100;
  std::string message = fmt::format("{}the case has {} faults:", first, sorted.size());
  for (std::size_t i = 0; i < std::min(sorted.size(), most_shown); ++i) message += "\n  " + sorted[i].second;
  if (sorted.size() > most_shown) message += fmt::format("\n  and {} more", sorted.size() - most_shown);
  throw InputError(message);
}

}  // namespace billow
