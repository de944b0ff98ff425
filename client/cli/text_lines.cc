#include "client/cli/text_lines.h"

#include <array>
#include <cstdint>

namespace waypost::cli {
namespace {

using std::string_view_literals::operator""sv;

struct Encoding {
  std::string_view mark;
  size_t unit_bytes = 1;
  bool big_endian = false;
};

// UTF-32 comes first, because one of its marks starts like one of UTF-16's.
constexpr std::array<Encoding, 5> kMarked = {{{"\xFF\xFE\0\0"sv, 4, false},
                                              {"\0\0\xFE\xFF"sv, 4, true},
                                              {"\xFF\xFE"sv, 2, false},
                                              {"\xFE\xFF"sv, 2, true},
                                              {"\xEF\xBB\xBF"sv, 1, false}}};

Encoding Detect(std::string_view bytes) {
  for (const Encoding& encoding : kMarked) {
    if (bytes.starts_with(encoding.mark)) return encoding;
  }
  // The first character is ASCII, so the zeros beside it tell a wide encoding that has no mark.
  const auto zero = [&](size_t at) { return at < bytes.size() && bytes[at] == '\0'; };
  if (!zero(0) && !zero(1)) return {};
  return {"", zero(1) && zero(2) ? 4U : 2U, zero(0)};
}

std::string ToAscii(std::string_view bytes) {
  constexpr uint32_t kNoBreakSpace = 0xA0;
  constexpr uint32_t kDosEndOfFile = 0x1A;
  const auto [mark, unit_bytes, big_endian] = Detect(bytes);
  std::string text;
  for (size_t at = mark.size(); at + unit_bytes <= bytes.size(); at += unit_bytes) {
    if (unit_bytes == 1 && bytes.substr(at).starts_with("\xC2\xA0")) continue;
    uint32_t unit = 0;
    for (size_t i = 0; i < unit_bytes; ++i) {
      unit = unit << 8U | static_cast<uint8_t>(bytes[at + (big_endian ? i : unit_bytes - 1 - i)]);
    }
    if (unit == kNoBreakSpace || unit == kDosEndOfFile) unit = ' ';
    const bool plain = (unit >= ' ' && unit <= '~') || (unit >= '\t' && unit <= '\r');
    text += plain ? static_cast<char>(unit) : '?';
  }
  return text;
}

}  // namespace

std::vector<std::string> AsciiLines(std::string_view bytes) {
  std::vector<std::string> lines(1);
  char previous = '\0';
  for (const char letter : ToAscii(bytes)) {
    if (letter != '\r' && letter != '\n') {
      lines.back() += letter;
    } else if (letter == '\r' || previous != '\r') {
      lines.emplace_back();
    }
    previous = letter;
  }
  return lines;
}

}  // namespace waypost::cli
