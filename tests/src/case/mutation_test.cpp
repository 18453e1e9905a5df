// Seeded mutations of good input: each gives a case that can be written and read again, or a clear error.

#include <algorithm>
#include <cstdlib>
#include <random>

#include "src/base/encoding.hpp"
#include "src/base/text.hpp"
#include "tests/support/case.hpp"

namespace billow::case_tests {

class Mutator {
 public:
  explicit Mutator(unsigned seed) : random_(seed) {}

  std::size_t below(std::size_t count) { return random_() % count; }
  const std::string& one_of(const Strings& strings) { return strings[below(strings.size())]; }

  const std::string& token() {
    // clang-format off
    static const Strings tokens{
        "[", "]", "[[", "]]", "{", "}", "(", ")", "\"", "'", "\"\"\"", "\\", "\\u", "=", ",", ".", "#", "\n", "\r", " ",
        "?", ":", "-", "+", "*", "**", "/", "^", "<", "==", "&&", "||", "x", "y", "t", "pi", "gamma", "level", "max(", "sin(",
        "atan2(", "initial.depth", "0", "1", "-0.0", "0.5", "16", "1e308", "1e-320", "1e999", "4294967297", "0x10",
        "99999999999999999999", "nan", "inf", "true", "1979-05-27T07:32:00", "07:32", "[]", "{}", "[0, 1]", "\"wall\"",
        "\"drp\"", "\"shock\"", "\"ssprk54\"", "{kind = 'outflow'}", "−", "“", "”", "é", "\u2028", "\xff", {'\0'}};
    // clang-format on
    return one_of(tokens);
  }

  std::string tokens(std::size_t most) {
    std::string text;
    for (std::size_t count = 1 + below(most); count > 0; --count) text += token();
    return text;
  }

  void mutate(std::string& text) {
    const std::size_t at = below(text.size() + 1);
    const std::size_t equals = text.find('=', at);
    const std::size_t kind = below(6);
    if (kind == 0) {
      text.erase(at, 1 + below(below(10) == 0 ? 500 : 5));
    } else if (kind == 1) {
      text.replace(at, 1, 1, static_cast<char>(below(256)));
    } else if (kind == 2) {
      const std::size_t from = below(text.size() + 1);
      text.insert(at, text.substr(from, below(60)));
    } else if (kind == 3 || equals == std::string::npos) {
      text.insert(at, tokens(2));
    } else {
      text.replace(equals + 1, text.find('\n', equals) - equals - 1,
                   kind == 4 ? token() : "'" + tokens(6) + "'");
    }
  }

 private:
  std::mt19937 random_;
};

/// Returns whether the case was accepted.
bool expect_case_or_clear_error(const std::string& text, const Strings& overrides) {
  Case problem;
  try {
    problem = parse(text, overrides);
  } catch (const InputError& error) {
    const std::string message = error.what();
    EXPECT_TRUE(message.find("tube.toml") < message.size() || message.find("--set") < message.size())
        << message;
    EXPECT_EQ(decode_text(message).text, message) << "not UTF-8";
    EXPECT_TRUE(std::ranges::none_of(message, [](char c) { return is_control(c) && c != '\n'; })) << message;
    return false;
  }
  const std::string written = to_toml(problem);
  EXPECT_EQ(to_toml(parse(written)), written);
  if (!problem.data.empty()) return true;  // Its files are not here.
  for (const Strings& formulas :
       {problem.initial, problem.exact, problem.source, problem.equation.fixed_fields}) {
    EXPECT_NO_THROW(values_at(problem, formulas, 0.3, 0.4, 0.5));
  }
  return true;
}

/// BILLOW_MUTATIONS asks for a longer search.
unsigned mutation_count() {
  const char* count = std::getenv("BILLOW_MUTATIONS");
  return count != nullptr ? std::stoul(count) : 2000;
}

TEST(Mutations, OfFiles) {
  Strings originals{contents(source_path("tests/src/case/format-1.toml"))};
  originals.resize(builtin_cases().size() / 2, originals[0]);
  for (const BuiltinCase& builtin : builtin_cases()) originals.push_back(builtin.text);
  unsigned accepted = 0;
  for (unsigned seed = 0; seed < mutation_count() && !HasFailure(); ++seed) {
    Mutator mutator(seed);
    std::string text = mutator.one_of(originals);
    for (std::size_t count = 1 + mutator.below(3); count > 0; --count) mutator.mutate(text);
    SCOPED_TRACE("seed " + std::to_string(seed) + ":\n" + text);
    accepted += expect_case_or_clear_error(text, {}) ? 1 : 0;
  }
  EXPECT_GT(accepted, mutation_count() / 50);
}

TEST(Mutations, OfOverrides) {
  const std::string text = contents(source_path("tests/src/case/format-1.toml"));
  const Strings keys{"title",          "equation",        "equation.gravity", "mesh.x",
                     "mesh.blocks",    "operator.family", "operator.order",   "scheme.limiter",
                     "define.level",   "initial.depth",   "boundary.x_min",   "boundary.x_min.where",
                     "boundary.y_min", "time.method",     "time.dt_per_dx",   "output.every"};
  unsigned accepted = 0;
  for (unsigned seed = 0; seed < mutation_count() && !HasFailure(); ++seed) {
    Mutator mutator(seed);
    std::string assignment = mutator.one_of(keys) + "=";
    assignment += mutator.tokens(4);
    if (mutator.below(4) == 0) mutator.mutate(assignment);
    SCOPED_TRACE("seed " + std::to_string(seed) + ": " + assignment);
    accepted += expect_case_or_clear_error(text, {assignment}) ? 1 : 0;
  }
  EXPECT_GT(accepted, mutation_count() / 50);
}

}  // namespace billow::case_tests
