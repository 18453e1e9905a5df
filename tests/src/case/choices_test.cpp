// Defaults, overrides and boundaries.

#include <numbers>

#include "tests/support/case.hpp"

namespace billow::case_tests {

TEST(Defaults, OfTheSmallestCase) {
  const Case problem = parse(tube);
  EXPECT_EQ(problem.box.dimension, 1);
  EXPECT_EQ(problem.box.blocks, (std::array{16, 1, 1}));
  EXPECT_EQ(problem.equation.parameters, std::vector{1.4});
  EXPECT_EQ(problem.initial, (Strings{"2 - x^2", "0", "1"}));
  EXPECT_TRUE(problem.exact.empty() && problem.source.empty() && problem.boundary[0].empty());
  EXPECT_EQ(problem.sbp.nodes_per_block(), 4);
  EXPECT_EQ(problem.time.method, TimeMethod::ssprk43);
  EXPECT_EQ(problem.time.rule, StepRule::adaptive);
  EXPECT_EQ(problem.time.rtol, 1e-6);
  EXPECT_EQ(problem.time.atol, 1e-7);
  EXPECT_EQ(parse(tube, {"source.energy=t"}).source, (Strings{"0", "0", "t"}));
}

TEST(Overrides, TakeTomlOrBareWords) {
  const Case problem =
      parse(tube, {"mesh.y=[-pi,max(1,2)*pi]", "mesh.blocks=[32,16]", "time.end=5", " time.end = 1/4 ",
                   "initial.pressure=x<0 ? 1 : 2", "operator.family=\"upwind\""});
  EXPECT_EQ(problem.box.lower[1], -std::numbers::pi);
  EXPECT_EQ(problem.box.upper[1], 2 * std::numbers::pi);
  EXPECT_EQ(problem.box.blocks, (std::array{32, 16, 1}));
  EXPECT_EQ(problem.time.end, 0.25);
  EXPECT_EQ(problem.initial[3], "x<0 ? 1 : 2");
  EXPECT_EQ(problem.sbp.family, Family::upwind);
  EXPECT_EQ(problem.sbp.order, 6);
}

TEST(Overrides, AreNeverIgnored) {
  const std::string shear = find_builtin_case("kelvin-helmholtz")->text;
  EXPECT_TRUE(
      mentions(refusal(shear, {"define.atwod=0.9"}), {"--set define.atwod=0.9", "did you mean atwood?"}));
  EXPECT_TRUE(mentions(refusal(shear, {"define.a=1", "define.b=1", "time.end=-1"}), {"3 faults"}));
  EXPECT_EQ(refusal(shear, {"define.p=2", "initial.pressure=p"}), "(accepted)");
  EXPECT_TRUE(mentions(refusal(tube, {"mesh.block=8"}), {"--set mesh.block=8", "did you mean blocks?"}));
  EXPECT_TRUE(mentions(refusal(tube, {"blocks=8"}), {"did you mean mesh.blocks?"}));
  EXPECT_TRUE(mentions(refusal(tube, {"time.end=1,5"}), {"decimal comma"}));
  for (const std::string bad :
       {"", "time.end", "=1", "time..end=1", "time.end.x=1", "time.end=", "time.end=1 # 2",
        "time.end=1\ncfl=2", "time.end=1, cfl=2", "time.end=1}\nw={a=1", "time=1"}) {
    EXPECT_TRUE(mentions(refusal(tube, {bad}), {"--set"})) << bad;
  }
}

TEST(Notes, WarnOfSettingsThatAreIdleOrUnwise) {
  const auto warnings = [](const std::string& more, const Strings& overrides) {
    CaseNotes notes;
    parse_case(tube + more, "tube.toml", overrides, &notes);
    return notes.warnings;
  };
  EXPECT_EQ(warnings("[operator]\nnodes = 65", {}),
            Strings{"tube.toml:12: operator.nodes has no effect, since operator.family is dg"});
  EXPECT_EQ(warnings("", {"operator.family=drp", "operator.lambda=-1"}),
            Strings{"--set operator.lambda=-1: operator.lambda has no effect, since operator.family is drp"});
  EXPECT_EQ(warnings("[scheme]\nname = 'central'\nstrength = 2", {}).size(), 1U);
  EXPECT_EQ(warnings("[operator]\nlambda = -0.1\nnodes = 33", {}), Strings{});
  EXPECT_EQ(warnings("[operator]\nlambda = -0.2", {"operator.family=upwind"}), Strings{});
  EXPECT_EQ(warnings("rtol = 1e-6", {"scheme.limiter=shock"}), Strings{});
}

TEST(Overrides, ReplaceTheStepOfTheFile) {
  struct Row {
    std::string in_file;
    Strings overrides;
    TimeMethod method;
    StepRule rule;
    double step;
  };
  using enum TimeMethod;
  using enum StepRule;
  const std::string tolerances = "rtol = 1e-3\natol = 1e-4\nfirst_dt_per_dx = 0.1";
  const std::string fixed = "method = 'ssprk54'\ndt_per_dx = 0.1";
  const std::vector<Row> rows{{"method = 'ssprk54'", {}, ssprk54, cfl, 1},
                              {"", {"scheme.limiter=shock"}, ssprk43, cfl, 2},
                              {tolerances, {"scheme.limiter=shock"}, ssprk43, adaptive, 0},
                              {tolerances, {"time.cfl=0.4"}, ssprk43, cfl, 0.4},
                              {tolerances, {"time.method=ssprk54"}, ssprk54, cfl, 1},
                              {tolerances, {"time.dt=0.2", "time.method=ssprk54"}, ssprk54, dt, 0.2},
                              {fixed, {"time.dt=0.2"}, ssprk54, dt, 0.2},
                              {fixed, {"time.rtol=1e-3"}, ssprk43, adaptive, 0},
                              {fixed, {"time.method=ssprk43"}, ssprk43, dt_per_dx, 0.1},
                              {fixed, {"scheme.limiter=positivity"}, ssprk43, dt_per_dx, 0.1},
                              {fixed, {"scheme.limiter=none"}, ssprk54, dt_per_dx, 0.1}};
  for (const Row& row : rows) {
    SCOPED_TRACE(row.in_file + ::testing::PrintToString(row.overrides));
    const TimeChoice time = parse(tube + row.in_file, row.overrides).time;
    EXPECT_EQ(time.method, row.method);
    EXPECT_EQ(time.rule, row.rule);
    EXPECT_EQ(time.step, row.step);
  }
  EXPECT_EQ(parse(tube + tolerances, {"time.rtol=1e-8"}).time.atol, 1e-4);
}

TEST(Overrides, ThatConflictShowTheFlagToAdd) {
  const std::string limited = tube + "[scheme]\nlimiter = 'shock'\n[operator]\norder = 3";
  EXPECT_TRUE(mentions(refusal(limited, {"time.method=ssprk54"}), {"add --set scheme.limiter=none"}));
  EXPECT_TRUE(mentions(refusal(limited, {"scheme.name=lax-friedrichs"}), {"add --set scheme.limiter=none"}));
  EXPECT_TRUE(mentions(refusal(limited, {"operator.family=drp"}), {"4 to 7", "add --set operator.order="}));
  EXPECT_EQ(parse(limited, {"operator.family=upwind"}).sbp.order, 3);
  EXPECT_TRUE(mentions(refusal(tube, {"time.cfl=0.4", "time.dt=0.1"}), {"give only one"}));
  EXPECT_TRUE(mentions(refusal(tube, {"time.rtol=1e-3", "time.method=ssprk54"}), {"adaptive steps need"}));
}

TEST(Boundaries, AnOutflowFillsItsFarFieldFromTheInitialData) {
  const Case problem =
      parse(tube + "[boundary]\nx_min = 'outflow'\nx_max = {kind = 'outflow', pressure = '3 + t'}",
            {"initial.velocity_x=x - t"});
  EXPECT_EQ(problem.boundary[0].at(0).kind.name, "outflow");
  EXPECT_EQ(values_at(problem, problem.boundary[0].at(0).state, -1, 0, 5), (std::vector{1.0, -1.0, 1.0}));
  EXPECT_EQ(values_at(problem, problem.boundary[1].at(0).state, 1, 0, 5), (std::vector{1.0, 1.0, 8.0}));
}

TEST(Boundaries, BadOnesAreExplained) {
  const auto side = [](const std::string& value) {
    return refusal(tube + "[boundary]\nx_max = 'wall'\nx_min = " + value);
  };
  EXPECT_TRUE(mentions(side("'periodic'"), {"tube.toml:12: boundary.x_max: faces x_min"}));
  EXPECT_TRUE(mentions(side("'wal'"), {"tube.toml:13", "did you mean wall?"}));
  EXPECT_TRUE(mentions(side("{density = 1}"), {"boundary.x_min.pressure: missing"}));
  EXPECT_TRUE(
      mentions(side("{kind = 'wall', density = 1}"), {"boundary.x_min.density", "takes kind and where"}));
  EXPECT_TRUE(mentions(side("['wall', 'outflow']"), {"needs where"}));
  EXPECT_TRUE(mentions(side("{kind = 'wall', where = 't < 1'}"), {"the last part"}));
  EXPECT_TRUE(mentions(side("[{kind = 'wall', where = 't < 1'}, 'periodic']"), {"only a whole side"}));
  EXPECT_TRUE(mentions(side("[]"), {"1 to 16 parts"}));
  EXPECT_TRUE(mentions(side("'wall'\ny_min = 'wall'"), {"boundary.y_min: does not apply in 1D"}));
}

void expect_the_format_1_case(const Case& problem) {
  EXPECT_EQ(problem.title, "Every kind of key in format 1");
  EXPECT_EQ(problem.equation.name, "shallow-water");
  EXPECT_EQ(problem.equation.parameters, std::vector{9.81});
  EXPECT_EQ(problem.equation.forces[0], "-0.5");
  EXPECT_EQ(values_at(problem, problem.equation.fixed_fields, 2), std::vector{0.25});
  EXPECT_EQ(problem.box.lower, (std::array{0.0, -1.0, 0.0}));
  EXPECT_EQ(problem.box.upper, (std::array{2 * std::numbers::pi, 1.0, 1.0}));
  EXPECT_EQ(problem.box.blocks, (std::array{3, 2, 1}));
  EXPECT_EQ(problem.sbp.family, Family::upwind);
  EXPECT_EQ(problem.sbp.order, 4);
  EXPECT_EQ(problem.sbp.lambda, -0.2);
  EXPECT_EQ(problem.sbp.nodes, 9);
  EXPECT_EQ(problem.scheme.name, Scheme::sbp);
  EXPECT_EQ(problem.scheme.strength, 2);
  EXPECT_EQ(problem.scheme.limiter, Limiter::positivity);
  EXPECT_EQ(values_at(problem, problem.initial, 2), (std::vector{1.75, 0.5, 0.0}));
  EXPECT_EQ(values_at(problem, problem.exact, 2, 0, 1), (std::vector{2.75, 0.5, 0.0}));
  EXPECT_EQ(problem.source, (Strings{"1", "0", "0"}));
  EXPECT_EQ(problem.boundary[0].at(0).kind.name, "state");
  EXPECT_EQ(problem.boundary[0].at(0).state, (Strings{"level + t", "0.5", "0"}));
  EXPECT_EQ(problem.boundary[1].at(0).kind.name, "outflow");
  ASSERT_EQ(problem.boundary[2].size(), 2U);
  EXPECT_EQ(problem.boundary[2][0].where, "x < 1");
  EXPECT_EQ(problem.boundary[2][0].state.at(0), "level");
  EXPECT_EQ(problem.boundary[2][1].kind.name, "wall");
  EXPECT_EQ(problem.boundary[2][1].where, "1");
  EXPECT_EQ(problem.time.end, 0.1);
  EXPECT_EQ(problem.time.rtol, 1e-4);
  EXPECT_EQ(problem.time.atol, 1e-5);
  EXPECT_EQ(problem.time.first_dt_per_dx, 0.01);
  EXPECT_EQ(problem.time.min_dt, 1e-9);
  EXPECT_EQ(problem.output.every, 0.1 / 3);
  EXPECT_EQ(problem.output.diagnostics_every, 5);
  EXPECT_EQ(problem.output.restart_minutes, 30);
  EXPECT_EQ(problem.output.restart_keep, 3);
}

TEST(Format1, StillOpensAndSurvivesBeingWritten) {
  const Case problem = load_case(source_path("tests/src/case/format-1.toml"));
  expect_the_format_1_case(problem);
  expect_the_format_1_case(parse(to_toml(problem)));
}

}  // namespace billow::case_tests
