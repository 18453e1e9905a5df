#pragma once

#include <string>
#include <string_view>

namespace billow {

struct DecodedText {
  std::string text;     ///< This is valid UTF-8, with \n for every line end and no byte-order mark.
  std::string warning;  ///< This says which encoding was guessed, and is empty if none had to be.
};

/// Converts a file's bytes to UTF-8. UTF-8, UTF-16 and UTF-32 are recognised from the bytes. Other bytes are
/// read in the encoding that the locale names; or else, as a guess, in the one that Windows has for the
/// locale's language, or in Windows-1252.
DecodedText decode_text(std::string_view bytes);

}  // namespace billow
