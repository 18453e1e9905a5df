#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "src/base/interval.hpp"

namespace billow {

/// A file of [data] as formulas see it: a function of one argument (a series) or of two (a raster).
class DataTable {
 public:
  explicit DataTable(std::string description) : label(std::move(description)) {}
  DataTable(const DataTable&) = delete;
  DataTable& operator=(const DataTable&) = delete;
  virtual ~DataTable() = default;

  struct Reading {
    double value;
    bool is_covered;  ///< If not, the value is a stand-in.
  };
  [[nodiscard]] virtual Reading at(double a, double b) const = 0;
  /// For arguments that are not covered: why, and what to do.
  [[nodiscard]] virtual std::string why_refused(double a, double b) const = 0;
  /// Holds all that it gives for a first argument in `a`.
  [[nodiscard]] virtual Interval range(Interval a) const = 0;
  /// What the device needs for arguments in these, as kernels/formula/look_up.hpp reads it.
  [[nodiscard]] virtual std::vector<double> for_device(Interval a, Interval b) const = 0;

  /// A word that changes when the data do.
  [[nodiscard]] virtual std::string fingerprint() const = 0;
  /// Whether it still holds all that it held when it had that fingerprint.
  [[nodiscard]] virtual bool continues(const std::string& earlier) const { return earlier == fingerprint(); }
  /// One line for people.
  [[nodiscard]] virtual std::string summary() const = 0;

  const std::string label;  ///< The key and the file, with which messages begin.
};

/// An entry of [data].
struct DataChoice {
  std::string file;
  std::string between{};              ///< Each of these texts is empty unless it is given.
  std::string column{}, time_zone{};  ///< Of a series.
  std::string variable{};             ///< Of a raster.
  std::optional<double> band{}, no_data{}, missing{}, outside{};
  int arguments{0};  ///< With which formulas call it; 0 if none does.
  std::shared_ptr<const DataTable> loaded{};
};

}  // namespace billow
