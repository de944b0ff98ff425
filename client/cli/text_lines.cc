#include "client/cli/text_lines.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "absl/strings/numbers.h"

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

void AppendUtf8(uint32_t code, std::string& text) {
  const int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  const uint32_t lead = following == 0 ? 0 : 0xFF80U >> following;
  text += static_cast<char>(lead | code >> (6 * following));
  for (int i = following - 1; i >= 0; --i)
    text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

std::string ToAscii(std::string_view bytes) {
  constexpr uint8_t kNoBreakSpace = 0xA0;
  constexpr uint8_t kDosEndOfFile = 0x1A;
  const std::string utf8 = ToUtf8(bytes);
  std::string text;
  for (size_t at = 0; at < utf8.size(); ++at) {
    if (utf8.compare(at, 2, "\xC2\xA0") == 0) continue;
    auto unit = static_cast<uint8_t>(utf8[at]);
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

std::string ToUtf8(std::string_view bytes) {
  const auto [mark, unit_bytes, big_endian] = Detect(bytes);
  if (unit_bytes == 1) return std::string(bytes.substr(mark.size()));
  std::string text;
  uint32_t high_half = 0;  // Of a character that takes two units of UTF-16.
  for (size_t at = mark.size(); at + unit_bytes <= bytes.size(); at += unit_bytes) {
    uint32_t unit = 0;
    for (size_t i = 0; i < unit_bytes; ++i) {
      unit = unit << 8U | static_cast<uint8_t>(bytes[at + (big_endian ? i : unit_bytes - 1 - i)]);
    }
    if (high_half != 0) {
      AppendUtf8(0x10000 + ((high_half & 0x3FF) << 10U) + (unit & 0x3FF), text);
      high_half = 0;
    } else if (unit >= 0xD800 && unit < 0xDC00) {
      high_half = unit;
    } else {
      AppendUtf8(unit, text);
    }
  }
  return text;
}

absl::Status CheckNotGzipped(const std::string& name, std::string_view bytes) {
  if (!bytes.starts_with("\x1F\x8B")) return absl::OkStatus();
  return absl::InvalidArgumentError(name + " is gzipped; unpack it first");
}

std::optional<double> ReadNumber(std::string word) {
  std::ranges::replace(word, ',', '.');
  double number = 0;
  if (!absl::SimpleAtod(word, &number) || !std::isfinite(number)) return std::nullopt;
  return number;
}

size_t CountDecimals(const std::string& number) {
  const size_t mark = number.find_first_of(".,");
  if (mark == std::string::npos) return 0;
  return std::min(number.find_first_of("eE"), number.size()) - mark - 1;
}

}  // namespace waypost::cli
