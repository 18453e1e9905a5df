#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "src/case/document.hpp"
#include "src/case/keys.hpp"
#include "src/formula/graph.hpp"

namespace billow {

/// Turns the values of a document into settings. A value that will not do adds a fault and gives nothing.
class Reader {
 public:
  /// The kind's equation is null if the document names none that exists.
  Reader(const Value& root, const CaseKind& kind, Faults& faults);

  std::optional<Setting> read(const Key& key, const Value& value);

  /// Reads [define]. This comes after every other formula, to know which names are in use.
  std::map<std::string, std::string> read_definitions();

  [[nodiscard]] int arguments_of(const std::string& data) const { return graph_.arguments_of(data); }

  /// Adds a fault for each member of `table` that is not among `known`.
  void reject_unknown(const Value& table, const std::vector<std::string>& known);

  [[nodiscard]] const Value& root() const { return root_; }
  [[nodiscard]] const EquationInfo* equation() const { return equation_; }
  [[nodiscard]] int dimension() const { return dimension_; }
  Faults& faults() { return faults_; }

 private:
  std::map<std::string, std::string> gather_named_formulas();
  [[nodiscard]] std::string why_unknown(const Value& member, const std::vector<std::string>& known) const;
  std::nullopt_t reject(const Key& key, const Value& value, const std::string& advice = "");
  const Subexpression* compile(const std::string& formula, const Value& value);

  std::optional<std::string> read_text(const Key& key, const Value& value);
  std::optional<std::string> read_path(const Key& key, const Value& value);
  std::optional<std::vector<std::string>> read_map(const Key& key, const Value& value);
  std::optional<std::string> read_choice(const Key& key, const Value& value);
  std::optional<std::string> read_date(const Key& key, const Value& value);
  std::optional<double> read_flag(const Key& key, const Value& value);
  std::optional<std::string> read_field(const Key& key, const Value& value);
  std::optional<double> read_number(const Key& key, const Value& value);
  std::optional<std::vector<double>> read_list(const Key& key, const Value& value);

  const Value& root_;
  const EquationInfo* equation_;
  int dimension_;
  SpaceChoice space_;
  MeshKind mesh_;
  Faults& faults_;
  bool all_formulas_read_;                            ///< If not, a name that seems unused may not be.
  std::map<std::string, const Value*> named_values_;  ///< This says where each named formula is written.
  FormulaGraph graph_;
};

/// Returns those names in equation.tracers that will do. Each of the others adds a fault.
std::vector<std::string> read_tracer_names(const Value& root, const EquationInfo& equation, Faults& faults);

/// Reads [boundary].
void read_boundary(Reader& reader, Case& problem);

/// Returns the entries of [data] whose names will do, as yet empty.
std::map<std::string, DataChoice> data_entries(const Value& root);
/// Reads [data]. This comes after every formula, since those tell series from rasters.
void read_data(Reader& reader, Case& problem);

/// Reads [gauges], [sections] and [inflows].
void read_places(Reader& reader, Case& problem);

/// Drops the file's own choices of step, method and depth where an override makes them impossible.
void yield_to_overrides(Value& root);

/// Fills in the defaults that depend on other keys, and checks keys against one another. Keys in `faulty`
/// have been reported, and nothing is concluded from them.
void reconcile(Reader& reader, const std::vector<std::string>& faulty, Case& problem);

/// Returns a warning for each key that is set away from its default but is not used, and for choices that go
/// badly together. These are no faults, since one file or one sweep may serve several operators and schemes.
std::vector<std::string> warnings_of_settings(const Value& root, const Case& problem);
/// Returns warnings of values that are legal, but seldom meant.
std::vector<std::string> likely_slips(const Case& problem);

}  // namespace billow
