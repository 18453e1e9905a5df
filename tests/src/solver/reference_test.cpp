// The figures in tests/reference, which an independent solver of the same method computed.

#include "drivers/selftest/reference.hpp"

#include "tests/support/waves.hpp"

namespace billow::solver_tests {
namespace {

// `billow selftest` compares them.
TEST(Reference, AllRowsOfValuesAreCompiledIn) {
  std::size_t rows = 0;
  for (const char* name : {"wave-burgers", "wave-swe-1d", "wave-swe", "wave-euler-1d", "wave-euler"})
    rows += reference_rows("values", name).size();
  EXPECT_EQ(rows, 124);
}

/// Checks the rows of errors.csv for one case that have at most this many nodes a side, and counts them.
int check_errors(const std::string& name, int most_nodes) {
  int checked = 0;
  for (const ReferenceRow& row : reference_rows("errors", name)) {
    if (row.number("nodes") * row.number("blocks") > most_nodes) continue;
    const double expected = row.number("l2_error");
    EXPECT_NEAR(final_error(row.problem()), expected, 1e-3 * expected) << describe(row.problem());
    ++checked;
  }
  return checked;
}

TEST(LongReference, ErrorsOfManufacturedBurgers) { EXPECT_EQ(check_errors("burgers-manufactured", 68), 7); }
TEST(LongReference, ErrorsOfTheIsentropicVortex) { EXPECT_EQ(check_errors("isentropic-vortex", 80), 8); }

}  // namespace
}  // namespace billow::solver_tests
