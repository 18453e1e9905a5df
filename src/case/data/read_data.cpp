// This file reads [data].

#include <fmt/format.h>

#include <algorithm>

#include "src/case/limits.hpp"
#include "src/case/reader.hpp"
#include "src/data/time_zones.hpp"

namespace billow {
namespace {

bool may_name_data(const std::string& name) {
  return is_identifier(name) && std::ranges::count(FormulaGraph::function_names(), name) == 0;
}

void store_data_key(const std::string& name, const Setting& setting, DataChoice& choice) {
  if (name == "file") choice.file = std::get<std::string>(setting);
  if (name == "column") choice.column = std::get<std::string>(setting);
  if (name == "between") choice.between = std::get<std::string>(setting);
  if (name == "time_zone") choice.time_zone = std::get<std::string>(setting);
  if (name == "variable") choice.variable = std::get<std::string>(setting);
  if (name == "band") choice.band = std::get<double>(setting);
  if (name == "no_data") choice.no_data = std::get<double>(setting);
  if (name == "missing") choice.missing = std::get<double>(setting);
  if (name == "outside") choice.outside = std::get<double>(setting);
}

void read_data_entry(Reader& reader, const Value& entry, DataChoice& choice) {
  std::vector<std::string> known;
  for (const Key& key : data_keys()) {
    known.push_back(key.name);
    const bool is_short = entry.type != Value::Type::table && key.name == "file";
    const Value* value = is_short ? &entry : entry.find(key.name);
    if (value == nullptr) {
      if (key.need == Key::Need::required) reader.faults().add(entry, "needs file, " + key.allowed());
      continue;
    }
    int needed_arguments = 0;  // This stays 0 for a key that suits both series and rasters.
    if (key.meaning.starts_with("Series")) needed_arguments = 1;
    if (key.meaning.starts_with("Raster")) needed_arguments = 2;
    if (needed_arguments != 0 && choice.arguments != 0 && needed_arguments != choice.arguments) {
      reader.faults().add(*value, fmt::format("is for a {}, but formulas call {} with {}",
                                              needed_arguments == 1 ? "series" : "raster", entry.key,
                                              needed_arguments == 1 ? "two arguments" : "one argument"));
    } else if (const std::optional<Setting> setting = reader.read(key, *value)) {
      store_data_key(key.name, *setting, choice);
    }
  }
  reader.reject_unknown(entry, known);
  if (!choice.time_zone.empty() && !zone_offset(choice.time_zone))
    reader.faults().add(*entry.find("time_zone"), "expected an offset from UTC, such as \"-06:00\"");
  if (choice.no_data == choice.missing) choice.missing.reset();  // warnings_of_settings() says so.
}

const std::vector<Value>& entries_of_data(const Value& root) {
  static const std::vector<Value> none;
  const Value* section = root.find("data");
  return section != nullptr && section->type == Value::Type::table ? section->items : none;
}

}  // namespace

std::map<std::string, DataChoice> data_entries(const Value& root) {
  std::map<std::string, DataChoice> entries;
  for (const Value& entry : entries_of_data(root)) {
    if (entry.key != "folder" && may_name_data(entry.key)) entries[entry.key] = {};
  }
  return entries;
}

void read_data(Reader& reader, Case& problem) {
  for (const Value& entry : entries_of_data(reader.root())) {
    if (entry.key == "folder") continue;
    if (!may_name_data(entry.key)) {
      reader.faults().add(
          entry, is_identifier(entry.key)
                     ? "formulas have a function of this name; choose another"
                     : fmt::format("a name has up to {} letters, digits and _, and starts with no digit",
                                   limits::name_length));
      continue;
    }
    DataChoice& choice = problem.data[entry.key];
    choice.arguments = reader.arguments_of(entry.key);
    read_data_entry(reader, entry, choice);
  }
}

}  // namespace billow
