#include "server/formats/errors.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "server/formats/utf8.h"

namespace waypost::formats {
namespace {

// Beside the controls proper, these break lines or turn the direction of writing.
bool IsControl(std::string_view character) {
  if (character.size() == 1) return absl::ascii_iscntrl(static_cast<unsigned char>(character[0]));
  // UTF-8 sorts as its code points do.
  const auto within = [character](std::string_view low, std::string_view high) {
    return character >= low && character <= high;
  };
  // NOLINTBEGIN(misc-misleading-bidirectional): these are bounds, and are never shown.
  return within("\xC2\x80", "\xC2\x9F") || within("\xE2\x80\xA8", "\xE2\x80\xAE") ||
         within("\xE2\x81\xA6", "\xE2\x81\xA9");
  // NOLINTEND(misc-misleading-bidirectional)
}

}  // namespace

std::string Printable(std::string_view text, size_t max_bytes) {
  std::string printable;
  while (!text.empty() && printable.size() < max_bytes) {
    const size_t size = Utf8CharacterSize(text);
    const std::string_view character = text.substr(0, std::max<size_t>(size, 1));
    text.remove_prefix(character.size());
    if (character == "\t") {
      printable += "\\t";
    } else if (size == 0 || IsControl(character)) {
      for (const char byte : character) {
        absl::StrAppend(&printable, "\\x", absl::Hex(byte, absl::kZeroPad2));
      }
    } else {
      printable += character;
    }
  }
  return text.empty() ? printable : printable + "...";
}

std::string Quote(std::string_view text) {
  constexpr size_t kMaxBytes = 40;
  return absl::StrCat("\"", Printable(text, kMaxBytes), "\"");
}

}  // namespace waypost::formats
