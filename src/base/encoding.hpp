#pragma once

#include <string>
#include <string_view>

namespace billow {

struct DecodedText {
  std::string text;     ///< Valid UTF-8, with \n for every line end and no byte-order mark.
  std::string warning;  ///< What was guessed, if the encoding had to be; or empty.
};

/// UTF-8, UTF-16 and UTF-32 show themselves. Other bytes are read in the encoding that the locale names; or
/// else, as a guess, in the one that Windows has for the locale's language, or in Windows-1252.
DecodedText decode_text(std::string_view bytes);

}  // namespace billow
