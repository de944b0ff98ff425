#include "common/printable.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "common/utf8.h"

namespace waypost {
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

std::string EscapedStart(std::string_view text, size_t max_bytes) {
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

std::string Escaped(std::string_view text) { return EscapedStart(text, std::string::npos); }

std::string Printable(std::string_view text, size_t max_bytes) {
  if (text.size() <= max_bytes) return Escaped(text);
  // A message names the place at its start and the remedy at its end.
  const size_t half = max_bytes / 2;
  return absl::StrCat(Escaped(text.substr(0, half)), "...",
                      Escaped(text.substr(text.size() - half)));
}

}  // namespace waypost
