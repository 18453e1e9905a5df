// A case as people really save it is the same case.

#include <filesystem>
#include <locale>
#include <utility>

#include "tests/support/case.hpp"

namespace billow::case_tests {

const std::string titled = "title = \"Düse 𝛾\" # café\n" + tube;

std::string resolved(const std::string& text, const Strings& overrides = {}) {
  return to_toml(parse(text, overrides));
}

template <class Unit>
std::string bytes_of(const std::basic_string<Unit>& text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof unit; ++i) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof unit - 1 - i : i)));
    }
  }
  return bytes;
}

TEST(Spelling, Encodings) {
  const std::string clean = resolved(titled);
  EXPECT_EQ(parse(titled).title, "Düse 𝛾");
  EXPECT_EQ(resolved("\xef\xbb\xbf" + titled), clean);
  EXPECT_EQ(resolved(replaced(titled, "\n", "\r\n")), clean);
  EXPECT_EQ(resolved(replaced(titled, "\n", "\r")), clean);
  EXPECT_EQ(resolved(replaced(replaced(titled, "ü", "\xfc"), "é", "\xe9")), clean);
  EXPECT_EQ(parse("title = '\x80 \x96 \xb5'\n" + tube).title, "€ – µ");

  const std::u16string utf16 = u"title = \"Düse 𝛾\"\r\n" + std::u16string(tube.begin(), tube.end());
  const std::u32string utf32 = U"title = \"Düse 𝛾\"\r\n" + std::u32string(tube.begin(), tube.end());
  for (const bool big_endian : {false, true}) {
    EXPECT_EQ(resolved(bytes_of(utf16, big_endian)), clean);
    EXPECT_EQ(resolved(bytes_of(u"\ufeff" + utf16, big_endian)), clean);
    EXPECT_EQ(resolved(bytes_of(U"\ufeff" + utf32, big_endian)), clean);
  }
}

TEST(Spelling, LegacyEncodingsAreReadByTheLocaleOrSaidToBeAGuess) {
  struct Saved {
    std::string bytes, title, language, encoding;
  };
  const auto read = [](const Saved& saved, const std::string& locale, CaseNotes& notes) {
    setenv("LC_ALL", locale.c_str(), 1);
    const std::shared_ptr<void> undo(nullptr, [](void* /*nothing*/) { unsetenv("LC_ALL"); });
    return parse_case("\ntitle = \"" + saved.bytes + "\"\n" + tube, "tube.toml", {}, &notes).title;
  };
  // The second byte of 表 is a backslash.
  for (const Saved& saved : {Saved{"\xc2\xee\xeb\xed\xe0", "Волна", "ru_RU", "CP1251"},
                             Saved{"\xbc\xa4\xb2\xa8", "激波", "zh_CN", "GBK"},
                             Saved{"\xc6\xc4\xb5\xbf", "파동", "ko_KR", "EUC-KR"},
                             Saved{"\x94\x67\x95\x5c", "波表", "ja_JP", "SJIS"}}) {
    CaseNotes notes;
    EXPECT_EQ(read(saved, saved.language + "." + saved.encoding, notes), saved.title);
    EXPECT_TRUE(notes.warnings.empty());
    EXPECT_EQ(read(saved, saved.language + ".UTF-8", notes), saved.title);
    EXPECT_EQ(notes.warnings.size(), 1U);
    std::string said;
    try {
      read(saved, "C.UTF-8", notes);
      said = notes.warnings.at(0);
    } catch (const InputError& error) {
      said = error.what();
    }
    EXPECT_TRUE(said.starts_with("tube.toml: line 2 is not UTF-8, and was read as Windows-1252")) << said;
  }
}

TEST(Spelling, NumbersAndTypography) {
  const std::vector<std::pair<std::string, std::string>> forms{{"16", "16.0"},
                                                               {"16", "[1.6e1]"},
                                                               {"16", "'2**4'"},
                                                               {"end = 1", "end = 1.0"},
                                                               {"-1", "−1"},
                                                               {"-1",
                                                                "\x96"
                                                                "1"},
                                                               {"-1", "'−1'"},
                                                               {" = ", "\u00a0=\u00a0"},
                                                               {"\"euler\"", "“Euler”"},
                                                               {"euler", " EULER "},
                                                               {"pressure = 1", "pressure = 1.0"}};
  for (const auto& [plain, other] : forms)
    EXPECT_EQ(resolved(replaced(tube, plain, other)), resolved(tube)) << other;

  const Case typeset = parse(replaced(tube, "2 - x^2", "2 − x**2"));
  EXPECT_EQ(values_at(typeset, typeset.initial, 0.5), (std::vector{1.75, 0.0, 1.0}));
  EXPECT_EQ(parse("title = \"a − “b” # c\"\n" + tube).title, "a − “b” # c");
}

TEST(Spelling, Choices) {
  EXPECT_EQ(parse(tube, {"scheme.name=Van_Leer_Haenel"}).scheme.name, Scheme::van_leer_haenel);
  EXPECT_EQ(parse(tube, {"scheme.name=Lax–Friedrichs"}).scheme.name, Scheme::lax_friedrichs);
  EXPECT_EQ(parse(tube, {"operator.family=DRP"}).sbp.family, Family::drp);
  EXPECT_EQ(load_case("Dam_Break", {"equation.name=Shallow_Water"}).equation.name, "shallow-water");
}

TEST(Spelling, DecimalCommaLocale) {
  struct German : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::string text = replaced(tube, "end = 1", "end = 1234.5\ndt = '1.250 / 10'");
  const std::string clean = resolved(text);
  const std::locale before = std::locale::global(std::locale(std::locale::classic(), new German));
  const Case problem = parse(text);
  const std::string written = to_toml(problem);
  std::locale::global(before);
  EXPECT_EQ(problem.time.end, 1234.5);
  EXPECT_EQ(problem.time.step, 0.125);
  EXPECT_EQ(written, clean);
}

TEST(Spelling, Paths) {
  const std::filesystem::path folder = std::filesystem::current_path() / "mes cas à l'essai";
  std::filesystem::create_directories(folder);
  std::ofstream(folder / "düse 1.toml") << tube;
  EXPECT_EQ(to_toml(load_case(folder / "düse 1.toml")), resolved(tube));
  EXPECT_THROW(load_case(folder), InputError);
  EXPECT_THROW(load_case(folder / "absent.toml"), InputError);
  std::filesystem::remove_all(folder);
}

TEST(Spelling, TitlesStayText) {
  const std::string title = "<a> & \"b\" \\ 'c'\n$(d)\t[e] # 1.0";
  Case problem = parse(tube);
  problem.title = title;
  EXPECT_EQ(parse(to_toml(problem)).title, title);
  for (const std::string word :
       {"1.50", "true", "2024-01-01", "[draft]", "run #2", "a=b", "1 # 2", "it's", ""}) {
    EXPECT_EQ(parse(tube, {"title=" + word}).title, word);
  }
}

}  // namespace billow::case_tests
