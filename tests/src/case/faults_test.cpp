// Whatever is wrong is refused, with its place and what would do instead.

#include <algorithm>
#include <utility>

#include "tests/support/case.hpp"

namespace billow::case_tests {

TEST(Faults, AreListedTogetherInTheOrderOfTheFile) {
  const std::string message = refusal(R"([equation]
name = "euler"
gravity = 9.81
gamma = 1,4
[mesh]
x = [1, -1]
blocks = 2.5
[operator]
family = "upwind"
order = 6
nodes = 11
lambda = 0.1
[define]
a = "b + 1"
b = "2 * a"
[initial]
densty = 1
velocity_x = "a + b"
pressure = nan
[boundary]
x_min = "wall"
[time]
end = 1
method = ssprk43
)");
  const Strings lines{
      "12 faults",
      "tube.toml:3: equation.gravity: does not apply to euler in 1D; [equation] takes name, gamma, ",
      "tube.toml:4: cannot read `gamma = 1,4`: for a decimal comma write a point",
      "tube.toml:6: mesh.x: expected [lower, upper] with lower < upper, but found [1, -1]",
      "tube.toml:7: mesh.blocks: expected a whole number",
      "tube.toml:11: operator.nodes: upwind of order 6 needs at least 12 nodes",
      "tube.toml:12: operator.lambda: expected a finite number of at most 0, but found 0.1",
      "tube.toml:14: define.a: the formulas use one another in a cycle: a -> b -> a",
      "tube.toml:16: initial.density: missing",
      "tube.toml:17: initial.densty: unknown key (did you mean density?)",
      "tube.toml:19: initial.pressure: expected a finite number or a formula, but found nan",
      "tube.toml:21: boundary.x_min: faces x_max, which is periodic",
      "tube.toml:24: cannot read `method = ssprk43`: words and formulas go in double quotes"};
  EXPECT_TRUE(mentions(message, lines));
  EXPECT_TRUE(std::ranges::is_sorted(lines, {}, [&](const std::string& line) { return message.find(line); }));
}

TEST(Faults, OneMistakeMakesOneLine) {
  struct Mistake {
    std::string from, to, message;
  };
  const std::vector<Mistake> mistakes{
      {"euler", "eulr",
       "tube.toml:2: equation.name: expected burgers, shallow-water or euler, but found \"eulr\" (did you "
       "mean euler?)"},
      {"[-1, 1]", "[0, 1,5]",
       "tube.toml:4: mesh.x: expected [lower, upper] with lower < upper, but found a list of 3; for a "
       "decimal comma"},
      {"[-1, 1]", "[0, inf]", "mesh.x"},
      {"[-1, 1]", "[-1e308, 1e308]", "choose units"},
      {"[-1, 1]", "[1e15, 1000000000000001]", "cannot tell the nodes apart"},
      {"[-1, 1]", "[0, 'x']", "depends on place or time"},
      {"16", "[16, 16]", "in a 1D case"},
      {"16", "0", "from 1 to 1000000000"},
      {"16", "true", "found true or false"},
      {"end = 1", "end = 1\nend = 2",
       "tube.toml:11: cannot read `end = 2`: a key or section may be given only once"},
      {"end = 1", "end =", "the value is missing"},
      {"end = 1", "", "tube.toml:9: time.end: missing"},
      {"end = 1", "end = 1\nevery = 1", "did you mean output.every?"},
      {"end = 1", "end = 1\n[ouput]", "did you mean output?"},
      {"end = 1", "end = 1\ncfl = 0.5\ndt = 0.1", "time.cfl chooses the step too"},
      {"end = 1", "end = 1\nmethod = 'ssprk54'\nrtol = 1e-3", "adaptive steps need"},
      {"end = 1", "end = 1\n[exact]\ndensity = 1\npressure = 1", "exact.velocity_x: missing"},
      {"end = 1", "end = 1\n[source]\ndensity = 1", "[source] takes mass, momentum_x and energy"},
      {"end = 1", "end = 1\n[define]\ngamma = 2", "equation.gamma"},
      {"end = 1", "end = 1\n[define]\nt = 2", "choose another name"},
      {"end = 1", "end = 1\n[define]\nmy-name = 2", "letters, digits and _"},
      {"end = 1", "end = 1\n[define]\nidle = 'typo'\nother = 'idle'",
       "tube.toml:12: define.idle: unknown name 'typo'"},
      {"pressure", "velocity_y = 0\npressure", "does not apply to euler in 1D"},
      {"[mesh]", "[mesh", "tube.toml:3: cannot read `[mesh`"},
      {"[equation]", "scheme = 'dp'\n[equation]", "expected a section [scheme] with name"},
      {"[equation]", "title = \"a\\bc\"\n[equation]", "control character"},
      {"[equation]", "format_version = 2\nnovelty = 1\n[equation]", "needs a newer Billow"}};
  for (const Mistake& mistake : mistakes) {
    const std::string message = refusal(replaced(tube, mistake.from, mistake.to));
    EXPECT_TRUE(mentions(message, {mistake.message}));
    EXPECT_EQ(message.find('\n'), std::string::npos) << message;
  }
}

TEST(Faults, DependOnTheEquation) {
  const std::string burgers = find_builtin_case("burgers-gaussian")->text;
  EXPECT_TRUE(mentions(refusal(burgers, {"scheme.limiter=shock"}), {"do not apply to burgers"}));
  EXPECT_TRUE(mentions(refusal(burgers, {"scheme.name=van-leer-haenel"}), {"does not apply to burgers"}));
  EXPECT_TRUE(mentions(refusal(burgers, {"boundary={x_min='wall', x_max='wall'}"}),
                       {"the kind \"wall\" is for shallow-water and euler, not for burgers",
                        "which has periodic, outflow, state and copy"}));
  EXPECT_TRUE(mentions(refusal(tube, {"equation.gamma=1"}), {"above 1"}));
  EXPECT_TRUE(
      mentions(refusal(find_builtin_case("dam-break")->text, {"equation.topography=t"}), {"depends on t"}));
}

TEST(Faults, FilesThatAreNoCase) {
  EXPECT_TRUE(mentions(refusal(""), {"equation.name: missing", "mesh.x: missing", "time.end: missing"}));
  EXPECT_TRUE(mentions(refusal("\x89HDF\r\n\x1a\n"), {"--restart"}));
  EXPECT_THROW(load_case("/dev/zero"), InputError);
}

TEST(Limits, HoldAtTheirStatedValues) {
  const auto with_density = [](const std::string& formula) {
    return refusal(replaced(tube, "2 - x^2", formula));
  };
  EXPECT_EQ(with_density(repeated("abs(", 100) + "x" + repeated(")", 100)), "(accepted)");
  EXPECT_TRUE(mentions(with_density(repeated("(", 101) + "x" + repeated(")", 101)), {"nest 100 deep"}));
  EXPECT_EQ(with_density(repeated("x^", 4999) + "11"), "(accepted)");
  EXPECT_EQ(with_density(repeated("x?1:", 2499) + "1111"), "(accepted)");
  EXPECT_TRUE(mentions(with_density(repeated("x+", 5000) + "1"), {"the limit is 10000"}));

  EXPECT_EQ(refusal(tube + std::string(1'000'000 - tube.size(), '#')), "(accepted)");
  EXPECT_TRUE(mentions(refusal(tube + std::string(1'000'001 - tube.size(), '#')), {"1000000 bytes"}));

  std::string chain = tube + "[define]\nd999 = 'x'\n";
  for (int i = 0; i < 999; ++i)
    chain += "d" + std::to_string(i) + " = 'd" + std::to_string(i + 1) + " + 1'\n";
  EXPECT_EQ(values_at(parse(chain), {"d0"}, 1)[0], 1000);
  EXPECT_TRUE(mentions(refusal(chain + "more = 1"), {"1000 definitions"}));

  EXPECT_EQ(refusal(tube, {"time.end=99999", "output.every=1"}), "(accepted)");
  EXPECT_TRUE(mentions(refusal(tube, {"time.end=100000", "output.every=1"}), {"100001 snapshots"}));
  EXPECT_TRUE(mentions(refusal(tube, {"time.dt=1e-300"}), {"1e+12 steps"}));
  EXPECT_TRUE(mentions(refusal(tube, {"mesh.y=[0,1]", "mesh.blocks=1e9"}), {"1.6e+19 nodes", "memory"}));
}

TEST(Limits, DeepNestingIsRefused) {
  const std::string dotted = repeated("a.", 99) + "a";
  for (const std::string& line : {"a = " + repeated("[", 100'000), repeated("a.", 100'000) + "a = 1",
                                  "[" + repeated("a.", 100'000) + "a]",
                                  "a = " + repeated("{" + dotted + " = ", 250) + "1" + repeated("}", 250)}) {
    EXPECT_TRUE(mentions(refusal(tube + line), {"tube.toml:11"}));
    EXPECT_TRUE(mentions(refusal(tube, {line}), {"--set"}));
  }
}

}  // namespace billow::case_tests
