#include "client/cli/input/text_lines.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "common/text_decoder.h"

namespace waypost::cli {
namespace {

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
  return absl::StrSplit(ToAscii(bytes), '\n');
}

std::string ToUtf8(std::string_view bytes) {
  std::string text(bytes);
  // Text that is cut inside a character stays as it is, for its parser to refuse.
  return DecodeText(text).ok() ? text : std::string(bytes);
}

absl::StatusOr<std::string> ReadUnicode(std::string_view bytes) {
  std::string text(bytes);
  const absl::StatusOr<Decoded> decoded = DecodeText(text);
  if (decoded.ok() && !decoded->guessed) return text;
  return absl::InvalidArgumentError("it is not Unicode text; save it as UTF-8");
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
