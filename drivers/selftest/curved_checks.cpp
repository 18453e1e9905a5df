// These checks cover curved blocks, solid blocks and the sphere.

#include <fmt/format.h>

#include "drivers/selftest/check.hpp"
#include "drivers/selftest/reference.hpp"

namespace billow::selftest {
namespace {

/// A limiter leaves a resolved flow alone, and keeps a blast positive and its mass.
void check_limited(const std::string& name, const Settings& blast) {
  for (const Settings& family : both_families()) {
    const Settings common = joined(family, {"mesh.blocks=2", "time.method=ssprk43", "time.end=0.01"});
    const Settings limited = joined(common, {"scheme.limiter=positivity"});
    Trial unlimited(load_reference_case(name, common));
    Trial smooth(load_reference_case(name, limited));
    const double energy = unlimited.run().diagnostic("kinetic_energy");
    smooth.expect("the kinetic energy", smooth.run().diagnostic("kinetic_energy"), energy, 1e-3 * energy);

    Trial rough(load_reference_case(name, joined(limited, blast)));
    const double mass = rough.diagnostic("mass");
    rough.run().expect("the mass", rough.diagnostic("mass"), mass, 1e-13 * mass);
    // Any fraction from 0.001 to 1 passes: the limiter must have acted.
    rough.expect("the share of limited faces", rough.diagnostic("limited_share"), 0.501, 0.5);
  }
}

/// A shear of the mesh along the drift (1, 1) is felt by no wave that is the same all along it.
void check_burgers() {
  for (const Settings& family : both_families()) {
    const Settings steady{
        "mesh.x=[0,1]",
        "mesh.y=[0,1]",
        "mesh.blocks=2",
        "initial.u=2 + sin(2*pi*(x - y))",
        "mesh.map=['box.x + 0.1*sin(2*pi*(box.x - box.y))', 'box.y + 0.1*sin(2*pi*(box.x - box.y))']",
        "scheme.name=central"};
    Trial trial(load_reference_case("wave-burgers", joined(steady, family)));
    const double mass = trial.diagnostic("mass");
    const double entropy = trial.diagnostic("entropy");
    trial.run().expect("the mass", trial.diagnostic("mass"), mass, 1e-13);
    trial.expect("the entropy", trial.diagnostic("entropy"), entropy, 1e-8);
    trial.expect("the largest u", trial.diagnostic("max_u"), 3, 0.05);
  }
}

void check_last_diagnostics(const std::string& name) {
  for (const ReferenceRow& row : reference_rows("curved-values", name)) {
    Trial trial(row.problem());
    trial.run();
    for (const std::string column :
         {"entropy", "kinetic_energy", "min_first", "max_first", "min_dye", "max_dye"}) {
      if (!row.cells.contains(column)) continue;
      const std::string own =
          column.ends_with("first") ? column.substr(0, 4) + trial.solver.field_names()[0] : column;
      trial.expect(own, trial.diagnostic(own), row.number(column), 1e-9);
    }
  }
}

}  // namespace

Check last_diagnostics_check(const char* what, const char* name, const char* equation) {
  return {fmt::format("reference values: {}", what), [name] { check_last_diagnostics(name); }, equation};
}

Checks curved_checks() {
  const auto values = last_diagnostics_check;
  const Settings gas{"initial.pressure=x > 0 ? 1 : 1e-6"};
  const Settings water{"initial.depth=x > 0 ? 1 : 0"};
  return {values("gas on a map", "curved-euler", "euler"),
          values("gas in a ring", "curved-ring", "euler"),
          values("water on a map", "curved-swe", "shallow-water"),
          values("water round a corner", "curved-step", "shallow-water"),
          values("water on a sphere", "curved-sphere", "shallow-water"),
          {"Burgers on a map", check_burgers, "burgers"},
          {"limiters: gas in a ring", [=] { check_limited("curved-ring", gas); }, "euler"},
          {"limiters: water on a map", [=] { check_limited("curved-swe", water); }, "shallow-water"},
          {"limiters: water on a sphere", [=] { check_limited("curved-sphere", water); }, "shallow-water"}};
}

}  // namespace billow::selftest
