#include "server/rpc/status.h"

#include <array>
#include <bit>
#include <cstdint>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"

namespace waypost {
namespace {

// Escapes make this up to four times as long, and clients refuse metadata over 8 KiB.
constexpr size_t kMaxMessageBytes = 1024;

// The size of the printable UTF-8 character that starts `text`, or 0 if none does.
size_t PrintableCharacterSize(absl::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  const auto size = static_cast<size_t>(std::countl_one(lead));
  if (size == 0) return lead >= ' ' && lead != 0x7f ? 1 : 0;
  if (size == 1 || size > 4 || size > text.size()) return 0;

  uint32_t code = lead & (0x7fU >> size);
  for (const char next : text.substr(1, size - 1)) {
    if ((next & 0xc0) != 0x80) return 0;
    code = (code << 6) | static_cast<uint32_t>(next & 0x3f);
  }
  // Smaller codes are overlong forms or control characters.
  constexpr std::array<uint32_t, 3> kLeast = {0xa0, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  return code >= kLeast[size - 2] && code <= 0x10ffff && !surrogate ? size : 0;
}

std::string Escaped(absl::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    if (const size_t size = PrintableCharacterSize(text); size > 0) {
      escaped.append(text.data(), size);
      text.remove_prefix(size);
    } else {
      absl::StrAppendFormat(&escaped, "\\x%02x", static_cast<uint8_t>(text[0]));
      text.remove_prefix(1);
    }
  }
  return escaped;
}

}  // namespace

std::string Printable(absl::string_view text, size_t max_bytes) {
  if (text.size() <= max_bytes) return Escaped(text);
  // A message names the place at its start and the remedy at its end.
  const size_t half = max_bytes / 2;
  return absl::StrCat(Escaped(text.substr(0, half)), "...",
                      Escaped(text.substr(text.size() - half)));
}

std::string MessageOf(const absl::Status& status) {
  return Printable(status.message(), kMaxMessageBytes);
}

grpc::Status ToGrpc(const absl::Status& status) {
  // Abseil numbers its codes as gRPC does.
  return {static_cast<grpc::StatusCode>(status.code()), MessageOf(status)};
}

void ToProto(const absl::Status& status, v1::Error* out) {
  out->set_code(static_cast<int32_t>(status.code()));
  out->set_message(MessageOf(status));
}

}  // namespace waypost
