#pragma once

#include <cstddef>
#include <string_view>

namespace waypost {

// The size in bytes of the character that `text` starts with, or 0 if that is not valid UTF-8.
inline size_t Utf8CharacterSize(std::string_view text) {
  const auto byte_in = [text](size_t index, unsigned low, unsigned high) {
    if (index >= text.size()) return false;
    const auto byte = static_cast<unsigned char>(text[index]);
    return byte >= low && byte <= high;
  };
  if (byte_in(0, 0, 0x7F)) return 1;
  if (!byte_in(0, 0xC2, 0xF4)) return 0;

  // The second byte's range rules out overlong forms, surrogates and what lies past U+10FFFF.
  const auto lead = static_cast<unsigned char>(text[0]);
  unsigned low = 0x80;
  unsigned high = 0xBF;
  if (lead == 0xE0) low = 0xA0;
  if (lead == 0xED) high = 0x9F;
  if (lead == 0xF0) low = 0x90;
  if (lead == 0xF4) high = 0x8F;
  if (!byte_in(1, low, high)) return 0;
  if (lead < 0xE0) return 2;
  if (!byte_in(2, 0x80, 0xBF)) return 0;
  if (lead < 0xF0) return 3;
  return byte_in(3, 0x80, 0xBF) ? 4 : 0;
}

}  // namespace waypost
