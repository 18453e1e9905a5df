#pragma once

#include <span>
#include "src/data/data_table.hpp"
#include "src/data/series_file.hpp"

namespace billow {

class Series final : public DataTable {
 public:
  /// Dates count from `start`.
  Series(std::string description, const SeriesFile& file, const DataChoice& choice, double start);

  [[nodiscard]] Reading at(double a, double b) const override;
  [[nodiscard]] std::string why_refused(double a, double b) const override;
  [[nodiscard]] Interval range(Interval a) const override;
  [[nodiscard]] std::vector<double> for_device(Interval /*a*/, Interval /*b*/) const override {
    return table_;
  }
  [[nodiscard]] std::string fingerprint() const override { return fingerprint_of(rows_); }
  /// A series continues an earlier one if rows have only been added at its end.
  [[nodiscard]] bool continues(const std::string& earlier) const override;
  [[nodiscard]] std::string summary() const override;

  [[nodiscard]] bool has_holes() const { return !holes_.empty(); }
  /// Returns a warning if arguments in one of these ranges reach into a hole.
  [[nodiscard]] std::optional<std::string> check_holes(std::span<const Interval> used) const;

 private:
  [[nodiscard]] std::span<const double> times() const;
  [[nodiscard]] std::span<const double> values() const { return std::span(table_).last(rows_); }
  [[nodiscard]] std::string fingerprint_of(std::size_t rows) const;

  std::vector<double> table_;
  std::size_t rows_;
  int first_line_, last_line_, rows_passed_over_;
  bool is_dated_;
  std::string column_;
  std::vector<SeriesHole> holes_;
};

}  // namespace billow
