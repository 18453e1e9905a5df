#include "src/output/warning_log.hpp"

#include <algorithm>
#include <sstream>

namespace billow {
namespace {

/// This is ASCII's record separator, since a warning may have several lines.
constexpr char end_of_warning = '\x1e';

/// Shortens each path in single quotes to the name of its file.
std::string without_folders(std::string message) {
  for (auto open = message.find(" '"); open != std::string::npos; open = message.find(" '", open + 2)) {
    const auto close = message.find('\'', open + 2);
    const auto slash = message.rfind('/', close);
    if (close != std::string::npos && slash != std::string::npos && slash > open)
      message.erase(open + 2, slash - open - 1);
  }
  return message;
}

}  // namespace

void WarningLog::add(Subject subject, const std::string& message, const std::string& place) {
  const std::string portable_text = subject == Subject::input ? without_folders(message) : message;
  const auto known = std::ranges::find(entries_, portable_text, &Entry::portable_text);
  if (known == entries_.end()) {
    entries_.push_back({subject, place + message, portable_text});
  } else if (known->subject == Subject::job) {
    known->subject = subject;
  }
}

void WarningLog::inherit(const std::string& from_snapshot, bool is_same_case) {
  std::vector<Entry> all;
  std::istringstream saved(from_snapshot);
  for (std::string portable_text; std::getline(saved, portable_text, end_of_warning);)
    all.push_back({Subject::results, portable_text, portable_text});
  for (Entry& entry : entries_) {
    if (const auto known = std::ranges::find(all, entry.portable_text, &Entry::portable_text);
        known != all.end()) {
      known->printed = entry.printed;
      continue;
    }
    if (is_same_case && entry.subject == Subject::input) entry.subject = Subject::job;
    all.push_back(entry);
  }
  entries_ = std::move(all);
}

void WarningLog::inherit_printed(const std::vector<std::string>& from_summary) {
  for (const std::string& printed : from_summary) {
    const auto known = std::ranges::find_if(entries_, [&](const Entry& entry) {
      return printed == entry.printed || without_folders(printed).ends_with(entry.portable_text);
    });
    if (known == entries_.end()) {
      entries_.push_back({Subject::job, printed, printed});
    } else {
      known->printed = printed;
    }
  }
}

std::vector<std::string> WarningLog::printed() const {
  std::vector<std::string> messages;
  for (const Entry& entry : entries_) messages.push_back(entry.printed);
  return messages;
}

std::string WarningLog::for_snapshot() const {
  std::string text;
  for (const Entry& entry : entries_) {
    if (entry.subject != Subject::job) text += entry.portable_text + end_of_warning;
  }
  return text;
}

}  // namespace billow
