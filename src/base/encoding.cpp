#include "src/base/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <langinfo.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <cstdlib>
#include <optional>

#include "src/base/errors.hpp"
#include "src/base/text.hpp"

namespace billow {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view replacement_character = "\ufffd";

/// Moves as much of the start of `bytes` as is text in this encoding to the end of `text`, as UTF-8. Returns
/// whether iconv knows the encoding.
bool convert_start(std::string_view& bytes, const std::string& encoding, std::string& text) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return false;
  for (std::size_t before = bytes.size() + 1; bytes.size() < before;) {
    before = bytes.size();
    std::array<char, 1024> piece{};
    char* from = const_cast<char*>(bytes.data());  // iconv only reads it.
    char* to = piece.data();
    std::size_t left = bytes.size();
    std::size_t room = piece.size();
    // With nothing left, this gives the last letter of an encoding that waits for accents.
    iconv(converter, left > 0 ? &from : nullptr, &left, &to, &room);
    text.append(piece.data(), to);
    bytes.remove_prefix(bytes.size() - left);
  }
  iconv_close(converter);
  return true;
}

std::optional<std::string> convert_whole(std::string_view bytes, const std::string& encoding) {
  std::string text;
  return convert_start(bytes, encoding, text) && bytes.empty() ? std::optional(text) : std::nullopt;
}

/// Converts `bytes` to UTF-8. Each `unit` of bytes that is not text becomes a replacement character.
std::string convert_leniently(std::string_view bytes, const std::string& encoding, std::size_t unit) {
  std::string text;
  while (convert_start(bytes, encoding, text)) {
    if (bytes.empty()) return text;
    text += replacement_character;
    bytes.remove_prefix(std::min(unit, bytes.size()));
  }
  throw InputError(fmt::format("this system's iconv cannot read {}; save the case as UTF-8", encoding));
}

/// Moves the start of `bytes` that is UTF-8 to the end of `text`. The C library's own UTF-8 would also pass
/// numbers beyond Unicode, so these are recognised here by their first two bytes.
void take_utf8(std::string_view& bytes, std::string& text) {
  const auto is_beyond = [](unsigned char lead, unsigned char next) {
    return lead > 0xf4 || (lead == 0xf4 && next >= 0x90);
  };
  const std::size_t before = text.size();
  std::string_view rest = bytes;
  convert_start(rest, "UTF-8", text);
  text.erase(std::adjacent_find(text.begin() + static_cast<std::ptrdiff_t>(before), text.end(), is_beyond),
             text.end());
  bytes.remove_prefix(text.size() - before);
}

/// Returns the locale as the environment names it, such as ru_RU.CP1251. It need not be installed.
std::string locale_name() {
  for (const char* variable : {"LC_ALL", "LC_CTYPE", "LANG"}) {
    if (const char* name = std::getenv(variable); name != nullptr && *name != 0) return name;
  }
  return "C";
}

std::string encoding_of_locale(const std::string& name) {
  std::string encoding;
  if (const std::size_t dot = name.find('.'); dot != std::string::npos) {
    encoding = name.substr(dot + 1, name.find('@') - dot - 1);
  } else if (locale_t locale = newlocale(LC_CTYPE_MASK, name.c_str(), nullptr)) {
    encoding = nl_langinfo_l(CODESET, locale);
    freelocale(locale);
  }
  // Strict Shift-JIS has a yen sign for the backslash, and strict GB2312 and EUC-KR lack letters that editors
  // save.
  const std::string plain = choice_spelling(encoding);
  if (plain == "sjis" || plain == "shift-jis") return "CP932";
  if (plain == "gb2312") return "GBK";
  if (plain == "euc-kr" || plain == "euckr") return "CP949";
  return encoding;
}

/// Returns the encoding that Windows saves in for the locale's language, or nothing if that is Windows-1252.
std::string encoding_of_language(const std::string& locale) {
  constexpr auto encodings = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"zh_TW zh_HK", "BIG5"},
       {"zh_", "GBK"},
       {"ja_", "CP932"},
       {"ko_", "CP949"},
       {"th_", "CP874"},
       {"cs_ hr_ hu_ pl_ ro_ sk_ sl_", "Windows-1250"},
       {"be_ bg_ kk_ mk_ ru_ sr_ uk_", "Windows-1251"},
       {"el_", "Windows-1253"},
       {"tr_", "Windows-1254"},
       {"he_", "Windows-1255"},
       {"ar_ fa_", "Windows-1256"},
       {"et_ lt_ lv_", "Windows-1257"},
       {"vi_", "Windows-1258"}});
  for (auto [languages, encoding] : encodings) {
    while (!languages.empty()) {
      const std::string_view language = languages.substr(0, languages.find(' '));
      if (locale.starts_with(language)) return std::string(encoding);
      languages.remove_prefix(std::min(language.size() + 1, languages.size()));
    }
  }
  return "";
}

DecodedText from_narrow(std::string_view bytes) {
  std::string text;
  std::string_view rest = bytes;
  take_utf8(rest, text);
  if (rest.empty()) return {text, ""};

  const auto warning = [line = 1 + std::ranges::count(text, '\n')](const std::string& encoding) {
    return fmt::format(
        "line {} is not UTF-8, and was read as {}, which is a guess; save the file as UTF-8, or name its "
        "encoding in the locale, as in LC_ALL=ja_JP.SJIS or ru_RU.CP1251",
        line, encoding);
  };
  const std::string locale = locale_name();
  if (const std::string named = encoding_of_locale(locale);
      !named.empty() && !choice_spelling(named).starts_with("utf")) {
    if (const auto whole = convert_whole(bytes, named)) return {*whole, ""};
  }
  if (const std::string usual = encoding_of_language(locale); !usual.empty()) {
    if (const auto whole = convert_whole(bytes, usual)) return {*whole, warning(usual)};
  }
  // The rest is converted byte by byte, since a file that two editors have saved may be UTF-8 in parts.
  for (; !rest.empty(); take_utf8(rest, text)) {
    text += convert_leniently(rest.substr(0, 1), "Windows-1252", 1);
    rest.remove_prefix(1);
  }
  return {text, warning("Windows-1252")};
}

/// A case file starts with a byte-order mark or an ASCII character, so its first bytes tell wide encodings.
DecodedText to_utf8(std::string_view bytes) {
  const auto wide = [&](const char* encoding, std::size_t unit) {
    return DecodedText{convert_leniently(bytes, encoding, unit), ""};
  };
  if (bytes.size() < 4) return from_narrow(bytes);
  if (bytes.starts_with("\0\0"sv)) return wide("UTF-32BE", 4);
  if (bytes.substr(2, 2) == "\0\0"sv) return wide("UTF-32LE", 4);
  if (bytes.starts_with("\xfe\xff") || bytes[0] == 0) return wide("UTF-16BE", 2);
  if (bytes.starts_with("\xff\xfe") || bytes[1] == 0) return wide("UTF-16LE", 2);
  return from_narrow(bytes);
}

}  // namespace

DecodedText decode_text(std::string_view bytes) {
  const auto [utf8, warning] = to_utf8(bytes);
  std::string_view rest = utf8;
  while (rest.starts_with("\ufeff")) rest.remove_prefix("\ufeff"sv.size());
  if (rest.ends_with('\x1a')) rest.remove_suffix(1);  // DOS ends a file with this mark.
  std::string text;
  char previous = 0;
  for (const char c : rest) {
    const bool ends_crlf = c == '\n' && previous == '\r';
    if (!ends_crlf) text += c == '\r' ? '\n' : c;
    previous = c;
  }
  return {text, warning};
}

}  // namespace billow
