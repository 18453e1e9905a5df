// The installed interface. These tests hold on any number of ranks up to four.

#include <gtest/gtest.h>

#include <cmath>

#include "include/billow/billow.hpp"
#include "src/mesh/mesh.hpp"
#include "tests/support/scratch_folder.hpp"

namespace billow {
namespace {

/// Ten steps of Burgers' equation on [0, 1].
RunOptions ten_steps() {
  RunOptions options;
  options.case_name = "burgers-gaussian";
  options.overrides = {"mesh.blocks=4", "time.dt=0.0009765625", "time.end=0.009765625", "output.every=0"};
  options.write_files = false;
  options.quiet = true;
  return options;
}

bool is_last_rank() { return Communicator::world().rank() == Communicator::world().size() - 1; }

TEST(Library, ShowsTheStartAndEveryStep) {
  RunOptions options = ten_steps();
  std::int64_t calls = 0;
  options.on_step = [&](StepView& now) {
    EXPECT_EQ(now.step(), calls);
    EXPECT_EQ(now.time(), static_cast<double>(calls) / 1024);
    EXPECT_EQ(now.dt(), calls == 0 ? 0 : 1.0 / 1024);
    ++calls;
  };
  const RunResult result = run(options);
  EXPECT_EQ(calls, 11);
  EXPECT_EQ(result.status, RunStatus::completed);
  EXPECT_EQ(result.steps, 10);
  EXPECT_EQ(result.exit_status(), 0);
  EXPECT_FALSE(std::filesystem::exists("output/burgers-gaussian"));
}

TEST(Library, ARunBuildsItsMeshOnce) {
  const ScratchFolder scratch;
  for (const bool has_solid : {false, true}) {
    RunOptions options;
    options.case_name = "kelvin-helmholtz";
    // A source that varies with place makes the check of the resolution ask for the mesh too.
    options.overrides = {"mesh.blocks=4", "time.end=0.001", "source.mass=0.01 * exp(-x^2)"};
    if (has_solid)
      options.overrides.insert(options.overrides.end(),
                               {"mesh.solid=x > 0.5 && y > 0.5", "boundary.solid=wall"});
    options.output = scratch / "run";
    options.overwrite = options.quiet = true;
    const std::int64_t before = Mesh::count_built();
    EXPECT_EQ(run(options).status, RunStatus::completed);
    EXPECT_EQ(Mesh::count_built() - before, 1);
  }
}

TEST(Library, TakesInitialDataFromAFunction) {
  RunOptions options = ten_steps();
  options.initial = [](double x, double /*y*/, std::span<double> u) { u[0] = 1 + x * (1 - x); };
  options.on_step = [](StepView& now) {
    if (now.step() > 0) return;
    const auto x = now.coordinates(0);
    const auto weights = now.weights(0);
    const auto u = now.field("u");
    ASSERT_EQ(u.size(), x.size());
    double integral = 0;
    for (std::size_t k = 0; k < x.size(); ++k) {
      EXPECT_NEAR(u[k], 1 + x[k] * (1 - x[k]), 1e-12);
      integral += weights[k] * x[k];
    }
    EXPECT_NEAR(integral, (x.back() * x.back() - x.front() * x.front()) / 2, 1e-14);
    EXPECT_NEAR(now.diagnostics().at("max_u"), 1.25, 1e-12);
  };
  EXPECT_NEAR(run(options).diagnostics.at("mass"), 7.0 / 6, 1e-12);
}

TEST(Library, OneRankCanStopARunThatThenGoesOnUnchanged) {
  const ScratchFolder scratch;
  RunOptions options = ten_steps();
  const RunResult whole = run(options);

  options.write_files = true;
  options.output = scratch / "run";
  options.on_step = [](StepView& now) {
    if (now.step() == 4 && is_last_rank()) now.stop();
  };
  const RunResult stopped = run(options);
  EXPECT_EQ(stopped.steps, 4);
  EXPECT_EQ(stopped.exit_status(), 75);

  options.on_step = {};
  options.restart = "latest";
  EXPECT_EQ(run(options).diagnostics, whole.diagnostics);
}

TEST(Library, AFinishedRunRefusesAnotherInitialFunction) {
  const ScratchFolder scratch;
  RunOptions options = ten_steps();
  options.write_files = true;
  options.output = scratch / "run";
  options.restart = "latest";
  options.initial = [](double x, double /*y*/, std::span<double> u) { u[0] = 1 + x * (1 - x); };
  const RunResult first = run(options);
  EXPECT_EQ(run(options).diagnostics, first.diagnostics);

  options.initial = [](double x, double /*y*/, std::span<double> u) { u[0] = x > 0.9 ? 1 : 1 + x * (1 - x); };
  EXPECT_THROW(run(options), Error);
}

TEST(Library, WhatOneRankThrowsComesOutOnAll) {
  for (const bool others_communicate : {false, true}) {
    RunOptions options = ten_steps();
    options.on_step = [&](StepView& now) {
      if (now.step() == 3 && is_last_rank()) throw std::runtime_error("enough");
      if (others_communicate) now.diagnostics();
    };
    try {
      run(options);
      ADD_FAILURE() << "nothing was thrown";
    } catch (const std::runtime_error& error) {
      EXPECT_STREQ(error.what(), "enough");
    }
  }
}

TEST(Library, ErrorsCarryTheirExitStatus) {
  const auto status_of = [](const RunOptions& options) {
    try {
      return run(options).exit_status();
    } catch (const Error& error) {
      return error.exit_status();
    }
  };
  RunOptions options = ten_steps();
  options.initial = [](double x, double /*y*/, std::span<double> u) { u[0] = std::sqrt(0.9 - x); };
  EXPECT_EQ(status_of(options), 2);

  options = ten_steps();
  options.on_step = [](StepView& now) { now.field("density"); };
  EXPECT_EQ(status_of(options), 2);

  options = ten_steps();
  options.write_files = true;
  options.output = "/dev/null/run";
  EXPECT_EQ(status_of(options), 4);
}

}  // namespace
}  // namespace billow
