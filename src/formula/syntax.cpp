#include "src/formula/syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <vector>

#include "src/base/text.hpp"
#include "src/formula/limits.hpp"

namespace billow {
namespace {

bool is_name_character(char c) { return is_letter(c) || is_digit(c); }

/// Returns the formula with plain operators and blanks in place of their other spellings.
std::string respell(std::string_view formula) {
  static constexpr auto symbols = std::to_array<std::pair<std::string_view, std::string_view>>({{"**", "^"},
                                                                                                {"×", "*"},
                                                                                                {"·", "*"},
                                                                                                {"π", " pi "},
                                                                                                {"≤", "<="},
                                                                                                {"≥", ">="},
                                                                                                {"\n", " "},
                                                                                                {"\r", " "},
                                                                                                {"\t", " "}});
  std::string plain;
  while (!formula.empty()) {
    const auto* symbol = std::ranges::find_if(symbols, [&](auto& s) { return formula.starts_with(s.first); });
    if (symbol != symbols.end()) {
      plain += symbol->second;
      formula.remove_prefix(symbol->first.size());
    } else if (const char typographic = take_typographic(formula)) {
      plain += typographic;
    } else {
      plain += formula[0];
      formula.remove_prefix(1);
    }
  }
  return plain;
}

/// Returns how tightly an operator binds. A sign binds like a product, so -x^2 is -(x^2).
int precedence(const Token& symbol) {
  constexpr auto loosest_first = std::to_array<std::string_view>({"?:", "|", "&", "<>=!", "+-", "*/", "^"});
  const char character = symbol.arguments == 1 ? '*' : symbol.text[0];
  const auto has_it = [&](std::string_view group) { return group.find(character) != group.npos; };
  return static_cast<int>(std::ranges::find_if(loosest_first, has_it) - loosest_first.begin());
}

/// Walks a formula as values with operators between them. It is Dijkstra's shunting yard, and does not
/// recurse.
class Parser {
 public:
  explicit Parser(std::string_view text) : whole_(trim(text)), rest_(whole_) {}

  std::vector<Token> parse() {
    if (rest_.empty()) throw FormulaError("the formula is empty");
    scan_value();
    while (!rest_.empty()) {
      if (rest_[0] == ')') {
        close_bracket();
      } else {
        scan_operator();
        scan_value();
      }
    }
    if (levels_.size() > 1) fail("a ')' is missing");
    end_argument();
    return std::move(result_);
  }

 private:
  /// A level is the formula itself, or what stands in one pair of brackets.
  struct Level {
    Token call{Token::Kind::function, ""};  ///< This has no name if the brackets only group.
    std::vector<Token> waiting{};           ///< These operators still lack their last argument.
    bool has_comparison{false};
    int open_conditions{0};
  };

  [[noreturn]] void fail(std::string_view fault) const {
    const std::string place = rest_.empty() ? "at the end" : "at \"" + excerpt(rest_) + "\"";
    if (rest_.size() == whole_.size()) throw FormulaError(fmt::format("{}, {}", fault, place));
    throw FormulaError(fmt::format("{}, {} of \"{}\"", fault, place, excerpt(whole_)));
  }

  std::string_view take(std::size_t length) {
    const std::string_view token = rest_.substr(0, length);
    rest_ = trim(rest_.substr(length));
    return token;
  }

  void open_bracket(const std::string& function) {
    if (levels_.size() > limits::nesting) fail(fmt::format("brackets may nest {} deep", limits::nesting));
    levels_.emplace_back().call.text = function;
    take(1);
  }

  void close_bracket() {
    if (levels_.size() == 1) fail("this ')' has no '('");
    end_argument();
    if (!levels_.back().call.text.empty()) result_.push_back(levels_.back().call);
    levels_.pop_back();
    take(1);
  }

  void end_argument() {
    if (levels_.back().open_conditions > 0) fail("the ':' of 'a ? b : c' is missing");
    release([](const Token& /*symbol*/) { return true; });
    levels_.back().has_comparison = false;
    ++levels_.back().call.arguments;
  }

  /// Hands on the waiting operators, last first, as long as they are complete.
  template <class IsComplete>
  void release(const IsComplete& is_complete) {
    std::vector<Token>& waiting = levels_.back().waiting;
    while (!waiting.empty() && is_complete(waiting.back())) {
      result_.push_back(waiting.back());
      waiting.pop_back();
    }
  }

  void place_operator(std::string_view text) {
    const Token symbol{Token::Kind::symbol, std::string(text), text == ":" ? 3 : 2};
    if (text == ":") {
      release([](const Token& earlier) { return earlier.text != "?"; });
      levels_.back().waiting.pop_back();
    } else {
      const int groups_from_right = text == "^" || text == "?" ? 1 : 0;
      release([&](const Token& earlier) {
        return precedence(earlier) >= precedence(symbol) + groups_from_right;
      });
    }
    levels_.back().waiting.push_back(symbol);
  }

  /// Reads signs, opening brackets and function names up to a number or a name.
  void scan_value() {
    while (true) {
      bool negative = false;
      while (rest_.starts_with('-') || rest_.starts_with('+')) negative ^= take(1) == "-";
      if (negative) levels_.back().waiting.push_back({Token::Kind::symbol, "-", 1});
      if (rest_.starts_with('(')) {
        open_bracket("");
      } else if (rest_.empty() || !is_letter(rest_[0])) {
        scan_number();
        return;
      } else {
        const std::string name = scan_name();
        if (!rest_.starts_with('(')) return result_.push_back({Token::Kind::name, name});
        open_bracket(name);
      }
    }
  }

  std::string scan_name() {
    const auto length = static_cast<std::size_t>(
        std::ranges::find_if_not(rest_, [](char c) { return is_name_character(c) || c == '.'; }) -
        rest_.begin());
    if (length > limits::name_length) fail(fmt::format("a name may have {} characters", limits::name_length));
    return std::string(take(length));
  }

  void scan_number() {
    double value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    if (error == std::errc::result_out_of_range) fail("this number does not fit double precision");
    if (error != std::errc{}) fail("expected a number, a name or '('");
    take(end - rest_.data());
    result_.push_back({Token::Kind::number, "", 0, value});
  }

  void scan_operator() {
    static constexpr auto operators = std::to_array<std::string_view>(
        {"<=", ">=", "==", "!=", "<", ">", "&&", "||", "?", ":", ",", "+", "-", "*", "/", "^"});
    const auto* found = std::ranges::find_if(operators, [&](auto name) { return rest_.starts_with(name); });
    if (found == operators.end()) fail(advice_on_operator());
    const char symbol = found->front();
    Level& level = levels_.back();
    if (symbol == '<' || symbol == '>' || symbol == '=' || symbol == '!') {
      if (level.has_comparison) fail("comparisons do not chain: write 'a < x && x < b'");
      level.has_comparison = true;
    } else if (symbol == '&' || symbol == '|' || symbol == '?' || symbol == ':') {
      level.has_comparison = false;
      level.open_conditions += int{symbol == '?'} - int{symbol == ':'};
      if (level.open_conditions < 0) fail("this ':' has no '?'");
    } else if (symbol == ',') {
      if (level.call.text.empty())
        fail("a comma only separates arguments: for a decimal comma write a point");
      end_argument();
    }
    if (symbol != ',') place_operator(*found);
    take(found->size());
  }

  [[nodiscard]] std::string_view advice_on_operator() const {
    if (rest_[0] == '=') return "a lone '=' has no meaning: to compare, write '=='";
    if (rest_[0] == '%') return "there is no '%': write mod(a, b)";
    if (is_name_character(rest_[0]) || rest_[0] == '(') return "an operator such as '*' is missing";
    return "expected one of + - * / ^ < <= > >= == != && || ? :";
  }

  std::string_view whole_, rest_;
  std::vector<Level> levels_ = std::vector<Level>(1);
  std::vector<Token> result_;
};

}  // namespace

std::vector<Token> parse_formula(std::string_view formula) {
  if (formula.size() > limits::formula_length) {
    throw FormulaError(
        fmt::format("the formula has {} characters and the limit is {}; name parts of it in "
                    "[define]",
                    formula.size(), limits::formula_length));
  }
  const std::string plain = respell(formula);
  return Parser(plain).parse();
}

bool is_identifier(std::string_view name) {
  return !name.empty() && name.size() <= limits::name_length && is_letter(name[0]) &&
         std::ranges::all_of(name, is_name_character);
}

}  // namespace billow
